import numpy as np
import pytest
from statsmodels.stats.multitest import multipletests

from tests.engine.samples import TESTS, check, label
from tests.service.operations.support import answer, codes, quarters, refusal, relation, walks

DATA = relation(nobs=150, root=0.2)


@pytest.mark.parametrize("options", TESTS, ids=label)
def test_every_test_gives_one_coherent_verdict(client, options):
    result = answer(client, "test", series=DATA, test=options | {"draws": 500})
    assert result["null"] != result["alternative"]
    turned = {"left": lambda value: -value, "right": lambda value: value, "both": abs}[result["tail"]]
    for significance, critical in result["critical_values"].items():
        assert (result["p_value"] <= float(significance)) == (turned(result["statistic"]) > turned(critical))
    # iv_adl's instruments for x are weak, so its power stays short of one even against fast adjustment.
    if not check(options).single_series and options["name"] not in ("hansen_lc", "shin", "iv_adl"):
        assert result["reject"] and result["half_life"] > 0
    if result["vector"]:
        assert result["vector"] == pytest.approx({"x1": 1, "x2": 1}, abs=0.35)
    again = answer(client, "test", series=DATA, test=result["test"])
    # The combined statistic is a rank among draws, and those no longer choose their lags.
    for before, after in zip(
        *((each["components"] or {"": each}).values() for each in (result, again)), strict=True
    ):
        assert after["statistic"] == pytest.approx(before["statistic"])


def test_iv_tests_give_both_p_values_their_regression_and_a_range_of_m(client):
    options = {"name": "iv_ecm", "lags": 0, "draws": 500}
    result = answer(client, "test", series=walks(), test=options | {"m": 5, "m_range": [4, 6]})
    assert result["p_value_asymptotic"] < result["p_value"] and result["p_value_std_error"] > 0
    assert result["regression"][-1]["term"] == "z[t-1]"
    assert result["regression"][-1]["t_stat"] == pytest.approx(result["statistic"])
    assert [row["m"] for row in result["by_m"]] == [4, 5, 6]
    assert result["by_m"][1]["p_value"] == result["p_value"]
    normal = answer(client, "test", series=walks(), test=options | {"p_value_method": "asymptotic"})
    assert normal["critical_values"]["0.05"] == pytest.approx(-1.6449, abs=1e-4)
    assert "unsafe_p_value" in codes(normal)


@pytest.mark.parametrize("name", ["iv_ecm", "engle_granger", "johansen", "bounds"])
def test_a_bootstrap_null_is_near_the_simulated_one_for_independent_walks(client, name):
    data = {"series": walks(nobs=300), "trend": "ct"}
    simulated, resampled = (
        answer(client, "test", **data, test={"name": name, "draws": 2000, "p_value_method": method})
        for method in ("simulated", "bootstrap")
    )
    assert resampled["critical_values"]["0.1"] == pytest.approx(simulated["critical_values"]["0.1"], rel=0.08)
    assert resampled["critical_values"] != simulated["critical_values"]


def test_the_null_holds_the_callers_dummies_and_instruments(client):
    series = walks() | {"step": [0] * 60 + [1] * 60, "time": list(range(120))}
    options = {"name": "iv_adl", "lags": 0, "draws": 4000}

    def critical(exog=(), **extra):
        result = answer(client, "test", series=series, x=["s1"], exog=exog, test=options | extra)
        return result["critical_values"]["0.05"]

    assert critical(["step"]) < critical() - 0.1
    assert critical(instruments=["time"]) < critical() - 0.1


def test_a_long_sample_with_dummies_is_simulated_at_a_capped_length(client):
    series = walks(nobs=4000) | {"impulse": [0] * 1234 + [1] + [0] * 2765}
    test = {"name": "adl", "draws": 300, "p_value_method": "simulated"}
    result = answer(client, "test", series=series, exog=["impulse"], seasonal=4, test=test)
    assert result["null_simulation"] == {"draws": 300, "nobs": 1000}


def test_seasonals_do_not_alias_in_a_capped_null(client):
    data = {"series": walks(nobs=5003), "test": {"name": "engle_granger", "lags": 0, "draws": 4000}}
    assert answer(client, "test", **data, seasonal=5)["critical_values"]["0.05"] == pytest.approx(
        -3.34, abs=0.08
    )


def test_a_drift_that_the_null_ignores_is_pointed_out(client):
    series = walks() | {"s1": (np.array(walks()["s1"]) + np.arange(120)).tolist()}
    test = {"name": "adl", "draws": 300}
    for trend, warned in (("c", True), ("ct", False)):
        result = answer(
            client, "test", series=series, trend=trend, test=test | {"p_value_method": "simulated"}
        )
        assert ("drift" in codes(result)) == warned
    assert answer(client, "test", series=series, test=test)["p_value_method"] == "bootstrap"


def test_johansen_selects_the_rank_and_finds_who_adjusts(client):
    result = answer(
        client, "test", series=relation(nobs=400, root=0.2), test={"name": "johansen", "draws": 1000}
    )
    assert result["selected_rank"] == 1
    assert result["ranks"][0]["trace"]["p_value"] == result["p_value"]
    assert result["weak_exogeneity"]["each"]["y"]["p_value"] < 1e-6
    assert result["weak_exogeneity"]["joint"]["df"] == 2


def test_bounds_gives_both_bounds_of_f_and_t(client):
    result = answer(client, "test", series=walks(nobs=500), test={"name": "bounds", "lags": 0, "draws": 8000})
    # Pesaran, Shin and Smith (2001), tables CI(iii) and CII(iii), k = 1.
    for statistic, published in (("f", [4.94, 5.73]), ("t", [-2.86, -3.22])):
        ours = [result["bounds"][statistic][side]["critical_values"]["0.05"] for side in ("lower", "upper")]
        assert ours == pytest.approx(published, rel=0.04)


def test_gregory_hansen_dates_the_break(client):
    shifted = DATA | {"y": (np.array(DATA["y"]) + 30 * (np.arange(150) >= 80)).tolist()}
    result = answer(
        client, "test", series=shifted, index=quarters(150), test={"name": "gregory_hansen", "draws": 300}
    )
    assert result["reject"] and result["break_date"] in ("2009Q4", "2010Q1", "2010Q2")


def screening_set():
    series = {name: np.array(values) for name, values in walks(seed=3, nobs=200, count=8).items()}
    noise = np.random.default_rng(0).normal(size=200)
    series |= {
        "twin": 2 * series["s0"] + noise,
        "tight": series["s1"] + 1e-7 * series["s2"],
        "far": series["s3"] ** 2 + 1e9,
    }
    return {name: values.tolist() for name, values in series.items()}


@pytest.mark.parametrize("trend", ["n", "ct"])
@pytest.mark.parametrize(
    "options", [{"lags": "aic"}, {"lags": 0}, {"lags": 3}, {"name": "iv_ecm", "beta": [1]}], ids=label
)
def test_a_screen_equals_the_test_on_each_pair(client, options, trend):
    series, test = screening_set(), {"name": "engle_granger", "draws": 500} | options
    series = series if trend == "ct" else series | {"far": (np.array(series["far"]) - 1e9).tolist()}
    result = answer(client, "screen", series=series, test=test, trend=trend, top=100, weighted=False)
    assert result["pairs_tested"] == len(result["pairs"]) == 55
    for pair in result["pairs"]:
        alone = answer(
            client, "test", series=series, y=pair["y"], x=[pair["x"]], test=result["test"], trend=trend
        )
        assert [pair["statistic"], pair["p_value"]] == pytest.approx(
            [alone["statistic"], alone["p_value"]], rel=1e-5
        )
        assert pair["beta"] == pytest.approx(alone["vector"][pair["x"]], rel=1e-5)
        assert pair["half_life"] == (alone["half_life"] and pytest.approx(alone["half_life"], rel=1e-5))


def test_a_screen_sets_aside_what_it_cannot_use(client):
    series = screening_set()
    series |= {"flat": [1] * 200, "holed": [1, None, *series["s4"][2:]], "late": [None, *series["s5"][1:]]}
    result = answer(client, "screen", series=series | {"copy": series["s6"]}, top=100)
    assert [(each["series"], each["reason"]) for each in result["set_aside"]] == [
        (["holed"], "missing_values"),
        (["late"], "missing_values"),
        (["flat"], "no_variation"),
        (["s6", "copy"], "exact_fit"),
    ]
    best, p_values = result["pairs"][0], np.array([pair["p_value"] for pair in result["pairs"]])
    assert (best["y"], best["x"], result["pairs_tested"]) == ("s0", "twin", 65)
    q_values = multipletests(p_values, method="fdr_bh")[1]
    assert [pair["q_value"] for pair in result["pairs"]] == pytest.approx(q_values)
    assert result["discoveries"] == (q_values <= 0.05).sum()
    assert refusal(client, "screen", series=series, y="flat")["code"] == "no_variation"


def test_a_screen_is_not_spoilt_by_a_sparse_series_or_a_pair_that_differs_by_a_line(client):
    series = walks(count=3)
    series |= {"sparse": [v if t % 7 == 0 else None for t, v in enumerate(series["s0"])]}
    series |= {"tilted": (np.array(series["s1"]) + 0.1 * np.arange(120)).tolist()}
    result = answer(client, "screen", series=series, missing="drop")
    assert result["sample"]["nobs"] == 120
    assert [each["series"] for each in result["set_aside"]] == [["sparse"], ["s1", "tilted"]]


def test_a_screen_warns_of_a_series_that_is_stationary_by_itself(client):
    noise = {"noise": np.random.default_rng(0).normal(size=120).tolist()}
    warnings = answer(client, "screen", series=noise | walks())["warnings"]
    assert [(each["code"], "'noise'." in each["message"]) for each in warnings] == [
        ("stationary_series", True)
    ]
    assert refusal(client, "screen", series=walks() | {"s1": walks()["s0"]})["code"] == "exact_fit"


def test_one_series_is_screened_against_all(client):
    result = answer(client, "screen", series=screening_set(), y="twin")
    assert result["pairs_tested"] == 10 and {pair["y"] for pair in result["pairs"]} == {"twin"}
    assert result["pairs"][0]["beta"] == pytest.approx(2, abs=0.05)


@pytest.mark.parametrize("direction", ["listed", "best"])
def test_the_direction_does_not_inflate_the_size(client, direction):
    result = answer(client, "screen", series=walks(nobs=100, count=200), direction=direction, top=20_000)
    share = np.mean([pair["p_value"] <= 0.05 for pair in result["pairs"]])
    assert 0.025 < share < 0.065 and result["discoveries"] == 0


def test_the_usual_199_draws_are_taken(client):
    result = answer(client, "test", series=walks(), test={"name": "combined", "draws": 199})
    assert result["p_value_draws"] == 199
    assert 200 * result["p_value"] == pytest.approx(round(200 * result["p_value"]))


def test_a_bootstrap_of_johansen_extends_to_weak_exogeneity_and_agrees_with_the_vecm(client):
    def each(method):
        test = {"name": "johansen", "lags": 1, "p_value_method": method, "draws": 199}
        return answer(client, "test", series=DATA, test=test)["weak_exogeneity"]["each"]

    resampled, limit = each("bootstrap"), each("asymptotic")
    in_vecm = answer(client, "vecm", series=DATA, lags=1, rank=1, draws=199)["weak_exogeneity"]
    assert (resampled["y"]["p_value"], resampled["y"]["p_value_draws"]) == (1 / 200, 199)
    for name, found in in_vecm.items():
        assert resampled[name]["p_value"] == found["p_value"]
        assert limit[name]["p_value"] == pytest.approx(found["p_value_asymptotic"])
        assert limit[name]["p_value_draws"] is None
