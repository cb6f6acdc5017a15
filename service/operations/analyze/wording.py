"""Numbers and lists as they read in a sentence."""

import math
from collections.abc import Sequence

_PERIODS = {
    "annual": "year",
    "quarterly": "quarter",
    "monthly": "month",
    "weekly": "week",
    "daily": "day",
    "business_daily": "trading day",
    "hourly": "hour",
}


def joined(names: Sequence[str]) -> str:
    if len(names) > 6:
        return f"{', '.join(names[:5])} and {len(names) - 5} others"
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def p_value(value: float) -> str:
    if value < 0.001:
        return "p < 0.001"
    if round(value, 3) in (0.01, 0.05, 0.1):  # show which side of a usual level it is on
        return f"p = {value:.5f}"
    return f"p = {value:.3f}" if value < 0.105 else f"p = {value:.2f}"


def to_precision(value: float, width: float) -> str:
    """`value` to the second significant digit of `width`, the length of its interval."""
    place = math.floor(math.log10(width)) - 1
    if abs(place) > 7:
        return f"{value:.{min(14, max(1, math.floor(math.log10(abs(value) or width)) - place))}e}"
    return f"{round(value, -place) + 0.0:.{max(0, -place)}f}"


def duration(periods: float, frequency: str | None) -> str:
    unit = _PERIODS.get(frequency or "", "period")
    if periods < 1:
        return f"less than one {unit}"
    return f"about one {unit}" if round(periods) == 1 else f"about {periods:.0f} {unit}s"
