"""`start`, `end`, `breaks`, `outliers`, seasons and `asinh`, on every route."""

import numpy as np
import pandas as pd
import pytest

from tests.engine.samples import METHODS
from tests.service.operations.support import answer, codes, quarters, refusal, relation

DATA, INDEX, TIME = relation(k=1), quarters(120), np.arange(120)
ROUTES = {
    "estimate": {},
    "compare": {"methods": ["ols", "johansen"]},
    "correlogram": {},
    "test": {"test": {"name": "johansen", "draws": 200}},
    "analyze": {},
    "calibrate": {"methods": ["fmols"], "replications": 20},
    "rolling": {"step": 20},
    "breaks": {"draws": 19},
    "screen": {"test": {"name": "engle_granger", "draws": 200}},
    "filter": {},
}


def plus(term, name="y"):
    return DATA | {name: (DATA[name] + term).tolist()}


@pytest.mark.parametrize("route", ROUTES)
def test_start_and_end_are_the_same_as_cutting_the_data(client, route):
    options = ROUTES[route] | {"transform": {"x1": "asinh"}, "seasonal": 4}
    cut = {name: values[21:100] for name, values in DATA.items()}
    expected = answer(client, route, series=cut, index=INDEX[21:100], **options)
    assert answer(client, route, series=DATA, index=INDEX, start="1995Q2", end=2014, **options) == expected


@pytest.mark.parametrize(
    ("index", "start", "end", "expected"),
    [
        (INDEX, "1995-05-15", "2004H1", ("1995Q2", "2004Q2")),
        (INDEX, "1900", "Q3 2004", ("1990Q1", "2004Q3")),
        ([f"{1990 + t // 12}-{t % 12 + 1:02d}" for t in TIME], "1992.10", "1998.03", ("1992-10", "1998-03")),
        (
            pd.date_range("2021-03-01", periods=120, freq="h", tz="-05:00").astype(str),
            "2021-03-02T05:00Z",
            "2021-03-04",
            ("2021-03-02 00:00:00-05:00", "2021-03-04 23:00:00-05:00"),
        ),
        (None, 11, "100", ("11", "100")),
        ([f"run {i}" for i in range(120)], "run 7", "run 90", ("run 7", "run 90")),
        (
            pd.date_range("2000-01", periods=120, freq="ME").astype(str),
            "2001-02",
            "2005Q3",
            ("2001-02-28", "2005-09-30"),
        ),
        (
            pd.bdate_range("2021-01-04", periods=120).astype(str),
            "2021-01-09",
            "May 2021",
            ("2021-01-11", "2021-05-31"),
        ),
        (
            pd.date_range("2021-01-01", periods=120).strftime("%d/%m/%Y"),
            "2/1/2021",
            "3/4/2021",
            ("02/01/2021", "03/04/2021"),
        ),
        (
            pd.date_range("2021-01-01", periods=120, freq="h").astype(str),
            "2021-01-01 05:00",
            "2021-01-04",
            ("2021-01-01 05:00:00", "2021-01-04 23:00:00"),
        ),
    ],
)
def test_dates_take_any_spelling_and_a_coarser_one_covers_its_period(client, index, start, end, expected):
    index = None if index is None else list(index)
    span = answer(client, "estimate", series=DATA, index=index, start=start, end=end)["sample"]
    assert (span["start"], span["end"]) == expected


@pytest.mark.parametrize(
    ("fields", "code", "named"),
    [
        ({"start": "soon"}, "unknown_date", "'soon'"),
        ({"start": "2005", "end": "2001"}, "too_few_observations", "1990Q1 to 2019Q4"),
        ({"breaks": ["2030Q1"]}, "unknown_date", "2030Q1"),
        ({"outliers": ["1980"]}, "unknown_date", "1980"),
        ({"breaks": [{"at": "2000Q1", "kind": "slope"}]}, "invalid_request", "kind"),
    ],
)
def test_unusable_dates_are_refused_by_name(client, fields, code, named):
    problem = refusal(client, "estimate", series=DATA, index=INDEX, **fields)
    assert problem["code"] == code and named in problem["detail"]


def test_a_file_takes_the_fields_in_its_query_string(client):
    table = pd.DataFrame(DATA, pd.Index(INDEX, name="date")).to_csv()
    query = "start=1992&end=2018Q2&breaks=2000Q1,2010&outliers=2005Q3&transform=asinh"
    result = client.post(f"/v1/estimate?{query}", content=table).json()
    assert (result["sample"]["nobs"], result["outliers"]) == (106, ["2005Q3"])
    assert [each["at"] for each in result["breaks"]] == ["2000Q1", "2010Q1"]


@pytest.mark.parametrize(
    "method", ["fmols", "ecm", "johansen", {"name": "bootstrap_lr", "draws": 39}, "dols"]
)
def test_breaks_outliers_and_seasons_are_reported_in_the_units_of_y(client, method):
    terms = (
        20 * (TIME >= 40)
        + 0.5 * np.maximum(TIME - 79, 0)
        + 15 * (TIME == 60)
        + np.array([3, -3, 0, 0])[TIME % 4]
    )
    breaks = ["2000Q1", {"at": "2010Q1", "kind": "trend"}]
    fields = {"index": INDEX, "breaks": breaks, "outliers": ["2005Q1"], "seasonal": 4, "method": method}
    result = answer(client, "estimate", series=plus(terms), **fields)
    sizes = {
        "break_2000Q1": 20,
        "trend_break_2010Q1": 0.5,
        "outlier_2005Q1": 15,
        "season_1": 3,
        "season_2": -3,
    }
    for name, size in sizes.items():
        found = result["deterministic"][name]
        assert abs(found["estimate"] - size) < 3 * found["std_error"] < size * np.sign(size)
    assert result["diagnostics"]["residual_std"] < 2.5


def test_seasons_follow_the_calendar_and_are_named(client):
    series = plus(5.0 * (TIME % 4 == 2))
    result = answer(client, "estimate", series=series, index=quarters(122)[2:], seasonal=4)
    assert result["seasons"] == {f"season_{j}": f"Q{j}" for j in (1, 2, 3, 4)}
    assert result["deterministic"]["season_1"]["estimate"] == pytest.approx(5, abs=0.7)
    days = pd.bdate_range("2021-01-05", periods=123).delete([9, 40, 77])
    series = plus(5.0 * (days.day_of_week == 0))
    result = answer(client, "estimate", series=series, index=list(days.astype(str)), seasonal=5)
    assert result["seasons"]["season_1"] == "Monday"
    assert result["deterministic"]["season_1"]["estimate"] == pytest.approx(5, abs=0.7)


def test_a_dummy_outside_the_rows_in_use_is_left_out_with_a_note(client):
    series, plain = DATA | {"late": 1.0 * (TIME > 100)}, answer(client, "estimate", series=DATA, end=90)
    series["late"] = series["late"].tolist()
    result = answer(client, "estimate", series=series, exog=["late"], breaks=[95], outliers=[110], end=90)
    assert result["coefficients"] == plain["coefficients"] and "dummy_left_out" in codes(result)
    assert (result["exog"], result["breaks"], result["outliers"]) == ([], [], [])
    for route, options in (
        ("estimate", {"method": {"name": "dols", "lags": 2}}),
        ("test", {"test": {"name": "adl", "lags": 2}}),
    ):
        result = answer(client, route, series=DATA, outliers=[2], **options)
        assert "dummy_left_out" in codes(result) and "outlier_2" not in result.get("deterministic", {})


@pytest.mark.parametrize("exog_enters", [None, "levels", "changes"])
def test_no_method_fails_on_a_dummy_for_the_first_row(client, exog_enters):
    methods = [options for options in METHODS if options["name"] != "iv"]
    series = DATA | {"first": [1] + [0] * 119}
    results = answer(
        client, "compare", series=series, exog=["first"], exog_enters=exog_enters, methods=methods
    )
    for result in results["results"]:
        assert ("first" in result["coefficients"]) != ("dummy_left_out" in codes(result))


@pytest.mark.parametrize("method", ["fmols", "johansen"])
def test_each_window_leaves_out_its_own_constant_dummies(client, method):
    series = plus(9.0 * (TIME >= 55)) | {"x1": [None if t == 100 else v for t, v in enumerate(DATA["x1"])]}
    fields = {
        "series": series,
        "breaks": [56],
        "outliers": [21],
        "seasonal": 4,
        "missing": "drop",
        "method": method,
    }
    paths = answer(client, "rolling", **fields, window=50, step=3)
    assert paths["failed"] == 0 and "dummy_left_out" in codes(paths)
    for i, (start, end) in enumerate(zip(paths["start"], paths["index"], strict=True)):
        alone = answer(client, "estimate", **fields, start=start, end=end)
        for figure in ("estimate", "std_error"):
            assert paths["coefficients"]["x1"][figure][i] == pytest.approx(
                alone["coefficients"]["x1"][figure]
            )
        assert (paths["deterministic"]["break_56"]["estimate"][i] is None) == (
            "break_56" not in alone["deterministic"]
        )


def test_a_filter_puts_a_break_in_the_trend_and_an_outlier_in_the_cycle(client):
    step, spike, fields = 20.0 * (TIME >= 40), 15.0 * (TIME == 60), {"breaks": [41], "outliers": [61]}
    plain, moved = (
        answer(client, "filter", series=series, **fields) for series in (DATA, plus(step + spike))
    )
    for part, term in (("trend", step), ("cycle", spike)):
        np.testing.assert_allclose(np.subtract(moved[part]["y"], plain[part]["y"]), term, atol=1e-9)


def test_asinh_takes_values_of_either_sign(client):
    expected = answer(client, "estimate", series={name: np.arcsinh(v).tolist() for name, v in DATA.items()})
    assert (
        answer(client, "estimate", series=DATA, transform="asinh")["coefficients"] == expected["coefficients"]
    )


@pytest.mark.parametrize(
    ("first", "second", "rows"),
    [
        (
            pd.date_range("2024-01-07 19:00", periods=48, freq="h", tz="-05:00"),
            pd.date_range("2024-01-08", periods=48, freq="h", tz="UTC"),
            48,
        ),
        (
            pd.date_range("2024-03-01 16:00", periods=48, tz="America/New_York"),
            pd.date_range("2024-03-01", periods=48, tz="Asia/Tokyo"),
            48,
        ),
    ],
    ids=["instants", "local days"],
)
def test_files_in_different_zones_join_on_the_instant_or_the_local_day(client, first, second, rows):
    tables = (
        pd.DataFrame({name: np.arange(48.0) ** 2}, pd.Index(at, name="time"))
        for name, at in (("a", first), ("b", second))
    )
    joined = client.post(
        "/v1/tables", files=[("file", (f"{i}.csv", t.to_csv())) for i, t in enumerate(tables)]
    ).json()
    assert len(joined["index"]) == rows and joined["series"]["a"] == joined["series"]["b"]
