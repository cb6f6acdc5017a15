"""The ways in which dates are written, and where each keeps its fields.

Labels are matched by shape (every digit replaced by 9), so a million dates cost a few regular
expressions and some array arithmetic.
"""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

Integers = NDArray[np.int64]

# English, German, French, Spanish, Italian, Portuguese and Dutch.
_MONTH_NAMES = (
    "january januar jänner janvier enero gennaio janeiro januari",
    "february februar février fevrier febrero febbraio fevereiro februari",
    "march märz maerz mrz mars marzo março maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august août aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember décembre decembre diciembre dicembre dezembro",
)
MONTHS = {
    name[:length]: number
    for number, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for length in (3, 4, len(name))
    if name[:length] != "jui"  # juin or juillet
}
ROMAN_QUARTERS = {"i": 1, "ii": 2, "iii": 3, "iv": 4}
_RANGES = {
    (first, first + months - 1): (kind, first // months + 1)
    for kind, months in (("quarter", 3), ("half", 6), ("year", 12))
    for first in range(1, 13, months)
}

_PARTS = {
    "YYYY": r"(?P<year>9999)",
    "YY": r"'?(?P<year>9999|99)",
    "MONTH": r"(?P<name>[^\W\d_]{3,10})\.?",
    "RANGE": r"(?P<first>[^\W\d_]{3,10})\.?(?: ?[-/] ?| to )(?P<last>[^\W\d_]{3,10})\.?",
    "MM": r"(?P<month>99?)",
    "DD": r"(?P<day>99?)(?:st|nd|rd|th|er)?",
    "QUARTER": r"(?:q|qtr|quarter|quartal|t|trim|trimestre|k|kw)\.?",
    "WEEKDAY": r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? |week (?:ending|of) )?",
    "TIME": r"(?:(?:[t:]|,? +)(?P<hour>99?)(?:(?::|(?=9999))(?P<minute>99)|(?=[- ]?[ap]m))"
    r"(?::?(?P<second>99)(?:[.,](?P<fraction>9{1,6})9*)?)?[- ]??(?P<noon>[ap]m)?"
    r" ?(?:(?P<utc>z|utc|gmt)|[a-z]{1,2}[sde]t)?"
    r"(?:(?P<sign>[+-])(?P<zone>99):?(?P<zone_minute>99)?)?(?: - [9./-]{10} 99:99(?::99)?)?)?",
    "~": r"(?: de |[-/.,:_ ]{0,3})",
}
_SPELLINGS = (
    ("day", r"YYYY(?:[-/.]|\. )MM(?:[-/.]|\. )DD\.?TIME"),
    ("day", r"YYYY ?[年년m] ?MM ?[月월d] ?DD[日일]?TIME"),
    ("day", r"WEEKDAYDD~MONTH~YYTIME"),
    ("day", r"WEEKDAYMONTH~DD(?:[-/., ]|, )YYTIME"),
    ("day", r"YYYY~MONTH~DDTIME"),
    ("compact_day", r"YYYY(?P<month>99)(?P<day>99)TIME"),
    ("compact_day", r"YYYY(?P<month>99)(?P<day>99)(?P<hour>99)(?P<minute>99)(?P<second>99)?"),
    ("day_or_month", r"WEEKDAY(?P<day>99?)(?:[-/. ]|\. )MM(?:[-/. ]|\. )YYTIME"),
    ("year", r"(?:yr|fy ?)?YYYY(?: \[yr9999\]|年|-?a9?|jj99)?"),
    ("half", r"YYYY~[hs](?P<part>9)"),
    ("half", r"[hs](?P<part>9)~YYYY"),
    ("quarter", r"YY~QUARTER~(?P<part>99?)(?: \[yr9999q9\])?"),
    ("quarter", r"QUARTER ?(?P<part>9)~YY"),
    ("quarter", r"(?P<part>9)(?:st|nd|rd|th|er|e|[.º°])? ?QUARTER~YY"),
    ("quarter", r"YYYY~(?P<part>99?)q"),
    ("quarter", r"YYYY~q?(?P<roman>i{1,3}|iv)"),
    ("quarter", r"q?(?P<roman>i{1,3}|iv)~YYYY"),
    ("month", r"YYYY~mm?(?P<part>99?)(?: \[yr9999m99\])?"),
    ("month", r"YYYY ?[年년] ?(?P<part>99?)[月월]"),
    ("month", r"m?(?P<part>99?)[-/. ]YYYY"),
    ("month", r"MONTH~YY"),
    ("month", r"YY~MONTH"),
    ("range", r"RANGE~YY"),
    ("range", r"YYYY~RANGE"),
    ("compact_month", r"YYYY(?P<part>99)"),
    ("week", r"YYYY~w(?P<part>99?)"),
    ("numbered", r"YYYY(?:[-/ ]|(?P<colon>:))(?P<part>99?)"),
    ("numbered", r"YYYY[-/](?P<part>9999)"),
    ("decimal", r"YYYY[.,](?P<fraction>9{1,6})9*"),
)
_PATTERNS = [
    (kind, re.compile(re.sub("|".join(_PARTS), lambda part: _PARTS[part[0]], spelling)))
    for kind, spelling in _SPELLINGS
]
_TO_SHAPE = str.maketrans("012345678\n\xa0\u202f–", "999999999   -")
_LONGEST = 48
_MOST_SHAPES = 2_000  # real dates have a few dozen shapes; free text has one a label


@dataclass(frozen=True, slots=True)
class _Layout:
    kind: str
    digits: dict[str, tuple[int, int]]  # field to its start and end in the label
    constants: dict[str, int]  # fields that the shape itself settles


@lru_cache(maxsize=4096)
def _layout(shape: str) -> _Layout | None:
    for kind, pattern in _PATTERNS:
        match = pattern.fullmatch(shape)
        if match is None:
            continue
        found = {field: text for field, text in match.groupdict().items() if text}
        constants = {
            "short_year": int(len(found["year"]) == 2),
            "colon": int("colon" in found),
            "noon": {"am": 1, "pm": 2}.get(found.get("noon", ""), 0),
            "sign": {"-": -1, "+": 1}.get(found.get("sign", ""), int("utc" in found)),  # 0: no zone
        }
        if "name" in found:
            if found["name"] not in MONTHS:
                continue
            constants["month" if kind == "day" else "part"] = MONTHS[found["name"]]
        if kind == "range":  # Jan - Mar 1978
            if (period := _RANGES.get((MONTHS.get(found["first"], 0), MONTHS.get(found["last"], 0)))) is None:
                continue
            kind, constants["part"] = period
        if "roman" in found:
            constants["part"] = ROMAN_QUARTERS[found["roman"]]
        digits = {field: match.span(field) for field, text in found.items() if text[0] == "9"}
        return _Layout(kind, digits, constants)
    return None


class Fields:
    """The numbers in all labels of one kind; a field that a label lacks is zero."""

    def __init__(self, groups: list[tuple[_Layout, NDArray[np.intp]]], labels: NDArray[np.object_]) -> None:
        rows = np.concatenate([rows for _, rows in groups])
        order = np.argsort(rows, kind="stable")
        self.rows = rows[order]
        self._values: dict[str, Integers] = defaultdict(lambda: np.zeros(len(rows), np.int64))
        for layout, members in groups:
            places = np.searchsorted(self.rows, members) if len(groups) > 1 else slice(None)
            text = "".join(labels[members]).encode("ascii", "replace")
            digits = np.frombuffer(text, np.uint8).reshape(len(members), -1) - ord("0")
            for field, (start, end) in layout.digits.items():
                width = 6 if field == "fraction" else end - start  # fractions are in millionths
                self[field][places] = digits[:, start:end] @ 10 ** np.arange(width)[::-1][: end - start]
            for field, value in layout.constants.items():
                if value:
                    self[field][places] = value

    def __getitem__(self, field: str) -> Integers:
        return self._values[field]


def split_fields(labels: Sequence[str]) -> dict[str, Fields]:
    """The fields of the labels that look like dates, by kind of spelling."""
    shapes = "\0".join(labels).translate(_TO_SHAPE).split("\0")
    if len(shapes) != len(labels):
        shapes = [label.translate(_TO_SHAPE) for label in labels]
    members: dict[str, list[int]] = defaultdict(list)
    for row, shape in enumerate(shapes):
        members[shape].append(row)
    likely = [shape for shape in members if "99" in shape and len(shape) <= _LONGEST]
    groups = defaultdict(list)
    for shape in sorted(likely, key=lambda shape: -len(members[shape]))[:_MOST_SHAPES]:
        if len(shape.lower()) == len(shape) and (layout := _layout(shape.lower())):
            groups[layout.kind].append((layout, np.array(members[shape], np.intp)))
    texts = np.array(labels, dtype=object)
    return {kind: Fields(group, texts) for kind, group in groups.items()}
