"""/v1/threshold."""

import numpy as np
import pytest

from tests.service.calls import as_csv
from tests.service.operations.support import answer, codes, quarters, refusal, walks

MODELS = ("kink", "tar", "mtar", "band", "vecm")


def kinked(nobs=400, below=-0.1, above=-0.8):
    shocks = np.random.default_rng(0).normal(size=(2, nobs))
    gap = np.zeros(nobs)
    for t in range(1, nobs):
        gap[t] = gap[t - 1] * (1 + (below if gap[t - 1] < 0 else above)) + shocks[0, t]
    x = shocks[1].cumsum()
    return {"y": (2 * x + gap).tolist(), "x": x.tolist()}


def figures(result):
    speeds = [each["rho"] for each in result["regimes"].values()]
    tests = [test for test in result["tests"].values() if test]
    return [
        *(value for rho in speeds for value in (rho["estimate"], *rho["conf_int"])),
        *(test[key] for test in tests for key in ("statistic", "p_value")),
    ]


def test_a_kink_is_found_with_its_speeds(client):
    result = answer(client, "threshold", series=kinked(1500), draws=199, level=0.99)
    assert result["tests"]["cointegration"]["reject"] and result["tests"]["linearity"]["reject"]
    for name, speed in (("below", -0.1), ("above", -0.8)):
        regime = result["regimes"][name]
        low, high = regime["rho"]["conf_int"]
        assert low < speed < high < low + 0.6
        assert regime["nobs"] == result["path"]["regime"].count(name)
        assert regime["adjustment"]["x"]["estimate"] == pytest.approx(0, abs=0.15)
    assert "closes fastest when it is" in result["headline"] and "or above, measured" in result["headline"]
    assert result["coefficients"]["x"]["estimate"] == pytest.approx(2, abs=0.03)


def test_unrelated_series_and_tar_get_their_warnings(client):
    result = answer(client, "threshold", series=walks(), model="tar", draws=99)
    assert {"no_relation", "biased_speeds"} <= codes(result) and "no evidence" in result["headline"]


@pytest.mark.parametrize("model", MODELS)
def test_giving_what_was_estimated_changes_no_speed(client, model):
    body = {"series": kinked(), "model": model, "lags": 1, "draws": 0}
    searched = answer(client, "threshold", **body)
    known = {"beta": [searched["coefficients"]["x"]["estimate"]], "threshold": searched["thresholds"]}
    given = answer(client, "threshold", **body, **known)
    assert given["trim"] is None and given["tests"]["linearity"]["p_value"] is None
    for name, regime in searched["regimes"].items():
        assert given["regimes"][name]["rho"] == pytest.approx(regime["rho"])


@pytest.mark.parametrize("model", MODELS)
def test_declared_terms_and_units_change_nothing(client, model):
    series, time = kinked(120), np.arange(120)
    body = {"index": quarters(120), "seasonal": 4, "breaks": ["2005Q1"], "outliers": ["1995Q1"], "draws": 39}
    terms = 5.0 * (time % 4 == 1) + 9 * (time >= 60) - 20 * (time == 20)
    moved = {"y": (1e3 * (series["y"] + terms)).tolist(), "x": (1e-2 * (series["x"] - terms)).tolist()}
    plain, shifted = (
        answer(client, "threshold", series=each, model=model, **body) for each in (series, moved)
    )
    assert figures(shifted) == pytest.approx(figures(plain), rel=1e-5)


def test_a_spread_of_rounded_prices_is_not_split_by_rounding_error(client):
    random = np.random.default_rng(0)
    x, ticks = (50 + random.normal(size=200).cumsum()).round(1), random.integers(-2, 3, size=200)
    series = {"y": (x + 0.1 * ticks).round(1).tolist(), "x": x.tolist()}
    result = answer(client, "threshold", series=series, beta=[1], trend="n", lags=0, draws=0, model="tar")
    assert result["regimes"]["below"]["nobs"] == (ticks[:-1] < round(10 * result["thresholds"][0])).sum()


def test_a_gap_that_is_mostly_one_value_has_no_candidate(client):
    x = walks()["s0"]
    series = {"y": (x + 1.0 * (np.arange(120) % 20 == 7)).tolist(), "x": x}
    problem = refusal(client, "threshold", series=series, beta=[1], lags=0)
    assert problem["code"] == "no_threshold" and "too few distinct values" in problem["detail"]


@pytest.mark.parametrize(
    ("options", "code", "words"),
    [
        ({"model": "band", "trim": 0.4}, "no_threshold", "Lower `trim`"),
        (
            {"model": "band", "beta": [2], "trend": "n", "end": 9, "lags": 0},
            "no_threshold",
            "add observations",
        ),
        ({"model": "vecm", "lags": 22}, "no_threshold", "fewer lags"),
        ({"threshold": 50}, "empty_regime", "leaves 0 rows"),
        ({"threshold": [-1, 1]}, "invalid_option", "Only `band` takes two"),
        ({"model": "band", "threshold": [1, 2]}, "invalid_option", "the first below zero"),
        ({"model": "vecm", "trend": "ct"}, "invalid_option", '`trend` must be "c"'),
        ({"beta": [1, 2]}, "invalid_option", "one slope for each x"),
        ({"draws": 5}, "invalid_option", "at least 19 `draws`"),
        ({"lags": 80}, "too_many_terms", "`lags` is 80"),
    ],
)
def test_a_refusal_names_its_cause(client, options, code, words):
    problem = refusal(client, "threshold", series=kinked(110), **options)
    assert problem["code"] == code and words in problem["detail"]


@pytest.mark.parametrize("model", ["mtar", "band", "vecm"])
def test_the_report_plots_the_pull_and_the_regimes(client, model):
    body = {"series": kinked(120), "model": model, "draws": 19}
    report = client.post("/v1/threshold", json=body, headers={"Accept": "text/html"}).text
    assert report.count("<svg") == 2 and "The pull against the gap" in report


@pytest.mark.parametrize(
    ("options", "expected"),
    [({"model": "tar"}, {"model": "kink"}), ({"trim": 0.45}, {"trim": 0.05})],
)
def test_each_suggestion_runs(client, options, expected):
    body = {"series": kinked(), "draws": 39} | options
    suggestions = answer(client, "threshold", **body)["suggestions"]
    assert expected in [each["options"] for each in suggestions]
    for each in suggestions:
        answer(client, "threshold", **body | each["options"])


@pytest.mark.parametrize(
    ("query", "thresholds"), [("threshold=0", [0]), ("model=band&threshold=-1,0.5", [-1, 0.5])]
)
def test_a_query_takes_one_threshold_or_two(client, query, thresholds):
    assert (
        client.post(f"/v1/threshold?draws=0&{query}", content=as_csv(kinked())).json()["thresholds"]
        == thresholds
    )


def uneven_band(nobs):
    shocks = np.random.default_rng(0).normal(size=(2, nobs))
    gap = np.zeros(nobs)
    for t in range(1, nobs):
        speed = -0.2 if gap[t - 1] < -1 else 0 if gap[t - 1] < 1 else -0.8
        gap[t] = gap[t - 1] * (1 + speed) + shocks[0, t]
    return {"y": (shocks[1].cumsum() + gap).tolist(), "x": shocks[1].cumsum().tolist()}


@pytest.mark.parametrize(("model", "series"), [("tar", kinked), ("band", uneven_band)])
def test_an_interval_covers_though_the_gap_rests_away_from_its_mean(client, model, series):
    result = answer(client, "threshold", series=series(2000), model=model, draws=99)
    fast = result["regimes"]["above"]
    low, high = fast["rho"]["conf_int"]
    assert fast["rho"]["estimate"] > -0.8 + 4 * fast["rho"]["std_error"]
    assert low < -0.8 < fast["rho"]["estimate"] < high < 0
    assert abs(fast["corrected_rho"] + 0.8) < abs(fast["rho"]["estimate"] + 0.8) / 2
    assert "biased_speeds" in codes(result)
    assert (
        ("outside a band" in result["headline"])
        == ("speeds_toward_zero" in codes(result))
        == (model == "band")
    )


@pytest.mark.parametrize("model", ["kink", "vecm"])
def test_the_path_and_the_offset_give_back_the_spread_at_its_dates(client, model):
    series = kinked(120)
    result = answer(client, "threshold", series=series, index=quarters(120), model=model, beta=[2], draws=0)
    spread = dict(zip(quarters(120), np.array(series["y"]) - 2 * np.array(series["x"]), strict=True))
    path = result["path"]
    assert np.add(path["gap"], result["gap_offset"]) == pytest.approx(
        [spread[date] for date in path["index"]]
    )


def test_a_given_threshold_of_the_vecm_works_far_from_the_origin(client):
    series = {name: np.add(values, 1000).tolist() for name, values in kinked().items()}
    body = {"series": series, "model": "vecm", "lags": 0}
    threshold = answer(client, "threshold", **body, draws=0)["thresholds"]
    result = answer(client, "threshold", **body, threshold=threshold, draws=99)
    assert result["tests"]["linearity"]["p_value_draws"] == 99 and "draws_failed" not in codes(result)


@pytest.mark.parametrize("model", ["kink", "band", "vecm"])
def test_a_spread_of_two_values_has_no_candidate(client, model):
    x, is_high = walks()["s0"], np.random.default_rng(1).random(120) < 0.5
    series = {"y": (x + 1.0 * is_high).tolist(), "x": x}
    assert (
        refusal(client, "threshold", series=series, beta=[1], lags=0, model=model)["code"] == "no_threshold"
    )


def test_what_can_pass_for_a_threshold_is_pointed_out(client):
    series, time = kinked(), np.arange(400)
    look_alikes = {"sticky_series", "shift_or_threshold"}
    assert not look_alikes & codes(answer(client, "threshold", series=series, draws=39))
    sticky = series | {"y": np.array(series["y"])[time - time % 3].tolist()}
    assert "sticky_series" in codes(answer(client, "threshold", series=sticky, draws=0))
    shifted = series | {"y": (series["y"] - 5.0 * (time > 340)).tolist()}
    assert "shift_or_threshold" in codes(answer(client, "threshold", series=shifted, beta=[2], draws=39))


def test_a_side_that_barely_closes_is_pointed_out_unless_the_slope_is_known(client):
    def is_blurred(below, **options):
        result = answer(client, "threshold", series=kinked(below=below), draws=19, **options)
        return "blurred_regimes" in codes(result)

    assert is_blurred(-0.02) and not is_blurred(-0.02, beta=[2]) and not is_blurred(-0.3)
