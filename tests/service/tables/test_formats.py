import bz2
import datetime
import gzip
import io
import json
import lzma
import struct
import zipfile

import openpyxl
import pandas as pd
import polars as pl
import pytest
from arro3.core import Array, DataType, Field, Schema, Table
from arro3.io import write_parquet

INDEX = ["1990Q1", "1990Q2", "1990Q3"]
SERIES = {"Löhne": [1.234, None, 3.125], "b": [10, 20, 30]}
FRAME = pd.DataFrame(SERIES, index=pd.date_range("1990", periods=3, freq="QS", name="date"))
CSV = FRAME.to_csv()


def workbook(**sheets):
    book, buffer = openpyxl.Workbook(write_only=True), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(buffer)
    return buffer.getvalue()


def stata(version):
    buffer = io.BytesIO()
    frame = FRAME.astype({"Löhne": "float32"}).rename(columns={"Löhne": "w"})
    frame.to_stata(buffer, convert_dates={"date": "tq"}, version=version)
    return buffer.getvalue()


def archive(name, content, **more):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as packed:
        for each in {name: content, **more}.items():
            packed.writestr(*each)
    return buffer.getvalue()


def parquet(frame):
    buffer = io.BytesIO()
    frame.write_parquet(buffer)
    return buffer.getvalue()


def parquet_with_periods():
    """As pandas writes a quarterly PeriodIndex: last, and as counts from 1970."""
    period = {"ARROW:extension:name": "pandas.period", "ARROW:extension:metadata": '{"freq": "Q-DEC"}'}
    fields = [Field(name, DataType.float64()) for name in SERIES]
    fields.append(Field("__index_level_0__", DataType.int64(), metadata=period))
    columns = [*SERIES.values(), [80, 81, 82]]
    arrays = [Array(values, field.type) for values, field in zip(columns, fields, strict=True)]
    buffer = io.BytesIO()
    write_parquet(Table.from_arrays(arrays, schema=Schema(fields)), buffer)
    return buffer.getvalue()


def ods(rows):
    def cell(value):
        kind, field = ("string", "string-value") if isinstance(value, str) else ("float", "value")
        typed = "" if value is None else f'office:value-type="{kind}" office:{field}="{value}"'
        return f"<table:table-cell {typed}/>"

    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    body += '<table:table-row table:number-rows-repeated="1048000"><table:table-cell/></table:table-row>'
    content = f'<office:spreadsheet><table:table table:name="Data">{body}</table:table></office:spreadsheet>'
    parts = {"content.xml": content, "META-INF/manifest.xml": "<manifest:manifest/>"}
    return archive("mimetype", "application/vnd.oasis.opendocument.spreadsheet", **parts)


def xls(rows):
    """BIFF8 records in a compound file: a header, the allocation table, the directory, and eight sectors."""

    def record(kind, data=b""):
        return struct.pack("<HH", kind, len(data)) + data

    def cell(row, column, value):
        if isinstance(value, str):
            return record(
                0x204, struct.pack("<4HB", row, column, 0, len(value), 1) + value.encode("utf-16-le")
            )
        return b"" if value is None else record(0x203, struct.pack("<3Hd", row, column, 0, value))

    def entry(name, kind, child, start, size):
        head = struct.pack("<64sHBB3i", name.encode("utf-16-le"), 2 * len(name) + 2, kind, 1, -1, -1, child)
        return head + struct.pack("<36xiQ", start, size)

    book, sheet = (record(0x809, struct.pack("<HH12x", 0x600, kind)) for kind in (5, 16))
    book += record(0x85, struct.pack("<IHBB4s", len(book) + 20, 0, 4, 0, b"Data")) + record(10)
    sheet += b"".join(
        cell(i, j, value) for i, row in enumerate(rows) for j, value in enumerate(row)
    ) + record(10)
    header = bytes.fromhex("d0cf11e0a1b11ae1") + struct.pack("<16x5H10x", 62, 3, 0xFFFE, 9, 6)
    header += struct.pack("<9i", 1, 1, 0, 4096, -2, 0, -2, 0, 0)
    chains = struct.pack("<10i", -3, -2, *range(3, 10), -2)
    directory = entry("Root Entry", 5, 1, -2, 0) + entry("Workbook", 2, -1, 2, 4096)
    front = header.ljust(512, b"\xff") + chains.ljust(512, b"\xff") + directory.ljust(512, b"\0")
    return front + (book + sheet).ljust(4096, b"\0")


def far_corner():
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"] = book.active["XFD1048576"] = 1
    book.save(buffer)
    return buffer.getvalue()


ROWS = [["date", *SERIES], *zip(FRAME.index.to_pydatetime(), *SERIES.values(), strict=True)]
LABELLED = [["date", *SERIES], *zip(INDEX, *SERIES.values(), strict=True)]
GRETL = """<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE gretldata SYSTEM "gretldata.dtd">
<gretldata name="made" frequency="4" startobs="1990:1" endobs="1990:3" type="time-series">
<variables count="3"><variable name="land"/><variable name="Löhne"/><variable name="b"/></variables>
<observations count="3"><obs>1 1.234 10 </obs><obs>1 NA 20 </obs><obs>1 3.125 30 </obs></observations>
<string-tables count="1"><valstrings owner="land" count="1">"North" </valstrings></string-tables>
</gretldata>"""
SAME_TABLE = {
    "xls": xls(LABELLED),
    "ods": ods(LABELLED),
    "Parquet": parquet(pl.DataFrame({"date": list(FRAME.index.date), **SERIES}).cast({"Löhne": pl.Float32})),
    "Parquet from pandas": parquet_with_periods(),
    "gretl": GRETL,
    "gretl, compressed": gzip.compress(GRETL.encode()),
    **{module.__name__: module.compress(CSV.encode()) for module in (gzip, bz2, lzma)},
    "zip": archive("Metadata_a.csv", "id,n\n1,2\n3,4", **{"__MACOSX/._a.csv": "", "a.csv": CSV}),
    "a workbook in a zip": archive("a.xlsx", workbook(Data=ROWS)),
    "JMulTi": "/* wages and\nother made data\n*/\n<1990 Q1>\nLöhne b\n1.234 10\nNaN 20\n3.125 30\n",
    "fixed width": "Date      Löhne    b\n1990Q1    1.234   10\n1990Q2            20\n1990Q3    3.125   30\n",
    **{
        name: CSV.encode(name)
        for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
    },
    "a stray byte in UTF-8": b"Title \xff\n" + CSV.encode(),
    "old Mac line ends": CSV.replace("\n", "\r"),
    "xlsx": workbook(README=[["Made on", datetime.date(2024, 5, 1)]], Data=[["Title"], [], *ROWS]),
    **{
        orient: FRAME.to_json(orient=orient, date_format="iso")
        for orient in ("split", "columns", "index", "table")
    },
    "records": FRAME.reset_index().to_json(orient="records", date_format="iso"),
    "lines": FRAME.reset_index().to_json(orient="records", lines=True, date_format="iso"),
    "split with Unix times": json.dumps(
        {
            "columns": list(SERIES),
            "index": [631152000000, 638928000000, 646790400000],
            "data": list(zip(*SERIES.values(), strict=True)),
        }
    ),
    "lists": json.dumps({"date": INDEX, **SERIES}),
    "JSON under a comment": "// saved by hand\r\n" + json.dumps({"date": INDEX, **SERIES}),
    "a table sent back": json.dumps({"index": INDEX, "series": SERIES, "notes": []}),
}


@pytest.mark.parametrize("content", SAME_TABLE.values(), ids=SAME_TABLE)
def test_every_format_gives_the_same_table(read, content):
    table = read(content)
    assert (table.index, table.series) == (INDEX, SERIES)


@pytest.mark.parametrize("version", [114, 117, 118])
def test_stata_quarters_and_single_precision(read, version):
    table = read(stata(version))
    assert (table.index, table.series) == (INDEX, {"w": SERIES["Löhne"], "b": SERIES["b"]})


def test_code_pages(read, refusal):
    text = "Год,Валовой внутренний продукт\n1990,1\n1991,2\n"
    assert list(read(text.encode("cp1251")).series) == ["Валовой внутренний продукт"]
    assert list(read(text.encode("koi8-r"), encoding="koi8-r").series) == ["Валовой внутренний продукт"]
    assert refusal(text, encoding="ascii").code == "unreadable_file"
    assert refusal(text, encoding="hex").code == "unknown_encoding"


def test_sheets(read, refusal):
    book = workbook(First=ROWS, Second=[["year", "c"], [1990, 1], [1991, 2]])
    assert read(book).series == SERIES
    assert read(book, sheet="second").series == read(book, sheet="2").series == {"c": [1, 2]}
    assert "'Second'" in refusal(book, sheet="Third").detail


def test_members_of_an_archive(read, refusal):
    packed = archive("first.csv", CSV, **{"more/second.csv": "year,c\n1990,1\n1991,2\n"})
    assert "'more/second.csv'" in read(packed).notes[0].message
    assert read(packed, member="Second").series == read(packed, member="2").series == {"c": [1, 2]}
    assert refusal(packed, member="third").code == "unknown_member"


@pytest.mark.parametrize(
    ("frequency", "start", "index"),
    [
        (1, "1990", ["1990", "1991", "1992"]),
        (12, "1990.11", ["1990-11", "1990-12", "1991-01"]),
        (5, "2024-01-04", ["2024-01-04", "2024-01-05", "2024-01-08"]),
        (52, "2024/01/03", ["2024-01-03", "2024-01-10", "2024-01-17"]),
        (5, "1", None),
    ],
)
def test_gretl_dates(read, frequency, start, index):
    table = read(GRETL.replace('"4" startobs="1990:1"', f'"{frequency}" startobs="{start}"'))
    assert (table.index, table.series) == (index, SERIES)


def test_a_number_in_a_workbook_is_never_a_thousand(read):
    book = workbook(Data=[["year", "typed", "text"], [1990, 1.234, "1,5"], [1991, 2.345, "2,5"]])
    assert read(book).series == {"typed": [1.234, 2.345], "text": [1.5, 2.5]}


REFUSED = {
    "pdf": (b"%PDF-1.7\n1 0 obj", "unsupported_format"),
    "png": (b"\x89PNG\r\n\x1a\n", "unsupported_format"),
    "cut xls": (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "unreadable_file"),
    "cut gzip": (gzip.compress(CSV.encode())[:-12], "unreadable_file"),
    "cut Parquet": (SAME_TABLE["Parquet"][:-20], "unreadable_file"),
    "a Word file": (archive("[Content_Types].xml", ""), "unsupported_format"),
    "entities": (GRETL.replace('SYSTEM "gretldata.dtd"', '[<!ENTITY e "1">]'), "unsupported_format"),
    "a short row in gretl": (GRETL.replace("NA 20", "20"), "unreadable_file"),
    "html": ("<!DOCTYPE html><p>404</p>", "unsupported_format"),
    "binary": (bytes(range(256)), "unsupported_format"),
    "empty": (" \n", "unreadable_file"),
    "cut workbook": (SAME_TABLE["xlsx"][:900], "unreadable_file"),
    "cut Stata file": (stata(118)[:400], "unreadable_file"),
    "cut JSON": (SAME_TABLE["records"][:-9], "unreadable_file"),
    "deep JSON": ("[" * 100_000, "unreadable_file"),
    "repeated key": ('{"a": {"1990": 1, "1990": 2}}', "unreadable_file"),
    "unequal lists": ('{"a": [1, 2], "b": [1]}', "unequal_lengths"),
}


@pytest.mark.parametrize(("content", "code"), REFUSED.values(), ids=REFUSED)
def test_refusals(refusal, content, code):
    assert refusal(content).code == code


OVERSIZED = {
    "bytes": (CSV, {"bytes": 20}),
    "unpacked workbook": (archive("xl/workbook.xml", b" " * 10**6), {"bytes": 10**5}),
    "unpacked zip": (archive("a.csv", b"1\n" * 10**5), {"bytes": 10**5}),
    "unpacked gzip": (gzip.compress(b"1\n" * 10**5), {"bytes": 10**5}),
    "unpacked Parquet": (parquet(pl.DataFrame({"a": [1] * 10**5})), {"bytes": 10**5}),
    "a cell in the far corner": (far_corner(), {}),
    "rows": (CSV, {"rows": 2}),
    "rows, before parsing": ('"' + "1\n" * 500, {"rows": 2}),
    "Stata rows": (stata(118), {"rows": 2}),
    "padding": ("," * 999 + "\n1" * 1000, {"bytes": 10**5}),
    "sparse records": (json.dumps([{f"k{i}": 1} for i in range(1000)]), {"bytes": 10**5}),
    "sparse long layout": (
        "id,year,value\n" + "".join(f"s{i // 2},{1700 + i},1\n" for i in range(400)),
        {"bytes": 10**5},
    ),
    "columns": ("1," * 30_000, {}),
}


@pytest.mark.parametrize(("content", "limits"), OVERSIZED.values(), ids=OVERSIZED)
def test_limits(refusal, content, limits):
    assert refusal(content, limits=limits).code == "too_large"
