"""The equation in levels, and what follows from it: multipliers and forecasts."""

from collections import deque
from dataclasses import replace

import numpy as np

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.columns import join
from cointegrate.engine.core.recursion import vector_autoregress
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.estimators.distributed_lags import Equation, regressors_at
from cointegrate.engine.systems.ardl.model import Ardl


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


def _carried(phi: Array, inputs: Array) -> Array:
    """v_h = input_h + Σφ_j v_{h−j} from rest, for inputs of shape (columns, steps)."""
    paths = np.zeros((len(phi) + inputs.shape[1], 1, len(inputs)))
    paths[len(phi) :, 0] = inputs.T
    vector_autoregress(paths, phi.reshape(-1, 1, 1).copy(), len(phi))
    return paths[len(phi) :, 0].T


def forecast(
    model: Ardl, view: Sample, equation: Equation, root: Array, ahead: Sample
) -> tuple[Array, Array]:
    """y on the further rows of `ahead`, which holds the future x, and its standard error.

    The error counts the future shocks and, by the delta method, that of the coefficients. x is taken as known.
    """
    ahead, rows = model.reading(ahead), (view.nobs, ahead.nobs)
    removed = np.zeros_like(ahead.levels.values)
    if view.removed is not None:
        removed = view.removed.mT @ ahead.deterministic.values
    y = np.pad(view.y.values, ((0, 0), (0, 0), (0, rows[1] - rows[0])))
    sample = model.split(replace(ahead, x=replace(ahead.x, values=ahead.x.values - removed[:, 1:])))

    def regressors() -> Array:
        system = model.system(replace(sample, y=replace(sample.y, values=y)))
        # Some terms are centred, and must keep the centre that they had in the fit.
        offset = equation.system.free.values[..., :1] - system.free.values[..., :1]
        free = replace(system.free, values=system.free.values + offset)
        return np.asarray(join(regressors_at(replace(system, free=free), equation.orders), rows).values[0])

    phi = in_levels(equation, equation.coefficients)[0, 0, 1:]
    known = equation.coefficients @ regressors() + y[0, :, rows[0] - 1 : -1]  # the future y are still zero
    y[0, :, rows[0] :] = _carried(phi, known)
    responses = _carried(phi, np.eye(1, rows[1] - rows[0]))[0]
    of_estimates = ((root[0].T @ _carried(phi, regressors())) ** 2).sum(axis=0)
    return (y + removed[:, :1])[0, 0, rows[0] :], np.sqrt(
        equation.variance * np.cumsum(responses**2) + of_estimates
    )
