"""What marks cells as dates: their heading, their spelling, or their steady steps."""

import re

import numpy as np

from cointegrate.service.tables.cells import Texts
from cointegrate.service.tables.dates.parse import LIKELY_YEARS, parse_dates
from cointegrate.service.tables.dates.spellings import split_fields
from cointegrate.service.tables.layouts.time_counts import BARE_NUMBER

YEAR = re.compile(r"(?:1[89]|20)\d\d")
YEAR_NAME = re.compile(r"year|yr|yy|jahr|ann[ée]e|a[ñn]o|anno|jaar", re.IGNORECASE)
SURE_DATE_NAME = re.compile(
    YEAR_NAME.pattern + r"|years|yyyy\w*|fecha|date[ _]?time|time[ _]?(?:stamp|period)"
    r"|(?:obs\w*[ _]|ref_|trade_?|cal|[qmwy])?dat(?:e|es|um)|unix(?:[ _]?time(?:[ _]?stamp)?)?",
    re.IGNORECASE,
)
# These may as well name a series.
DATE_NAME = re.compile(
    SURE_DATE_NAME.pattern + r"|time|t|p[ée]riode?|zeit\w*|quarter|qtr|month|week|day"
    r"|obs|index|data|ts|epoch|fy|.*[ _](?:date|time|timestamp)|(?:open|close)time"
    r"|(?:fiscal|calendar|ref|reference|data|f)[ _]?year|(?:year|time|date|period)[ _]?(?:code|id|key|ms|utc)",
    re.IGNORECASE,
)
PERIOD_NAME = re.compile(rf"(?:{DATE_NAME.pattern}|wave|hour|minute)(?:[ _]?(?:id|code))?", re.IGNORECASE)
_DIGIT = re.compile(r"\d")
_FOOTNOTE = re.compile(
    r"(?<=\d)(?: ?[*†]+|(?: ?[(\[][a-z]{1,4}(?:\.| ?\d\d?)?[)\]])+| ?[pre]| [a-z]\d?/)$", re.IGNORECASE
)


def without_footnotes(labels: Texts) -> list[str]:
    """2024*, 2024 (p) and 2024p as 2024."""
    return [label if label[-1:].isdigit() else _FOOTNOTE.sub("", label) for label in labels]


def spelt_dates(texts: list[str]) -> list[str]:
    """Those that are dates and could not be numbers."""
    worded = [text for text in texts if not BARE_NUMBER.fullmatch(text)]
    return [worded[row] for fields in split_fields(worded).values() for row in fields.rows] if worded else []


def has_digit(cell: str) -> bool:
    return bool(_DIGIT.search(cell))


def steady_dates(numbers: list[str]) -> bool:
    dates = parse_dates(numbers)
    if len(numbers) < 2 or dates.readable.mean() < 0.8:
        return False
    span = int(np.bincount(dates.spans[dates.readable]).argmax())
    usual = dates.take(np.flatnonzero(dates.readable & (dates.spans == span)))
    if len(usual.stamps) < 2 or not LIKELY_YEARS[0] <= np.median(usual.years) <= LIKELY_YEARS[1]:
        return False
    if span == 0:
        return True
    steps = np.abs(np.diff(usual.stamps.astype("M8[M]").astype(np.int64)))
    return any(np.mean(steps == step) >= share for step, share in ((span, 0.7), (3, 1), (60, 1), (120, 1)))
