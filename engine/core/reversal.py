"""Changes that undo one another, as those of a random walk that is measured with noise do.

The changes, less their mean, are taken to be v_t − Θ·v_{t−1}, where v is an autoregression. A short VAR cannot
imitate such a moving average, and a null without it takes the noise for a gap that closes.

The noise may lie in each series, or only in the gap between two that move together. So the changes are first turned
into uncorrelated combinations, from the most to the least reversing, and each of those gets a θ of its own.

The gap of a true relation reverses too, and a moving average would explain it away. But noise is undone in the next
period, and a gap little by little. So a combination gets a θ only where that fits about as well as error correction.
"""

from dataclasses import dataclass

import numpy as np

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.linalg import finite_or_zero, invert_upper, qr_factor
from cointegrate.engine.core.recursion import autoregression

# Each constant trades the size under noise against a relation's power. `benchmarks.no_relation` measures both.
_CLEARLY_NEGATIVE = 1.75  # standard errors of an autocorrelation
# θ is at most 1 − margin/√T. At θ = 1 a factor would be stationary, and so a relation.
_MARGIN, _MARGIN_AMID_NOISE = 3.5, 2.5
# What a fit must gain in −2 log-likelihood.
_PRICE_OF_NOISE = 1.0  # over none, for each series
_PRICE_OF_CORRECTION = 4.0  # over noise, beyond AIC
_PRICE_AMID_NOISE = 15.0  # the same, over noise as loud as the common trend's
_CANDIDATES = 16
_FEWEST_SPARE_ROWS = 15


@dataclass(frozen=True, slots=True)
class Reversal:
    """The moving average of the changes."""

    theta: Array  # Θ: (series, series), zero if the data show none
    filtered: Array  # v: (series, rows)


def reversal(deviations: Columns, levels: Columns, scales: Array) -> Reversal:
    """For a batch of one. `deviations` are the changes less their mean, and `scales` weighs the rows.

    `levels` are what a relation could hold: the series, and any trend terms.
    """
    width, nobs = deviations.width, deviations.stop
    if nobs - 2 * width < _FEWEST_SPARE_ROWS:
        return Reversal(np.zeros((width, width)), deviations.values[0])
    to_factors, from_factors, autocorrelations = _autocorrelation_factors(deviations, scales)
    factors = to_factors @ deviations.padded(nobs).values[0]
    # A relation leaves a common trend, whose changes need not reverse. If they do too, noise is the likelier cause.
    all_reverse = width > 1 and autocorrelations[-1] < -_CLEARLY_NEGATIVE / nobs**0.5

    thetas = np.linspace(0, 1 - (_MARGIN_AMID_NOISE if all_reverse else _MARGIN) / nobs**0.5, _CANDIDATES)
    fits = [_fit(factors, theta, scales) for theta in thetas]
    deviances = np.array([deviance for deviance, _ in fits])  # (candidates, factors)
    with_noise = deviances.min(axis=0)
    with_correction = _fit(factors, 0.0, scales, levels.lag(1).padded(nobs))[0] + 2 * levels.width
    is_noisy = with_noise < deviances[0] - _PRICE_OF_NOISE * width
    if all_reverse:  # a gap must then reverse far more than the last factor, the common trend, does
        as_noisy_as_the_trend = deviances[deviances[:, -1].argmin()]
        corrects = with_correction < np.minimum(with_noise, as_noisy_as_the_trend - _PRICE_AMID_NOISE)
    else:  # in 50 rows, even a gap of white noise gains too little to pay a price
        corrects = with_correction < with_noise - np.interp(nobs, (50, 100), (0, _PRICE_OF_CORRECTION))
    chosen = np.where(is_noisy & ~corrects, deviances.argmin(axis=0), 0)
    if not chosen.any():
        return Reversal(np.zeros((width, width)), deviations.values[0])
    filtered = np.array([fits[candidate][1][factor] for factor, candidate in enumerate(chosen)])
    return Reversal(from_factors * thetas[chosen] @ to_factors, from_factors @ filtered)


def _autocorrelation_factors(deviations: Columns, scales: Array) -> tuple[Array, Array, Array]:
    """W, W⁻¹ and the first autocorrelations of the factors W·Δz, in ascending order.

    The factors are uncorrelated, and so is each with the sum of another's lead and lag.
    """
    weighted = deviations.scaled(scales)
    root = qr_factor([weighted], (weighted.start, weighted.stop))
    whitening = invert_upper(root)[0].T
    white = whitening @ weighted.values[0]
    autocovariance = finite_or_zero(white[:, 1:] @ white[:, :-1].T)[0]
    autocorrelations, rotation = np.linalg.eigh((autocovariance + autocovariance.T) / 2)
    return rotation.T @ whitening, root[0].T @ rotation, autocorrelations


def _fit(factors: Array, theta: float, scales: Array, *further: Columns) -> tuple[Array, Array]:
    """The deviance of each factor at this θ, and its v: (factors,) and (factors, T − 1).

    `factors` is (factors, T) with zeros in row 0, which stands for the unknown v before the sample. v has a mean,
    any `further` regressors, and one lag or none by AIC. The likelihood is the restricted one, which does not pile
    up at θ = 1 as the plain one does when a mean is fitted.
    """
    nobs = factors.shape[1]
    is_start = np.arange(nobs) == 0
    filtered = autoregression(np.vstack([is_start, ~is_start, factors]), theta)
    start_and_mean = Columns(("start", "mean"), filtered[None, :2])
    v = Columns(("v",), filtered[2:, None])
    blocks = [start_and_mean, *further, v.lag(1).padded(nobs), v]
    factor = qr_factor([block.scaled(scales) for block in blocks], (0, nobs))
    ssr_with_lag = factor[:, -1, -1] ** 2
    ssr_without = ssr_with_lag + factor[:, -2, -1] ** 2
    if theta:
        # With a root below θ, the two would imitate a gap that closes. One above it is a growth rate that wanders.
        root = factor[:, -2, -1] / factor[:, -2, -2]
        ssr_with_lag = np.where(root > theta, ssr_with_lag, ssr_without)
    misfit = np.minimum((nobs - 1) * np.log(ssr_without), (nobs - 1) * np.log(ssr_with_lag) + 2)
    start = factor[:, 0, -1] / factor[:, 0, 0]
    deviance = misfit + 2 * np.log(factor[:, 0, 0] * factor[:, 1, 1])
    return deviance, filtered[2:, 1:] - np.outer(start, filtered[0, 1:])
