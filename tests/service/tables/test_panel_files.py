"""Files of many units, in the layouts that agencies and programs write."""

import re

import pytest

from cointegrate.engine.core.errors import InputError
from cointegrate.service.tables.cells import Limits
from cointegrate.service.tables.formats.detect import read_sheets
from cointegrate.service.tables.options import ReadOptions, Wanted
from cointegrate.service.tables.panel_reader import read_panel
from tests.engine.panel.panels import levels
from tests.service.operations.support import codes
from tests.service.tables.test_formats import workbook

UNITS, YEARS, NAMES = ("AT", "BE", "DE", "FR"), range(1990, 2010), ("cons", "inc")
VALUES = (levels(units=4, nobs=20, k=1) + 100).round(4)
CELLS = {
    (unit, name, year): VALUES[i, j, t]
    for i, unit in enumerate(UNITS)
    for j, name in enumerate(NAMES)
    for t, year in enumerate(YEARS)
}


def by_date(header, line):
    rows = (line.format(u=u, y=y, c=CELLS[u, "cons", y], i=CELLS[u, "inc", y]) for y in YEARS for u in UNITS)
    return "\n".join([header, *rows])


def by_value(header, line):
    return "\n".join([header, *(line.format(u=u, n=n, y=y, v=v) for (u, n, y), v in CELLS.items())])


def across(header, line, year="{}", separator=",", names=NAMES):
    rows = ([line.format(u=u, n=n), *(str(CELLS[u, n, y]) for y in YEARS)] for u in UNITS for n in names)
    return "\n".join(map(separator.join, [[header, *map(year.format, YEARS)], *rows]))


def wide(*headers, first="year"):
    """A column for each unit and series, under a row for each of the `headers`."""
    pairs = [(u, n) for u in UNITS for n in NAMES]
    rows = [["", *(header.format(u=u, n=n) for u, n in pairs)] for header in headers]
    rows[-1][0] = first
    rows += [[y, *(CELLS[u, n, y] for u, n in pairs)] for y in YEARS]
    return csv(rows)


def of_unit(unit, *before):
    return [[*before, y, *(CELLS[unit, name, y] for name in NAMES)] for y in YEARS]


def csv(rows):
    return "\n".join(",".join(map(str, row)) for row in rows)


def over_measures(dates_first):
    pairs = [(y, n) for y in YEARS for n in NAMES] if dates_first else [(y, n) for n in NAMES for y in YEARS]
    upper, lower = zip(*(pair if dates_first else pair[::-1] for pair in pairs), strict=True)
    merged = [cell if cell != before else "" for cell, before in zip(upper, [None, *upper], strict=False)]
    return csv(
        [["", *merged], ["country", *lower], *([u, *(CELLS[u, n, y] for y, n in pairs)] for u in UNITS)]
    )


HEADER = ["year", *NAMES]
WORLD_BANK = ("Country Name,Country Code,Indicator Name,Indicator Code", "{u},{u}X,{n},NY.{n}")
LONG = by_date("country,year,cons,inc", "{u},{y},{c},{i}")
FILES = {
    "long": LONG,
    "with a second label": by_date("year,continent,name,cons,inc", "{y},Europe,{u},{c},{i}"),
    "unnamed kind": by_date("land;date;cons;inc", "{u};{y};{c};{i}"),
    "with codes and second dates": by_date("country,ifs,year,datadate,cons,inc", "{u},7,{y},{y}1231,{c},{i}"),
    "a code for each series": across("CODE,COUNTRY,TITLE", "{u}.{n},{u},{n}"),
    "flags explained below": across("geo,item", "{u},{n}") + "\n\n:,,not available\np,,provisional",
    "tidy": by_value("variable,unit,year,value", "{n},{u},{y},{v}"),
    "eurostat": by_value("TIME,UNIT,GEO,NA_ITEM,Value,Flag and Footnotes", "{y},per {n},{u},{n},{v},"),
    "sdmx": by_value(
        "DATAFLOW,freq,unit,na_item,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG", "X,A,EUR,{n},{u},{y},{v},p"
    ),
    "eurostat bulk": across("freq,unit,na_item,geo\\TIME_PERIOD", "A,EUR,{n},{u}", "{} ", "\t"),
    "world bank": "Data Source,WDI\n\nLast Updated Date,2024-05-02\n\n" + across(*WORLD_BANK),
    "databank": across(
        "Series Name,Series Code,Country Name,Country Code", "{n},NY.{n},{u},{u}X", "{0} [YR{0}]"
    )
    + "\n,,,\nData from database: World Development Indicators\nLast Updated: 05/02/2024",
    "two-digit years": by_date("country,yr,cons,inc", "{u},{y},{c},{i}")
    .replace(",199", ",9")
    .replace(",200", ",0"),
    "a second date first": by_value("season,year,land,item,value", "{y}/{y},{y},{u},{n},{v}"),
    "a unit of measure first": by_value("unit,land,item,year,value", "kg {n},{u},{n},{y},{v}"),
    "unit once a block": csv(
        [["land", *HEADER], *([u * (row[0] == 1990), *row] for u in UNITS for row in of_unit(u))]
    ),
    "unit once, dates across": re.sub(r"[A-Z]{2},inc", ",inc", across("country,item", "{u},{n}")),
    "unit above its block": csv([HEADER, *(row for u in UNITS for row in [[u], *of_unit(u)])]),
    "unit above its table": csv(row for u in UNITS for row in [[u], HEADER, *of_unit(u), []]),
    "tables side by side": csv(
        [cell for row in rows for cell in [*row, ""]]
        for rows in zip(*([[u, "", ""], HEADER, *of_unit(u)] for u in UNITS), strict=True)
    ),
    "stacked labels": by_date("obs,cons,inc", "{u} - {y},{c},{i}")
    .replace("- 19", "- ")
    .replace("- 20", "- "),
    "row names of plm": by_date(",cons,inc", "{u}-{y},{c},{i}"),
    "series_unit": wide("{n}_{u}"),
    "unit.series": wide("{u}.{n}"),
    "seriesUnit": wide("{n}{u}"),
    "units over series": wide("{u}", "{n}"),
    "series over units": wide("{n}", "{u}"),
    "series and year in one name": csv(
        [
            ["country", *(f"{n}_{y}" for y in YEARS for n in NAMES)],
            *([u, *(CELLS[u, n, y] for y in YEARS for n in NAMES)] for u in UNITS),
        ]
    ),
    "years over measures": over_measures(dates_first=True),
    "measures over years": over_measures(dates_first=False),
    "a sheet a unit": workbook(
        Notes=[["Made up"], ["Version", 2], ["Pages", 4], ["Author", "none yet"]],
        **{u: [HEADER, *of_unit(u)] for u in UNITS},
    ),
    "a sheet a unit, dates across": workbook(
        **{u: list(zip(HEADER, *of_unit(u), strict=True)) for u in UNITS}
    ),
    "a sheet a series": workbook(
        **{n: [["year", *UNITS], *([y, *(CELLS[u, n, y] for u in UNITS)] for y in YEARS)] for n in NAMES}
    ),
}


def read(*texts, related=(), **options):
    files = [(f"{i}.csv", text.encode() if isinstance(text, str) else text) for i, text in enumerate(texts)]
    return read_panel(files, ReadOptions(**options), Wanted(related=frozenset(related)), Limits(10**7, 10**5))


def cells(table):
    return {
        (unit, name, int(date)): value
        for name, values in table.series.items()
        for unit, date, value in zip(table.units, table.index, values, strict=True)
    }


@pytest.mark.parametrize("layout", FILES)
def test_layouts(layout):
    assert cells(read(FILES[layout])) == CELLS


def test_files_of_one_indicator_each_are_joined():
    assert cells(read(*(across(*WORLD_BANK, names=[name]) for name in NAMES))) == CELLS


def test_numbered_units_and_periods():
    rows = (f"{i + 1},{t + 1},{VALUES[i, 0, t]}" for i in range(4) for t in range(20))
    table = read("\n".join(["id,t,y", *rows]))
    assert (table.units[20], table.index[21], list(table.series)) == ("2", "2", ["y"])


def test_where_two_columns_could_be_the_units_the_caller_says_which():
    text = by_value("ware,land,year,value", "{n},{u},{y},{v}")
    with pytest.raises(InputError, match=r"'ware' \('cons', 'inc'\) or 'land'") as caught:
        read(text)
    assert caught.value.code == "ambiguous_units"
    assert cells(read(text, unit_column="land")) == cells(read(text, related=["cons"])) == CELLS


def test_the_parts_of_a_name_can_be_swapped():
    assert list(read(wide("{n}_{u}"), unit_column="prefix").series) == list(UNITS)
    assert list(read(wide("{n}_{u}"), related=["at"]).series) == list(UNITS)


def test_each_column_can_be_a_unit():
    table = read("year,a,b\n1990,1,2\n1991,3,4", unit_column="header")
    assert (table.units, table.series) == (["a", "a", "b", "b"], {"value": [1, 3, 2, 4]})


def test_a_fault_in_a_later_sheet_names_the_sheet():
    with pytest.raises(InputError, match=r"BE: .*'lots'"):
        read(workbook(AT=[HEADER, *of_unit("AT")], BE=[HEADER, *of_unit("BE"), [2010, "lots", 1]]))


def test_sheets_share_the_limit_on_cells():
    class FewCells(Limits):
        cells = 5000

    book = workbook(**{f"u{at}": [HEADER, *of_unit("AT") * 20] for at in range(20)})
    with pytest.raises(InputError, match="too large"):
        read_sheets(book, ReadOptions(), FewCells())


def test_a_row_counter_is_no_default_series():
    rows = [[43 + 30 * i + t, *row] for i, u in enumerate(UNITS) for t, row in enumerate(of_unit(u, i))]
    for order in (rows, sorted(rows, key=lambda row: row[2])):
        assert read(csv([["Order", "Nr of land", *HEADER], *order])).default_series == list(NAMES)


def test_numbered_panels_on_a_single_series_route(client):
    rows = [[i + 1, row[0] - 1989, *row[1:]] for i, unit in enumerate(UNITS) for row in of_unit(unit)]
    text = csv([["id", "t", *NAMES], *rows])
    table = client.post("/v1/tables", content=text).json()
    assert table["series"]["2 inc"] == [CELLS["BE", "inc", year] for year in YEARS]
    assert table["index"][-1] == "20"
    for content in (text, csv([["id", *NAMES], *([row[0], *row[2:]] for row in rows)])):
        assert "panel_data" in codes(client.post("/v1/estimate?method=ols", content=content).json())


def test_the_unit_column_can_be_named():
    text = by_date("region,member,year,cons,inc", "west,{u},{y},{c},{i}").replace("west,AT", "east,AT")
    assert cells(read(text, unit_column="member")) == cells(read(text)) == CELLS


@pytest.mark.parametrize(
    ("text", "options", "code"),
    [
        ("year,a,b\n1990,1,2\n1991,3,4\n1992,5,7", {}, "no_units"),
        ("land,y_a,y_b,x_a,x_b\nAT,1,2,3,4\nBE,5,6,7,9", {}, "no_units"),
        (LONG, {"unit_column": "firm"}, "unknown_column"),
        (LONG + "\nAT,1990,1,2", {}, "duplicate_dates"),
        (wide("{n}_{u}") + "\n2009" + ",1.5" * 8, {}, "duplicate_dates"),
    ],
)
def test_refusals(text, options, code):
    with pytest.raises(InputError) as caught:
        read(text, **options)
    assert caught.value.code == code


def test_words_in_a_column_that_the_request_does_not_use_are_no_error(client):
    text = by_date("country,year,cons,inc,ret", "{u},{y},{c},{i},{i}").replace(
        f",{VALUES[0, 1, 0]}\n", ",C\n", 1
    )
    assert client.post("/v1/panel/estimate", content=text).json()["code"] == "not_a_number"
    assert "coefficients" in client.post("/v1/panel/estimate?y=cons&x=inc", content=text).json()


def test_a_count_of_periods_beside_the_dates_is_no_series():
    rows = (
        f"{unit},{year},{year - 1989},{value}" for (unit, name, year), value in CELLS.items() if name == "inc"
    )
    assert list(read("\n".join(["country,year,time,inc", *rows])).series) == ["inc"]


def test_series_are_named_by_their_codes_or_by_words_in_any_order(client):
    found = client.post("/v1/panel/estimate?y=ny.inc&x=NY.cons", content=FILES["world bank"]).json()
    assert (found["y"], found["x"]) == ("inc", ["cons"])
    found = client.post("/v1/estimate?y=inc ATX&x=cons BEX", content=FILES["world bank"]).json()
    assert (found["y"], found["x"]) == ("AT inc", ["BE cons"])


def test_one_long_file_among_others_is_no_panel(client):
    long = across("geo", "{u}", names=["cons"])
    other = "year,z\n" + "\n".join(f"{year},{CELLS['AT', 'inc', year]}" for year in YEARS)
    found = client.post("/v1/estimate?method=ols&y=z&x=AT", files={"a": long, "b": other}).json()
    assert "panel_data" not in codes(found)


def test_totals_are_pointed_out():
    assert "aggregate_units" in {note.code for note in read(LONG.replace("FR", "Euro area")).notes}


def test_a_single_series_route_points_to_the_panel_routes(client, make_client):
    assert "panel_data" in codes(client.post("/v1/estimate?method=ols", content=LONG).json())
    assert "/v1/panel/" in make_client(max_regressors=3).post("/v1/estimate", content=LONG).json()["detail"]
    assert "/v1/panel/" in client.post("/v1/test", json={"series": {"a": [1]}, "units": [1]}).json()["detail"]


def test_tables_spreads_a_panel_unless_its_units_are_named(client):
    wide, long = (
        client.post(f"/v1/tables{query}", content=LONG).json() for query in ("", "?unit_column=country")
    )
    assert set(wide) == {"index", "series", "notes"} and len(wide["series"]) == 8
    assert "panel_data" not in {note["code"] for note in wide["notes"]}
    del long["notes"]
    sent_on, direct = (
        client.post("/v1/panel/estimate", json=long),
        client.post("/v1/panel/estimate", content=LONG),
    )
    assert sent_on.json()["coefficients"] == direct.json()["coefficients"]
