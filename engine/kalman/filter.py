"""The Kalman filter and smoother of a regression whose slopes drift.

    y_t = γ'D_t + β_t'x_t + u_t,    β_t = β_{t−1} + η_t,    u_t = ρu_{t−1} + ε_t,

with var η = diag(q), var ε = σ², and u stationary. Across a gap of g periods, both move g times.

δ = (γ, β_1) is exactly diffuse, which is handled by augmenting the filter. The state s_t = (β_t − β_1, u_t) starts
from a known distribution. The filter runs on y and on each column of X = (D, x) with the same gains, and so turns
generalised least squares for δ into ordinary least squares on the standardised innovations. Given δ, the state's
mean is that from y less that from X times δ. Time and memory are linear in T.
"""

from dataclasses import dataclass

import numpy as np

from cointegrate.engine.core.arrays import Array, IntArray, compiled, dense
from cointegrate.engine.core.columns import Columns, join
from cointegrate.engine.core.linalg import add_row
from cointegrate.engine.core.sample import Sample

# A column has nothing new in a row if what the earlier columns leave of it is below this share of its length.
_NOTHING_NEW = 1e-10


@dataclass(frozen=True, slots=True)
class Parameters:
    """The variances and the root of the model."""

    slope_variance: Array  # q: (k,)
    error_variance: float  # σ²
    rho: float

    def vector(self) -> Array:
        """(q, σ², ρ), as the kernels take them."""
        return np.array([*self.slope_variance, self.error_variance, self.rho])


@dataclass(frozen=True, slots=True)
class Observations:
    """A sample as the kernels take it, with time first."""

    columns: Array  # (D, x, y), all but the constant measured from their first row: (T, m + 1)
    loadings: Array  # (x_t, 1), the weights of the state in y_t: (T, k + 1)
    steps: IntArray  # the periods from each row to the next: (T,)

    @staticmethod
    def of(sample: Sample) -> "Observations":
        """From a batch of one whose first term is the constant."""
        columns = join([sample.deterministic, sample.x, sample.y]).values[0].T
        columns[:, 1:] -= columns[0, 1:].copy()
        loadings = join([sample.x, Columns(("u",), np.ones((1, 1, sample.nobs)))]).values[0].T
        return Observations(dense(columns), dense(loadings), np.append(np.diff(sample.periods[0]), 1))


@dataclass(frozen=True, slots=True)
class Slopes:
    """Each is (k, T), and NaN where the rows do not yet identify a slope."""

    estimate: Array
    std_error: Array


@dataclass(frozen=True, slots=True)
class Paths:
    """What the filter and the smoother find."""

    filtered: Slopes  # from rows 1..t
    smoothed: Slopes  # from all the rows
    z_scores: Array  # (T,): the standardised error in predicting y_t from x_t and the earlier rows
    log_likelihood: float  # −½(T log 2π + log|V| + log|X'V⁻¹X| + e'V⁻¹e), if X has full rank


@compiled("f8(f8[:,::1], f8[:,::1], i8[::1], f8[::1], f8[:,::1], f8[:,:,::1], f8[:,:,::1], f8[:,::1])")
def _run_filter(
    columns: Array,
    loadings: Array,
    steps: IntArray,
    parameters: Array,
    innovations: Array,
    means: Array,
    covariances: Array,
    gains: Array,
) -> float:
    """Return log|V| = Σ log F_t, and fill `innovations`, (m + 1, T), with v_t/√F_t.

    The last three get each row's a_{t|t}, P_{t|t} and (P_t·loadings/√F_t, 1/√F_t).
    """
    nobs, width = columns.shape
    k = loadings.shape[1] - 1
    error_variance, rho = parameters[k], parameters[k + 1]
    stationary_variance = error_variance / (1 - rho**2)
    mean, covariance, gain = np.zeros((k + 1, width)), np.zeros((k + 1, k + 1)), np.empty(k + 1)
    covariance[k, k] = stationary_variance
    log_determinant = 0.0
    for t in range(nobs):
        variance = 0.0
        for i in range(k + 1):
            gain[i] = 0.0
            for j in range(k + 1):
                gain[i] += covariance[i, j] * loadings[t, j]
            variance += loadings[t, i] * gain[i]
        log_determinant += np.log(variance)
        scale = 1 / np.sqrt(variance)
        for i in range(k + 1):
            gain[i] *= scale
        for column in range(width):
            error = columns[t, column]
            for i in range(k + 1):
                error -= loadings[t, i] * mean[i, column]
            innovations[column, t] = error = error * scale
            for i in range(k + 1):
                mean[i, column] += gain[i] * error
        for i in range(k + 1):
            for j in range(k + 1):
                covariance[i, j] -= gain[i] * gain[j]
        for i in range(k + 1):
            for column in range(width):
                means[t, i, column] = mean[i, column]
            for j in range(k + 1):
                covariances[t, i, j] = covariance[i, j]
            gains[t, i] = gain[i]
        gains[t, k + 1] = scale
        decay = rho ** steps[t]
        for column in range(width):
            mean[k, column] *= decay
        for i in range(k):
            covariance[i, i] += steps[t] * parameters[i]
            covariance[i, k] = covariance[k, i] = decay * covariance[i, k]
        covariance[k, k] = decay**2 * covariance[k, k] + (1 - decay**2) * stationary_variance
    return log_determinant


@compiled()
def _read_slopes(factor: Array, mean: Array, covariance: Array, estimates: Array, variances: Array) -> None:
    """β_t and its variance, from R of the innovations and the state's moments given δ.

    Slope i is mean[i, y] + l'δ, where l picks β_1 and subtracts mean[i, X]. With R'w = l, the estimate of l'δ is w'
    times R's last column, and its variance is w'w.
    """
    m, k = len(factor) - 1, len(estimates)
    solved = np.zeros(m)
    for i in range(k):
        estimates[i], variances[i] = mean[i, m], max(covariance[i, i], 0.0)
        for j in range(m):
            left = (1.0 if j == m - k + i else 0.0) - mean[i, j]
            size = abs(left)
            for earlier in range(j):
                left -= factor[earlier, j] * solved[earlier]
                size += abs(factor[earlier, j] * solved[earlier])
            solved[j] = left / factor[j, j] if factor[j, j] else 0.0
            if factor[j, j] == 0 and j >= m - k and abs(left) > _NOTHING_NEW * size:
                solved[j] = np.nan  # l lies outside the span of the rows so far
            estimates[i] += solved[j] * factor[j, m]
            variances[i] += solved[j] ** 2


@compiled("f8[:,::1](f8[:,::1], f8[:,:,::1], f8[:,:,::1], f8[:,:,::1], f8[::1])")
def _filtered(innovations: Array, means: Array, covariances: Array, slopes: Array, z_scores: Array) -> Array:
    """Fill `z_scores`, and `slopes`, (2, T, k), with estimates and variances from rows 1..t. Return the last R."""
    width, nobs = innovations.shape
    factor, squares, floors = np.zeros((width, width)), np.zeros(width), np.empty(width)
    for t in range(nobs):
        for j in range(width):
            squares[j] += innovations[j, t] ** 2
            floors[j] = _NOTHING_NEW * np.sqrt(squares[j])
        z_scores[t] = add_row(factor, innovations[:, t].copy(), floors)
        _read_slopes(factor, means[t], covariances[t], slopes[0, t], slopes[1, t])
    return factor


@compiled("void(f8[:,::1], f8[:,:,::1], f8[:,:,::1], f8[:,::1], f8[:,::1], f8[::1], f8[:,::1], f8[:,:,::1])")
def _smoothed(
    innovations: Array,
    means: Array,
    covariances: Array,
    gains: Array,
    loadings: Array,
    decays: Array,
    factor: Array,
    slopes: Array,
) -> None:
    """Fill `slopes` from all the rows, by the backward recursion that inverts no covariance.

    r and N sum up what the rows after t say of s_t, whose mean is then a + Pr and whose covariance is P − PNP.
    With z the loadings, g the gain and f = 1/√F, row t turns them into L'r + f·z·(v/√F) and L'NL + f²zz', where
    L = I − f·gz'.
    """
    nobs, states, width = means.shape
    r, n = np.zeros((states, width)), np.zeros((states, states))
    for t in range(nobs - 1, -1, -1):
        for column in range(width):
            r[-1, column] *= decays[t]
        for i in range(states):
            n[-1, i] *= decays[t]
            n[i, -1] *= decays[t]
        mean, covariance = _product(covariances[t], r), _product(_product(covariances[t], n), covariances[t])
        for i in range(states):
            for column in range(width):
                mean[i, column] += means[t, i, column]
            covariance[i, i] = covariances[t, i, i] - covariance[i, i]  # only the diagonal is read
        _read_slopes(factor, mean, covariance, slopes[0, t], slopes[1, t])
        scale, passing = gains[t, states], np.empty((states, states))
        for i in range(states):
            for j in range(states):
                passing[i, j] = (1.0 if i == j else 0.0) - scale * gains[t, i] * loadings[t, j]
        r, n = _product(passing.T, r), _product(_product(passing.T, n), passing)
        for i in range(states):
            for column in range(width):
                r[i, column] += scale * loadings[t, i] * innovations[column, t]
            for j in range(states):
                n[i, j] += scale**2 * loadings[t, i] * loadings[t, j]


@compiled()
def _product(left: Array, right: Array) -> Array:
    """left @ right, for matrices too small to be worth a call of BLAS."""
    product = np.zeros((left.shape[0], right.shape[1]))
    for i in range(left.shape[0]):
        for middle in range(left.shape[1]):
            for j in range(right.shape[1]):
                product[i, j] += left[i, middle] * right[middle, j]
    return product


def paths(sample: Sample, parameters: Parameters) -> Paths:
    """The filtered and smoothed slopes of a batch of one, and its z-scores."""
    data = Observations.of(sample)
    (nobs, width), k = data.columns.shape, sample.k
    innovations, gains = np.empty((width, nobs)), np.empty((nobs, k + 2))
    means, covariances = np.empty((nobs, k + 1, width)), np.empty((nobs, k + 1, k + 1))
    log_determinant = _run_filter(
        data.columns, data.loadings, data.steps, parameters.vector(), innovations, means, covariances, gains
    )
    filtered, smoothed, z_scores = np.empty((2, nobs, k)), np.empty((2, nobs, k)), np.empty(nobs)
    factor = _filtered(innovations, means, covariances, filtered, z_scores)
    decays = np.asarray(parameters.rho**data.steps, float)
    _smoothed(innovations, means, covariances, gains, data.loadings, decays, factor, smoothed)
    log_determinant += 2 * np.log(factor.diagonal()[:-1]).sum()
    log_likelihood = -0.5 * (nobs * np.log(2 * np.pi) + log_determinant + np.nansum(z_scores**2))
    return Paths(
        Slopes(filtered[0].T, np.sqrt(filtered[1].T)),
        Slopes(smoothed[0].T, np.sqrt(smoothed[1].T)),
        z_scores,
        float(log_likelihood),
    )
