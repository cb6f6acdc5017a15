import datetime
import gzip
import io
import json
import zipfile

import openpyxl
import pandas as pd
import pytest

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


def archive(name, content):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as packed:
        packed.writestr(name, content)
    return buffer.getvalue()


ROWS = [["date", *SERIES], *zip(FRAME.index.to_pydatetime(), *SERIES.values(), strict=True)]
SAME_TABLE = {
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


def test_a_number_in_a_workbook_is_never_a_thousand(read):
    book = workbook(Data=[["year", "typed", "text"], [1990, 1.234, "1,5"], [1991, 2.345, "2,5"]])
    assert read(book).series == {"typed": [1.234, 2.345], "text": [1.5, 2.5]}


REFUSED = {
    "pdf": (b"%PDF-1.7\n1 0 obj", "unsupported_format"),
    "png": (b"\x89PNG\r\n\x1a\n", "unsupported_format"),
    "xls": (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "unsupported_format"),
    "gzip": (gzip.compress(CSV.encode()), "unsupported_format"),
    "zip": (archive("data.csv", CSV), "unsupported_format"),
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
    "bytes": (CSV, {"max_bytes": 20}),
    "unpacked workbook": (archive("xl/workbook.xml", b" " * 10**6), {"max_bytes": 10**5}),
    "rows": (CSV, {"max_rows": 2}),
    "rows, before parsing": ('"' + "1\n" * 500, {"max_rows": 2}),
    "Stata rows": (stata(118), {"max_rows": 2}),
    "padding": ("," * 999 + "\n1" * 1000, {"max_bytes": 10**5}),
    "sparse records": (json.dumps([{f"k{i}": 1} for i in range(1000)]), {"max_bytes": 10**5}),
    "sparse long layout": (
        "id,year,value\n" + "".join(f"s{i // 2},{1700 + i},1\n" for i in range(400)),
        {"max_bytes": 10**5},
    ),
    "columns": ("1," * 30_000, {}),
}


@pytest.mark.parametrize(("content", "limits"), OVERSIZED.values(), ids=OVERSIZED)
def test_limits(refusal, content, limits):
    assert refusal(content, limits=limits).code == "too_large"
