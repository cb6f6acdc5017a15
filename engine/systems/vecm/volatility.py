"""Residuals resampled within stretches of constant variance.

Random signs alone leave each ε_tε_t' as it is, so they show none of the error in Σ, on which every response
depends. Resampling over the whole sample would forecast with a variance that may have ended long ago.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import special

from cointegrate.engine.core.arrays import Array, IntArray
from cointegrate.engine.core.linalg import invert_upper, retriangulate

_SHORTEST, _UNLIKELY = 15, 0.01


def _changes(shocks: Array) -> list[int]:
    """Where the variance changes, by binary segmentation.

    A CUSUM of squares (Deng and Perron, 2008) of the whole vector, or of one series, says whether it does. The
    Gaussian likelihood of the same squares says where.
    """
    rows, width = shocks.shape
    shortest = max(_SHORTEST, 2 * width)
    if rows < 2 * shortest:
        return []
    white = shocks @ invert_upper(retriangulate(shocks[None]))[0]
    squares = np.column_stack([(white**2).sum(axis=1), shocks**2])
    centred = squares - squares.mean(axis=0)
    p_values = special.kolmogorov(
        np.abs(np.cumsum(centred, axis=0)).max(axis=0) / np.linalg.norm(centred, axis=0)
    )
    p_values[1:] *= width
    if not p_values.min() < _UNLIKELY:
        return []
    sums, before = np.cumsum(squares[:, p_values.argmin()]), np.arange(shortest, rows - shortest + 1)
    early, after = sums[before - 1], rows - before
    at = int(before[np.argmin(before * np.log(early / before) + after * np.log((sums[-1] - early) / after))])
    return [*_changes(shocks[:at]), at, *(at + each for each in _changes(shocks[at:]))]


@dataclass(frozen=True, slots=True)
class Regimes:
    pool: Array  # (residuals, series), scaled up for the coefficients fitted
    rows: IntArray  # the row of each among all the residuals
    edges: IntArray  # the first of each regime in the pool, and last the pool's length

    @staticmethod
    def of(residuals: Array, coefficients: float) -> "Regimes":
        """Rows that a dummy fits exactly are no shocks, and stay out."""
        size = np.abs(residuals / residuals.std(axis=1, keepdims=True)).max(axis=0)
        rows = np.flatnonzero(size > 1e-5)
        pool = residuals.T[rows] * np.sqrt(len(rows) / (residuals.shape[1] - coefficients))
        return Regimes(pool, rows, np.array([0, *_changes(pool), len(pool)]))

    @property
    def starts(self) -> list[int]:
        """The rows of the residuals at which the variance changes."""
        return [int(self.rows[edge]) for edge, _ in pairwise(self.edges[1:])]

    def draw(self, random: np.random.Generator, rows: int, size: int) -> Array:
        """(rows, series, draws), with random signs. Rows beyond the sample belong to the last regime."""
        regime = np.searchsorted(self.starts, np.arange(rows), side="right")[:, None]
        picks = 2 * self.edges[regime] + (
            random.random((rows, size)) * 2 * np.diff(self.edges)[regime]
        ).astype(int)
        signed = np.stack([self.pool, -self.pool], axis=1).reshape(-1, self.pool.shape[1])
        return signed.take(picks, axis=0).mT
