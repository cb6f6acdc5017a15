"""Small files that would grow without bound are refused, for the right cause."""

import bz2
import gzip
import io
import json
import sys
import tracemalloc
import zipfile

import openpyxl
import pandas as pd
import polars as pl
import pytest

from cointegrate.engine.core.errors import InputError
from cointegrate.service.intake.payload import Payload
from cointegrate.service.problems import as_problem
from cointegrate.service.settings import Settings
from cointegrate.service.tables.formats import binary
from tests.service.tables.test_formats import CSV, GRETL, ROWS, SERIES, parquet, workbook

METHODS = [zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA]
LONG = "x" * 30_000
REPEATED_ROWS = {
    "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
    "META-INF/manifest.xml": "<manifest:manifest/>",
    "content.xml": '<table:table table:name="D"><table:table-row table:number-rows-repeated="1000000">'
    '<table:table-cell table:number-columns-repeated="1000" office:value-type="float" office:value="1"/>'
    "</table:table-row></table:table>",
}


def zipped(parts, method=zipfile.ZIP_DEFLATED, declared=None):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", method) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
            if declared:
                archive.getinfo(name).file_size = declared
    return buffer.getvalue()


def with_stray_cell(place):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"] = book.active[place] = 1
    book.save(buffer)
    return buffer.getvalue()


def stata_with_long_strings():
    buffer = io.BytesIO()
    pd.DataFrame({"a": [LONG] * 400}).to_stata(buffer, version=118, convert_strl=["a"])
    return buffer.getvalue()


def cause_of_413(body, **settings):
    with pytest.raises(InputError) as caught:
        Payload(body, "", "", Settings(**{"max_body_bytes": 4_000_000} | settings)).as_table()
    assert as_problem(caught.value).status == 413
    return caught.value.detail


@pytest.mark.parametrize("method", METHODS)
def test_a_zip_is_read_and_checked_whatever_its_compression(read, refusal, method):
    content = zipped({"a.csv": CSV}, method)
    assert read(content).series == SERIES
    assert refusal(zipped({"a.csv": CSV}, method, declared=50)).code == "unreadable_file"


@pytest.mark.parametrize("method", METHODS[1:])
@pytest.mark.parametrize("name", ["a.csv", "xl/workbook.xml"])
def test_a_zip_that_understates_its_size(name, method):
    content = zipped({name: bytes(2_000_000)}, method, declared=10)
    assert "100,000 bytes once unpacked" in cause_of_413(content, max_body_bytes=100_000)


OVERSIZED = {
    "nested": (lambda: gzip.compress(bz2.compress(bytes(5_000_000))), "once unpacked"),
    "zip entries": (lambda: zipped(dict.fromkeys(map(str, range(20_001)), ""), 0), "20,000 files"),
    "a shared string": (lambda: workbook(Data=[[LONG]] * 140), "once unpacked"),
    "repeated rows": (lambda: zipped(REPEATED_ROWS), "once unpacked"),
    "a Parquet string": (lambda: parquet(pl.DataFrame({"a": [LONG] * 400})), "once unpacked"),
    "a Stata string": (stata_with_long_strings, "once unpacked"),
    "a gretl string": (
        lambda: GRETL.replace("North", LONG).replace("<obs>", "<obs>1 1 1</obs>" * 99 + "<obs>").encode(),
        "once unpacked",
    ),
    "a cell beyond the limit": (lambda: with_stray_cell("ZZ1000"), "stray cells"),
    "a cell within it": (lambda: with_stray_cell("ZZ500"), "only 2 are filled"),
    "ragged text": (lambda: b"a," * 999 + b"\n1" * 500, "only 1,500 are filled"),
    "sparse JSON": (lambda: json.dumps([{f"k{i}": 1} for i in range(700)]).encode(), "only 700 are filled"),
}


@pytest.mark.parametrize(("make", "cause"), OVERSIZED.values(), ids=OVERSIZED)
def test_what_a_file_turns_into_is_limited(make, cause):
    assert cause in cause_of_413(make())


def test_packed_json_meets_the_limits_of_json():
    content = gzip.compress(json.dumps([{"a": 1}] * 100).encode())
    assert "COINTEGRATE_MAX_JSON_VALUES" in cause_of_413(content, max_json_values=100)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"11," * 400_000, "20,000 columns"),
        (b"11 " * 400_000, "20,000 columns"),
        ((b"11," * 500 + b"\n") * 800 + b"1," * 999, "666,666 cells"),
        (b'{"a": [' + b'"ab",' * 400_000 + b"1]}", "1,000 rows"),
    ],
    ids=["a line", "a line with spaces", "a wide last line", "a JSON list"],
)
def test_text_is_refused_before_its_cells_are_made(content, cause):
    tracemalloc.start()
    try:
        assert cause in cause_of_413(content, max_observations=1000)
        assert tracemalloc.get_traced_memory()[1] < 10 * len(content)  # cells take twice that
    finally:
        tracemalloc.stop()


def test_files_share_a_limit_on_their_growth(read, refusal):
    content = gzip.compress(CSV.encode() + b" " * 60_000)
    assert read(content, limits={"bytes": 100_000}).series == SERIES
    assert refusal(content, content, limits={"bytes": 100_000}).code == "too_large"


@pytest.mark.parametrize("make", [lambda: workbook(Data=ROWS * 3000), lambda: gzip.compress(b"") * 9999])
def test_a_reader_has_a_deadline(monkeypatch, make):
    monkeypatch.setattr(binary, "_seconds_for", lambda _: 1e-4)
    assert "far longer" in cause_of_413(make())


def test_the_child_finds_packages_where_this_process_does(read, monkeypatch):
    monkeypatch.setattr(sys, "executable", sys._base_executable)  # without the environment's packages
    assert read(workbook(Data=ROWS)).series == SERIES
