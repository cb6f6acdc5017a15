"""Find the dates in a grid: down a column, split over columns, or across a row."""

import re

import numpy as np

from cointegrate.engine.core.errors import InputError, Note
from cointegrate.service.tables.cells import MARGIN_ROWS, Cells, Limits, Texts, has_heading, spread
from cointegrate.service.tables.dates.parse import LIKELY_YEARS, parse_dates
from cointegrate.service.tables.dates.spellings import split_fields
from cointegrate.service.tables.layouts.date_parts import merge_parts, stack_parts
from cointegrate.service.tables.layouts.time_counts import BARE_NUMBER, as_floats, count_unit, runs_like_time
from cointegrate.service.tables.numbers import scan
from cointegrate.service.tables.options import ReadOptions
from cointegrate.service.tables.wording import listed

SURE_DATE_NAME = re.compile(
    r"years?|yr|jahr|ann[ée]e|a[ñn]o|anno|jaar|yyyy\w*|fecha|date[ _]?time|time[ _]?(?:stamp|period)"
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
_YEAR_AND_QUARTER = re.compile(r"(?:1[89]|20)\d\d[1-4]")
_FOOTNOTE = re.compile(
    r"(?<=\d)(?: ?[*†]+|(?: ?[(\[][a-z]{1,4}(?:\.| ?\d\d?)?[)\]])+| ?[pre])$", re.IGNORECASE
)
_EXCEL_EPOCH = np.datetime64("1899-12-30", "s")


def locate_dates(
    cells: Cells, options: ReadOptions, limits: Limits, notes: list[Note]
) -> tuple[Cells, int | None]:
    """The grid with its dates as text down one column, and that column; None where there are no dates."""
    if options.date_column == "none":
        return cells, None
    if options.date_column is not None:
        column: int | None = _column_called(cells, options.date_column)
    else:
        column = best_column(cells.text)
        row = date_row(cells.text, column)
        if row is not None:
            notes.append(
                Note("dates_across", f"The dates run across {cells.place(row)}; each row is a series.")
            )
            limits.check(cells.text.shape[1], len(cells.text) - row)
            cells, column = cells.take(slice(row, None)).transpose(), 0
    if column is None:
        return cells, None
    cells = stack_parts(cells, column, notes) or cells
    merge_parts(cells.text, column, notes)
    _spell_counts(cells.text[:, column], notes)
    return cells, column


def without_footnotes(labels: Texts) -> list[str]:
    """2024*, 2024 (p) and 2024p as 2024."""
    return [label if label[-1:].isdigit() else _FOOTNOTE.sub("", label) for label in labels]


def _column_called(cells: Cells, wanted: str) -> int:
    top = cells.text[:MARGIN_ROWS]
    if wanted in map(str, range(1, top.shape[1] + 1)):
        return int(wanted) - 1
    for row in top:
        if wanted.casefold() in (names := [name.casefold() for name in row]):
            return names.index(wanted.casefold())
    detail = f"There is no column {wanted!r}. The first row has {listed(top[0].tolist(), 10)}."
    raise InputError("unknown_column", detail, "date_column")


def spelt_dates(texts: list[str]) -> list[str]:
    """Those that are dates and could not be numbers."""
    worded = [text for text in texts if not BARE_NUMBER.fullmatch(text)]
    return [worded[row] for fields in split_fields(worded).values() for row in fields.rows] if worded else []


def _varies(column: Texts) -> bool:
    return len({cell for cell in column[spread(len(column))] if any(map(str.isdigit, cell))}) > 2


def best_column(text: Texts) -> int | None:
    """Of the columns that hold dates: the finest, then one that is no Unix time, then one named for dates."""
    sample = text[spread(len(text), 200 if text.shape[1] < 100 else 30)]
    distinct, counted = {}, set()
    first = int(np.argmax((sample != "").any(axis=0)))
    for column in range(text.shape[1]):
        texts = [cell for cell in without_footnotes(sample[:, column]) if cell and len(cell) < 50]
        with_digits = [cell for cell in texts if re.search(r"\d", cell)]
        spelt = spelt_dates(with_digits)
        if spelt and len(spelt) >= max(0.4 * len(with_digits), 0.1 * len(texts)):
            distinct[column] = len(set(spelt))
        elif with_digits and _counts_time(text[:, column], first=column == first):
            counted.add(column)
            distinct[column] = len(set(filter(BARE_NUMBER.fullmatch, with_digits)))
    enough = 0.7 * max(distinct.values(), default=0)
    finest = [column for column, count in distinct.items() if count >= enough]

    def rank(column: int) -> tuple[bool, bool]:
        is_unix = column in counted and np.abs(as_floats(_bare_numbers(sample[:, column]))).max() >= 1e8
        return is_unix, not has_heading(text[:, column], DATE_NAME)

    if finest:
        return min(finest, key=rank)
    return next((column for column in range(min(text.shape[1], 50)) if runs_like_time(text[:, column])), None)


def _bare_numbers(column: Texts) -> list[str]:
    return [cell for cell in dict.fromkeys(without_footnotes(column[:5000])) if BARE_NUMBER.fullmatch(cell)]


def _counts_time(column: Texts, *, first: bool) -> bool:
    """Whether numbers are dates. A series can look like years, so a name or a steady step must agree."""
    if not first and not has_heading(column, DATE_NAME):
        return False
    numbers, sure = _bare_numbers(column), has_heading(column, SURE_DATE_NAME)
    if not numbers:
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
    return _steady_dates(numbers) or (not first and _steady_dates(sorted(numbers)))


def _steady_dates(numbers: list[str]) -> bool:
    dates = parse_dates(numbers)
    if len(numbers) < 2 or dates.readable.mean() < 0.8:
        return False
    span = int(np.bincount(dates.spans[dates.readable]).argmax())
    stamps = dates.stamps[dates.readable & (dates.spans == span)]
    years = stamps.astype("M8[Y]").astype(np.int64) + 1970
    if len(stamps) < 2 or not LIKELY_YEARS[0] <= np.median(years) <= LIKELY_YEARS[1]:
        return False
    if span == 0:
        return True
    steps = np.abs(np.diff(stamps.astype("M8[M]").astype(np.int64)))
    return any(np.mean(steps == step) >= share for step, share in ((span, 0.7), (3, 1), (60, 1), (120, 1)))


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
        stamps = _EXCEL_EPOCH + np.rint(days * 86_400).astype("m8[s]")
    elif unit:
        stamps = values.astype(np.int64).astype(f"M8[{unit}]")
    else:
        return
    spelt = np.datetime_as_string(stamps, unit="auto" if (stamps.astype("M8[D]") == stamps).all() else None)
    kind = "spreadsheet serial numbers" if unit == "days" else "Unix times"
    notes.append(Note("numeric_dates", f"Dates were read as {kind}: {column[rows[0]]} is {spelt[0]}."))
    column[rows] = spelt


def date_row(text: Texts, column: int | None = None) -> int | None:
    """A header row of dates, as in a table with years as columns, unless dates run down `column`."""
    if column is not None and _varies(text[:, column]):
        return None
    for row in range(min(len(text) - 1, MARGIN_ROWS)):
        cells = [cell for cell in without_footnotes(text[row]) if cell]
        numbers = [cell for cell in cells if BARE_NUMBER.fullmatch(cell)]
        spelt = set(spelt_dates(cells))
        fewest = 3 if row else 2  # below a header, two numbers such as 1900 and 1901 may be data
        years = not spelt and len(numbers) >= fewest and (not row or len(numbers) < len(text[row]))
        if len(spelt) >= max(fewest, len(numbers) / 4) or (
            years and _steady_dates([*dict.fromkeys(numbers)])
        ):
            below = text[row + 1 : row + MARGIN_ROWS][:, np.isin(text[row], [*spelt, *numbers][-50:])]
            if scan(below.ravel()).numbers.any():
                return row
        if len(numbers) >= max(2, len(cells) / 2):  # the data have begun
            return None
    return None
