"""Tests whose null is that the series are cointegrated."""

from dataclasses import replace
from typing import Literal

import numpy as np
from pydantic import Field

from cointegrate.engine.core.lags import short_rule
from cointegrate.engine.core.linalg import cross
from cointegrate.engine.core.long_run import LongRun
from cointegrate.engine.core.persistence import first_autocorrelation
from cointegrate.engine.core.sample import Sample, Shape, by_choice
from cointegrate.engine.estimators.dols import LeadsAndLags
from cointegrate.engine.estimators.fully_modified import FullyModifiedOls
from cointegrate.engine.estimators.terms import passing_terms
from cointegrate.engine.hypothesis.base import OfStationarity, Outcome


class _OfCointegration(OfStationarity):
    # Prewhitening, or Andrews' bandwidth, would absorb the very persistence that these tests look for.
    lrv: LongRun = Field(
        LongRun(bandwidth="newey_west", prewhiten=False),
        description="Long-run covariance. Default: quadratic spectral, Newey-West bandwidth, not prewhitened.",
    )


class HansenLc(_OfCointegration):
    """Hansen's (1992) Lc = tr(M⁻¹ΣS_tS_t')/(nω̂₁.₂), where S_t cumulates the FM-OLS scores and M = X'X.

    Seasonals, outliers and stationary covariates are partialled out. Their scores do not have the variance ω₁.₂.
    """

    name: Literal["hansen_lc"] = "hansen_lc"

    exog_default = "levels"

    def columns(self, shape: Shape) -> float:
        return 6 * shape.regressors + 8

    def hypotheses(self, sample: Sample) -> tuple[str, str]:
        null, _ = super().hypotheses(sample)
        alternative = "The coefficients drift, or there is no cointegration."
        return f"{null[:-1]}, with constant coefficients.", alternative

    def compute(self, sample: Sample) -> Outcome:
        fit = FullyModifiedOls(lrv=self.lrv).correct(sample, "fully_modified")
        regression = replace(fit.regression, coefficients=fit.coefficients)
        residuals = regression.residuals().values
        bias = np.vecmat(fit.bias, regression.root[:, -sample.k :])
        scores = regression.orthonormal() * residuals - bias[:, :, None]
        scores[:, np.flatnonzero(passing_terms(sample))] = 0
        sums = np.cumsum(scores, axis=2)
        return Outcome(
            np.trace(cross(sums, sums), axis1=1, axis2=2) / (regression.nobs * fit.variance),
            regression.nobs,
            {"lrv": fit.choices["lrv"]},
            vector=fit.coefficients[:, -sample.k :],
            root=first_autocorrelation(residuals),
        )


class Shin(LeadsAndLags, _OfCointegration):
    """Shin's (1994) ΣS_t²/(n²ω̂), where S_t cumulates the residuals of dynamic OLS."""

    name: Literal["shin"] = "shin"

    def _rule(self, nobs: int) -> int:
        return short_rule(nobs)

    def compute(self, sample: Sample) -> Outcome:
        return by_choice(sample, self.choose(sample), self._at_orders)

    def _at_orders(self, sample: Sample, packed: int) -> Outcome:
        regression, orders = self.regress(sample, packed)
        residuals, first = regression.residuals(), sample.deterministic.width
        estimate = self.lrv.estimate(residuals, sample.strict)
        _, variance = estimate.conditional(sample)
        sums = np.cumsum(residuals.values, axis=2)
        return Outcome(
            cross(sums, sums)[:, 0, 0] / (regression.nobs**2 * variance),
            regression.nobs,
            {**orders, "lrv": estimate.choices},
            vector=regression.coefficients[:, first : first + sample.k],
            root=first_autocorrelation(residuals.values),
        )
