"""One file's cells to named series of numbers."""

import re
from dataclasses import dataclass

import numpy as np

from cointegrate.engine.core.errors import InputError, Note
from cointegrate.service.tables.cells import MARGIN_ROWS, Cells, Limits, Texts
from cointegrate.service.tables.dates.calendar import read_calendar
from cointegrate.service.tables.dates.parse import Dates
from cointegrate.service.tables.decimal_marks import settle
from cointegrate.service.tables.layouts.bookkeeping import bookkeeping
from cointegrate.service.tables.layouts.checks import check_widths, refuse_side_tables
from cointegrate.service.tables.layouts.date_columns import DATE_NAME, SURE_DATE_NAME, locate_dates
from cointegrate.service.tables.layouts.layout import Layout, no_data, split_dated, split_undated
from cointegrate.service.tables.layouts.long_layout import VALUE_NAME, find_keys, first_repeat, group_rows
from cointegrate.service.tables.layouts.names import made_distinct, name_columns
from cointegrate.service.tables.numbers import Column, Floats, scan
from cointegrate.service.tables.options import ReadOptions, Wanted
from cointegrate.service.tables.wording import listed

_FLAG_NAME = re.compile(
    r"(?:.*[ _])?(?:flags?|footnotes?)(?:[ _](?:codes?|and footnotes))?"
    r"|(?:obs|conf)_(?:status|conf|com\w*)|notes?|comments?",
    re.IGNORECASE,
)
_DATE_PARTS = {"year", "quarter", "qtr", "month", "week", "day", "weekday"}
_ROW_NUMBER_NAME = re.compile(r"|unnamed: 0|\.\.\.1|index|row\.?(?:names)?|obs|no\.?|#|_n", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class Extract:
    names: list[str]
    values: Floats  # (rows, series), NaN for missing
    labels: list[str] | None
    dates: Dates | None
    aliases: list[tuple[str, ...]]  # for each series, what else the file calls it: codes and descriptions
    is_long: bool = False


def extract(cells: Cells, options: ReadOptions, wanted: Wanted, limits: Limits, notes: list[Note]) -> Extract:
    cells = cells.take((cells.text != "").any(axis=1) & (cells.lines >= (options.header_row or 1)))
    if not len(cells.text):
        raise no_data()
    cells, date_column = locate_dates(cells, options, limits, notes)
    if date_column is None:
        layout = split_undated(cells, options, notes)
    else:
        layout = split_dated(cells, date_column, options, notes)
    check_widths(layout, notes)
    texts, numeric = sort_columns(layout, date_column, options, notes)

    keys: dict[str, Texts] = {}
    codes = {name: cells for name, (cells, _) in numeric.items()}
    labels = None
    if layout.dates is not None:
        labels = layout.body.text[:, date_column].tolist()
        keys = find_keys(layout.dates.stamps, texts, codes, options.name_column)
    elif options.date_column is None:
        _refuse_unread_dates(texts | codes)
        labels = _plain_labels(texts, notes)
    measured = [name for name in numeric if name not in keys]
    values = [name for name in measured if VALUE_NAME.fullmatch(name)]
    if len(values) == 1 and (keys or values[0].upper() == "OBS_VALUE"):
        measured = values  # the other numbers describe the value: its multiplier, decimals, base year
    if unused := [name for name in (*texts, *numeric) if name not in keys and name not in measured]:
        notes.append(Note("columns_left_out", f"Left out as text or description: {listed(unused, 10)}."))
    if not keys:
        measured = _without_unused_text({name: numeric[name][1] for name in measured}, wanted, notes)
    dates = None if date_column is None else layout.body.text[:, date_column]
    books = bookkeeping({name: numeric[name] for name in measured}, dates, across=layout.body.transposed)
    if (books := [name for name in books if name not in wanted.names]) and len(books) < len(measured):
        message = f"Left out as codes, row numbers, totals or second dates: {listed(books, 10)}."
        notes.append(Note("columns_ignored", message))
        measured = [name for name in measured if name not in books]
    if not measured:
        raise no_data("No column holds numbers.")
    series = settle([(name, *numeric[name]) for name in measured], layout.body, options, notes)
    aliases = [numeric[name][1].headings for name in measured]
    found = Extract(measured, np.column_stack(series), labels, layout.dates, aliases)
    return _widen(found, keys, texts, layout.body, limits, notes) if keys else found


def _without_unused_text(columns: dict[str, Column], wanted: Wanted, notes: list[Note]) -> list[str]:
    """Words among numbers are an error only in a column that the request may use."""
    loose = [name.casefold() for name in wanted.names if name not in columns and len(name) > 1]

    def may_be_used(name: str) -> bool:
        called = [each.casefold() for each in (name, *columns[name].headings)]
        return name in wanted.names or any(part in each or each in part for part in loose for each in called)

    unused = [
        name for name in columns if wanted.are_all and columns[name].words.any() and not may_be_used(name)
    ]
    if not unused or len(unused) == len(columns):
        return list(columns)
    notes.append(Note("columns_left_out", f"Left out as unused, with words in them: {listed(unused, 10)}."))
    return [name for name in columns if name not in unused]


def sort_columns(
    layout: Layout, date_column: int | None, options: ReadOptions, notes: list[Note]
) -> tuple[dict[str, Texts], dict[str, tuple[Texts, Column]]]:
    """The columns of text and of numbers, by name. Empty ones, flags and row numbers are left out."""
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
    ignored = _ignored(options.ignore_columns, names)
    if date_column is not None:
        kept = [column for column, name in zip(used, names, strict=True) if name not in ignored]
        refuse_side_tables(layout, date_column, kept, [column for column in kept if scans[column].is_numeric])
    texts, numeric, left_out = {}, {}, []
    for column, name in zip(used, names, strict=True):
        cells, found = body[:, column], scans[column]
        counts_rows = _ROW_NUMBER_NAME.fullmatch(given[column]) if column == 0 and any(given) else None
        counts_time = date_column is None and DATE_NAME.fullmatch(given[column]) and column == used[0]
        if name in ignored or _is_flag(name, found) or (layout.dates and _is_date_part(name, found)):
            left_out.append(name)
        elif (counts_rows or counts_time) and len(used) > 1 and _is_count(found, any_order=not given[column]):
            notes.append(Note("row_numbers", f"{name!r} only numbers the rows and was left out."))
        elif found.is_numeric:
            numeric[name] = (cells, found)
            found.headings = tuple(filter(None, above.text[-MARGIN_ROWS:, column]))
        else:
            texts[name] = cells
    if left_out:
        notes.append(
            Note("columns_ignored", f"Left out as flags, date parts or on request: {listed(left_out, 10)}.")
        )
    if empty := [given[column] for column in others if given[column] and scans[column].missing.all()]:
        notes.append(Note("empty_columns", f"Left out for having no values: {listed(empty, 10)}."))
    return texts, numeric


def _is_flag(name: str, column: Column) -> bool:
    """A dummy called crisis_flag is a series, and so is the yield on a note."""
    return bool(_FLAG_NAME.fullmatch(name)) and (not column.is_numeric or "footnote" in name.lower())


def _is_date_part(name: str, column: Column) -> bool:
    values = column.readings["."]
    return name.lower() in _DATE_PARTS and bool((values == np.round(values)).all())


def _ignored(told: str | None, names: list[str]) -> list[str]:
    return [told] if told in names else [name.strip() for name in told.split(",")] if told else []


def _is_count(column: Column, *, any_order: bool) -> bool:
    """Whole numbers in steps of one, or merely distinct, like the row names of a filtered frame."""
    values = column.readings["."]
    if not (values == np.round(values)).all():
        return False
    return len(np.unique(values)) == len(values) if any_order else bool((np.diff(values) == 1).all())


def _refuse_unread_dates(columns: dict[str, Texts]) -> None:
    """Dates that pass for labels or for a series would hide their order and their gaps."""
    for name in filter(SURE_DATE_NAME.fullmatch, columns):
        raise InputError(
            "unreadable_dates",
            f"The dates in {name!r} were not recognised: {listed(columns[name][:3].tolist())}. Write them as "
            "1990-01-31, 1990Q1 or 1990, or set date_column to none to take the rows in the file's order.",
            "date_column",
        )


def _plain_labels(texts: dict[str, Texts], notes: list[Note]) -> list[str] | None:
    """The first column of text, if it names each row once; it is taken out of `texts`."""
    for name, cells in list(texts.items())[:1]:
        if len(set(cells)) == len(cells) and "" not in cells:
            read_calendar(cells.tolist())  # refuses dates with unreadable ones among them
            message = f"{name!r} holds labels that were not recognised as dates. Rows keep the file's order."
            notes.append(Note("no_dates", message))
            return list(texts.pop(name))
    notes.append(Note("no_dates", "No dates were found. Rows keep the file's order, taken as oldest first."))
    return None


def _widen(
    long: Extract,
    keys: dict[str, Texts],
    texts: dict[str, Texts],
    body: Cells,
    limits: Limits,
    notes: list[Note],
) -> Extract:
    assert long.dates is not None and long.labels is not None
    stamps, firsts, rows = np.unique(long.dates.stamps, return_index=True, return_inverse=True)
    groups, group_names = group_rows(keys, rows, notes)
    limits.check(len(stamps), len(group_names) * len(long.names))
    if (repeat := first_repeat(rows, groups)) is not None:
        raise InputError(
            "duplicate_dates",
            f"{group_names[groups[repeat]]!r} has the date {long.labels[repeat]!r} again in "
            f"{body.place(repeat)}. Keep one row for each date, or list the columns that tell the series "
            "apart in name_column.",
            "name_column",
        )
    panel = np.full((len(stamps), len(group_names), len(long.names)), np.nan)
    panel[rows, groups] = long.values
    values = panel.reshape(len(stamps), -1)
    names = np.array(
        [f"{group} {name}" if len(long.names) > 1 else group for group in group_names for name in long.names],
        object,
    )
    notes.append(Note("long_layout", f"The rows were spread into series by {listed(list(keys))}."))
    if (empty := np.isnan(values).all(axis=0)).any():
        notes.append(
            Note("empty_columns", f"Left out for having no values: {listed(names[empty].tolist(), 10)}.")
        )
    labels, dates = (
        [long.labels[row] for row in firsts],
        Dates(stamps, long.dates.spans[firsts], (), long.dates.offset),
    )
    described = [
        tuple(cells[row] for cells in texts.values()) for row in np.unique(groups, return_index=True)[1]
    ]
    aliases = [described[series // len(long.names)] for series in np.flatnonzero(~empty)]
    return Extract(
        made_distinct(names[~empty].tolist(), notes), values[:, ~empty], labels, dates, aliases, is_long=True
    )
