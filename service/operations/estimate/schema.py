"""The request and answer of /v1/estimate."""

from typing import Literal

from pydantic import Field

from cointegrate.engine.core.options import Number
from cointegrate.engine.estimators.registry import Method, method_named
from cointegrate.service.operations.data import (
    Checks,
    DataEcho,
    DataFields,
    Failure,
    Level,
    Request,
    Response,
)
from cointegrate.service.operations.examples import example

Interval = tuple[float | None, float | None]


class Restriction(Request):
    """Σ weight·coefficient = value."""

    weights: dict[str, Number] = Field(min_length=1, description="Coefficient name to weight.")
    value: Number = Field(0, description="What the weighted sum equals.")


class InferenceFields(DataFields):
    level: Level = 0.95
    null: dict[str, Number] = Field(
        {}, description="Name to the value that its t-ratio tests. Default: zero."
    )
    restrictions: list[Restriction] = Field(
        [], max_length=500, description="Tested jointly in `wald`. Default: every slope equals its `null`."
    )
    include: list[Literal["residuals", "fitted", "instruments"]] = Field([], description="Series to return.")
    checks: Checks = True


class EstimateRequest(InferenceFields):
    model_config = example(method={"name": "filter_iv"}, null={"income": 1})

    method: Method = Field(method_named("fmols"), description="The estimator.")


class Coefficient(Response):
    estimate: float = Field(description="The point estimate.")
    std_error: float = Field(description="Its standard error.")
    null: float = Field(description="The value that `t_stat` and `p_value` test.")
    t_stat: float | None = Field(description="(estimate − null)/std_error.")
    p_value: float | None = Field(description="Two-sided, of the hypothesis that the coefficient is `null`.")
    conf_int: Interval = Field(description="The hull of `confidence_set`. An infinite end is null.")
    confidence_set: list[Interval] = Field(description="Its pieces. Only `bootstrap_lr` can give several.")


class Slope(Response):
    estimate: float = Field(description="The point estimate.")
    conf_int: Interval = Field(description="Its interval at `level`. An infinite end is null.")


class Covariance(Response):
    names: list[str] = Field(description="The coefficients, in the order of the rows and columns.")
    matrix: list[list[float]] = Field(description="The covariances, row by row.")


class Wald(Response):
    statistic: float | None = Field(description="The Wald statistic.")
    df: int = Field(description="The number of restrictions.")
    p_value: float | None = Field(description="Of the hypothesis that all the restrictions hold.")
    distribution: Literal["chi2", "F", "fixed_b"] = Field(
        description="The distribution that gives `p_value`."
    )


class Speed(Response):
    estimate: float = Field(description="The coefficient of last period's deviation.")
    std_error: float = Field(description="Its standard error.")


class Adjustment(Response):
    speed: dict[str, Speed] = Field(description="The response of each change to last period's deviation.")
    half_life: float | None = Field(description="The same as `diagnostics.half_life`.")


class InstrumentStrength(Response):
    partial_r_squared: dict[str, float] = Field(description="Shea's, for each x.")
    smallest_canonical_r_squared: float = Field(description="Near zero, some mix of x has no instrument.")


class Diagnostics(Response):
    residual_persistence: float | None = Field(description="The first-order autoregressive coefficient.")
    half_life: float | None = Field(
        description="Periods for half of a deviation to fade: from the persistence profile if the method models the "
        "dynamics, else from `residual_persistence`. Null if it does not fade."
    )
    residual_std: float = Field(description="The standard deviation of the residuals.")
    adjustment: Adjustment | None = Field(description="For the methods that fit an error correction.")
    instrument_strength: InstrumentStrength | None = Field(
        description="For the methods that use instruments."
    )


class Estimate(DataEcho):
    method: Method = Field(description="The estimator with its automatic choices filled in.")
    nobs: int = Field(description="Rows in the final regression.")
    level: float = Field(description="The confidence level of the intervals.")
    df: float | None = Field(description="Degrees of freedom, if t-ratios are Student t.")
    coefficients: dict[str, Coefficient] = Field(description="Of x and exog.")
    deterministic: dict[str, Coefficient] = Field(
        description="const, trend, trend_squared, season_j, and break_, trend_break_ or outlier_ with the date."
    )
    covariance: Covariance = Field(description="Of all the estimates.")
    long_run_variance: float = Field(description="The error variance that scales `covariance`.")
    wald: Wald = Field(description="The joint test of `restrictions`, or else of every slope's `null`.")
    checks: Checks = True
    diagnostics: Diagnostics | None = Field(
        description="Signs of whether the fit can be relied on. Null if `checks` is false."
    )
    index: list[str] | None = Field(None, description="The rows of the included series.")
    residuals: list[float] | None = Field(None, description="y minus `fitted`, if `include` asks for them.")
    fitted: list[float] | None = Field(
        None, description="The fitted values of y, if `include` asks for them."
    )
    instruments: dict[str, list[float | None]] | None = Field(
        None, description="The excluded instruments, if `include` asks for them."
    )


class FailedEstimate(Response):
    method: Method = Field(description="The estimator that could not run.")
    error: Failure = Field(description="Why it could not.")
