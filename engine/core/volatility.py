"""Volatility that changes over the sample: a test for it, and the row weights that undo it."""

import numpy as np
from scipy import special

from cointegrate.engine.core.arrays import Array, BoolArray, compiled, dense
from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.linalg import invert_upper, qr_factor, total
from cointegrate.engine.core.regression import purge

# What a row's weight in the local variance falls by for each row of distance. The quickest follows a crisis of a
# few rows, and the slowest a change of era. Each further candidate adds a tenth to the time of a weighted draw.
_DECAYS = (0.6, 0.8, 0.9, 0.96)
# The likelihood that picks among them is Student's t, so that one huge shock does not pick the quickest.
_DEGREES_OF_FREEDOM = 6.0
# The overall variance counts as this many rows in each local one, or a flat stretch would take all the weight.
_PRIOR_ROWS = 0.25
_FEWEST_SPARE_ROWS = 15  # beyond the regressors; with fewer, every row counts alike


def whitened(shocks: Columns) -> Array:
    """Orthonormal combinations of the series, about their means: (replications, series, rows)."""
    centred = Columns(shocks.names, shocks.values - shocks.values.mean(axis=2, keepdims=True))
    return invert_upper(qr_factor([centred], (0, centred.stop))).mT @ centred.values


def bridge_p_values(squares: Array) -> Array:
    """P-values of the CUSUM of squares along the last axis, scaled by their own spread (Deng and Perron, 2008)."""
    largest = _widest_bridge(dense(squares).reshape(-1, squares.shape[-1]))
    return np.asarray(special.kolmogorov(largest)).reshape(squares.shape[:-1])


@compiled("f8[::1](f8[:,::1])")
def _widest_bridge(squares: Array) -> Array:
    """max_t |Σ_{s≤t}(q_s − q̄)| / √Σ(q_s − q̄)² for each row q of `squares`."""
    statistics = np.empty(len(squares))
    for r in range(len(squares)):
        mean = total(squares[r]) / squares.shape[1]
        bridge = widest = spread = 0.0
        for value in squares[r]:
            bridge += value - mean
            widest = max(widest, abs(bridge))
            spread += (value - mean) ** 2
        statistics[r] = widest / np.sqrt(spread)
    return statistics


def volatility_shifts(shocks: Columns, significance: float) -> BoolArray:
    """For each replication, whether the CUSUM of squares finds a change in the joint size of the shocks."""
    return bridge_p_values((whitened(shocks) ** 2).sum(axis=1)) < significance


def row_scales(changes: Columns, terms: Columns) -> Array:
    """1/√h_t, where h_t is the local variance of the shocks relative to their overall one: (replications, 1, T).

    Rows multiplied by it give the adaptive weighted least squares of Boswijk and Zu (2022). The shocks are the
    residuals of `changes`, which start at row 1, on `terms` and their own first lag. With q_t their squared
    Mahalanobis length, scaled to a mean of one,

        h_t = Σ_{s≠t} λ^|t−s| q_s / Σ_{s≠t} λ^|t−s|.

    Row t is left out of its own weight, since with skewed shocks it would bias the fit. A likelihood picks λ for
    each replication, or else a constant h.
    """
    size, width, rows = changes.values.shape
    scales = np.ones((size, 1, rows + 1))
    if rows - terms.width - 2 * width < _FEWEST_SPARE_ROWS:
        return scales
    # The first change has no lag, so the mean change stands in.
    lagged = np.concatenate([changes.values.mean(axis=2, keepdims=True), changes.values[:, :, :-1]], axis=2)
    shocks = purge(changes, [terms, Columns(changes.names, lagged, 1, optional=True)], strict=False)
    lengths = (whitened(shocks) ** 2).sum(axis=1) * (rows / width)
    scales[:, 0, 1:] = _local_variances(lengths, width) ** -0.5
    scales[:, 0, 0] = scales[:, 0, 1]
    return scales


@compiled()
def _neighbour_sums(values: Array, decay: float, sums: Array) -> None:
    """sums_t = Σ_{s≠t} decay^|t−s|·values_s, by one pass from each end."""
    rows = len(values)
    sums[:] = 0.0
    earlier = later = 0.0
    for t in range(rows):
        mirrored = rows - 1 - t
        sums[t] += earlier
        sums[mirrored] += later
        earlier = decay * (earlier + values[t])
        later = decay * (later + values[mirrored])


@compiled()
def _deviance(lengths: Array, variances: Array, width: int) -> float:
    """−2 log-likelihood of Student's t in `width` dimensions, up to a constant.

    Logarithms are slow, so each is taken of the product of 16 rows. No such product can overflow.
    """
    deviance = 0.0
    for first in range(0, len(lengths), 16):
        spread = misfit = 1.0
        for t in range(first, min(first + 16, len(lengths))):
            spread *= variances[t]
            misfit *= 1 + width * lengths[t] / ((_DEGREES_OF_FREEDOM - 2) * variances[t])
        deviance += width * np.log(spread) + (_DEGREES_OF_FREEDOM + width) * np.log(misfit)
    return deviance


@compiled("f8[:,::1](f8[:,::1], i8)")
def _local_variances(lengths: Array, width: int) -> Array:
    """h_t from q_t, both (replications, rows). It is one where a replication's q is not finite."""
    size, rows = lengths.shape
    neighbours = np.empty((len(_DECAYS), rows))
    for j in range(len(_DECAYS)):
        _neighbour_sums(np.ones(rows), _DECAYS[j], neighbours[j])
    best, candidate = np.ones((size, rows)), np.empty(rows)
    for r in range(size):
        for t in range(rows):  # a constant h is judged without row t too, or it would have a head start
            candidate[t] = (rows - lengths[r, t] + _PRIOR_ROWS) / (rows - 1 + _PRIOR_ROWS)
        least = _deviance(lengths[r], candidate, width)
        for j in range(len(_DECAYS)):
            _neighbour_sums(lengths[r], _DECAYS[j], candidate)
            for t in range(rows):
                candidate[t] = (candidate[t] + _PRIOR_ROWS) / (neighbours[j, t] + _PRIOR_ROWS)
            deviance = _deviance(lengths[r], candidate, width)
            if deviance < least:
                least = deviance
                for t in range(rows):
                    best[r, t] = candidate[t]
    return best
