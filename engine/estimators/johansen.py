"""Rank-one maximum likelihood in a vector error-correction model."""

from dataclasses import replace
from typing import Literal

import numpy as np

from cointegrate.engine.core.lags import Lags, MaxLags, short_rule, top_for_cost
from cointegrate.engine.core.linalg import invert_upper, retriangulate
from cointegrate.engine.core.sample import Sample, Shape, by_choice
from cointegrate.engine.core.vecm import DEFAULT_CASE, Canonical, CaseOption, System, case_notes
from cointegrate.engine.estimators.base import Estimator, Fit, add_free_terms


class Johansen(Estimator):
    """Johansen's (1995) estimator with one relation, normalised on y."""

    name: Literal["johansen"] = "johansen"
    lags: Lags = "aic"
    max_lags: MaxLags = None
    case: CaseOption = None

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


def rank_one_fit(sample: Sample, system: System, solution: Canonical) -> Fit:
    """β with covariance (α'Σ⁻¹α)⁻¹(H'S₁₁H)⁻¹/n, where H picks its free elements (Johansen, 1995, 13.3)."""
    inside, k, nobs = system.restricted.width, sample.k, solution.nobs
    direction = solution.directions()[:, :, 0]
    vector = solution.vectors(direction[:, :, None])[:, :, 0]
    scale = vector[:, inside, None]
    alpha, products, _ = solution.given(direction)
    signal = (np.vecmat(direction, solution.signal) ** 2).sum(axis=1)
    variance = 1 / (nobs * signal * scale[:, 0] ** 2)
    # The restricted term stays first in the factorisation, where it centres the rest.
    free = [*range(inside), *range(inside + 1, inside + 1 + k)]
    root = invert_upper(retriangulate(solution.factor[:, solution.levels, solution.levels][:, :, free]))
    estimated = [system.restricted, sample.x]
    slopes, covariance = -vector[:, free] / scale, variance[:, None, None] * (root @ root.mT)
    params, covariance = add_free_terms(sample, estimated, slopes, covariance, system.free)
    before = inside + k + system.free.width - sample.dummies.width
    order = np.array([*range(inside, before), *range(inside), *range(before, params.shape[1])])
    return Fit(
        params[:, order],
        covariance[:, order[:, None], order],
        variance,
        *solution.rows,
        trend=system.trend,
        adjustment=alpha * scale,
        adjustment_std_error=np.sqrt(np.diagonal(products, axis1=1, axis2=2) / nobs) * np.abs(scale),
        root=1 + (alpha * vector[:, inside:]).sum(axis=1),
    )
