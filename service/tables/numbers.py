"""Cells to numbers: missing marks, decimal commas, thousands separators, signs, units and flags."""

import itertools
import re
import unicodedata
from collections import Counter
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cointegrate.engine.core.checkpoint import checkpoint
from cointegrate.service.tables.cells import Mask, Texts

Floats = NDArray[np.float64]

_MISSING = re.compile(
    r"[-.:_–—…?*/ ]*|n[./ ]?[adv]\.?|nan|nat|null|none|nil|missing|<na>|\\n|k\.a\.|\.[a-z]|: ?@?[a-z]{1,3}"
    r"|\((?:na|nd|x|d|s)\)|(?:\[[a-z]{1,4} ?9{0,2}\] ?)+|#[a-z/0-9 ]+[!?]?|not available|no data"
    r"|(?:[a-z|]{1,3}|\([a-z]{1,3}\)) (?:\.\.+|:)|(?:\.\.+|:) (?:[a-z]{1,3}|\([a-z]{1,3}\))",  # with a flag
    re.IGNORECASE,
)
_COMMON_MISSING = frozenset(["", ".", "..", ":", "-", "NA", "N/A", "NaN", "null", "#N/A"])
# Matched against shapes, in which every digit but a leading zero is a 9. A small m is neither a scale
# nor a flag, as it could be either.
_NUMBER = re.compile(
    r"(?P<open>\()?(?P<sign>[-+])? ?(?P<currency>[$€£¥₹])? ?(?P<late_sign>-)?"
    r"(?P<digits>[.,]?[09](?:[09.,' ]*[09])?\.?)(?P<exponent>[eE][-+]?9+)?"
    r"(?(exponent)|(?: ?(?P<scale>[kKMBT]|bn|mn))?)"
    r" ?(?P<unit>[%$€£¥₹])?(?(open)\))(?P<minus>-)?"
    r"(?P<flag> [bcdefiprsuz]{1,3}| ?[eprEPR]| ?[*†]+| ?\([a-zA-Z]{1,3}\)|(?: ?\[[a-zA-Z]{1,4} ?9{0,2}\])+)?"
)
_SCALES = {"k": "e3", "K": "e3", "M": "e6", "mn": "e6", "B": "e9", "bn": "e9", "T": "e12"}
_MATURITY = re.compile(r"99? ?[A-Za-z]")
_WITH_POINT = re.compile(r"(?:[09]*|9{1,3}(?:([,' ])999)(?:\1(?:999))*|99?(?:,99)+,999)(?:\.[09]*)?")
_SWAP_MARKS = str.maketrans(".,", ",.")
_TO_SHAPE = str.maketrans("012345678\x01", "9999999990")
_LEADING_ZERO = re.compile(r"0(?<![\d.,]0)(?=[.,])")
_LOOK_ALIKES = str.maketrans("−–’\0\x01", "--'??")
_SUPERSCRIPTS = re.compile("[¹²³⁰-⁹]+")
_TO_PLAIN = {".": str.maketrans("", "", ",' "), ",": str.maketrans(",", ".", ".' ")}
_EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}\.\d{3}")


@dataclass(frozen=True, slots=True)
class _Form:
    start: int
    end: int
    sign: int
    marks: str  # the decimal marks under which this is a number; "" where it has no mark to judge by
    extra: str | None
    scale: str  # as an exponent, so that 62.7M is exact


@lru_cache(maxsize=8192)
def _form(shape: str) -> _Form | None:
    match = _NUMBER.fullmatch(shape)
    if match is None:
        return None
    digits = match["digits"]
    marks = "." * bool(_WITH_POINT.fullmatch(digits))
    marks += "," * bool(_WITH_POINT.fullmatch(digits.translate(_SWAP_MARKS)))
    if not marks:
        return None
    if "." not in digits and "," not in digits:
        marks = ""
    elif match["exponent"]:
        marks = "," if "," in digits else "."
    negative = match["open"] or match["sign"] == "-" or match["late_sign"] or match["minus"]
    extra = "flags" if match["flag"] else "units" if match["unit"] or match["currency"] else None
    scale = _SCALES.get(match["scale"], "")
    end = match.end("exponent" if match["exponent"] else "digits")
    sign = -1 if negative else 1
    return _Form(match.start("digits"), end, sign, marks, "scales" if scale else extra, scale)


@dataclass(slots=True)
class Column:
    """A column read both ways, until the decimal mark is settled."""

    readings: dict[str, Floats]  # by decimal mark; NaN where a cell is missing or no number
    missing: Mask
    votes: Counter[str] = field(default_factory=Counter)  # cells that fit ".", "," or both (".,")
    extras: set[str] = field(default_factory=set)
    headings: tuple[str, ...] = ()  # every cell above it, such as a code or a description

    @property
    def numbers(self) -> Mask:
        return ~(np.isnan(self.readings["."]) & np.isnan(self.readings[","]))

    @property
    def words(self) -> Mask:
        return ~self.numbers & ~self.missing

    @property
    def is_numeric(self) -> bool:
        return bool(self.numbers.sum() >= max(self.words.sum(), 1))


def scan(cells: Texts, na_values: str | None = None) -> Column:
    checkpoint()
    if na_values:
        cells = np.where(pd.Index(cells, dtype=object).isin(na_values.split("|")), "", cells)
    return _scan_plain(cells) or _scan_by_shape(cells)


def kinds_of(block: Texts, na_values: str | None = None) -> tuple[Mask, Mask]:
    """Which cells of a block hold numbers, and which hold words."""
    found = scan(block.ravel(), na_values)
    return found.numbers.reshape(block.shape), found.words.reshape(block.shape)


def _scan_plain(cells: Texts) -> Column | None:
    """The quick way, for a column that Python itself reads and that shows its decimal point."""
    texts = cells.tolist()
    try:
        values = np.array([np.nan if text in _COMMON_MISSING else float(text) for text in texts])
    except ValueError:
        return None
    if np.isinf(values).any() or "_" in "".join(texts):
        return None
    marked = (text for text in texts if "." in text and text not in _COMMON_MISSING)
    if (first := next(marked, None)) and all(map(_EITHER_WAY.fullmatch, itertools.chain([first], marked))):
        return None
    return Column({".": values, ",": values}, np.isnan(values), Counter({".": len(texts)} if first else {}))


def _scan_by_shape(cells: Texts) -> Column:
    column = Column({mark: np.full(len(cells), np.nan) for mark in ".,"}, np.zeros(len(cells), bool))
    if not len(cells):
        return column
    joined = "\0".join(cells)
    if not joined.isascii() or joined.count("\0") != len(cells) - 1 or "\x01" in joined:
        cells = np.array([_plain_characters(cell) for cell in cells], object)
        joined = "\0".join(cells)
    shapes = np.array(_LEADING_ZERO.sub("\x01", joined).translate(_TO_SHAPE).split("\0"), object)
    codes, distinct = pd.factorize(shapes)
    order, ends = np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes)).tolist()
    forms = {shape: _form(shape) for shape in distinct if len(shape) <= 60 and "9" in shape}
    scaled = [shape for shape, form in forms.items() if form and form.scale]
    if all(map(_MATURITY.fullmatch, scaled)):  # 3M and 12M alone are maturities, not millions
        forms |= dict.fromkeys(scaled)
    for shape, start, end in zip(distinct, [0, *ends], ends, strict=False):
        if len(shape) > 60:
            continue
        rows = order[start:end]
        if (form := forms.get(shape)) is None:
            column.missing[rows] = bool(_MISSING.fullmatch(shape))
            continue
        digits = "\0".join([cell[form.start : form.end] + form.scale for cell in cells[rows]])
        for mark in form.marks or ".,":
            values = np.array(digits.translate(_TO_PLAIN[mark]).split("\0"), object).astype(float)
            column.readings[mark][rows] = np.where(np.isinf(values), np.nan, form.sign * values)
        column.votes[form.marks] += len(rows)
        column.extras |= {form.extra} if form.extra else set()
    return column


def _plain_characters(cell: str) -> str:
    """Superscripts become flags first: normalising would turn the footnote in 12¹ into a digit."""
    return unicodedata.normalize("NFKC", _SUPERSCRIPTS.sub("*", cell)).translate(_LOOK_ALIKES)
