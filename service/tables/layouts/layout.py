"""A table's observations, apart from the titles, headers and footnotes around them."""

import re
from dataclasses import dataclass

from cointegrate.engine.core.errors import InputError, Note
from cointegrate.service.tables.cells import Cells, Positions
from cointegrate.service.tables.dates.parse import Dates
from cointegrate.service.tables.options import ReadOptions

SUMMARY = re.compile(
    r"(?:grand |sub)?totals?\b|sum(?:me)?\b|mean\b|average\b|gesamt|insgesamt", re.IGNORECASE
)


@dataclass(frozen=True, slots=True)
class Layout:
    above: Cells  # titles, headers and units
    body: Cells  # one row an observation
    dates: Dates | None  # of the body's rows


def no_data(cause: str = "The file has no rows of numbers.") -> InputError:
    detail = f"{cause} Send a table with a row for each date and a column for each series."
    return InputError("no_data", detail)


def filled_rows(cells: Cells, options: ReadOptions) -> Cells:
    cells = cells.take(cells.lines >= (options.header_row or 1)).filled()
    if not len(cells.text):
        raise no_data()
    return cells


def note_left_out(cells: Cells, rows: Positions, notes: list[Note]) -> None:
    left = cells.take(rows).filled()
    if count := len(left.text):
        shown = [
            f"{left.place(at)} ({next(filter(None, row))[:40]!r})" for at, row in enumerate(left.text[:5])
        ]
        more = f" and {count - 5:,} more" if count > 5 else ""
        notes.append(Note("rows_left_out", f"Left out as no observations: {', '.join(shown)}{more}."))
