"""Find the observations of a table that has no dates."""

import numpy as np

from cointegrate.engine.core.errors import Note
from cointegrate.service.tables.cells import MARGIN_ROWS, Cells, Mask, spread
from cointegrate.service.tables.layouts.layout import SUMMARY, Layout, no_data, note_left_out
from cointegrate.service.tables.numbers import kinds_of, scan
from cointegrate.service.tables.options import ReadOptions


def split_undated(cells: Cells, options: ReadOptions, notes: list[Note]) -> Layout:
    """The body runs from below the header to the last row of values."""
    sample = cells.text[spread(len(cells.text))]
    numeric = [column for column in range(sample.shape[1]) if scan(sample[:, column]).is_numeric]
    if not numeric:
        raise no_data()
    numbers, words = kinds_of(cells.text[:MARGIN_ROWS, numeric], options.na_values)
    start = 1 if options.header_row else _first_undated_row(cells, numbers, words)
    tail = max(start, len(cells.text) - MARGIN_ROWS)
    numbers, words = kinds_of(cells.text[tail:, numeric], options.na_values)
    end = len(cells.text)
    while end > tail:
        row = cells.text[end - 1]
        has_numbers, has_words = numbers[end - 1 - tail].any(), words[end - 1 - tail].any()
        is_footnote = not has_numbers and (has_words or not any(row[numeric]))
        if not is_footnote and not any(SUMMARY.match(cell) for cell in row):
            break
        end -= 1
    if start >= end:
        raise no_data()
    note_left_out(cells, np.arange(end, len(cells.text)), notes)
    if skipped := int(cells.lines[end - 1] - cells.lines[start]) - (end - 1 - start):
        message = f"{skipped:,} empty rows among the data were skipped. To keep one as a gap, write NA in it."
        notes.append(Note("empty_rows", message))
    return Layout(cells.take(slice(start)), cells.take(slice(start, end)), None)


def _first_undated_row(cells: Cells, numbers: Mask, words: Mask) -> int:
    first = cells.text[0].tolist()
    counted = list(map(str, range(len(first))))  # pandas numbers the columns that have no name
    if first in (["", *counted[:-1]], ["index", *counted[:-1]]):
        return 1
    if first == counted and len(first) > 1 and all("." in cell for cell in cells.text[1:2].ravel()):
        return 1
    clean = numbers.any(axis=1) & ~words.any(axis=1)
    full = clean & (numbers.sum(axis=1) == numbers[clean].sum(axis=1).max(initial=0))
    before = int(np.argmax(full)) if full.any() else len(full)
    headers = np.flatnonzero(words[:before].any(axis=1) & ~numbers[:before].any(axis=1))
    start = int(headers[-1]) + 1 if len(headers) else int(words[0].any())
    return start + int(np.argmax(np.r_[numbers[start:].any(axis=1), True]))
