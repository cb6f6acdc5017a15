"""Headers of two rows, dates in pieces, and the columns that tell series apart or only count them."""

import pytest

from cointegrate.service.tables.frame import read_frame, trim

MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]


def lines(header, rows):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)])


def test_a_group_is_joined_to_the_names_under_it(read):
    table = read("Date,Deposits,,Savings,Loans,\n,Short,Long,,High,Low\n1990,1,2,3,4,5\n1991,6,7,8,9,10")
    assert table.series == {
        "Deposits Short": [1, 6],
        "Deposits Long": [2, 7],
        "Savings": [3, 8],
        "Loans High": [4, 9],
        "Loans Low": [5, 10],
    }


def test_outline_numbers_are_joined_to_the_names_beside_them(read):
    table = read("Group,,1990,1991,1992\nAll,,1,2,3\n01 -,Food,4,5,6\n02 -,Health,7,8,9")
    assert table.series == {"All": [1, 2, 3], "01 - Food": [4, 5, 6], "02 - Health": [7, 8, 9]}


@pytest.mark.parametrize("place", [0, 1, 3])
@pytest.mark.parametrize("years", [("2023", "2024"), ("2 0 2 3", "2 0 2 4")])
def test_a_year_stands_anywhere_over_its_quarters(read, years, place):
    above = [year * (at == place) for year in years for at in range(5)]
    table = read(
        lines(",".join(["Item", *above]), [["", *["Q1", "Q2", "Q3", "Q4", "Total"] * 2], ["a", *range(10)]])
    )
    assert (table.index[0], table.index[-1]) == ("2023Q1", "2024Q4")
    assert table.series == {"a": [0, 1, 2, 3, 5, 6, 7, 8]}


def test_blocks_of_one_year_each_continue_the_same_series(read):
    blocks = (
        lines(f"Item,{year}", [["", *MONTHS], ["a", *range(start, start + 12)], ["b", *[start] * 12]])
        for year, start in ((2024, 0), (2025, 12))
    )
    table = read("\n\n".join(blocks))
    assert (table.index[0], table.index[-1]) == ("2024-01", "2025-12")
    assert table.series == {"a": list(range(24)), "b": [0] * 12 + [12] * 12}


def test_quarters_with_a_trailing_letter(read):
    assert read("item,1981:03q,1981:04q,1982:01q\na,1,2,3").index == ["1981Q3", "1981Q4", "1982Q1"]


@pytest.mark.parametrize("years", [("98", "99", "00"), ("98", "99", "0")])
def test_two_digit_years(read, years):
    table = read(lines("year,quarter,a", [(year, part, 1.5) for year in years for part in (1, 2, 3, 4)]))
    assert (table.index[0], table.index[-1]) == ("1998Q1", "2000Q4")


def test_a_count_of_years_is_no_date(read):
    assert read(lines("year,a", [(row, row / 7) for row in range(1, 31)])).index is None


@pytest.mark.parametrize("mark", ["L ..", "(e) ..", "| ..", ".. c", "b :"])
def test_a_flag_beside_a_missing_mark(read, mark):
    assert read(f"year,a\n1990,{mark}\n1991,2.5\n1992,3").series == {"a": [None, 2.5, 3]}


@pytest.mark.parametrize("options", [{}, {"date_column": "date"}])
@pytest.mark.parametrize(("first", "last"), [(1, 5200), (1, 2020), (1501, 3000)])
def test_row_numbers_called_date_are_no_years(read, first, last, options):
    rows = range(first, last + 1)
    table = read(lines("a,date", [(row / 2, row) for row in rows]), **options)
    assert (table.index, table.series) == (None, {"a": [row / 2 for row in rows]})


def test_a_key_that_seldom_differs(read):
    rows = [(year, land, "wholesale", year / 2) for year in range(1950, 2010) for land in "AB"]
    table = read(lines("year,land,kind,price", [*rows, (2009, "B", "retail", 7.5)]))
    assert list(table.series) == ["A wholesale", "B wholesale", "B retail"]
    assert table.series["B retail"][-2:] == [None, 7.5]


def test_a_status_does_not_excuse_a_repeated_date(refusal):
    rows = [
        (year, land, "old" if year < 2000 else "new", 1.5) for year in range(1950, 2010) for land in "ABCD"
    ]
    assert (
        refusal(lines("year,land,status,price", [*rows, (2009, "B", "old", 7.5)])).code == "duplicate_dates"
    )


@pytest.mark.parametrize("name", ["county", "Code", "nr of the plant"])
def test_numbered_units_are_spread(read, name):
    rows = [(year % 3, unit, year, unit + year / 2) for unit in (7, 9) for year in range(1990, 2000)]
    table = read(lines(f"strikes,{name},year,a", rows))
    assert list(table.series) == ["7 strikes", "7 a", "9 strikes", "9 a"] and table.series["9 a"][0] == 1004


def test_a_constant_code_is_no_default_series(read):
    table = read(lines("year,Kodas,a", [(year, "00", year / 7) for year in range(1990, 2000)]))
    assert table.default_series == ["a"]


def test_the_series_that_cut_the_sample_short_are_named():
    series = {"a": [None, 1, 2, 3, 4], "b": [None, None, 2, 3, 4], "c": [0, 1, 2, 3, None]}
    [note] = trim(read_frame(series, list(series), None, None)).notes
    assert (
        note.message
        == "The sample is 3 to 4, 2 of 5 rows, for lack of earlier values of 'b' and later values of 'c'."
    )


def test_a_sample_too_short_to_use_names_the_series_that_cut_it(client):
    series = {"a": [row**1.5 % 7 for row in range(40)], "b": [None] * 36 + [1, 3, 2, 5]}
    problem = client.post("/v1/estimate", json={"series": series}).json()
    assert problem["code"] == "too_few_observations" and "earlier values of 'b'" in problem["detail"]
