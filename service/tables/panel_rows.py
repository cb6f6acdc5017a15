"""Long JSON series to each unit's rows on consecutive periods, with the unusable units set aside by name."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from cointegrate.engine.core.arrays import Array, BoolArray, IntArray
from cointegrate.engine.core.errors import InputError, Note
from cointegrate.engine.core.rank import listed
from cointegrate.service.tables.frame import Frame, Transform, read_frame, straight_across, transform
from cointegrate.service.tables.labels import Labels
from cointegrate.service.tables.panel_periods import calendar_of, dated_periods

FEWEST_ROWS = 10


@dataclass(frozen=True, slots=True)
class Rows:
    """The rows of a long table, sorted by unit and then by period."""

    names: tuple[str, ...]
    values: Array  # (series, rows)
    units: IntArray  # positions in `labels`
    periods: IntArray  # of the calendar
    labels: list[str]
    calendar: Frame  # of the dates that any unit has; its values mean nothing
    set_aside: Mapping[str, InputError]
    notes: tuple[Note, ...]
    interpolated: BoolArray | None = None  # which of `values` were

    def keeping(self, rows: BoolArray) -> "Rows":
        kept = replace(self, values=self.values[:, rows], units=self.units[rows], periods=self.periods[rows])
        return kept if self.interpolated is None else replace(kept, interpolated=self.interpolated[:, rows])

    def without(self, reasons: Mapping[int, InputError]) -> "Rows":
        named = {self.labels[unit]: reason for unit, reason in reasons.items()}
        kept = self.keeping(~np.isin(self.units, list(reasons)))
        return replace(kept, set_aside={**named, **self.set_aside})

    def noting(self, note: Note) -> "Rows":
        return replace(self, notes=(*self.notes, note))

    def spans(self) -> tuple[IntArray, IntArray, IntArray]:
        """The units that have rows, the position of the first row of each, and their numbers of rows."""
        firsts = np.flatnonzero(np.diff(self.units, prepend=-1))
        return self.units[firsts], firsts, np.diff(firsts, append=len(self.units))

    def date(self, period: int) -> str:
        return self.calendar.dates[period] if self.calendar.dates else str(period + 1)


def read_rows(
    series: Mapping[str, Array],
    names: Sequence[str],
    units: Labels,
    index: Labels | None,
    day_first: bool | None,
) -> Rows:
    values = read_frame(series, names, None, None).values
    for field, given in (("units", units), ("index", index)):
        if given is not None and len(given) != values.shape[1]:
            detail = f"`{field}` has {len(given)} entries, but {listed(names)} have {values.shape[1]} values."
            raise InputError("length_mismatch", f"{detail} A panel has one of each for every row.", field)
    owners, labels = units.codes, units.distinct
    notes: tuple[Note, ...] = ()
    periods: IntArray
    if index is None:
        periods = np.asarray(pd.Series(owners).groupby(owners).cumcount(), np.int64)
        calendar = calendar_of(int(periods.max()) + 1, None, None)
        if np.ptp(np.bincount(owners)):
            message = "The units differ in length and have no dates, so all are taken to start together."
            notes = (Note("units_aligned", f"{message} Send `index` if they do not."),)
    else:
        periods, calendar = dated_periods(owners, index, day_first)
    order = np.lexsort((periods, owners))
    rows = Rows(tuple(names), values[:, order], owners[order], periods[order], labels, calendar, {}, notes)
    if len(repeats := np.flatnonzero((np.diff(rows.units) == 0) & (np.diff(rows.periods) == 0))):
        unit, date = labels[rows.units[repeats[0]]], rows.date(rows.periods[repeats[0]])
        detail = f"The unit {unit!r} has the date {date} more than once. Keep one row for each unit and date."
        raise InputError("duplicate_dates", detail, "index")
    return rows


def trimmed(rows: Rows) -> Rows:
    """Each unit from its first complete row to its last."""
    complete = rows.keeping(np.asarray(~np.isnan(rows.values).any(axis=0)))
    units, firsts, lengths = complete.spans()
    ends = np.tile([[1], [0]], len(rows.labels))
    ends[:, units] = complete.periods[firsts], complete.periods[firsts + lengths - 1]
    inside = (rows.periods >= ends[0, rows.units]) & (rows.periods <= ends[1, rows.units])
    if cut := [rows.labels[unit] for unit in np.intersect1d(rows.units[~inside], units).tolist()]:
        lost = np.isnan(rows.values[:, ~inside & np.isin(rows.units, units)]).sum(axis=1)
        message = f"Incomplete rows were cut from the ends of {listed(cut)}"
        if lost.any():
            message += f"; {rows.names[lost.argmax()]!r} lacks {lost.max():,} of them"
        rows = rows.noting(Note("sample_trimmed", f"{message}."))
    detail = "No row in the sample has a value for every series."
    empty = np.flatnonzero(ends[0] > ends[1]).tolist()
    unreported = [unit for unit in empty if rows.labels[unit] not in rows.set_aside]
    reasons = dict.fromkeys(unreported, InputError("too_few_observations", detail, "series"))
    return rows.keeping(inside).without(reasons)


def consecutive(rows: Rows, interpolate: bool) -> Rows:
    """Trimmed units with a row for every period, NaN where a value is still to be interpolated."""
    units, firsts, lengths = rows.spans()
    starts = rows.periods[firsts]
    spans = rows.periods[firsts + lengths - 1] - starts + 1
    is_complete = np.asarray(~np.isnan(rows.values).any(axis=0))
    complete = np.bincount(rows.units[is_complete], minlength=len(rows.labels))[units]
    reasons = {}
    for i in np.flatnonzero(2 * complete < spans if interpolate else complete < spans).tolist():
        own = slice(firsts[i], firsts[i] + lengths[i])
        periods = rows.periods[own][is_complete[own]]
        first = rows.date(periods[np.argmax(np.diff(periods) > 1)] + 1)
        detail = f"{spans[i] - complete[i]} of its {spans[i]} periods lack a value, the first at {first}. "
        detail += (
            "That is too many to interpolate."
            if interpolate
            else 'Set `missing` to "interpolate" to keep it.'
        )
        reasons[int(units[i])] = error = InputError("missing_values", detail, "missing")
        if 2 * complete[i] >= spans[i]:
            reason = "Fill the gaps by interpolation, which keeps those units."
            error.suggesting(reason, missing="interpolate")
    if reasons:
        return consecutive(rows.without(reasons), interpolate)
    shifts = np.cumsum(spans) - spans - starts
    values = np.full((len(rows.names), spans.sum()), np.nan)
    values[:, rows.periods + np.repeat(shifts, lengths)] = rows.values
    periods = np.arange(spans.sum()) - np.repeat(shifts, spans)
    return replace(rows, values=values, units=np.repeat(units, spans), periods=periods)


@dataclass(frozen=True, slots=True)
class _LongFrame(Frame):
    """All units end to end, for what treats each row by itself. Its messages name the unit."""

    rows: Rows | None = None

    def label(self, row: int) -> str:
        assert self.rows is not None
        return f"{self.rows.date(self.rows.periods[row])} in {self.rows.labels[self.rows.units[row]]!r}"


def transformed(rows: Rows, transforms: Mapping[str, Transform]) -> Rows:
    """Within each unit, and then with any gaps interpolated."""
    if not (count := len(rows.units)):
        return rows
    frame = _LongFrame(rows.names, rows.values, [""], np.arange(count), None, None, (), count, rows=rows)
    values = transform(frame, transforms).values
    if values.shape[1] < count:  # the first difference of a unit reached into the unit before it
        rows = replace(rows, values=np.insert(values, 0, np.nan, axis=1))
        rows = trimmed(rows.keeping(np.diff(rows.units, prepend=-1) == 0))
    else:
        rows = replace(rows, values=values)
    gaps = np.isnan(rows.values)
    if not gaps.any():
        return rows
    filled = np.array(list(map(straight_across, rows.values, gaps)))
    where = listed([rows.labels[unit] for unit in np.unique(rows.units[gaps.any(axis=0)]).tolist()])
    message = f"{gaps.sum()} values were interpolated linearly, which overstates precision, in {where}."
    return replace(rows, values=filled, interpolated=gaps).noting(Note("values_interpolated", message))


def long_enough(rows: Rows) -> Rows:
    units, _, lengths = rows.spans()
    reasons = {}
    for unit, count in zip(units.tolist(), lengths.tolist(), strict=True):
        if count < FEWEST_ROWS:
            detail = f"It has {count} usable rows, and needs {FEWEST_ROWS}."
            reasons[unit] = InputError("too_few_observations", detail, "series")
    return rows.without(reasons)
