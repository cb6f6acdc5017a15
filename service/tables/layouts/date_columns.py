"""Find the dates in a grid: down a column, split over columns, or across a row."""

import re
from itertools import compress, count

import numpy as np

from cointegrate.engine.core.errors import InputError, Note
from cointegrate.service.tables.cells import MARGIN_ROWS, Cells, Limits, Texts, has_heading, spread
from cointegrate.service.tables.dates.parse import LIKELY_YEARS, parse_dates
from cointegrate.service.tables.layouts.date_labels import (
    DATE_NAME,
    SURE_DATE_NAME,
    YEAR_NAME,
    has_digit,
    spelt_dates,
    steady_dates,
    without_footnotes,
)
from cointegrate.service.tables.layouts.date_parts import (
    carry_years,
    complete_years,
    merge_parts,
    split_stacked_labels,
    stack_parts,
)
from cointegrate.service.tables.layouts.date_rows import date_row, split_year_prefixes, turned
from cointegrate.service.tables.layouts.time_counts import (
    BARE_NUMBER,
    EXCEL_EPOCH,
    as_floats,
    count_unit,
    follows_calendar,
    runs_like_time,
    steps_by_one,
)
from cointegrate.service.tables.options import ReadOptions
from cointegrate.service.tables.wording import listed

_RELEASE_NAME = re.compile(r".*(?:real[ _]?time|release|publi|updat|vintage).*", re.IGNORECASE)
_YEAR_AND_QUARTER = re.compile(r"(?:1[89]|20)\d\d[1-4]")


def locate_dates(
    cells: Cells, options: ReadOptions, limits: Limits, notes: list[Note]
) -> tuple[Cells, int | None]:
    """The grid with its dates as text down one column, and that column; None where there are no dates."""
    if options.date_column == "none":
        return cells, None
    if options.date_column is not None:
        column: int | None = _column_called(cells, options.date_column)
        complete_years(cells.text[:, column], notes)
    else:
        carry_years(cells.text, notes)
        column = best_column(cells.text)
        if column is None:
            width, cells = cells.text.shape[1], split_stacked_labels(cells, notes)
            cells = split_year_prefixes(cells)
            has_new_years = any(complete_years(labels, notes) for labels in cells.text.T[:50])
            if has_new_years or cells.text.shape[1] > width:
                column = best_column(cells.text)
        if (row := date_row(cells.text, column)) is not None:
            cells, column = turned(cells, row, limits, notes), 0
    if column is None or _counts_rows(cells.text[:, column]):
        return cells, None
    cells = stack_parts(cells, column, notes) or cells
    merge_parts(cells.text, column, notes)
    _spell_counts(cells.text[:, column], notes)
    return cells, column


def _column_called(cells: Cells, wanted: str) -> int:
    top = cells.text[:MARGIN_ROWS]
    if wanted in map(str, range(1, top.shape[1] + 1)):
        return int(wanted) - 1
    for row in top:
        if wanted.casefold() in (names := [name.casefold() for name in row]):
            return names.index(wanted.casefold())
    detail = f"There is no column {wanted!r}. The first row has {listed(top[0].tolist(), 10)}."
    raise InputError("unknown_column", detail, "date_column")


def best_column(text: Texts) -> int | None:
    """Of the columns that hold dates: the finest, then no Unix time or day of release, then one named for dates."""
    sample = text[spread(len(text), 200 if text.shape[1] < 100 else 30)]
    distinct, counted = {}, set()
    # Only words, such as the names of months, may stand before the first column.
    has_digits = (2 * sum(map(has_digit, cells)) >= sum(cells != "") > 0 for cells in sample.T)
    first = next(compress(count(), has_digits), 0)
    for column in range(text.shape[1]):
        texts = [cell for cell in without_footnotes(sample[:, column]) if cell and len(cell) < 50]
        with_digits = list(filter(has_digit, texts))
        spelt = spelt_dates(with_digits)
        if spelt and len(spelt) >= max(0.4 * len(with_digits), 0.1 * len(texts)):
            distinct[column] = len(set(spelt))
        elif with_digits and _counts_time(text[:, column], first=column == first):
            counted.add(column)
            distinct[column] = len(set(filter(BARE_NUMBER.fullmatch, with_digits)))
    enough = 0.7 * max(distinct.values(), default=0)
    finest = [column for column, number in distinct.items() if number >= enough]

    def rank(column: int) -> tuple[bool, bool, bool]:
        is_unix = column in counted and np.abs(as_floats(_bare_numbers(sample[:, column]))).max() >= 1e8
        cells = text[:, column]
        return is_unix, has_heading(cells, _RELEASE_NAME), not has_heading(cells, DATE_NAME)

    if finest:
        return min(finest, key=rank)
    unnamed = enumerate(text.T[:50])
    return next((at for at, cells in unnamed if runs_like_time(cells) or follows_calendar(cells)), None)


def _bare_numbers(column: Texts) -> list[str]:
    return [cell for cell in dict.fromkeys(without_footnotes(column[:5000])) if BARE_NUMBER.fullmatch(cell)]


def _counts_rows(column: Texts) -> bool:
    """1, 2, ... 5200 passes through numbers that look like years. Only a column named for years may hold them."""
    values = np.unique(as_floats(_bare_numbers(column) + _bare_numbers(column[::-1])))
    if len(values) < 5 or not steps_by_one(values) or values[0] >= 10_000:
        return False
    return bool(values[-1] > LIKELY_YEARS[1] or values[0] < 1000) and not has_heading(column, YEAR_NAME)


def _counts_time(column: Texts, *, first: bool) -> bool:
    """Whether numbers are dates. A series can look like years, so a name or a steady step must agree."""
    if not first and not has_heading(column, DATE_NAME):
        return False
    numbers, sure = _bare_numbers(column), has_heading(column, SURE_DATE_NAME)
    if not numbers or _counts_rows(column):
        return False
    if sure:
        return parse_dates(numbers).readable.mean() >= 0.8 or count_unit(as_floats(numbers)) is not None
    # Under a name such as "time" or "index", or none, large numbers must also tick like a clock.
    values = as_floats(numbers)
    steps = np.diff(values)
    usual = np.quantile(steps, 0.5, method="lower") if len(steps) else 0
    ticks = usual != 0 and np.mean(np.abs(steps / usual - 1) <= 0.1) >= 0.5
    unit = count_unit(values) if ticks and (values % 1 == 0).all() else None
    if unit and (has_heading(column, DATE_NAME) or (column[0] == "" and unit == "days")):
        return True
    return steady_dates(numbers) or (not first and steady_dates(sorted(numbers)))


def _spell_counts(column: Texts, notes: list[Note]) -> None:
    """Rewrite spreadsheet serial numbers, Unix times and quarters such as 19901 as labels, in place."""
    sample = _bare_numbers(column)
    if len(sample) < len(spelt_dates(column[:5000].tolist())) or not sample:
        return
    if parse_dates(sample).readable.mean() >= 0.8 and not 2500 < np.median(as_floats(sample)) < 10_000:
        return  # years, or dates such as 199001
    rows = np.flatnonzero([bool(BARE_NUMBER.fullmatch(cell)) for cell in column])
    if not len(rows):
        return
    values = as_floats(column[rows].tolist())
    if all(_YEAR_AND_QUARTER.fullmatch(cell) for cell in column[rows]) and len(set(values)) > 4:
        column[rows] = [f"{cell[:4]}Q{cell[4]}" for cell in column[rows]]
        return
    unit = count_unit(values)
    if unit == "days":
        days = np.maximum(values, -250_000) + ((values > 0) & (values < 60))  # Excel has a 29 February 1900
        stamps = EXCEL_EPOCH + np.rint(days * 86_400).astype("m8[s]")
    elif unit:
        stamps = values.astype(np.int64).astype(f"M8[{unit}]")
    else:
        return
    spelt = np.datetime_as_string(stamps, unit="auto" if (stamps.astype("M8[D]") == stamps).all() else None)
    kind = "spreadsheet serial numbers" if unit == "days" else "Unix times"
    notes.append(Note("numeric_dates", f"Dates were read as {kind}: {column[rows[0]]} is {spelt[0]}."))
    column[rows] = spelt
