"""Every route that tests has the same null of no relation."""

import numpy as np
import pandas as pd
import pytest

from benchmarks.no_relation import Design
from cointegrate.engine.core.random import generator
from tests.service.operations.support import answer, codes, quarters


def series_of(design, seed=0):
    y, x = design.draw(generator(seed), 1).levels.values[0].tolist()
    return {"y": y, "x": x}


BOOTSTRAP_JOHANSEN = {"name": "johansen", "p_value_method": "bootstrap", "draws": 99}
SLOWING = {"series": series_of(Design(160, growth=(2, 0.3))), "index": quarters(160)}


@pytest.mark.parametrize(
    ("route", "options"),
    [
        ("test", {"test": {"name": "engle_granger", "draws": 99}}),
        ("test", {"test": {"name": "adf", "draws": 99}}),
        ("vecm", {"draws": 0, "rank": 1}),
        ("ardl", {"draws": 0}),
        ("rolling", {"test": {"name": "engle_granger", "draws": 99}, "step": 40}),
        ("screen", {}),
        ("breaks", {"draws": 0, "count": 1}),
        ("threshold", {"draws": 0}),
        ("fractional", {"draws": 0}),
        ("analyze", {"charts": False}),
    ],
)
def test_a_shift_in_growth_is_named_with_its_date(client, route, options):
    warnings = answer(client, route, **SLOWING, **options)["warnings"]
    (message,) = (each["message"] for each in warnings if each["code"] == "growth_shifts")
    assert "slows in 'y'" in message
    assert any(f"From {date}," in message for date in quarters(160)[77:84])


def test_a_panel_test_names_a_shift_in_the_growth_of_the_mean(client):
    levels = Design(60, growth=(1.5, 0.3)).draw(generator(0), 8).levels.values
    series = {"y": levels[:, 0].ravel().tolist(), "x": levels[:, 1].ravel().tolist()}
    panel = {"series": series, "units": np.repeat(list("abcdefgh"), 60).tolist(), "index": quarters(60) * 8}
    assert "growth_shifts" in codes(
        answer(client, "panel/test", **panel, test={"name": "pedroni", "draws": 99})
    )


def test_a_declared_shift_in_growth_is_not_named(client):
    declared = {
        "breaks": [{"at": quarters(160)[80], "kind": "trend"}],
        "test": {"name": "johansen", "draws": 99},
    }
    assert "growth_shifts" not in codes(answer(client, "test", **SLOWING, **declared))


def test_the_rank_test_is_not_fooled_by_slowing_growth_as_its_table_is(client):
    trace = answer(client, "vecm", **SLOWING, draws=199, forecast=False)["ranks"][0]["trace"]
    assert trace["p_value_asymptotic"] < 0.01
    assert trace["p_value"] > 0.05


def test_brent_and_wti_are_related_without_logs(client):
    prices = pd.read_csv("examples/crude_oil.csv")[["Brent", "WTI"]].to_dict("list")
    assert answer(client, "test", series=prices, test={"name": "combined", "draws": 499})["p_value"] < 0.02


def test_ardl_finds_tight_pairs_and_its_null_never_explodes(client):
    pairs = [series_of(Design(60, root=0, gap_scale=0.05), seed) for seed in range(20)]
    results = [answer(client, "ardl", series=series, draws=99) for series in pairs]
    assert sum(result["verdict"] == "relation" for result in results) >= 18
    with_lagged_x = [result for result in results if result["orders"]["x"]]  # at order zero, F itself is huge
    assert max(result["bounds"]["f"]["critical_value"] for result in with_lagged_x) < 40


def test_one_jump_in_a_regressor_leaves_the_critical_value_much_as_it_was(client):
    series = series_of(Design())
    jumped = series | {"x": (series["x"] + 25.0 * (np.arange(100) >= 40)).tolist()}
    before, after = (
        answer(client, "ardl", series=each, draws=499)["bounds"]["f"] for each in (series, jumped)
    )
    assert after["critical_value"] == pytest.approx(before["critical_value"], rel=0.3)


@pytest.mark.parametrize("spike", [30, 1e4])
def test_a_spike_in_the_last_rows_gets_an_answer(client, spike):
    series = series_of(Design(ar=(0.5, 0.5)))
    series["x"][-2:] = [series["x"][-2] + spike / 10, series["x"][-1] - spike]
    result = answer(client, "test", series=series, test={"name": "combined", "draws": 199})
    assert result["p_value_draws"] == 199


@pytest.mark.parametrize(("route", "options"), [("ardl", {}), ("test", {"test": BOOTSTRAP_JOHANSEN})])
@pytest.mark.parametrize("spike", [100, 1e4])
def test_a_misplaced_decimal_point_in_the_last_y_gets_an_answer(client, route, options, spike):
    for seed in range(6):
        series = series_of(Design(root=0.6, ar=(0.3, 0.3)), seed)
        series["y"][-1] += spike
        assert "outlier_suspected" in codes(answer(client, route, series=series, **options or {"draws": 99}))


@pytest.mark.parametrize(("trend", "added"), [("c", 1e3), ("ct", 1e3 + 0.7 * np.arange(100))])
@pytest.mark.parametrize("test", ["combined", "adf"])
def test_adding_the_trend_terms_to_a_series_changes_no_p_value(client, trend, added, test):
    for seed in range(4):
        series = series_of(Design(ma=(-0.4, 0)), seed)
        options = {"trend": trend, "test": {"name": test, "p_value_method": "bootstrap", "draws": 99}}
        moved = series | {"y": np.add(series["y"], added).tolist()}
        before, after = (answer(client, "test", series=each, **options) for each in (series, moved))
        assert after["p_value"] == pytest.approx(before["p_value"])


def test_the_analysis_does_not_take_a_spike_for_a_break(client):
    series = series_of(Design(120, root=0.4))
    series["x"][60] += 15
    result = answer(client, "analyze", series=series, charts=False)
    assert (result["verdict"], result["changes"]) == ("cointegrated", [])
    assert "outlier_suspected" in codes(result)
