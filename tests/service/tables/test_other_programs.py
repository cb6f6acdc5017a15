"""SAS files are read. Those of R, SPSS and EViews are refused, with the line that exports them."""

import gzip
import math
import struct

import pytest

# Days from 1960, a unit whose blank name looks like padding, and a series with a zero and a missing value.
ROWS = [(10958, "a", 1.5), (11048, "a", 0.0), (11139, "", None), (11231, "", -2.25)]
COLUMNS = [("DATE", 1, "YYQ"), ("REMARK", 2, ""), ("GDP", 1, "")]


def ibm_float(value):
    if not value:
        return (b"." if value is None else b"\0") + bytes(7)
    exponent = math.floor(math.log(abs(value), 16)) + 1
    return bytes([64 + exponent + 128 * (value < 0)]) + int(abs(value) * 16.0 ** (14 - exponent)).to_bytes(7)


def transport(rows=ROWS, members=1):
    def cards(data):
        return data + b" " * (-len(data) % 80)

    def header(kind, digits="0" * 30):
        return cards(f"HEADER RECORD*******{kind:8}HEADER RECORD!!!!!!!{digits}".encode())

    def names(first):
        return f"{first:64}01JAN20:00:00:00".encode() + cards(b"01JAN20:00:00:00")

    fields = b"".join(
        struct.pack(
            ">4h8s40s8s", kind, 0, 8, at, f"{name:8}".encode(), b" " * 40, f"{form:8}".encode()
        ).ljust(140, b"\0")
        for at, (name, kind, form) in enumerate(COLUMNS, 1)
    )
    data = b"".join(ibm_float(day) + f"{word:8}".encode() + ibm_float(value) for day, word, value in rows)
    member = header("MEMBER", "000000000000000001600000000140") + header("DSCRPTR") + names("SAS     DATA")
    member += header("NAMESTR", "0000000003" + "0" * 20) + cards(fields) + header("OBS") + cards(data)
    return header("LIBRARY") + names("SAS     SAS     SASLIB") + member * members


def data_set(rows=ROWS, declared=None):
    """A 32-bit .sas7bdat: a header, a page of descriptions and a page of rows."""
    size, count = 2048, len(COLUMNS)
    magic = bytes(12) + bytes.fromhex("c2ea8160b31411cfbd92080009c7318c181f1011")
    header = (magic + bytes(5) + b"\1").ljust(196, b"\0") + struct.pack("<3I", size, size, 2)
    words = "".join(f"{name:8}{form:8}" for name, _, form in COLUMNS).encode()
    parts = [
        struct.pack("<4s16x2I8xI", b"\xf7" * 4, 24, declared or len(rows), count).ljust(480, b"\0"),
        struct.pack("<4s2I", b"\xf6" * 4, count, 0),
        struct.pack("<iH38x", -3, 40 + len(words)) + words,
        struct.pack("<i8x", -1)
        + b"".join(struct.pack("<4H", 0, 40 + 16 * at, len(each[0]), 0) for at, each in enumerate(COLUMNS))
        + bytes(8),
        struct.pack("<i8x", -4)
        + b"".join(struct.pack("<2I2xBx", 8 * at, 8, each[1]) for at, each in enumerate(COLUMNS))
        + bytes(8),
        *(struct.pack("<i32x2H12x", -1026, 48 + 16 * at, len(each[2])) for at, each in enumerate(COLUMNS)),
    ]
    starts = [256 + sum(map(len, parts[:at])) for at in range(len(parts))]
    pointers = b"".join(struct.pack("<2I4x", *each) for each in zip(starts, map(len, parts), strict=True))
    described = (struct.pack("<16x3H2x", 0, len(parts), len(parts)) + pointers).ljust(256, b"\0")
    data = struct.pack("<16x3H2x", 256, len(rows), 0) + b"".join(
        struct.pack("<d8sd", day, f"{word:8}".encode(), math.nan if value is None else value)
        for day, word, value in rows
    )
    return b"".join(page.ljust(size, b"\0") for page in (header, described + b"".join(parts), data))


@pytest.mark.parametrize(
    "content", [transport(members=2), gzip.compress(data_set())], ids=["xpt", "sas7bdat"]
)
def test_sas_files(read, content):
    table = read(content)
    assert table.index == ["1990Q1", "1990Q2", "1990Q3", "1990Q4"]
    assert table.series == {"GDP": [1.5, 0, None, -2.25]}


@pytest.mark.parametrize(
    ("content", "code"),
    [
        (transport()[:-100], "unreadable_file"),
        (data_set(declared=9), "unreadable_file"),
        (data_set(declared=2**31), "too_large"),
    ],
    ids=["cut short", "rows absent", "too many rows"],
)
def test_faulty_sas_files(refusal, content, code):
    assert refusal(content).code == code


@pytest.mark.parametrize(
    ("content", "program", "line"),
    [
        (gzip.compress(b"RDX3\nX\n\0\0\0\3"), "an R workspace", 'write.csv(get(load("data.RData")'),
        (gzip.compress(b"X\n\0\0\0\3\0\4\3\1"), "an R object", 'write.csv(readRDS("data.rds")'),
        (b"$FL2@(#) IBM SPSS STATISTICS\0\0", "SPSS", "SAVE TRANSLATE"),
        (b"New MicroTSP Workfile\0\0\0", "EViews", "wfsave"),
        (b"EViews File V01\0\0\0", "EViews", "wfsave"),
        (b"**COMPRESSED** **COMPRESSED**", "SAS", "proc export"),
    ],
    ids=["RData", "rds", "sav", "old wf1", "wf1", "cport"],
)
def test_refusals_give_the_line_that_exports(refusal, content, program, line):
    error = refusal(content)
    assert error.code == "unsupported_format" and program in error.detail and line in error.detail
