"""Requests and answers of /v1/analyze."""

from typing import Literal

from pydantic import Field

from cointegrate.engine.core.options import Seed
from cointegrate.service.operations.calibrate.schema import Performance
from cointegrate.service.operations.data import DataEcho, DataFields, Failure, Response, Significance
from cointegrate.service.operations.estimate.schema import Adjustment, Estimate, FailedEstimate, Interval
from cointegrate.service.operations.examples import example
from cointegrate.service.operations.simulation.schema import FittedEcho
from cointegrate.service.operations.test.schema import Finding

Order = Literal["I(0)", "I(1)", "I(2)", "unclear"]
Verdict = Literal["cointegrated", "no_evidence", "inconclusive", "not_applicable"]


class AnalysisRequest(DataFields):
    model_config = example()

    level: float = Field(0.95, ge=0.5, le=0.99, description="The confidence level of the intervals.")
    significance: Significance = 0.05
    seed: Seed = 0


class Integration(Response):
    order: Order = Field(description="I(0) and I(2) are given only where the evidence is plain.")
    trend: Literal["c", "ct"] = Field(
        description="The terms in the tests of the level: ct if the series drifts."
    )
    adf_p_value: float | None = Field(description="Small if the level is stationary.")
    adf_difference_p_value: float | None = Field(description="Small if the change is stationary.")
    kpss_p_value: float | None = Field(description="Small if the level is not stationary.")
    d: float | None = Field(description="The exact local Whittle estimate of the order.")
    d_std_error: float | None


class FailedTest(Response):
    name: str
    error: Failure


class Normalisation(Response):
    """Engle-Granger with each series in turn on the left. The primary test treats them all alike."""

    p_values: dict[str, float]
    matters: bool = Field(description="Whether that test's verdict changes with the choice of y.")


class Evidence(Response):
    primary: Finding = Field(
        description="Johansen's trace test, fixed in advance. It alone can declare cointegration."
    )
    others: list[Finding] = Field(description="IV and classical tests, as checks.")
    failed: list[FailedTest]
    agree: bool
    note: str
    normalisation: Normalisation


class CalibratedEstimate(Estimate):
    calibration: dict[str, Performance] | None = Field(description="By x, on data from `calibration.model`.")


class CalibrationBasis(Response):
    model: FittedEcho
    replications: int
    note: str


class Slope(Response):
    estimate: float
    conf_int: Interval


class SensitivityPath(Response):
    method: str
    values: list[float]
    coefficients: dict[str, list[Slope]]


class GapPath(Response):
    test: str
    values: list[int]
    statistics: list[float]
    p_values: list[float]


class Sensitivity(Response):
    smoothing: SensitivityPath = Field(alias="lambda", description="`filter_iv` by the HP smoothing.")
    tau: SensitivityPath = Field(description="`fm_piv` by the instrument's lag.")
    bandwidth: SensitivityPath = Field(description="`fmols` by the Bartlett bandwidth.")
    m: GapPath = Field(description="`iv_ecm` by the gap in its instrument.")


class Stability(Response):
    test: Finding | None = Field(description="Hansen's Lc, whose null is a constant relation.")
    halves: list[dict[str, Slope]] = Field(
        description="`taols` on each half of the sample, if it can bear it."
    )


class Relation(Response):
    """The finding: `bootstrap_lr`'s slopes."""

    equation: str
    coefficients: dict[str, Slope]


class Charts(Response):
    """The data behind the report's plots, thinned to at most 2,000 periods."""

    index: list[str]
    series: dict[str, list[float]]
    trends: dict[str, list[float]] = Field(description="Hodrick-Prescott.")
    equilibrium_error: list[float] = Field(description="The residual of the leading estimator.")


class Conclusion(Response):
    verdict: Verdict
    cointegrated: bool
    headline: str
    summary: str
    relation: Relation | None = Field(
        description="Null unless one relation was found and its slopes are bounded."
    )


class Analysis(DataEcho, Conclusion):
    level: float
    significance: float
    seed: int
    integration: dict[str, Integration]
    tests: Evidence
    estimates: list[CalibratedEstimate | FailedEstimate] = Field(
        description="Led by `bootstrap_lr`. They are no finding unless `relation` is set."
    )
    calibration: CalibrationBasis | None
    sensitivity: Sensitivity
    adjustment: Adjustment | None
    stability: Stability
    charts: Charts
