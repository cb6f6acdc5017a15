"""Tables whose dates run across a row."""

import re

import numpy as np
import pandas as pd

from cointegrate.engine.core.errors import Note
from cointegrate.service.tables.cells import MARGIN_ROWS, Cells, Limits, Texts, filled_forward, spread
from cointegrate.service.tables.layouts.date_labels import (
    has_digit,
    spelt_dates,
    steady_dates,
    without_footnotes,
)
from cointegrate.service.tables.layouts.date_parts import part_of_year
from cointegrate.service.tables.layouts.keys import first_repeat
from cointegrate.service.tables.layouts.time_counts import BARE_NUMBER, is_run_of_years
from cointegrate.service.tables.numbers import scan

_PREFIXED_YEAR = re.compile(r"([^\W\d]+\.?)(\d{4})")
_MOST_SUMMARIES = 5


def date_row(text: Texts, column: int | None = None) -> int | None:
    """A header row of dates, as in a table with years as columns, unless dates run down `column`."""
    if column is not None and _varies(text[:, column]):
        return None
    for row in range(min(len(text) - 1, MARGIN_ROWS)):
        cells = [cell for cell in without_footnotes(text[row]) if cell]
        numbers = [cell for cell in cells if BARE_NUMBER.fullmatch(cell)]
        spelt = set(spelt_dates(cells))
        fewest = 3 if row else 2  # below a header, two numbers such as 1900 and 1901 may be data
        may_be_years = len(numbers) >= max(fewest, 8 * len(spelt)) and (
            not row or len(numbers) < len(text[row])
        )
        are_spelt = len(spelt) >= max(fewest, len(numbers) / 4)
        if are_spelt or (may_be_years and steady_dates([*dict.fromkeys(numbers)])):
            below = text[row + 1 : row + MARGIN_ROWS][:, np.isin(text[row], [*spelt, *numbers][-50:])]
            if scan(below.ravel()).numbers.any():
                return row
        if len(numbers) >= max(2, len(cells) / 2):  # the data have begun
            return None
    return None


def _varies(column: Texts) -> bool:
    return len(set(filter(has_digit, column[spread(len(column))]))) > 2


def split_year_prefixes(cells: Cells) -> Cells:
    """A header of X1990, X1991, ... as years, under their prefixes if these differ, as gdp1990 and inv1990 do."""
    found = {at: match for at, cell in enumerate(cells.text[0]) if (match := _PREFIXED_YEAR.fullmatch(cell))}
    prefixes, years = ([match[part] for match in found.values()] for part in (1, 2))
    is_run = is_run_of_years(np.array(sorted(years), object)) and len(years) >= 5 * len(set(prefixes))
    if not is_run or min(found) == 0:
        return cells
    if len(set(prefixes)) > 1:
        cells = cells.take(np.r_[0, : len(cells.text)])
        cells.text[1] = ""
        cells.text[1, list(found)] = [prefix.rstrip("_.") for prefix in prefixes]
    cells.text[0, list(found)] = years
    return cells


def turned(cells: Cells, row: int, limits: Limits, notes: list[Note]) -> Cells:
    """The table from its row of dates on, with the dates down the first column."""
    notes.append(Note("dates_across", f"The dates run across {cells.place(row)}; each row is a series."))
    cells = _by_measure(cells, row, limits) or cells.take(slice(row, None))
    limits.check(cells.text.shape[1], len(cells.text))
    cells = cells.transpose()
    # Growth rates and shares often follow the last year, under that year again.
    labels = cells.text[:, 0].tolist()
    for at in range(max(len(labels) - _MOST_SUMMARIES, 10), len(labels)):
        if labels[at].isdigit() and labels[at] == labels[at - 1] and len(set(labels[at - 10 : at])) == 10:
            message = (
                f"Left out as summaries: {cells.place(at)}, which repeats {labels[at]}, and those after it."
            )
            notes.append(Note("rows_left_out", message))
            return cells.take(slice(at))
    return cells


def _by_measure(cells: Cells, row: int, limits: Limits) -> Cells | None:
    """A table whose dates recur for several measures, named in the row below or above, with a row a measure."""
    text = cells.text
    start = next((at for at, cell in enumerate(text[row]) if has_digit(cell)), 0)
    for other in (row + 1, row - 1) if row else (row + 1,):
        body = cells.take(slice(max(row, other) + 1, None))
        used = start + np.flatnonzero((body.text[:, start:] != "").any(axis=0))
        (periods, dates), (kinds, measures) = (
            pd.factorize(filled_forward(text[at, start:])[used - start]) for at in (row, other)
        )
        is_grid = min(len(dates), len(measures)) > 1 and len(dates) * len(measures) <= 1.5 * len(used)
        if not is_grid or not scan(measures).words.all() or first_repeat(periods, kinds) is not None:
            continue
        if any(map(part_of_year, measures)):  # these complete the dates
            continue
        limits.check(len(dates), len(body.text) * len(measures))
        values = np.full((len(body.text), len(measures), len(dates)), "", object)
        values[:, kinds, periods] = body.text[:, used]
        labels = body.text[:, :start].repeat(len(measures), axis=0), np.tile(measures, len(body.text))
        header = [*(text[row, at] or text[other, at] for at in range(start)), "measure", *dates]
        rows = np.column_stack([*labels, values.reshape(-1, len(dates))])
        grid = np.vstack([np.array(header, object), rows])
        return cells.rebuilt(grid, np.r_[cells.lines[row], body.lines.repeat(len(measures))])
    return None
