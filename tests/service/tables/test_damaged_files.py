"""Whatever the bytes, the reader gives a table that can be sent on, or an InputError."""

import json
import random

import pytest

from cointegrate.engine.core.errors import InputError
from cointegrate.service.tables.dates.calendar import read_calendar

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

SOUND = [
    b"Title\n\ndate,a,b\n1990Q3,1.5,10\n1990Q4,2.5,20\n1991Q1,3.5,30\nTotal,7.5,60\n",
    b"Datum;a;a_FLAGS\n18.01.24;1.234,5;\n19.01.24;2,5;p\n20.01.24;.;x\n22.01.24;3,5;\n",
    b"geo,year,month,value\nDE,1990,1,1\nDE,1990,2,2\nFR,1990,1,3\nFR,1990,2,4\n",
    b"name,1990,1991,1992\na,1,2,3\nb,4 p,5,:\n",
    b'{"columns": ["a"], "index": [631152000000, 638928000000], "data": [[1.5], [null]]}',
]
SPLINTERS = [
    *[
        r",",
        r";",
        r'"',
        r".",
        r"-",
        r"[",
        r"null",
        r"0000",
        r"1e400",
        r"1,234",
        r"date",
        r"²",
        r"İ",
        r"\ud800",
        r"12:30",
    ],
    "\n",
    "\t",
    "\0",
    "9" * 400,
    "",
]


def assert_usable(table):
    sent = json.loads(table.model_dump_json())
    assert sent["series"] == table.series  # NaN or infinity would have become null
    assert len({len(values) for values in table.series.values()}) == 1
    assert table.index is None or read_calendar(table.index).labels == table.index


@pytest.mark.parametrize("sound", SOUND, ids=["titles", "German", "long", "wide", "JSON"])
def test_seeded_damage(read, sound):
    draw, readable = random.Random(1), 0
    for _ in range(200):
        content = bytearray(sound)
        for _ in range(draw.randint(1, 3)):
            start = draw.randrange(len(content))
            content[start : start + draw.choice([0, 1, 4])] = draw.choice(SPLINTERS).encode()
        try:
            table = read(bytes(content))
        except InputError:
            continue
        assert_usable(table)
        readable += 1
    assert 0 < readable < 200


def test_a_footnoted_number_among_the_dates(refusal):
    assert "'191e' in row 3" in refusal("a,b,when\n1.5,10,1990Q3\n2.5,20,191e").detail


def test_numbers_too_large_for_a_float_in_the_date_column(refusal):
    assert refusal("date,a\n" + "".join(f"{'9' * 400}{n},1\n" for n in range(3))).code == "unreadable_dates"


def test_dates_switched_off_do_not_return_as_labels(read):
    table = read("when,a\n1990Q3,1\n1991Q1,2\n", date_column="none")
    assert (table.index, table.series) == (None, {"a": [1, 2]})
