"""A DataFrame behaves like the same table in a file."""

import enum
import json

import numpy as np
import pandas as pd
import polars as pl
import pytest

import cointegrate
from cointegrate import Client, ProblemError


def walks(nobs, width, seed=0):
    """The first follows the second."""
    random = np.random.default_rng(seed)
    levels = 50 + random.normal(size=(nobs, width)).cumsum(axis=0)
    levels[:, 0] = levels[:, 1] + random.normal(size=nobs)
    return levels


def in_a_file(frame, folder, **writing):
    frame.to_csv(path := folder / "table.csv", **writing)
    return path


@pytest.fixture
def quarters():
    dates = pd.date_range("1990-03-31", periods=60, freq="QE", name="date")
    return pd.DataFrame(walks(60, 2), dates, ["y", "x"])


@pytest.fixture
def bars():
    """Two unrelated assets, with the header of two levels that price libraries give."""
    random, columns = np.random.default_rng(1), {}
    for ticker in ("KO", "PEP"):
        close = 100 + random.normal(size=120).cumsum()
        opening, reach = close + random.normal(0, 0.3, 120), random.uniform(1, 2, 120)
        figures = {"Close": close, "High": close + reach, "Low": close - reach, "Open": opening}
        columns |= {(field, ticker): values for field, values in figures.items()}
    frame = pd.DataFrame(columns, pd.bdate_range("2020-01-01", periods=120, name="Date"))
    return frame.rename_axis(columns=["Price", "Ticker"]).sort_index(axis=1)


@pytest.fixture
def panel():
    index = pd.MultiIndex.from_product([list("ABCD"), range(1980, 2020)], names=["country", "year"])
    return pd.DataFrame(np.vstack([walks(40, 2, seed) for seed in range(4)]), index, ["y", "x"])


def drawn_case(seed):
    """A table with its dates in a column, and a call on it."""
    random = np.random.default_rng(seed)

    def one_of(*choices):
        return choices[random.integers(len(choices))]

    nobs, width = int(random.integers(50, 90)), int(random.integers(2, 4))
    table = pd.DataFrame(walks(nobs, width, seed), columns=["cons", "inc", "wealth"][:width])
    table.iloc[: one_of(0, 0, 3), 1] = np.nan
    table.iloc[20 : one_of(20, 22), 0] = np.nan
    periods = pd.period_range("1950-01-01", periods=nobs, freq=one_of("Y", "Q", "M", "D"))
    table.insert(0, "date", periods.astype(str))
    if periods.freqstr.startswith("Y"):
        table = table.astype({"date": int}).rename(columns={"date": "year"})
    route, options = one_of(
        ("estimate", {"method": one_of("fmols", "dols", "johansen"), "include": ["residuals"]}),
        ("test", {"test": {"name": one_of("engle_granger", "adf"), "p_value_method": "asymptotic"}}),
        ("filter", {}),
        ("rolling", {"window": 40}),
    )
    options |= {"missing": one_of("drop", "interpolate"), "transform": one_of("none", "log")}
    return table[:: one_of(1, -1)], route, options


@pytest.mark.parametrize("seed", range(24))
def test_a_file_pandas_polars_and_json_give_one_answer(client, tmp_path, seed):
    table, route, options = drawn_case(seed)
    dates, *names = table.columns
    columns = table.astype(object).where(table.notna(), None).to_dict("list")
    body = {"index": columns[dates], "series": {name: columns[name] for name in names}, **options}
    reply = client.post(f"/v1/{route}", content=json.dumps(body))
    assert reply.status_code == 200, reply.text
    expected, function = reply.json(), getattr(cointegrate, route)

    def without_notes_on_reading(answer):
        codes = sorted(note["code"] for note in answer["warnings"] if note["code"] != "dates_read")
        return answer | {"warnings": codes}

    assert function(table.set_index(dates), **options).to_dict() == expected
    for data in (in_a_file(table, tmp_path, index=False), table, pl.DataFrame(columns)):
        assert without_notes_on_reading(function(data, **options).to_dict()) == without_notes_on_reading(
            expected
        )


@pytest.mark.parametrize("roles", [{}, {"y": "PEP", "x": "KO"}, {"y": ("Close", "PEP")}])
def test_of_price_bars_the_closes_are_taken(bars, tmp_path, roles):
    result = cointegrate.test(bars, **roles)
    in_words = {role: " ".join(name) if isinstance(name, tuple) else name for role, name in roles.items()}
    from_file = cointegrate.test(in_a_file(bars, tmp_path), **in_words)
    assert {result.y, *result.x} == {"Close KO", "Close PEP"}
    assert (result.y, result.p_value) == (from_file.y, from_file.p_value)
    assert set(result.warnings) <= set(from_file.warnings)


def test_the_client_takes_the_same_columns_and_says_so(bars, live_server):
    with Client(live_server) as client:
        result = client.estimate(bars)
    assert result == cointegrate.estimate(bars)
    assert result.warnings[0].code == "default_series"


@pytest.mark.parametrize(("route", "method"), [("batch", "ols"), ("panel_estimate", "mean_group")])
def test_the_client_sends_a_panel(panel, live_server, route, method):
    with Client(live_server) as client:
        result = getattr(client, route)(panel, method=method)
    assert result == getattr(cointegrate, route)(panel, method=method)


def test_a_missing_date_is_refused_alike_by_function_and_client(quarters, live_server):
    frame = quarters.set_axis(quarters.index.where(np.arange(60) != 3))
    with Client(live_server) as client, pytest.raises(ProblemError, match="index/3") as sent:
        client.estimate(frame)
    with pytest.raises(ProblemError) as called:
        cointegrate.estimate(frame)
    assert called.value.detail == sent.value.detail


def test_counters_and_years_are_series_only_by_name(quarters):
    frame = quarters.assign(t=range(60), year=quarters.index.year)
    assert cointegrate.estimate(frame).x == ["x"]
    assert cointegrate.estimate(frame, exog="t").exog == ["t"]


def test_a_polars_column_of_years_gives_the_dates():
    result = cointegrate.estimate(
        pl.DataFrame(walks(60, 2), ["y", "x"]).with_columns(year=np.arange(1950, 2010))
    )
    assert (result.y, result.x, result.sample.start) == ("y", ["x"], "1950")


def test_a_call_with_roles_takes_years_as_dates_where_that_matters():
    frame, roles = (
        pd.DataFrame(walks(60, 2), columns=["y", "x"]).assign(year=range(1950, 2010)),
        {"y": "y", "x": "x"},
    )
    by_row = cointegrate.estimate(frame, breaks=[31], **roles)
    assert by_row.sample.start == "1"
    assert cointegrate.estimate(frame, breaks=[1980], **roles).coefficients == by_row.coefficients
    assert cointegrate.estimate(frame[::-1], **roles).sample.start == "1950"


def test_a_z_score_is_dated_by_the_period_in_which_it_is_known(quarters):
    scores = cointegrate.rolling(quarters, window=40, step=10).to_pandas("z_scores")
    assert scores.index.equals(quarters.index[[40, 50]])
    changed_later = pd.concat([quarters[:41], quarters[41:].add([5, 0])])
    assert (
        cointegrate.rolling(changed_later, window=40, step=10).to_pandas("z_scores").iloc[0] == scores.iloc[0]
    )


PANEL_FORMS = {
    "dates first": lambda panel: (panel.swaplevel().sort_index(), {}),
    "stacked, with no names": lambda panel: (panel.unstack(0).stack().rename_axis([None, None]), {}),
    "units in a column": lambda panel: (panel.reset_index("country"), {"unit_column": "country"}),
    "units to be found": lambda panel: (panel.reset_index("country"), {}),
    "as read": lambda panel: (panel.reset_index(), {}),
    "both named": lambda panel: (panel.reset_index(), {"unit_column": "country", "date_column": "year"}),
    "levels named": lambda panel: (panel.swaplevel(), {"unit_column": "country", "date_column": "year"}),
    "levels kept as columns": lambda panel: (
        panel.reset_index().astype({"year": "category"}).set_index(["country", "year"], drop=False),
        {},
    ),
    "dates as an option": lambda panel: (panel, {"index": panel.index.get_level_values("year")}),
    "lazy": lambda panel: (pl.LazyFrame(panel.reset_index().to_dict("list")), {}),
    "polars, units as an option": lambda panel: (
        pl.DataFrame(panel.reset_index("year").astype({"year": str}).to_dict("list")),
        {"units": panel.index.get_level_values("country")},
    ),
    "wide": lambda panel: (panel.unstack(0), {}),
    "polars": lambda panel: (pl.DataFrame(panel.reset_index().to_dict("list")), {}),
    "polars, units named": lambda panel: (
        pl.DataFrame(panel.reset_index().to_dict("list")),
        {"unit_column": "country"},
    ),
}


@pytest.mark.parametrize("form", PANEL_FORMS)
def test_a_panel_in_any_form_has_the_same_units(panel, form):
    data, options = PANEL_FORMS[form](panel)
    rows = cointegrate.batch(data, method="ols", **options).to_frame()
    pd.testing.assert_frame_equal(rows, cointegrate.batch(panel, method="ols").to_frame())
    assert list(rows.index) == list("ABCD")
    assert cointegrate.panel_estimate(data, method="mean_group", **options).sample.start == "1980"


@pytest.mark.parametrize("dated", [True, False])
def test_a_batch_with_typed_dates_or_none_needs_only_its_unit_column(panel, dated):
    long = panel.reset_index()
    years = pd.to_datetime(long.pop("year").astype(str), format="%Y")
    data = long.assign(day=years)[::-1] if dated else long
    rows = cointegrate.batch(data, unit_column="country", method="ols").to_frame()
    pd.testing.assert_frame_equal(rows.sort_index(), cointegrate.batch(panel, method="ols").to_frame())


def test_a_long_frame_is_spread_into_series(quarters):
    long = quarters.stack().rename("value").rename_axis(["date", "series"])
    for data in (long, long.to_frame(), long.reset_index("series")):
        assert cointegrate.estimate(data).coefficients == cointegrate.estimate(quarters).coefficients


def test_rows_without_a_unit_form_one_and_rows_without_a_date_are_refused(panel):
    assert list(cointegrate.batch(panel.rename(index={"B": None}), method="ols").units) == [
        "A",
        "nan",
        "C",
        "D",
    ]
    with pytest.raises(cointegrate.ProblemError, match="holds dates, but not 'nan'"):
        cointegrate.panel_estimate(panel.rename(index={1990: None}))


def test_columns_may_be_numbers(quarters):
    numbered = quarters.set_axis([0, 1], axis=1)
    assert cointegrate.estimate(numbered, y=1, x=0, transform={0: "log"}).transform == {"0": "log"}
    assert cointegrate.estimate(numbered, y=np.int64(1), x=numbered.columns[:1]).x == ["0"]
    by_name = cointegrate.estimate(numbered, method={"name": "ecm", "orders": {1: 1, 0: 2}})
    assert by_name.method.orders == [2, 1]


@pytest.mark.parametrize("kind", [pd.DataFrame, pl.DataFrame])
def test_future_values_may_be_a_frame(quarters, kind):
    future = {"x": [50.0, 51.0]}
    expected = cointegrate.ardl(quarters, future=future, draws=0)
    assert cointegrate.ardl(quarters, future=kind(future), draws=0) == expected


@pytest.mark.parametrize(
    "whole",
    [
        pd.date_range("1990-03-31", periods=63, freq="QE", name="date"),
        pd.date_range("1990-01-01", periods=63, freq="MS", tz="Europe/Oslo"),
        pd.bdate_range("2020-01-01", periods=63),
        pd.period_range("1990Q1", periods=63, freq="Q"),
        pd.period_range("2020-01-01", periods=63, freq="W"),
        pd.Index(np.arange(1950, 2013)),
        pd.RangeIndex(63),
    ],
)
def test_a_forecast_continues_the_callers_index(quarters, whole):
    result = cointegrate.vecm(quarters.set_axis(whole[:60]), rank=1, lags=1, horizon=3, draws=0)
    mean = result.to_pandas("forecast/y/mean")
    assert mean.tolist() == result.forecast["y"].mean
    assert mean.index.equals(whole[60:])
    assert result.to_pandas("forecast")["y", "mean"].equals(mean)


def test_equilibrium_errors_have_a_column_for_each_relation(quarters):
    result = cointegrate.vecm(quarters, rank=1, lags=1, draws=0)
    errors = result.to_pandas("paths/equilibrium_errors")
    assert errors.index.equals(quarters.index)
    assert errors[0].tolist() == result.paths.equilibrium_errors[0]
    assert result.to_pandas("paths/equilibrium_errors/0").equals(errors[0])
    assert cointegrate.vecm(quarters, rank=0, draws=0).to_pandas("paths/equilibrium_errors").shape == (60, 0)


def test_masked_values_are_missing():
    y, x = walks(60, 2).T
    result = cointegrate.estimate({"y": np.ma.array(y, mask=np.arange(60) < 2), "x": x})
    assert result.sample.start == "3"
    assert result.coefficients == cointegrate.estimate({"y": y[2:], "x": x[2:]}).coefficients


def test_a_name_may_be_a_member_of_an_enum(quarters):
    names = enum.Enum("Names", {"income": "x", "spending": "y"})
    assert cointegrate.estimate(quarters, y=names.income, x=[names.spending]).y == "x"


def test_numbered_columns_are_known_within_a_list_of_options(quarters):
    methods = ["ols", {"name": "ecm", "orders": {1: 1, 0: 2}}]
    result = cointegrate.compare(quarters.set_axis([0, 1], axis=1), methods=methods)
    assert result == cointegrate.compare(
        quarters.set_axis(["0", "1"], axis=1), methods=["ols", {"name": "ecm", "orders": {"1": 1, "0": 2}}]
    )


def test_one_date_stands_for_a_list_of_one(quarters):
    date = quarters.index[30]
    assert cointegrate.estimate(quarters, breaks=date) == cointegrate.estimate(quarters, breaks=[date])


def test_an_option_that_cannot_be_sent_is_named(quarters):
    with pytest.raises(TypeError, match="`transform` takes only"):
        cointegrate.estimate(quarters, transform=np.log)


def test_columns_of_two_levels_keep_the_spelling_of_the_call(bars):
    y, x = str(("Close", "KO")), str(("Close", "PEP"))
    assert list(cointegrate.estimate(bars, y=y, x=[x]).coefficients) == [x]


def test_a_ticker_stands_for_its_close_in_any_role(bars):
    result = cointegrate.estimate(bars, y=("Close", "KO"), x=("Open", "KO"), exog="PEP")
    assert result.exog == ["Close PEP"]


def test_a_filter_takes_every_column(bars):
    one = bars.xs("KO", axis=1, level="Ticker")
    assert list(cointegrate.filter(one).to_pandas("cycle")) == list(one)


def test_a_series_that_only_has_the_name_of_dates_is_a_series(quarters):
    assert cointegrate.estimate(quarters.reset_index(drop=True).rename(columns={"x": "years"})).x == ["years"]


def test_row_numbers_are_no_years_beside_a_column_of_dates(quarters):
    window = quarters.reset_index().set_axis(range(1900, 1960))
    assert cointegrate.estimate(window).sample.frequency == "quarterly"


def test_the_date_column_may_be_the_index_or_that_of_a_long_table(quarters):
    expected = cointegrate.estimate(quarters).coefficients
    for data in (quarters, quarters.reset_index().melt("date")):
        assert cointegrate.estimate(data, date_column="date").coefficients == expected


def test_unclear_data_are_refused_by_name(quarters, panel):
    with pytest.raises(ValueError, match="still grouped"):
        cointegrate.batch(panel.groupby("country"))
    with pytest.raises(ValueError, match="Several columns are called 'date'"):
        cointegrate.estimate(quarters.reset_index()[["date", "date", "y", "x"]], date_column="date")
    with pytest.raises(ValueError, match="no column"):
        cointegrate.estimate(quarters, date_column=["y", "x"])


def test_polars_dates_stay_in_their_time_zone(quarters):
    frame = pl.DataFrame(quarters.reset_index().to_dict("list"))
    frame = frame.with_columns(pl.col("date").dt.replace_time_zone("Asia/Tokyo"))
    residuals = cointegrate.estimate(frame, start="1991-03-31", include="residuals").to_pandas("residuals")
    assert residuals.index[0] == pd.Timestamp("1991-03-31", tz="Asia/Tokyo")


def test_polars_may_hold_nested_values_and_missing_booleans(quarters):
    frame = pl.DataFrame(quarters.reset_index().to_dict("list")).with_columns(
        both=pl.concat_list("y", "x"), pair=pl.struct("y", "x"), rose=pl.col("x").diff() > 0
    )
    result = cointegrate.estimate(frame, exog="rose")
    assert (result.x, result.sample.start) == (["x"], "1990-06-30")


@pytest.mark.parametrize(
    ("units", "periods"),
    [
        (range(1001, 1013), range(1, 21)),
        (range(2001, 2005), range(1, 21)),
        (range(4), [f"wave {number}" for number in range(10, 30)]),
        ([1.0, 2.0, 3.0], range(1990, 2010)),
    ],
)
def test_units_that_come_first_stay_the_units_as_they_are_spelt(units, periods):
    index = pd.MultiIndex.from_product([units, periods])
    rows = cointegrate.batch(pd.DataFrame(walks(len(index), 2), index), method="ols").to_frame()
    assert list(rows.index) == list(map(str, units))


@pytest.mark.parametrize(("route", "method"), [("batch", "ols"), ("panel_estimate", "mean_group")])
def test_neither_unit_codes_nor_old_row_numbers_are_taken_for_years(panel, route, method):
    undated = panel.reset_index(drop=True).assign(firm=np.repeat(range(2001, 2005), 40))
    filtered = undated.set_axis(np.delete(np.arange(1000, 1161), 20))
    function = getattr(cointegrate, route)
    expected = function(undated[["y", "x"]], units=undated.firm, method=method)
    assert function(filtered, unit_column="firm", method=method) == expected


def test_intervals_along_time_are_a_series(quarters):
    result = cointegrate.rolling(quarters, window=40, method="ols")
    intervals = result.to_pandas("coefficients/x/conf_int")
    assert intervals.index.equals(quarters.index[39:])
    assert intervals.tolist() == result.to_dict()["coefficients"]["x"]["conf_int"]


def test_a_call_changes_neither_its_data_nor_the_next_answer(quarters):
    quarters.iloc[5, 0] = np.nan
    arrays = {name: quarters[name].to_numpy(copy=True) for name in quarters}
    options = {"index": quarters.index, "missing": "interpolate", "transform": "log", "include": "residuals"}
    first = cointegrate.estimate(arrays, **options)
    expected = first.to_dict()
    first.index.clear()
    assert cointegrate.estimate(arrays, **options).to_dict() == expected
    pd.testing.assert_frame_equal(pd.DataFrame(arrays, quarters.index), quarters)
