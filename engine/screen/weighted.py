"""The ADF test of a spread whose volatility shifts, with each row weighted by its precision.

A spread that is wild for a while and then calm looks as if it had reverted. That fattens the far tail of the ADF
t-ratio, and a screen's discoveries come from that tail. Weighted least squares in

    Δu_t/σ_t = δ·u_{t−1}/σ_t + Σ_j γ_j·Δu_{t−j}/σ_t + e_t

makes the errors alike again, and leaves the spread itself as it is, so that a true relation stays one. σ_t comes from
the spread's own changes, so a pair's result does not depend on which other series are screened.

The null of δ's t-ratio still varies with the path of σ_t, but little. The screen uses that of a constant volatility,
and `python -m benchmarks.screen` measures how well that serves.
"""

import numpy as np
from scipy import special

from cointegrate.engine.core.arrays import Array, IntArray, compiled
from cointegrate.engine.core.linalg import cholesky_in_place, dot

# The size of the test of a constant variance, and so the share of calm pairs that are weighted.
_SHIFTS = 0.01
_FLOOR = 0.05  # of the mean variance; it keeps a stretch of stale prices from taking all the weight


def weighted_t_ratios(levels: Array, y: IntArray, x: IntArray, betas: Array, lags: IntArray) -> Array:
    """For each spread levels[y] − β·levels[x], at its own lags. NaN where its volatility shows no shift.

    `levels` is (series, time), net of the deterministic terms. The changes are cut into about 2√T blocks.
    """
    rows = levels.shape[1] - 1
    blocks = max(2, min(round(2 * rows**0.5), rows // 5))
    edges = np.linspace(0, rows, blocks + 1).round().astype(np.int64)
    return _t_ratios(levels, y, x, betas, lags, edges, special.chdtri(blocks - 1, _SHIFTS))


@compiled()
def _block_variances(change: Array, edges: IntArray, variances: Array) -> float:
    """Fill in each block's mean square over that of all, v_b, and return Σ n_b(v_b − 1)²/2.

    That is the score statistic for equal variances, which is χ² with one degree fewer than there are blocks.
    """
    overall, score = dot(change, change) / len(change), 0.0
    for b in range(len(variances)):
        block = change[edges[b] : edges[b + 1]]
        variances[b] = dot(block, block) / (len(block) * overall)
        score += len(block) * (variances[b] - 1) ** 2 / 2
    return score


@compiled()
def _precisions(variances: Array, edges: IntArray, precision: Array) -> None:
    """Fill in 1/σ_t, where σ_t² is the mean of its block's variance, counted twice, and its two neighbours'."""
    last = len(variances) - 1
    for b in range(last + 1):
        local = (variances[max(b - 1, 0)] + 2 * variances[b] + variances[min(b + 1, last)]) / 4
        precision[edges[b] : edges[b + 1]] = 1 / np.sqrt(local + _FLOOR)


@compiled()
def _adf(spread: Array, change: Array, precision: Array, lags: int, columns: Array, r_factor: Array) -> float:
    """The t-ratio of δ. `columns` and `r_factor` are scratch space for (lagged changes, u_{t−1}, Δu_t)."""
    rows, level, target = len(change) - lags, lags, lags + 1
    weight = precision[lags:]
    for j in range(lags + 2):
        source = spread[lags:] if j == level else change[lags:] if j == target else change[j:]
        column = columns[j, :rows]
        for t in range(rows):
            column[t] = weight[t] * source[t]
        for i in range(j + 1):
            r_factor[i, j] = dot(columns[i, :rows], column)
    cholesky_in_place(r_factor, lags + 2)
    return float(r_factor[level, target] / r_factor[target, target] * np.sqrt(rows - lags - 1))


@compiled("f8[::1](f8[:,::1], i8[::1], i8[::1], f8[::1], i8[::1], i8[::1], f8)")
def _t_ratios(
    levels: Array, y: IntArray, x: IntArray, betas: Array, lags: IntArray, edges: IntArray, critical: float
) -> Array:
    nobs, width = levels.shape[1], lags.max() + 2
    t_ratios, variances = np.full(len(y), np.nan), np.empty(len(edges) - 1)
    spread, change, precision = np.empty(nobs), np.empty(nobs - 1), np.empty(nobs - 1)
    columns, r_factor = np.empty((width, nobs)), np.zeros((width, width))
    later = spread[1:]
    for pair in range(len(y)):
        left, right, beta = levels[y[pair]], levels[x[pair]], betas[pair]
        for t in range(nobs):
            spread[t] = left[t] - beta * right[t]
        for t in range(nobs - 1):
            change[t] = later[t] - spread[t]
        if _block_variances(change, edges, variances) > critical:
            _precisions(variances, edges, precision)
            t_ratios[pair] = _adf(spread, change, precision, lags[pair], columns, r_factor)
    return t_ratios
