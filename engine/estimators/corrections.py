"""The bias and fully modified corrections of Park and Phillips (1988) and Phillips and Hansen (1990)."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Annotated, Any, Literal

import numpy as np
from pydantic import Field

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.columns import Columns, join
from cointegrate.engine.core.deterministic import Trend
from cointegrate.engine.core.errors import InputError
from cointegrate.engine.core.level_terms import net_series
from cointegrate.engine.core.linalg import remainder
from cointegrate.engine.core.long_run import LongRun, LongRunCovariance, LongRunOption
from cointegrate.engine.core.options import Number, Options
from cointegrate.engine.core.regression import Regression, purge
from cointegrate.engine.core.sample import Sample, Shape
from cointegrate.engine.estimators.base import NONSTANDARD, Estimator, Fit, scaled_fit
from cointegrate.engine.estimators.static import less_bias, static_regression

Correction = Literal["none", "bias", "fully_modified"]
XTrend = Annotated[
    Trend | None, Field(description="The terms purged from x before it is differenced. Default: `trend`.")
]


def known_error(sample: Sample, beta: tuple[float, ...]) -> Columns:
    """y − β'x for a β that the caller gives."""
    if len(beta) != sample.k:
        detail = f"`beta` has {len(beta)} values, but there are {sample.k} regressors. Give one for each."
        raise InputError("invalid_option", detail, "beta")
    weights = np.tile(np.array(beta)[:, None], (sample.size, 1, 1))
    return remainder(sample.y, [sample.x], weights, (0, sample.nobs))


class Known(Options):
    """Coefficients that are known, as under a null hypothesis."""

    name: Literal["known"] = "known"
    beta: tuple[Number, ...] = Field(description="One slope for each x.")
    deterministic: tuple[Number, ...] = Field(
        (),
        description="The leading terms of D (const, trend, ..., seasonals, breaks, outliers, exog). The rest are "
        "estimated.",
    )

    def residuals(self, sample: Sample) -> Columns:
        """y − β'x − γ'D, with least squares for the terms of D that have no given coefficient."""
        terms, count = sample.deterministic, len(self.deterministic)
        if count > terms.width:
            detail = f"`deterministic` has {count} values, but the model has only {terms.width} such terms."
            raise InputError("invalid_option", detail, "first_stage/deterministic")
        weights = np.tile(np.array(self.deterministic)[:, None], (sample.size, 1, 1))
        error = known_error(sample, self.beta)
        if sample.removed is not None:  # the given values are those of the series as they came
            weights -= sample.removed[:, :count] @ np.array([[1.0, *(-b for b in self.beta)]]).T
        error = remainder(error, [terms.select(slice(count))], weights, (0, sample.nobs))
        return purge(error, [terms.select(slice(count, None))], sample.strict)


if TYPE_CHECKING:  # at run time it is the union of every method, which the registry fills in
    FirstStage = Estimator | Known


def innovations(sample: Sample, levels: Columns, trend: Trend) -> Columns:
    """Differences of the levels purged of `trend`. A constant differences out by itself."""
    terms = [sample.trend_terms(trend)] if trend in ("ct", "ctt") else []
    return purge(levels, terms, sample.strict).diff()


@dataclass(frozen=True, slots=True)
class Corrected:
    """The parts of a corrected estimate, which `Correctable.correct` defines."""

    regression: Regression  # of y⁺, before the term in Δ⁺
    coefficients: Array  # (D, x), after it
    bias: Array  # Δ⁺: (replications, instruments that carry one)
    variance: Array
    choices: dict[str, Any]
    endogeneity: Array  # g: (replications, k, 1) if fully modified

    def as_fit(self, sample: Sample, correction: Correction) -> Fit:
        """The fit with covariance (ω_uu − ω_ux g)(X̂'X̂)⁻¹. The bias correction alone leaves t-ratios nonstandard."""
        regression = replace(self.regression, coefficients=self.coefficients)
        fit = scaled_fit(sample, regression, self.variance, self.choices)
        return replace(fit, notes=(NONSTANDARD,)) if correction == "bias" else fit


class Correctable(Estimator):
    """Options of the methods that correct a first-stage fit."""

    first_stage: "FirstStage | None" = Field(
        None, description="The method whose residuals enter the corrections. Default: the uncorrected one."
    )
    x_trend: XTrend = None
    lrv: LongRunOption = LongRun()

    exog_default = "levels"

    def series_needed(self) -> tuple[str, ...]:
        return self.first_stage.series_needed() if isinstance(self.first_stage, Estimator) else ()

    def seconds(self, shape: Shape) -> float:
        first = self.first_stage.seconds(shape) if isinstance(self.first_stage, Estimator) else 0
        return first + super().seconds(shape)

    def _long_run(
        self, sample: Sample, excluded: Columns | None, levels: Columns
    ) -> tuple[Columns, LongRunCovariance, Array, dict[str, Any]]:
        """η = (û, differences of `levels`) on t = 2..T, its long-run covariance, the first-stage β, choices."""
        choices: dict[str, Any] = {"x_trend": self.x_trend or sample.trend}
        if self.first_stage is None:
            regression = static_regression(sample, sample.y, excluded)
            residuals, beta = regression.residuals(), regression.coefficients[:, -sample.k :]
        elif isinstance(self.first_stage, Known):
            residuals, beta = self.first_stage.residuals(sample), np.array([self.first_stage.beta])
        else:
            first = self.first_stage.fit(sample)
            residuals, beta = first.residuals(sample), first.params[:, : sample.k]
            choices["first_stage"] = first.choices
        eta = join([residuals, innovations(sample, levels, choices["x_trend"])])
        estimate = self.lrv.estimate(eta, sample.strict)
        return eta, estimate, beta, choices | {"lrv": estimate.choices}

    def correct(
        self, sample: Sample, correction: Correction, excluded: Columns | None = None, related: bool = True
    ) -> Corrected:
        """(X̂'X̂)⁻¹(X̂'y⁺ − nΠ_z'Δ⁺) on t = 2..T, with y⁺ = y − Δx̃'g and Δ⁺ = Δ_zu − Δ_zx g.

        g = Ω_xx⁻¹ω_xu if fully modified, else zero. Without `excluded`, Z = X. Instruments that are not
        `related` to the system have no Δ⁺ term.
        """
        levels = sample.x
        carriers = sample.x.names  # the instruments that carry a Δ⁺ term
        if excluded:
            carriers = excluded.names if related else ()
            further = [
                excluded.select(slice(i, i + 1)) for i, z in enumerate(carriers) if z not in levels.names
            ]
            levels = join([levels, *(net_series(sample, z) for z in further)])
        eta, estimate, _, choices = self._long_run(sample, excluded, levels)
        n_conditioned = sample.k if correction == "fully_modified" else 0
        slopes, variance = estimate.conditional(sample, n_conditioned)
        y_plus = remainder(sample.y, [eta.select(slice(1, 1 + n_conditioned))], slopes, (1, sample.nobs))
        regression = static_regression(sample, y_plus, excluded)
        delta = estimate.delta[:, [1 + levels.names.index(name) for name in carriers]]
        bias = delta[:, :, :1] - delta[:, :, 1 : 1 + n_conditioned] @ slopes
        coefficients = (less_bias(regression, bias) if carriers else regression).coefficients
        return Corrected(regression, coefficients, bias[:, :, 0], variance, choices, slopes)
