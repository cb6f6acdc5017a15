"""How slowly a deviation dies away, and whether a series drifts."""

from dataclasses import replace

import numpy as np

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.kernels import lag_products
from cointegrate.engine.core.long_run import LongRun

_DRIFT_T_RATIO = 2.5


def first_autocorrelation(residuals: Array) -> Array:
    """The slope of the demeaned residual on its own lag, for residuals of shape (replications, 1, time)."""
    centred = residuals - residuals.mean(axis=2, keepdims=True)
    products = lag_products(centred, 1)[:, 0]
    return np.asarray(products[:, 1] / (products[:, 0] - centred[:, 0, -1] ** 2))


def half_life(root: Array) -> Array:
    """log ½ / log |ρ| in periods, and NaN where deviations do not decay."""
    size = np.abs(root)
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(size < 1, np.log(0.5) / np.log(size), np.nan)


def drifts(level: Columns) -> bool:
    """Whether the mean change of one series is clearly not zero."""
    change = level.diff()
    centred = replace(change, values=change.values - change.values.mean())
    with np.errstate(all="ignore"):
        variance = LongRun().estimate(centred, strict=False).omega[0, 0, 0]
    return bool(change.values.mean() ** 2 * change.values.size > _DRIFT_T_RATIO**2 * variance)
