"""The single-equation error-correction estimator."""

from typing import Literal

import numpy as np

from cointegrate.engine.core.arrays import Array, IntArray
from cointegrate.engine.core.columns import Columns, join
from cointegrate.engine.core.lags import (
    Criterion,
    Lags,
    MaxLags,
    search_lags,
    short_rule,
    top_for_cost,
)
from cointegrate.engine.core.level_terms import jumps, with_lags
from cointegrate.engine.core.persistence import relation_half_life
from cointegrate.engine.core.regression import least_squares
from cointegrate.engine.core.sample import Sample, Shape, by_choice
from cointegrate.engine.estimators.base import Estimator, Fit
from cointegrate.engine.estimators.terms import completed, over_terms


def _terms(sample: Sample) -> tuple[Columns, list[Columns], Columns]:
    changes = join([sample.y, sample.x]).diff()
    always = [sample.deterministic, sample.x.lag(1), sample.y.lag(1), changes.select(slice(1, None))]
    return changes.select(slice(1)), always, changes


class Ecm(Estimator):
    """Δy_t on D_t, x_{t−1}, y_{t−1}, Δx_t and lags of Δy and Δx (Davidson and MacKinnon, 2004, (14.55)).

    Each long-run coefficient is −δ₂/δ, where δ belongs to y_{t−1}; the delta method gives the covariance.
    """

    name: Literal["ecm"] = "ecm"
    lags: Lags = "aic"
    max_lags: MaxLags = None

    exog_default = "changes"
    models_changes = True

    def columns(self, shape: Shape) -> float:
        width = shape.regressors + 1
        return width * (top_for_cost(self.lags, self.max_lags, short_rule, shape.nobs, width) + 3)

    def fit(self, sample: Sample) -> Fit:
        return by_choice(sample, _choose(sample, self.lags, self.max_lags), _fit_order)

    def half_life(self, sample: Sample, fit: Fit) -> Array:
        return relation_half_life(self.view(sample), fit.params[:, : sample.k], fit.choices["lags"])


def _choose(sample: Sample, lags: int | Criterion, max_lags: int | None) -> IntArray:
    outcome, always, changes = _terms(sample)
    return search_lags(outcome, always, changes, jumps(sample), lags, max_lags, sample.nobs - 1)


def _fit_order(sample: Sample, lags: int) -> Fit:
    outcome, always, changes = _terms(sample)
    regressors = [*always, *changes.lags(1, lags), with_lags(jumps(sample), lags)]
    regression = least_squares(outcome, regressors, sample.strict)
    count, k = sample.deterministic.width, sample.k
    # A term that shifts the levels is no −δ₂/δ, and one with a mean is tied up with the constant.
    known = over_terms(sample, not sample.is_shift.any(), sample.is_plain)
    level, order = count + k, [*range(count, count + k), *np.flatnonzero(known)]
    speed, variance = regression.coefficients[:, level, None], regression.ssr() / regression.df
    params = -regression.coefficients[:, order] / speed
    root = regression.root
    gradient_root = -(root[:, order] + params[:, :, None] * root[:, level, None]) / speed[:, :, None]
    return Fit(
        *completed(sample, known, params, variance[:, None, None] * (gradient_root @ gradient_root.mT)),
        variance / speed[:, 0] ** 2,
        *regression.rows,
        choices={"lags": lags},
        adjustment=speed,
        adjustment_std_error=np.sqrt(variance[:, None] * (root[:, level, None] ** 2).sum(axis=2)),
    )
