"""Least squares with semiparametric corrections for serial correlation and endogeneity."""

from typing import Literal

from cointegrate.engine.core.linalg import remainder, solve_positive
from cointegrate.engine.core.regression import least_squares
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.estimators.base import Fit, scaled_fit
from cointegrate.engine.estimators.corrections import Correctable


class BiasCorrectedOls(Correctable):
    """(X'X)⁻¹(X'y − nΔ_xu), from Park and Phillips (1988)."""

    name: Literal["bc_ols"] = "bc_ols"

    def fit(self, sample: Sample) -> Fit:
        return self.correct(sample, "bias").as_fit(sample, "bias")


class FullyModifiedOls(Correctable):
    """(X'X)⁻¹(X'y⁺ − nΔ⁺), from Phillips and Hansen (1990)."""

    name: Literal["fmols"] = "fmols"

    def fit(self, sample: Sample) -> Fit:
        return self.correct(sample, "fully_modified").as_fit(sample, "fully_modified")


class CanonicalRegression(Correctable):
    """Park's (1992) canonical cointegrating regression, in arch's convention.

    With η = (û, Δx̃) and S = Γ₀⁻¹Δ_{·x}: OLS of y − η'(Sβ̂ + (0, g)) on x − S'η and D, on t = 2..T.
    """

    name: Literal["ccr"] = "ccr"

    def fit(self, sample: Sample) -> Fit:
        eta, estimate, beta, choices = self._long_run(sample, None, sample.x)
        slopes, variance = estimate.conditional(sample, sample.k)
        x_shift = solve_positive(estimate.gamma0, estimate.delta[:, 1:].mT)
        y_shift = x_shift @ beta[:, :, None]
        y_shift[:, 1:] += slopes
        rows = (1, sample.nobs)
        regressors = [sample.deterministic, remainder(sample.x, [eta], x_shift, rows)]
        regression = least_squares(remainder(sample.y, [eta], y_shift, rows), regressors, sample.strict)
        return scaled_fit(sample, regression, variance, choices)
