"""The terms of the units' ARDL models beside their long-run slopes: the short run, the constant and the dummies."""

from dataclasses import replace

import numpy as np

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.columns import Columns, names_of
from cointegrate.engine.core.level_terms import effects
from cointegrate.engine.core.regression import Regression, least_squares
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.panel.data import Panel
from cointegrate.engine.panel.estimators.ardl import long_run_terms, short_run_terms
from cointegrate.engine.panel.estimators.base import Estimates, FittedModel


def unit_terms(panel: Panel, model: FittedModel, own_slopes: Array) -> dict[str, Estimates]:
    """Each term's coefficient in every unit, (units,), with NaN in a unit that lacks it.

    `panel` holds the data as given, and `own_slopes` is (units, k).
    The short run and the trend terms are those of the unit's equation for Δy, by OLS given any common slopes.
    A dummy's coefficient is its effect on the level of y, given x.
    """
    terms: dict[str, Estimates] = {}
    for given, group in zip(panel.groups, model.panel.groups, strict=True):
        sample = model.panel.sample(group)
        sizes = model.sizes[group.units, None]
        x, level, change = long_run_terms(sample)
        if model.slopes is None:
            slopes, levels = own_slopes[group.units], [x, level]
        else:
            slopes = np.tile(model.slopes, (sample.size, 1))
            levels = [replace(level, values=level.values[:, :, :-1] - slopes[:, None] @ x.values[:, :, 1:])]
        short_run = short_run_terms(sample, model.orders)
        regression = least_squares(change, [sample.deterministic, *short_run, *levels], strict=False)
        trend = sample.trend_terms(sample.trend)
        names = names_of(short_run)
        parts = [
            (names, _block(regression, sample.deterministic.width, len(names), 1)),
            (trend.names, _block(regression, 0, trend.width, sizes)),
        ]
        if given.dummies.names:
            data = panel.sample(given)
            removed = effects(data, data.levels)
            assert removed is not None
            removed = removed[:, trend.width :]
            in_levels = _with_level_dummies(sample, regression, data, model)
            left = _block(in_levels, trend.width, removed.shape[1], sizes)
            total = left.values + removed[:, :, 0] - np.matvec(removed[:, :, 1:], slopes)
            parts.append((given.dummies.names, Estimates(total, left.std_errors)))
        for names, found in parts:
            for j, name in enumerate(names):
                term = terms.setdefault(name, Estimates(*np.full((2, panel.count), np.nan)))
                term.values[group.units] = found.values[:, j]
                term.std_errors[group.units] = found.std_errors[:, j]
    return terms


def _block(regression: Regression, first: int, count: int, scale: Array | float) -> Estimates:
    """`count` coefficients and their classical errors, times `scale`: (batch, count)."""
    every = Estimates.of(regression.coefficients, regression.covariance(regression.ssr() / regression.df))
    chosen = slice(first, first + count)
    return Estimates(scale * every.values[:, chosen], scale * every.std_errors[:, chosen])


def _with_level_dummies(sample: Sample, fitted: Regression, data: Sample, model: FittedModel) -> Regression:
    """The regression again, so that a dummy's coefficient is what is left of its effect on the level of y.

    If y holds δD, the equation for Δy holds δ(ΔD_t − φD_{t−1} − Σλ_j ΔD_{t−j}). That term takes the place of D,
    at the fitted φ and λ: one step of Gauss and Newton.
    """
    dummies, rows = data.dummies, fitted.rows
    speed = fitted.coefficients[:, -1, None, None]
    filtered = dummies.diff().rows(*rows) - speed * dummies.lag(1).rows(*rows)
    for lag in range(1, model.orders[0]):
        coefficient = fitted.coefficients[:, sample.deterministic.width + lag - 1, None, None]
        filtered -= coefficient * dummies.diff().lag(lag).rows(*rows)
    regressors = [
        sample.trend_terms(sample.trend),
        Columns(dummies.names, filtered, rows[0], optional=True),
        sample.dummies.select(slice(dummies.width, None)),  # those that the method added
        *fitted.regressors[1:],
    ]
    return least_squares(fitted.outcome, regressors, strict=False)
