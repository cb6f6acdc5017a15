"""The parameters of drifting slopes that maximise the diffuse likelihood.

With V the covariance of y given δ, X = (D, x) and e the residual of generalised least squares,

    log L = −½(T log 2π + log|V| + log|X'V⁻¹X| + e'V⁻¹e).

Scaling all the variances by σ² gives σ̂² = e'V⁻¹e/(T − m), so the search is over ρ and the k ratios
r_j = q_j·mean(x_j²)/σ², which have no units. It moves θ_j = log(1 + T²r_j). That is linear near a constant slope,
which it can so reach, and logarithmic where the drift is plain.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from cointegrate.engine.core.arrays import Array, IntArray, compiled, dense
from cointegrate.engine.core.errors import InputError
from cointegrate.engine.core.linalg import cholesky_in_place, invert_upper, small_qr_factor
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.kalman.filter import Observations, Parameters

LARGEST_RHO = 0.99
_LARGEST_RATIO = 1e6
_NEGLIGIBLE_ERROR = 1e3  # a ratio beyond which the likelihood is flat, as σ² is zero in all but name
_STEP = 1e-6  # of the finite differences
# A persistent error and a drifting slope explain the same wandering, so the likelihood often has a peak for each.
# One search starts from each of these roots, with the best of these ratios.
_STARTING_RHOS = (0.3, 0.9, -0.5)
_STARTING_RATIOS = (0.0, 1e-3, 1e-2, 0.1, 1.0, 10.0)
_SAME_PEAK = 0.1  # a search that comes this near to the end of an earlier one, in every coordinate, stops
_ROWS_A_LOGARITHM = 8  # variances are multiplied, and a logarithm is taken before the product can overflow


@dataclass(frozen=True, slots=True)
class Maximum:
    """The best parameters, and whether the drift leaves the error nothing to explain."""

    parameters: Parameters
    error_vanishes: bool


@compiled("f8[:,::1](f8[:,::1], f8[:,::1], i8[::1], f8[:,::1], f8[::1])")
def _likelihood_parts(
    columns: Array, loadings: Array, steps: IntArray, variances: Array, rhos: Array
) -> Array:
    """log|V| + log|X'V⁻¹X|, and e'V⁻¹e, at σ² = 1 for a batch of q, (k, size), and ρ: (2, size).

    This is the recursion of `filter`, with the batch innermost and nothing kept but the cross-products of the
    innovations, which makes it several times as fast. Give it orthonormal columns, so that those are safe.
    """
    (nobs, width), (k, size) = columns.shape, variances.shape
    mean, covariance = np.zeros((k + 1, width, size)), np.zeros((k + 1, k + 1, size))
    gain, errors, products = np.empty((k + 1, size)), np.empty((width, size)), np.zeros((width, width, size))
    precision, decay, stationary = np.empty(size), np.empty(size), np.empty(size)
    determinant, parts = np.ones(size), np.zeros((2, size))
    for b in range(size):
        covariance[k, k, b] = stationary[b] = 1 / (1 - rhos[b] ** 2)
    for t in range(nobs):
        for b in range(size):
            variance = 0.0
            for i in range(k + 1):
                total = 0.0
                for j in range(k + 1):
                    total += covariance[i, j, b] * loadings[t, j]
                gain[i, b] = total
                variance += loadings[t, i] * total
            precision[b] = 1 / variance
            determinant[b] *= variance
            decay[b] = rhos[b] if steps[t] == 1 else rhos[b] ** steps[t]
        for column in range(width):
            for b in range(size):
                errors[column, b] = columns[t, column] - mean[k, column, b]
            for i in range(k):
                for b in range(size):
                    errors[column, b] -= loadings[t, i] * mean[i, column, b]
            for i in range(k + 1):
                for b in range(size):
                    mean[i, column, b] += gain[i, b] * errors[column, b] * precision[b]
            for b in range(size):
                mean[k, column, b] *= decay[b]
            for earlier in range(column + 1):
                for b in range(size):
                    products[earlier, column, b] += errors[earlier, b] * errors[column, b] * precision[b]
        for i in range(k + 1):
            for j in range(k + 1):
                for b in range(size):
                    covariance[i, j, b] -= gain[i, b] * gain[j, b] * precision[b]
        for i in range(k):
            for b in range(size):
                covariance[i, i, b] += steps[t] * variances[i, b]
                covariance[i, k, b] = covariance[k, i, b] = decay[b] * covariance[i, k, b]
        for b in range(size):
            covariance[k, k, b] = stationary[b] + decay[b] ** 2 * (covariance[k, k, b] - stationary[b])
            if t % _ROWS_A_LOGARITHM == 0 or t == nobs - 1:
                parts[0, b] += np.log(determinant[b])
                determinant[b] = 1.0
    for b in range(size):
        factor = products[:, :, b].copy()
        cholesky_in_place(factor, width)
        for j in range(width - 1):
            parts[0, b] += 2 * np.log(factor[j, j])
        parts[1, b] = factor[-1, -1] ** 2
    return parts


class _Surface:
    """The likelihood at σ̂², as a function of points (θ, atanh ρ)."""

    def __init__(self, sample: Sample) -> None:
        self.data, self.k = Observations.of(sample), sample.k
        factor = small_qr_factor(self.data.columns[None])
        self.columns = self.data.columns @ invert_upper(factor)[0]
        self.static_ssr = float(factor[0, -1, -1] ** 2)  # by which `columns` scales y's squares
        self.df = sample.nobs - (self.columns.shape[1] - 1)
        self.units = sample.nobs**2 * (self.data.loadings[:, :-1] ** 2).mean(axis=0)
        self.offsets = _STEP * np.eye(self.k + 2, self.k + 1, -1)

    def _parts(self, points: Array) -> Array:
        variances = dense((np.expm1(points[:, :-1]) / self.units).T)
        return _likelihood_parts(
            self.columns, self.data.loadings, self.data.steps, variances, np.tanh(points[:, -1])
        )

    def deviances(self, points: Array) -> Array:
        """−2 log L at each point, up to a constant that has no units."""
        determinants, squares = self._parts(points)
        return np.asarray(determinants + self.df * np.log(squares))

    def with_gradient(self, point: Array) -> tuple[float, Array]:
        """The deviance, and its forward differences."""
        values = self.deviances(point + self.offsets)
        return values[0], (values[1:] - values[0]) / _STEP

    def start(self, rho: float) -> Array:
        """The best of the starting ratios for all the slopes together, and then for each in turn."""
        k, levels = self.k, np.log1p(len(self.columns) ** 2 * np.array(_STARTING_RATIOS))
        point = np.append(np.zeros(k), np.arctanh(rho))
        for moved in [np.arange(k + 1) < k, *(np.eye(k, k + 1, dtype=bool) if k > 1 else ())]:
            points = np.where(moved, levels[:, None], point)
            point = points[np.argmin(np.nan_to_num(self.deviances(points), nan=np.inf))]
        return point

    def parameters(self, point: Array) -> Parameters:
        """Those at a point, in the units of the data."""
        variance = float(self._parts(point[None])[1, 0] * self.static_ssr / self.df)
        is_on_bound = abs(point[-1]) >= np.arctanh(LARGEST_RHO)
        rho = np.copysign(LARGEST_RHO, point[-1]) if is_on_bound else np.tanh(point[-1])
        return Parameters(variance * np.expm1(point[:-1]) / self.units, variance, float(rho))


def maximise(sample: Sample) -> Maximum:
    """The best of several searches by L-BFGS-B, for a batch of one whose X has full rank."""
    from scipy.optimize import minimize

    surface, edge = _Surface(sample), np.arctanh(LARGEST_RHO)
    bounds = [(0.0, np.log1p(sample.nobs**2 * _LARGEST_RATIO))] * sample.k + [(-edge, edge)]
    peaks: list[Any] = []

    def stop_at_a_known_peak(point: Array) -> None:
        if any(np.abs(point - peak.x).max() < _SAME_PEAK for peak in peaks):
            raise StopIteration

    with np.errstate(all="ignore"):
        for rho in _STARTING_RHOS:
            search = minimize(
                surface.with_gradient,
                surface.start(rho),
                jac=True,
                method="L-BFGS-B",
                bounds=bounds,
                callback=stop_at_a_known_peak,
                options={"ftol": 1e-10, "gtol": 1e-4},
            )
            if np.isfinite(search.fun):
                peaks.append(search)
    if not peaks:
        raise InputError("degenerate", "The likelihood is not finite for these data. Give `parameters`.")
    best = min(peaks, key=lambda peak: peak.fun).x
    error_vanishes = best[:-1].max() > np.log1p(sample.nobs**2 * _NEGLIGIBLE_ERROR)
    return Maximum(surface.parameters(best), bool(error_vanishes))
