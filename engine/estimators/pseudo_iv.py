"""The pseudo-IV estimators of Marmol, Escribano and Aparicio (2002): a lag of x is the instrument."""

from dataclasses import replace
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.columns import join
from cointegrate.engine.core.convolution import moving_sum
from cointegrate.engine.core.lags import check_order
from cointegrate.engine.core.linalg import cross, remainder
from cointegrate.engine.core.long_run import LongRun, LongRunOption
from cointegrate.engine.core.options import Order
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.estimators.base import (
    NONSTANDARD,
    CovarianceKind,
    Estimator,
    Fit,
    scaled_fit,
    static_fit,
)
from cointegrate.engine.estimators.corrections import XTrend, innovations
from cointegrate.engine.estimators.static import less_bias, static_regression

_LAG = "τ. The default, T^(1/5) rounded, grows more slowly than the T^(1/4) that the theory allows."


def _delay(sample: Sample, lag: int | None) -> int:
    lag = round(sample.nobs**0.2) if lag is None else lag
    check_order("lag", lag, sample.nobs, sample.deterministic.width + sample.k + 1, 1)
    return lag


class Piv(Estimator):
    """IV of y on x with instrument x_{t−τ}, on t = τ+1..T: their (13)."""

    name: Literal["piv"] = "piv"
    lag: Order | None = Field(None, description=_LAG)
    covariance: CovarianceKind = "long_run"
    lrv: LongRunOption = LongRun()

    def fit(self, sample: Sample) -> Fit:
        lag = _delay(sample, self.lag)
        regression = static_regression(sample, sample.y, sample.x.lag(lag))
        return static_fit(sample, regression, self.covariance, self.lrv, NONSTANDARD, lag=lag)


class FullyModifiedPiv(Estimator):
    """PIV of y⁺ = y − Δx̃'Ω_xx⁻¹ω_xu, with Ω from the PIV residuals and no Δ term: their (34).

    They take the tail Σ_{j≥τ} E Δx̃_{t−j}u⁺_t to be negligible, which it is not if the error is persistent. The
    correction subtracts it as FM-OLS subtracts Δ⁺: it is Δ⁺ less the first τ covariances.
    """

    name: Literal["fm_piv"] = "fm_piv"
    lag: Annotated[int, Field(ge=1, le=1_000_000)] | None = Field(None, description=_LAG)
    tail_correction: bool | None = Field(
        None,
        description="Correct for the covariance of the error with Δx at lags τ and beyond. The default is true "
        "unless `lag` is given; false is the paper's form.",
    )
    x_trend: XTrend = None
    lrv: LongRunOption = LongRun()

    exog_default = "levels"

    def fit(self, sample: Sample) -> Fit:
        lag, x_trend = _delay(sample, self.lag), self.x_trend or sample.trend
        delayed, shocks = sample.x.lag(lag), innovations(sample, sample.x, x_trend)
        first = static_regression(sample, sample.y, delayed)
        # The residuals exist before t = τ + 1 too, so Ω uses all of t = 2..T.
        residuals = replace(first, rows=(1, sample.nobs)).residuals()
        eta = join([residuals, shocks])
        estimate = self.lrv.estimate(eta, sample.strict)
        slopes, variance = estimate.conditional(sample, sample.k)
        regression = static_regression(sample, remainder(sample.y, [shocks], slopes, first.rows), delayed)
        corrects = self.lag is None if self.tail_correction is None else self.tail_correction
        if corrects:
            tail = (estimate.delta - _leading_covariances(eta.values, lag))[:, 1:]
            regression = less_bias(regression, tail[:, :, :1] - tail[:, :, 1:] @ slopes)
        choices = {"lag": lag, "tail_correction": corrects, "x_trend": x_trend, "lrv": estimate.choices}
        return scaled_fit(sample, regression, variance, choices)


def _leading_covariances(series: Array, count: int) -> Array:
    """Γ₀ + ... + Γ_{count−1}, where Γ_j = Σ_t e_{t−j}e_t'/n."""
    return cross(moving_sum(series, np.ones((1, count))), series) / int(series.shape[2])
