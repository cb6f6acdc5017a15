"""/v1/monitor against plain computations of its formulas, and its promise that the past never changes."""

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

from cointegrate.service.operations.monitor import run as monitor
from tests.service.calls import pair
from tests.service.operations.support import answer, codes, quarters, refusal, relation, walks
from tests.service.reports.results import run

DATA, TIME, C = relation(nobs=120, root=0.1), np.arange(120), 60
Y, X = np.array(DATA["y"]), np.array([DATA["x1"], DATA["x2"]]).T
SEASONS = np.tile([4.0, -1, 0, -3], 30)
DETECTORS = ("cusum", "wagner_wied")


@pytest.fixture
def _untested(monkeypatch):
    """The test of cointegration is most of a small request's time."""
    monkeypatch.setattr(monitor, "_cointegration", lambda *_: 0.01)


def watched(series=DATA, **fields):
    return run("monitor", {"series": series, "calibration_end": C, "draws": 39} | fields)


def plus(term, name="y", series=DATA):
    return series | {name: (series[name] + term).tolist()}


def without(rows, name="y", series=DATA):
    return series | {name: [None if t in rows else value for t, value in enumerate(series[name])]}


def terms(trend):
    return np.vander(TIME + 1.0, 1 + (trend == "ct"), increasing=True)


@pytest.mark.parametrize(("trend", "lags"), [("c", 0), ("ct", 2)])
def test_cusum_is_its_formula(trend, lags):
    dy, dx = np.diff(Y, prepend=np.nan), np.diff(X, axis=0, prepend=np.nan)

    def regressors(t):
        return np.r_[terms(trend)[t], Y[t - 1], X[t - 1], dx[t - lags : t + 1].ravel(), dy[t - lags : t]]

    design = np.array([regressors(t) for t in range(lags + 1, C)])
    coefficients, (ssr,), *_ = np.linalg.lstsq(design, dy[lags + 1 : C])
    variance = ssr / (len(design) - design.shape[1])

    def score(rows):
        later = np.array([regressors(t) for t in rows])
        errors, a = dy[rows] - later @ coefficients, later.sum(axis=0)
        leverage = a @ np.linalg.solve(design.T @ design, a)
        return errors.sum() ** 2 / (max(len(rows) * variance, errors @ errors) + variance * leverage)

    expected = [
        max(score(TIME[max(C, t + 1 - length) : t + 1]) for length in (4, 8, 16, 32, 64)) for t in TIME[C:]
    ]
    found = watched(trend=trend, detector={"name": "cusum", "lags": lags}, draws=0)
    assert found.statistics == pytest.approx(expected, rel=1e-6)
    assert (found.threshold, found.alarm, found.index[0]) == (None, None, "61")


@pytest.mark.parametrize("trend", ["c", "ct"])
def test_wagner_wied_is_its_formula(trend):
    design, length = np.c_[terms(trend), X], C + 90
    error = Y - design @ np.linalg.lstsq(design[:C], Y[:C])[0]
    dx = np.diff(X - terms(trend) @ np.linalg.lstsq(terms(trend)[:C], X[:C])[0], axis=0)
    eta = np.c_[error[1:], dx][: C - 1]
    gammas = [(1 - j / 4) * eta[: C - 1 - j].T @ eta[j:] / (C - 1) for j in range(4)]
    delta = sum(gammas)
    omega = delta + delta.T - gammas[0]
    g = np.linalg.solve(omega[1:, 1:], omega[1:, 0])
    y_plus, bias = Y[1:] - dx @ g, np.r_[0 * terms(trend)[0], delta[1:, 0] - delta[1:, 1:] @ g]
    moments = design[1:C].T @ y_plus[: C - 1] - (C - 1) * bias
    residuals = y_plus - design[1:] @ np.linalg.solve(design[1:C].T @ design[1:C], moments)
    squares = np.r_[0, residuals.cumsum() ** 2]
    scale, power = (omega[0, 0] - omega[0, 1:] @ g) * length**2, 5 if trend == "ct" else 3
    expected = [
        abs(squares[C:t].sum() - squares[:C].sum()) / scale / (t / length) ** power for t in TIME[C:] + 1
    ]
    detector = {"name": "wagner_wied", "lrv": {"kernel": "bartlett", "bandwidth": 4}}
    assert watched(trend=trend, detector=detector, horizon=90, draws=0).statistics == pytest.approx(expected)


_NOISE = np.random.default_rng(5).normal(size=120)
_SEASONAL = plus(SEASONS, "x1", plus(2 * SEASONS))
_GAPS = without({20, 59, 60, 75, 76}, "x1", without({61, 90}, series=_SEASONAL))
_DAYS = pd.bdate_range("2024-01-01", periods=123).delete([10, 70, 95]).strftime("%Y-%m-%d").tolist()
GROWING = {
    "plain": {},
    "no constant": {"series": plus(np.full(120, -3.0)), "trend": "n"},
    "seasons and a trend": {"series": _SEASONAL, "seasonal": 4, "trend": "ct", "index": quarters(120)},
    "weekdays with holidays": {"seasonal": 5, "index": _DAYS},
    "breaks": {"series": plus(5.0 * (TIME >= 29)), "breaks": [30, {"at": 45, "kind": "trend"}, 62]},
    "outliers": {"series": plus(9.0 * np.isin(TIME, [9, 59, 61])), "outliers": [10, 60, 62]},
    "exog in levels": {"series": plus(_NOISE) | {"w": _NOISE.tolist()}, "exog": ["w"]},
    "exog in changes": {"series": DATA | {"w": _NOISE.tolist()}, "exog": ["w"], "exog_enters": "changes"},
    "a dummy that starts late": {"series": DATA | {"w": (1.0 * (TIME > 80)).tolist()}, "exog": ["w"]},
    "gaps dropped": {"series": _GAPS, "missing": "drop", "seasonal": 4, "trend": "ct"},
    "only later gaps": {"series": without({75, 76}), "missing": "drop", "trend": "ct"},
    "gaps interpolated": {"series": _GAPS, "missing": "interpolate", "seasonal": 4},
    "differences across gaps": {
        "series": without({75}, series=DATA | {"y": Y.cumsum().tolist()}),
        "transform": {"y": "diff"},
        "missing": "interpolate",
    },
    "logs from a later start": {"series": {k: np.exp(np.divide(v, 9)).tolist() for k, v in DATA.items()}}
    | {"transform": "log", "start": 5},
}


@pytest.mark.usefixtures("_untested")
@pytest.mark.parametrize("detector", DETECTORS)
@pytest.mark.parametrize("case", GROWING)
def test_adding_rows_changes_no_earlier_statistic_threshold_or_alarm(case, detector):
    fields = {"series": DATA, "detector": detector, "horizon": 50, "significance": 0.3} | GROWING[case]
    shift = 15.0 * (TIME >= 70)
    if case.startswith("differences"):
        shift = shift.cumsum()
    y = [value and value + step for value, step in zip(fields["series"]["y"], shift, strict=True)]
    fields["series"] = fields["series"] | {"y": y}
    if "index" in fields:
        fields["calibration_end"] = fields["index"][C - 1]
    whole = watched(**fields)
    assert whole.alarm  # which a shift and a high significance see to
    for nobs in (63, 76, 77, 78, 91, 110):
        first = {"series": {name: values[:nobs] for name, values in fields["series"].items()}}
        part = watched(**fields | first | ({"index": fields["index"][:nobs]} if "index" in fields else {}))
        count = len(part.statistics)
        assert count and part.index == whole.index[:count]
        assert part.statistics == pytest.approx(whole.statistics[:count], rel=1e-10)
        assert (part.threshold, part.detector) == (whole.threshold, whole.detector)
        assert part.alarm == (whole.alarm if whole.alarm in part.index else None)


@pytest.mark.usefixtures("_untested")
@pytest.mark.parametrize("detector", DETECTORS)
@pytest.mark.parametrize("missing", ["drop", "interpolate"])
def test_declared_terms_and_units_change_nothing(detector, missing):
    fields = {"seasonal": 4, "breaks": [30], "outliers": [10, 80], "exog": ["w"], "missing": missing}
    term = SEASONS + 7 * (TIME >= 29) + 20 * np.isin(TIME, [9, 79]) + 3 * _NOISE + 100
    plain = DATA | {"w": _NOISE.tolist()}
    moved = plus(-2 * term, "x1", plain | {"y": (1e4 * (Y + term)).tolist()})
    first, second = (
        watched(without({40, 92}, series=each), detector=detector, **fields) for each in (plain, moved)
    )
    assert second.statistics == pytest.approx(first.statistics, rel=1e-6)


@pytest.mark.usefixtures("_untested")
def test_false_alarms_are_rare_and_a_shift_is_caught_soon():
    def alarm(seed, shift):
        steps, shocks = np.random.default_rng(seed).normal(size=(2, 120))
        error = lfilter([1], [1, -0.5], 0.6 * steps + 0.8 * shocks) * 0.75**0.5  # of variance one
        return watched({"y": steps.cumsum() + error + shift * (TIME >= 75), "x": steps.cumsum()}).alarm

    assert 1 <= sum(bool(alarm(seed, 0)) for seed in range(150)) <= 15  # 99% of the time, at a rate of 5%
    assert 0 <= np.median([int(alarm(seed, 3) or 999) - 76 for seed in range(50)]) <= 14


@pytest.mark.parametrize("detector", [*DETECTORS, {"name": "cusum", "lags": 3}])
@pytest.mark.parametrize("fields", [{}, {"seasonal": 4, "trend": "ct", "outliers": [7]}])
def test_a_short_calibration_is_told_the_least_that_would_do(client, detector, fields):
    fields = fields | {"series": DATA, "detector": detector, "draws": 39}
    detail = refusal(client, "monitor", calibration_end=5, **fields)["detail"]
    least = int(detail.partition("at least ")[2].partition(".")[0])
    assert f"Set it to {least} or later" in detail
    assert refusal(client, "monitor", calibration_end=least - 1, **fields)["code"] == "too_few_observations"
    assert answer(client, "monitor", calibration_end=least, **fields)["threshold"] > 0


def test_the_threshold_is_known_before_any_row_is_watched(client):
    fields = {"calibration_end": "2004", "draws": 39}

    def first(nobs):
        return {"series": {name: values[:nobs] for name, values in DATA.items()}, "index": quarters(nobs)}

    early, late = (answer(client, "monitor", **first(nobs), **fields) for nobs in (60, 120))
    assert (early["statistics"], early["alarm"], early["threshold"]) == ([], None, late["threshold"])
    page = client.post("/v1/monitor", json=first(60) | fields, headers={"Accept": "text/html"})
    assert "No row to watch yet" in page.text
    # The year's last quarter would still join the calibration.
    assert "reaches past the last complete row" in refusal(client, "monitor", **first(59), **fields)["detail"]


def test_the_warnings(client):
    def warnings(series=DATA, **fields):
        return codes(answer(client, "monitor", series=series, calibration_end=C, draws=0, **fields))

    assert warnings(pair(120)["series"]) == set()
    assert "calibration_not_cointegrated" in warnings(walks())
    assert "beyond_horizon" in warnings(horizon=59)
    assert "term_not_calibrated" in warnings(breaks=[61])
    assert "outlier_suspected" in warnings(plus(40.0 * (TIME == 30)))
    assert "outlier_suspected" not in warnings(plus(40.0 * (TIME == 30)), outliers=[31])
    assert "outlier_suspected" not in warnings(plus(40.0 * (TIME == 90)))  # later rows decide nothing
    assert "look_ahead" in warnings(without({70}), missing="interpolate")


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"draws": 18}, "at least 19 usable `draws`"),
        ({"calibration_end": 121}, "reaches past"),
        ({"detector": "wagner_wied", "trend": "ctt"}, "quadratic trend"),
        ({"series": DATA | {"x2": [1.0] * C + DATA["x2"][C:]}}, "'x2': constant"),
    ],
)
def test_refusals_name_their_cause(client, fields, words):
    assert words in refusal(client, "monitor", **{"series": DATA, "calibration_end": C} | fields)["detail"]
