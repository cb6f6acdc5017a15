"""Volatility that changes over the sample."""

import numpy as np
from scipy import special
from scipy.ndimage import uniform_filter1d

from cointegrate.engine.core.arrays import Array, BoolArray, compiled, dense
from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.linalg import invert_upper, qr_factor, total


def whitened(shocks: Columns) -> Array:
    """Orthonormal combinations of the series, about their means."""
    centred = Columns(shocks.names, shocks.values - shocks.values.mean(axis=2, keepdims=True))
    return invert_upper(qr_factor([centred], (0, centred.stop))).mT @ centred.values


def bridge_p_values(squares: Array) -> Array:
    """Of the CUSUM of squares along the last axis, scaled by their own spread (Deng and Perron, 2008)."""
    largest = _widest_bridge(dense(squares).reshape(-1, squares.shape[-1]))
    return np.asarray(special.kolmogorov(largest)).reshape(squares.shape[:-1])


@compiled("f8[::1](f8[:,::1])")
def _widest_bridge(squares: Array) -> Array:
    found = np.empty(len(squares))
    for r in range(len(squares)):
        mean, bridge, widest, spread = total(squares[r]) / squares.shape[1], 0.0, 0.0, 0.0
        for value in squares[r]:
            bridge += value - mean
            widest, spread = max(widest, abs(bridge)), spread + (value - mean) ** 2
        found[r] = widest / np.sqrt(spread)
    return found


def volatility_shifts(shocks: Columns, significance: float) -> BoolArray:
    """For each replication, by that test on the joint size of the shocks."""
    return bridge_p_values((whitened(shocks) ** 2).sum(axis=1)) < significance


def local_precision(shocks: Columns) -> Array:
    """One over the local standard deviation of the shocks' joint size, by a moving mean: (replications, 1, time)."""
    size = (whitened(shocks) ** 2).sum(axis=1, keepdims=True)
    local = uniform_filter1d(size, 2 * int(size.shape[2] ** 0.5) + 1, mode="reflect") / size.mean(
        axis=2, keepdims=True
    )
    return np.asarray((local + 0.02) ** -0.5)  # the floor keeps a flat stretch from taking all the weight
