"""Requests and answers of /v1/analyze."""

from typing import Literal

from pydantic import Field

from cointegrate.engine.analysis.verdict import Verdict
from cointegrate.engine.checks.orders import Order
from cointegrate.engine.core.lags import Lags
from cointegrate.engine.core.options import Number, Seed
from cointegrate.engine.estimators.bootstrap.method import XAdjusts
from cointegrate.service.operations.breaks.schema import BreakRegime, Change, SearchTest
from cointegrate.service.operations.calibrate.schema import Performance
from cointegrate.service.operations.data import DataEcho, DataFields, Failure, Response, Significance
from cointegrate.service.operations.estimate.schema import (
    Adjustment,
    Diagnostics,
    Estimate,
    FailedEstimate,
    Slope,
)
from cointegrate.service.operations.examples import example
from cointegrate.service.operations.simulation.schema import FittedEcho
from cointegrate.service.operations.test.schema import Finding


class AnalysisRequest(DataFields):
    model_config = example()

    level: float = Field(0.95, ge=0.5, le=0.99, description="The confidence level of the intervals.")
    significance: Significance = 0.05
    seed: Seed = 0
    detect_seasons: bool = Field(
        True, description="Add seasonal dummies if the data show a pattern and `seasonal` is left out."
    )
    detect_breaks: bool = Field(
        True, description="Look for shifts of the level or the slopes at unknown dates, and allow for them."
    )
    beta: dict[str, Number] | None = Field(
        None,
        description="The slope of each x, if theory gives the relation y = β'x. The verdict then comes from a much "
        "stronger test, of whether that spread returns.",
    )
    lags: Lags | None = Field(
        None,
        description="Lagged differences, or their criterion, for every test and model that has them. "
        "Default: each one's own.",
    )
    x_adjusts: XAdjusts = True
    charts: bool = Field(True, description="Whether to return the data behind the report's plots.")


class UnitRootTest(Response):
    """One test of one series, net of any dummies."""

    statistic: float = Field(description="The test statistic.")
    p_value: float = Field(description="Its asymptotic p-value.")
    lags: int = Field(description="Lagged differences in ADF, or the Bartlett bandwidth of KPSS.")
    nobs: int = Field(description="The rows that the test used.")


class Integration(Response):
    order: Order = Field(description="I(0), I(2) and explosive are given only where the evidence is plain.")
    trend: Literal["c", "ct"] = Field(
        description="The terms in the tests of the level: ct if the series drifts."
    )
    adf_p_value: float | None = Field(description="Small if the level is stationary.")
    adf_difference_p_value: float | None = Field(description="Small if the change is stationary.")
    kpss_p_value: float | None = Field(description="Small if the level is not stationary.")
    d: float | None = Field(description="The exact local Whittle estimate of the order.")
    d_std_error: float | None = Field(description="The standard error of `d`.")
    adf: UnitRootTest | None = Field(None, description="ADF of the level, with lags by AIC.")
    kpss: UnitRootTest | None = Field(None, description="KPSS of the level.")
    adf_difference: UnitRootTest | None = Field(
        None, description="ADF of the change, with a constant and lags by BIC."
    )
    kpss_difference: UnitRootTest | None = Field(None, description="KPSS of the change, with a constant.")


class FailedTest(Response):
    name: str = Field(description="The test that could not run.")
    error: Failure = Field(description="Why it could not.")


class Normalisation(Response):
    """Tests with each series in turn on the left. Johansen's treats them all alike."""

    p_values: dict[str, float] = Field(description="Of Engle-Granger, by the series on the left.")
    matters: bool = Field(description="Whether that test's verdict changes with the choice of y.")
    combined: dict[str, float] = Field(
        {}, description="The same for the combined test, if it is a close call."
    )


class PartOfY(Response):
    """Whether y belongs to a relation, where the x may be tied to one another."""

    among_x_p_value: float = Field(
        description="Of the combined test on x alone. Zero if one is a smooth function of another."
    )
    p_value: float = Field(description="Of no relation between y and x, with x held as they are.")
    exclusion_p_value: float | None = Field(description="Of leaving y out of the system's relations.")
    reject: bool = Field(description="Whether y has a part, by the first test or plainly by the second.")


class Evidence(Response):
    combined: Finding | None = Field(
        None,
        description="The test that decides the verdict, unless `beta` is given. Null only in results stored by 0.1.",
    )
    with_breaks: SearchTest | None = Field(
        None,
        description="Of no relation, against one with breaks, at 0.4 of `significance`. Null if breaks were not "
        "sought, or if `combined` settled the matter at 0.8 of it.",
    )
    part_of_y: PartOfY | None = Field(
        None, description="Null unless `combined` rejects and the x may be tied to one another."
    )
    primary: Finding = Field(description="Johansen's trace test, which counts the relations.")
    others: list[Finding] = Field(description="IV and classical tests, as checks.")
    failed: list[FailedTest] = Field(description="The checks that could not run.")
    agree: bool = Field(description="Whether the checks bear out the combined test.")
    note: str = Field(description="How the tests compare, in words.")
    normalisation: Normalisation = Field(description="Whether the choice of y matters.")


class CalibratedEstimate(Estimate):
    diagnostics: Diagnostics = Field(description="Signs of whether the fit can be relied on.")
    calibration: dict[str, Performance] | None = Field(description="By x, on data from `calibration.model`.")


class CalibrationBasis(Response):
    model: FittedEcho = Field(description="The fitted model that stands in for the truth.")
    replications: int = Field(description="The number of samples drawn from it.")
    note: str = Field(description="What the figures can and cannot show.")


class SensitivityPath(Response):
    method: str = Field(description="The estimator.")
    values: list[float] = Field(description="The values of its tuning constant.")
    coefficients: dict[str, list[Slope]] = Field(description="By x, the slope at each of `values`.")


class GapPath(Response):
    test: str = Field(description="The test.")
    values: list[int] = Field(description="The gaps that were tried.")
    statistics: list[float] = Field(description="The statistic at each.")
    p_values: list[float] = Field(description="The p-value at each.")


class Sensitivity(Response):
    smoothing: SensitivityPath = Field(alias="lambda", description="`filter_iv` by the HP smoothing.")
    tau: SensitivityPath = Field(description="`fm_piv` by the instrument's lag.")
    bandwidth: SensitivityPath = Field(description="`fmols` by the Bartlett bandwidth.")
    m: GapPath = Field(description="`iv_ecm` by the gap in its instrument.")


class Stability(Response):
    test: Finding | None = Field(description="Hansen's Lc, whose null is a constant relation.")
    breaks: SearchTest | None = Field(
        None, description="Of no break at any date. Null unless breaks were sought in a single relation."
    )
    halves: list[dict[str, Slope]] = Field(
        description="`taols` on each half of the sample, if it can bear it."
    )


class Relation(Response):
    """The finding: `bootstrap_lr`'s slopes."""

    equation: str = Field(description="The relation, written out.")
    coefficients: dict[str, Slope] = Field(description="By x.")


class LongRunRelation(Relation):
    """y = Σ coefficients × x + constant + any other terms."""

    y: str = Field(description="The series on the left.")
    constant: float = Field(
        description="At t = 0, before any break and over all seasons; zero under `trend` n."
    )


class WorkingEstimate(LongRunRelation):
    """For the caller whose theory supplies the relation. The data have not established it."""

    method: str = Field(description="The first of `estimates` with bounded slopes and no poor coverage.")
    coverage: float | None = Field(
        description="The lowest calibrated coverage among its intervals, had the fitted relation been real."
    )
    note: str = Field(description="The condition on which it holds.")


class Spread(Response):
    """y less the right-hand side of the first relation, or of the working estimate."""

    last: float = Field(description="In the last period.")
    std: float = Field(description="Its standard deviation over the sample, in which its mean is zero.")
    z_score: float = Field(description="`last` over `std`.")


class Theory(Response):
    """The relation that `beta` gives."""

    beta: dict[str, float] = Field(description="The slopes, by x.")
    equation: str = Field(description="The relation, with its other terms by least squares.")
    p_value: float = Field(description="Of the null that its spread wanders.")
    reject: bool = Field(description="Whether the spread returns. This decides the verdict.")
    slopes_p_value: float | None = Field(
        description="Of these slopes, if there is a relation: the least of `bootstrap_lr`'s, times their number."
    )
    slopes_rejected: bool | None = Field(description="Whether the data reject them at `significance`.")
    spread: Spread = Field(description="Where that spread stands now.")


class Power(Response):
    """Of the combined test, against the fitted relation with the bias in its speed taken out."""

    rate: float = Field(description="The chance of finding that relation in a sample of this length.")
    half_life: float | None = Field(
        description="The half-life of its slowest root. Null if no adjustment is left."
    )
    nobs_needed: int | None = Field(description="Roughly the length at which `rate` would be 80%.")
    detectable_half_life: float | None = Field(
        description="The slowest such relation that this length finds 80% of the time."
    )
    replications: int = Field(description="The samples drawn at each speed.")


class Charts(Response):
    """The data behind the report's plots, thinned to about 2,000 periods."""

    index: list[str] = Field(description="The periods that were kept.")
    series: dict[str, list[float]] = Field(description="y and x, after any transform.")
    trends: dict[str, list[float]] = Field(description="Hodrick-Prescott.")
    equilibrium_error: list[float] = Field(description="The spread in each period.")


class Conclusion(Response):
    verdict: Verdict = Field(description="What the evidence shows.")
    cointegrated: bool = Field(description="Whether `verdict` is `cointegrated`.")
    headline: str = Field(description="The finding in one sentence.")
    summary: str = Field(
        description="In at most 100 words: the verdict, the size of the relation, and what to do next."
    )
    details: list[str] = Field([], description="The paragraphs that follow the summary.")
    theory: Theory | None = Field(None, description="Null without `beta`.")
    related_x: list[str] = Field([], description="The x that are related to one another, if y is not.")
    relation: Relation | None = Field(
        description="Null unless one relation was found, and its slopes are bounded and did not change."
    )
    rank: int | None = Field(None, description="The number of relations: zero unless `cointegrated`.")
    relations: list[LongRunRelation] = Field(
        [],
        description="Empty unless they are a finding. They are solved for the first `rank` series for "
        "which that is plainly possible.",
    )
    working_estimate: WorkingEstimate | None = Field(
        None,
        description="Given when `relations` is empty, unless `not_applicable`, y is left out of a relation "
        "among x, or calibration discredits every estimate.",
    )
    power: Power | None = Field(
        None,
        description="Given when `relations` is empty, unless `not_applicable`, y is left out of a relation "
        "among x, `beta` is given, or the model is too large.",
    )
    spread: Spread | None = Field(None, description="Where the series stand now, in the last regime.")
    changes: list[Change] = Field([], description="The breaks that were found, each with an interval.")
    regimes: list[BreakRegime] = Field([], description="The stretches between them. Empty without a break.")


class Analysis(DataEcho, Conclusion):
    level: float = Field(description="The confidence level of the intervals.")
    significance: float = Field(description="The size of the tests.")
    seed: int = Field(description="The seed of the random draws.")
    integration: dict[str, Integration] = Field(description="The order of integration of each series.")
    tests: Evidence = Field(description="The tests for cointegration.")
    estimates: list[CalibratedEstimate | FailedEstimate] = Field(
        description="Led by `bootstrap_lr`. They allow for any level shifts, or use the last regime after a "
        "change of slope. They are no finding unless `relation` is set."
    )
    calibration: CalibrationBasis | None = Field(
        description="What each estimate's `calibration` rests on; null if none was run."
    )
    sensitivity: Sensitivity = Field(description="How far the answers move with the tuning constants.")
    adjustment: Adjustment | None = Field(
        description="How the series return to the relation, by the leading estimator."
    )
    stability: Stability = Field(description="Whether the relation stays the same over the sample.")
    charts: Charts | None = Field(
        description="The data behind the report's plots, unless `charts` was false."
    )
