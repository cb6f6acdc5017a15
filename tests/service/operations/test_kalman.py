"""/v1/kalman against generalised least squares on the whole covariance matrix, and against statsmodels."""

import numpy as np
import pytest
from scipy.signal import lfilter

from tests.engine.state_space import PeerModel
from tests.service.operations.support import answer, codes, refusal, relation, walks
from tests.service.reports.results import run

TIME = np.arange(80)
_STEPS, _DRIFT, _SHOCKS = np.random.default_rng(3).standard_normal((3, 2, 80))
X = 10 + _STEPS.cumsum(axis=1)
Y = 2 + ((1 + 0.05 * _DRIFT.cumsum(axis=1)) * X).sum(axis=0) + lfilter([1], [1, -0.5], _SHOCKS[0])
DATA = {"y": Y.tolist(), "a": X[0].tolist(), "b": X[1].tolist()}
GIVEN = {"slope_variance": {"a": 0.004, "b": 0.001}, "error_variance": 0.8, "rho": -0.6}


def kalman(series=DATA, **fields):
    return run("kalman", {"series": series} | fields)


class Dense:
    """The model at GIVEN on some periods, with its T×T covariance written out."""

    def __init__(self, periods, terms):
        self.periods, self.x, self.y = periods, X[:, periods], Y[periods]
        self.design = np.c_[self.x.T, terms[periods]]
        self.steps = np.array(list(GIVEN["slope_variance"].values()))
        rho = GIVEN["rho"]
        self.v = GIVEN["error_variance"] / (1 - rho**2) * rho ** np.abs(periods[:, None] - periods)
        self.v += (self.x.T * self.steps) @ self.x * np.minimum.outer(periods, periods)

    def predict(self, count, loading, covariance, variance):
        """The mean and deviation, given `count` rows, of loading'δ plus a term with these moments."""
        design, y, covariance = self.design[:count], self.y[:count], covariance[:count]
        precision = np.linalg.inv(self.v[:count, :count])
        inverse = np.linalg.pinv(design.T @ precision @ design, hermitian=True)
        delta, left = inverse @ design.T @ precision @ y, loading - design.T @ precision @ covariance
        mean = loading @ delta + covariance @ precision @ (y - design @ delta)
        return mean, np.sqrt(variance - covariance @ precision @ covariance + left @ inverse @ left)

    def slope(self, j, t, count):
        covariance = self.steps[j] * self.x[j] * np.minimum(self.periods, self.periods[t])
        return self.predict(
            count, np.eye(self.design.shape[1])[j], covariance, self.steps[j] * self.periods[t]
        )

    def z_score(self, t):
        mean, deviation = self.predict(t, self.design[t], self.v[t], self.v[t, t])
        return (self.y[t] - mean) / deviation

    def log_likelihood(self):
        information = self.design.T @ np.linalg.solve(self.v, self.design)
        errors = self.y - self.design @ np.linalg.solve(
            information, self.design.T @ np.linalg.solve(self.v, self.y)
        )
        determinants = np.linalg.slogdet(self.v)[1] + np.linalg.slogdet(information)[1]
        return -0.5 * (
            len(errors) * np.log(2 * np.pi) + determinants + errors @ np.linalg.solve(self.v, errors)
        )


@pytest.mark.parametrize("has_terms", [False, True])
def test_every_figure_is_that_of_generalised_least_squares(has_terms):
    periods, terms, fields, unpredicted = TIME, np.ones((80, 1)), {}, [0, 1, 2]
    if has_terms:
        periods = np.delete(TIME, [30, 31, 50])
        terms = np.c_[terms, np.eye(4)[TIME % 4, :3] - 0.25, TIME >= 19, TIME == 24, _SHOCKS[1]]
        series = DATA | {"y": [Y[t] if t in periods else None for t in TIME], "w": _SHOCKS[1].tolist()}
        fields = {
            "series": series,
            "seasonal": 4,
            "breaks": [20],
            "outliers": [25],
            "exog": ["w"],
            "missing": "drop",
        }
        unpredicted = [*range(7), 19, 24]
    found, dense = kalman(parameters=GIVEN, **fields), Dense(periods, terms)
    assert found.log_likelihood == pytest.approx(dense.log_likelihood())
    assert [t for t, z in enumerate(found.z_scores) if z is None] == unpredicted
    for t in (9, 20, 30, 48, len(periods) - 1):
        assert found.z_scores[t] == pytest.approx(dense.z_score(t))
        for j, name in enumerate("ab"):
            for path, count in ((found.filtered[name], t + 1), (found.smoothed[name], len(periods))):
                assert (path.estimate[t], path.std_error[t]) == pytest.approx(dense.slope(j, t, count))


def test_the_fit_is_that_of_statsmodels():
    found, peer = kalman(), PeerModel(Y, X).fit(disp=False, maxiter=200, cov_type="none")
    parameters = found.parameters
    assert found.log_likelihood == pytest.approx(peer.llf, abs=1e-5)
    ours = [*parameters.slope_variance.values(), parameters.error_variance, parameters.rho]
    assert ours == pytest.approx(peer.params, rel=1e-2)
    assert kalman(parameters=parameters.model_dump()).filtered == found.filtered


@pytest.mark.parametrize("fields", [{"calibration_end": 50}, {"parameters": GIVEN}])
def test_later_rows_change_no_filtered_figure(fields):
    series = DATA | {"y": [None if t in (20, 55) else Y[t] for t in TIME], "w": _SHOCKS[1].tolist()}
    fields = fields | {"seasonal": 4, "breaks": [30, 58], "outliers": [10], "exog": ["w"], "missing": "drop"}
    whole, part = kalman(series, **fields), kalman(series, end=60, **fields)
    assert part.parameters == whole.parameters and part.z_scores == whole.z_scores[:58]
    assert part.filtered["a"].estimate == whole.filtered["a"].estimate[:58]
    assert part.smoothed["a"].estimate != whole.smoothed["a"].estimate[:58]


def test_a_slope_is_null_until_its_x_moves():
    found = kalman(DATA | {"a": [X[0, 9]] * 10 + DATA["a"][10:]}, parameters=GIVEN)
    assert [found.filtered[name].estimate.count(None) for name in "ab"] == [10, 1]
    assert None not in found.smoothed["a"].estimate


def test_units_and_the_origin_of_y_do_not_matter():
    plain, scaled = kalman(), kalman(DATA | {"y": (1e-6 * (Y + 1e4)).tolist(), "a": (1e9 * X[0]).tolist()})
    assert scaled.z_scores[3:] == pytest.approx(plain.z_scores[3:], abs=1e-3)
    assert np.multiply(scaled.smoothed["a"].estimate, 1e15) == pytest.approx(
        plain.smoothed["a"].estimate, rel=1e-3
    )


def test_a_parameter_on_its_bound_is_named():
    def messages(series):
        return " ".join(note.message for note in kalman(series).warnings if note.code == "parameter_on_bound")

    assert not messages(DATA)
    assert sum("`slope_variance` is zero" in messages(relation(seed, k=1)) for seed in range(10)) >= 5
    assert "`rho` is at its bound" in messages(
        {"y": _SHOCKS[0].cumsum().cumsum().tolist(), "a": _STEPS[0].cumsum().tolist()}
    )
    no_error = (1 + 0.05 * _DRIFT[0].cumsum()) * np.exp(0.5 * _STEPS[0].cumsum())
    assert "practically zero" in messages(
        {"y": no_error.tolist(), "a": np.exp(0.5 * _STEPS[0].cumsum()).tolist()}
    )


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"trend": "ct"}, '`trend` "c"'),
        ({"calibration_end": 11}, "at least 12. Set it to 12 or later"),
        ({"end": 11}, "at least 12"),
        ({"parameters": GIVEN | {"slope_variance": {"a": 1}}}, "one value for each x"),
        ({"series": DATA | {"b": [1.0] * 40 + DATA["b"][40:]}, "calibration_end": 40}, "'b': constant"),
    ],
)
def test_refusals_name_their_cause(client, fields, words):
    assert words in refusal(client, "kalman", **{"series": DATA} | fields)["detail"]


def test_the_least_calibration_will_do_and_interpolation_looks_ahead(client):
    series = walks(count=3)
    series["s1"][70] = None
    assert "look_ahead" in codes(
        answer(client, "kalman", series=series, calibration_end=12, missing="interpolate")
    )


def test_the_report_denies_look_ahead_only_without_interpolation(client):
    series = relation(nobs=60)
    series = series | {"y": [None if t == 50 else value for t, value in enumerate(series["y"])]}
    for missing, denies in (("drop", True), ("interpolate", False)):
        fields = {"series": series, "calibration_end": 40, "missing": missing}
        page = client.post("/v1/kalman", json=fields, headers={"Accept": "text/markdown"})
        assert page.status_code == 200
        assert ("no filtered slope or z-score uses a later row" in page.text) == denies
