"""Cut a grid that holds several tables, side by side or one above another."""

import itertools
import re
from dataclasses import replace

import numpy as np

from cointegrate.service.tables.cells import MARGIN_ROWS, Cells, Texts, spread
from cointegrate.service.tables.layouts.date_columns import best_column
from cointegrate.service.tables.layouts.date_labels import DATE_NAME, YEAR, spelt_dates
from cointegrate.service.tables.layouts.date_rows import date_row
from cointegrate.service.tables.layouts.time_counts import BARE_NUMBER, runs_like_time
from cointegrate.service.tables.numbers import kinds_of, scan
from cointegrate.service.tables.options import named_in

_COPY_NUMBER = re.compile(r"[ ._(]*\d+\)?$")
_TWO_DIGITS = re.compile(r"\d\d")


def side_by_side(cells: Cells, ignored: str, *, surely: bool) -> dict[int, Cells]:
    """The tables by their first columns; one if there is no sign of more.

    A later column of dates starts a table if an empty column sets it off, or if it is headed like the first or differs
    in length. Otherwise it may describe the rows, as a day of release does, unless
    there `surely` are several tables.
    """
    text = cells.text
    sample = text[np.union1d(spread(len(text), 30), np.arange(min(len(text), 30)))]
    dated = [column for column in range(text.shape[1]) if _holds_dates(text[:, column], sample[:, column])]
    left_out = set(named_in(ignored)) - {""}
    dated[1:] = [
        column
        for column in dated[1:]
        if left_out.isdisjoint(name for cell in text[:MARGIN_ROWS, column] for name in (cell, f"{cell} (2)"))
    ]
    if len(dated) < 2:
        return {0: cells}

    def has_values(start: int, end: int) -> bool:
        return any(scan(sample[:, column]).numbers.sum() > 1 for column in range(start, end))

    dates_trail = has_values(0, dated[0]) and not has_values(dated[-1] + 1, text.shape[1])
    starts, previous = [0], dated[0]
    for column, end in itertools.pairwise([*dated[1:], text.shape[1]]):
        gaps = [other for other in range(previous + 1, column) if not text[:, other].any()]
        if (
            has_values(previous + 1, column)
            and (dates_trail or has_values(column + 1, end))
            and _is_apart(text[:, previous], text[:, column], is_set_off=surely or bool(gaps))
        ):
            starts.append(gaps[-1] + 1 if gaps else previous + 1 if dates_trail else column)
            previous = column
    return dict(zip(starts, _cut_columns(cells, starts[1:]), strict=True))


def _is_apart(first: Texts, second: Texts, *, is_set_off: bool) -> bool:
    """Whether two columns of dates belong to different tables. A year beside its own quarters does not."""
    rows = [_date_rows(first), _date_rows(second)]
    if all(first[row] and (first[row] in second[row] or second[row] in first[row]) for row in rows[1]):
        return False
    headings = {_heading(first), _heading(second)}
    are_unix = all(len(second[row]) > 9 and second[row].isdigit() for row in rows[1])  # a bar's closing time
    if is_set_off or (len(headings) == 1 and not (are_unix and "" in headings)):
        return True
    surplus = len(rows[1]) - len(rows[0])
    are_named = all(each.isalpha() and DATE_NAME.fullmatch(each) for each in headings)
    return surplus > 2 or (surplus < -2 and are_named)


def _date_rows(column: Texts) -> list[int]:
    return [row for row, cell in enumerate(column) if _TWO_DIGITS.search(cell)]


def _heading(column: Texts) -> str:
    """The last words above the dates, with Date, Date.1 and date (2) as date."""
    above = itertools.takewhile(lambda cell: not _TWO_DIGITS.search(cell), column[:MARGIN_ROWS])
    return _COPY_NUMBER.sub("", ["", *filter(None, above)][-1][:60]).casefold()


def _holds_dates(column: Texts, sample: Texts) -> bool:
    filled = [cell for cell in sample if cell]
    numbers = [cell for cell in filled if BARE_NUMBER.fullmatch(cell)]
    if 2 * len(numbers) <= len(filled):
        return len(set(spelt_dates(filled))) >= max(2, len(filled) / 3)
    if not all(cell.removesuffix(".0").isdigit() and len(cell) > 3 for cell in numbers[1:]):
        return False
    return runs_like_time(column) or bool(
        DATE_NAME.fullmatch(_heading(column)) and best_column(column[:, None]) == 0
    )


def caption_of(cells: Cells) -> str:
    """The last lone cell above a table, such as a ticker."""
    rows = ([cell for cell in row if cell] for row in cells.text[:MARGIN_ROWS] if row.any())
    return str(["", *(row[0] for row in itertools.takewhile(lambda row: len(row) == 1, rows))][-1][:60])


def under_captions(cells: Cells) -> dict[str, Cells]:
    """The blocks that each follow a row with only a name in it. They share any header above the first."""
    cells = cells.filled()
    is_alone = (cells.text != "").sum(axis=1) == 1
    lone = [int(row) for row in np.flatnonzero(is_alone) if not "".join(cells.text[row])[0].isdigit()]
    spans = [(start, end) for start, end in itertools.pairwise([*lone, len(is_alone)]) if end - start > 5]
    header = np.flatnonzero(~is_alone[: spans[0][0] if spans else 0])[:MARGIN_ROWS]
    blocks = {"".join(cells.text[start]): cells.take(np.r_[header, start + 1 : end]) for start, end in spans}
    return blocks if len(blocks) == len(spans) > 1 else {}


def under_rows_of_dates(cells: Cells) -> list[Cells]:
    """Tables with their dates across, where a further row of dates, or labels after a gap, starts another."""
    text = cells.text
    first = date_row(text)
    if first is None or date_row(text, best_column(text)) is None:
        return [cells]
    spelt = set(spelt_dates(text[first].tolist()))
    across = [at for at, cell in enumerate(text[first]) if cell in spelt or YEAR.fullmatch(cell)][:2]
    if not across:
        return [cells]
    below = text[first + 2 :, across[0]].tolist()
    dates = {*spelt_dates(below), *filter(YEAR.fullmatch, below)}
    rows = [first + 2 + row for row, cell in enumerate(below) if cell in dates]
    set_off = [row for row in rows if text[row, 0] in ("", text[first, 0]) or not text[row - 1, across[0]]]
    if starts := [row for row in set_off if date_row(text[row : row + MARGIN_ROWS]) == 0]:
        return _cut(cells, starts)
    filled = (text[first:] != "").any(axis=0)
    after_gaps = [at for at in range(across[0] + 1, len(filled) - 2) if filled[at] and not filled[at - 1]]
    labelled = [at for at in after_gaps if scan(text[first + 1 :, at]).words.mean() > 0.5]
    return _cut_columns(cells, [at for at in labelled if date_row(text[first:, at:]) == 0])


def under_headers(cells: Cells) -> list[Cells]:
    """Tables with their dates down, or none. A header that only opens a new page starts no table."""
    cells = cells.filled()
    text, column = cells.text, best_column(cells.text) if len(cells.text) else None
    numbers, words = kinds_of(text)
    if column is None:
        is_data = np.asarray(numbers.any(axis=1))
    else:
        dates = set(spelt_dates(text[:, column].tolist()))
        is_data = numbers[:, column] | np.array([label in dates for label in text[:, column]])
        numbers[:, column] = False
    rows, starts, top = np.flatnonzero(is_data & numbers.any(axis=1)), [], 0
    for last, following in zip(rows[:-1][np.diff(rows) > 1], rows[1:][np.diff(rows) > 1], strict=True):
        between = [row for row in range(last + 1, following) if not is_data[row]]
        headers = [row for row in between if words[row, numbers[following]].all()]
        is_set_off = cells.lines[following] - cells.lines[last] > following - last
        if column is None:
            is_new = bool(headers) and is_set_off
        else:
            label, earlier = text[following, column], text[top : last + 1]
            restarts = bool(between) and label in earlier[:, column]
            renames = any(not (earlier[:MARGIN_ROWS] == text[row]).all(axis=1).any() for row in headers)
            is_new = restarts or renames or (bool(headers) and abs(len(label) - len(text[last, column])) > 1)
        if is_new:
            starts.append(top := between[0])
    return _cut(cells, starts)


def _cut(cells: Cells, starts: list[int]) -> list[Cells]:
    return [cells.take(slice(start, end)) for start, end in itertools.pairwise([0, *starts, len(cells.text)])]


def _cut_columns(cells: Cells, starts: list[int]) -> list[Cells]:
    return [
        replace(cells, text=cells.text[:, start:end], widths=np.clip(cells.widths - start, 0, end - start))
        for start, end in itertools.pairwise([0, *starts, cells.text.shape[1]])
    ]
