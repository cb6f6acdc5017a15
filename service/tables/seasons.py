"""Which season each row of a frame belongs to."""

from dataclasses import dataclass

import numpy as np

from cointegrate.engine.core.arrays import IntArray
from cointegrate.service.tables.dates.frequency import DAILY, MONTHS_IN
from cointegrate.service.tables.frame import Frame

_WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_MONTHS = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)
_NATURAL = {"business_daily": 5, "daily": 7, "weekly": 52, "hourly": 24}


@dataclass(frozen=True, slots=True)
class Seasons:
    phases: IntArray  # (1, time), from 0
    names: list[str] | None = None  # if the calendar has any


def likely_periods(frame: Frame) -> tuple[int, ...]:
    """Those in which a seasonal pattern is looked for. Undated rows are often quarters or months."""
    if frame.frequency is None:
        return (4, 12)
    months = MONTHS_IN.get(frame.frequency)
    period = 12 // months if months else _NATURAL.get(frame.frequency, 1)
    return (period,) if period > 1 else ()


def seasons_of(frame: Frame, period: int) -> Seasons:
    """By the calendar where the period is one of its own. Otherwise they count the periods from the first row."""
    if frame.stamps is not None:
        stamps, frequency = frame.stamps[frame.periods][None], frame.frequency or ""
        months = stamps.astype("M8[M]").astype(np.int64) % 12
        if period * MONTHS_IN.get(frequency, 0) == 12 or (period == 12 and frequency in (*DAILY, "weekly")):
            span, letter = 12 // period, {4: "Q", 2: "H"}.get(period)
            names = [f"{letter}{i + 1}" if letter else _MONTHS[i * span] for i in range(period)]
            return Seasons(months // span, names)
        if frequency in DAILY and period <= 7:
            weekdays = (stamps.astype("M8[D]").astype(np.int64) + 3) % 7
            counts = np.bincount(weekdays[0], minlength=7)
            # A market that opens on the odd day of rest counts it with the day before.
            if len(usual := np.flatnonzero(counts > 0.25 * counts.max())) == period:
                phases = (np.searchsorted(usual, weekdays, "right") - 1) % period
                return Seasons(phases, [_WEEKDAYS[day] for day in usual])
        if frequency == "hourly":
            hours, phases = np.unique(stamps.astype("M8[h]").astype(np.int64) % 24, return_inverse=True)
            if len(hours) == period:
                return Seasons(phases.reshape(1, -1), [f"{hour:02d}:00" for hour in hours])
    return Seasons((frame.periods[None] - frame.periods[0]) % period)


def named_seasons(frame: Frame, period: int | None) -> tuple[IntArray | None, dict[str, str]]:
    """The phases of a model's seasons, if it has any, and what each of its seasonal terms stands for."""
    if not period:
        return None, {}
    seasons = seasons_of(frame, period)
    names = seasons.names or _by_first_row(frame, seasons.phases, period)
    return seasons.phases, {f"season_{j}": name for j, name in enumerate(names, 1)}


def _by_first_row(frame: Frame, phases: IntArray, period: int) -> list[str]:
    first = dict(zip(*(part.tolist() for part in np.unique(phases, return_index=True)), strict=True))
    return [
        f"{frame.label(first[i])} and every {period} after" if i in first else "none" for i in range(period)
    ]
