"""Put series on their calendar, and join several files on their dates."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np

from cointegrate.engine.core.errors import InputError, Note
from cointegrate.service.tables.cells import Limits
from cointegrate.service.tables.dates.calendar import arrange
from cointegrate.service.tables.dates.frequency import DAILY, MONTHS_IN, infer_grid, spell
from cointegrate.service.tables.dates.parse import Dates, Stamps
from cointegrate.service.tables.layouts.names import made_distinct
from cointegrate.service.tables.numbers import Floats
from cointegrate.service.tables.wording import listed

_WITH_DAYS_OFF = (*DAILY, "hourly", "minutely", "intraday")
_WITH_GAPS = (*MONTHS_IN, "multiannual", "weekly", "biweekly")


@dataclass(frozen=True, slots=True)
class Aligned:
    names: list[str]
    values: Floats  # (dates, series), oldest first
    stamps: Stamps
    frequency: str


def align(
    names: list[str], values: Floats, labels: list[str], dates: Dates, limits: Limits, notes: list[Note]
) -> Aligned:
    """An empty quarter is a gap and stays. An empty day is a weekend or a holiday, and goes."""
    empty = np.isnan(values).all(axis=1)
    if (
        empty.any()
        and infer_grid(np.unique(dates.stamps), int(dates.spans.min())).frequency in _WITH_DAYS_OFF
    ):
        first = labels[int(np.argmax(empty))]
        message = f"{empty.sum():,} dates with no value at all, such as {first!r}, were left out as days off."
        notes.append(Note("empty_dates_left_out", message))
        labels = np.array(labels, object)[~empty].tolist()
        values, dates = values[~empty], Dates(dates.stamps[~empty], dates.spans[~empty])
    calendar, stamps = arrange(labels, dates)
    limits.check(len(stamps), len(names), margin=0)
    notes += calendar.notes
    values = values[calendar.rows]
    values[calendar.rows < 0] = np.nan
    return Aligned(names, values, stamps, calendar.frequency or "irregular")


def join(files: Sequence[tuple[str, Aligned]], how: str | None, limits: Limits, notes: list[Note]) -> Aligned:
    kinds = {"daily" if part.frequency in DAILY else part.frequency for _, part in files}
    if len(kinds) > 1 and (kinds & set(_WITH_GAPS) or kinds - {"irregular"} > {"daily"}):
        described = ", ".join(f"{title} is {part.frequency}" for title, part in files[:10])
        raise InputError(
            "mixed_frequencies", f"The files differ in frequency: {described}. Convert them to one."
        )
    periods = [_period_starts(part) for _, part in files]
    shared = reduce(np.intersect1d, periods)
    if not len(shared):
        ranges = ", ".join(
            f"{title} runs from {' to '.join(spell(part.stamps[[0, -1]], part.frequency))}"
            for title, part in files[:10]
        )
        raise InputError("no_common_dates", f"The files have no date in common: {ranges}.")
    stamps = shared if how == "inner" else np.unique(np.concatenate(periods))
    names = _joint_names(files, notes)
    limits.check(len(stamps), len(names), margin=0)
    blocks = []
    for (_, part), own in zip(files, periods, strict=True):
        block = np.full((len(stamps), len(part.names)), np.nan)
        block[np.isin(stamps, own)] = part.values[np.isin(own, stamps)]
        blocks.append(block)
    message = f"{len(files)} files were joined on their dates; {len(shared):,} dates are in all of them."
    if len(stamps) > len(shared):
        message += (
            f" The other {len(stamps) - len(shared):,} have missing values; join=inner leaves them out."
        )
    notes.append(Note("files_joined", message))
    frequency = files[0][1].frequency if len(kinds) == 1 else "irregular"
    return Aligned(names, np.hstack(blocks), stamps, frequency)


def _period_starts(part: Aligned) -> Stamps:
    """One file stamps a quarter with its first day and another with its last."""
    if span := MONTHS_IN.get(part.frequency, 12 if part.frequency == "multiannual" else 0):
        months = part.stamps.astype("M8[M]").astype(np.int64)
        return (months // span * span if span > 2 else months).astype("M8[M]").astype("M8[us]")
    by_day = part.frequency in (*DAILY, *_WITH_GAPS)
    return part.stamps.astype("M8[D]").astype("M8[us]") if by_day else part.stamps


def _joint_names(files: Sequence[tuple[str, Aligned]], notes: list[Note]) -> list[str]:
    counts = Counter(name for _, part in files for name in part.names)
    if shared := [name for name, count in counts.items() if count > 1]:
        message = f"Several files have {listed(shared)}, so each file's name was put in front."
        notes.append(Note("names_prefixed", message))
    names = [
        f"{title.rsplit('.', 1)[0]} {name}" if counts[name] > 1 else name
        for title, part in files
        for name in part.names
    ]
    return made_distinct(names, notes)
