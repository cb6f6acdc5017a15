"""Whether data depart from the independent shocks of constant variance that a simulated null assumes.

A false alarm costs only a bootstrap. Together the checks raise one for about an eighth of clean samples.
"""

from dataclasses import replace

import numpy as np
from scipy import special

from cointegrate.engine.core.arrays import Array, BoolArray
from cointegrate.engine.core.columns import join
from cointegrate.engine.core.linalg import cross, invert_upper, qr_factor
from cointegrate.engine.core.persistence import first_autocorrelation
from cointegrate.engine.core.regression import purge
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.core.vecm import System
from cointegrate.engine.core.volatility import bridge_p_values, whitened
from cointegrate.engine.estimators.static import levels_regression
from cointegrate.engine.hypothesis.base import StatisticalTest
from cointegrate.engine.hypothesis.null_fit import growth_shift

_CLEAR = 2.2  # standard errors
_UNLIKELY = 0.015
_GROWTH_SHIFTS = 0.05
_PORTMANTEAU_LAGS = 4
_HEAVY_TAILS = 2.0  # times the variance that squared Gaussian shocks have


def irregular(sample: Sample, test: StatisticalTest) -> BoolArray:
    """For each replication: dynamics, changing volatility, `exog` in the changes, a drift or a shift in it."""
    drift = test.drift_terms(sample)
    is_related = test.law(0.0).y_order == 0  # under the null
    with np.errstate(all="ignore"):
        view = test.view(sample)
        if view.is_plain.any():
            return np.ones(view.size, bool)
        changes = view.levels.diff()
        if is_related:
            changes = join([levels_regression(replace(view, strict=False)).residuals(), view.x.diff()])
        shocks = purge(changes, [System.of(view, drift, restrict_last=False).outside(0)], False)
        whitening = invert_upper(qr_factor([shocks], (1, view.nobs))).mT
        white = whitening @ shocks.values
        found = _autocorrelated(white) | _volatility_changes(shocks.values, white)
        if found.all():
            return np.asarray(found)
        if is_related:
            found |= np.abs(first_autocorrelation(shocks.values[:, :1])) * view.nobs**0.5 > _CLEAR - 1
        if drift != "n" and ((view.trend == "c" and not test.allows_drift) or view.clock is not None):
            hotelling = (np.matvec(whitening, changes.values.sum(axis=2)) ** 2).sum(axis=1)
            rows, width = view.nobs - 1, changes.width
            p_value = special.fdtrc(width, rows - width, hotelling * (rows - width) / (rows * width))
            found |= p_value < 2 * _UNLIKELY
        if not is_related and drift != "n":
            found |= growth_shift(view, drift).p_value < _GROWTH_SHIFTS
    return np.asarray(found)


def reverses(sample: Sample) -> bool:
    """Whether the changes of a batch of one, net of its level terms, plainly tend to undo one another."""
    with np.errstate(all="ignore"):
        white = whitened(purge(sample.levels.diff(), [System.of(sample, "c", False).outside(0)], False))[0]
    return bool((white[:, 1:] * white[:, :-1]).sum() < -3 * (len(white) / sample.nobs) ** 0.5)


def _autocorrelated(white: Array) -> BoolArray:
    """Hosking's (1980) portmanteau of orthonormal series, and the sum of their own first autocorrelations."""
    _, width, rows = white.shape
    lags = range(1, min(_PORTMANTEAU_LAGS, rows // 4) + 1)
    correlations = [cross(white[:, :, lag:], white[:, :, :-lag]) for lag in lags]
    terms = [
        rows**2 / (rows - lag) * (each**2).sum(axis=(1, 2))
        for lag, each in zip(lags, correlations, strict=True)
    ]
    p_values = special.chdtrc(width**2 * np.array([[1], [len(lags)]]), np.cumsum(terms, axis=0)[[0, -1]])
    own = (np.trace(correlations[0], axis1=1, axis2=2) + width / rows) * (rows / width) ** 0.5
    return np.asarray((p_values < _UNLIKELY).any(axis=0) | (np.abs(own) > _CLEAR))


def _volatility_changes(shocks: Array, white: Array) -> BoolArray:
    _, width, rows = white.shape
    size = rows * (white**2).sum(axis=1, keepdims=True)
    in_one_series = (bridge_p_values(shocks**2) < _UNLIKELY / width).any(axis=1)
    shifts = (bridge_p_values(size)[:, 0] < 0.05) | in_one_series
    clusters = first_autocorrelation(size) * rows**0.5 > _CLEAR
    return np.asarray(shifts | clusters | (size.var(axis=2)[:, 0] > _HEAVY_TAILS * 2 * width))
