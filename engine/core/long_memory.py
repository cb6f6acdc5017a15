"""The exact local Whittle estimate of the memory d (Shimotsu and Phillips, 2005; Shimotsu, 2010).

d̂ is the global minimum on −½..2½ of

    R(d) = log Σ_{j≤m} |F_j Δ^d(v − s(d)·v₁)|² − 2d·mean log λ_j,

where F_j is the Fourier transform at λ_j = 2πj/T, and v has been purged of its deterministic terms. The share s(d) of
the first value rises from 0 at d = ½ to 1 at d = ¾. That blend gives R several local minima, so the search needs a
fine grid, and differencing the series at each of its points would be slow.

But F_j Δ^d v is smooth in d. On each of the three unit intervals, a polynomial through a dozen Chebyshev nodes
reproduces it well enough for five digits of d̂. exp R is then a polynomial in d and s, which is quick
to evaluate.
"""

import math
from functools import lru_cache

import numpy as np
from scipy import fft

from cointegrate.engine.core.arrays import Array, compiled, dense
from cointegrate.engine.core.checkpoint import checkpoint
from cointegrate.engine.core.convolution import fractional_difference

LOWEST, HIGHEST = -0.5, 2.5
_INTERVALS = 3  # of length one, centred on 0, 1 and 2
_GRID_POINTS = 121  # steps of 0.025, which puts ten in the blend
_MOST_STORED_WEIGHTS = 2**19  # 8 MB, or about 700 rows at the default bandwidth
_GOLDEN, _GOLDEN_STEPS = (math.sqrt(5) - 1) / 2, 26


def default_bandwidth(nobs: int) -> int:
    """m = ⌊T^0.65⌋, or all the frequencies below π if those are fewer."""
    return min(int(nobs**0.65), (nobs - 1) // 2)


def first_value_share(order: Array) -> Array:
    """s(d) = (1 − cos 4πd)/2 between d = ½ and ¾, 0 below, and 1 above."""
    return np.asarray((1 - np.cos(4 * np.pi * np.clip(order, 0.5, 0.75))) / 2)


def local_whittle(series: Array, bandwidth: int, first_values: Array) -> Array:
    """d̂ of each of the (count, time) series, or NaN for one that is not finite or is all zeros.

    `first_values` holds each v₁, or zeros if the series are known to have no level.
    """
    transforms = _polynomial_transforms(np.vstack([series, np.ones(series.shape[1])]), bandwidth)
    own, of_constant = transforms[:, :-1], transforms[:, -1:]
    squares, crosses = own @ own.mT, own @ of_constant.mT
    return _global_minima(squares, crosses, dense((of_constant @ of_constant.mT)[:, 0]), dense(first_values))


def _polynomial_transforms(series: Array, bandwidth: int) -> Array:
    """exp(−d·mean log λ)·F_j Δ^d v as polynomials in 2(d − centre), with the real and imaginary parts side by side.

    The shape is (intervals, series, powers, 2m). Only the first interval needs fractional differences: for any x,
    F_j Δx = (1 − exp(−iλ_j))·F_j x + x_T.
    """
    nobs = series.shape[1]
    nodes, frequencies = _nodes(nobs), 2 * np.pi * np.arange(1, bandwidth + 1) / nobs
    if nobs * bandwidth * len(nodes) <= _MOST_STORED_WEIGHTS:
        found = (series @ _stored_weights(nobs, bandwidth)).reshape(len(series), len(nodes), -1)
    else:
        found = np.stack([_by_fft(series, node / 2, bandwidth) for node in nodes], axis=1)
    transforms, ends = found[:, :, :-2], found[:, :, -2:]

    polynomials = np.empty((_INTERVALS, *transforms.shape))
    to_powers = np.linalg.inv(np.vander(nodes, increasing=True))
    for centre in range(_INTERVALS):
        if centre:
            differenced = (1 - np.exp(-1j * frequencies)) * transforms.view(complex) + ends[:, :, -1:]
            transforms, ends = differenced.view(float), np.diff(ends)
        scales = np.exp(-(centre + nodes / 2) * np.log(frequencies).mean())
        np.matmul(to_powers * scales, transforms, out=polynomials[centre])
    return polynomials


def _nodes(nobs: int) -> Array:
    """Chebyshev's nodes on −1..1. The transforms vary like T^d, so a longer series needs more."""
    count = max(10, math.ceil(4 + math.log(nobs)))
    return np.cos(np.pi * (np.arange(count) + 0.5) / count)


def _by_fft(series: Array, order: float, bandwidth: int) -> Array:
    """The 2m parts of F_j Δ^d v, then the last two values of Δ^d v: (series, 2m + 2)."""
    differenced = fractional_difference(series[:, None], np.array([order]))[:, 0]
    transforms = np.ascontiguousarray(fft.rfft(differenced)[:, 1 : bandwidth + 1])
    checkpoint()
    return np.hstack([transforms.view(float), differenced[:, -2:]])


@lru_cache(4)
def _stored_weights(nobs: int, bandwidth: int) -> Array:
    """The weight of each row in `_by_fft` at every node: (time, nodes·(2m + 2)). A short series is quicker so.

    With π_k the coefficients of Δ^d, row t of 0..T − 1 has the weight exp(−iλt)·Σ_{k<T−t} π_k·exp(−iλk) in F_j.
    """
    orders = _nodes(nobs) / 2
    impulses = np.tile(np.eye(1, nobs), (len(orders), 1, 1))
    coefficients = fractional_difference(impulses, orders)[:, 0].T
    waves = np.exp(-2j * np.pi / nobs * np.outer(np.arange(nobs), np.arange(1, bandwidth + 1)))[:, None]
    weights = np.zeros((nobs, len(orders), 2 * bandwidth + 2))
    weights[:, :, :-2].view(complex)[:] = waves * np.cumsum(coefficients[:, :, None] * waves, axis=0)[::-1]
    weights[:-1, :, -2], weights[:, :, -1] = coefficients[-2::-1], coefficients[::-1]
    return weights.reshape(nobs, -1)


@compiled()
def _objective(polynomials: Array, order: float) -> float:
    """exp R(d) = A − 2s·B + s²·C, from the (intervals, powers, 3) coefficients of A, B and C."""
    centre = min(int(order - LOWEST), _INTERVALS - 1)
    point, a, b, c = 2 * (order - centre), 0.0, 0.0, 0.0
    for power in range(polynomials.shape[1] - 1, -1, -1):
        a = a * point + polynomials[centre, power, 0]
        b = b * point + polynomials[centre, power, 1]
        c = c * point + polynomials[centre, power, 2]
    share = 0.0 if order <= 0.5 else 1.0 if order >= 0.75 else (1 - np.cos(4 * np.pi * order)) / 2
    return a - 2 * share * b + share**2 * c


@compiled()
def _golden_section(polynomials: Array, low: float, high: float) -> tuple[float, float]:
    """The minimum between two orders, and the objective there."""
    inner = low + _GOLDEN * (high - low)
    value = _objective(polynomials, inner)
    for _ in range(_GOLDEN_STEPS):
        probe = low + high - inner
        probed = _objective(polynomials, probe)
        if probed < value:
            inner, probe, value = probe, inner, probed
        low, high = (probe, high) if probe < inner else (low, probe)
    return inner, value


@compiled("f8[::1](f8[:,:,:,::1], f8[:,:,:,::1], f8[:,:,::1], f8[::1])")
def _global_minima(squares: Array, crosses: Array, constant_squares: Array, first_values: Array) -> Array:
    """Refine every local minimum on the grid, and keep the lowest.

    The arrays hold the products of the powers' coefficients: the series' with themselves and with the constant's,
    as (intervals, series, powers, powers), and the constant's with themselves.
    """
    _, count, terms, _ = squares.shape
    found, values = np.full(count, np.nan), np.empty(_GRID_POINTS)
    polynomials = np.empty((_INTERVALS, 2 * terms - 1, 3))
    step = (HIGHEST - LOWEST) / (_GRID_POINTS - 1)
    for r in range(count):
        polynomials[:] = 0.0
        for centre in range(_INTERVALS):
            for i in range(terms):
                for j in range(terms):
                    polynomials[centre, i + j, 0] += squares[centre, r, i, j]
                    polynomials[centre, i + j, 1] += crosses[centre, r, i, j] * first_values[r]
                    polynomials[centre, i + j, 2] += constant_squares[centre, i, j] * first_values[r] ** 2
        if not polynomials[0, 0, 0] > 0:
            continue
        for point in range(_GRID_POINTS):
            values[point] = _objective(polynomials, LOWEST + point * step)
        lowest = np.inf
        for point in range(_GRID_POINTS):
            before, after = max(point - 1, 0), min(point + 1, _GRID_POINTS - 1)
            if values[point] <= values[before] and values[point] <= values[after]:
                order, value = _golden_section(polynomials, LOWEST + before * step, LOWEST + after * step)
                if value < lowest:
                    found[r], lowest = order, value
    return found
