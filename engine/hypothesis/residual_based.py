"""Unit-root tests on the residuals of the static regression, in arch's conventions."""

from dataclasses import replace
from typing import Any, Literal

import numpy as np
from pydantic import Field

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.columns import Columns, join, no_columns
from cointegrate.engine.core.lags import Lags, MaxLags, lags_for_cost, long_rule
from cointegrate.engine.core.linalg import invert_upper, qr_factor, remainder
from cointegrate.engine.core.long_run import LongRun, LongRunOption
from cointegrate.engine.core.persistence import error_half_life, first_autocorrelation
from cointegrate.engine.core.regression import Regression, least_squares, purge
from cointegrate.engine.core.sample import Sample, Shape
from cointegrate.engine.core.work import regression_seconds
from cointegrate.engine.estimators.static import levels_regression
from cointegrate.engine.hypothesis.base import Outcome, StatisticalTest, Surface, Tail, by_lags
from cointegrate.engine.hypothesis.dickey_fuller import lag_search, residual_adf
from cointegrate.engine.hypothesis.surfaces import engle_granger_surface, phillips_ouliaris_surface

_MOST_TABULATED_REGRESSORS, _MOST_SOUND_FOR_PZ = 11, 2


def residual_half_life(sample: Sample, outcome: Outcome, residuals: Columns) -> Array:
    """The half-life of a deviation, from the ADF regression of the residuals at the lags that the test chose."""
    nothing = no_columns(sample.nobs)
    return by_lags(
        sample, outcome, lambda _, rows, lags: error_half_life(residuals.members(rows), nothing, [], lags)
    )


class EngleGranger(StatisticalTest):
    """The ADF t-ratio of the OLS residuals (Engle and Granger, 1987)."""

    name: Literal["engle_granger"] = "engle_granger"
    lags: Lags = "bic"
    max_lags: MaxLags = None

    exog_default = "levels"

    def columns(self, shape: Shape) -> float:
        return shape.regressors + 2 + lags_for_cost(self.lags, self.max_lags, long_rule, shape.nobs)

    def seconds(self, shape: Shape) -> float:
        lags = self.columns(shape)
        return regression_seconds(shape, shape.regressors + 2) + 2e-10 * lags * (shape.nobs + lags**2)

    def compute(self, sample: Sample) -> Outcome:
        static = levels_regression(sample)
        search = lag_search(self.lags, self.max_lags, long_rule(sample.nobs), sample.nobs)
        statistic, chosen = residual_adf(static.residuals().values, *search)
        lags, vector = chosen.astype(int), static.coefficients[:, -sample.k :]
        return Outcome(statistic, sample.nobs - 1 - lags, {"lags": lags}, vector=vector)

    def half_life(self, sample: Sample, outcome: Outcome) -> Array:
        return residual_half_life(sample, outcome, levels_regression(sample).residuals())

    def surface(self, sample: Sample) -> Surface | None:
        if sample.k > _MOST_TABULATED_REGRESSORS:
            return None
        return engle_granger_surface(sample.trend, sample.k)


class PhillipsOuliaris(StatisticalTest):
    """Phillips and Ouliaris (1990): corrected unit-root statistics (Z), or variance ratios (P)."""

    name: Literal["phillips_ouliaris"] = "phillips_ouliaris"
    statistic: Literal["Zt", "Za", "Pu", "Pz"] = Field("Zt", description="Only Pz ignores which series is y.")
    lrv: LongRunOption = LongRun()

    def reading(self, sample: Sample) -> Sample:
        """The Z statistics see `exog` only in the static regression, which is in levels."""
        if sample.exog and not sample.exog_enters and self.statistic.startswith("Z"):
            return replace(sample, exog_enters="levels")
        return sample

    def tail(self, other: str = "") -> Tail:
        return "left" if self.statistic.startswith("Z") else "right"

    def columns(self, shape: Shape) -> float:
        return (shape.regressors + 1) * (2 if self.statistic.startswith("Z") else 7) + 6

    def compute(self, sample: Sample) -> Outcome:
        static = levels_regression(sample)
        residuals = static.residuals()
        if self.statistic.startswith("Z"):
            statistic, choices = self._unit_root_form(sample, residuals)
        else:
            statistic, choices = self._variance_ratio_form(sample, static)
        vector, root = static.coefficients[:, -sample.k :], first_autocorrelation(residuals.values)
        return Outcome(statistic, sample.nobs, {"lrv": choices}, vector=vector, root=root)

    def _unit_root_form(self, sample: Sample, residuals: Columns) -> tuple[Array, dict[str, Any]]:
        """z = α̂ − 1 − Tλ̂/Σu²_{t−1}, where λ̂ = Δ − Γ₀ of the AR(1) residuals; Za = Tz, Zt = z/√(ω̂/Σu²_{t−1})."""
        nobs = sample.nobs
        autoregression = least_squares(residuals, [residuals.lag(1)], sample.strict)
        estimate = self.lrv.estimate(autoregression.residuals(), sample.strict)
        _, variance = estimate.conditional(sample)
        weight = (nobs - 1) * autoregression.root[:, 0, 0] ** 2
        gap = autoregression.coefficients[:, 0] - 1 - weight * (estimate.delta - estimate.gamma0)[:, 0, 0]
        statistic = nobs * gap if self.statistic == "Za" else gap / np.sqrt(weight * variance / nobs)
        return statistic, estimate.choices

    def _variance_ratio_form(self, sample: Sample, static: Regression) -> tuple[Array, dict[str, Any]]:
        """With Ω from the residuals of a VAR(1) in z = (y, x): Pu = Tω̂₁.₂/σ̂²_u and Pz = T·tr(Ω̂M_zz⁻¹)."""
        nobs, rows = sample.nobs, (0, sample.nobs)
        # The residual stands in for y. That changes neither statistic at a given bandwidth, and keeps tight
        # relations within the precision of Ω.
        slopes = static.coefficients[:, -sample.k :, None]
        levels = join([remainder(sample.y, [sample.x], slopes, rows), sample.x])
        shocks = purge(levels, [sample.deterministic, levels.lag(1)], sample.strict)
        estimate = self.lrv.estimate(shocks, sample.strict)
        _, variance = estimate.conditional(sample, sample.k)
        if self.statistic == "Pu":
            return nobs * (nobs - 1) * variance / static.ssr(), estimate.choices
        if sample.trend == "n":
            levels = replace(levels, values=levels.values - levels.values[:, :, :1])
        r_factor = qr_factor([sample.deterministic, levels], rows)
        root = invert_upper(r_factor[:, -levels.width :, -levels.width :])  # root·root' = (T·M_zz)⁻¹
        return nobs * (nobs - 1) * ((estimate.omega @ root) * root).sum(axis=(1, 2)), estimate.choices

    def surface(self, sample: Sample) -> Surface | None:
        # `benchmarks/surfaces.py` shows where arch's surfaces part from the simulated limits.
        most = _MOST_SOUND_FOR_PZ if self.statistic == "Pz" else _MOST_TABULATED_REGRESSORS
        if sample.k > most or (self.statistic, sample.trend, sample.k) == ("Pu", "n", 1):
            return None
        return phillips_ouliaris_surface(self.statistic, sample.trend, sample.k)
