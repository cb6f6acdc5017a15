"""The order of a VAR by an information criterion, from one factor of its longest model."""

import numpy as np

from cointegrate.engine.core.arrays import Array, IntArray, compiled
from cointegrate.engine.core.linalg import cholesky_in_place


@compiled()
def best_lag(
    factor: Array, width: int, levels: int, max_lag: int, penalty: float, moments: Array, best: Array
) -> int:
    """The p in 0..max_lag with the least log|Σ(p)| + penalty·p. A tie goes to the smaller p.

    `factor` is R of (free terms, lags 1..max_lag of Δz, levels, Δz), where Δz has `width` columns and the levels
    have `levels`. Dropping a lag adds its rows of R to the moments of (levels, Δz), so no model is fitted again.
    The factor of those moments at the chosen p is left in `best`.
    `moments` is scratch space of shape (2, levels + width, levels + width).
    """
    size = levels + width
    tail = factor.shape[0] - size
    total, work = moments[0], moments[1]
    total[:] = 0.0
    chosen, lowest, end = max_lag, np.inf, factor.shape[0]
    for lags in range(max_lag, -1, -1):
        first = tail - (max_lag - lags) * width
        for row in range(first, end):
            for i in range(max(0, row - tail), size):
                for j in range(i, size):
                    total[i, j] += factor[row, tail + i] * factor[row, tail + j]
        end = first
        for i in range(size):
            for j in range(i, size):
                work[i, j] = total[i, j]
        cholesky_in_place(work, size)
        determinant = 1.0
        for i in range(levels, size):
            determinant *= work[i, i] / factor[tail + i, tail + i]
        score = 2 * np.log(determinant) + penalty * lags
        if score <= lowest or lags == max_lag:
            chosen, lowest = lags, score
            for i in range(size):
                for j in range(i, size):
                    best[i, j] = work[i, j]
    return chosen


@compiled("i8[::1](f8[:,:,::1], i8, i8, i8, f8)")
def best_lags(factors: Array, width: int, levels: int, max_lag: int, penalty: float) -> IntArray:
    """`best_lag` for each of the (replications, columns, columns) factors, which it overwrites."""
    size = levels + width
    tail = factors.shape[1] - size
    chosen = np.empty(factors.shape[0], np.int64)
    moments, best = np.empty((2, size, size)), np.empty((size, size))
    for r in range(factors.shape[0]):
        factor = factors[r]
        # Whiten the levels and Δz, each among themselves: the choice is the same, and Cholesky becomes safe.
        for first, end in ((tail, tail + levels), (tail + levels, tail + size)):
            for j in range(first, end):
                for i in range(first, j):
                    slope = factor[i, j] / factor[i, i]
                    for row in range(i + 1):
                        factor[row, j] -= slope * factor[row, i]
        chosen[r] = best_lag(factor, width, levels, max_lag, penalty, moments, best)
    return chosen
