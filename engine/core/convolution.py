"""One-sided moving sums in linear or n·log n time."""

import numpy as np
from scipy import fft

from cointegrate.engine.core.arrays import Array, compiled, dense

# A direct sum costs a product for each weight and value, and the FFT has an overhead. Up to either limit, sum directly.
_MOST_DIRECT_WEIGHTS = 200
_MOST_DIRECT_PRODUCTS = 2**21


@compiled("f8[:,:,::1](f8[:,:,::1], f8[:,::1])")
def _direct(series: Array, weights: Array) -> Array:
    size, width, nobs = series.shape
    count = -(-weights.shape[1] // 4) * 4  # four lags a pass, which saves most of the loads and stores
    total, past, padded_weights = np.empty_like(series), np.zeros(3 + nobs), np.zeros(count)
    for r in range(size):
        padded_weights[: weights.shape[1]] = weights[r if weights.shape[0] > 1 else 0]
        for i in range(width):
            out, values = total[r, i], past[3:]
            for t in range(nobs):
                values[t], out[t] = series[r, i, t], 0.0
            for j in range(0, count, 4):
                a, b = padded_weights[j], padded_weights[j + 1]
                c, d = padded_weights[j + 2], padded_weights[j + 3]
                rest = out[j:]  # before row j these lags are zeros
                for t in range(nobs - j):
                    rest[t] += a * past[t + 3] + b * past[t + 2] + c * past[t + 1] + d * past[t]
    return total


def moving_sum(series: Array, weights: Array) -> Array:
    """Σ_j w_j v_{t−j}, with zeros before the sample.

    `series` and the result are (replications, columns, time), and `weights` is (1 or replications, lags).
    """
    nobs = series.shape[2]
    weights = weights[:, :nobs]
    if weights.shape[1] <= _MOST_DIRECT_WEIGHTS or series.size * weights.shape[1] <= _MOST_DIRECT_PRODUCTS:
        return _direct(dense(series), dense(weights))
    length = fft.next_fast_len(nobs + weights.shape[1] - 1, real=True)
    spectrum = fft.rfft(series, length)
    spectrum *= fft.rfft(weights, length)[:, None]
    return np.ascontiguousarray(fft.irfft(spectrum, length, overwrite_x=True)[:, :, :nobs])


def fractional_difference(series: Array, order: Array) -> Array:
    """(1 − L)^d v_t = Σ_j π_j v_{t−j}, where π_0 = 1 and π_j = π_{j−1}(j − 1 − d)/j.

    `series` is (replications, columns, time), and zero before the sample. `order` holds one d, or one a replication.
    """
    steps = np.arange(1.0, series.shape[2])
    ratios = np.column_stack([np.ones(len(order)), (steps - 1 - order[:, None]) / steps])
    weights = np.cumprod(ratios, axis=1)
    # A whole order has few weights, and so is applied exactly.
    return moving_sum(series, weights[:, : np.count_nonzero(weights.any(axis=0))])
