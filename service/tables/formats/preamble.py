"""Comments above a text table, and the first date that JMulTi's files declare there."""

import re
from dataclasses import replace

import numpy as np

from cointegrate.service.tables.cells import Cells
from cointegrate.service.tables.dates.sequences import dates_from
from cointegrate.service.tables.numbers import scan

_COMMENT = r"/\*(?s:.*?)\*/|(?:#(?![,;\t|]|[A-Z]+[/!?])|//|[%*] ).*+"
_PREAMBLE = re.compile(rf"(?:[ \t]*+(?:{_COMMENT})?[ \t\r]*+\n){{0,100000}}+")
_FIRST_DATE = re.compile(r"[ \t]*<\s*(\d{4})(?:\s*([QM])\s*(\d\d?))?\s*>[ \t]*(?=\n)", re.IGNORECASE)
_FREQUENCIES = {"": "1", "Q": "4", "M": "12"}


def split_preamble(text: str) -> tuple[str, str, re.Match[str] | None]:
    """The comments, the text with empty lines in their place, and any mark such as <1960 Q1>."""
    comments = match[0] if (match := _PREAMBLE.match(text)) else ""
    first_date = _FIRST_DATE.match(text, len(comments))
    start = first_date.end() if first_date else len(comments)
    return comments, "\n" * comments.count("\n") + text[start:], first_date


def restore_header(cells: Cells, comments: str) -> None:
    """numpy and others write the names as the last comment. It counts if it fits and no other header follows."""
    lines = comments.rstrip().split("\n")
    filled = np.flatnonzero((cells.text[: len(lines) + 100] != "").any(axis=1))
    last = lines[-1].lstrip(" \t#/")
    if not len(filled) or not last or last.endswith(("*/", ".")) or ": " in last:
        return
    names = last.split() if cells.delimiter == " " else last.split(cells.delimiter)
    first = cells.text[filled[0]]
    if len(names) == cells.widths[filled[0]] and scan(first).numbers.any():
        cells.text[len(lines) - 1, : len(names)] = [name.strip(' "') for name in names]
        cells.widths[len(lines) - 1] = len(names)


def with_dates(cells: Cells, first_date: re.Match[str]) -> Cells:
    """A column of dates beside the rows below the header."""
    year, letter, part = first_date.groups("")
    rows = np.flatnonzero(cells.widths)
    dates = dates_from(f"{year}:{part}".rstrip(":"), _FREQUENCIES[letter.upper()], len(rows) - 1)
    if not dates:
        return cells
    column = np.full(len(cells.text), "", object)
    column[rows] = ["date", *dates]
    return replace(cells, text=np.column_stack([column, cells.text]), widths=cells.widths + (column != ""))
