"""/v1/fractional."""

import numpy as np
import pytest
from scipy.signal import lfilter

from cointegrate.engine.core.convolution import fractional_difference
from tests.service.operations.support import answer, codes, quarters, refusal, walks


def pair(nobs, gap=0.3, memory=1.0, slope=2):
    shocks = np.random.default_rng(0).normal(size=(2, 1, nobs))
    error, x = fractional_difference(shocks, -np.array([gap, memory]))[:, 0]
    return {"y": (slope * x + error).tolist(), "x": x.tolist()}


def holds(figure, value):
    return figure["conf_int"][0] < value < figure["conf_int"][1]


def test_a_gap_with_long_memory_is_found(client):
    result = answer(client, "fractional", series=pair(600), draws=199, level=0.99)
    assert result["bandwidth"] == 63 and result["tests"]["cointegration"]["reject"]
    assert holds(result["gap_memory"], 0.3) and holds(result["memory"]["x"], 1)
    assert holds(result["coefficients"]["x"], 2) and not holds(result["coefficients"]["x"], 1.8)
    assert "y is fractionally cointegrated with x" in result["headline"]


def test_unrelated_series_of_unequal_memory_get_their_warnings(client):
    result = answer(client, "fractional", series=pair(600, gap=0.4, slope=0), draws=99)
    assert {"no_relation", "unequal_memory"} <= codes(result)


def test_the_figures_are_those_of_the_other_routes(client):
    series = pair(200)
    result = answer(client, "fractional", series=series, draws=0)
    assert (
        result["coefficients"]["x"]["conf_int"] is None and result["tests"]["cointegration"]["reject"] is None
    )
    alone = answer(
        client, "test", series=series, x=[], test={"name": "local_whittle", "p_value_method": "asymptotic"}
    )
    assert result["memory"]["y"]["estimate"] == pytest.approx(alone["memory"]["d"], abs=1e-6)
    for method in ("piv", "fm_piv"):
        own = answer(client, "estimate", series=series, method=method)["coefficients"]["x"]
        assert result["pseudo_iv"][method]["x"]["conf_int"] == pytest.approx(own["conf_int"])


def test_declared_terms_and_units_change_nothing(client):
    series, time = pair(120), np.arange(120)
    body = {
        "index": quarters(120),
        "seasonal": 4,
        "breaks": ["2005Q1"],
        "outliers": ["1995Q1"],
        "trend": "ct",
    }
    terms = 1e4 + time + 5.0 * (time % 4 == 1) + 9 * (time >= 60) - 20 * (time == 20)
    moved = {"y": (1e3 * (series["y"] + terms)).tolist(), "x": (1e3 * (series["x"] - terms)).tolist()}
    plain, shifted = (answer(client, "fractional", series=each, draws=39, **body) for each in (series, moved))
    for name, test in plain["tests"].items():
        assert shifted["tests"][name] == pytest.approx(test, abs=1e-5)
    assert shifted["coefficients"]["x"]["conf_int"] == pytest.approx(
        plain["coefficients"]["x"]["conf_int"], 1e-4
    )


def test_a_drift_and_a_memory_out_of_range_are_pointed_out(client):
    series = {name: np.add(values, np.arange(120)).tolist() for name, values in walks().items()}
    assert "drift" in codes(answer(client, "fractional", series=series, draws=0))
    assert "memory_at_bound" in codes(answer(client, "fractional", series=pair(300, gap=-1.5), draws=0))


@pytest.mark.parametrize(
    ("count", "options", "code", "words"),
    [
        (2, {"trend": "n"}, "invalid_option", '`trend` must be "c" or "ct"'),
        (2, {"bandwidth": 60}, "too_few_observations", "needs 121 rows"),
        (4, {"bandwidth": 3}, "too_few_observations", "at least 5"),
        (12, {}, "too_few_observations", "too few for 11 regressors"),
    ],
)
def test_a_refusal_names_its_cause(client, count, options, code, words):
    problem = refusal(client, "fractional", series=walks(count=count), **options)
    assert problem["code"] == code and words in problem["detail"]


@pytest.mark.parametrize("draws", [0, 19])
def test_the_report_plots_the_memories_the_gap_and_the_slopes(client, draws):
    body = {"series": pair(120), "draws": draws}
    report = client.post("/v1/fractional", json=body, headers={"Accept": "text/html"}).text
    assert report.count("<figure") == 3 and "fm_piv" in report


def test_the_analysis_suggests_this_route_for_long_memory_alone(client):
    def suggested(series):
        found = answer(client, "analyze", series=series, charts=False)["suggestions"]
        return [each for each in found if each["route"] == "/v1/fractional"]

    series = pair(500, gap=0.6, memory=0.6, slope=0)  # the analysis takes such series for stationary
    (suggestion,) = suggested(series)
    assert "plainly neither 0 nor 1" in suggestion["reason"]
    answer(client, "fractional", series=series, draws=0, **suggestion["options"])
    ordinary = pair(500, gap=0)
    ordinary["y"] = (
        ordinary["y"] + 3.0 * (np.arange(500) > 250)
    ).tolist()  # a break, which passes for memory
    assert not suggested(ordinary)


def test_related_series_are_tested_against_equal_memory_of_the_x(client):
    shocks = np.random.default_rng(0).normal(size=(3, 1, 300))
    gap, first, second = fractional_difference(shocks, -np.array([0, 1.4, 0.7]))[:, 0]
    series = {"y": (first + second + gap).tolist(), "first": first.tolist(), "second": second.tolist()}
    tests = answer(client, "fractional", series=series, draws=39)["tests"]
    assert tests["cointegration"]["reject"] and tests["equal_memory"]["reject"]


def test_a_slow_autoregression_and_several_breaks_are_pointed_out(client):
    own, steps = np.random.default_rng(0).normal(size=(2, 1000))
    series = {"y": (steps.cumsum() + lfilter([1], [1, -0.9], own)).tolist(), "x": steps.cumsum().tolist()}
    assert "may_be_short_memory" in codes(answer(client, "fractional", series=series, draws=0))
    for breaks in ([300], [300, 600]):
        found = codes(answer(client, "fractional", series=series, breaks=breaks, draws=0))
        assert ("memory_understated" in found) == (len(breaks) > 1)
