"""Shifts in growth: dates on which the mean change of some series steps to a new value.

Two series whose growth slows bend in the same way, so a null with one drift takes them for related.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from cointegrate.engine.core.arrays import Array, IntArray
from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.linalg import orthonormalised

_TRIM = 0.15  # the share of the rows at each end in which no shift is sought
_OWN_LAGS = 2  # with fewer, persistent changes pass for a shift; more would absorb a true one
_FEWEST_SPARE_ROWS = 25  # beyond the terms; with fewer, a shift cannot be told from chance


@dataclass(frozen=True, slots=True)
class GrowthShift:
    """The likeliest shift of each replication."""

    row: IntArray  # the first row whose change has the new mean
    p_value: Array  # of no shift at any date; 1 where the sample is too short to tell
    t_ratios: Array  # (replications, series): of each series' own step there, negative where growth slows


def likeliest_shift(changes: Columns, terms: Columns, scales: Array) -> GrowthShift:
    """A sup-Wald test for a step in the mean of `changes`, beyond the `terms`, which must hold a constant.

    Each series has its own regression on the terms, two of its own lags and a step at τ, with rows weighted by
    `scales`. The statistic is the largest over τ of the sum of their squared robust t-ratios. A Wald test in the
    whole VAR would look along the gap of a true relation too, whose slow return would pass for a shift.
    """
    size, width, rows = changes.values.shape
    spare_rows = rows - terms.width - _OWN_LAGS - 1
    if spare_rows < _FEWEST_SPARE_ROWS:
        return GrowthShift(np.zeros(size, np.int64), np.ones(size), np.zeros((size, width)))
    weights = scales[:, :, changes.start :]
    basis = orthonormalised([terms.scaled(scales)], (changes.start, changes.stop))

    def less_terms(values: Array) -> Array:
        return np.asarray(values - values @ basis.mT @ basis)

    def with_steps(values: Array) -> Array:
        """The product of each weighted series with the weighted step that starts at each candidate row."""
        sums = np.cumsum((values * weights)[:, :, ::-1], axis=2)[:, :, ::-1]
        return sums[:, :, first : rows - first + 1]

    first = int(_TRIM * rows)
    shocks = less_terms(changes.values * weights)
    deviations = shocks / weights
    own_lags: list[Array] = []  # orthonormal, by Gram-Schmidt
    for lag in range(1, _OWN_LAGS + 1):
        lagged = np.zeros_like(shocks)
        lagged[:, :, lag:] = deviations[:, :, :-lag]
        own_lags.append(_orthonormal(less_terms(lagged * weights), own_lags))
    shocks = _orthonormal(shocks, own_lags)

    whole_step = with_steps(weights)
    explained = (with_steps(basis) ** 2).sum(axis=1, keepdims=True)
    explained = explained + sum(with_steps(lag) ** 2 for lag in own_lags)
    # A step that is among the terms already leaves only rounding error, and must score zero.
    correlations = with_steps(shocks) / np.sqrt(np.maximum(whole_step - explained, 1e-8 * whole_step))
    # White's variance of a step about its mean, over the classical one. The weights serve all the series at once,
    # and inflate a rare move, so the weighted shocks of one series need not have a constant variance.
    total_weight = (weights**2).sum(axis=2, keepdims=True)
    share = whole_step / total_weight
    later = with_steps(shocks**2 * weights)
    earlier = ((shocks * weights) ** 2).sum(axis=2, keepdims=True) - later
    variance_ratio = rows * ((1 - share) ** 2 * later + share**2 * earlier) / (whole_step * (1 - share))
    # The likelihood ratio is nearer to χ² than the square of t is.
    squared_ratios = -spare_rows * np.log1p(-(correlations**2)) / variance_ratio
    sums = np.nan_to_num(squared_ratios.sum(axis=1))
    best, members = sums.argmax(axis=1), np.arange(size)

    # Correlated series count as fewer: the sum is matched to a multiple of χ² in mean and variance.
    df = width**2 / ((shocks @ shocks.mT) ** 2).sum(axis=(1, 2))
    p_value = _sup_wald_p_value(sums[members, best] * df / width, df)
    t_ratios = np.copysign(np.sqrt(squared_ratios[members, :, best]), correlations[members, :, best])
    return GrowthShift(changes.start + first + best, p_value, t_ratios)


def _orthonormal(values: Array, earlier: list[Array]) -> Array:
    """Each series less its projection on its counterparts in `earlier`, with length one."""
    for direction in earlier:
        values = values - np.vecdot(values, direction)[:, :, None] * direction
    return np.asarray(values / np.linalg.norm(values, axis=2, keepdims=True))


def _sup_wald_p_value(statistic: Array, df: Array) -> Array:
    """The tail of the largest χ²(df) over the trimmed dates, by the expansion for a Bessel process.

    It gives 0.052 at the 5% point for one degree of freedom, 8.85. Near the centre it fails, and 1 is given.
    """
    log_span = 2 * np.log((1 - _TRIM) / _TRIM)
    density = np.exp(special.xlogy(df / 2, statistic / 2) - statistic / 2 - special.gammaln(df / 2))
    tail = density * ((1 - df / statistic) * log_span + 4 / statistic)
    return np.where(statistic > df + 2 * np.sqrt(2 * df), np.minimum(tail, 1.0), 1.0)
