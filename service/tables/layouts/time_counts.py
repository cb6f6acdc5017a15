"""Numbers that count time: years, spreadsheet days and Unix times."""

import re

import numpy as np

from cointegrate.service.tables.cells import Texts
from cointegrate.service.tables.dates.parse import LIKELY_YEARS, parse_dates
from cointegrate.service.tables.numbers import Floats

BARE_NUMBER = re.compile(r"-?[0-9]{1,19}(?:[.,][0-9]+)?")
EXCEL_EPOCH = np.datetime64("1899-12-30", "s")


def runs_like_time(column: Texts) -> bool:
    """Whether numbers can only be years or Unix times, whatever their name and place."""
    return _is_clock(column[:1000]) or is_run_of_years(column[:5000])


def _whole_numbers(column: Texts) -> Floats:
    """Empty if any number is not whole."""
    values = as_floats([cell for cell in column if BARE_NUMBER.fullmatch(cell)])
    return values if (values % 1 == 0).all() else values[:0]


def _is_clock(column: Texts) -> bool:
    """Unix times from 1973 to 2049, in order, that mostly step by whole minutes within a day, or by whole days."""
    values = _whole_numbers(column)
    if len(values) < 4 or (unit := count_unit(values)) in (None, "days"):
        return False
    seconds = values / {"s": 1, "ms": 1e3, "us": 1e6, "ns": 1e9}[str(unit)]
    steps = np.diff(seconds).round()
    steps = steps[steps != 0] * np.sign(np.median(steps[steps != 0]) if steps.any() else 0)
    if len(steps) < 3 or seconds.min() < 1e8 or seconds.max() > 2.5e9 or np.mean(steps > 0) < 0.9:
        return False
    usual = np.quantile(steps, 0.5, method="lower")
    within_day = (usual % 60 == 0 or unit != "s") and 86_400 % usual == 0 and np.mean(steps == usual) >= 0.5
    return bool(within_day or np.mean(steps % 86_400 == 0) >= 0.7)


def is_run_of_years(column: Texts) -> bool:
    values = _whole_numbers(column)
    if len(np.unique(values)) < 5 or values.min() < 1800 or values.max() > 2100:
        return False
    return steps_by_one(values[np.diff(values, prepend=0) != 0])


def steps_by_one(values: Floats) -> bool:
    """Mostly up, or mostly down: rows may have been cut, and a count may start again in each unit."""
    return bool(max(np.mean(np.diff(values) == step) for step in (1, -1)) >= 0.8)


def follows_calendar(column: Texts) -> bool:
    """Whether numbers in order keep to the calendar, as 19900131, 199001 or spreadsheet days do and no series."""
    values = _whole_numbers(column[:1000])
    distinct, steps = np.unique(values), np.diff(values)
    if len(distinct) < 12 or max(np.mean(steps >= 0), np.mean(steps <= 0)) < 0.9:
        return False
    if distinct[-1] >= 100_000:
        return bool(parse_dates([f"{value:.0f}" for value in distinct]).readable.all())
    if distinct[0] < 10_000:
        return False
    days = EXCEL_EPOCH.astype("M8[D]") + distinct.astype("m8[D]")
    by_month = any((each == each.astype("M8[M]")).all() for each in (days, days + np.timedelta64(1, "D")))
    return bool(by_month or (np.is_busday(days).all() and np.median(np.diff(distinct)) == 1))


def as_floats(numbers: list[str]) -> Floats:
    return np.array([float(number.replace(",", ".")) for number in numbers])


def count_unit(values: Floats) -> str | None:
    """Whether numbers are spreadsheet days, or Unix time in some unit."""
    largest = np.abs(values).max()
    if 1e8 <= largest < 9e18:
        return "s" if largest < 1e10 else "ms" if largest < 1e13 else "us" if largest < 1e16 else "ns"
    is_spaced_by_months = len(values) > 2 and 28 <= np.median(np.diff(np.sort(values))) <= 366
    by_month = is_spaced_by_months and largest > LIKELY_YEARS[1]
    return "days" if largest < 110_000 and (values.min() >= 10_000 or by_month) else None
