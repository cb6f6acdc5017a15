"""Put series on their calendar, and join several files on their dates."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np

from cointegrate.engine.core.errors import InputError, Note
from cointegrate.service.tables.cells import Limits
from cointegrate.service.tables.dates.calendar import arrange
from cointegrate.service.tables.dates.frequency import DAILY, MONTHS_IN, frequency_of, period_bounds, spell
from cointegrate.service.tables.dates.parse import Dates, Stamps
from cointegrate.service.tables.layouts.names import joint_names
from cointegrate.service.tables.numbers import Floats

_WITH_DAYS_OFF = (*DAILY, "hourly", "minutely", "intraday")
_WITH_GAPS = (*MONTHS_IN, "multiannual", "weekly", "biweekly")


@dataclass(frozen=True, slots=True)
class Aligned:
    names: list[str]
    values: Floats  # (dates, series), oldest first
    stamps: Stamps
    frequency: str
    offset: int | None = None  # seconds by which the stamps are ahead of UTC, if known


def align(
    names: list[str], values: Floats, labels: list[str], dates: Dates, limits: Limits, notes: list[Note]
) -> Aligned:
    """An empty quarter is a gap and stays. An empty day is a weekend or a holiday, and goes."""
    empty = np.isnan(values).all(axis=1)
    if empty.any() and frequency_of(dates) in _WITH_DAYS_OFF:
        first = labels[int(np.argmax(empty))]
        message = f"{empty.sum():,} dates with no value at all, such as {first!r}, were left out as days off."
        notes.append(Note("empty_dates_left_out", message))
        labels = np.array(labels, object)[~empty].tolist()
        values, dates = values[~empty], dates.take(np.flatnonzero(~empty))
    calendar = arrange(labels, dates)
    assert calendar.stamps is not None
    limits.check(len(calendar.stamps), len(names), margin=0)
    notes += calendar.notes
    values = values[calendar.rows]
    values[calendar.rows < 0] = np.nan
    return Aligned(names, values, calendar.stamps, calendar.frequency or "irregular", dates.offset)


def join(files: Sequence[tuple[str, Aligned]], how: str | None, limits: Limits, notes: list[Note]) -> Aligned:
    kinds = {"daily" if part.frequency in DAILY else part.frequency for _, part in files}
    if len(kinds) > 1 and (kinds & set(_WITH_GAPS) or kinds - {"irregular"} > {"daily"}):
        described = ", ".join(f"{title} is {part.frequency}" for title, part in files[:10])
        detail = f"The files differ in frequency: {described}. Set aggregate to last, mean or sum."
        raise InputError("mixed_frequencies", detail, "aggregate")
    periods = _period_starts([part for _, part in files], notes)
    shared = reduce(np.intersect1d, periods)
    if not len(shared):
        ranges = ", ".join(
            f"{title} runs from {' to '.join(spell(part.stamps[[0, -1]], part.frequency))}"
            for title, part in files[:10]
        )
        raise InputError("no_common_dates", f"The files have no date in common: {ranges}.")
    stamps = shared if how == "inner" else np.unique(np.concatenate(periods))
    names = joint_names([(title, part.names) for title, part in files], notes)
    limits.check(len(stamps), len(names), margin=0)
    blocks = []
    for (_, part), own in zip(files, periods, strict=True):
        block = np.full((len(stamps), len(part.names)), np.nan)
        block[np.isin(stamps, own)] = part.values[np.isin(own, stamps)]
        blocks.append(block)
    message = f"{len(files)} files were joined on their dates; {len(shared):,} dates are in all of them."
    if len(stamps) > len(shared):
        others = len(stamps) - len(shared)
        message += f" The other {others:,} have missing values; join=inner leaves them out."
    notes.append(Note("files_joined", message))
    frequency = files[0][1].frequency if len(kinds) == 1 else "irregular"
    return Aligned(names, np.hstack(blocks), stamps, frequency)


def _period_starts(parts: list[Aligned], notes: list[Note]) -> list[Stamps]:
    """Times within the day meet on the instant, whatever their zones. Daily bars meet on their local day."""
    starts = [period_bounds(part.stamps, part.frequency)[0] for part in parts]
    offsets = {part.offset for part in parts}
    if len(offsets) == 1 or all(len(np.unique(each.astype("M8[D]"))) == len(each) for each in starts):
        return starts
    if None in offsets:
        message = "Only some of the files give a time zone, so the times were joined as they are written."
        notes.append(Note("time_zone_unknown", message))
        return starts
    notes.append(Note("times_in_utc", "The files' times carry different offsets and were joined in UTC."))
    return [each - np.timedelta64(part.offset or 0, "s") for each, part in zip(starts, parts, strict=True)]
