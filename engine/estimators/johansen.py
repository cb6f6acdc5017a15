"""Rank-one maximum likelihood in a vector error-correction model."""

from dataclasses import replace
from typing import Literal

import numpy as np

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.lags import Lags, MaxLags, short_rule, top_for_cost
from cointegrate.engine.core.linalg import invert_upper, retriangulate
from cointegrate.engine.core.sample import Sample, Shape, by_choice
from cointegrate.engine.core.vecm import DEFAULT_CASE, Canonical, CaseOption, System, case_notes, in_case
from cointegrate.engine.estimators.base import Estimator, Fit
from cointegrate.engine.estimators.terms import completed


class Johansen(Estimator):
    """Johansen's (1995) estimator with one relation, normalised on y."""

    name: Literal["johansen"] = "johansen"
    lags: Lags = "aic"
    max_lags: MaxLags = None
    case: CaseOption = None

    exog_default = "changes"
    models_changes = True

    def reading(self, sample: Sample) -> Sample:
        return in_case(super().reading(sample), self.case)

    def columns(self, shape: Shape) -> float:
        width = shape.regressors + 1
        return width * (top_for_cost(self.lags, self.max_lags, short_rule, shape.nobs, width) + 4)

    def fit(self, sample: Sample) -> Fit:
        case = self.case or DEFAULT_CASE[sample.trend]
        whole = System.of_case(sample, case)
        lags = whole.choose_lags(
            self.lags, whole.largest_lag(self.lags, self.max_lags, short_rule(sample.nobs))
        )

        def fit_order(group: Sample, order: int) -> Fit:
            system = System.of_case(group, case)
            fit = rank_one_fit(group, system, system.solve(order, group.strict))
            return replace(fit, choices={"lags": order, "case": case}, notes=case_notes(sample, self.case))

        return by_choice(sample, lags, fit_order)

    def half_life(self, sample: Sample, fit: Fit) -> Array:
        return System.of_case(self.view(sample), fit.choices["case"]).half_life(fit.choices["lags"])


def rank_one_fit(sample: Sample, system: System, solution: Canonical) -> Fit:
    """β with covariance (α'Σ⁻¹α)⁻¹(H'S₁₁H)⁻¹/n, where H picks its free elements (Johansen, 1995, 13.3)."""
    inside, k, nobs = system.restricted.width, sample.k, solution.nobs
    direction = solution.directions()[:, :, 0]
    vector = solution.vectors(direction[:, :, None])[:, :, 0]
    scale = vector[:, inside, None]
    alpha = np.vecmat(direction, solution.factor[:, solution.levels, solution.levels.stop :])
    spread = np.linalg.norm(solution.shock_root(vector[:, :, None] * alpha[:, None]), axis=2)
    signal = (np.vecmat(direction, solution.signal) ** 2).sum(axis=1)
    variance = 1 / (nobs * signal * scale[:, 0] ** 2)
    # The restricted term stays first in the factorisation, where it centres the rest.
    free = [*range(inside), *range(inside + 1, inside + 1 + k)]
    root = invert_upper(retriangulate(solution.factor[:, solution.levels, solution.levels][:, :, free]))
    # Beside shifts in the levels, the restricted trend term is estimated afresh along with them.
    model = replace(sample, trend=system.trend)
    known = np.zeros(model.deterministic.width, bool)
    if inside and not sample.is_shift.any():
        known[-sample.dummies.width - 1] = True
    order = [*range(inside, inside + k), *range(known.sum())]
    slopes, root = -vector[:, free][:, order] / scale, root[:, order]
    return Fit(
        *completed(model, known, slopes, variance[:, None, None] * (root @ root.mT)),
        variance,
        *solution.rows,
        trend=system.trend,
        adjustment=alpha * scale,
        adjustment_std_error=spread * np.abs(scale),
    )
