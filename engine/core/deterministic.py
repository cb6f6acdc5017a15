"""Trend polynomials, centred seasonal dummies, and which other terms behave like a trend."""

from functools import lru_cache
from typing import Literal

import numpy as np

from cointegrate.engine.core.arrays import Array, BoolArray, IntArray, dense
from cointegrate.engine.core.columns import Columns

Trend = Literal["n", "c", "ct", "ctt"]

TREND_TERMS: dict[Trend, tuple[str, ...]] = {
    "n": (),
    "c": ("const",),
    "ct": ("const", "trend"),
    "ctt": ("const", "trend", "trend_squared"),
}


def trend_of_changes(trend: Trend) -> Trend:
    """The terms in the changes of series that have this trend. They always hold a drift."""
    return "ct" if trend == "ctt" else "c"


def with_a_line(trend: Trend) -> Trend:
    """The terms in the levels of those series, where the drift is a line."""
    return "ctt" if trend == "ctt" else "ct"


def polynomial(trend: Trend, nobs: int, clock: IntArray | None = None) -> Columns:
    """1, t and t², as far as `trend` goes. t is 1..T, or one more than the (replications, time) `clock`."""
    names = TREND_TERMS[trend]
    if len(names) < 2:
        return Columns(names, np.ones((1, len(names), nobs)))
    time = np.arange(1.0, nobs + 1)[None] if clock is None else clock + 1.0
    values = np.ones((len(time), len(names), nobs))
    for power in range(1, len(names)):
        values[:, power] = time**power
    return Columns(names, values)


def seasonal_dummies(period: int, phases: IntArray) -> Columns:
    """period − 1 dummies that sum to zero over a cycle. Season 1 is where the (replications, time) phase is 0."""
    names, cycle = _one_cycle(period)
    return Columns(names, dense(cycle.take(phases % period, axis=1).swapaxes(0, 1)))


@lru_cache(8)
def _one_cycle(period: int) -> tuple[tuple[str, ...], Array]:
    return tuple(f"season_{season}" for season in range(1, period)), np.eye(period - 1, period) - 1 / period


def lasting(terms: Array) -> BoolArray:
    """Which terms, along the last axis, behave like a trend: steps and slow series, but not impulses or noise.

    Σ(ΔD)²/Σ(D − mean)² is about 2(1 − ρ) for an autoregression, and of order 1/T for a step or a random walk.
    A term lasts if that ratio is below both 0.4 and 50/T. Higher limits would take more stationary series for
    trends, and lower ones would miss more random walks and steps near an end of the sample.
    """
    nobs = terms.shape[-1]
    return np.asarray((np.diff(terms) ** 2).sum(axis=-1) < min(0.4 * nobs, 50) * terms.var(axis=-1))
