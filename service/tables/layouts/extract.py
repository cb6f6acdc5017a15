"""One file's cells to named series of numbers."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from cointegrate.engine.core.errors import InputError, Note
from cointegrate.service.tables.cells import Cells, Limits, first_rows
from cointegrate.service.tables.dates.calendar import read_calendar
from cointegrate.service.tables.dates.parse import Dates
from cointegrate.service.tables.layouts.columns import (
    SortedColumns,
    by_numbered_periods,
    no_values,
    sort_columns,
)
from cointegrate.service.tables.layouts.date_columns import locate_dates
from cointegrate.service.tables.layouts.date_labels import SURE_DATE_NAME
from cointegrate.service.tables.layouts.keys import Columns, find_keys, first_repeat, group_rows, stacked_by
from cointegrate.service.tables.layouts.layout import filled_rows
from cointegrate.service.tables.layouts.measures import read_measures
from cointegrate.service.tables.layouts.names import crossed_names, made_distinct
from cointegrate.service.tables.numbers import Floats
from cointegrate.service.tables.options import ReadOptions, Wanted
from cointegrate.service.tables.wording import listed


@dataclass(frozen=True, slots=True)
class Extract:
    names: list[str]
    values: Floats  # (rows, series), NaN for missing
    labels: list[str] | None
    dates: Dates | None
    aliases: list[tuple[str, ...]]  # for each series, what else the file calls it: codes and descriptions
    is_long: bool = False


def extract(cells: Cells, options: ReadOptions, wanted: Wanted, limits: Limits, notes: list[Note]) -> Extract:
    cells, date_column = locate_dates(filled_rows(cells, options), options, limits, notes)
    columns = sort_columns(cells, date_column, options, notes)
    may_be_numbered = date_column is None and options.date_column is None
    timed = by_numbered_periods(columns) if may_be_numbered else columns
    keys = (
        {}
        if timed.periods is None
        else find_keys(timed.periods, timed.texts, timed.codes, options.name_column)
    )
    if keys:
        # The request names series such as KO, and not the columns that they come from.
        names, values = read_measures(timed, keys, options, Wanted(wanted.names), notes, is_long=True)
        return _widen(names, values, keys, timed, limits, notes)
    labels = None if columns.labels is None else columns.labels.tolist()
    if may_be_numbered:
        _refuse_unread_dates(columns.texts | columns.codes)
        labels = _plain_labels(columns.texts, notes)
        if unit := stacked_by(columns.texts | columns.codes):
            message = f"The rows come in blocks by {unit!r}, which were read as one run of observations. "
            notes.append(Note("panel_data", message + "If they are units, use the routes under /v1/panel."))
    names, values = read_measures(columns, {}, options, wanted, notes, is_long=False)
    aliases = [columns.numeric[name].headings for name in names]
    return Extract(names, values, labels, columns.layout.dates, aliases)


def end_to_end(parts: Sequence[Extract]) -> Extract:
    """The rows of tables of one width, under the names of the first. Undated rows are numbered."""
    labels = [label for part in parts for label in part.labels or map(str, range(1, len(part.values) + 1))]
    dates = None
    if len(dated := [part.dates for part in parts if part.dates]) == len(parts):
        dates = Dates(np.hstack([each.stamps for each in dated]), np.hstack([each.spans for each in dated]))
    return replace(parts[0], values=np.vstack([part.values for part in parts]), labels=labels, dates=dates)


def _refuse_unread_dates(columns: Columns) -> None:
    """Dates that pass for labels or for a series would hide their order and their gaps."""
    if name := next(filter(SURE_DATE_NAME.fullmatch, columns), None):
        detail = (
            f"The dates in {name!r} were not recognised: {listed(columns[name][:3].tolist())}. Write them as "
            "1990-01-31, 1990Q1 or 1990, or set date_column to none to take the rows in the file's order."
        )
        raise InputError("unreadable_dates", detail, "date_column")


def _plain_labels(texts: Columns, notes: list[Note]) -> list[str] | None:
    """The first column of text, if it names each row once; it is taken out of `texts`."""
    if texts:
        name, cells = next(iter(texts.items()))
        if len(set(cells)) == len(cells) and "" not in cells:
            read_calendar(cells.tolist())  # refuses dates with unreadable ones among them
            message = f"{name!r} holds labels that were not recognised as dates. Rows keep the file's order."
            notes.append(Note("no_dates", message))
            return list(texts.pop(name))
    notes.append(Note("no_dates", "No dates were found. Rows keep the file's order, taken as oldest first."))
    return None


def _widen(
    measured: list[str],
    long: Floats,
    keys: Columns,
    columns: SortedColumns,
    limits: Limits,
    notes: list[Note],
) -> Extract:
    rows, labels, dates = columns.periods, columns.labels, columns.layout.dates
    assert rows is not None and labels is not None
    firsts = first_rows(rows)
    groups, group_names = group_rows(keys, rows, notes)
    limits.check(len(firsts), len(group_names) * len(measured))
    if (repeat := first_repeat(rows, groups)) is not None:
        detail = (
            f"{group_names[groups[repeat]]!r} has the date {labels[repeat]!r} again in "
            f"{columns.layout.body.place(repeat)}. Keep one row for each date, or list the columns that tell "
            "the series apart in name_column."
        )
        raise InputError("duplicate_dates", detail, "name_column")
    panel = np.full((len(firsts), len(group_names), len(measured)), np.nan)
    panel[rows, groups] = long
    values = panel.reshape(len(firsts), -1)
    names = np.array(crossed_names(group_names, measured), object)
    notes.append(Note("long_layout", f"The rows were spread into series by {listed(list(keys))}."))
    if (empty := np.isnan(values).all(axis=0)).any():
        notes.append(no_values(names[empty].tolist()))
    starts = first_rows(groups)[np.flatnonzero(~empty) // len(measured)]
    aliases = [tuple(cells[row] for cells in columns.texts.values()) for row in starts]
    kept, dates = made_distinct(names[~empty].tolist(), notes), dates and dates.take(firsts)
    return Extract(kept, values[:, ~empty], labels[firsts].tolist(), dates, aliases, is_long=True)
