"""The request and answer of /v1/correlogram."""

from typing import Annotated

from pydantic import Field

from cointegrate.engine.estimators.registry import Method, method_named
from cointegrate.service.operations.data import DataEcho, DataFields
from cointegrate.service.operations.examples import example


class CorrelogramRequest(DataFields):
    model_config = example(max_lag=5)

    method: Method = Field(method_named("ols"), description="The estimator whose residuals are examined.")
    max_lag: Annotated[int, Field(ge=0, le=100_000)] | None = Field(
        None, description="Default: 10·log₁₀T, but at most T/4."
    )


class Correlogram(DataEcho):
    method: Method = Field(description="The estimator with its automatic choices filled in.")
    max_lag: int = Field(description="The longest lag.")
    band: float = Field(description="1.96/√T: where 95% of the correlations of white noise fall.")
    lags: list[int] = Field(description="From 0 to `max_lag`.")
    autocorrelation: list[float | None] = Field(description="Of the residuals, at `lags`.")
    covariance_ratio: dict[str, list[float | None]] = Field(
        description="cov(y_t, x_{t−τ})/cov(x_t, x_{t−τ}) at `lags`. It settles at β under cointegration."
    )
    cross_lags: list[int] = Field(description="From −`max_lag` to `max_lag`.")
    cross_correlation: dict[str, list[float | None]] = Field(
        description="Of the residual at t with Δx at t − j, for j in `cross_lags`."
    )
