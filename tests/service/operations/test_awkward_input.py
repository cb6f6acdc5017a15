"""Faults that users meet in other tools, on every route, method and test that they can touch."""

import re

import numpy as np
import pytest

from cointegrate.service.operations.registry import OPERATIONS
from cointegrate.service.settings import Settings
from tests.engine.samples import METHODS, TESTS, check, label
from tests.service.operations.support import answer, codes, quarters, refusal, relation, walks

DATA = relation()
y, x1, x2 = (np.array(values) for values in DATA.values())
ROUTES = ["estimate", "compare", "correlogram", "test", "analyze", "calibrate", "rolling", "breaks"]
OWN_METHODS = [options for options in METHODS if options["name"] != "iv"]
QUICK_TESTS = [options | {"draws": 300} for options in TESTS]
PAIR_TESTS = [options for options in QUICK_TESTS if not check(options).single_series]


def replaced(**series):
    return DATA | {name: np.asarray(values).tolist() for name, values in series.items()}


def with_gap(values, *rows):
    return [None if row in rows else value for row, value in enumerate(values)]


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize(
    ("body", "code", "named"),
    [
        ({"series": DATA | {"x1": with_gap(x1, 7)}}, "missing_values", ["'x1'", "row 8", "`missing`"]),
        ({"series": replaced(x2=x2[1:])}, "length_mismatch", ["'x2': 119"]),
        ({"series": DATA, "index": quarters(119)}, "length_mismatch", ["`index`"]),
        ({"series": DATA, "x": ["x9"]}, "unknown_series", ["'x9'"]),
        ({"series": DATA, "y": "y", "x": ["y", "x1"]}, "duplicate_series", ["'y'"]),
        ({"series": replaced(y=2 * x1 - x2 + 1)}, "exact_fit", ["'y'", "'x1'", "'x2'"]),
        ({"series": replaced(y=x1)}, "exact_fit", ["'y'", "'x1'"]),
        ({"series": replaced(y=x1, x1=x1 + 1e9)}, "exact_fit", ["'y'", "'x1'"]),
        ({"series": replaced(y=np.full(120, 0.1))}, "no_variation", ["'y'"]),
        ({"series": replaced(x2=0.1 * np.arange(120) + 5)}, "no_variation", ["'x2'"]),
        ({"series": replaced(x2=1e-9 * x1 + 4e-9)}, "collinear", ["'x1'", "'x2'"]),
        ({"series": replaced(one=np.ones(120)), "exog": ["one"]}, "collinear", ["'one'", "'const'"]),
        ({"series": replaced(x1=x1 * 1e200)}, "out_of_range", ["'x1'"]),
        ({"series": DATA, "transform": "log"}, "not_positive", ["'x1'"]),
        ({"series": DATA, "index": ["2000Q1", *quarters(119)]}, "duplicate_dates", ["2000Q1"]),
        ({"series": DATA, "index": quarters(121)[:5] + quarters(121)[6:]}, "missing_values", ["1991Q2"]),
        ({"series": {name: values[:5] for name, values in DATA.items()}}, "too_few_observations", ["5"]),
        ({"series": {"y": DATA["y"]}}, "no_regressors", ["`x`"]),
    ],
)
def test_unusable_data_is_refused_by_name(client, route, body, code, named):
    problem = refusal(client, route, **body)
    assert problem["code"] == code
    assert all(part in problem["detail"] for part in named), problem["detail"]


def test_ragged_ends_are_trimmed_and_unused_columns_ignored(client):
    ragged = DATA | {"y": with_gap(y, 0, 1), "x2": with_gap(x2, 119), "unused": [None, 1.0]}
    result = answer(client, "estimate", series=ragged, x=["x1", "x2"], index=quarters(120))
    assert result["sample"] == {"start": "1990Q3", "end": "2019Q3", "nobs": 117, "frequency": "quarterly"}
    clean = answer(client, "estimate", series={name: values[2:-1] for name, values in DATA.items()})
    assert result["coefficients"] == clean["coefficients"]


def test_gaps_are_dropped_or_interpolated_with_a_warning(client):
    holed = DATA | {"x1": with_gap(x1, 7)}
    dropped = answer(client, "estimate", series=holed, missing="drop")
    shorter = {name: np.delete(values, 7).tolist() for name, values in DATA.items()}
    assert dropped["coefficients"] == answer(client, "estimate", series=shorter)["coefficients"]
    filled = answer(client, "estimate", series=holed, missing="interpolate")
    midpoint = replaced(x1=np.where(np.arange(120) == 7, (x1[6] + x1[8]) / 2, x1))
    expected = answer(client, "estimate", series=midpoint)["coefficients"]["x1"]["estimate"]
    assert filled["coefficients"]["x1"]["estimate"] == pytest.approx(expected)
    assert "rows_dropped" in codes(dropped) and "values_interpolated" in codes(filled)


def test_seasons_keep_their_phase_when_rows_are_dropped(client):
    series = replaced(y=y + 50 * (np.arange(120) % 4 == 0)) | {"x1": with_gap(x1, 30)}
    result = answer(client, "estimate", series=series, seasonal=4, missing="drop", method="ols")
    assert result["deterministic"]["season_1"]["estimate"] == pytest.approx(50, abs=1.5)


@pytest.mark.parametrize("route", ["estimate", "rolling"])
def test_the_trend_keeps_its_dates_when_rows_are_dropped(client, route):
    time = np.arange(1.0, 121)
    series, kept = replaced(y=y + time) | {"x1": with_gap(x1, *range(40, 60))}, np.r_[:40, 60:120]
    window = {"window": 90, "step": 10} if route == "rolling" else {}
    result = answer(client, route, series=series, trend="ct", missing="drop", method="ols", **window)
    rows = kept[10:] if window else kept
    expected = np.linalg.lstsq(np.c_[x1, x2, time, time**0][rows], (y + time)[rows])[0]
    assert np.ravel(result["coefficients"]["x1"]["estimate"])[-1] == pytest.approx(expected[0])


@pytest.mark.parametrize(
    ("route", "options"),
    [
        *(("test", {"test": {"name": name, "lags": 900}}) for name in ("johansen", "iv_ecm", "bounds")),
        ("estimate", {"method": {"name": "bootstrap_lr", "lags": 400}}),
        ("estimate", {"method": {"name": "spurious_iv", "count": 100_000}}),
    ],
)
def test_an_impossible_order_is_not_mistaken_for_heavy_work(client, route, options):
    assert refusal(client, route, series=relation(nobs=1000), **options)["code"] == "too_many_terms"


@pytest.mark.parametrize(("route", "options"), [("test", {"test": "johansen"}), ("analyze", {})])
def test_fifteen_regressors_fit_the_limit_for_a_waiting_caller(route, options):
    operation = OPERATIONS[route]
    request = operation.request.model_validate({"series": walks(nobs=200, count=16), **options})
    assert operation.size(request).seconds < Settings().max_request_seconds


def test_dates_newest_first_are_sorted(client):
    backwards = {name: values[::-1] for name, values in DATA.items()}
    result = answer(client, "estimate", series=backwards, index=quarters(120)[::-1])
    assert result["coefficients"] == answer(client, "estimate", series=DATA)["coefficients"]
    assert "dates_sorted" in codes(result)


def test_names_are_just_names(client):
    odd = dict(zip(["<b>=A1</b>", "const", "y", "trend"], [*DATA.values(), [0] * 60 + [1] * 60], strict=True))
    result = answer(client, "estimate", series=odd, exog=["trend"], trend="ct", null={"const": 1})
    plain = answer(
        client, "estimate", series=DATA | {"d": odd["trend"]}, exog=["d"], trend="ct", null={"x1": 1}
    )
    assert list(result["coefficients"]) == ["const", "y", "trend"]
    assert list(result["coefficients"].values()) == list(plain["coefficients"].values())
    assert result["deterministic"] == plain["deterministic"]
    assert len(set(result["covariance"]["names"])) == 5


@pytest.mark.parametrize("options", PAIR_TESTS, ids=label)
def test_a_tiny_random_walk_between_two_series_is_no_cointegration(client, options):
    base, other = (np.array(values) for values in walks(seed=1).values())
    tight = answer(
        client, "test", series={"y": (base + 1e-6 * other).tolist(), "x": base.tolist()}, test=options
    )
    loose = answer(client, "test", series={"y": (base + other).tolist(), "x": base.tolist()}, test=options)
    if options["name"] != "combined":  # one of its parts puts x on the left, and so sees y − x differently
        assert tight["statistic"] == pytest.approx(loose["statistic"], rel=1e-5)
    assert tight["reject"] == loose["reject"]


@pytest.mark.parametrize("nobs", [9, 20])
def test_short_samples_cap_automatic_lags_or_say_what_they_lack(client, nobs):
    series = relation(nobs=nobs, k=1)
    requests = [("estimate", {"method": m}) for m in OWN_METHODS] + [
        ("test", {"test": t}) for t in QUICK_TESTS
    ]
    for route, options in [*requests, ("analyze", {})]:
        response = client.post(f"/v1/{route}", json={"series": series, **options})
        if nobs == 20 and options.get("method", {}).get("filter") != "baxter_king":
            assert "small_sample" in codes(response.json()), options
        else:
            assert response.status_code in (200, 422), options


@pytest.mark.parametrize(
    ("kind", "options", "option"),
    [
        *(("method", {"name": name}, "lags") for name in ("ecm", "johansen", "dols")),
        ("method", {"name": "bootstrap_lr", "draws": 39}, "lags"),
        ("method", {"name": "dols", "lags": 1}, "leads"),
        ("method", {"name": "ecm"}, "max_lags"),
        *(("method", {"name": name}, "lag") for name in ("piv", "fm_piv")),
        ("method", {"name": "spurious_iv"}, "count"),
        ("method", {"name": "taols"}, "basis_size"),
        *(
            ("test", {"name": name, "draws": 300}, "lags")
            for name in ("iv_ecm", "iv_adl", "iv_eg", "adl", "engle_granger", "johansen", "bounds", "shin")
        ),
        *(
            ("test", {"name": name}, "lags")
            for name in ("adf", "dfgls", "kpss", "phillips_perron", "zivot_andrews")
        ),
        ("test", {"name": "iv_ecm", "draws": 300}, "m"),
    ],
)
def test_too_many_terms_are_refused_with_the_most_that_work(client, kind, options, option):
    route = "estimate" if kind == "method" else "test"
    problem = refusal(client, route, series=DATA, **{kind: options | {option: 500}})
    assert problem["errors"][0]["pointer"].endswith(f"/{kind}/{option}")
    most = int(re.search(r"at most (\d+)", problem["detail"])[1])
    answer(client, route, series=DATA, **{kind: options | {option: most}})
    refusal(client, route, series=DATA, **{kind: options | {option: most + 1}})


@pytest.mark.parametrize("name", ["engle_granger", "iv_adl", "johansen"])
def test_fifteen_regressors_get_a_simulated_p_value(client, name):
    result = answer(client, "test", series=walks(count=16), test={"name": name, "draws": 300})
    assert result["p_value_method"] == "simulated" and 0 < result["p_value"] <= 1


def test_collinear_instruments_are_named(client):
    series = replaced(a=x1 + np.sin(x2), b=3 * (x1 + np.sin(x2)))
    problem = refusal(client, "estimate", series=series, method={"name": "iv", "instruments": ["a", "b"]})
    assert problem["code"] == "collinear" and "'a'" in problem["detail"] and "'b'" in problem["detail"]


@pytest.mark.parametrize(
    ("route", "options", "named"),
    [
        ("filter", {"filter": {"name": "hp", "lambda": -1}}, "lambda"),
        ("estimate", {"method": {"name": "dols", "lgas": 1}}, "lgas"),
        ("estimate", {"null": {"x7": 1}}, "x7"),
        ("estimate", {"method": {"name": "fmols", "first_stage": {"name": "known", "beta": [1]}}}, "beta"),
        ("test", {"test": {"name": "adl", "p_value_method": "asymptotic"}}, "simulated"),
        ("test", {"test": "kpss", "trend": "n"}, "trend"),
    ],
)
def test_bad_options_are_refused_by_name(client, route, options, named):
    assert named in refusal(client, route, series=DATA, **options)["detail"]
