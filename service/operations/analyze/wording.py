"""Numbers and lists as they read in a sentence."""

import math
from collections.abc import Sequence

from cointegrate.service.operations.prepare import Prepared

_PERIODS = {
    "annual": "year",
    "quarterly": "quarter",
    "monthly": "month",
    "weekly": "week",
    "daily": "day",
    "business_daily": "trading day",
    "hourly": "hour",
}
METHODS = {
    "bootstrap_lr": "maximum likelihood",
    "taols": "transformed and augmented OLS",
    "filter_iv": "filtered IV",
    "fm_piv": "fully modified IV",
    "fmols": "fully modified OLS",
    "dols": "dynamic OLS",
    "ols": "OLS",
}
TESTS = {
    "johansen": "Johansen's trace",
    "iv_ecm": "IV error correction",
    "iv_adl": "IV ADL",
    "adl": "ADL",
    "engle_granger": "Engle-Granger",
    "phillips_ouliaris": "Phillips-Ouliaris",
}


def named(prepared: Prepared, name: str) -> str:
    kind = prepared.fields["transform"].get(name)
    return f"{kind}({name})" if kind else name


def looks(names: Sequence[str]) -> str:
    return f"{joined(names)} {'looks' if len(names) == 1 else 'look'}"


def joined(names: Sequence[str]) -> str:
    if len(names) > 6:
        return f"{', '.join(names[:5])} and {len(names) - 5} others"
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def p_value(value: float) -> str:
    if value < 0.001:
        return "p < 0.001"
    if (level := round(value, 3)) in (0.01, 0.05, 0.1):  # show which side of a usual level it is on
        return (
            f"p = {level:g}"
            if value == level
            else f"p just {'above' if value > level else 'below'} {level:g}"
        )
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
    if round(periods) == 1:
        return f"about one {unit}"
    return f"about {round(periods, min(0, 1 - math.floor(math.log10(periods)))):,.0f} {unit}s"
