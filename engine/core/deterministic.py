"""Trend polynomials and centred seasonal dummies."""

from typing import Literal

import numpy as np

from engine.core.arrays import IntArray
from engine.core.columns import Columns

Trend = Literal["n", "c", "ct", "ctt"]

TREND_TERMS: dict[Trend, tuple[str, ...]] = {
    "n": (),
    "c": ("const",),
    "ct": ("const", "trend"),
    "ctt": ("const", "trend", "trend_squared"),
}


def polynomial(trend: Trend, nobs: int) -> Columns:
    """1, t and t² for t = 1..T, as far as `trend` goes."""
    names = TREND_TERMS[trend]
    values = np.ones((1, len(names), nobs))
    for power in range(1, len(names)):
        values[0, power] = np.arange(1.0, nobs + 1) ** power
    return Columns(names, values)


def seasonal_dummies(period: int, clock: IntArray) -> Columns:
    """period − 1 dummies that sum to zero over a cycle. Season 1 is that of period 0 on the clock."""
    seasons = np.arange(period - 1)[:, None]
    values = (clock % period == seasons) - 1 / period
    return Columns(tuple(f"season_{season}" for season in range(1, period)), values[None])
