"""Find the observations of a table that has dates."""

import re
from dataclasses import replace

import numpy as np

from cointegrate.engine.core.errors import InputError, Note
from cointegrate.service.tables.cells import MARGIN_ROWS, Cells, Mask, Positions, Texts, spread
from cointegrate.service.tables.dates.frequency import BY_MONTHS, MONTHS_IN
from cointegrate.service.tables.dates.parse import Dates, parse_dates
from cointegrate.service.tables.layouts.date_labels import DATE_NAME, without_footnotes
from cointegrate.service.tables.layouts.layout import SUMMARY, Layout, no_data, note_left_out
from cointegrate.service.tables.numbers import kinds_of
from cointegrate.service.tables.options import ReadOptions
from cointegrate.service.tables.wording import listed


def split_dated(cells: Cells, column: int, options: ReadOptions, notes: list[Note]) -> Layout:
    """The body runs from the first dated row to the last."""
    labels = cells.text[:, column]
    spelt = without_footnotes(labels)
    for row in range(min(len(spelt) - 1, MARGIN_ROWS)):
        if DATE_NAME.fullmatch(spelt[row + 1]) and not np.delete(cells.text[row], column).any():
            spelt[row] = ""  # a day of printing above the header has no say in the order of day and month
    dates = parse_dates(spelt, options.day_first)
    dated = dates.readable
    if not dated.any():
        detail = f"No dates were recognised among {listed(labels[:5].tolist())}. Write them as YYYY-MM-DD."
        raise InputError("unreadable_dates", detail, "date_column")
    if len(aside := np.union1d(_remarks(cells, column, dated), _before_calendar(labels, dates))):
        note_left_out(cells, aside, notes)
        kept = np.delete(np.arange(len(labels)), aside)
        cells, dates = cells.take(kept), replace(dates.take(kept), notes=dates.notes)
        dated = dates.readable
    # A date in a title or a footnote stands apart from the data, and has no number beside it.
    edges = np.flatnonzero(dated & ~(np.r_[dated[1:], False] | np.r_[False, dated[:-1]]))
    edges = edges[(edges < MARGIN_ROWS) | (edges >= len(dated) - MARGIN_ROWS)]
    dated[edges] = _count_beside(cells, edges, column)[0] > 0
    if not dated.any():
        raise no_data()
    start = int(np.argmax(dated))
    _refuse_undated_values(cells, column, dated)
    rows = _one_frequency(cells, column, np.flatnonzero(dated), dates, options.frequency, notes)
    first = start if options.frequency else rows[0]
    inner = first + np.flatnonzero(~dated[first : rows[-1]])
    _refuse_second_table(cells, column, inner, start)
    above, below = np.arange(start), start + np.flatnonzero(~dated[start:])
    if cells.transposed and not (cells.text[above] != "").any():  # the names are to the right of the dates
        above, below = below[below > rows[-1]], below[below < rows[-1]]
    note_left_out(cells, below, notes)
    notes += dates.notes
    return Layout(cells.take(above), cells.take(rows), dates.take(rows))


def _count_beside(cells: Cells, rows: Positions, column: int) -> tuple[Positions, Positions]:
    """How many numbers and how many words each row has outside the date column."""
    numbers, words = kinds_of(np.delete(cells.text[rows], column, axis=1))
    return numbers.sum(axis=1), words.sum(axis=1)


def _remarks(cells: Cells, column: int, dated: Mask) -> Positions:
    """Rows such as "0.46 Dividend", which share the date of a row beside them and hold one phrase."""
    labels = cells.text[:, column]
    repeats = labels[1:] == labels[:-1]
    rows = np.flatnonzero(dated & (np.r_[repeats, False] | np.r_[False, repeats]))
    rows = rows[(cells.text[rows] != "").sum(axis=1) == 2]
    if not len(rows) or np.median(_count_beside(cells, spread(len(labels)), column)[1]):
        return np.zeros(0, np.intp)  # in a long layout, such a row only lacks its value
    return np.asarray(rows[_count_beside(cells, rows, column)[1] == 1])


def _before_calendar(labels: Texts, dates: Dates) -> Positions:
    """Years such as 1 and 730, in a table that goes on through the Middle Ages."""
    if dates.stamps[dates.readable].min() >= np.datetime64("1600"):
        return np.zeros(0, np.intp)
    return np.flatnonzero([len(label) < 4 and label.isdigit() for label in labels])


def _refuse_undated_values(cells: Cells, column: int, dated: Mask) -> None:
    """A row of values may lack a date only as a total, or outside the data under a label unlike a date."""
    labels, (first, last) = cells.text[:, column], np.flatnonzero(dated)[[0, -1]]
    rows = np.flatnonzero(~dated)
    numbers, words = _count_beside(cells, rows, column)
    usual_words = _count_beside(cells, np.array([first]), column)[1][0]  # a header has more
    longest = max(len(labels[first]), len(labels[last])) + 2

    def is_observation(row: int) -> bool:
        like_a_date = len(labels[row]) <= longest and bool(re.search(r"\d\d", labels[row]))
        under_header = row > 0 and bool(DATE_NAME.fullmatch(labels[row - 1]))
        # One unlabelled row at the end may be a total, and one at the start a header.
        follows_another = row > last + 1 and not labels[row - 1]
        unlabelled = not labels[row] and (follows_another if row > last else under_header)
        return not SUMMARY.match(labels[row]) and (first < row < last or like_a_date or unlabelled)

    faulty = list(filter(is_observation, rows[(numbers > 0) & ((rows > first) | (words <= usual_words))]))
    if faulty:
        places = ", ".join(f"{labels[row][:60]!r} in {cells.place(row)}" for row in faulty[:5])
        more = " and more" if len(faulty) > 5 else ""
        detail = f"Values have no readable date: {places}{more}. Correct or remove these rows."
        raise InputError("unreadable_dates", detail, "date_column")


def _refuse_second_table(cells: Cells, column: int, inner: Positions, start: int) -> None:
    """A header among the data must repeat the first, or the columns below it mean something else."""
    if cells.transposed or not len(inner):
        return
    headers = {tuple(row) for row in cells.text[max(start - MARGIN_ROWS, 0) : start]}
    values = _count_beside(cells, np.array([start]), column)[0][0]
    # A narrower table has fewer names.
    values = np.minimum(values, (np.delete(cells.text[inner + 1], column, axis=1) != "").sum(axis=1))
    for row in inner[_count_beside(cells, inner, column)[1] >= np.maximum(values, 1)]:
        if tuple(cells.text[row]) not in headers:
            detail = f"A second table seems to start in {cells.place(row)}. Send each table as its own file."
            raise InputError("several_tables", detail)


def _one_frequency(
    cells: Cells, column: int, rows: Positions, dates: Dates, wanted: str | None, notes: list[Note]
) -> Positions:
    """The rows of the frequency that is `wanted`, or of the finest that has values."""
    spans = dates.spans[rows]
    present = np.unique(spans).tolist()
    if len(present) == 1:
        return rows
    if wanted is None and np.mean(spans == 0) < 0.5 and present[0] == 0:
        return rows  # a few labels that a spreadsheet turned into days; the calendar judges them
    filled = (span for span in present if _count_beside(cells, rows[spans == span], column)[0].any())
    span = MONTHS_IN[wanted] if wanted else next(filled, present[0])
    kinds = " and ".join(BY_MONTHS.get(span, "daily") for span in reversed(present))
    if span not in present:
        detail = f"The file has {kinds} rows, but no {wanted} ones."
        raise InputError("mixed_frequencies", detail, "frequency")
    message = (
        f"The file has {kinds} rows. The {BY_MONTHS.get(span, 'daily')} ones were taken and "
        f"{np.sum(spans != span):,} others left out; set frequency to choose."
    )
    notes.append(Note("mixed_frequencies", message))
    return rows[np.flatnonzero(spans == span)]
