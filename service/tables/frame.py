"""A request's series to aligned arrays: lengths, dates, transforms and missing values."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from itertools import compress
from typing import Literal

import numpy as np

from cointegrate.engine.core.arrays import Array, BoolArray, IntArray
from cointegrate.engine.core.errors import InputError, Note
from cointegrate.engine.core.rank import listed
from cointegrate.service.tables.dates.calendar import read_calendar
from cointegrate.service.tables.dates.parse import Stamps

Transform = Literal["none", "log", "diff", "log_diff", "asinh"]
Missing = Literal["trim", "drop", "interpolate"]


@dataclass(frozen=True, slots=True)
class Frame:
    """Series as the rows of `values`, oldest first. NaN marks a missing value."""

    names: tuple[str, ...]
    values: Array
    dates: list[str] | None  # of every period before any was cut; without them, periods count from 1
    periods: IntArray  # the period of each column of `values`
    frequency: str | None
    periods_per_year: float | None
    notes: tuple[Note, ...]
    length: int  # how many periods there were before any was cut
    stamps: Stamps | None = None  # of every one of them, if they are dates
    interpolated: Mapping[str, IntArray] = field(default_factory=dict, kw_only=True)  # periods, by series

    def label(self, row: int) -> str:
        period = int(self.periods[row])
        return self.dates[period] if self.dates else str(period + 1)

    def labels(self) -> list[str]:
        periods = self.periods.tolist()
        return [self.dates[period] if self.dates else str(period + 1) for period in periods]

    def describe(self, faulty: BoolArray) -> str:
        """The series and rows at which a (series, time) mask is set."""
        parts = []
        for position in np.flatnonzero(faulty.any(axis=1))[:5]:
            rows = np.flatnonzero(faulty[position])
            shown = ", ".join(self.label(row) for row in rows[:5])
            more = f" and {len(rows) - 5} more" if len(rows) > 5 else ""
            where = "" if self.dates else "row " if len(rows) == 1 else "rows "
            parts.append(f"{self.names[position]!r} at {where}{shown}{more}")
        return "; ".join(parts)

    def keeping(self, rows: slice | BoolArray, *notes: Note, values: Array | None = None) -> "Frame":
        kept = np.ascontiguousarray((self.values if values is None else values)[:, rows])
        return replace(self, values=kept, periods=self.periods[rows], notes=self.notes + notes)


def read_frame(
    series: Mapping[str, Array],
    names: Sequence[str],
    index: Sequence[str | int | float] | None,
    day_first: bool | None,
) -> Frame:
    """The named series in date order, with a column of NaN for each skipped period."""
    lengths = {name: len(series[name]) for name in names}
    if len(set(lengths.values())) > 1:
        by_length = {size: [name for name in names if lengths[name] == size] for size in lengths.values()}
        shown = "; ".join(f"{listed(group, 4)}: {size}" for size, group in list(by_length.items())[:6])
        detail = f"The series differ in length ({shown}). Pad the shorter ones with null."
        raise InputError("length_mismatch", detail, "series")
    nobs = lengths[names[0]]
    if nobs == 0:
        raise InputError("too_few_observations", f"{listed(names)}: there are no values.", "series")
    return on_calendar(names, np.array([series[name] for name in names], float), index, day_first)


def on_calendar(
    names: Sequence[str], values: Array, index: Sequence[str | int | float] | None, day_first: bool | None
) -> Frame:
    """The (series, time) `values` as `read_frame` arranges them."""
    nobs = values.shape[1]
    if index is None:
        return Frame(tuple(names), values, None, np.arange(nobs), None, None, (), nobs)
    if len(index) != nobs:
        detail = f"`index` has {len(index)} entries, but {listed(names)} have {nobs} values."
        raise InputError("length_mismatch", detail, "index")
    calendar = read_calendar(index, day_first)
    if not np.array_equal(calendar.rows, np.arange(nobs)):
        values = np.where(calendar.rows >= 0, values[:, calendar.rows], np.nan)
    timing = (calendar.labels, np.arange(len(calendar.labels)), calendar.frequency, calendar.periods_per_year)
    return Frame(tuple(names), values, *timing, calendar.notes, len(calendar.labels), calendar.stamps)


def trim(frame: Frame) -> Frame:
    """Cut the ragged ends, to the span from the first to the last row that is complete."""
    absent = np.isnan(frame.values)
    if not absent.any():
        return frame
    complete = np.flatnonzero(~absent.any(axis=0))
    if len(complete) == 0:
        empty = [name for name, gaps in zip(frame.names, absent, strict=True) if gaps.all()]
        cause = (
            f"{listed(empty)}: every value is missing" if empty else f"{listed(frame.names)} never overlap"
        )
        raise InputError("too_few_observations", f"{cause}, so no complete row is left.", "series")
    first, last = int(complete[0]), int(complete[-1])
    if last - first + 1 == absent.shape[1]:
        return frame
    causes = " and ".join(
        f"{side} values of {listed(list(compress(frame.names, absent[:, row])), 4)}"
        for row, side in ((first - 1, "earlier"), (last + 1, "later"))
        if 0 <= row < absent.shape[1]
    )
    span = f"{frame.label(first)} to {frame.label(last)}, {last - first + 1:,} of {absent.shape[1]:,} rows"
    message = f"The sample is {span}, for lack of {causes}."
    return frame.keeping(slice(first, last + 1), Note("sample_trimmed", message))


@contextmanager
def naming_short_series(frame: Frame) -> Iterator[None]:
    """An error carries no notes, so it must say itself which series cut the sample short."""
    try:
        yield
    except InputError as error:
        if error.code == "too_few_observations":
            error.detail += "".join(
                f" {note.message}" for note in frame.notes if note.code == "sample_trimmed"
            )
        raise


def transform(frame: Frame, transforms: Mapping[str, Transform]) -> Frame:
    if not transforms:
        return frame
    kinds = [transforms.get(name, "none") for name in frame.names]
    if set(kinds) == {"none"}:
        return frame
    logged = np.array([kind.startswith("log") for kind in kinds])
    differenced = np.array([kind.endswith("diff") for kind in kinds])
    if (faulty := (frame.values <= 0) & logged[:, None]).any():
        detail = f"The log needs values above zero: see {frame.describe(faulty)}. "
        detail += "Give `transform` as a map from name to transform, and give such series `asinh` or none."
        error = InputError("not_positive", detail, "transform")
        if differenced.any():
            raise error
        names = list(compress(frame.names, np.asarray(faulty.any(axis=1))))
        error.suggesting(f"Take no log of {listed(names)}.", transform=dict.fromkeys(names, "none"))
        reason = f"Take asinh of {listed(names)}, which is like a log far from zero."
        raise error.suggesting(reason, transform=dict.fromkeys(names, "asinh"))
    values = frame.values.copy()
    values[logged] = np.log(values[logged])
    tamed = np.array([kind == "asinh" for kind in kinds])
    values[tamed] = np.arcsinh(values[tamed])
    values[differenced, 1:] = np.diff(values[differenced])
    if differenced.any() and values.shape[1] < 2:
        raise InputError("too_few_observations", "A difference needs at least two observations.", "series")
    return frame.keeping(slice(int(differenced.any()), None), values=values)


def close_gaps(frame: Frame, missing: Missing) -> Frame:
    gaps = np.isnan(frame.values)
    if not gaps.any():
        return frame
    where, incomplete = frame.describe(gaps), np.asarray(gaps.any(axis=0))
    if missing == "trim" or incomplete.all():
        detail = f'Values are missing inside the sample: {where}. Set `missing` to "drop" or "interpolate".'
        error = InputError("missing_values", detail, "missing")
        error.suggesting("Drop the incomplete rows, which invents no data.", missing="drop")
        raise error.suggesting(
            "Fill the gaps by interpolation, which keeps every row.", missing="interpolate"
        )
    if missing == "drop":
        message = f"{incomplete.sum()} incomplete rows were dropped: {where}. "
        message += "Trends, seasons and nulls keep their dates; lags and differences reach across the gaps."
        return frame.keeping(~incomplete, Note("rows_dropped", message))
    filled = np.array(list(map(straight_across, frame.values, gaps)))
    periods = {name: frame.periods[gap] for name, gap in zip(frame.names, gaps, strict=True) if gap.any()}
    message = f"{gaps.sum()} values were interpolated linearly, which overstates precision: {where}."
    frame = frame.keeping(slice(None), Note("values_interpolated", message), values=filled)
    return replace(frame, interpolated=periods)


def straight_across(values: Array, gaps: BoolArray) -> Array:
    time = np.arange(len(values))
    return np.asarray(np.interp(time, time[~gaps], values[~gaps]))
