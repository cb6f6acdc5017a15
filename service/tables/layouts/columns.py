"""Sort a table's columns into text and numbers, by name."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from cointegrate.engine.core.errors import Note
from cointegrate.service.tables.cells import MARGIN_ROWS, Cells, Positions, Texts
from cointegrate.service.tables.layouts.checks import check_widths, refuse_side_tables
from cointegrate.service.tables.layouts.date_labels import DATE_NAME, PERIOD_NAME, SURE_DATE_NAME
from cointegrate.service.tables.layouts.dated_rows import split_dated
from cointegrate.service.tables.layouts.keys import Columns, fill_blocks
from cointegrate.service.tables.layouts.layout import Layout, no_data
from cointegrate.service.tables.layouts.names import made_distinct, name_columns
from cointegrate.service.tables.layouts.undated_rows import split_undated
from cointegrate.service.tables.numbers import Column, scan
from cointegrate.service.tables.options import ReadOptions, named_in
from cointegrate.service.tables.wording import listed

_FLAG_NAME = re.compile(
    r"(?:.*[ _])?(?:flags?|footnotes?)(?:[ _](?:codes?|and footnotes))?"
    r"|(?:obs|conf)_(?:status|conf|com\w*)|notes?|comments?",
    re.IGNORECASE,
)
_DATE_PARTS = {"year", "quarter", "qtr", "month", "week", "day", "weekday"}
_ROW_NUMBER_NAME = re.compile(r"|unnamed: 0|\.\.\.1|index|row\.?(?:names)?|obs|no\.?|#|_n", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class SortedColumns:
    layout: Layout
    labels: Texts | None  # the dates, or else the numbers of the periods, as they are written
    periods: Positions | None  # of each row, counted from the earliest
    texts: Columns
    codes: Columns  # the columns of numbers, as text
    numeric: dict[str, Column]


def sort_columns(
    cells: Cells, date_column: int | None, options: ReadOptions, notes: list[Note]
) -> SortedColumns:
    """Empty columns, flags and row numbers are left out."""
    if date_column is None:
        layout = split_undated(cells, options, notes)
    else:
        layout = split_dated(cells, date_column, options, notes)
    check_widths(layout, notes)
    body = layout.body.text
    others = [column for column in range(body.shape[1]) if column != date_column]
    scans = {column: scan(body[:, column], options.na_values) for column in others}
    used = [column for column in others if not scans[column].missing.all()]
    if layout.body.transposed:  # footnotes and rows of flags have no say in the names
        used = [column for column in used if scans[column].is_numeric]
    if not used:
        raise no_data("No column holds numbers.")
    above = layout.above.take(slice(1 if options.header_row and not layout.body.transposed else None))
    given = name_columns(above, np.array(used), date_column, notes)
    names = made_distinct([given[column] or f"column_{column + 1}" for column in used], notes)
    ignored = named_in(options.ignore_columns, names)
    if date_column is not None:
        kept = [column for column, name in zip(used, names, strict=True) if name not in ignored]
        refuse_side_tables(layout, date_column, kept, [column for column in kept if scans[column].is_numeric])
    texts, codes, numeric, left_out = {}, {}, {}, []
    for column, name in zip(used, names, strict=True):
        found = scans[column]
        counts_rows = _ROW_NUMBER_NAME.fullmatch(given[column]) if column == 0 and any(given) else None
        time_name = DATE_NAME if column == used[0] else SURE_DATE_NAME
        counts_time = date_column is None and time_name.fullmatch(given[column])
        if name in ignored or _is_flag(name, found) or (layout.dates and _is_date_part(name, found)):
            left_out.append(name)
        elif (counts_rows or counts_time) and len(used) > 1 and _is_count(found, any_order=not given[column]):
            notes.append(Note("row_numbers", f"{name!r} only numbers the rows and was left out."))
        elif found.is_numeric:
            codes[name], numeric[name] = body[:, column], found
            found.headings = tuple(filter(None, above.text[-MARGIN_ROWS:, column]))
        else:
            texts[name] = body[:, column]
    if left_out:
        message = f"Left out as flags, date parts or on request: {listed(left_out, 10)}."
        notes.append(Note("columns_ignored", message))
    if empty := [given[column] for column in others if given[column] and scans[column].missing.all()]:
        notes.append(no_values(empty))
    columns = SortedColumns(layout, None, None, texts, codes, numeric)
    if layout.dates is None:
        return columns
    periods = np.unique(layout.dates.stamps, return_inverse=True)[1]
    return _with_periods(columns, body[:, date_column], periods)


def by_numbered_periods(columns: SortedColumns) -> SortedColumns:
    """An undated table with its column `t`, `wave` or the like as the periods, if it has one."""
    name = next(filter(PERIOD_NAME.fullmatch, columns.texts | columns.codes), None)
    if name is None:
        return columns
    texts, codes = dict(columns.texts), dict(columns.codes)
    labels = texts.pop(name) if name in texts else codes.pop(name)
    order = np.nan_to_num(columns.numeric[name].readings["."]) if name in columns.codes else labels
    periods = pd.factorize(order, sort=name in columns.codes)[0]
    return _with_periods(replace(columns, texts=texts, codes=codes), labels, periods)


def _with_periods(columns: SortedColumns, labels: Texts, periods: Positions) -> SortedColumns:
    texts, codes = (each | fill_blocks(each, periods) for each in (columns.texts, columns.codes))
    return replace(columns, labels=labels, periods=periods, texts=texts, codes=codes)


def no_values(names: list[str]) -> Note:
    return Note("empty_columns", f"Left out for having no values: {listed(names, 10)}.")


def _is_flag(name: str, column: Column) -> bool:
    """A dummy called crisis_flag is a series, and so is the yield on a note."""
    return bool(_FLAG_NAME.fullmatch(name)) and (not column.is_numeric or "footnote" in name.lower())


def _is_date_part(name: str, column: Column) -> bool:
    values = column.readings["."]
    return name.lower() in _DATE_PARTS and bool((values == np.round(values)).all())


def _is_count(column: Column, *, any_order: bool) -> bool:
    """Whole numbers in steps of one, or merely distinct, like the row names of a filtered frame."""
    values = column.readings["."]
    if not (values == np.round(values)).all():
        return False
    return len(np.unique(values)) == len(values) if any_order else bool((np.diff(values) == 1).all())
