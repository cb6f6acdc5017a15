"""CSV and its relatives to cells."""

import csv
import re
from collections.abc import Iterator

import numpy as np

from cointegrate.engine.core.errors import InputError
from cointegrate.service.tables.cells import MOST_COLUMNS, Cells, Limits, gather, spread
from cointegrate.service.tables.formats.fixed_width import split_fixed_width
from cointegrate.service.tables.formats.preamble import restore_header, split_preamble, with_dates
from cointegrate.service.tables.options import ReadOptions

_NAMED = {"tab": "\t", "space": " ", "comma": ",", "semicolon": ";"}
_CANDIDATES = "\t;|, "  # on a tie the earlier wins: commas and spaces also occur inside numbers
_DECLARED = re.compile(r'"?sep=([^"\n])"?[,;\t]*(?=\n)', re.IGNORECASE)
_ALIGNED = re.compile(r"^[^,;|]*\d {2,}[-+]?\d[^,;|]*$")  # columns lined up with spaces, and perhaps tabs
_LATER_COMMENT = re.compile(r"\n# .*")
_LINE = re.compile(r".*+\n|.++")
_QUOTED = re.compile(r'"[^"]*"')
_NUMERIC = re.compile(r"\s*[-+−($€£]*\d[\d.,'/:\s]*(?:[eE][-+]?\d+)?[-%)*$€£a-z\s]{0,4}|\s*\d{4}[-\w]{2,6}")


def read_delimited(text: str, options: ReadOptions, limits: Limits) -> Cells:
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    limits.check(text.count("\n"))
    delimiter = options.delimiter
    if declared := _DECLARED.match(text):
        delimiter, text = delimiter or declared[1], text[declared.end() :]
    comments, text, first_date = ("", text, None) if options.header_row else split_preamble(text)
    cells = _split(text, _NAMED.get(delimiter, delimiter) if delimiter else _find_delimiter(text), limits)
    restore_header(cells, comments)
    return with_dates(cells, first_date) if first_date else cells


def _split(text: str, delimiter: str, limits: Limits) -> Cells:
    if delimiter == " ":
        text = _LATER_COMMENT.sub("\n", text)
        _check_widths(text, None, 1, limits)
        if rows := split_fixed_width(text, limits):
            return gather(rows, limits, delimiter)
    _check_widths(text, delimiter.strip(" ") or None, text.count("\n", 0, -1) + 1, limits)
    if delimiter == " ":
        text = "\n".join(line.strip() for line in text.replace("\t", " ").split("\n"))
    try:
        cells = gather(_rows(text, delimiter, strict=True), limits, delimiter)
    except csv.Error:
        cells = gather(_rows(text, delimiter, strict=False), limits, delimiter)
    if _lacks_row_name_header(cells, text):
        cells.text[0] = np.roll(cells.text[0], 1)
        cells.widths[0] += 1
    return cells


def _check_widths(text: str, delimiter: str | None, rows: int, limits: Limits) -> None:
    """Refuse a long text before any cell is made: its last line may be the one that widens all the others."""
    most = min(MOST_COLUMNS, limits.cells // rows)
    for line in _lines(text) if len(text) > 2**20 else ():
        if (line.count(delimiter) if delimiter else len(line) // 2) >= most:
            limits.check(rows, len(_QUOTED.sub("0", line, most + 1).split(delimiter, most)))


def _lines(text: str) -> Iterator[str]:
    """io.StringIO would hold a copy, at four bytes a character."""
    return (line[0] for line in _LINE.finditer(text))


def _rows(text: str, delimiter: str, *, strict: bool) -> Iterator[list[str]]:
    reader = csv.reader(_lines(text), delimiter=delimiter, skipinitialspace=True, strict=strict)
    if strict:
        yield from reader
        return
    # Loose quoting is forgiven within a line. Across lines it would swallow observations.
    line = 1
    try:
        for row in reader:
            if reader.line_num > line:
                raise csv.Error
            line += 1
            yield row
    except csv.Error:
        detail = f"Row {line} opens a quotation mark that it does not close, or has an overlong field."
        raise InputError("unreadable_file", detail) from None


def _find_delimiter(text: str) -> str:
    """The separator that sets a number apart in the most lines."""
    starts = {text.rfind("\n", 0, position) + 1 for position in spread(len(text), 300).tolist()}
    lines = [_QUOTED.sub("0", text[start : start + 2000].partition("\n")[0]).strip(" ") for start in starts]
    if 2 * sum(bool(_ALIGNED.search(line)) for line in lines) > len(lines):
        return " "
    scores = {
        candidate: sum(
            candidate in line and any(_NUMERIC.fullmatch(field[:60]) for field in line.split(candidate))
            for line in lines
        )
        for candidate in _CANDIDATES
    }
    best = max(scores.values())
    if best < len(lines) / 4 and best == scores[" "]:  # a lone column under a title
        return ","
    return next(candidate for candidate, score in scores.items() if score >= 0.6 * best)


def _lacks_row_name_header(cells: Cells, text: str) -> bool:
    """R's write.table gives the row names no header, so its first line is one field short."""
    widths = cells.widths[1:][cells.widths[1:] > 0]
    if not len(widths) or not cells.widths[0] or (widths != cells.widths[0] + 1).any():
        return False
    # A split 1,5 or 1,234 also adds a field, so between commas only R's quoted names count.
    quoted = text.startswith('"', text.find("\n") + 1)
    return (quoted or cells.delimiter != ",") and bool((cells.text[1:, -1] != "").any())
