"""Residuals resampled within stretches of constant variance.

Random signs alone leave each ε_tε_t' as it is, so they show none of the error in Σ, on which every response
depends. Resampling over the whole sample would forecast with a variance that may have ended long ago.
"""

from dataclasses import dataclass

import numpy as np

from cointegrate.engine.core.arrays import Array, IntArray
from cointegrate.engine.core.linalg import invert_upper, small_qr_factor
from cointegrate.engine.core.volatility import bridge_p_values

_SHORTEST = 15  # rows in a regime: fewer would see a later change, but give a poorer pool
_UNLIKELY = 0.01  # the p-value at which the variance is taken to change
_FEWEST_BLOCKS = 16  # in a regime: longer blocks keep more of a cluster, but give less varied draws


def _changes(shocks: Array) -> list[int]:
    """Where the variance changes, by binary segmentation.

    A CUSUM of squares (Deng and Perron, 2008) of the whole vector, or of one series, says whether it does. The
    Gaussian likelihood of the same squares says where.
    """
    rows, width = shocks.shape
    shortest = max(_SHORTEST, 2 * width)
    if rows < 2 * shortest:
        return []
    white = shocks @ invert_upper(small_qr_factor(shocks[None]))[0]
    squares = np.column_stack([(white**2).sum(axis=1), shocks**2])
    p_values = bridge_p_values(squares.T)
    p_values[1:] *= width
    if not p_values.min() < _UNLIKELY:
        return []
    sums, before = np.cumsum(squares[:, p_values.argmin()]), np.arange(shortest, rows - shortest + 1)
    early, after = sums[before - 1], rows - before
    at = int(before[np.argmin(before * np.log(early / before) + after * np.log((sums[-1] - early) / after))])
    return [*_changes(shocks[:at]), at, *(at + each for each in _changes(shocks[at:]))]


@dataclass(frozen=True, slots=True)
class Regimes:
    """A pool of residuals, split into stretches of constant variance."""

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
        return [int(row) for row in self.rows[self.edges[1:-1]]]

    def draw(self, random: np.random.Generator, rows: int, size: int) -> Array:
        """(rows, series, draws). Rows beyond the sample belong to the last regime.

        Circular blocks keep clusters of volatility (Brüggemann, Jentsch and Trenkler, 2016), and each residual
        gets a random sign.
        """
        picks, spans = [], np.diff([0, *self.starts, rows])
        for first, count, span in zip(self.edges, np.diff(self.edges), spans, strict=False):
            length = max(1, min(count // _FEWEST_BLOCKS, int(np.sqrt(len(self.pool)))))
            starts = random.integers(count, size=(-(-span // length), 1, size))
            wrapped = first + np.arange(count + length) % count
            picks.append(wrapped.take(starts + np.arange(length)[:, None]).reshape(-1, size)[:span])
        flips = random.integers(2, size=(rows, size), dtype=bool)
        signed = np.vstack([self.pool, -self.pool])
        return np.asarray(signed.take(np.vstack(picks) + len(self.pool) * flips, axis=0).mT)
