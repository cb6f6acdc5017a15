"""Trend polynomials, centred seasonal dummies, and which other terms behave like a trend."""

from typing import Literal

import numpy as np

from cointegrate.engine.core.arrays import Array, BoolArray, IntArray
from cointegrate.engine.core.columns import Columns

Trend = Literal["n", "c", "ct", "ctt"]

TREND_TERMS: dict[Trend, tuple[str, ...]] = {
    "n": (),
    "c": ("const",),
    "ct": ("const", "trend"),
    "ctt": ("const", "trend", "trend_squared"),
}


def polynomial(trend: Trend, nobs: int, clock: IntArray | None = None) -> Columns:
    """1, t and t², as far as `trend` goes. t is 1..T, or one more than the (replications, time) `clock`."""
    names = TREND_TERMS[trend]
    time = np.arange(1.0, nobs + 1)[None] if clock is None or len(names) < 2 else clock + 1.0
    values = np.ones((len(time), len(names), nobs))
    for power in range(1, len(names)):
        values[:, power] = time**power
    return Columns(names, values)


def seasonal_dummies(period: int, phases: IntArray) -> Columns:
    """period − 1 dummies that sum to zero over a cycle. Season 1 is where the (replications, time) phase is 0."""
    values = (phases[:, None] % period == np.arange(period - 1)[:, None]) - 1 / period
    return Columns(tuple(f"season_{season}" for season in range(1, period)), values)


def lasting(terms: Array) -> BoolArray:
    """Which terms, along the last axis, behave like a trend: steps and slow series, but not impulses or noise.

    Σ(ΔD)²/Σ(D − mean)² is about 2(1 − ρ) for an autoregression, and of order 1/T for a step or a random walk.
    """
    nobs = terms.shape[-1]
    return np.asarray((np.diff(terms) ** 2).sum(axis=-1) < min(0.4 * nobs, 50) * terms.var(axis=-1))
