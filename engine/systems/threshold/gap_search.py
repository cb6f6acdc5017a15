"""The thresholds that minimise the SSR of a model of the gap, from running sums over the sorted rows.

Let Q be an orthonormal basis of the regressors that all rows share, and u the residual of Δe on Q. Let a be the pull
on the rows below one threshold, and b the pull on the rows above another, which is no lower. Purge a and b of Q, and
scale them to length one. With t_a = a'u, t_b = b'u and r = a'b, they lower the SSR by

    t_a² + (t_b − r·t_a)²/(1 − r²).

Before the purge a and b share no row, so r = −(Q'a)'(Q'b) in that same scale.
"""

from dataclasses import dataclass

import numpy as np

from cointegrate.engine.core.arrays import Array, IntArray, compiled, dense
from cointegrate.engine.core.linalg import add_multiple
from cointegrate.engine.systems.threshold.regimes import Splits

_NOTHING_NEW = 1e-10  # the share of a pull's squared length below which the other regressors explain it


@dataclass(frozen=True, slots=True)
class _Pull:
    """The pull on one side of each split, in the scale above."""

    effect: Array  # t: (replications, splits), NaN where Q explains the pull
    loadings: Array  # Q'a: (replications, columns of Q, splits)


def _pulls(splits: Splits, gap: Array, residuals: Array, basis: Array, kinked: bool) -> tuple[_Pull, _Pull]:
    """The pull below and above each split. It is e, or e − τ if `kinked`."""
    columns, levels = np.concatenate([residuals, basis], axis=1), dense(gap[:, 0])
    rest_points = splits.values * kinked
    below, above = (_products(levels, columns, splits.order, rest_points, side) for side in (True, False))
    return _Pull(below[:, 0], below[:, 1:]), _Pull(above[:, 0], above[:, 1:])


@compiled("f8[:,:,::1](f8[:,::1], f8[:,:,::1], i8[:,::1], f8[:,::1], b1)")
def _products(gap: Array, columns: Array, order: IntArray, rest_points: Array, is_below: bool) -> Array:
    """The scaled products of e − rest point, on one side of each split, with the `columns` (u, Q).

    The rows join the sums one by one, from that side's far end. The result has the shape of `columns`.
    """
    size, width, nobs = columns.shape
    found = np.full((size, width, nobs), np.nan)
    sums, sums_with_gap = np.empty(width), np.empty(width)
    for r in range(size):
        sums[:], sums_with_gap[:], gap_sum, gap_squares = 0.0, 0.0, 0.0, 0.0
        negligible = _NOTHING_NEW * (gap[r] ** 2).mean()  # a pull that is zero but for rounding error
        for count in range(1, nobs):
            split = count if is_below else nobs - count
            row = order[r, split - 1 if is_below else split]
            level, rest = gap[r, row], rest_points[r, split]
            gap_sum += level
            gap_squares += level**2
            square = purged = gap_squares - 2 * rest * gap_sum + count * rest**2
            for i in range(width):
                sums[i] += columns[r, i, row]
                sums_with_gap[i] += columns[r, i, row] * level
                found[r, i, split] = sums_with_gap[i] - rest * sums[i]
                if i > 0:
                    purged -= found[r, i, split] ** 2
            scale = 1 / np.sqrt(purged) if purged > max(_NOTHING_NEW * square, negligible) else np.nan
            for i in range(width):
                found[r, i, split] *= scale
    return found


def best_threshold(splits: Splits, gap: Array, residuals: Array, basis: Array, kinked: bool) -> Array:
    """τ of a model with two regimes, or NaN: (replications, 1).

    e_{t−1} and u are (replications, 1, rows). Q spans the lags, and is (replications, columns, rows).
    """
    below, above = _pulls(splits, gap, residuals, basis, kinked)
    correlation = -(below.loadings * above.loadings).sum(axis=1)
    unexplained = np.where(1 - correlation**2 > _NOTHING_NEW, 1 - correlation**2, np.nan)
    gain = below.effect**2 + (above.effect - correlation * below.effect) ** 2 / unexplained
    return splits.best(gain)[0][:, None]


def best_band(splits: Splits, gap: Array, residuals: Array, basis: Array) -> Array:
    """τ₁ < 0 < τ₂ of the band, or NaN: (replications, 2).

    Q spans the lags and e_{t−1} itself, which with the two outer pulls gives the pull inside.
    """
    below, above = _pulls(splits, gap, residuals, basis, kinked=False)
    lower = np.where(splits.allowed & (splits.values < 0), below.effect, np.nan)
    upper = np.where(splits.allowed & (splits.values > 0), above.effect, np.nan)
    pairs = _best_pairs(lower, dense(below.loadings), upper, dense(above.loadings), splits.fewest)
    return np.where(pairs > 0, np.take_along_axis(splits.values, pairs, axis=1), np.nan)


@compiled("i8[:,::1](f8[:,::1], f8[:,:,::1], f8[:,::1], f8[:,:,::1], i8)")
def _best_pairs(
    lower: Array, lower_loadings: Array, upper: Array, upper_loadings: Array, fewest: int
) -> IntArray:
    """The two splits, at least `fewest` rows apart, that lower the SSR most; or zeros. NaN rules a split out."""
    size, width, nobs = lower_loadings.shape
    pairs, scratch = np.zeros((size, 2), np.int64), np.empty(nobs)
    stop = nobs - fewest + 1
    for r in range(size):
        best, first_upper = -1.0, 0
        while first_upper < stop and np.isnan(upper[r, first_upper]):
            first_upper += 1
        for i in range(nobs):
            t_a, first = lower[r, i], max(i + fewest, first_upper)
            if np.isnan(t_a) or first >= stop:
                continue
            t_b, correlation = upper[r, first:stop], scratch[first:stop]
            correlation[:] = 0.0
            for column in range(width):
                add_multiple(
                    correlation, -lower_loadings[r, column, i], upper_loadings[r, column, first:stop]
                )
            better = 0  # counting vectorises, and spares most splits the loop that divides
            for j in range(len(t_b)):
                better += (t_b[j] - correlation[j] * t_a) ** 2 > (best - t_a**2) * (1 - correlation[j] ** 2)
            if not better:
                continue
            for j in range(len(t_b)):
                unexplained = 1 - correlation[j] ** 2
                gain = t_a**2 + (t_b[j] - correlation[j] * t_a) ** 2 / unexplained
                if gain > best and unexplained > _NOTHING_NEW:
                    best, pairs[r, 0], pairs[r, 1] = gain, i, first + j
    return pairs
