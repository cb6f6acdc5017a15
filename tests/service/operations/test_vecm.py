"""/v1/vecm against statsmodels, against its own definitions, and on awkward input."""

import numpy as np
import pandas as pd
import pytest
from statsmodels.datasets import danish_data, macrodata
from statsmodels.tsa.vector_ar.vecm import VECM

from cointegrate.engine.simulation.vecm import Vecm
from tests.service.operations.support import answer, codes, quarters, refusal, walks

NAMES = ["lrm", "lry", "ibo", "ide"]
DANISH = danish_data.load().data[NAMES]
TESTS = ("exclusion", "weak_exogeneity", "stationarity")


def fit(client, data=DANISH, **options):
    series = {
        name: [None if np.isnan(v) else v for v in values] for name, values in data.to_dict("list").items()
    }
    return answer(client, "vecm", **{"series": series, "lags": 1, "rank": 1, "case": 2, "draws": 0} | options)


def table(rows, key="estimate", names=NAMES):
    return np.array([[row[name][key] for name in names] for row in rows], float)


def inference(result):
    """Every figure that must not depend on units or on the size of a declared effect."""
    tests = [each for group in TESTS for each in result[group].values()]
    tests += [each for row in result["granger_causality"].values() for each in row.values()]
    tests += [row["trace"] for row in result["ranks"]] + [result["diagnostics"]["autocorrelation"]]
    return np.array([(each["statistic"], each["p_value"]) for each in tests])


@pytest.mark.parametrize(("case", "terms"), [(1, "n"), (2, "ci"), (3, "co"), (4, "coli"), (5, "colo")])
@pytest.mark.parametrize("rank", [1, 2])
def test_it_agrees_with_statsmodels(client, case, terms, rank):
    ours = fit(client, case=case, rank=rank, lags=2, seasonal=4, horizon=6)
    theirs = VECM(DANISH.to_numpy(), k_ar_diff=2, coint_rank=rank, deterministic=terms, seasons=4).fit()
    gamma = np.hstack([table(matrix.values()) for matrix in ours["short_run"]])
    errors = np.hstack([table(matrix.values(), "std_error") for matrix in ours["short_run"]])
    seasons = table(ours["deterministic"].values(), names=["season_1", "season_2", "season_3"])
    responses = [table([row], "estimate")[0] for row in ours["impulse_responses"].values()]
    for found, wanted in (
        (table(ours["relations"]).T, theirs.beta),
        (table(ours["adjustment"]).T, theirs.alpha),
        (table(ours["adjustment"], "std_error").T, theirs.stderr_alpha),
        (gamma, theirs.gamma),
        (errors, theirs.stderr_gamma),
        (seasons, theirs.det_coef[:, case > 2 :][:, :3]),
        (ours["log_likelihood"], theirs.llf),
        (np.transpose(responses), theirs.orth_ma_rep(6)),
        (table([ours["forecast"]], "mean")[0].T, theirs.predict(6)),
    ):
        np.testing.assert_allclose(found, wanted, rtol=1e-4, atol=1e-7)


@pytest.mark.parametrize("case", [1, 2, 3, 4])
def test_declared_effects_move_only_the_forecasts(client, case):
    random, time = np.random.default_rng(case), np.arange(59)
    noise, step = random.normal(size=59), time >= 30
    terms = np.array([time % 4 == 0, step, time == 12, noise]) - [[0.25], [0], [0], [0]]
    added = (random.normal(size=(4, 4)) @ terms).T
    data = DANISH.assign(w=noise[:55])
    data.iloc[[20, 21]] = np.nan
    options = {"case": case, "seasonal": 4, "breaks": [31], "outliers": [13], "missing": "drop", "draws": 39}
    options |= {
        "exog": ["w"],
        "exog_enters": "levels",
        "future_exog": {"w": noise[55:].tolist()},
        "horizon": 4,
    }
    plain, moved = (
        fit(client, data, **options),
        fit(client, data + np.pad(added[:55], ((0, 0), (0, 1))), **options),
    )
    np.testing.assert_allclose(inference(moved), inference(plain), rtol=1e-6)
    np.testing.assert_allclose(
        table(moved["relations"], "conf_int"), table(plain["relations"], "conf_int"), 1e-6
    )
    for key in ("mean", "low"):
        gap = table([moved["forecast"]], key) - table([plain["forecast"]], key)
        np.testing.assert_allclose(gap[0].T, added[55:], atol=1e-7)
    shift = moved["relations"][0]["break_31"]["estimate"] - plain["relations"][0]["break_31"]["estimate"]
    jump = [
        moved["level_effects"][name]["break_31"] - plain["level_effects"][name]["break_31"] for name in NAMES
    ]
    assert shift == pytest.approx(-table(plain["relations"])[0] @ jump)


def test_a_trend_break_is_carried_forward(client):
    bend = np.maximum(np.arange(58) - 24, 0)[:, None] * [0.1, -0.2, 0, 0.3]
    options = {"case": 4, "breaks": [{"at": 26, "kind": "trend"}], "horizon": 3, "draws": 19}
    plain, moved = fit(client, **options), fit(client, DANISH + bend[:55], **options)
    np.testing.assert_allclose(inference(moved), inference(plain), rtol=1e-6)
    gap = table([moved["forecast"]], "mean") - table([plain["forecast"]], "mean")
    np.testing.assert_allclose(gap[0].T, bend[55:], atol=1e-7)


def test_a_break_on_the_last_row_is_a_step_and_no_new_drift(client):
    def mean(**event):
        return table([fit(client, case=3, horizon=30, **event)["forecast"]], "mean")[0]

    np.testing.assert_allclose(np.diff(mean(breaks=[55])), np.diff(mean(outliers=[55])), atol=1e-9)


@pytest.mark.parametrize("relation", [None, 1])
def test_units_do_not_matter(client, relation):
    def run(scale, shift):
        rule = {"relation": relation, "weights": {"ibo": scale[2], "ide": scale[3]}}
        rules = {"beta": [rule, {"relation": relation, "weights": {"lry": 1}}]}
        result = fit(client, DANISH * scale + shift, rank=2, draws=39, restrictions=rules)
        del result["exclusion"]["const"]  # it depends on the origin
        return np.vstack(
            [inference(result), [result["restriction_test"][key] for key in ("statistic", "df")]]
        )

    np.testing.assert_allclose(run([1e12, 1, 1e-12, 1], [0, 1e6, 0, 0]), run([1] * 4, 0), rtol=1e-4)


def test_restrictions_that_only_identify_cost_nothing(client):
    rules = [
        {"relation": j, "weights": {name: 1}, "value": int(i == j)}
        for j in (0, 1)
        for i, name in enumerate(NAMES[:2])
    ]
    free, held = fit(client, rank=2), fit(client, rank=2, restrictions={"beta": rules})
    assert held["restriction_test"]["df"] == 0 and held["identified"] and held["converged"]
    for key in ("estimate", "std_error"):
        np.testing.assert_allclose(table(held["relations"], key), table(free["relations"], key), 1e-6, 1e-9)


@pytest.mark.parametrize("name", NAMES)
def test_the_search_and_the_tests_by_name_reach_one_maximum(client, name):
    alone = [{"relation": 0, "weights": {other: 1}} for other in NAMES if other != name]
    each = [{"relation": j, "weights": {name: 1}} for j in (0, 1)]
    for group, rules in zip(TESTS, ({"beta": each}, {"alpha": each}, {"beta": alone}), strict=True):
        result = fit(client, rank=2, case=4, restrictions=rules)
        for key in ("statistic", "df"):
            assert result["restriction_test"][key] == pytest.approx(result[group][name][key], rel=1e-6)
        assert "not_identified" in codes(result) and result["relations"][0][name]["std_error"] is None


def test_an_excluded_first_variable_moves_the_normalisation(client):
    result = fit(client, restrictions={"beta": [{"weights": {"lrm": 1}}]})
    assert table(result["relations"])[0, :2].tolist() == [0, 1] and "normalised_elsewhere" in codes(result)


def test_responses_and_their_limits_agree(client):
    result = fit(client, rank=3, horizon=600)
    root = np.linalg.cholesky(result["covariance"]["matrix"])
    impact = np.array([list(row.values()) for row in result["long_run_impact"].values()])
    np.testing.assert_allclose(
        table(result["impulse_responses"].values())[:, :, -1].T, impact @ root, atol=1e-9
    )
    turned = fit(client, rank=3, horizon=600, variables=NAMES[::-1])
    first, general = (
        table([turned["impulse_responses"]["ide"]]),
        table([result["generalised_responses"]["ide"]]),
    )
    np.testing.assert_allclose(general, first, atol=1e-9)
    profile = result["persistence_profiles"][0]
    assert np.argmax(np.array(profile["profile"]) <= 0.25) == np.ceil(profile["half_life"])


def test_granger_causality_is_the_ratio_of_the_var_in_levels(client):
    z = DANISH.to_numpy()
    past = np.column_stack([np.ones(53), z[1:-1], z[:-2]])
    full, short = (np.linalg.lstsq(each, z[2:, 0])[1][0] for each in (past, np.delete(past, [3, 7], axis=1)))
    test = fit(client)["granger_causality"]["ibo"]["lrm"]
    assert (test["statistic"], test["df"]) == (pytest.approx(53 * np.log(short / full)), 2)


def test_a_null_that_fits_an_explosive_model_still_gets_a_p_value(client):
    data = np.log(macrodata.load().data[["realgdp", "realcons", "realinv"]])
    result = fit(client, data, rank=2, case=4, lags=4, draws=99, bootstrap_tests=["causality"])
    assert result["granger_causality"]["realcons"]["realgdp"]["p_value"] <= 0.02


def test_forecasts_have_dates_and_original_units(client):
    result = fit(client, np.exp(DANISH), transform="log", index=quarters(55, 1974), draws=99, horizon=2)
    money = result["forecast"]["lrm"]
    assert money["index"] == ["1987Q4", "1988Q1"]
    assert money["original"]["high"] == pytest.approx(np.exp(money["high"]))
    assert money["low"][1] < money["mean"][1] - 1.96 * money["std_error"][1] < money["fan"]["0.5"]["low"][1]


def test_restricted_exog_is_dated_one_period_back(client):
    def money(*future):
        return fit(client, restricted_exog=["ide"], future_exog={"ide": future}, horizon=2)

    low, high = money(0.07, 0.07), money(0.08, 0.5)
    gap = np.subtract(high["forecast"]["lrm"]["mean"], low["forecast"]["lrm"]["mean"])
    assert gap == pytest.approx([0, 0.01 * low["pi"]["lrm"]["ide"]])
    assert "no_forecast" in codes(fit(client, restricted_exog=["ide"]))


@pytest.mark.parametrize(("rank", "code"), [(0, "rank_zero"), (4, "full_rank")])
@pytest.mark.parametrize("lags", [0, "aic"])
def test_the_extreme_ranks(client, rank, code, lags):
    result = fit(client, rank=rank, lags=lags, case=1, draws=19)
    assert code in codes(result) and np.isclose(result["roots"], 1, atol=1e-9, rtol=0).sum() == 4 - rank


def test_a_series_named_const_is_just_a_name(client):
    result = fit(client, DANISH.rename(columns={"lry": "const"}))
    assert list(result["relations"][0].values()) == list(fit(client)["relations"][0].values())


def rule(matrix, *rules):
    return {"restrictions": {matrix: list(rules)}}


@pytest.mark.parametrize(
    ("options", "code", "named"),
    [
        ({"lags": 12}, "too_many_terms", "at most"),
        ({"rank": 5}, "invalid_option", "at most 4"),
        ({"exog": ["ide"], "horizon": 2}, "future_values_needed", "future_exog"),
        ({"future_exog": {"ide": [1]}}, "unknown_series", "'ide'"),
        ({"variables": NAMES, "restricted_exog": ["ide"]}, "duplicate_series", "'ide'"),
        ({"rank": "auto", "draws": 0, "breaks": [30]}, "invalid_option", "bootstrap"),
        ({"draws": 19, "level": 0.99}, "invalid_option", "99 usable `draws`"),
        ({"series": walks(count=21)}, "too_many_series", "20"),
        (rule("beta", {"weights": {"trend": 1}}), "unknown_series", "'trend'"),
        (rule("beta", {"relation": 1, "weights": {"lrm": 1}}), "invalid_option", "relation 1"),
        (rule("alpha", {"weights": {"lrm": 1}, "value": 1}), "invalid_option", "`value` 0"),
        (
            rule("beta", *({"weights": {"lrm": 1}, "value": v} for v in (1, 2))),
            "contradictory_restrictions",
            "beta",
        ),
        (rule("alpha", *({"weights": {name: 1}} for name in NAMES)), "contradictory_restrictions", "alpha"),
    ],
)
def test_refusals_name_their_cause(client, options, code, named):
    problem = refusal(client, "vecm", **{"series": DANISH.to_dict("list"), "rank": 1} | options)
    assert problem["code"] == code and named in problem["detail"]


def test_the_estimators_take_a_rank(client):
    def slope(method, **fields):
        found = answer(
            client, "estimate", series=DANISH.to_dict("list"), method=method | {"lags": 1}, **fields
        )
        return found["coefficients"]["ibo"]

    ours, system = slope({"name": "johansen", "rank": 2}), fit(client, rank=2, case=3)["relations"][0]["ibo"]
    assert (-ours["estimate"], ours["std_error"]) == pytest.approx((system["estimate"], system["std_error"]))
    method = {"name": "bootstrap_lr", "draws": 39}
    assert slope(method | {"rank": 2}) == slope(method, x=["ibo", "ide"])


def simulated(nobs, alpha, beta, seed=0):
    sample = Vecm(nobs=nobs, alpha=alpha, beta=beta).draw(np.random.default_rng(seed), 1, "c")
    return pd.DataFrame(sample.levels.values[0].T, columns=list("abc"))


def test_a_final_outlier_makes_the_first_forecast_one_of_two_steps(client):
    data = pd.DataFrame(walks(nobs=300))
    found = fit(client, data, rank=0, lags=0, outliers=[300], horizon=1, draws=1999)["forecast"]["s0"]
    assert found["high"][0] - found["mean"][0] == pytest.approx(
        1.96 * 2**0.5 * found["std_error"][0], rel=0.1
    )


def test_bands_allow_for_a_rank_that_the_tests_chose(client):
    data = simulated(70, [[-0.6, 0], [0, -0.12], [0, 0]], [[1, 0], [0, 1], [-1, -1]])
    chosen, given = (
        fit(client, data, rank=rank, lags=0, draws=399, bootstrap_tests=[]) for rank in ("auto", 1)
    )
    assert chosen["rank"] == 1 and "rank_uncertain" in codes(chosen) - codes(given)
    lows = [each["impulse_responses"]["b"]["b"]["low"][-1] for each in (chosen, given)]
    assert lows[0] < 0.88**12 < lows[1]
    assert chosen["relations"][0]["c"]["estimate"] == given["relations"][0]["c"]["estimate"]


@pytest.mark.parametrize(("speed", "warns"), [(0, False), (0.3, True)])
def test_restricted_exog_that_adjusts_is_reported(client, speed, warns):
    data = simulated(200, [[-0.2], [0], [speed]], [[1], [-0.5], [-1]])
    result = fit(client, data, restricted_exog=["c"], draws=99, bootstrap_tests=[])
    assert ("exog_adjusts" in codes(result)) == warns


@pytest.mark.parametrize("role", ["exog", "restricted_exog"])
def test_future_values_are_in_the_units_of_the_series(client, role):
    def means(data, future, **options):
        result = fit(client, data, future_exog={"ide": list(future)}, horizon=2, **{role: ["ide"]}, **options)
        assert "future_values_far" not in codes(result)
        return result["forecast"]["lrm"]["mean"]

    future, rate = np.array([0.08, 0.09]), DANISH["ide"]
    changes = np.diff(np.log([rate.iloc[-1], *future]))
    wanted = means(DANISH.assign(ide=np.log(rate).diff()), changes)
    assert means(DANISH, future, transform={"ide": "log_diff"}) == pytest.approx(wanted)


@pytest.mark.parametrize("name", ["const", "trend", "season_1"])
@pytest.mark.parametrize(("case", "enters"), [(5, "changes"), (5, "levels"), (4, "levels"), (2, "levels")])
def test_exog_may_have_the_name_of_a_term(client, name, case, enters):
    def figures(exog):
        options = {"exog": [exog], "exog_enters": enters, "future_exog": {exog: [0.08]}, "horizon": 1}
        data = DANISH.rename(columns={"ide": exog})
        result = fit(client, data, case=case, seasonal=4, draws=19, bootstrap_tests=[], **options)
        parts = ("deterministic", "level_effects", "forecast", "pi")
        return [result["relations"][0], *(result[part].get("lrm", {}) for part in parts)]

    renamed = {"w": name, name: f"({name})"}
    assert figures(name) == [{renamed.get(key, key): each[key] for key in each} for each in figures("w")]


def test_no_series_is_called_stationary_against_its_own_test(client):
    data = simulated(200, [[-0.9, 0], [0, -0.3], [0, 0]], [[1, 0], [0, 1], [-1, 0]])
    short, whole = (fit(client, data, rank=rank) for rank in (1, 2))
    assert short["stationarity"]["b"]["p_value_asymptotic"] < 0.05 and "stationary_series" not in codes(short)
    assert "stationary_series" in codes(whole)


def test_the_table_of_forecasts_has_six_digits_in_any_units(client):
    data = np.exp(DANISH[["lrm", "ibo"]]) * [10, 0.001]
    body = {"series": data.to_dict("list"), "transform": "log", "rank": 1, "draws": 19, "horizon": 1}
    report = client.post("/v1/vecm", json=body, headers={"Accept": "text/markdown"}).text
    large, small = (each["original"] for each in answer(client, "vecm", **body)["forecast"].values())
    assert f"[{large['low'][0]:.0f}, {large['high'][0]:.0f}" in report
    assert f"{small['median'][0]:.8f}" in report


def test_each_p_value_says_how_many_draws_it_rests_on(client):
    result = fit(client, draws=299, bootstrap_tests=["weak_exogeneity"])
    tests = [*result["weak_exogeneity"].values(), *(row["trace"] for row in result["ranks"])]
    assert {each["p_value_draws"] for each in tests} == {49, 299}
    for each in tests:
        rank = each["p_value"] * (each["p_value_draws"] + 1)
        assert rank == pytest.approx(round(rank))
    assert result["exclusion"]["lrm"]["p_value_draws"] is None
