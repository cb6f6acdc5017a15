"""Files of many units, in the layouts that agencies and programs write."""

import pytest

from cointegrate.engine.core.errors import InputError
from cointegrate.service.tables.cells import Limits
from cointegrate.service.tables.options import ANY_SERIES, ReadOptions
from cointegrate.service.tables.panel_reader import read_panel
from tests.engine.panel.panels import levels
from tests.service.operations.support import codes

UNITS, YEARS, NAMES = ("AT", "BE", "DE", "FR"), range(1990, 2010), ("cons", "inc")
VALUES = levels(units=4, nobs=20, k=1).round(4) + 100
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
}


def read(*texts, **options):
    files = [(f"{i}.csv", text.encode()) for i, text in enumerate(texts)]
    return read_panel(files, ReadOptions(**options), ANY_SERIES, Limits(10**7, 10**5))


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


def test_the_unit_column_can_be_named():
    text = by_date("region,member,year,cons,inc", "west,{u},{y},{c},{i}").replace("west,AT", "east,AT")
    assert cells(read(text, unit_column="member")) == cells(read(text)) == CELLS


@pytest.mark.parametrize(
    ("text", "options", "code"),
    [
        ("year,a,b\n1990,1,2\n1991,3,4\n1992,5,7", {}, "no_units"),
        (LONG, {"unit_column": "firm"}, "unknown_column"),
        (LONG + "\nAT,1990,1,2", {}, "duplicate_dates"),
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
