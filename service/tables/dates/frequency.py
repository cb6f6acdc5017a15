"""The frequency of sorted dates, the periods that they skip, and their standard spelling."""

from dataclasses import dataclass

import numpy as np

from cointegrate.service.tables.dates.parse import Dates, Stamps
from cointegrate.service.tables.dates.spellings import Integers

BY_MONTHS = {12: "annual", 6: "semiannual", 3: "quarterly", 2: "bimonthly", 1: "monthly"}
MONTHS_IN = {name: months for months, name in BY_MONTHS.items()}
DAILY = ("daily", "business_daily")
_BY_DAYS = {7: "weekly", 14: "biweekly"}
_BY_SECONDS = {3600.0: "hourly", 60.0: "minutely"}
_YEAR = np.timedelta64(31_557_600, "s")


@dataclass(frozen=True, slots=True)
class Grid:
    frequency: str
    periods_per_year: float | None
    positions: Integers  # each date's period, counted from the first; a jump is a skipped period
    step: np.timedelta64 | None = None  # in months or days, where periods can be skipped


def infer_grid(stamps: Stamps, span: int) -> Grid:
    """Place distinct, sorted dates on a grid. `span` is the months that a label covers, or 0."""
    unbroken = np.arange(len(stamps))
    if len(stamps) < 2:
        return Grid(BY_MONTHS.get(span, "irregular"), 12 / span if span else None, unbroken)
    if grid := _monthly_grid(stamps, span):
        return grid
    days = stamps.astype("M8[D]").astype(np.int64)
    steps = np.diff(days)
    per_year = float((len(stamps) - 1) * (_YEAR / (stamps[-1] - stamps[0])))
    if np.mean(steps == 0) >= 0.4:
        seconds = float(np.median(np.diff(stamps) / np.timedelta64(1, "s")))
        return Grid(_BY_SECONDS.get(seconds, "intraday"), per_year, unbroken)
    if steps.min() > 0 and np.mean(steps == 1) >= 0.4:
        weekdays = np.bincount((days + 3) % 7, minlength=7)
        # Some markets rest on Friday and Saturday, and a few open on the odd weekend.
        rest = np.sort(weekdays)[:2] if len(days) >= 14 else weekdays[5:]
        if rest.sum() <= 0.05 * len(days):
            return Grid("business_daily", 252.0, unbroken)
        return Grid("daily", 365.25, unbroken)
    for length, name in _BY_DAYS.items():
        if np.mean(steps == length) >= 0.5:
            # A holiday moves an observation by a day or two, but not out of its week.
            usual = np.argmax(np.bincount(days % length))
            weeks = np.rint((days - usual) / length).astype(np.int64)
            if np.diff(weeks).min() > 0:
                return Grid(name, 364 / length, weeks - weeks[0], np.timedelta64(length, "D"))
    return Grid("irregular", per_year, unbroken)


def frequency_of(dates: Dates) -> str:
    """Of readable dates, which may repeat and come in any order."""
    return infer_grid(np.unique(dates.stamps), int(dates.spans.min())).frequency


def _monthly_grid(stamps: Stamps, span: int) -> Grid | None:
    months = stamps.astype("M8[M]").astype(np.int64)
    steps = np.diff(months)
    if steps.min() == 0 or np.diff(stamps).min() < np.timedelta64(15, "D"):
        return None
    common = int(np.gcd.reduce(steps))
    if common > 12 and common % 12 == 0 and len(steps) > 1 and steps.min() == common:
        step, name = common, "multiannual"
    else:
        step = next(step for step in BY_MONTHS if common % step == 0)
        if span and len(steps) == 1 and span > 1:
            step = span
        name = BY_MONTHS[step]
    if not span and np.mean(steps == step) < 0.5:
        return None
    return Grid(name, 12 / step, (months - months[0]) // step, np.timedelta64(step, "M"))


def period_bounds(stamps: Stamps, frequency: str) -> tuple[Stamps, Stamps]:
    """When each period begins, and the next one. A quarter may be stamped with its first day or its last."""
    if span := MONTHS_IN.get(frequency, 12 if frequency == "multiannual" else 0):
        months = stamps.astype("M8[M]").astype(np.int64)
        starts = (months // span * span if span > 2 else months).astype("M8[M]")
        return starts.astype("M8[us]"), (starts + np.timedelta64(span, "M")).astype("M8[us]")
    starts = stamps.astype("M8[D]") if frequency in (*DAILY, *_BY_DAYS.values()) else stamps
    return starts.astype("M8[us]"), (starts + 1).astype("M8[us]")


def spell(stamps: Stamps, frequency: str) -> list[str]:
    """Labels such as 1990, 1990H1, 1990Q1, 1990-01, or ISO dates with as much of the time as they need."""
    if frequency in ("semiannual", "quarterly"):
        span, letter = MONTHS_IN[frequency], "Q" if frequency == "quarterly" else "H"
        months = stamps.astype("M8[M]").astype(np.int64).tolist()
        return [f"{1970 + month // 12}{letter}{month % 12 // span + 1}" for month in months]
    if frequency in ("annual", "multiannual"):
        unit = "Y"
    elif frequency in MONTHS_IN:
        unit = "M"
    elif frequency in (*DAILY, *_BY_DAYS.values()):
        unit = "D"
    else:
        unit = next(unit for unit in ("D", "s", "us") if (stamps.astype(f"M8[{unit}]") == stamps).all())
    labels: list[str] = np.datetime_as_string(stamps.astype(f"M8[{unit}]")).tolist()
    return labels
