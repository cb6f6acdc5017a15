"""/v1/breaks, and the breaks that the analysis finds by itself."""

import re

import numpy as np
import pytest
from scipy.signal import lfilter

from tests.service.operations.support import answer, codes, quarters, refusal, relation, walks

steps, noise = np.random.default_rng(0).normal(size=(2, 160))
x = steps.cumsum()
y = 3 + x + lfilter([1], [1, -0.3], noise + 0.5 * steps)
DATA = {"y": y.tolist(), "x1": x.tolist()}
INDEX = quarters(160)
LATER = np.arange(160) >= 90  # from 2012Q3
SHIFTED = DATA | {"y": (y + 6 * LATER).tolist()}
STEEPER = DATA | {"y": (y + (x - x[90:].mean()) * LATER * 1.5).tolist()}


def breaks(client, series=SHIFTED, **options):
    return answer(client, "breaks", **{"series": series, "index": INDEX, "draws": 99} | options)


def test_a_level_shift_is_dated_and_the_slope_is_that_with_the_date_declared(client):
    found = breaks(client, shift="level")
    (change,) = found["changes"]
    assert change["low"] <= change["at"] == "2012Q3" <= change["high"]
    assert change["jump"] == pytest.approx(6, abs=1)
    assert [test["reject"] for test in found["tests"][:2]] == [True, False] and found["cointegration"][
        "reject"
    ]
    declared = answer(
        client, "estimate", series=SHIFTED, index=INDEX, breaks=["2012Q3"], method="bootstrap_lr"
    )
    for regime in found["regimes"]:
        assert regime["coefficients"]["x1"]["conf_int"] == pytest.approx(
            declared["coefficients"]["x1"]["conf_int"]
        )
    assert [(each["start"], each["end"]) for each in found["regimes"]] == [
        ("1990Q1", "2012Q2"),
        ("2012Q3", "2029Q4"),
    ]


def test_each_regime_has_the_slope_of_its_own_rows(client):
    found = breaks(client, STEEPER)
    assert found["count"] == 1
    for regime, truth in zip(found["regimes"], (1, 2.5), strict=True):
        span = {key: regime[key] for key in ("start", "end")}
        alone = answer(client, "estimate", series=STEEPER, index=INDEX, method="bootstrap_lr", **span)
        slope = regime["coefficients"]["x1"]
        assert slope["conf_int"] == pytest.approx(alone["coefficients"]["x1"]["conf_int"])
        assert slope["estimate"] == pytest.approx(truth, abs=0.3)


def test_a_stable_relation_is_one_regime_and_walks_get_a_warning(client):
    stable = breaks(client, DATA)
    assert (stable["changes"], len(stable["regimes"])) == ([], 1)
    assert "breaks_may_be_spurious" not in codes(stable)
    assert "breaks_may_be_spurious" in codes(breaks(client, walks(nobs=160)))


@pytest.mark.parametrize("shift", ["level", "regime"])
def test_adding_declared_terms_to_the_series_changes_no_p_value(client, shift):
    time, covariate = np.arange(160), np.random.default_rng(1).normal(size=160)
    terms = 9.0 * (time % 4 == 1) + 30 * (time == 20) + 12 * (time >= 40) + 5 * covariate
    declared = {"seasonal": 4, "outliers": ["1995Q1"], "breaks": ["2000Q1"], "exog": ["w"], "shift": shift}
    plain, moved = (
        breaks(
            client,
            {"y": list(y + size * terms), "x1": list(x - size * terms), "w": list(covariate)},
            **declared,
        )
        for size in (0, 1)
    )
    assert (moved["tests"], moved["cointegration"]) == (plain["tests"], plain["cointegration"])


def test_a_declared_break_is_not_found_again(client):
    assert breaks(client, shift="level", breaks=["2012Q3"])["count"] == 0


def test_dates_and_trends_keep_their_periods_across_a_gap(client):
    gapped = [None if 30 <= row < 45 else value + row for row, value in enumerate(SHIFTED["y"])]
    found = breaks(client, DATA | {"y": gapped}, shift="level", trend="ct", missing="drop")
    assert [change["at"] for change in found["changes"]] == ["2012Q3"]
    assert found["partitions"][1]["coefficients"][1]["trend"] == pytest.approx(1, abs=0.02)


@pytest.mark.parametrize(
    "options",
    [{}, {"shift": "level"}, {"count": 3}, {"lags": 3}, {"dols": {"leads": 3, "lags": 3}, "trend": "ct"}],
)
def test_a_short_sample_is_told_the_least_that_would_do(client, options):
    def cut(nobs):
        return {"series": {name: values[:nobs] for name, values in DATA.items()}, "draws": 19} | options

    problem = refusal(client, "breaks", **cut(9))
    least = int(re.search(r"need at least (\d+)", problem["detail"])[1])
    assert refusal(client, "breaks", **cut(least - 1))["code"] == "too_few_observations"
    assert len(answer(client, "breaks", **cut(least))["partitions"]) > 1


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"trend": "n"}, "shifts the constant"),
        ({"draws": 0}, "give `count` as a number"),
        ({"draws": 19, "significance": 0.01}, "at least 99 `draws`"),
        ({"count": 3, "trim": 0.3}, "at most 1/4"),
    ],
)
def test_options_that_cannot_work_are_named(client, options, words):
    assert words in refusal(client, "breaks", series=DATA, **options)["detail"]


def test_a_long_sample_says_that_it_took_a_grid(client):
    series = relation(k=1, nobs=30_000)
    series["y"] = (np.array(series["y"]) + 9 * (np.arange(30_000) >= 12_345)).tolist()
    found = answer(client, "breaks", series=series, shift="level", count=1, max_breaks=1, draws=0)
    assert found["grid_step"] > 1 and "coarse_grid" in codes(found) and found["changes"][0]["at"] == "12346"
    assert "12346" in found["charts"]["index"] and len(found["charts"]["index"]) < 2010


def test_a_date_at_the_edge_of_the_search_is_flagged(client):
    early = DATA | {"y": (y + 8 * (np.arange(160) >= 20)).tolist()}
    assert "break_at_limit" in codes(breaks(client, early, shift="level", count=1, draws=0))


def analysis(client, series, **options):
    return answer(client, "analyze", series=series, index=INDEX, **options)


def test_the_analysis_finds_a_level_shift_and_answers_as_if_it_were_declared(client):
    found, declared = analysis(client, SHIFTED), analysis(client, SHIFTED, breaks=["2012Q3"])
    assert found["verdict"] == "cointegrated" and found["breaks"] == []
    assert [(change["at"], change["shift"]) for change in found["changes"]] == [("2012Q3", "level")]
    assert (found["relation"], found["spread"]) == (declared["relation"], declared["spread"])
    assert found["regimes"][1]["coefficients"] == found["relation"]["coefficients"]
    assert (declared["changes"], declared["regimes"]) == ([], [])


def test_the_analysis_gives_no_single_slope_across_a_change_of_slope(client):
    found = analysis(client, STEEPER)
    assert found["verdict"] == "cointegrated" and [each["shift"] for each in found["changes"]] == ["regime"]
    assert (found["relation"], found["relations"], found["working_estimate"]) == (None, [], None)
    last = found["regimes"][1]
    assert {each["sample"]["start"] for each in found["estimates"]} == {last["start"]}
    error = (STEEPER["y"] - last["coefficients"]["x1"]["estimate"] * x)[-last["nobs"] :]
    assert found["spread"]["z_score"] == pytest.approx((error[-1] - error.mean()) / error.std(ddof=1))
    assert found["charts"]["equilibrium_error"][-1] == pytest.approx(found["spread"]["last"])


def test_the_search_can_be_switched_off(client):
    found = analysis(client, SHIFTED, detect_breaks=False)
    assert (found["changes"], found["tests"]["with_breaks"], found["stability"]["breaks"]) == ([], None, None)


def test_noise_around_a_shifting_mean_is_no_relation(client):
    assert analysis(client, DATA | {"y": (noise + 8 * LATER).tolist()})["verdict"] != "cointegrated"


def test_a_spike_or_a_stationary_series_is_named_but_a_shift_is_not(client):
    steps, noise = np.random.default_rng(0).normal(size=(2, 120))
    x, time = steps.cumsum(), np.arange(120)

    def warnings(y, x, **fields):
        series = {"y": y.tolist(), "x": x.tolist()}
        return codes(answer(client, "breaks", series=series, draws=0, count=1, **fields))

    spiked = x + 15 * (time == 50)
    assert "outlier_suspected" in warnings(x + noise, spiked)
    assert "outlier_suspected" not in warnings(x + noise, spiked, outliers=[51])
    assert "stationary_series" in warnings(noise, x)
    assert not {"break_suspected", "stationary_series"} & warnings(x + noise + 15 * (time >= 50), x)
