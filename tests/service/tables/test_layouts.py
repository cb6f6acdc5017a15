"""Small imitations of what agencies and programs write."""

import pytest

from cointegrate.service.tables.dates.calendar import read_calendar

QUARTERS = ["1990Q3", "1990Q4", "1991Q1"]
MONTHS = ["1990-11", "1990-12", "1991-01"]
YEARS = ["1990", "1991", "1992"]
DAYS = ["2024-01-18", "2024-01-19", "2024-01-22"]
A, B = [1.5, 2.5, 3.5], [10, 20, 30]
AB = {"a": A, "b": B}


def rows(header, labels, template="{},{},{}"):
    lines = [template.format(*row) for row in zip(labels, A, B, strict=True)]
    return "\n".join([header, *lines, ""])


def long_rows(header, template, labels=QUARTERS):
    lines = [template.format(name, *row) for name in AB for row in zip(labels, AB[name], strict=True)]
    return "\n".join([header, *lines, ""])


CLEAN = rows("date,a,b", QUARTERS)
TWINS = {
    "titles and footnotes": (
        f"Accounts, 2024\n2024-05-01\n\n{CLEAN}\nTotal,7.5,60\n1) revised\n2024-05-02\n",
        QUARTERS,
    ),
    "export details": (f"Date,2024-05-01\nRows,3\n{CLEAN}", QUARTERS),
    "units row": (rows("date,a,b\n,%,bn", QUARTERS), QUARTERS),
    "group row": (rows(",Money,Prices\ndate,a,b", QUARTERS), QUARTERS),
    "repeated header": (CLEAN.replace("1991Q1", "date,a,b\n1991Q1"), QUARTERS),
    "empty rows and trailing separators": (CLEAN.replace("\n", ",\n,,,\n"), QUARTERS),
    "dates last": (rows("a,b,when", QUARTERS, "{1},{2},{0}"), QUARTERS),
    "footnoted dates": (rows("year,a,b", ["1990", "1991*", "1992 (p)"]), YEARS),
    "markdown": (
        "```\n" + rows("| date | a | b |\n|---|---|---|", QUARTERS, "| {} | {} | {} |") + "```",
        QUARTERS,
    ),
    "aligned with spaces": (
        rows("  obs      a    b", ["1990:3", "1990:4", "1991:1"], " {}   {} \t {}"),
        QUARTERS,
    ),
    "separator line": ("sep=;\n" + CLEAN.replace(",", ";"), QUARTERS),
    "pandas": (rows(",a,b", ["1990-09-30", "1990-12-31", "1991-03-31"]), QUARTERS),
    "pandas, filtered": (",date,a,b\n7,1990Q3,1.5,10\n9,1990Q4,2.5,20\n12,1991Q1,3.5,30\n", QUARTERS),
    "pandas, undated": (rows(",a,b", [0, 1, 2]), None),
    "R write.csv": (rows('"","a","b"', [1, 2, 3], '"{}",{},{}'), None),
    "R write.table": (rows('"a" "b"', YEARS, '"{}" {} {}'), YEARS),
    "R time()": (rows("time,a,b", [1990.5, 1990.75, 1991]), QUARTERS),
    "R row names and years": (rows('"","yr","a","b"', ['"1",1990', '"2",1991', '"3",1992']), YEARS),
    "Stata": (rows("qdate,a,b", ["1990q3", "1990q4", "1991q1"]), QUARTERS),
    "period counter": (rows("t,a,b", [1, 2, 3]), None),
    "no dates": ("Title\n\na,b\n1.5,10\n2.5,20\n3.5,30\nTotal,60\nSource: survey\n", None),
    "plain labels": (rows("wave,a,b", "zyx"), list("zyx")),
    "year and quarter": (rows("year,quarter,a,b", ["1990,3", "1990,4", "1991,1"]), QUARTERS),
    "year and quarter as floats": (
        rows("year,quarter,a,b", ["1990.0,3.0", "1990.0,4.0", "1991.0,1.0"]),
        QUARTERS,
    ),
    "year printed once": (rows(",,a,b", ["1990,Q3", ",Q4", "1991,Q1"]), QUARTERS),
    "month and year": (rows("Month,Year,a,b", ["Nov,1990", "Dec,1990", "Jan,1991"]), MONTHS),
    "year, month and day": (rows("year,month,day,a,b", ["2024,1,18", "2024,1,19", "2024,1,22"]), DAYS),
    "date and its parts": (
        rows("year,quarter,date,a,b", ["1990,3,1990Q3", "1990,4,1990Q4", "1991,1,1991Q1"]),
        QUARTERS,
    ),
    "date and time": (
        rows("date,time,a,b", ["2024-01-18,09:00", "2024-01-18,10:00", "2024-01-18,11:00"]),
        [f"2024-01-18T{hour}:00:00" for hour in ("09", "10", "11")],
    ),
    "serial numbers": (rows("Date,a,b", [45309, 45310, 45313]), DAYS),
    "Unix time": (rows("timestamp,a,b", [1705536000, 1705622400, 1705881600]), DAYS),
    "Fama and French": (
        "Made from the 202401 database.\n\n"
        + rows(",a,b", [199011, 199012, 199101])
        + "\n Annual\n,a,b\n1990,9,9\n",
        MONTHS,
    ),
    "Yahoo, with summer time": (
        rows(
            "Date,a,b",
            ["2024-03-07 00:00:00-05:00", "2024-03-08 00:00:00-05:00", "2024-03-11 00:00:00-04:00"],
        ),
        ["2024-03-07", "2024-03-08", "2024-03-11"],
    ),
    "yfinance": (rows("Price,a,b\nTicker,X,X\nDate,,", DAYS), DAYS),
    "Nasdaq": ("Date,a,b\n01/22/2024,$3.50,30\n01/19/2024,$2.50,20\n01/18/2024,$1.50,10\n", DAYS),
    "FRED daily": (
        rows("DATE,a,b", DAYS).replace("2024-01-22", "2024-01-20,.,.\n2024-01-21,,\n2024-01-22"),
        DAYS,
    ),
    "Federal Reserve": (
        rows('"Series Description","One","Two"\n"Multiplier:",1,1\n"Time Period","a","b"', MONTHS),
        MONTHS,
    ),
    "ONS": (
        rows(
            'Title,"GDP, £m",Prices\nCDID,a,b\n'
            "Release date,23-12-2024,23-12-2024\nNotes,,\n1990,9,9\n1991,9,9",
            ["1990 Q3", "1990 Q4", "1991 Q1"],
        ),
        QUARTERS,
    ),
    "Bundesbank": (
        '"";a;a_FLAGS;b;b_FLAGS\n"";Kurs / 1 EUR;;Zins;\n'
        "Dezimalstellen;4;;0;\nStand vom;14.04.2022 16:01:15 Uhr;;;\n"
        "2024-01-18;1,5;;10;\n2024-01-19;2,5;Vorläufig;20;\n"
        "2024-01-20;.;Kein Wert;.;Kein Wert\n2024-01-22;3,5;;30;\n"
        '"";Bemerkung: neu;;;\n',
        DAYS,
    ),
    "World Bank": (
        '"Data Source","WDI",\n\n"Last Updated Date","2016-05-02",\n\n'
        '"Country Name","Country Code","Indicator","1990","1991","1992",\n'
        '"a","AAA","GDP","1.5","2.5","3.5",\n'
        '"c","CCC","GDP","","","",\n"b","BBB","GDP","10","20","30",\n',
        YEARS,
    ),
    "World Bank DataBank": (
        "Series Name,Country Name,1990 [YR1990],1991 [YR1991],1992 [YR1992]\n"
        "GDP,a,1.5,2.5,3.5\nGDP,c,..,..,..\n"
        "GDP,b,10,20,30\n,,,,\nLast Updated: 05/01/2024,,,,\n",
        YEARS,
    ),
    "IMF": (
        "Code\tISO\tUnits\t1990\t1991\t1992\tEstimates Start After\n"
        "111\ta\tbn\t1.5\t2.5\t3.5\t2019\n"
        "112\tb\tbn\t10\t20\t30\t2020\n\nInternational Monetary Fund, April 2024\n",
        YEARS,
    ),
    "BEA": ("Table 1.1\nLine,,1990,1990,1991\n,,Q3,Q4,Q1\n1,a,1.5,2.5,3.5\n2,b,10,20,30\n", QUARTERS),
    "names right of the years": ("1992,1991,1990,Country\n3.5,2.5,1.5,a\n30,20,10,b\n", YEARS),
    "a name spelt two ways": (
        long_rows("geo,year,value", "{},{},{}", YEARS).replace("a,1990", "A.,1990"),
        YEARS,
    ),
    "equal dates side by side": (rows("date,a,date,b", QUARTERS, "{0},{1},{0},{2}"), QUARTERS),
    "named time zone": (rows("date,a,b", [f"{day} 16:00:00 EST" for day in DAYS]), DAYS),
    "unnamed serial numbers": (rows(",a,b", [45309, 45310, 45313]), DAYS),
    "merged years across": (",1990,,1991\n,Q3,Q4,Q1\na,1.5,2.5,3.5\nb,10,20,30\n", QUARTERS),
    "Eurostat TSV": (
        "freq,unit,geo\\TIME_PERIOD\t1991-Q1 \t1990-Q4 \t1990-Q3 \nQ,EUR,a\t3.5 p\t2.5 be\t1.5 \n"
        "Q,EUR,c\t: c\t: \t: \nQ,EUR,b\t30 \t20 \t10 \n",
        QUARTERS,
    ),
    "Eurostat sheet with flags": (
        "Extracted on 01/05/2024\nTIME,1990,,1991,,1992,\nGEO (Labels),,,,,,\n"
        "a,1.5,,2.5,p,3.5,p\nb,10,b,20,e,30,\n:,not available\n",
        YEARS,
    ),
    "SDMX": (
        long_rows(
            "DATAFLOW,LAST UPDATE,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG,UNIT_MULT",
            "ESTAT:X(1.0),01/05/24 23:00:00,{},{},{},p,6",
        ),
        QUARTERS,
    ),
    "OECD": (
        long_rows(
            "LOCATION,Country,TIME,Time,PowerCode Code,Value,Flag Codes", "{0},Land {0},{1},{1},0,{2},"
        ),
        QUARTERS,
    ),
    "BLS": (
        long_rows(
            "series_id\tyear\tperiod\tvalue\tfootnote_codes",
            "{}\t{}\t{}\t",
            ["1990\tM11", "1990\tM12", "1991\tM01"],
        )
        + "a\t1990\tM13\t9\t\n",
        MONTHS,
    ),
    "Our World in Data": (long_rows("Entity,Year,GDP", "{},{},{}", YEARS), YEARS),
}


@pytest.mark.parametrize(("text", "index"), TWINS.values(), ids=TWINS)
def test_a_file_reads_as_its_clean_twin(read, text, index):
    table = read(text)
    assert (table.index, table.series) == (index, AB)
    assert index is None or read_calendar(table.index).labels == index


@pytest.mark.parametrize(
    ("text", "series"),
    [
        ("1990,1.5\n1991,2.5\n1992,3.5", {"column_2": A}),
        ("id,year,value\nr,1990,1\nr,1991,2\nR,1990,3\nR,1991,4", {"r": [1, 2], "R": [3, 4]}),
        ("a,b\n1900,1901\n1907,1917", {"a": [1900, 1907], "b": [1901, 1917]}),
        ("0,1\n1.5,2.5\n3.5,4.5", {"0": [1.5, 3.5], "1": [2.5, 4.5]}),
        ("index,a\n15000.3,1\n15100.2,2", {"index": [15000.3, 15100.2], "a": [1, 2]}),
        ("1.5\n2.5\n3.5", {"column_1": A}),
        (rows("maturity,3,12", QUARTERS), {"3": A, "12": B}),
        (rows("x,3,12", [7, 5, 6]), {"x": [7, 5, 6], "3": A, "12": B}),
        (rows("date,a,a", QUARTERS), {"a": A, "a (2)": B}),
        (
            rows("Price,Close,Close,Open\nTicker,X,Y,X\nDate,,,", DAYS, "{0},{1},{2},{1}"),
            {"Close X": A, "Close Y": B, "Open X": A},
        ),
        (rows("date,<b>=A1</b>,crisis_flag", QUARTERS), {"<b>=A1</b>": A, "crisis_flag": B}),
        (rows("year,m,q", YEARS), {"m": A, "q": B}),
        (rows("gdp,a,b", [1886, 1919, 1931]), {"gdp": [1886, 1919, 1931], "a": A, "b": B}),
        ("a,b\n1886,1919\n1890,1925\n1907,1921", {"a": [1886, 1890, 1907], "b": [1919, 1925, 1921]}),
        ("a,b\n1.5,10\nNA,NA\n3.5,30", {"a": [1.5, None, 3.5], "b": [10, None, 30]}),
        ("year,Q1,Q2,Q3,Q4,Annual\n1990,1,2,3,4,10\n1991,5,6,,,", {"value": [1, 2, 3, 4, 5, 6, None, None]}),
        (
            "id,year,p,v\n7,1990,1,2\n7,1991,3,4\n8,1990,5,6\n8,1991,7,8",
            {"7 p": [1, 3], "7 v": [2, 4], "8 p": [5, 7], "8 v": [6, 8]},
        ),
        (
            "geo,year,value\nDD,1988,1\nDD,1989,2\nDE,1990,3\nDE,1991,4",
            {"DD": [1, 2, None, None], "DE": [None, None, 3, 4]},
        ),
        (
            "geo,item,1990,1991\nDE,C,1,2\nDE,Y,3,4\nFR,C,5,6",
            {"DE C": [1, 2], "DE Y": [3, 4], "FR C": [5, 6]},
        ),
    ],
)
def test_names_and_roles_of_columns(read, text, series):
    assert read(text).series == series


@pytest.mark.parametrize("spelling", ["{}{}", "{}0{}", "{}.{}", "{}-{}"])
def test_a_count_that_restarts_after_four_is_quarters(read, spelling):
    lines = [f"{spelling.format(year, part)},1.5" for year in (1990, 1991) for part in range(1, 5)]
    assert read("\n".join(["date,a", *lines])).index[3:5] == ["1990Q4", "1991Q1"]


def test_empty_and_skipped_quarters_stay_as_gaps(read):
    table = read("date,a\n1990Q1,1\n1990Q2,\n1990Q4,4\n1991Q1,5\n")
    assert table.index == ["1990Q1", "1990Q2", "1990Q3", "1990Q4", "1991Q1"]
    assert table.series == {"a": [1, None, None, 4, 5]}


@pytest.mark.parametrize(
    ("case", "code"),
    [
        ("titles and footnotes", "rows_left_out"),
        ("FRED daily", "empty_dates_left_out"),
        ("ONS", "mixed_frequencies"),
        ("World Bank", "empty_columns"),
        ("Eurostat TSV", "flags_removed"),
        ("SDMX", "long_layout"),
        ("R write.csv", "row_numbers"),
        ("serial numbers", "numeric_dates"),
        ("Nasdaq", "date_order"),
    ],
)
def test_inferences_are_noted(read, case, code):
    assert code in [note.code for note in read(TWINS[case][0]).notes]


@pytest.mark.parametrize(
    ("text", "code", "named"),
    [
        (CLEAN + "1990Q4,1,2\n", "duplicate_dates", "1990Q4"),
        ("date,a,who\n1990,1,x\n1991,2,x\n1991,3,y\n1992,4,y\n", "duplicate_dates", "1991"),
        (TWINS["SDMX"][0] + "ESTAT:X(1.0),,b,1990Q4,1,,6\n", "duplicate_dates", "row 8"),
        (CLEAN.replace("1990Q4", "199Q4"), "unreadable_dates", "row 3"),
        (CLEAN.replace("1990Q4", ""), "unreadable_dates", "row 3"),
        (CLEAN.replace("1990Q3", "1990Q7"), "unreadable_dates", "row 2"),
        (CLEAN.replace("1991Q1", "1990Q5"), "unreadable_dates", "row 4"),
        (rows("date,a,b", ["01/02/2024", "01/03/2024", "01/04/2024"]), "ambiguous_dates", "day_first"),
        (CLEAN.replace(",20", ",1,020"), "ragged_rows", "row 3"),
        (CLEAN.replace(".", ","), "ragged_rows", "row 2"),
        ("x\n1,5\n2,5\n3,25\n", "ragged_rows", "delimiter"),
        ("year a b\n1990 1 2\n1991 3\n1992 5 6\n", "ragged_rows", "row 3"),
        (CLEAN.replace("2.5", '"2.5'), "unreadable_file", "Row 3"),
        ("date,a,released,b\n1990Q1,1,1990Q2,5\n1990Q2,2,1990Q3,6\n", "several_tables", "row 2"),
        (rows("date,a,b", ["spring 92", "spring 91", "spring 90"]), "unreadable_dates", "spring 92"),
        (rows("year,a,b", [920, 910, 900]), "unreadable_dates", "'920'"),
        (CLEAN.replace("1990Q3", ""), "unreadable_dates", "row 2"),
        (CLEAN + ",4,40\n,5,50\n", "unreadable_dates", "row 6"),
        ("date,a,b\n", "no_data", "numbers"),
        ("date,a\n1990,.\n1991,.\n", "no_data", "numbers"),
    ],
)
def test_faults_are_named(refusal, text, code, named):
    error = refusal(text)
    assert (error.code, named in error.detail) == (code, True), error.detail


@pytest.mark.parametrize(
    ("text", "options", "index", "series"),
    [
        (rows("d,a,b", ["01/11/1990", "01/12/1990", "01/01/1991"]), {"day_first": True}, MONTHS, AB),
        (TWINS["ONS"][0], {"frequency": "annual"}, YEARS[:2], {"a": [9, 9], "b": [9, 9]}),
        (rows("date,x,y\ndate,a,b\ndate,%,bn", YEARS), {"header_row": 2}, YEARS, AB),
        (rows("k,a,b", YEARS), {"date_column": "none"}, None, {"k": [1990, 1991, 1992], **AB}),
        (rows("k,a,b", [45309, 45310, 45313]), {"date_column": "k"}, DAYS, AB),
        (CLEAN.replace("20", "x2"), {"ignore_columns": "b"}, QUARTERS, {"a": A}),
        (CLEAN.replace(",", "~"), {"delimiter": "~"}, QUARTERS, AB),
        ("x\n1,5\n2,5\n3,5\n", {"delimiter": "semicolon"}, None, {"x": A}),
        (TWINS["OECD"][0], {"name_column": "Country"}, QUARTERS, {"Land a": A, "Land b": B}),
    ],
)
def test_options_settle_what_a_file_leaves_open(read, text, options, index, series):
    table = read(text, **options)
    assert (table.index, table.series) == (index, series)


def test_files_are_joined_on_their_periods(read):
    first, second = (
        rows("date,a,b", ["1990-07-01", "1990-10-01", "1991-01-01"]),
        "t;b\nQ2 1991;2,5\nQ1 1991;1,5\n",
    )
    table = read(first, second)
    assert table.index == [*QUARTERS, "1991Q2"]
    assert table.series == {"a": [*A, None], "a b": [*B, None], "b b": [None, None, 1.5, 2.5]}
    assert read(first, second, join="inner").series == {"a": [3.5], "a b": [30], "b b": [1.5]}


@pytest.mark.parametrize(
    ("second", "code"),
    [
        (rows("date,c,d", MONTHS), "mixed_frequencies"),
        ("date,c\n2000Q1,1\n2000Q2,2\n", "no_common_dates"),
        ("c\n1\n2\n3\n", "no_dates"),
        ("", "unreadable_file"),
    ],
)
def test_a_file_that_cannot_be_joined_is_named(refusal, second, code):
    error = refusal(CLEAN, second)
    assert (error.code, "b.csv" in error.detail) == (code, True)
