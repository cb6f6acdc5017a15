"""Which rows fall in which regime, and which thresholds a search may try.

A row is above τ when its switching value is ≥ τ. Regimes are numbered from 0, the lowest.
"""

from dataclasses import dataclass

import numpy as np

from cointegrate.engine.core.arrays import Array, BoolArray, IntArray

# Values this close, in standard deviations, are equal. Rounding error must not split a spread of rounded prices.
_TIE = 1e-9


def regime_of(switching: Array, thresholds: Array) -> IntArray:
    """Each row's regime, from (replications, rows) values and ascending (replications, thresholds)."""
    raised = switching + _TIE * switching.std(axis=1, keepdims=True)
    return np.asarray((raised[:, None] >= thresholds[:, :, None]).sum(axis=1))


def membership(regime: IntArray, count: int) -> BoolArray:
    """The indicator of each of `count` regimes: (replications, regimes, rows)."""
    return np.asarray(regime[:, None] == np.arange(count)[:, None])


@dataclass(frozen=True, slots=True)
class Splits:
    """The rows in the order of their switching values. Split i puts the first i of them below τ = values[i]."""

    order: IntArray  # (replications, rows)
    values: Array  # (replications, rows), ascending
    allowed: BoolArray  # (replications, rows)
    fewest: int  # rows that each regime must have

    @staticmethod
    def of(switching: Array, fewest: int) -> "Splits":
        """Every split that parts no equal values, and leaves `fewest` rows on each side."""
        order = switching.argsort(axis=1)
        values = np.sort(switching, axis=1)  # quicker than to look them up
        allowed = np.diff(values, prepend=values[:, :1]) > _TIE * switching.std(axis=1, keepdims=True)
        below = np.arange(values.shape[1])
        allowed &= np.minimum(below, len(below) - below) >= fewest
        return Splits(order, values, allowed, fewest)

    def only(self, threshold: float) -> "Splits":
        """With no split allowed but that of a given threshold."""
        below = (regime_of(self.values, np.array([[threshold]])) == 0).sum(axis=1, keepdims=True)
        is_given = np.arange(self.values.shape[1]) == below
        return Splits(self.order, self.values, self.allowed & is_given, self.fewest)

    def sorted(self, series: Array) -> Array:
        """The (replications, columns, rows) series, with their rows in this order."""
        return np.take_along_axis(series, self.order[:, None], axis=2)

    def best(self, scores: Array) -> tuple[Array, Array]:
        """The allowed threshold with the highest of the (replications, rows) scores, and that score; or NaN."""
        scores = np.where(self.allowed & np.isfinite(scores), scores, -np.inf)
        members, split = np.arange(len(scores)), scores.argmax(axis=1)
        found = np.where(scores[members, split] > -np.inf, 1.0, np.nan)
        return found * self.values[members, split], found * scores[members, split]
