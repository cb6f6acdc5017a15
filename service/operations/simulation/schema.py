"""Requests and results of simulations and of the papers' studies."""

from typing import Annotated, Any, Literal, Self

from pydantic import ConfigDict, Field, model_validator

from cointegrate.engine.core.deterministic import Trend
from cointegrate.engine.core.lags import Lags
from cointegrate.engine.core.options import Seed, by_name
from cointegrate.engine.estimators.registry import Method
from cointegrate.engine.hypothesis.registry import Test
from cointegrate.engine.simulation.designs import (
    BurnIn,
    FractionalEcm,
    HansenPhillips,
    Kremers,
    Observations,
    PhillipsLoretan,
)
from cointegrate.engine.simulation.systems import Vecm
from cointegrate.service.operations.data import DataFields, Level, Request, Response, Significance, Warnings

Replications = Annotated[int, Field(ge=1, le=100_000_000, description="Replications of each design.")]


class FittedDesign(DataFields):
    """A rank-one VECM fitted to the caller's series, with its residuals resampled."""

    name: Literal["fitted"] = "fitted"
    lags: Lags = "aic"
    nobs: Observations | None = Field(None, description="Default: that of the data.")
    burn_in: BurnIn = 0


_Specified = PhillipsLoretan | HansenPhillips | FractionalEcm | Kremers | Vecm
DesignChoice = Annotated[
    _Specified | FittedDesign, Field(discriminator="name"), by_name(_Specified | FittedDesign)
]


_EXAMPLE: Any = {
    "designs": [{"name": "hansen_phillips", "nobs": 100, "sigma": 1, "theta": 0.5, "rho": 0.7}],
    "trend": "ct",
    "methods": ["ols", "fmols"],
    "replications": 2000,
    "seed": 1,
}


class SimulationRequest(Request):
    model_config = ConfigDict(json_schema_extra={"examples": [_EXAMPLE]})

    designs: list[DesignChoice] = Field(min_length=1, max_length=500, description="One cell is run for each.")
    trend: Trend | None = Field(
        None, description="Of the regressions. Default: c, or a `fitted` design's own."
    )
    methods: list[Method] = Field([], max_length=200, description="Estimators. All see the same draws.")
    tests: list[Test] = Field([], max_length=200, description="Tests. They see the same draws too.")
    replications: Replications = 1000
    seed: Seed = 0
    level: Level = 0.95
    significance: Significance = 0.05

    @model_validator(mode="after")
    def _has_work(self) -> Self:
        if not self.methods and not self.tests:
            raise ValueError("give at least one of `methods` or `tests`")
        return self


class FittedEcho(Response):
    name: Literal["fitted"] = "fitted"
    y: str
    x: list[str] = Field(description="The series behind x1, x2, ...")
    beta: list[float]
    lags: int
    nobs: int
    burn_in: int


class CoefficientFigures(Response):
    mean_bias: float | None = None
    median_bias: float | None = None
    mse: float | None = None
    rmse: float | None = None
    iqr: float | None = None
    concentration: float | None = Field(None, description="The share within 0.05 of the truth.")
    coverage: float | None = None
    median_length: float | None = Field(None, description="Of `conf_int`. Null if most are unbounded.")
    t_quantiles: dict[str, float | None] = Field({}, description="By probability.")
    t_mean: float | None = None
    t_variance: float | None = None
    t_skewness: float | None = None
    t_excess_kurtosis: float | None = None


class Density(Response):
    t: list[float]
    density: list[float]


class CoefficientSummary(CoefficientFigures):
    truth: float
    t_density: Density | None
    std_errors: CoefficientFigures = Field(description="The Monte Carlo standard error of each figure.")


class MethodSummary(Response):
    method: Method
    failed: int = Field(description="Replications with no estimate. The figures describe the others.")
    coefficients: dict[str, CoefficientSummary]


class RejectionFigures(Response):
    rejection_rate: float | None = Field(None, description="By the test's `p_value`.")
    rejection_rate_asymptotic: float | None = Field(None, description="Null if no limit is published.")
    size_adjusted_power: float | None = Field(
        None, description="At the critical value of the design without error correction, if that is the null."
    )
    quantiles: dict[str, float | None] = Field({}, description="By probability.")


class RejectionSummary(RejectionFigures):
    test: Test
    failed: int
    std_errors: RejectionFigures


class CellSummary(Response):
    design: Annotated[_Specified | FittedEcho, Field(discriminator="name")]
    trend: Trend
    methods: list[MethodSummary]
    tests: list[RejectionSummary]


class SimulationResult(Response):
    replications: int
    seed: int
    level: float
    significance: float
    cells: list[CellSummary]
    warnings: Warnings


class StudyOptions(Request):
    model_config = ConfigDict(json_schema_extra={"examples": [{"replications": 500, "seed": 1}]})

    replications: Replications | None = Field(None, description="Default: the study's own, as listed.")
    seed: Seed = 0


class StudyRequest(StudyOptions):
    name: str


class PrintedFigure(Response):
    """A figure from the paper, beside ours."""

    cell: int
    kind: Literal["methods", "tests"]
    position: int = Field(description="Of the method or test within the cell.")
    figure: str
    printed: float
    ours: float | None
    std_error: float | None = Field(description="Of the difference, from both Monte Carlo errors.")
    differs: bool = Field(description="By more than three such errors and the printed rounding.")


class StudyInfo(Response):
    name: str
    title: str
    source: str
    remarks: str
    default_replications: int


class StudyList(Response):
    studies: list[StudyInfo]


class StudyResult(SimulationResult):
    study: StudyInfo
    comparison: list[PrintedFigure]
    differing: int = Field(description="How many of the printed figures differ.")
