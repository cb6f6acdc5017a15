"""The panel routes: their data fields, their units, their warnings and the verdict."""

from dataclasses import replace

import numpy as np
import pytest

from cointegrate.engine.core.errors import InputError
from cointegrate.engine.panel.estimators.base import estimate_panel
from cointegrate.engine.panel.estimators.pooled import PooledMeanGroup
from cointegrate.engine.panel.verdict import VERDICTS, Evidence
from cointegrate.service.operations.panel.estimate.run import hausman_of
from cointegrate.service.operations.panel.test.run import check_draws
from cointegrate.service.operations.simulation.schema import SimulationResult
from tests.engine.panel.panels import METHODS, TESTS, levels, panel_of
from tests.service.operations.support import answer, codes, quarters, refusal
from tests.service.reports.results import run, written

DATES = np.array(quarters(45))


def long(values=None, present=None):
    values = levels(k=1) if values is None else values
    present = np.ones(values[:, 0].shape, bool) if present is None else present
    units, periods = np.nonzero(present)
    series = {
        name: [None if np.isnan(value) else value for value in column[present].tolist()]
        for name, column in zip("yxw", values.swapaxes(0, 1), strict=False)
    }
    return {"series": series, "units": [f"u{unit}" for unit in units], "index": DATES[periods].tolist()}


def slope(client, **body):
    return answer(client, "panel/estimate", **body)["coefficients"]["x"]["estimate"]


@pytest.mark.parametrize("procedure", METHODS + TESTS, ids=lambda each: each.name)
def test_every_procedure_answers_and_its_echo_gives_the_same_again(client, procedure):
    route, field = ("panel/estimate", "method") if procedure in METHODS else ("panel/test", "test")
    first = answer(client, route, **long(), **{field: procedure.model_dump(mode="json")})
    assert list(first["units"]) == [f"u{unit}" for unit in range(6)]
    assert answer(client, route, **long(), **{field: first[field]}) == first


def test_rows_may_come_in_any_order(client):
    body, order = long(), np.random.default_rng(0).permutation(270)
    shuffled = {name: np.array(body[name])[order].tolist() for name in ("units", "index")}
    shuffled["series"] = {name: np.array(values)[order].tolist() for name, values in body["series"].items()}
    assert slope(client, **shuffled) == pytest.approx(slope(client, **body))


@pytest.mark.parametrize("spelling", ["{}", "wave {}"])
def test_labels_keep_their_order_when_the_first_unit_starts_late(client, spelling):
    body = long(present=np.arange(45) >= np.array([9, 0, 0, 3, 0, 0])[:, None]) | {"time_effects": True}
    labels = [spelling.format(list(DATES).index(date)) for date in body["index"]]
    assert slope(client, **body | {"index": labels}) == pytest.approx(slope(client, **body))


def test_unusable_units_are_set_aside_by_name(client):
    values, present = levels(k=1, units=11), np.ones((11, 45), bool)
    present[6, 8:], values[7, 1], values[8, 0, 20], values[9, 0], values[10, 0] = (
        False,
        3,
        np.nan,
        np.nan,
        values[10, 1],
    )
    found = answer(client, "panel/estimate", **long(values, present))
    assert {unit: why["code"] for unit, why in found["set_aside"].items()} == {
        "u6": "too_few_observations",
        "u7": "no_variation",
        "u8": "missing_values",
        "u9": "too_few_observations",
        "u10": "exact_fit",
    }
    assert "1995Q1" in found["set_aside"]["u8"]["detail"] and "units_set_aside" in codes(found)
    assert found["coefficients"]["x"]["estimate"] == pytest.approx(slope(client, **long(values[:6])))


def test_a_unit_too_short_for_the_options_is_set_aside(client):
    body = long(present=np.arange(45) >= np.array([0, 33, 0, 0, 0, 0])[:, None])
    assert list(answer(client, "panel/test", **body, test={"name": "cips", "lags": 4})["set_aside"]) == ["u1"]


def test_each_field_is_the_same_as_editing_the_data(client):
    values, time = levels(k=1), np.arange(45)
    cut = np.tile((time >= 4) & (time < 40), (6, 1))
    gapped, filled = values.copy(), values.copy()
    gapped[2, 0, 10], filled[2, 0, 10] = np.nan, values[2, 0, [9, 11]].mean()
    step = np.concatenate([values, np.tile(time >= 20, (6, 1, 1))], axis=1)
    for asked, edited in [
        (long() | {"start": 1991, "end": "1999"}, long(present=cut)),
        (long() | {"exclude_units": ["u0"]}, long(values[1:])),
        (long(np.exp(values)) | {"transform": "log"}, long()),
        (long(np.sinh(values)) | {"transform": "asinh"}, long()),
        (long(values.cumsum(axis=2)) | {"transform": "diff"}, long(values[:, :, 1:])),
        (long(gapped) | {"missing": "interpolate"}, long(filled)),
        (long() | {"time_effects": True}, long(values - values.mean(axis=0))),
        (long(values + 9 * (time >= 20)) | {"breaks": ["1995Q1"]}, long(step) | {"exog": ["w"]}),
        (long(values + 9 * (time == 20)) | {"outliers": ["1995Q1"]}, long() | {"outliers": ["1995Q1"]}),
        (long(values + 9 * (time % 4)) | {"seasonal": 4}, long() | {"seasonal": 4}),
    ]:
        assert slope(client, **asked) == pytest.approx(slope(client, **edited))


@pytest.mark.parametrize(
    ("change", "code", "pointer"),
    [
        ({"trend": "n"}, "invalid_option", "/trend"),
        ({"missing": "drop"}, "invalid_option", "/missing"),
        ({"exog_enters": "changes"}, "invalid_option", "/exog_enters"),
        ({"units": ["a"] * 3}, "length_mismatch", "/units"),
        ({"units": ["a"] * 270}, "duplicate_dates", "/index"),
        ({"units": ["a"] * 270, "index": None}, "too_few_units", "/units"),
        ({"exclude_units": ["zz"]}, "unknown_unit", "/exclude_units"),
        ({"start": 2001}, "too_few_observations", "/series"),
        ({"seasonal": 40}, "too_many_terms", "/seasonal"),
        ({"transform": "log"}, "not_positive", "/transform"),
        ({"test": {"name": "pedroni", "lags": 40}}, "too_many_terms", "/test/lags"),
        ({"test": {"name": "kao", "draws": 19}, "significance": 0.01}, "invalid_option", "/test/draws"),
        ({"test": {"name": "factor_ecm", "lags": 40}}, "too_many_terms", "/test/lags"),
        ({"test": "cips", "time_effects": True}, "invalid_option", "/test/name"),
        ({"test": "kao", "trend": "ct"}, "invalid_option", "/trend"),
    ],
)
def test_what_cannot_be_done_is_refused_by_name(client, change, code, pointer):
    found = refusal(client, "panel/test", **long() | change)
    assert (found["code"], found["errors"][0]["pointer"]) == (code, pointer)


def test_a_regressor_that_all_units_share(client):
    values = levels(k=1)
    values[:, 0], values[:, 1] = values[:, 0] - values[:, 1] + values[0, 1], values[0, 1]
    found = answer(client, "panel/estimate", **long(values))
    assert found["method"]["common_shocks"] == "kept" and "common_shocks_kept" in codes(found)
    assert refusal(client, "panel/estimate", **long(values), time_effects=True)["code"] == "no_variation"


def test_the_usual_estimators_warn(client):
    found = answer(client, "panel/estimate", **long(levels(k=1, units=15)), method="group_fmols")
    assert {"interval_unreliable", "cross_dependence"} <= codes(found)


@pytest.mark.parametrize(
    ("settings", "verdict"),
    [
        ({"rho": (0.2, 0.5), "factor_u": False}, "cointegrated"),
        ({"rho": (0.0, 0.2)}, "cointegrated"),
        ({"rho": (1, 1)}, "no_evidence"),
    ],
)
def test_verdicts(client, settings, verdict):
    found = answer(client, "panel/analyze", **long(levels(k=1, units=15, **settings)), draws=199)
    assert found["verdict"] == verdict
    assert found["dependence"]["dependent"] == settings.get("factor_u", True)
    assert {each["order"] for each in found["integration"].values()} == {"I(1)"}


@pytest.mark.parametrize("time_effects", [False, True])
def test_a_relation_beside_a_common_unit_root_holds_only_given_common_factors(client, time_effects):
    values = levels(k=1, units=15, rho=(0.2, 0.2), factor_u=False, common_trend="u", loadings=(1, 1))
    found = answer(client, "panel/analyze", **long(values), time_effects=time_effects, draws=99)
    assert found["verdict"] == "cointegrated" and found["given_common_factors"]
    assert "given common factors" in found["headline"] and "95% interval" in found["headline"]


def test_a_y_that_only_follows_a_common_trend_is_not_called_cointegrated(client):
    values = levels(k=1, units=15, rho=(0.2, 0.2), factor_u=False, common_trend="u", slope=0)
    found = answer(client, "panel/analyze", **long(values), draws=99)
    assert found["deciding_test"]["reject"] and found["verdict"] == "inconclusive"
    assert "No slope is clearly different from zero" in found["summary"]
    test = {"name": "factor_ecm", "draws": 99}
    assert "slope_unchecked" in codes(answer(client, "panel/test", **long(values), test=test))


@pytest.mark.parametrize("time_effects", [False, True])
def test_like_loadings_on_a_common_trend_do_not_pass_for_a_slope(client, time_effects):
    design = {"slope": 0, "common_trend": "both", "loadings": (0, 2), "rho": (0.4, 0.6), "factor_u": False}
    panels = [levels(seed, k=1, units=30, drift=0, **design) for seed in range(16)]
    grounds = [Evidence(panel_of(each, time_effects=time_effects), draws=39).ground() for each in panels]
    assert sum(VERDICTS[ground] == "cointegrated" for ground in grounds) <= 1
    misleading = long(panels[grounds.index("like_loadings")])
    found = answer(client, "panel/analyze", **misleading, time_effects=time_effects, draws=39)
    assert found["deciding_test"]["reject"] and found["estimate"]["coefficients"]["x"]["p_value"] < 0.05
    assert found["verdict"] == "inconclusive" and "follow the same common trend" in found["headline"]


def test_series_whose_only_trend_is_the_common_one_are_cointegrated(client):
    random = np.random.default_rng(0)
    trend = np.linspace(2, 4, 15)[:, None, None] * random.normal(size=45).cumsum()
    found = answer(client, "panel/analyze", **long(trend + random.normal(size=(15, 2, 45))), draws=39)
    assert found["verdict"] == "cointegrated" and not found["given_common_factors"]


def test_the_summary_doubts_an_interval_that_feedback_can_bias(client):
    values = levels(k=1, units=20, rho=(0.4, 0.6), factor_u=False, drift=0, feedback=0.6)
    found = answer(client, "panel/analyze", **long(values), draws=39)
    assert found["verdict"] == "cointegrated" and "further from zero" in found["summary"]
    assert "trust pooled_bewley" not in found["details"][-1]


def test_the_units_own_trends_change_nothing_under_ct(client):
    values = levels(k=1, units=10, factor_x=True)
    tilted = values + 2 * np.random.default_rng(0).normal(size=(10, 2, 1)) * np.arange(45)
    assert slope(client, **long(tilted), trend="ct") == pytest.approx(
        slope(client, **long(values), trend="ct")
    )


def test_a_common_unit_root_that_cannot_be_taken_out_leaves_the_verdict_open(client):
    values = levels(k=1, units=4, rho=(0, 0), factor_u=False)
    values[:, 0] += 2 * np.random.default_rng(0).normal(size=45).cumsum()
    found = answer(client, "panel/analyze", **long(values), draws=99)
    assert found["verdict"] != "cointegrated" and "common_shocks_kept" in codes(found)


def test_the_analysis_sets_the_estimate_route_s_answers_side_by_side(client):
    body = long(levels(k=1, units=10))
    found = run("panel/analyze", body | {"draws": 39})
    assert list(found.estimates) == ["pooled_bewley", "robust_mean_group", "pmg", "cce_mg"]
    for name, each in found.estimates.items():
        assert each.coefficients["x"].estimate == pytest.approx(slope(client, **body, method=name))
    assert "Slope of x, by method" in written(found, "text/html")
    with_means_removed = answer(client, "panel/analyze", **body, draws=39, time_effects=True)
    assert with_means_removed["estimates"]["cce_mg"]["code"] == "invalid_option"


@pytest.mark.parametrize("method", ["pooled_bewley", "robust_mean_group", "mean_group", "pmg"])
def test_the_short_run_and_the_effects_of_dummies(client, method):
    values, step = levels(k=1, units=30, factor_x=True, factor_u=False, rho=(0.5, 0.5)), np.arange(45) >= 20
    values += np.array([5, 2])[:, None] * step  # so y moves by 3, given x
    present = np.arange(45) >= np.array([25] + [0] * 29)[:, None]
    method = {"name": method, "orders": [2, 1]}
    found = answer(client, "panel/estimate", **long(values, present), breaks=["1995Q1"], method=method)
    *own_terms, shift = found["short_run"]
    assert own_terms == ["Δy[t-1]", "Δx", "const"] and shift not in found["units"]["u0"]["short_run"]
    assert found["short_run"][shift]["estimate"] == pytest.approx(3, abs=0.6)
    each = [unit["short_run"]["Δx"]["estimate"] for unit in found["units"].values()]
    assert found["short_run"]["Δx"]["estimate"] == pytest.approx(np.mean(each))


def test_a_hausman_test_that_is_not_defined_says_why():
    fit = replace(estimate_panel(panel_of(levels()), PooledMeanGroup()), hausman=np.nan)
    assert "not positive definite" in hausman_of(fit).reason


@pytest.mark.parametrize("method", ["cce_mg", "cce_pooled"])
def test_cce_takes_a_regressor_that_all_units_share(client, method):
    values = levels(units=20, rho=(0, 0), factor_u=False)
    values[:, 0], values[:, 2] = values[:, 0] - values[:, 2] + 2 * values[0, 2], values[0, 2]
    found = answer(client, "panel/estimate", **long(values), method=method)
    assert [each["estimate"] for each in found["coefficients"].values()] == pytest.approx([1, 2], abs=0.1)
    assert "shared_regressor" in codes(found)


def test_a_stationary_y_is_not_called_cointegrated(client):
    values = levels(k=1)
    values[:, 0] = np.random.default_rng(0).normal(size=(6, 45))
    assert answer(client, "panel/analyze", **long(values), draws=99)["verdict"] == "not_applicable"
    assert "stationary_series" in codes(answer(client, "panel/test", **long(values)))


def test_a_few_stationary_units_do_not_carry_the_verdict(client):
    values = levels(k=1, units=20, rho=(1, 1), factor_u=False, drift=0)
    values[:8] = levels(k=1, units=8, rho=(0.5, 0.5), factor_u=False, drift=0, x_root=0.5)
    found = answer(client, "panel/analyze", **long(values), draws=199)
    assert found["deciding_test"]["reject"] and found["verdict"] == "inconclusive"
    left_out = found["deciding_test"]["confirmation"]["left_out"]
    assert {f"u{unit}" for unit in range(8)} <= set(left_out)
    assert found["suggestions"][0]["options"] == {"exclude_units": left_out}


@pytest.mark.parametrize(
    ("route", "body", "expected"),
    [
        ("estimate", long() | {"method": "pmg"}, {"method": "pooled_bewley"}),
        ("estimate", long(np.exp(levels(k=1) / 2)), {"transform": "log"}),
        ("test", long(levels(k=1, drift=1)) | {"test": {"name": "ips", "draws": 19}}, {"trend": "ct"}),
        ("analyze", long(levels(k=1, rho=(1, 1), drift=1)) | {"draws": 39}, {"trend": "ct"}),
    ],
)
def test_each_suggestion_runs(client, route, body, expected):
    suggestions = answer(client, f"panel/{route}", **body)["suggestions"]
    assert expected in [each["options"] for each in suggestions]
    for each in suggestions:
        assert answer(
            client, (each["route"] or f"panel/{route}").removeprefix("/v1/"), **body | each["options"]
        )


def test_the_refusal_of_too_few_draws_names_a_number_that_is_enough():
    with pytest.raises(InputError, match="at least 33"):
        check_draws(32, 0.03, "draws")
    check_draws(33, 0.03, "draws")


def test_seasons_are_noticed(client):
    body = long(levels(k=1) + np.random.default_rng(0).normal(0, 3, (6, 2, 1)) * (np.arange(45) % 4 == 0))
    assert "seasonal_pattern" in codes(answer(client, "panel/estimate", **body))
    assert answer(client, "panel/analyze", **body, draws=99)["seasonal"] == 4


def test_the_limits_judge_a_panel(make_client):
    found = make_client(max_observations=200).post("/v1/panel/estimate", json=long())
    assert found.json()["code"] == "too_large"


def test_a_panel_design_is_simulated_with_panel_methods(client):
    body = {"designs": [{"name": "panel", "rho": [0.2, 0.4]}], "replications": 12}
    found = run("simulation", body | {"methods": ["pmg"], "tests": [{"name": "iv_ecm", "draws": 19}]})
    cell = SimulationResult.model_validate_json(found.model_dump_json()).cells[0]
    assert cell.methods[0].coefficients["x1"].rmse < 0.05 and cell.tests[0].rejection_rate == 1
    assert "pmg" in written(found, "text/html")
    assert "'fmols'" in refusal(client, "simulations", **body, methods=["fmols"])["detail"]


def test_feedback_is_announced(client):
    body = long(levels(k=1, units=20, feedback=1, factor_u=False))
    found = answer(client, "panel/analyze", **body, draws=99)["estimates"]["robust_mean_group"]
    assert found["method"]["feedback"]
    default = answer(client, "panel/estimate", **body)
    assert "regressors_adjust" in codes(default)
    assert default["suggestions"][0]["options"] == {"method": "robust_mean_group"}
    assert "regressors_adjust" in codes(found) and "no_error_correction" not in codes(found)
    assert found["coefficients"]["x"]["estimate"] == pytest.approx(1, abs=0.05)


@pytest.mark.parametrize(("seasonal", "lags"), [(None, 1), (4, 3), (12, 1)])
def test_the_default_lags_span_the_seasons_if_the_sample_bears_them(client, seasonal, lags):
    body = long(levels(k=1, rho=(0, 0))) | {"index": None, "seasonal": seasonal}
    found = answer(client, "panel/test", **body, test={"name": "pedroni", "draws": 19})
    assert found["test"]["lags"] == lags
    assert ("few_seasonal_lags" in codes(found)) == (seasonal == 12)


def test_gaps_are_filled_net_of_the_dummies(client):
    values, time = levels(k=1), np.arange(45)
    values[2, 0, [8, 20]] = values[4, 1, 30] = np.nan
    present = time >= np.array([0, 40, 3, 0, 0, 0])[:, None]
    fields = {"missing": "interpolate", "seasonal": 4, "breaks": ["1995Q1"]}
    shifted = values + 9 * (time % 4 == 0) + 20 * (time >= 20)
    assert slope(client, **long(shifted, present), **fields) == pytest.approx(
        slope(client, **long(values, present), **fields)
    )


def test_the_summary_of_no_evidence_claims_no_relation(client):
    found = answer(client, "panel/analyze", **long(levels(units=15, rho=(1, 1))), draws=99)
    summary, details = found["summary"], " ".join(found["details"])
    assert summary.startswith("There is no evidence that y is cointegrated with x and w")
    assert "if there is a relation" in summary and "95%" not in summary and len(summary.split()) <= 100
    assert "Westerlund's test also finds no error correction" in details and "trust" not in details


def test_changes_that_wander_reach_a_warning(client):
    found = answer(client, "panel/analyze", **long(levels(k=1, rho=(1, 1)).cumsum(axis=2)), draws=99)
    assert "order_unclear" in codes(found)
