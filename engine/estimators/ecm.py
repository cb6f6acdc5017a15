"""The single-equation error-correction estimator."""

from typing import Literal

import numpy as np

from cointegrate.engine.core.arrays import Array, BoolArray
from cointegrate.engine.core.columns import Columns, join, no_columns
from cointegrate.engine.core.lags import Lags, MaxLags, system_columns
from cointegrate.engine.core.level_terms import jumps
from cointegrate.engine.core.persistence import relation_half_life
from cointegrate.engine.core.sample import Sample, Shape, by_choice
from cointegrate.engine.core.vecm import System
from cointegrate.engine.estimators.base import Estimator, Fit
from cointegrate.engine.estimators.distributed_lags import Equation, Orders, check_orders, common_lags
from cointegrate.engine.estimators.terms import completed, over_terms


class Ecm(Estimator):
    """Δy_t on D_t, x_{t−1}, y_{t−1}, Δx_t and lags of Δy and Δx (Davidson and MacKinnon, 2004, (14.55)).

    Each long-run coefficient is −δ₂/δ, where δ belongs to y_{t−1}; the delta method gives the covariance.
    """

    name: Literal["ecm"] = "ecm"
    lags: Lags = "aic"
    max_lags: MaxLags = None
    orders: Orders = None

    exog_default = "changes"
    models_changes = True

    def columns(self, shape: Shape) -> float:
        return system_columns(shape, max(self.orders) if self.orders else self.lags, self.max_lags, 3)

    def fit(self, sample: Sample) -> Fit:
        if self.orders is not None:
            check_orders(system_of(sample), self.orders)
            return fit_at(sample, self.orders)
        chosen = common_lags(system_of(sample), self.lags, self.max_lags)
        return by_choice(sample, chosen, lambda group, lags: fit_at(group, (lags + 1,) * (sample.k + 1)))

    def half_life(self, sample: Sample, fit: Fit) -> Array:
        return relation_half_life(self.view(sample), fit.params[:, : sample.k], fit.choices["lags"])


def system_of(sample: Sample, *further: Columns) -> System:
    """The system of the sample with all of D, and any further regressors, outside the relation."""
    free = join([sample.deterministic, *further]) if further else sample.deterministic
    return System(sample.levels, free, no_columns(sample.nobs), sample.trend, jumps(sample))


def long_run_fit(sample: Sample, equation: Equation, root: Array, known: BoolArray) -> tuple[Array, Array]:
    """The coefficients of (x, D) in the relation, and their covariance. The `known` terms of D are −δ₂/δ."""
    restricted = equation.system.restricted.width  # a trend term that comes later in the regression than in D
    columns = [*range(-sample.k - 1, -1), *(np.flatnonzero(known) - restricted)]
    params, gradient_root = equation.ratios(np.eye(equation.width)[columns], root)
    return completed(sample, known, params, gradient_root @ gradient_root.mT)


def fit_at(sample: Sample, orders: tuple[int, ...], *further: Columns) -> Fit:
    """The long-run fit of the error-correction equation at these ARDL orders, with any further regressors."""
    equation = Equation.of(system_of(sample, *further), orders, sample.strict)
    # −δ₂/δ does not give the coefficient of a term that shifts the levels, nor those of the trend terms beside it.
    known = over_terms(sample, not sample.is_shift.any(), sample.is_plain)
    speed = equation.coefficients[:, -1:]
    return Fit(
        *long_run_fit(sample, equation, equation.root, known),
        equation.variance / speed[:, 0] ** 2,
        *equation.regression.rows,
        choices={"lags": max(orders) - 1},
        adjustment=speed,
        adjustment_std_error=equation.root[:, -1, -1:],
    )
