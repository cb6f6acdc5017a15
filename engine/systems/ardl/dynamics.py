"""The equation in levels, and what follows from it: the multipliers."""

from collections import deque

import numpy as np

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.estimators.distributed_lags import Equation


def levels_map(equation: Equation) -> Array:
    """(replications, series, lag, columns): how the coefficients in levels follow from those of the equation."""
    orders, width = equation.orders, equation.width
    weights = np.zeros((len(orders), equation.k + 1, orders.max() + 1, width))
    for column, series, lag in equation.changes:
        weights[:, series, lag : lag + 2, column] = 1, -1
    for series in range(equation.k + 1):
        column = width - equation.k - 2 + series if series else width - 1
        weights[np.arange(len(orders)), series, np.minimum(orders[:, series], 1), column] = 1
    return weights


def in_levels(equation: Equation, coefficients: Array) -> Array:
    """(replications, series, lag): φ for y, whose lag 0 is zero, and b for each regressor."""
    lags = np.matvec(levels_map(equation), coefficients[:, None])
    lags[:, 0, 1] += 1
    return np.asarray(lags)


def multipliers(equation: Equation, root: Array, contrasts: Array, horizon: int) -> tuple[Array, Array]:
    """m_h = b₀ + ... + b_h + Σφ_j m_{h−j} and its delta-method error: (replications, contrasts, horizon + 1).

    Each row of `contrasts` is a lasting change in the regressors.
    """
    lags, gradient = in_levels(equation, equation.coefficients), levels_map(equation) @ root[:, None]
    impact = np.cumsum(contrasts @ lags[:, 1:], axis=2)
    impact_gradient = np.cumsum(np.einsum("ck,rklw->rclw", contrasts, gradient[:, 1:]), axis=2)
    top, order = lags.shape[2] - 1, int(equation.orders[:, 0].max())
    past: deque[tuple[Array, Array]] = deque(maxlen=order)
    values, errors = np.empty((2, *impact.shape[:2], horizon + 1))
    for h in range(horizon + 1):
        value, slope = impact[:, :, min(h, top)], impact_gradient[:, :, min(h, top)]
        for j, (earlier, earlier_slope) in enumerate(past, 1):
            phi = lags[:, :1, j]
            value = value + phi * earlier
            slope = slope + phi[..., None] * earlier_slope + earlier[..., None] * gradient[:, :1, j]
        past.appendleft((value, slope))
        values[:, :, h], errors[:, :, h] = value, np.sqrt(np.vecdot(slope, slope))
    return values, errors
