"""How slowly a deviation dies away, and whether a series drifts."""

from collections.abc import Sequence

import numpy as np

from cointegrate.engine.core.arrays import Array, BoolArray, compiled, dense
from cointegrate.engine.core.columns import Columns, join, names_of
from cointegrate.engine.core.level_terms import jumps, with_lags
from cointegrate.engine.core.linalg import cross, remainder, total
from cointegrate.engine.core.long_run import LongRun
from cointegrate.engine.core.recursion import levels_form
from cointegrate.engine.core.regression import MIN_DEGREES_OF_FREEDOM, projection_weights
from cointegrate.engine.core.sample import Sample

_DRIFT_T_RATIO = 2.5  # lower, more driftless walks are given a trend; higher, more real drifts are missed
_LONGEST_HALF_LIFE = 100_000


def first_autocorrelation(residuals: Array) -> Array:
    """The slope of the demeaned residual on its own lag, for residuals of shape (replications, 1, time)."""
    return _first_autocorrelation(dense(residuals[:, 0]))


@compiled("f8[::1](f8[:,::1])")
def _first_autocorrelation(series: Array) -> Array:
    slopes = np.empty(len(series))
    for r in range(len(series)):
        earlier, later = series[r, :-1], series[r, 1:]
        mean, products, squares = total(series[r]) / series.shape[1], 0.0, 0.0
        for t in range(len(later)):
            products += (earlier[t] - mean) * (later[t] - mean)
            squares += (earlier[t] - mean) ** 2
        slopes[r] = products / squares
    return slopes


def half_life(root: Array) -> Array:
    """log ½ / log |ρ| in periods, and NaN where deviations do not decay."""
    size = np.abs(root)
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(size < 1, np.log(0.5) / np.log(size), np.nan)


@compiled("f8[::1](f8[:,:,:,::1], f8[:,:,::1], f8[:,::1])")
def _halving(matrices: Array, covariance: Array, vectors: Array) -> Array:
    """The horizon h at which b_hΣb_h' falls to a quarter of b_0Σb_0', or NaN if it never does.

    b_h = β'Ψ_h follows b_h = Σ_j b_{h−j}A_j. Between whole horizons the logarithm is interpolated.
    """
    size, order, width, _ = matrices.shape
    half_lives, past, now = np.full(size, np.nan), np.empty(order * width), np.empty(width)
    weights = np.empty((width, order * width))
    for r in range(size):
        past[:] = 0.0
        on_impact, previous = 0.0, 1.0
        for i in range(width):
            now[i] = vectors[r, i]
            for j in range(order * width):
                weights[i, j] = matrices[r, j // width, j % width, i]
        for h in range(_LONGEST_HALF_LIFE):
            variance = 0.0
            for i in range(width):
                for j in range(width):
                    variance += now[i] * covariance[r, i, j] * now[j]
            on_impact = variance if h == 0 else on_impact
            share = max(variance, 0.0) / on_impact
            if share <= 0.25:  # a quarter of the variance is half of the size
                half_lives[r] = h - 1 + np.log(0.25 / previous) / np.log(share / previous)
            if not 0.25 < share < 1e12:
                break
            previous = share
            for j in range(order * width - 1, -1, -1):
                past[j] = now[j] if j < width else past[j - width]
            for i in range(width):
                value = 0.0
                for j in range(order * width):
                    value += weights[i, j] * past[j]
                now[i] = value
    return half_lives


def profile_half_life(impact: Array, short_run: Array, residuals: Array, vector: Array) -> Array:
    """When the root of the persistence profile β'Ψ_hΣΨ_h'β/β'Σβ first falls to ½ (Pesaran and Shin, 1996).

    That root is the size of what remains of a typical shock to the relation. Without short-run lags it is |ρ|^h.
    After the replication axis, `impact` Π is (n, n), `short_run` Γ is (lags, n, n), `residuals` is (n, time) and
    `vector` β is (n,).
    """
    return _halving(dense(levels_form(impact, short_run)), cross(residuals, residuals), dense(vector))


def error_half_life(error: Columns, x: Columns, terms: Sequence[Columns], lags: int) -> Array:
    """`profile_half_life` of u, from (Δu, Δx) on the terms, u_{t−1} and `lags` lags of both. x may be empty."""
    changes = join([error, x]).diff()
    regressors, rows = [*terms, *changes.lags(1, lags), error.lag(1)], (lags + 1, error.stop)
    if rows[1] - rows[0] < len(names_of(regressors)) + MIN_DEGREES_OF_FREEDOM:
        return np.full(len(error.values), np.nan)
    weights = projection_weights(changes, regressors, False, rows)
    size, count, width = weights.shape
    short_run = weights[:, count - 1 - lags * width : -1].reshape(size, lags, width, width).mT
    vector = np.tile(np.eye(1, width), (size, 1))
    residuals = remainder(changes, regressors, weights, rows).values
    return profile_half_life(weights[:, -1, :, None] * vector[:, None], short_run, residuals, vector)


def relation_half_life(sample: Sample, slopes: Array | None, lags: int) -> Array:
    """`error_half_life` of u = y − β'x, or of y if there are no slopes, with all of D unrestricted."""
    error = sample.y
    if slopes is not None:
        error = remainder(sample.y, [sample.x], slopes[:, :, None], (0, sample.nobs))
    return error_half_life(error, sample.x, [sample.deterministic, with_lags(jumps(sample), lags)], lags)


def drifts(levels: Columns) -> BoolArray:
    """Whether the t-ratio of the mean change, with a long-run variance, is large: (replications, series)."""
    changes = levels.diff().values
    mean = changes.mean(axis=2, keepdims=True)
    centred = Columns(("",), (changes - mean).reshape(-1, 1, changes.shape[2]))
    with np.errstate(all="ignore"):
        variance = LongRun().estimate(centred, strict=False).omega.reshape(changes.shape[:2])
    return np.asarray(mean[:, :, 0] ** 2 * changes.shape[2] > _DRIFT_T_RATIO**2 * variance)
