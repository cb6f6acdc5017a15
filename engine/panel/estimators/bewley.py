"""The default estimator: pooled Bewley, after Chudik, Pesaran and Smith, with a jackknife.

Bewley's form of a unit's ARDL model has the long-run slopes as its coefficients:

    y_t = θ'x_t + ψΔy_t + the short-run terms + γ'D_t + u_t,        with y_{t−1} as the instrument of Δy_t.

Let x̃ be x purged of all the other terms, with the first-stage fit in place of Δy. Unit i has the moments
A_i = x̃'x and B_i = x̃'y, and the estimate is (Σw_i A_i)⁻¹Σw_i B_i. No unit's speed of adjustment is divided by,
so a unit that barely adjusts does little harm. The weights, the halves and the interval are our own.
`benchmarks.panel_verdict` measures the coverage that they give together.
"""

from contextlib import suppress
from dataclasses import replace
from typing import Literal

import numpy as np
from pydantic import Field

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.columns import Columns, common_rows
from cointegrate.engine.core.errors import InputError, Note
from cointegrate.engine.core.sample import Sample, Shape
from cointegrate.engine.panel.common_shocks import (
    COMMON_SHOCKS,
    CommonShocks,
    net_of_shocks,
    removes_shocks,
    squared_changes,
)
from cointegrate.engine.panel.data import Figures, Group, Panel
from cointegrate.engine.panel.estimators.ardl import (
    ArdlEstimator,
    Orders,
    UnitModels,
    long_run_terms,
    short_run_terms,
    unit_scores,
)
from cointegrate.engine.panel.estimators.base import PanelFit, between, positive_inverse
from cointegrate.engine.panel.estimators.pooled import with_common_slopes
from cointegrate.engine.panel.estimators.small_sample import shared_covariance
from cointegrate.engine.panel.estimators.system import finds_feedback
from cointegrate.engine.panel.factor import Factor
from cointegrate.engine.panel.pooling import purged_factor

# The cap on a unit's leverage, over the median unit's. A lower cap costs precision and adds bias under feedback,
# and a higher one lets a unit with a wild x rule the estimate.
_MOST_LEVERAGE = 3.0
_NOT_CORRECTED = Note(
    "interval_unreliable",
    "Half of a unit's dates are too few for its terms, so the bias of a short sample was not corrected. "
    "The interval can then cover far too little.",
)
_FEEDBACK = Note(
    "regressors_adjust",
    "x seems to move toward the relation too, though noise in x looks the same. The estimate allows for some of "
    "that. If x makes most of the correction, it leans toward zero, and its interval covers too little.",
).suggesting(
    "Compare with `robust_mean_group`, if x is well measured and may make most of the correction.",
    method="robust_mean_group",
)


class PooledBewley(ArdlEstimator):
    """Pooled long-run slopes, with each unit's own dynamics, corrected for bias by a jackknife over the dates.

    Common shocks are taken out where the data show them, and no unit's weight can be far above the others'.
    The error is that of a jackknife over the units, so it allows for unequal slopes.
    """

    name: Literal["pooled_bewley"] = "pooled_bewley"
    common_shocks: CommonShocks = Field("auto", description=COMMON_SHOCKS)
    jackknife: bool = Field(
        True, description="Correct the bias of a short sample, from the estimates on halves of the dates."
    )

    allows_common_shocks = resists_wild_units = True

    def seconds(self, shape: Shape, count: int) -> float:
        """Eight plain fits, for the factor, the halves, the scores and the test of feedback."""
        return 8 * super().seconds(shape, count)

    def fit(self, panel: Panel) -> PanelFit:
        """θ̂ + (θ̂ − θ̄), where θ̄ is the mean of the estimates on the first, middle and last half of each unit.

        That removes a bias of order 1/T. One of order 1/T² calls for a third of the correction, and the interval
        allows for anything between. The covariance is (N − 1)/N·Σ(θ_(i) − θ_(·))(θ_(i) − θ_(·))', where θ_(i) is
        the corrected estimate without unit i. If a strong factor is kept, the covariance across units is added.
        """
        removed, notes = removes_shocks(panel, self.common_shocks)
        panel, sizes = net_of_shocks(panel) if removed else (panel, np.ones(panel.count))
        orders = self.chosen_orders(panel)
        units = UnitModels.of(panel, orders, sizes)
        moments = _weighted_moments(panel, orders)
        bears_halves = (moments[:, 1:, 0, 0] > 0).all(axis=1)
        corrects = self.jackknife and bears_halves.sum() >= max(2, panel.count / 2)
        if self.jackknife and not corrects:
            notes += (_NOT_CORRECTED,)
        with suppress(InputError):  # no unit is given up for a check
            if finds_feedback(panel, max(orders) - 1):
                notes += (_FEEDBACK,)

        # The sums over all units, and then over all but one: (1 + units, 4, k, k + 1).
        sums = moments.sum(axis=0) - np.concatenate([np.zeros_like(moments[:1]), moments])
        estimates = np.matvec(positive_inverse(sums[..., :-1]), sums[..., -1])
        plain = estimates[:, 0]
        corrected = 2 * plain - estimates[:, 1:].mean(axis=1) if corrects else plain
        covariance = (panel.count - 1) ** 2 * between(corrected[1:])
        if not removed and Factor.of(panel).is_strong:
            inflation = corrected[1:].std(axis=0) / plain[1:].std(axis=0)
            covariance += np.outer(inflation, inflation) * _across_units(panel, orders, moments[:, 0, :, :-1])
        fit = with_common_slopes(units, corrected[0])
        return replace(
            fit,
            covariance=covariance,
            bias=2 / 3 * (corrected[0] - plain[0]),
            choices=fit.choices | {"common_shocks": "removed" if removed else "kept"},
            notes=notes,
        )


def _moments(sample: Sample, orders: Orders, rows: tuple[int, int]) -> Array:
    """[A_i, B_i] on these rows, or zeros where they cannot bear the terms: (batch, k, k + 1).

    The factor R is that of (x_t, y_{t−1}, Δy_t). Without its last row, it holds their fits on the instruments.
    Since x̃ is orthogonal to Δy_t, y_{t−1} can stand for y_t.
    """
    own = [sample.deterministic, *short_run_terms(sample, orders)]
    try:
        fitted = purged_factor(own, long_run_terms(sample), rows)["factor"][:, :-1]
    except InputError:
        return np.zeros((sample.size, sample.k, sample.k + 1))
    levels, change = fitted[:, :, :-1], fitted[:, :, -1:]
    purged = levels - change @ (change.mT @ levels) / (change.mT @ change)
    return np.asarray(np.nan_to_num(purged[:, :, :-1].mT @ purged))


def _weighted_moments(panel: Panel, orders: Orders) -> Array:
    """w_i[A_i, B_i] on all of a unit's rows, and on their first, middle and last half: (units, 4, k, k + 1).

    w_i is one over the geometric mean of the unit's mean squared changes, so its size does not matter.
    It is lowered where the unit's leverage, tr((ΣwA)⁻¹w_i A_i), would exceed the cap.
    """

    def figures(sample: Sample) -> Figures:
        start, stop = common_rows([*short_run_terms(sample, orders), *long_run_terms(sample)])
        half = (stop - start + 1) // 2
        firsts = start, (start + stop - half) // 2, stop - half
        windows = [(start, stop), *((first, first + half) for first in firsts)]
        return {"moments": np.stack([_moments(sample, orders, rows) for rows in windows], axis=1)}

    moments = panel.by_sample(figures)["moments"][0]
    moments /= np.exp(np.log(squared_changes(panel)).mean(axis=1))[:, None, None, None]
    whole = moments[:, 0, :, :-1]
    leverage = np.trace(positive_inverse(whole.sum(axis=0)) @ whole, axis1=1, axis2=2)
    capped = np.minimum(1, _MOST_LEVERAGE * np.median(leverage) / leverage)
    return np.asarray(moments * capped[:, None, None, None])


def _across_units(panel: Panel, orders: Orders, moments: Array) -> Array:
    """The `shared_covariance` of the plain estimate, a mean of the units' own with weights `moments`, (units, k, k)."""
    weights = positive_inverse(moments.mean(axis=0)) @ moments

    def scores(group: Group) -> Columns:
        own = unit_scores(panel, group, orders)
        return replace(own, values=weights[group.units] @ own.values)

    return shared_covariance(panel, scores)
