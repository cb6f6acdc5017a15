"""How slowly a deviation dies away."""

import numpy as np

from engine.core.arrays import Array
from engine.core.kernels import lag_products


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
