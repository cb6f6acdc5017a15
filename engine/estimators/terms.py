"""The coefficients of D: their covariance, and their estimates where a method gives none."""

import numpy as np
from scipy import fft

from cointegrate.engine.core.arrays import Array, BoolArray
from cointegrate.engine.core.columns import join
from cointegrate.engine.core.kernels import lag_products
from cointegrate.engine.core.lags import short_rule
from cointegrate.engine.core.linalg import remainder, solve_positive
from cointegrate.engine.core.long_run import LongRun
from cointegrate.engine.core.regression import Regression, least_squares, projection_weights
from cointegrate.engine.core.sample import Sample


def over_terms(sample: Sample, trend: bool, dummies: BoolArray) -> BoolArray:
    """A mask over all of D: `trend` for each trend term, and then the mask of the `dummies`."""
    return np.concatenate([np.full(sample.deterministic.width - len(dummies), trend), dummies])


def passing_terms(sample: Sample) -> BoolArray:
    """Which terms of D move too fast to be a trend: seasonals, outliers and stationary covariates."""
    return over_terms(sample, False, ~sample.is_lasting)


def long_run_covariance(regression: Regression, variance: Array, passing: BoolArray) -> Array:
    """The covariance ω(X̂'X̂)⁻¹, amended for the leading regressors that are `passing`.

    ω is the error's spectrum at frequency zero, which alone matters for a trending regressor. For a passing one,
    what matters is the spectrum at that regressor's own frequencies. An autoregression of the residuals gives it.
    """
    if not passing.any():
        return regression.covariance(variance)
    chosen, length = np.flatnonzero(passing), fft.next_fast_len(2 * regression.nobs, real=True)
    waves = fft.rfft(regression.orthonormal()[:, chosen], length)
    weights = 2 * _spectrum(regression, length) / length
    weights[:, [0] if length % 2 else [0, -1]] /= 2
    middle = variance[:, None, None] * np.eye(regression.root.shape[1])
    middle[:, chosen[:, None], chosen] = ((waves * weights[:, None]) @ waves.conj().mT).real
    return np.asarray(regression.root @ middle @ regression.root.mT)


def _spectrum(regression: Regression, length: int) -> Array:
    """σ²/|φ(e^{iλ})|² of the residuals, by the Yule-Walker equations, whose solution is always stationary."""
    order = min(short_rule(regression.nobs), regression.nobs // 4)
    products = lag_products(regression.residuals().values, order)[:, 0]
    distance = np.abs(np.arange(order)[:, None] - np.arange(order))
    slopes = solve_positive(products[:, distance], products[:, 1:, None])[:, :, 0]
    squares = products[:, 0] - (slopes * products[:, 1:]).sum(axis=1)
    variance = squares / np.maximum(regression.df - order, 1)
    polynomial = np.column_stack([np.ones(len(slopes)), -slopes])
    return np.asarray(variance[:, None] / np.abs(fft.rfft(polynomial, length)) ** 2)


def completed(sample: Sample, known: BoolArray, params: Array, covariance: Array) -> tuple[Array, Array]:
    """Extend the estimates of β and of the `known` terms of D to all of (x, D), with their covariance.

    The other terms, F, come from least squares of what those estimates leave of y. Let W be x and the known terms,
    V the covariance of their estimates, and A = (F'F)⁻¹F'W. The new estimates have the long-run covariance of their
    own regression plus AVA', and the covariance −AV with the others.
    """
    if known.all():
        return params, covariance
    terms, rows, k = sample.deterministic, (0, sample.nobs), sample.k
    regressors, free = [sample.x, terms.where(known)], terms.where(~known)
    rest = least_squares(remainder(sample.y, regressors, params[:, :, None], rows), [free], sample.strict)
    _, variance = LongRun().estimate(rest.residuals(), sample.strict).conditional(sample)
    own = long_run_covariance(rest, variance, passing_terms(sample)[~known])
    shift = projection_weights(join(regressors, rows), [free], sample.strict, rows)
    between = -shift @ covariance
    upper, lower = [covariance, between.mT], [between, own - between @ shift.mT]
    joint = np.concatenate([np.concatenate(upper, axis=2), np.concatenate(lower, axis=2)], axis=1)
    order = np.array([*range(k), *(k + known.nonzero()[0]), *(k + (~known).nonzero()[0])]).argsort()
    return np.concatenate([params, rest.coefficients], axis=1)[:, order], joint[:, order[:, None], order]
