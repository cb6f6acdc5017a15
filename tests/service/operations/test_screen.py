"""What a screen says about each spread, and the rolling test."""

import numpy as np
import pytest

from benchmarks.awkward_designs import autoregression
from tests.service.operations.support import answer, codes, refusal, relation, walks

WALKS = {name: np.array(values) for name, values in walks(nobs=300, count=5).items()}
NOISE = np.random.default_rng(5).normal(size=(2, 300))


def with_series(**more):
    return {name: values.tolist() for name, values in (more | WALKS).items()}


def test_each_pair_has_its_spread(client):
    y = 4 + 2 * WALKS["s0"] + NOISE[0]
    pair = answer(client, "screen", series=with_series(y=y))["pairs"][0]
    spread = y - np.polyval(line := np.polyfit(WALKS["s0"], y, 1), WALKS["s0"])
    assert (pair["y"], pair["x"]) == ("y", "s0") and [pair["beta"], pair["intercept"]] == pytest.approx(line)
    assert [pair["spread_std"], pair["z_score"]] == pytest.approx(
        [spread.std(ddof=1), spread[-1] / spread.std(ddof=1)]
    )


def test_a_holdout_picks_on_the_first_rows_and_tests_the_fixed_spread_on_the_rest(client):
    parting = NOISE[1] * (np.arange(300) >= 210)
    series = with_series(
        lasts=WALKS["s0"] + NOISE[0], parts=WALKS["s1"] + NOISE[0][::-1] + 3 * parting.cumsum()
    )
    result = answer(client, "screen", series=series, holdout=0.3, top=2)
    alone = answer(client, "screen", series=series, end=210, top=2)
    assert (result["sample"]["end"], result["holdout"]["start"]) == ("210", "211")
    for pair, expected in zip(result["pairs"], alone["pairs"], strict=True):
        assert [pair[key] for key in ("statistic", "beta", "spread_std")] == pytest.approx(
            [expected[key] for key in ("statistic", "beta", "spread_std")]
        )
        spread = (np.array(series[pair["y"]]) - pair["beta"] * np.array(series[pair["x"]]))[210:]
        test = {"name": "adf", "lags": "bic", "p_value_method": "simulated", "draws": 5000}
        assert pair["holdout_p_value"] == pytest.approx(
            answer(client, "test", series={"s": spread.tolist()}, test=test)["p_value"]
        )
        assert (pair["holdout_p_value"] < 0.05) == (pair["y"] == "lasts")
    assert refusal(client, "screen", series=series, holdout=0.02)["errors"][0]["pointer"] == "/holdout"


@pytest.mark.parametrize("shift", [0, 5])
def test_a_spread_that_settles_at_a_new_mean_in_the_holdout_is_pointed_out(client, shift):
    series = with_series(y=WALKS["s0"] + NOISE[0] + shift * (np.arange(300) >= 210))
    result = answer(client, "screen", series=series, holdout=0.3, top=1)
    [pair] = result["pairs"]
    assert pair["holdout_p_value"] < 0.01 and pair["z_score_holdout"] == pytest.approx(shift, abs=0.6)
    assert ("spread_moved" in codes(result)) == bool(shift)


def test_the_best_pairs_get_the_bootstrap_of_the_single_test(client):
    test = {"name": "phillips_ouliaris", "p_value_method": "bootstrap", "draws": 200}
    for pair in answer(client, "screen", series=with_series(), test=test, top=3)["pairs"]:
        alone = answer(client, "test", series=with_series(), y=pair["y"], x=[pair["x"]], test=test)
        assert pair["p_value_bootstrap"] == alone["p_value"]
    pairs = answer(client, "screen", series=with_series(), bootstrap_top=2)["pairs"]
    assert [pair["p_value_bootstrap"] is not None for pair in pairs] == [True] * 2 + [False] * 8


def test_a_pegged_series_makes_no_discoveries(client):
    result = answer(client, "screen", series=with_series(pegged=autoregression(NOISE[0], 0.85)))
    assert result["discoveries"] == 0 and "stationary_series" in codes(result)
    assert [pair["y"] == "pegged" for pair in result["pairs"]] == [False] * 10 + [True] * 5


def test_weights_move_only_the_p_values_and_a_screen_without_them_warns(client):
    scale = np.where(np.arange(300) < 30, 4, 1)
    series = {name: (np.diff(values, prepend=0) * scale).cumsum() for name, values in WALKS.items()}
    series["y"] = series["s0"] + scale * NOISE[0]
    data = {"series": {name: values.tolist() for name, values in series.items()}, "bootstrap_top": 0}
    weighted, plain = answer(client, "screen", **data), answer(client, "screen", **data, weighted=False)
    other = answer(client, "screen", **data, test={"name": "phillips_ouliaris", "draws": 2000})
    for result, is_weighted in ((weighted, True), (plain, False), (other, False)):
        assert (result["weighted"], "unsafe_p_value" in codes(result)) == (is_weighted, not is_weighted)
        assert {pair["weighted_statistic"] is not None for pair in result["pairs"]} == {is_weighted}
    new, old = ({(each["y"], each["x"]): each for each in result["pairs"]} for result in (weighted, plain))
    for names, pair in new.items():
        assert all(pair[key] == old[names][key] for key in ("statistic", "beta", "half_life", "z_score"))
        assert pair["p_value"] != old[names]["p_value"]
    test = {"name": "engle_granger", "p_value_method": "simulated"}
    alone = answer(client, "test", series=data["series"], y="s1", x=["s2"], test=test)
    assert old["s1", "s2"]["p_value"] == alone["p_value"]


@pytest.mark.parametrize("fields", [{}, {"breaks": [70]}, {"expanding": True}], ids=str)
def test_a_rolling_test_equals_the_test_of_each_window(client, fields):
    data = {"series": relation(), **{key: fields[key] for key in fields if key == "breaks"}}
    result = answer(
        client, "rolling", **data | fields, window=60, step=30, test={"name": "combined", "draws": 200}
    )
    found = result["test"]
    for start, end, statistic, p_value in zip(
        result["start"], result["index"], found["statistic"], found["p_value"], strict=True
    ):
        alone = answer(client, "test", **data, start=start, end=end, test=found["test"])
        assert [statistic, p_value] == pytest.approx([alone["statistic"], alone["p_value"]], rel=0.02)
