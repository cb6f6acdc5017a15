"""Data that do not suit the model are named, and clean data are not."""

import numpy as np
import pytest

from benchmarks.awkward_designs import autoregression
from tests.service.operations.support import answer, codes, quarters, refusal, relation, walks

TIME = np.arange(120)
A, B = (np.array(values) for values in walks().values())
NOISE = np.random.default_rng(9).normal(size=(2, 120))
MONTHS = [f"{2000 + t // 12}-{t % 12 + 1:02d}" for t in TIME]
PATTERN = 3 * np.random.default_rng(1).normal(size=12)[TIME % 12]


def series(**values):
    return {name: np.asarray(each, float).tolist() for name, each in values.items()}


def run_test(client, name="johansen", options=None, **fields):
    return answer(client, "test", test={"name": name, "draws": 300, **(options or {})}, **fields)


def test_clean_data_raise_no_real_warning(client):
    result = run_test(client, series=series(a=A, b=B), index=quarters(120)[::-1])
    assert [(each["code"], each["severity"]) for each in result["warnings"]] == [("dates_sorted", "info")]
    assert answer(client, "estimate", series=relation())["warnings"] == []


@pytest.mark.parametrize("name", ["johansen", "engle_granger", "iv_adl", "bounds", "shin"])
@pytest.mark.parametrize(
    ("values", "code"),
    [
        (autoregression(NOISE[0], 0.3), "stationary_series"),
        (A.cumsum(), "i2_series"),
        (autoregression(NOISE[0] + 1, 1.04), "explosive_series"),
        (np.where(TIME < 70, A[70], A), "frozen_series"),
    ],
)
def test_every_cointegration_test_names_a_series_that_is_no_random_walk(client, name, values, code):
    (note,) = (
        each
        for each in run_test(client, name, series=series(odd=values, b=B))["warnings"]
        if each["code"] == code
    )
    assert "'odd'" in note["message"] and "'b'" not in note["message"] and note["severity"] == "warning"


def test_in_25_rows_nothing_is_plain(client):
    short = series(a=NOISE[0, :25], b=B[:25].cumsum())
    assert not codes(run_test(client, series=short)) & {"stationary_series", "i2_series"}
    assert answer(client, "analyze", series=short)["verdict"] != "not_applicable"


@pytest.mark.parametrize("route", ["estimate", "compare", "test", "rolling", "correlogram", "screen"])
@pytest.mark.parametrize("index", [MONTHS, None], ids=["dated", "undated"])
def test_an_undeclared_seasonal_pattern_is_pointed_out(client, route, index):
    fields = {"series": series(a=A + PATTERN, b=B), "index": index}
    (note,) = (
        each for each in answer(client, route, **fields)["warnings"] if each["code"] == "seasonal_pattern"
    )
    assert "'a'" in note["message"] and "to 12" in note["message"]
    assert "seasonal_pattern" not in codes(answer(client, route, **fields, seasonal=12))


def test_the_analysis_adds_the_seasons_unless_told_not_to(client):
    fields = {"series": series(a=A + PATTERN, b=B - PATTERN), "index": MONTHS}
    result, declared = answer(client, "analyze", **fields), answer(client, "analyze", **fields, seasonal=12)
    assert (
        result["seasonal"] == 12
        and "seasons_added" in codes(result)
        and "seasonal" in " ".join(result["details"])
    )
    assert result["tests"] == declared["tests"] and not result["cointegrated"]
    result = answer(client, "analyze", **fields, detect_seasons=False)
    assert result["seasonal"] is None and "seasonal_pattern" in codes(result)


@pytest.mark.parametrize(
    ("term", "code", "option"),
    [(TIME == 50, "outlier_suspected", "outliers"), (TIME >= 50, "break_suspected", "breaks")],
)
def test_the_analysis_names_a_huge_shock_and_the_option_for_it(client, term, code, option):
    fields = {"series": series(a=A + 15 * term, b=B), "index": quarters(120)}
    result = answer(client, "analyze", **fields)
    assert code in codes(result) and f'"{option}": ["2002Q3"]' in " ".join(result["details"])
    assert not result["cointegrated"]
    assert code not in codes(answer(client, "analyze", **fields, **{option: ["2002Q3"]}))


@pytest.mark.parametrize("name", ["johansen", "bounds", "adl", "iv_ecm"])
def test_the_published_place_of_exog_is_kept_but_checked(client, name):
    for effect, warned in ((3 * NOISE[0], True), (3 * NOISE[0].cumsum(), False)):
        fields = {"series": series(a=A + effect, b=B, w=NOISE[0]), "exog": ["w"]}
        result = run_test(client, name, **fields)
        assert (result["exog_enters"], "exog_in_levels" in codes(result)) == ("changes", warned)
    assert "exog_in_levels" not in codes(run_test(client, name, **fields, exog_enters="levels"))


def test_a_static_method_says_that_it_has_no_equation_of_the_changes(client):
    fields = {"series": series(a=A, b=B, w=NOISE[0]), "exog": ["w"], "exog_enters": "changes"}
    assert "option_ignored" in codes(answer(client, "estimate", **fields, method="ols"))
    assert "option_ignored" not in codes(answer(client, "estimate", **fields, method="ecm"))


@pytest.mark.parametrize("route", ["estimate", "compare", "rolling"])
def test_a_dummy_among_x_and_a_second_relation_are_pointed_out(client, route):
    assert "dummy_as_regressor" in codes(answer(client, route, series=series(a=A, b=B, d=TIME % 7 == 0)))
    assert "several_relations" in codes(
        answer(client, route, series=series(a=A, b=A + NOISE[0], c=A + NOISE[1]))
    )


def test_a_bounds_f_that_rejects_without_error_correction_is_pointed_out(client):
    driver = autoregression(NOISE[0], 0.6)
    result = run_test(client, "bounds", series=series(y=A + 2 * driver.cumsum(), x=driver))
    assert result["reject"] and "no_error_correction" in codes(result)
    assert "no_error_correction" not in codes(run_test(client, "bounds", series=relation()))


def test_a_screen_ranks_last_the_pairs_that_would_pass_with_any_partner(client):
    odd = series(noise=NOISE[0], halted=np.where(TIME < 4, NOISE[1], 0.3))
    result = answer(client, "screen", series=odd | series(a=A, b=B, c=A + NOISE[1]))
    assert result["discoveries"] == 1 and codes(result) == {"frozen_series", "stationary_series"}
    assert [pair["caution"] is None for pair in result["pairs"]] == [True] * 3 + [False] * 7
    assert {pair["q_value"] for pair in result["pairs"][3:]} == {1}


@pytest.mark.parametrize(
    "name", ["adf", "dfgls", "zivot_andrews", "johansen", "adl", "bounds", "engle_granger"]
)
@pytest.mark.parametrize("moving", [slice(-6, None), slice(6)], ids=["late", "early"])
def test_a_lag_search_stops_before_a_flat_stretch_makes_it_singular(client, name, moving):
    changes = np.zeros(120)
    changes[moving] = NOISE[0, moving]
    options = {"p_value_method": "asymptotic"} if name == "zivot_andrews" else {}
    assert "frozen_series" in codes(
        run_test(client, name, options, series=series(rate=changes.cumsum(), b=B))
    )


def test_a_unit_root_test_takes_the_bootstrap_when_volatility_shifts(client):
    calming = series(y=(NOISE[0] * np.where(TIME < 30, 5, 1)).cumsum())
    assert "unsafe_p_value" in codes(
        run_test(client, "adf", {"p_value_method": "asymptotic"}, series=calming)
    )
    result = run_test(client, "adf", series=calming)
    assert result["p_value_method"] == "bootstrap"
    assert result["critical_values"]["0.05"] < -3.2 and "unsafe_p_value" not in codes(result)


def test_gregory_hansen_gives_the_slopes_of_each_regime(client):
    y = np.where(TIME < 60, 2 + A, 5 + 3 * A) + 0.1 * NOISE[0]
    result = run_test(client, "gregory_hansen", {"shift": "regime"}, series=series(y=y, x=A))
    found = [
        (each["start"], each["end"], round(each["constant"]), round(each["slopes"]["x"], 1))
        for each in result["regimes"]
    ]
    assert found == [("1", "60", 2, 1.0), ("61", "120", 5, 3.0)]


def test_no_asymptotic_p_value_is_given_where_the_published_one_fails(client):
    fields = {"series": walks(count=4), "name": "phillips_ouliaris"}
    assert run_test(client, **fields, options={"statistic": "Pz"})["p_value_asymptotic"] is None
    assert run_test(client, **fields, options={"statistic": "Pu"})["p_value_asymptotic"] is not None
    assert run_test(client, series=walks(), breaks=[60])["p_value_asymptotic"] is None
    test = {"name": "phillips_ouliaris", "statistic": "Pz", "p_value_method": "asymptotic"}
    assert refusal(client, "test", series=walks(count=4), test=test)["code"] == "invalid_option"
