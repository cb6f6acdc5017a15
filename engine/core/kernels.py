"""Lag windows and their automatic bandwidths."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from cointegrate.engine.core.arrays import Array, compiled, dense
from cointegrate.engine.core.linalg import dot, total

Kernel = Literal["bartlett", "parzen", "quadratic_spectral", "tukey_hanning", "truncated"]
BandwidthRule = Literal["andrews", "newey_west"]


@dataclass(frozen=True, slots=True)
class _Constants:
    """The optimal bandwidth is scale·(α(q)·n)^(1/(2q+1)); the pilot lag of Newey and West grows at `rate`."""

    q: int
    scale: float
    rate: float


_CONSTANTS: dict[Kernel, _Constants] = {
    "bartlett": _Constants(1, 1.1447, 2 / 9),
    "parzen": _Constants(2, 2.6614, 4 / 25),
    "quadratic_spectral": _Constants(2, 1.3221, 2 / 25),
    "tukey_hanning": _Constants(2, 1.7462, 4 / 25),
    "truncated": _Constants(2, 0.6611, 1 / 5),
}


@compiled("f8[:,::1](f8[::1], i8)")
def _quadratic_spectral(bandwidth: Array, count: int) -> Array:
    """3(sin z/z − cos z)/z² at z = 6πj/(5b). Stepping the angle by a rotation saves most of the time."""
    weights = np.empty((bandwidth.shape[0], count))
    for r in range(bandwidth.shape[0]):
        step = 1.2 * np.pi / bandwidth[r]
        rotation, angle = np.exp(1j * step), 1.0 + 0j
        for j in range(count):
            z = j * step
            if j % 64 == 63:
                angle = np.exp(1j * z)
            square = z * z
            if z < 0.1:  # the difference cancels here, so take its series
                weights[r, j] = 1 - square / 10 * (1 - square / 28 * (1 - square / 54))
            else:
                weights[r, j] = 3 * (angle.imag - z * angle.real) / (z * square)
            angle *= rotation
    return weights


def lag_weights(kernel: Kernel, bandwidth: Array, nobs: int) -> Array:
    """w(j/b) for j = 0, 1, ... as far as any is not zero: (bandwidths, lags). Andrews (1991), (2.7)."""
    bandwidth = np.fmax(bandwidth, 1e-9)
    if kernel == "quadratic_spectral":
        return _quadratic_spectral(bandwidth, nobs)
    reach = bandwidth.max()
    count = min(nobs, int(reach) + 1 if kernel == "truncated" else int(np.ceil(reach)))
    z: Array = np.arange(count) / bandwidth[:, None]
    if kernel == "truncated":
        return np.where(z <= 1, 1.0, 0.0)
    z = np.minimum(z, 1)
    if kernel == "bartlett":
        return 1 - z
    if kernel == "parzen":
        return np.where(z <= 0.5, 1 - 6 * z**2 + 6 * z**3, 2 * (1 - z) ** 3)
    return np.asarray((1 + np.cos(np.pi * z)) / 2)


@compiled("f8[:,:,::1](f8[:,:,::1], i8)")
def _lag_products(series: Array, lags: int) -> Array:
    size, width, nobs = series.shape
    products = np.empty((size, width, lags + 1))
    for r in range(size):
        for i in range(width):
            for j in range(lags + 1):
                products[r, i, j] = dot(series[r, i, j:], series[r, i, : nobs - j])
    return products


def lag_products(series: Array, lags: int) -> Array:
    """Σ_t v_t v_{t−j} for j = 0..lags, not centred: (replications, columns, lags + 1)."""
    return _lag_products(dense(series), lags)


@compiled("f8[::1](f8[:,:,::1], i8)")
def _andrews(series: Array, q: int) -> Array:
    """α(q) of Andrews (1991) from an AR(1) of each column, with a constant as in arch and R.

    α is the mean over the columns of 4ρ²/((1 − ρ)²(1 + ρ)²) for q = 1, or of 4ρ²/(1 − ρ)⁴ for q = 2, with
    weights σ⁴/(1 − ρ)⁴. σ² is the innovation variance of the column scaled to unit variance.
    """
    size, width, nobs = series.shape
    alpha = np.empty(size)
    for r in range(size):
        weighted = weights = 0.0
        for i in range(width):
            values = series[r, i]
            squares, whole = dot(values, values), total(values)
            first, last = values[0], values[-1]
            lagged = squares - last**2 - (whole - last) ** 2 / (nobs - 1)
            current = squares - first**2 - (whole - first) ** 2 / (nobs - 1)
            between = dot(values[1:], values[:-1]) - (whole - first) * (whole - last) / (nobs - 1)
            rho = between / lagged
            variance = squares / nobs - (whole / nobs) ** 2
            weight = ((current - rho * between) / variance / (1 - rho) ** 2) ** 2
            weighted += weight * 4 * rho**2 / (1 - rho) ** 2 / (1 + rho if q == 1 else 1 - rho) ** 2
            weights += weight
        alpha[r] = weighted / weights
    return alpha


def _newey_west(series: Array, constants: _Constants) -> Array:
    """α(q) = (s_q/s_0)², where s_q = Σ|j|^q σ_j up to the pilot lag; Newey and West (1994).

    σ_j is the autocovariance of the sum of the columns, each scaled to unit variance.
    """
    nobs = series.shape[2]
    pilot = min(int(4 * (nobs / 100) ** constants.rate), nobs - 1)
    variance = lag_products(series, 0) / nobs - series.mean(axis=2, keepdims=True) ** 2
    sigma = lag_products((series / np.sqrt(variance)).sum(axis=1, keepdims=True), pilot)[:, 0]
    moment = 2 * sigma @ np.arange(pilot + 1.0) ** constants.q
    return np.asarray((moment / (2 * sigma.sum(axis=1) - sigma[:, 0])) ** 2)


def automatic_bandwidth(series: Array, kernel: Kernel, rule: BandwidthRule) -> Array:
    """Andrews' (1991) AR(1) plug-in, or Newey and West's (1994) rule, on columns of unit variance."""
    constants, nobs = _CONSTANTS[kernel], series.shape[2]
    alpha = _andrews(dense(series), constants.q) if rule == "andrews" else _newey_west(series, constants)
    # fmin also turns the NaN of an exact unit root into the cap.
    return np.asarray(np.fmin(constants.scale * (alpha * nobs) ** (1 / (2 * constants.q + 1)), nobs - 1.0))
