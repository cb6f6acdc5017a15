"""The request and answer of /v1/estimate."""

from typing import Literal

from pydantic import Field

from cointegrate.engine.core.options import Number
from cointegrate.engine.estimators.registry import Method, method_named
from cointegrate.service.operations.data import DataEcho, DataFields, Failure, Level, Request, Response
from cointegrate.service.operations.examples import example

Interval = tuple[float | None, float | None]


class Restriction(Request):
    """Σ weight·coefficient = value."""

    weights: dict[str, Number] = Field(min_length=1, description="Coefficient name to weight.")
    value: Number = 0


class InferenceFields(DataFields):
    level: Level = 0.95
    null: dict[str, Number] = Field(
        {}, description="Name to the value that its t-ratio tests. Default: zero."
    )
    restrictions: list[Restriction] = Field(
        [], max_length=500, description="Tested jointly in `wald`. Default: every slope equals its `null`."
    )
    include: list[Literal["residuals", "fitted", "instruments"]] = Field([], description="Series to return.")


class EstimateRequest(InferenceFields):
    model_config = example(method={"name": "filter_iv"}, null={"income": 1})

    method: Method = Field(method_named("fmols"), description="The estimator.")


class Coefficient(Response):
    estimate: float
    std_error: float
    null: float = Field(description="The value that `t_stat` and `p_value` test.")
    t_stat: float | None
    p_value: float | None
    conf_int: Interval = Field(description="The hull of `confidence_set`. An infinite end is null.")
    confidence_set: list[Interval] = Field(description="Its pieces. Only `bootstrap_lr` can give several.")


class Covariance(Response):
    names: list[str]
    matrix: list[list[float]]


class Wald(Response):
    statistic: float | None
    df: int = Field(description="The number of restrictions.")
    p_value: float | None
    distribution: Literal["chi2", "F", "fixed_b"]


class Speed(Response):
    estimate: float
    std_error: float


class Adjustment(Response):
    speed: dict[str, Speed] = Field(description="The response of each change to last period's deviation.")
    half_life: float | None = Field(description="Periods to close half a gap, ignoring short-run lags.")


class InstrumentStrength(Response):
    partial_r_squared: dict[str, float] = Field(description="Shea's, for each x.")
    smallest_canonical_r_squared: float = Field(description="Near zero, some mix of x has no instrument.")


class Diagnostics(Response):
    residual_persistence: float | None = Field(description="The first-order autoregressive coefficient.")
    half_life: float | None = Field(description="Of the residual, in periods; null if it does not decay.")
    residual_std: float
    adjustment: Adjustment | None
    instrument_strength: InstrumentStrength | None


class Estimate(DataEcho):
    method: Method = Field(description="The estimator with its automatic choices filled in.")
    nobs: int = Field(description="Rows in the final regression.")
    level: float
    df: float | None = Field(description="Degrees of freedom, if t-ratios are Student t.")
    coefficients: dict[str, Coefficient] = Field(description="Of x and exog.")
    deterministic: dict[str, Coefficient] = Field(description="const, trend, trend_squared and season_j.")
    covariance: Covariance
    long_run_variance: float = Field(description="The error variance that scales `covariance`.")
    wald: Wald
    diagnostics: Diagnostics
    index: list[str] | None = Field(None, description="The rows of the included series.")
    residuals: list[float] | None = None
    fitted: list[float] | None = None
    instruments: dict[str, list[float | None]] | None = None


class FailedEstimate(Response):
    method: Method
    error: Failure
