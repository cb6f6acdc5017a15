"""Written from the schemas by `make generate`. Do not edit."""

from __future__ import annotations

from typing import Any

from cointegrate.service.client.note import Note
from cointegrate.service.client.parts import Model, Record
from cointegrate.service.client.results import Result


class TaggedOptions(Record):
    """A method, test, filter or design, with its options."""

    name: str


class Suggestion(Record):
    """Something to try next. Pass its `options` as keywords."""

    reason: str
    options: dict[str, Any]
    route: str | None


class Spread(Record):
    last: float
    """In the last period."""
    std: float
    """Its standard deviation over the sample, in which its mean is zero."""
    z_score: float
    """`last` over `std`."""


class Theory(Record):
    beta: dict[str, float]
    """The slopes, by x."""
    equation: str
    """The relation, with its other terms by least squares."""
    p_value: float
    """Of the null that its spread wanders."""
    reject: bool
    """Whether the spread returns. This decides the verdict."""
    slopes_p_value: float | None
    """Of these slopes, if there is a relation: the least of `bootstrap_lr`'s, times their number."""
    slopes_rejected: bool | None
    """Whether the data reject them at `significance`."""
    spread: Spread
    """Where that spread stands now."""


class Slope(Model):
    estimate: float
    """The point estimate."""
    conf_int: tuple[float | None, float | None]
    """Its interval at `level`. An infinite end is null."""


class Relation(Model):
    equation: str
    """The relation, written out."""
    coefficients: dict[str, Slope]
    """By x."""


class LongRunRelation(Record):
    equation: str
    """The relation, written out."""
    coefficients: dict[str, Slope]
    """By x."""
    y: str
    """The series on the left."""
    constant: float
    """At t = 0, before any break and over all seasons; zero under `trend` n."""


class WorkingEstimate(Record):
    equation: str
    """The relation, written out."""
    coefficients: dict[str, Slope]
    """By x."""
    y: str
    """The series on the left."""
    constant: float
    """At t = 0, before any break and over all seasons; zero under `trend` n."""
    method: str
    """The first of `estimates` with bounded slopes and no poor coverage."""
    coverage: float | None
    """The lowest calibrated coverage among its intervals, had the fitted relation been real."""
    note: str
    """The condition on which it holds."""


class Power(Record):
    rate: float
    """The chance of finding that relation in a sample of this length."""
    half_life: float | None
    """The half-life of its slowest root. Null if no adjustment is left."""
    nobs_needed: int | None
    """Roughly the length at which `rate` would be 80%."""
    detectable_half_life: float | None
    """The slowest such relation that this length finds 80% of the time."""
    replications: int
    """The samples drawn at each speed."""


class Change(Record):
    at: str
    """The first period of the new regime."""
    low: str
    """The earliest date in its interval at `level`."""
    high: str
    """The latest date in that interval."""
    shift: str
    """Whether the `level` alone changes, or the whole `regime`."""
    jump: float
    """How far the line moves at that date, in the units of y, by least squares."""


class BreakRegime(Record):
    start: str
    """The first period."""
    end: str
    """The last period."""
    nobs: int
    """The number of rows."""
    coefficients: dict[str, Slope]
    """By x, from `bootstrap_lr`. Under a `level` shift all regimes have the same."""


class Span(Record):
    start: str
    """The first period."""
    end: str
    """The last period."""
    nobs: int
    """The number of rows."""
    frequency: str | None
    """Inferred from the dates; null without them."""


class DatedBreak(Record):
    at: str
    """The first period of the new regime."""
    kind: str
    """Whether the level alone changes, or the slope too."""


class UnitRootTest(Record):
    statistic: float
    """The test statistic."""
    p_value: float
    """Its asymptotic p-value."""
    lags: int
    """Lagged differences in ADF, or the Bartlett bandwidth of KPSS."""
    nobs: int
    """The rows that the test used."""


class Integration(Record):
    order: str
    """I(0), I(2) and explosive are given only where the evidence is plain."""
    trend: str
    """The terms in the tests of the level: ct if the series drifts."""
    adf_p_value: float | None
    """Small if the level is stationary."""
    adf_difference_p_value: float | None
    """Small if the change is stationary."""
    kpss_p_value: float | None
    """Small if the level is not stationary."""
    d: float | None
    """The exact local Whittle estimate of the order."""
    d_std_error: float | None
    """The standard error of `d`."""
    adf: UnitRootTest | None
    """ADF of the level, with lags by AIC."""
    kpss: UnitRootTest | None
    """KPSS of the level."""
    adf_difference: UnitRootTest | None
    """ADF of the change, with a constant and lags by BIC."""
    kpss_difference: UnitRootTest | None
    """KPSS of the change, with a constant."""


class NullSimulation(Record):
    draws: int
    """The number of samples drawn under the null."""
    nobs: int
    """The length simulated, which is capped for long samples."""


class Term(Record):
    term: str
    """The regressor."""
    estimate: float | None
    """Its coefficient."""
    std_error: float | None
    """The coefficient's standard error."""
    t_stat: float | None
    """Their ratio, which need not be Student t."""


class Memory(Record):
    d: float
    """The estimated order of integration."""
    std_error: float
    """Its standard error."""


class Regime(Record):
    start: str
    """Its first period."""
    end: str
    """Its last period."""
    constant: float | None
    """The intercept of the relation."""
    slopes: dict[str, float | None]
    """β in y = β'x + ..., by OLS."""


class Component(Record):
    statistic: float
    """The statistic."""
    p_value: float
    """Its rank among the draws. It is no test by itself once others are seen."""


class AtGap(Record):
    statistic: float
    """The test statistic."""
    p_value: float
    """The chance of a statistic this extreme under the null."""
    p_value_draws: int | None
    """The draws that `p_value` rests on, after any early stop or failures. Null if there are none."""
    p_value_std_error: float | None
    """The Monte Carlo error. Null if the p-value is asymptotic, or lies beyond the draws."""
    p_value_asymptotic: float | None
    """From the published limit, where there is one that holds for these terms."""
    critical_values: dict[str, float]
    """By significance: \"0.01\", \"0.05\", \"0.1\" and the one that was asked for."""
    reject: bool
    """Whether the null is rejected at `significance`."""
    m: int
    """The gap in the instrument."""


class Judgement(Record):
    statistic: float
    """The test statistic."""
    p_value: float
    """The chance of a statistic this extreme under the null."""
    p_value_draws: int | None
    """The draws that `p_value` rests on, after any early stop or failures. Null if there are none."""
    p_value_std_error: float | None
    """The Monte Carlo error. Null if the p-value is asymptotic, or lies beyond the draws."""
    p_value_asymptotic: float | None
    """From the published limit, where there is one that holds for these terms."""
    critical_values: dict[str, float]
    """By significance: \"0.01\", \"0.05\", \"0.1\" and the one that was asked for."""
    reject: bool
    """Whether the null is rejected at `significance`."""


class Rank(Record):
    rank: int
    """The number of relations under the null."""
    eigenvalue: float
    """The next largest squared canonical correlation."""
    trace: Judgement
    """Against any higher rank."""
    max_eigenvalue: Judgement
    """Against one more relation."""


class LikelihoodRatio(Record):
    statistic: float
    """Twice the log of the likelihood ratio."""
    df: int
    """Its degrees of freedom."""
    p_value: float
    """By a bootstrap if it has `p_value_draws`, and else from χ²."""
    p_value_draws: int | None
    """The draws that `p_value` rests on, after any early stop or failures. Null if there are none."""


class WeakExogeneity(Record):
    rank: int
    """The rank that `each` assumes: the selected one, kept between 1 and k."""
    joint: LikelihoodRatio
    """Of all x together, at rank one."""
    each: dict[str, LikelihoodRatio]
    """Of each series alone."""


class BoundsOf(Record):
    lower: Judgement
    """If every x is stationary."""
    upper: Judgement
    """If every x is integrated."""
    verdict: str
    """`inconclusive` if the two bounds disagree."""


class BothBounds(Record):
    f: BoundsOf
    """The F test of the lagged levels."""
    t: BoundsOf | None
    """Null in cases 2 and 4, for which it is not defined."""


class Finding(Record):
    statistic: float
    """The test statistic."""
    p_value: float
    """The chance of a statistic this extreme under the null."""
    p_value_draws: int | None
    """The draws that `p_value` rests on, after any early stop or failures. Null if there are none."""
    p_value_std_error: float | None
    """The Monte Carlo error. Null if the p-value is asymptotic, or lies beyond the draws."""
    p_value_asymptotic: float | None
    """From the published limit, where there is one that holds for these terms."""
    critical_values: dict[str, float]
    """By significance: \"0.01\", \"0.05\", \"0.1\" and the one that was asked for."""
    reject: bool
    """Whether the null is rejected at `significance`."""
    test: TaggedOptions
    """The test with its automatic choices filled in."""
    null: str
    """The null hypothesis, in words."""
    alternative: str
    """The alternative, in words."""
    tail: str
    """The side on which the statistic rejects."""
    significance: float
    """The size of the test."""
    p_value_method: str
    """Where `p_value` and `critical_values` come from."""
    null_simulation: NullSimulation | None
    """Null if the p-value is asymptotic."""
    nobs: int
    """Rows in the test's regression."""
    vector: dict[str, float | None] | None
    """β in y = β'x + ..., where the test has one."""
    half_life: float | None
    """Periods for half of a deviation to fade."""
    regression: list[Term] | None
    """The test's own regression."""
    break_date: str | None
    """The first period of the second regime."""
    memory: Memory | None
    """For `local_whittle`."""
    regimes: list[Regime] | None
    """For `gregory_hansen`: before and after the break."""
    components: dict[str, Component] | None
    """For `combined`."""
    by_m: list[AtGap] | None
    """For an IV test with `m_range`."""
    ranks: list[Rank] | None
    """For `johansen`."""
    selected_rank: int | None
    """The first rank that the trace test does not reject."""
    weak_exogeneity: WeakExogeneity | None
    """For `johansen`."""
    bounds: BothBounds | None
    """For the bounds test."""


class SearchTest(Record):
    p_value: float | None
    """Null if the test failed on the data, or on most draws."""
    reject: bool
    """Whether the null is rejected."""
    draws: int | None
    """The draws that `p_value` rests on, after any early stop or failures. Null if there are none."""


class PartOfY(Record):
    among_x_p_value: float
    """Of the combined test on x alone. Zero if one is a smooth function of another."""
    p_value: float
    """Of no relation between y and x, with x held as they are."""
    exclusion_p_value: float | None
    """Of leaving y out of the system's relations."""
    reject: bool
    """Whether y has a part, by the first test or plainly by the second."""


class Failure(Record):
    code: str
    """A stable name for the kind of failure."""
    detail: str
    """The cause, and what to do about it."""


class FailedTest(Record):
    name: str
    """The test that could not run."""
    error: Failure
    """Why it could not."""


class Normalisation(Record):
    p_values: dict[str, float]
    """Of Engle-Granger, by the series on the left."""
    matters: bool
    """Whether that test's verdict changes with the choice of y."""
    combined: dict[str, float]
    """The same for the combined test, if it is a close call."""


class Evidence(Record):
    combined: Finding | None
    """The test that decides the verdict, unless `beta` is given. Null only in results stored by 0.1."""
    with_breaks: SearchTest | None
    """Of no relation, against one with breaks, at 0.4 of `significance`. Null if breaks were not sought, or if `combined` settled the matter at 0.8 of it."""
    part_of_y: PartOfY | None
    """Null unless `combined` rejects and the x may be tied to one another."""
    primary: Finding
    """Johansen's trace test, which counts the relations."""
    others: list[Finding]
    """IV and classical tests, as checks."""
    failed: list[FailedTest]
    """The checks that could not run."""
    agree: bool
    """Whether the checks bear out the combined test."""
    note: str
    """How the tests compare, in words."""
    normalisation: Normalisation
    """Whether the choice of y matters."""


class Coefficient(Model):
    estimate: float
    """The point estimate."""
    std_error: float
    """Its standard error."""
    null: float
    """The value that `t_stat` and `p_value` test."""
    t_stat: float | None
    """(estimate − null)/std_error."""
    p_value: float | None
    """Two-sided, of the hypothesis that the coefficient is `null`."""
    conf_int: tuple[float | None, float | None]
    """The hull of `confidence_set`. An infinite end is null."""
    confidence_set: list[tuple[float | None, float | None]]
    """Its pieces. Only `bootstrap_lr` can give several."""


class Covariance(Record):
    names: list[str]
    """The coefficients, in the order of the rows and columns."""
    matrix: list[list[float]]
    """The covariances, row by row."""


class Wald(Record):
    statistic: float | None
    """The Wald statistic."""
    df: int
    """The number of restrictions."""
    p_value: float | None
    """Of the hypothesis that all the restrictions hold."""
    distribution: str
    """The distribution that gives `p_value`."""


class Speed(Record):
    estimate: float
    """The coefficient of last period's deviation."""
    std_error: float
    """Its standard error."""


class Adjustment(Record):
    speed: dict[str, Speed]
    """The response of each change to last period's deviation."""
    half_life: float | None
    """The same as `diagnostics.half_life`."""


class InstrumentStrength(Record):
    partial_r_squared: dict[str, float]
    """Shea's, for each x."""
    smallest_canonical_r_squared: float
    """Near zero, some mix of x has no instrument."""


class Diagnostics(Record):
    residual_persistence: float | None
    """The first-order autoregressive coefficient."""
    half_life: float | None
    """Periods for half of a deviation to fade: from the persistence profile if the method models the dynamics, else from `residual_persistence`. Null if it does not fade."""
    residual_std: float
    """The standard deviation of the residuals."""
    adjustment: Adjustment | None
    """For the methods that fit an error correction."""
    instrument_strength: InstrumentStrength | None
    """For the methods that use instruments."""


class Estimate(Result):
    _operation = "estimate"
    sample: Span
    """The rows that were analysed."""
    transform: dict[str, str]
    """The transforms that were applied."""
    missing: str
    """How inner gaps were treated."""
    suggestions: list[Suggestion] = []
    """What to try next, best first. Empty in a part of a larger answer."""
    trend: str
    """The deterministic terms."""
    exog: list[str]
    """The dummies and stationary covariates."""
    seasonal: int | None
    """The period of the seasonal dummies, if any."""
    seasons: dict[str, str] = {}
    """What each season_j means. The last has no dummy: the others are measured against it."""
    breaks: list[DatedBreak] = []
    """The breaks that lie in the sample."""
    outliers: list[str] = []
    """The periods that have a dummy of their own."""
    exog_enters: str | None = None
    """How `exog` was taken. Null without it, or where it is a regressor like any other."""
    y: str
    """The series whose coefficient is normalised to one."""
    x: list[str]
    """The integrated regressors."""
    method: TaggedOptions
    """The estimator with its automatic choices filled in."""
    nobs: int
    """Rows in the final regression."""
    level: float
    """The confidence level of the intervals."""
    df: float | None
    """Degrees of freedom, if t-ratios are Student t."""
    coefficients: dict[str, Coefficient]
    """Of x and exog."""
    deterministic: dict[str, Coefficient]
    """const, trend, trend_squared, season_j, and break_, trend_break_ or outlier_ with the date."""
    covariance: Covariance
    """Of all the estimates."""
    long_run_variance: float
    """The error variance that scales `covariance`."""
    wald: Wald
    """The joint test of `restrictions`, or else of every slope's `null`."""
    checks: bool = True
    """Whether to look at how the data suit the model. If false, side tables and diagnostics are null, and an `auto` p-value is simulated. Unusable data are refused either way."""
    diagnostics: Diagnostics | None
    """Signs of whether the fit can be relied on. Null if `checks` is false."""
    index: list[str] | None = None
    """The rows of the included series."""
    residuals: list[float] | None = None
    """y minus `fitted`, if `include` asks for them."""
    fitted: list[float] | None = None
    """The fitted values of y, if `include` asks for them."""
    instruments: dict[str, list[float | None]] | None = None
    """The excluded instruments, if `include` asks for them."""


class Performance(Record):
    mean_bias: float | None
    """The mean of estimate minus truth."""
    median_bias: float | None
    """The median of estimate minus truth."""
    rmse: float | None
    """The root mean squared error."""
    coverage: float | None
    """How often the interval held the fitted model's true slope."""
    coverage_std_error: float | None
    """The Monte Carlo standard error of `coverage`."""
    median_length: float | None
    """Of the intervals. Null if most are unbounded."""


class CalibratedEstimate(Estimate):
    calibration: dict[str, Performance] | None
    """By x, on data from `calibration.model`."""


class FailedEstimate(Model):
    method: TaggedOptions
    """The estimator that could not run."""
    error: Failure
    """Why it could not."""


class FittedEcho(Record):
    name: str
    """The kind of design."""
    y: str
    """The series behind y."""
    x: list[str]
    """The series behind x1, x2, ..."""
    beta: list[float]
    """The fitted slopes, which stand as the truth."""
    lags: int
    """Lagged differences in the fitted model."""
    rank: int
    """Its number of relations. `beta` is that of y."""
    nobs: int
    """The length of each simulated sample."""
    burn_in: int
    """Periods drawn and discarded before it."""


class CalibrationBasis(Record):
    model: FittedEcho
    """The fitted model that stands in for the truth."""
    replications: int
    """The number of samples drawn from it."""
    note: str
    """What the figures can and cannot show."""


class SensitivityPath(Record):
    method: str
    """The estimator."""
    coefficients: dict[str, list[Slope]]
    """By x, the slope at each of `values`."""


class GapPath(Record):
    test: str
    """The test."""
    statistics: list[float]
    """The statistic at each."""
    p_values: list[float]
    """The p-value at each."""


class Sensitivity(Record):
    tau: SensitivityPath
    """`fm_piv` by the instrument's lag."""
    bandwidth: SensitivityPath
    """`fmols` by the Bartlett bandwidth."""
    m: GapPath
    """`iv_ecm` by the gap in its instrument."""


class Stability(Record):
    test: Finding | None
    """Hansen's Lc, whose null is a constant relation."""
    breaks: SearchTest | None
    """Of no break at any date. Null unless breaks were sought in a single relation."""
    halves: list[dict[str, Slope]]
    """`taols` on each half of the sample, if it can bear it."""


class Charts(Record):
    index: list[str]
    """The periods that were kept."""
    series: dict[str, list[float]]
    """y and x, after any transform."""
    trends: dict[str, list[float]]
    """Hodrick-Prescott."""
    equilibrium_error: list[float]
    """The spread in each period."""


class Analysis(Result):
    _operation = "analyze"
    verdict: str
    """What the evidence shows."""
    cointegrated: bool
    """Whether `verdict` is `cointegrated`."""
    headline: str
    """The finding in one sentence."""
    details: list[str] = []
    """The paragraphs that follow the summary."""
    theory: Theory | None = None
    """Null without `beta`."""
    related_x: list[str] = []
    """The x that are related to one another, if y is not."""
    relation: Relation | None
    """Null unless one relation was found, and its slopes are bounded and did not change."""
    rank: int | None = None
    """The number of relations: zero unless `cointegrated`."""
    relations: list[LongRunRelation] = []
    """Empty unless they are a finding. They are solved for the first `rank` series for which that is plainly possible."""
    working_estimate: WorkingEstimate | None = None
    """Given when `relations` is empty, unless `not_applicable`, y is left out of a relation among x, or calibration discredits every estimate."""
    power: Power | None = None
    """Given when `relations` is empty, unless `not_applicable`, y is left out of a relation among x, `beta` is given, or the model is too large."""
    spread: Spread | None = None
    """Where the series stand now, in the last regime."""
    changes: list[Change] = []
    """The breaks that were found, each with an interval."""
    regimes: list[BreakRegime] = []
    """The stretches between them. Empty without a break."""
    sample: Span
    """The rows that were analysed."""
    transform: dict[str, str]
    """The transforms that were applied."""
    missing: str
    """How inner gaps were treated."""
    suggestions: list[Suggestion] = []
    """What to try next, best first. Empty in a part of a larger answer."""
    trend: str
    """The deterministic terms."""
    exog: list[str]
    """The dummies and stationary covariates."""
    seasonal: int | None
    """The period of the seasonal dummies, if any."""
    seasons: dict[str, str] = {}
    """What each season_j means. The last has no dummy: the others are measured against it."""
    breaks: list[DatedBreak] = []
    """The breaks that lie in the sample."""
    outliers: list[str] = []
    """The periods that have a dummy of their own."""
    exog_enters: str | None = None
    """How `exog` was taken. Null without it, or where it is a regressor like any other."""
    y: str
    """The series whose coefficient is normalised to one."""
    x: list[str]
    """The integrated regressors."""
    level: float
    """The confidence level of the intervals."""
    significance: float
    """The size of the tests."""
    seed: int
    """The seed of the random draws."""
    integration: dict[str, Integration]
    """The order of integration of each series."""
    tests: Evidence
    """The tests for cointegration."""
    estimates: list[CalibratedEstimate | FailedEstimate]
    """Led by `bootstrap_lr`. They allow for any level shifts, or use the last regime after a change of slope. They are no finding unless `relation` is set."""
    calibration: CalibrationBasis | None
    """What each estimate's `calibration` rests on; null if none was run."""
    sensitivity: Sensitivity
    """How far the answers move with the tuning constants."""
    adjustment: Adjustment | None
    """How the series return to the relation, by the leading estimator."""
    stability: Stability
    """Whether the relation stays the same over the sample."""
    charts: Charts | None
    """The data behind the report's plots, unless `charts` was false."""


class Comparison(Result):
    _operation = "compare"
    sample: Span
    """The rows that were analysed."""
    transform: dict[str, str]
    """The transforms that were applied."""
    missing: str
    """How inner gaps were treated."""
    suggestions: list[Suggestion] = []
    """What to try next, best first. Empty in a part of a larger answer."""
    trend: str
    """The deterministic terms."""
    exog: list[str]
    """The dummies and stationary covariates."""
    seasonal: int | None
    """The period of the seasonal dummies, if any."""
    seasons: dict[str, str] = {}
    """What each season_j means. The last has no dummy: the others are measured against it."""
    breaks: list[DatedBreak] = []
    """The breaks that lie in the sample."""
    outliers: list[str] = []
    """The periods that have a dummy of their own."""
    exog_enters: str | None = None
    """How `exog` was taken. Null without it, or where it is a regressor like any other."""
    y: str
    """The series whose coefficient is normalised to one."""
    x: list[str]
    """The integrated regressors."""
    checks: bool = True
    """Whether to look at how the data suit the model. If false, side tables and diagnostics are null, and an `auto` p-value is simulated. Unusable data are refused either way."""
    results: list[Estimate | FailedEstimate]
    """One for each of `methods`, in order: its estimate, or why it has none."""


class HypothesisResult(Result):
    _operation = "test"
    statistic: float
    """The test statistic."""
    p_value: float
    """The chance of a statistic this extreme under the null."""
    p_value_draws: int | None = None
    """The draws that `p_value` rests on, after any early stop or failures. Null if there are none."""
    p_value_std_error: float | None
    """The Monte Carlo error. Null if the p-value is asymptotic, or lies beyond the draws."""
    p_value_asymptotic: float | None
    """From the published limit, where there is one that holds for these terms."""
    critical_values: dict[str, float]
    """By significance: \"0.01\", \"0.05\", \"0.1\" and the one that was asked for."""
    reject: bool
    """Whether the null is rejected at `significance`."""
    test: TaggedOptions
    """The test with its automatic choices filled in."""
    null: str
    """The null hypothesis, in words."""
    alternative: str
    """The alternative, in words."""
    tail: str
    """The side on which the statistic rejects."""
    significance: float
    """The size of the test."""
    p_value_method: str
    """Where `p_value` and `critical_values` come from."""
    null_simulation: NullSimulation | None
    """Null if the p-value is asymptotic."""
    nobs: int
    """Rows in the test's regression."""
    vector: dict[str, float | None] | None
    """β in y = β'x + ..., where the test has one."""
    half_life: float | None
    """Periods for half of a deviation to fade."""
    regression: list[Term] | None
    """The test's own regression."""
    break_date: str | None
    """The first period of the second regime."""
    memory: Memory | None
    """For `local_whittle`."""
    regimes: list[Regime] | None = None
    """For `gregory_hansen`: before and after the break."""
    components: dict[str, Component] | None = None
    """For `combined`."""
    by_m: list[AtGap] | None = None
    """For an IV test with `m_range`."""
    ranks: list[Rank] | None = None
    """For `johansen`."""
    selected_rank: int | None = None
    """The first rank that the trace test does not reject."""
    weak_exogeneity: WeakExogeneity | None = None
    """For `johansen`."""
    bounds: BothBounds | None = None
    """For the bounds test."""
    sample: Span
    """The rows that were analysed."""
    transform: dict[str, str]
    """The transforms that were applied."""
    missing: str
    """How inner gaps were treated."""
    suggestions: list[Suggestion] = []
    """What to try next, best first. Empty in a part of a larger answer."""
    trend: str
    """The deterministic terms."""
    exog: list[str]
    """The dummies and stationary covariates."""
    seasonal: int | None
    """The period of the seasonal dummies, if any."""
    seasons: dict[str, str] = {}
    """What each season_j means. The last has no dummy: the others are measured against it."""
    breaks: list[DatedBreak] = []
    """The breaks that lie in the sample."""
    outliers: list[str] = []
    """The periods that have a dummy of their own."""
    exog_enters: str | None = None
    """How `exog` was taken. Null without it, or where it is a regressor like any other."""
    y: str
    """The series whose coefficient is normalised to one."""
    x: list[str]
    """The integrated regressors."""
    checks: bool = True
    """Whether to look at how the data suit the model. If false, side tables and diagnostics are null, and an `auto` p-value is simulated. Unusable data are refused either way."""


class LagCriteria(Record):
    lags: int
    """Lagged differences."""
    aic: float | None
    """log|Σ| + 2pn²/N."""
    bic: float | None
    """The same with log N for 2."""
    hq: float | None
    """The same with 2 log log N for 2."""


class CombinedDecision(Record):
    p_value: float
    """With the default `draws`, that of /v1/analyze for the same model."""
    reject: bool
    """Whether it finds a relation."""
    p_value_draws: int | None
    """The draws that the p-value rests on."""
    lags: int
    """The lagged differences that it took."""


class RankEvidence(Record):
    statistic: float
    """Large values speak for a higher rank."""
    p_value: float | None
    """By a bootstrap under the null; null without one."""
    p_value_draws: int | None
    """The draws that `p_value` rests on, after any early stop or failures. Null if there are none."""
    p_value_asymptotic: float | None
    """Null with breaks or `restricted_exog`."""


class TestedRank(Record):
    rank: int
    """The null: at most this many relations."""
    trace: RankEvidence
    """Against full rank."""
    max_eigenvalue: RankEvidence
    """Against one more relation."""


class RelationCoefficient(Record):
    estimate: float
    """By maximum likelihood."""
    std_error: float | None
    """By large-sample theory. Zero for a fixed element; null if the relations are not identified."""
    conf_int: list[float | None] | None
    """By the bootstrap, at `level`; null without one."""


class SystemCoefficient(Record):
    estimate: float
    """By maximum likelihood."""
    std_error: float | None
    """By large-sample theory. Zero for a fixed element; null if the relations are not identified."""


class ShockCovariance(Record):
    names: list[str]
    """The rows and columns."""
    matrix: list[list[float]]
    """The residuals' cross-product over `nobs`."""


class ColumnRestriction(Record):
    relation: int | None
    """Counted from 0. Default: every relation."""
    weights: dict[str, float]
    """By variable; for β also by `restricted_exog`, and `const` or `trend`."""
    value: float
    """What the weighted sum equals. For α it must be 0."""


class VecmRestrictions(Record):
    beta: list[ColumnRestriction]
    """On the relations."""
    alpha: list[ColumnRestriction]
    """On the speeds of adjustment."""


class SystemTest(Record):
    statistic: float
    """Large values speak against the null."""
    df: int
    """The degrees of freedom of its χ² limit."""
    p_value: float | None
    """By a bootstrap under the null; null without one."""
    p_value_draws: int | None
    """The draws that `p_value` rests on, after any early stop or failures. Null if there are none."""
    p_value_asymptotic: float | None
    """From that limit. It tends to reject too often."""


class SystemDiagnostics(Record):
    lags: int
    """Those of `autocorrelation` and `arch`."""
    autocorrelation: SystemTest | None
    """The LM test; null if the sample is too short."""
    normality: SystemTest | None
    """Jarque and Bera's, on the whitened residuals."""
    arch: SystemTest | None
    """The LM test; null if it would have too many terms."""
    variance_shifts: list[str]
    """The periods in which the shocks' variance changes."""


class ForecastRange(Record):
    low: list[float | None]
    """The lower end at each step."""
    high: list[float | None]
    """The upper end."""


class OriginalForecast(Record):
    median: list[float | None]
    """The forecast with the transform undone. It is no longer a mean."""
    low: list[float | None] | None
    """The lower end of the interval."""
    high: list[float | None] | None
    """The upper end."""


class SeriesForecast(Record):
    index: list[str]
    """The periods ahead."""
    mean: list[float | None]
    """In the units after `transform`."""
    std_error: list[float | None]
    """As if the coefficients were known."""
    low: list[float | None] | None
    """By the bootstrap, at `level`. It allows for estimation error."""
    high: list[float | None] | None
    """The upper end."""
    fan: dict[str, ForecastRange]
    """The same interval at lower levels, by level."""
    original: OriginalForecast | None
    """In the units of the data, after `log` or `asinh`."""


class ImpulseResponse(Record):
    estimate: list[float | None]
    """Of the level, at h = 0..`horizon`, to one standard deviation."""
    low: list[float | None] | None
    """The bootstrap band at `level`, for each h by itself."""
    high: list[float | None] | None
    """The upper end."""


class PersistenceProfile(Record):
    profile: list[float | None]
    """The variance that remains of a shock to the relation, at h = 0..`horizon`."""
    half_life: float | None
    """Periods until its root is ½; null if it never is."""


class PriceDiscovery(Record):
    component_share: float | None
    """The weight in the common trend. It may lie outside 0..1."""
    information_share_low: float | None
    """The least over all orderings of the variables."""
    information_share_high: float | None
    """The greatest."""


class SystemPaths(Record):
    index: list[str]
    """The periods of the sample."""
    levels: dict[str, list[float | None]]
    """The variables, after `transform`."""
    equilibrium_errors: list[list[float | None]]
    """Of each relation, net of seasons and outliers."""
    residuals: dict[str, list[float | None]]
    """By equation; null on the rows lost to lags."""


class VecmResult(Result):
    _operation = "vecm"
    sample: Span
    """The rows that were analysed."""
    transform: dict[str, str]
    """The transforms that were applied."""
    missing: str
    """How inner gaps were treated."""
    suggestions: list[Suggestion] = []
    """What to try next, best first. Empty in a part of a larger answer."""
    trend: str
    """The deterministic terms."""
    exog: list[str]
    """The dummies and stationary covariates."""
    seasonal: int | None
    """The period of the seasonal dummies, if any."""
    seasons: dict[str, str] = {}
    """What each season_j means. The last has no dummy: the others are measured against it."""
    breaks: list[DatedBreak] = []
    """The breaks that lie in the sample."""
    outliers: list[str] = []
    """The periods that have a dummy of their own."""
    exog_enters: str | None = None
    """How `exog` was taken. Null without it, or where it is a regressor like any other."""
    variables: list[str]
    """The integrated series, in order."""
    restricted_exog: list[str]
    """The series that enter only the relations."""
    case: int
    """Johansen's case of the deterministic terms."""
    nobs: int
    """The rows explained."""
    lags: int
    """Lagged differences."""
    lag_criteria: list[LagCriteria]
    """At full rank, on the rows of the longest model."""
    rank: int
    """The number of relations in the model."""
    selected_rank: int | None
    """The rank that the tests choose at 5%: as under `auto`, unless `rank` was `trace`."""
    combined: CombinedDecision | None = None
    """The test of rank zero that decides. Null without draws, or with `restricted_exog`."""
    ranks: list[TestedRank]
    """The tests of each rank."""
    eigenvalues: list[float]
    """The squared canonical correlations, without restrictions."""
    log_likelihood: float
    """At the maximum, under any restrictions."""
    relations: list[dict[str, RelationCoefficient]]
    """The columns of β: each sum is stationary."""
    adjustment: list[dict[str, SystemCoefficient]]
    """The columns of α, by equation."""
    pi: dict[str, dict[str, float]]
    """αβ', by equation and element of the relations."""
    short_run: list[dict[str, dict[str, SystemCoefficient]]]
    """Γ by lag, equation and lagged change."""
    deterministic: dict[str, dict[str, SystemCoefficient]]
    """By equation: the free trend terms, the seasons, and `exog` that enters the changes."""
    level_effects: dict[str, dict[str, float]]
    """By variable: how far each season, break, outlier and `exog` in levels moves it."""
    covariance: ShockCovariance
    """Σ."""
    restrictions: VecmRestrictions
    """Those imposed."""
    identified: bool
    """Whether the restrictions and the normalisation fix β and α."""
    converged: bool
    """Whether the search for the restricted maximum, if any, settled."""
    restriction_test: SystemTest | None
    """The likelihood ratio of `restrictions`."""
    exclusion: dict[str, SystemTest]
    """That an element is in no relation."""
    weak_exogeneity: dict[str, SystemTest]
    """That a variable adjusts to no relation."""
    stationarity: dict[str, SystemTest]
    """That a variable is a relation by itself."""
    granger_causality: dict[str, dict[str, SystemTest]]
    """By cause and effect: that the past of one does not help to predict the other."""
    short_run_causality: dict[str, dict[str, SystemTest]] = {}
    """By cause and effect: that the lagged changes of one play no part. Empty without lags."""
    diagnostics: SystemDiagnostics
    """Tests of the residuals."""
    roots: list[float]
    """The moduli of the companion matrix's eigenvalues, largest first."""
    horizon: int
    """Periods ahead."""
    forecast: dict[str, SeriesForecast] | None
    """By variable."""
    impulse_responses: dict[str, dict[str, ImpulseResponse]]
    """By shock and response, with Cholesky shocks."""
    generalised_responses: dict[str, dict[str, ImpulseResponse]]
    """The same for shocks that depend on no ordering."""
    variance_decomposition: dict[str, dict[str, list[float | None]]]
    """By response and Cholesky shock: the share of the forecast variance at h = 1..`horizon`."""
    persistence_profiles: list[PersistenceProfile]
    """For each relation."""
    long_run_impact: dict[str, dict[str, float | None]]
    """By response and shock: the lasting effect of a unit residual."""
    price_discovery: dict[str, PriceDiscovery] | None
    """Where there is one common trend."""
    paths: SystemPaths
    """The series over the sample."""
    draws: int
    """Samples in the bootstraps of the rank, the restrictions and the intervals. A test may stop early: see its `p_value_draws`."""
    further_draws: int
    """The most samples in each of `bootstrap_tests`."""
    bootstrap_tests: list[str]
    """The further tests that have a bootstrap p-value."""
    seed: int
    """The seed of the random draws."""
    level: float
    """The confidence level of the intervals and bands."""


class ArdlSearch(Record):
    criterion: str
    """What was minimised."""
    max_lags: int
    """The highest order considered."""
    candidates: float
    """The number of models in the range."""
    method: str
    """`stepwise` above 100,000 candidates."""


class PublishedBounds(Record):
    lower: float
    """The critical value if every x is stationary."""
    upper: float
    """The critical value if every x is integrated."""


class ArdlBoundsTest(Record):
    statistic: float
    """With the classical covariance."""
    p_value: float | None
    """From the bootstrap; null without draws."""
    p_value_draws: int | None
    """The draws that `p_value` rests on, after any early stop or failures. Null if there are none."""
    critical_value: float | None
    """From the bootstrap, at `significance`."""
    reject: bool | None
    """Whether `p_value` is at most `significance`."""
    published: dict[str, PublishedBounds] | None
    """The asymptotic bounds of Pesaran, Shin and Smith by significance, where they give any."""


class ArdlBounds(Record):
    f: ArdlBoundsTest
    """That no level matters, nor the restricted constant or trend."""
    t: ArdlBoundsTest
    """That y does not correct its errors."""
    f_x: ArdlBoundsTest
    """That the levels of x do not matter."""
    stationary: list[str]
    """The x that the bootstrap drew as stationary. The rest are I(1)."""


class ArdlLongRun(Record):
    estimate: float
    """The coefficient."""
    std_error: float
    """Its standard error, as `covariance` says."""
    t_stat: float | None
    """estimate/std_error."""
    p_value_asymptotic: float | None
    """Two-sided, from Student's t. It takes the orders as known. Null where it does not apply."""
    conf_int: list[float | None]
    """The hull of `confidence_set`. An infinite end is null."""
    confidence_set: list[list[float | None]]
    """One interval; or two rays, if adjustment is unclear."""


class ArdlTerm(Record):
    estimate: float
    """The coefficient."""
    std_error: float
    """Its standard error, as `covariance` says."""
    t_stat: float | None
    """estimate/std_error."""
    p_value_asymptotic: float | None
    """Two-sided, from Student's t. It takes the orders as known. Null where it does not apply."""


class ArdlMultipliers(Record):
    estimate: list[float | None]
    """The change in y."""
    low: list[float | None]
    """The lower end of the pointwise band."""
    high: list[float | None]
    """Its upper end."""


class SymmetryTest(Record):
    statistic: float | None
    """The Wald statistic."""
    p_value: float | None
    """From the bootstrap; null without draws."""
    p_value_draws: int | None
    """The draws that `p_value` rests on, after any early stop or failures. Null if there are none."""
    p_value_asymptotic: float | None
    """From χ²(1). Null for the short run if any order was searched."""


class ArdlAsymmetry(Record):
    long_run: SymmetryTest
    """That both long-run coefficients are equal."""
    short_run: SymmetryTest
    """That the coefficients of both changes have the same sum."""
    multipliers: ArdlMultipliers
    """Those of the rises less those of the falls."""


class ArdlForecast(Record):
    index: list[str]
    """The periods."""
    mean: list[float | None]
    """The forecast."""
    std_error: list[float | None]
    """From the future shocks and the estimated coefficients."""
    low: list[float | None]
    """The lower end of the interval: bootstrapped, or from Student's t without draws."""
    high: list[float | None]
    """Its upper end."""


class ArdlCheck(Record):
    statistic: float
    """The test statistic."""
    df: int | None
    """The number of restrictions, if it has any."""
    p_value: float
    """From the usual limiting distribution."""


class ArdlStability(Record):
    statistic: float
    """The test statistic."""
    df: int | None
    """The number of restrictions, if it has any."""
    p_value: float
    """From the usual limiting distribution."""
    index: list[str]
    """The periods that have a recursive residual."""
    path: list[float]
    """The cumulated residuals, or the share of their squares."""
    low: list[float]
    """The lower 5% line."""
    high: list[float]
    """The upper 5% line."""


class ArdlDiagnostics(Record):
    breusch_godfrey: ArdlCheck | None
    """Of no autocorrelation."""
    breusch_pagan: ArdlCheck | None
    """Of a variance that does not move with the regressors."""
    arch: ArdlCheck | None
    """Of no clustering in the variance."""
    jarque_bera: ArdlCheck | None
    """Of normal errors."""
    reset: ArdlCheck | None
    """Of linearity."""
    cusum: ArdlStability | None
    """Of stable coefficients."""
    cusum_squares: ArdlStability | None
    """Of stable coefficients and variance."""


class ArdlResult(Result):
    _operation = "ardl"
    sample: Span
    """The rows that were analysed."""
    transform: dict[str, str]
    """The transforms that were applied."""
    missing: str
    """How inner gaps were treated."""
    suggestions: list[Suggestion] = []
    """What to try next, best first. Empty in a part of a larger answer."""
    trend: str
    """The deterministic terms."""
    exog: list[str]
    """The dummies and stationary covariates."""
    seasonal: int | None
    """The period of the seasonal dummies, if any."""
    seasons: dict[str, str] = {}
    """What each season_j means. The last has no dummy: the others are measured against it."""
    breaks: list[DatedBreak] = []
    """The breaks that lie in the sample."""
    outliers: list[str] = []
    """The periods that have a dummy of their own."""
    exog_enters: str | None = None
    """How `exog` was taken. Null without it, or where it is a regressor like any other."""
    y: str
    """The series whose coefficient is normalised to one."""
    x: list[str]
    """The integrated regressors."""
    verdict: str | None
    """`relation` if all three `bounds` tests reject. Else `no_relation` if F does not, `no_error_correction` if t does not, or `x_not_in_relation`. Null without draws."""
    headline: str
    """The verdict in a sentence, and a second one if `combined` differs."""
    combined: CombinedDecision | None = None
    """The test that decides in /v1/analyze and /v1/vecm. Null without draws."""
    nobs: int
    """Rows in the regression."""
    df: int
    """Those rows less the coefficients."""
    case: int
    """The deterministic case."""
    orders: dict[str, int]
    """The longest lag of y and of each regressor."""
    search: ArdlSearch | None
    """Null if all the orders were given."""
    covariance: str
    """Of the standard errors."""
    draws: int
    """Of each bootstrap."""
    seed: int
    """The seed of the draws."""
    level: float
    """The confidence level of the intervals."""
    significance: float
    """The size of the tests."""
    diagnostic_lags: int
    """Of the autocorrelation and ARCH tests."""
    bounds: ArdlBounds
    """The three tests behind the verdict."""
    long_run: dict[str, ArdlLongRun]
    """θ in y = θ'x, with `const` in case 2 and `trend` in case 4."""
    adjustment: ArdlTerm
    """ρ, the response of Δy to last period's deviation."""
    half_life: float | None
    """Periods for half of a deviation to fade. Null if it does not."""
    levels: dict[str, dict[str, ArdlTerm]]
    """The equation in levels, by series and lag."""
    error_correction: dict[str, ArdlTerm]
    """The equation of Δy: the coefficient of each series' level, dated t − 1, or t at order 0."""
    short_run: dict[str, dict[str, ArdlTerm]]
    """The equation of Δy: the coefficients of the changes, by series and lag."""
    deterministic: dict[str, ArdlTerm]
    """Of both equations: `const`, `trend`, and `exog` that enters the changes."""
    shifts: dict[str, ArdlTerm]
    """The effect on y, given x, of each season, break, outlier and `exog` in levels."""
    multipliers: dict[str, ArdlMultipliers]
    """For each regressor. They tend to `long_run`."""
    asymmetry: dict[str, ArdlAsymmetry]
    """For each asymmetric x."""
    forecast: ArdlForecast | None
    """Null without `future`."""
    diagnostics: ArdlDiagnostics
    """Tests of the innovations, and of stability."""
    r_squared: float
    """Of y in levels, about its mean."""
    r_squared_changes: float
    """Of Δy, about its mean."""
    residual_std: float
    """The root of SSR/(N − K)."""
    log_likelihood: float
    """Gaussian, given the first rows."""
    aic: float
    """−2 log L + 2(K + 1)."""
    bic: float
    """−2 log L + (K + 1) log N."""
    index: list[str]
    """The periods of the regression."""
    fitted: list[float]
    """y less `residuals`."""
    residuals: list[float]
    """The innovations."""


class Partition(Record):
    dates: list[str]
    """The first period of each new regime."""
    ssr: float
    """The sum of squared residuals."""
    bic: float
    """Schwarz's criterion, with each date as a parameter."""
    lwz: float
    """The same with a heavier penalty."""
    lr: float
    """The gain over no break, once the error's dynamics are allowed for."""
    adjustment_t: float
    """The t-ratio of last period's error. Far below zero, it returns."""
    coefficients: list[dict[str, float]]
    """Each regime's constant, trend and slopes."""


class BreakCharts(Record):
    index: list[str]
    """The periods that were kept."""
    residuals: list[float]
    """Of least squares with the `count` breaks."""
    stable_residuals: list[float]
    """Of least squares without them."""


class BreakSearch(Result):
    _operation = "breaks"
    sample: Span
    """The rows that were analysed."""
    transform: dict[str, str]
    """The transforms that were applied."""
    missing: str
    """How inner gaps were treated."""
    suggestions: list[Suggestion] = []
    """What to try next, best first. Empty in a part of a larger answer."""
    trend: str
    """The deterministic terms."""
    exog: list[str]
    """The dummies and stationary covariates."""
    seasonal: int | None
    """The period of the seasonal dummies, if any."""
    seasons: dict[str, str] = {}
    """What each season_j means. The last has no dummy: the others are measured against it."""
    breaks: list[DatedBreak] = []
    """The breaks that lie in the sample."""
    outliers: list[str] = []
    """The periods that have a dummy of their own."""
    exog_enters: str | None = None
    """How `exog` was taken. Null without it, or where it is a regressor like any other."""
    y: str
    """The series whose coefficient is normalised to one."""
    x: list[str]
    """The integrated regressors."""
    count: int
    """The number of breaks."""
    changes: list[Change]
    """Their dates, each with its interval."""
    regimes: list[BreakRegime]
    """The stretches between them: one more than `count`."""
    cointegration: SearchTest | None
    """Of no relation, against one with or without breaks. Null without draws."""
    tests: list[SearchTest]
    """Number m tests m breaks against more. Empty without draws."""
    partitions: list[Partition]
    """Number m is the best fit with m breaks."""
    chosen_by: str
    """What settled `count`."""
    shift: str
    """What changes at a break."""
    nobs: int
    """Rows in the regression."""
    shortest_regime: int
    """The fewest rows that a regime may have."""
    grid_step: int
    """1 if every date was tried. Else the rows between those tried first."""
    dols: Record | None
    """The leads and lags of Δx in the regression."""
    lags: int
    """Lagged differences in the tests."""
    level: float
    """The confidence level of the intervals."""
    significance: float
    """The size of the tests."""
    draws: int
    """Bootstrap samples for each test."""
    seed: int
    """The seed of the random draws."""
    charts: BreakCharts
    """The data behind the report's plots."""


class ThresholdSlope(Record):
    estimate: float
    """By OLS, or Johansen's in `vecm`; or the given `beta`."""


class BootstrapTest(Record):
    statistic: float | None
    """Large values reject. Null if the data do not define it."""
    p_value: float | None
    """From the bootstrap. Null without draws, or if most of them fail."""
    p_value_draws: int | None
    """The draws that `p_value` rests on, after any early stop or failures. Null if there are none."""
    reject: bool | None
    """Whether `p_value` is at most `significance`."""


class ThresholdTests(Record):
    cointegration: BootstrapTest | None
    """Φ, of the null of no relation. Null in `vecm`."""
    linearity: BootstrapTest
    """F, or sup-LM in `vecm`, of the null of one speed."""


class IntervalEstimate(Record):
    estimate: float
    """The point estimate."""
    std_error: float
    """Its standard error. `conf_int` is the safer guide."""
    conf_int: list[float | None] | None
    """At `level`. An infinite end is null. All of it is null if it needs draws, and there are none."""


class ThresholdAdjustment(Record):
    estimate: float
    """The series' change for each unit of the gap in the period before."""
    std_error: float
    """Classical, or White's in `vecm`. It takes the threshold as known."""


class ThresholdRegime(Record):
    nobs: int
    """The rows in this regime."""
    rho: IntervalEstimate
    """The gap's speed: −0.2 closes a fifth of it in a period."""
    corrected_rho: float
    """The speed once the level at which the gap rests is estimated, and a small regime may shrink below `trim`. It has less bias than `rho`, and the interval of `rho` is built around it."""
    half_life: float | None
    """log ½/log|1 + ρ| periods, within this regime and without lags. Null unless the gap shrinks."""
    adjustment: dict[str, ThresholdAdjustment]
    """Which series close the gap."""


class ThresholdPath(Record):
    index: list[str]
    """The period of `gap`, which is t − 1."""
    gap: list[float]
    """The gap at t − 1."""
    regime: list[str]
    """The regime in force at t."""
    pull: list[float]
    """The change in the gap at t that its level accounts for."""
    residuals: list[float]
    """The change in the gap at t that the model leaves unexplained."""


class ThresholdResult(Result):
    _operation = "threshold"
    sample: Span
    """The rows that were analysed."""
    transform: dict[str, str]
    """The transforms that were applied."""
    missing: str
    """How inner gaps were treated."""
    suggestions: list[Suggestion] = []
    """What to try next, best first. Empty in a part of a larger answer."""
    trend: str
    """The deterministic terms."""
    exog: list[str]
    """The dummies and stationary covariates."""
    seasonal: int | None
    """The period of the seasonal dummies, if any."""
    seasons: dict[str, str] = {}
    """What each season_j means. The last has no dummy: the others are measured against it."""
    breaks: list[DatedBreak] = []
    """The breaks that lie in the sample."""
    outliers: list[str] = []
    """The periods that have a dummy of their own."""
    exog_enters: str | None = None
    """How `exog` was taken. Null without it, or where it is a regressor like any other."""
    y: str
    """The series whose coefficient is normalised to one."""
    x: list[str]
    """The integrated regressors."""
    headline: str
    """The finding in one sentence."""
    draws: int
    """Of each bootstrap."""
    seed: int
    """Seed of the random draws."""
    level: float
    """The confidence level of the intervals."""
    significance: float
    """The size of the test."""
    model: str
    """The model that was fitted."""
    nobs: int
    """N, the rows of the regression."""
    lags: int
    """Lagged differences."""
    trim: float | None
    """Null if the threshold was given."""
    coefficients: dict[str, ThresholdSlope]
    """The long-run slopes."""
    gap_offset: float
    """The mean of what was taken from y − β'x to leave the gap, such as its constant. Add it to a threshold to get a level of y − β'x."""
    thresholds: list[float]
    """Ascending. A row at a threshold is in the regime above it."""
    ssr: float | None
    """Of the gap's regression. Null in `vecm`."""
    log_likelihood: float | None
    """Gaussian. Only in `vecm`."""
    tests: ThresholdTests
    """Every draw repeats the search for the slopes and the thresholds."""
    regimes: dict[str, ThresholdRegime]
    """`inside` is only in `band`."""
    path: ThresholdPath
    """The gap and its regimes over time."""


class FractionalTests(Record):
    cointegration: BootstrapTest
    """The least memory of the series, less the gap's. The null is that there is no relation."""
    equal_memory: BootstrapTest
    """The greatest memory of the series, less the least. The null is that all are equal."""


class FractionalResult(Result):
    _operation = "fractional"
    sample: Span
    """The rows that were analysed."""
    transform: dict[str, str]
    """The transforms that were applied."""
    missing: str
    """How inner gaps were treated."""
    suggestions: list[Suggestion] = []
    """What to try next, best first. Empty in a part of a larger answer."""
    trend: str
    """The deterministic terms."""
    exog: list[str]
    """The dummies and stationary covariates."""
    seasonal: int | None
    """The period of the seasonal dummies, if any."""
    seasons: dict[str, str] = {}
    """What each season_j means. The last has no dummy: the others are measured against it."""
    breaks: list[DatedBreak] = []
    """The breaks that lie in the sample."""
    outliers: list[str] = []
    """The periods that have a dummy of their own."""
    exog_enters: str | None = None
    """How `exog` was taken. Null without it, or where it is a regressor like any other."""
    y: str
    """The series whose coefficient is normalised to one."""
    x: list[str]
    """The integrated regressors."""
    headline: str
    """The finding in one sentence."""
    draws: int
    """Of each bootstrap."""
    seed: int
    """Seed of the random draws."""
    level: float
    """The confidence level of the intervals."""
    significance: float
    """The size of the test."""
    nobs: int
    """T, the number of rows. None is lost to differencing."""
    bandwidth: int
    """m, the number of frequencies."""
    memory: dict[str, IntervalEstimate]
    """Each series' order of integration d: 0 for short memory, 1 for a random walk."""
    gap_memory: IntervalEstimate
    """δ, the memory of `gap`. Shocks to it fade if δ < 1."""
    narrow_band: dict[str, float]
    """The first-stage slopes, from the T^0.4 lowest frequencies."""
    coefficients: dict[str, IntervalEstimate]
    """The long-run slopes, corrected for the gap's memory and for correlated shocks."""
    pseudo_iv: dict[str, dict[str, IntervalEstimate]]
    """The slopes of `piv` and `fm_piv`, for comparison. Their intervals presume short memory in the gap. A method that cannot be fitted is left out."""
    tests: FractionalTests
    """Every draw estimates everything again."""
    index: list[str]
    """The periods of `gap`."""
    gap: list[float]
    """What the `narrow_band` slopes and the deterministic terms leave of y."""


class CalibratedMethod(Record):
    method: TaggedOptions
    """The estimator with its options."""
    failed: int
    """Replications with no estimate. The figures describe the others."""
    coefficients: dict[str, Performance]
    """By x."""


class Calibration(Result):
    _operation = "calibrate"
    sample: Span
    """The rows that were analysed."""
    transform: dict[str, str]
    """The transforms that were applied."""
    missing: str
    """How inner gaps were treated."""
    suggestions: list[Suggestion] = []
    """What to try next, best first. Empty in a part of a larger answer."""
    trend: str
    """The deterministic terms."""
    exog: list[str]
    """The dummies and stationary covariates."""
    seasonal: int | None
    """The period of the seasonal dummies, if any."""
    seasons: dict[str, str] = {}
    """What each season_j means. The last has no dummy: the others are measured against it."""
    breaks: list[DatedBreak] = []
    """The breaks that lie in the sample."""
    outliers: list[str] = []
    """The periods that have a dummy of their own."""
    exog_enters: str | None = None
    """How `exog` was taken. Null without it, or where it is a regressor like any other."""
    y: str
    """The series whose coefficient is normalised to one."""
    x: list[str]
    """The integrated regressors."""
    model: FittedEcho
    """The fitted model that stands in for the truth."""
    replications: int
    """The number of samples drawn from `model`."""
    seed: int
    """The seed of the random draws."""
    level: float
    """The confidence level of the intervals."""
    methods: list[CalibratedMethod]
    """How each estimator performed, in order."""


class Pair(Model):
    y: str
    """The series on the left."""
    x: str
    """The series on the right."""
    statistic: float
    """The test statistic."""
    p_value: float
    """Of this pair alone, with no allowance for the search."""
    q_value: float
    """The false-discovery rate of accepting this pair and all better ones."""
    beta: float | None
    """The hedge ratio: y − beta·x is the spread."""
    half_life: float | None
    """Periods for half of the spread to fade; null if it does not."""
    caution: str | None = None
    """Set if one of the two passes the test with any partner. Such pairs come last, with a q-value of 1."""
    intercept: float | None = None
    """The spread is y − beta·x − intercept, less any other terms."""
    spread_std: float | None = None
    """Its standard deviation, apart from any holdout."""
    z_score: float | None = None
    """The spread on the last row, over `spread_std`."""
    weighted_statistic: float | None = None
    """Set if the rows were weighted. `p_value` is then of this, and not of `statistic`."""
    p_value_bootstrap: float | None = None
    """Of `statistic`, from a null with this pair's own dynamics and volatility."""
    holdout_p_value: float | None = None
    """Of an ADF test of the fixed spread on the rows held out. Picking does not bias it."""
    z_score_holdout: float | None = None
    """The spread's mean on those rows, over `spread_std`. The test allows any mean."""


class SetAside(Record):
    series: list[str]
    """One series, or the two of a pair."""
    reason: str
    """Why they were not tested."""


class Screening(Result):
    _operation = "screen"
    sample: Span
    """The rows that were analysed."""
    transform: dict[str, str]
    """The transforms that were applied."""
    missing: str
    """How inner gaps were treated."""
    suggestions: list[Suggestion] = []
    """What to try next, best first. Empty in a part of a larger answer."""
    trend: str
    """The deterministic terms."""
    exog: list[str]
    """The dummies and stationary covariates."""
    seasonal: int | None
    """The period of the seasonal dummies, if any."""
    seasons: dict[str, str] = {}
    """What each season_j means. The last has no dummy: the others are measured against it."""
    breaks: list[DatedBreak] = []
    """The breaks that lie in the sample."""
    outliers: list[str] = []
    """The periods that have a dummy of their own."""
    exog_enters: str | None = None
    """How `exog` was taken. Null without it, or where it is a regressor like any other."""
    test: TaggedOptions
    """The test with its options."""
    direction: str
    """How y was chosen in each pair."""
    weighted: bool = False
    """Whether spreads whose volatility shifts had their rows weighted."""
    pairs: list[Pair]
    """Best first."""
    pairs_tested: int
    """How many pairs were tested, returned or not."""
    discoveries: int
    """How many of all the pairs have a q-value of 0.05 or less."""
    holdout: Span | None = None
    """The rows held out, which follow `sample`."""
    set_aside: list[SetAside]
    """The series and pairs that could not be tested."""


class Path(Record):
    estimate: list[float | None]
    """The point estimates."""
    std_error: list[float | None]
    """Their standard errors."""
    conf_int: list[list[float | None] | None]
    """An infinite end is null."""


class RollingTest(Record):
    test: TaggedOptions
    """The test with its options."""
    statistic: list[float | None]
    """Its statistics."""
    p_value: list[float | None]
    """Of each window alone. Of many, some are small by chance."""


class RollingEstimates(Result):
    _operation = "rolling"
    sample: Span
    """The rows that were analysed."""
    transform: dict[str, str]
    """The transforms that were applied."""
    missing: str
    """How inner gaps were treated."""
    suggestions: list[Suggestion] = []
    """What to try next, best first. Empty in a part of a larger answer."""
    trend: str
    """The deterministic terms."""
    exog: list[str]
    """The dummies and stationary covariates."""
    seasonal: int | None
    """The period of the seasonal dummies, if any."""
    seasons: dict[str, str] = {}
    """What each season_j means. The last has no dummy: the others are measured against it."""
    breaks: list[DatedBreak] = []
    """The breaks that lie in the sample."""
    outliers: list[str] = []
    """The periods that have a dummy of their own."""
    exog_enters: str | None = None
    """How `exog` was taken. Null without it, or where it is a regressor like any other."""
    y: str
    """The series whose coefficient is normalised to one."""
    x: list[str]
    """The integrated regressors."""
    method: TaggedOptions
    """The estimator with its options."""
    window: int
    """Observations in each window, or in the first if `expanding`."""
    step: int
    """Observations between the ends of two windows."""
    expanding: bool
    """Whether every window starts at the first observation."""
    level: float
    """The confidence level of the intervals."""
    index: list[str]
    """The last period of each window. No later data enter its estimate."""
    start: list[str]
    """The first period of each window."""
    coefficients: dict[str, Path]
    """Of x and exog."""
    deterministic: dict[str, Path]
    """Of the constant, trends and seasons."""
    z_scores: list[float | None] = []
    """The gap on the row after each window, by that window's fit, over the standard deviation of its residuals. Null if no row follows, or the method failed."""
    z_scores_index: list[str | None] = []
    """The period of each z-score, in which it becomes known. Null if no row follows."""
    choices: dict[str, list[Any]]
    """Automatic options in each window, by their path."""
    test: RollingTest | None = None
    """If a `test` was asked for."""
    failed: int
    """Windows with no estimate."""


class CalibratedSpread(Record):
    slopes: dict[str, float]
    """Of each x."""
    index: list[str]
    """The periods."""


class Monitoring(Result):
    _operation = "monitor"
    sample: Span
    """The rows that were analysed."""
    transform: dict[str, str]
    """The transforms that were applied."""
    missing: str
    """How inner gaps were treated."""
    suggestions: list[Suggestion] = []
    """What to try next, best first. Empty in a part of a larger answer."""
    trend: str
    """The deterministic terms."""
    exog: list[str]
    """The dummies and stationary covariates."""
    seasonal: int | None
    """The period of the seasonal dummies, if any."""
    seasons: dict[str, str] = {}
    """What each season_j means. The last has no dummy: the others are measured against it."""
    breaks: list[DatedBreak] = []
    """The breaks that lie in the sample."""
    outliers: list[str] = []
    """The periods that have a dummy of their own."""
    exog_enters: str | None = None
    """How `exog` was taken. Null without it, or where it is a regressor like any other."""
    y: str
    """The series whose coefficient is normalised to one."""
    x: list[str]
    """The integrated regressors."""
    detector: TaggedOptions
    """The detector with its options, automatic ones as chosen."""
    calibration: Span
    """The rows to which the relation was fitted."""
    cointegration_p_value: float | None
    """Of the `combined` test on the calibration rows. Null if they are too few for it."""
    horizon: int
    """How many rows are to be watched, with those still to come."""
    significance: float
    """The chance of any false alarm in the whole horizon."""
    draws: int
    """The usable draws behind the threshold."""
    seed: int
    """The seed of the draws."""
    index: list[str]
    """The periods watched so far."""
    statistics: list[float]
    """One for each of them. Adding rows never changes one."""
    threshold: float | None
    """It rests on the calibration rows alone. Null without draws."""
    alarm: str | None
    """The first period whose statistic is above the threshold, or null."""
    spread: CalibratedSpread
    """What a reader would look at beside the statistics."""


class DriftParameters(Record):
    slope_variance: dict[str, float]
    """For each x, the variance of its slope's step in one period. Zero holds the slope constant."""
    error_variance: float
    """The variance of the error's shocks."""
    rho: float
    """The error's autoregressive root."""


class SlopePath(Record):
    estimate: list[float | None]
    """The slope's mean."""
    std_error: list[float | None]
    """Its standard deviation, with the parameters as known."""


class DriftingSlopes(Result):
    _operation = "kalman"
    sample: Span
    """The rows that were analysed."""
    transform: dict[str, str]
    """The transforms that were applied."""
    missing: str
    """How inner gaps were treated."""
    suggestions: list[Suggestion] = []
    """What to try next, best first. Empty in a part of a larger answer."""
    trend: str
    """The deterministic terms."""
    exog: list[str]
    """The dummies and stationary covariates."""
    seasonal: int | None
    """The period of the seasonal dummies, if any."""
    seasons: dict[str, str] = {}
    """What each season_j means. The last has no dummy: the others are measured against it."""
    breaks: list[DatedBreak] = []
    """The breaks that lie in the sample."""
    outliers: list[str] = []
    """The periods that have a dummy of their own."""
    exog_enters: str | None = None
    """How `exog` was taken. Null without it, or where it is a regressor like any other."""
    y: str
    """The series whose coefficient is normalised to one."""
    x: list[str]
    """The integrated regressors."""
    calibration: Span
    """The rows of the likelihood."""
    parameters: DriftParameters
    """As given, or of maximum likelihood."""
    parameters_fitted: bool
    """False if they were given."""
    log_likelihood: float
    """With the terms and the first slopes exactly diffuse."""
    index: list[str]
    """The periods."""
    filtered: dict[str, SlopePath]
    """Each slope from the rows up to each period."""
    smoothed: dict[str, SlopePath]
    """Each slope from all the rows, later ones included."""
    z_scores: list[float | None]
    """The standardised error in predicting y from that period's x and the earlier rows. Null where a row is the first to tell of some coefficient."""


class Filtered(Result):
    _operation = "filter"
    sample: Span
    """The rows that were analysed."""
    transform: dict[str, str]
    """The transforms that were applied."""
    missing: str
    """How inner gaps were treated."""
    suggestions: list[Suggestion] = []
    """What to try next, best first. Empty in a part of a larger answer."""
    filter: TaggedOptions
    """The filter with its defaults filled in."""
    index: list[str]
    """The periods of `trend` and `cycle`."""
    trend: dict[str, list[float | None]]
    """Null on rows that the filter loses."""
    cycle: dict[str, list[float | None]]
    """The series minus its trend."""
    estimates: dict[str, dict[str, float | None]]
    """Settings chosen for each series."""
    cutoff_period: dict[str, float | None] = {}
    """For each series, in rows: longer waves go mostly to the trend, and shorter ones to the cycle. Null if the filter has no such period."""


class Correlogram(Result):
    _operation = "correlogram"
    sample: Span
    """The rows that were analysed."""
    transform: dict[str, str]
    """The transforms that were applied."""
    missing: str
    """How inner gaps were treated."""
    suggestions: list[Suggestion] = []
    """What to try next, best first. Empty in a part of a larger answer."""
    trend: str
    """The deterministic terms."""
    exog: list[str]
    """The dummies and stationary covariates."""
    seasonal: int | None
    """The period of the seasonal dummies, if any."""
    seasons: dict[str, str] = {}
    """What each season_j means. The last has no dummy: the others are measured against it."""
    breaks: list[DatedBreak] = []
    """The breaks that lie in the sample."""
    outliers: list[str] = []
    """The periods that have a dummy of their own."""
    exog_enters: str | None = None
    """How `exog` was taken. Null without it, or where it is a regressor like any other."""
    y: str
    """The series whose coefficient is normalised to one."""
    x: list[str]
    """The integrated regressors."""
    method: TaggedOptions
    """The estimator with its automatic choices filled in."""
    max_lag: int
    """The longest lag."""
    band: float
    """1.96/√T: where 95% of the correlations of white noise fall."""
    lags: list[int]
    """From 0 to `max_lag`."""
    autocorrelation: list[float | None]
    """Of the residuals, at `lags`."""
    covariance_ratio: dict[str, list[float | None]]
    """cov(y_t, x_{t−τ})/cov(x_t, x_{t−τ}) at `lags`. It settles at β under cointegration."""
    cross_lags: list[int]
    """From −`max_lag` to `max_lag`."""
    cross_correlation: dict[str, list[float | None]]
    """Of the residual at t with Δx at t − j, for j in `cross_lags`."""


class PanelSize(Record):
    units: int
    """How many were analysed."""
    shortest: int
    """The rows of the shortest unit."""
    longest: int
    """The rows of the longest unit."""
    balanced: bool
    """Whether all units have the same dates."""


class PanelStatistic(Record):
    statistic: float
    """As its authors define it."""
    z: float | None
    """Standardised for independent units, where that is published."""
    p_value: float | None
    """By `p_value_method`."""
    p_value_draws: int | None
    """The draws that `p_value` rests on, after any early stop or failures. Null if there are none."""
    p_value_asymptotic: float | None
    """The published one, which assumes independent units."""
    critical_values: dict[str, float]
    """Of `statistic` in the bootstrap, by significance."""
    reject: bool
    """Whether `p_value` is at most `significance`."""


class CommonPart(Record):
    share: float
    """Of the variance of their changes."""
    statistic: float
    """Its ADF t-ratio."""
    p_value: float | None
    """Of a unit root in it, from the same bootstrap draws."""
    reject: bool
    """Whether it is shown to be stationary."""


class Confirmation(Record):
    left_out: list[str]
    """Those units."""
    p_value: float | None
    """On the rest; null if too few are left."""
    reject: bool
    """Whether the rejection stands."""


class UnitStatistic(Record):
    start: str
    """The unit's first period."""
    end: str
    """Its last period."""
    nobs: int
    """Its number of rows."""
    statistic: float | None
    """The unit's term in the main statistic, if it has one."""
    lags: int | None
    """The lags that it used, where units can differ."""
    p_value: float | None
    """For `fisher_adf`, that of the unit's own test."""


class PanelFinding(Record):
    statistic: float
    """As its authors define it."""
    z: float | None
    """Standardised for independent units, where that is published."""
    p_value: float | None
    """By `p_value_method`."""
    p_value_draws: int | None
    """The draws that `p_value` rests on, after any early stop or failures. Null if there are none."""
    p_value_asymptotic: float | None
    """The published one, which assumes independent units."""
    critical_values: dict[str, float]
    """Of `statistic` in the bootstrap, by significance."""
    reject: bool
    """Whether `p_value` is at most `significance`."""
    test: TaggedOptions
    """The test, with its defaults resolved."""
    main: str
    """The entry of `statistics` that decides. It is fixed in advance."""
    p_value_method: str
    """Where the p-values come from."""
    significance: float
    """The size of the test."""
    null: str
    """The null hypothesis, in words."""
    alternative: str
    """The alternative, in words."""
    statistics: dict[str, PanelStatistic]
    """All the statistics of the test."""
    details: dict[str, float]
    """For `cd`, the pairs of units and their mean correlations."""
    common_part: CommonPart | None
    """Tested when the units share a strong factor."""
    confirmation: Confirmation | None
    """Of a rejection of no cointegration, if any unit is suspect."""
    units: dict[str, UnitStatistic]
    """Each unit's own figures."""


class PanelDependence(Record):
    statistic: float
    """Pesaran's CD, on the residuals of the changes of y on those of x."""
    p_value: float | None
    """Of the hypothesis that the units are uncorrelated."""
    mean_correlation: float
    """Over all pairs of units."""
    dependent: bool
    """Whether CD rejects, or the errors share a strong factor."""


class PanelIntegration(Record):
    order: str
    """`I(0)`: stationary in most units. `mixed`: in some. `unclear`: even the changes may wander."""
    trend: str
    """The terms around which the level was tested."""
    p_value: float | None
    """Of a unit root in every unit, by `ips` with its bootstrap."""
    p_value_of_changes: float | None
    """The same for the changes."""
    stationary_units: list[str]
    """Those whose own ADF test rejects at 5%, if the panel's does."""


class Hausman(Record):
    statistic: float | None
    """Null unless V_mg − V_pmg is positive definite."""
    df: int
    """The number of slopes."""
    p_value: float | None
    """By χ², of the hypothesis that pooling the slopes does not bias them."""
    reason: str | None
    """Why there is no statistic, if there is none."""


class PanelHomogeneity(Record):
    statistic: float
    """The adjusted Δ of `slope_homogeneity`."""
    p_value: float | None
    """Of equal slopes in all units."""
    reliable: bool
    """False if the residuals are autocorrelated, when Δ rejects too often."""
    hausman: Hausman | Failure | None
    """Of `pmg` against `mean_group`."""


class PanelCoefficient(Record):
    estimate: float
    """The point estimate."""
    std_error: float
    """Its standard error."""
    conf_int: list[float]
    """The interval at `level`."""
    null: float
    """The value that is tested."""
    t_stat: float
    """(estimate − null)/std_error."""
    p_value: float
    """Two-sided, of `null`. It agrees with `conf_int`."""
    group_t: float | None
    """Pedroni's Σt_i/√N, for group FM-OLS and DOLS. It is often far larger than `t_stat`."""
    bias: float | None
    """For `pooled_bewley` and `robust_mean_group`, how far a short sample may leave the estimate off. `conf_int` also covers estimate − bias."""


class UnitCoefficient(Record):
    estimate: float
    """The point estimate."""
    std_error: float
    """Its standard error."""
    conf_int: list[float]
    """The interval at `level`."""


class UnitEstimate(Record):
    start: str
    """The unit's first period."""
    end: str
    """Its last period."""
    nobs: int
    """Its number of rows."""
    coefficients: dict[str, UnitCoefficient]
    """From the unit's own regression."""
    adjustment: Speed | None
    """Its speed of adjustment, for the ARDL methods."""
    short_run: dict[str, UnitCoefficient]
    """Its other terms, for the ARDL methods."""
    choices: dict[str, float]
    """The bandwidth, lags and leads that it used."""


class PanelFindings(Record):
    method: TaggedOptions
    """The estimator, with its automatic options resolved."""
    level: float
    """The confidence level of the intervals."""
    nobs: int
    """The rows of all the units' regressions."""
    coefficients: dict[str, PanelCoefficient]
    """The long-run slope of each x."""
    adjustment: Speed | None
    """The response of Δy to a deviation; negative when stable."""
    short_run: dict[str, UnitCoefficient]
    """For the ARDL methods, the means over units of the other terms: the changes and the trend terms in the equation for Δy, and each dummy's effect on the level of y given x."""
    log_likelihood: float | None
    """For the ARDL methods."""
    hausman: Hausman | None
    """For `pmg`, against `mean_group`."""
    units: dict[str, UnitEstimate]
    """Each unit's own figures."""


class ComparedEstimate(Record):
    method: TaggedOptions
    """The estimator, with its automatic options resolved."""
    level: float
    """The confidence level of the intervals."""
    nobs: int
    """The rows of all the units' regressions."""
    coefficients: dict[str, PanelCoefficient]
    """The long-run slope of each x."""
    adjustment: Speed | None
    """The response of Δy to a deviation; negative when stable."""
    short_run: dict[str, UnitCoefficient]
    """For the ARDL methods, the means over units of the other terms: the changes and the trend terms in the equation for Δy, and each dummy's effect on the level of y given x."""
    log_likelihood: float | None
    """For the ARDL methods."""
    hausman: Hausman | None
    """For `pmg`, against `mean_group`."""
    units: dict[str, UnitEstimate]
    """Each unit's own figures."""
    assumes: str
    """What the method assumes, in a sentence."""
    warnings: list[Note]
    """Those that /v1/panel/estimate gives about this fit."""


class PanelAnalysis(Result):
    _operation = "panel/analyze"
    sample: Span
    """The rows that were analysed."""
    transform: dict[str, str]
    """The transforms that were applied."""
    missing: str
    """How inner gaps were treated."""
    suggestions: list[Suggestion] = []
    """What to try next, best first. Empty in a part of a larger answer."""
    trend: str
    """The deterministic terms."""
    exog: list[str]
    """The dummies and stationary covariates."""
    seasonal: int | None
    """The period of the seasonal dummies, if any."""
    seasons: dict[str, str] = {}
    """What each season_j means. The last has no dummy: the others are measured against it."""
    breaks: list[DatedBreak] = []
    """The breaks that lie in the sample."""
    outliers: list[str] = []
    """The periods that have a dummy of their own."""
    exog_enters: str | None = None
    """How `exog` was taken. Null without it, or where it is a regressor like any other."""
    y: str
    """The series whose coefficient is normalised to one."""
    x: list[str]
    """The integrated regressors."""
    time_effects: bool
    """Whether each date's mean was subtracted."""
    panel: PanelSize
    """The units behind `sample`, whose `nobs` counts the rows of all."""
    set_aside: dict[str, Failure]
    """Each unit that could not be used, and why."""
    verdict: str
    """What the evidence shows."""
    headline: str
    """The verdict in one sentence."""
    details: list[str] = []
    """The evidence, in short paragraphs."""
    given_common_factors: bool = False
    """Whether a relation was shown only net of what all units have in common."""
    deciding_test: PanelFinding | None = None
    """`factor_ecm`, on which the verdict rests."""
    dependence: PanelDependence
    """Whether the units share shocks."""
    integration: dict[str, PanelIntegration]
    """Of y and each x."""
    cointegration: PanelFinding
    """Pedroni's test, on the data as they are."""
    error_correction: PanelFinding | Failure
    """Westerlund's test, as a second opinion."""
    homogeneity: PanelHomogeneity
    """Whether the units have the same slopes."""
    estimate: PanelFindings
    """By `pooled_bewley`. It is a finding only if cointegrated."""
    estimates: dict[str, ComparedEstimate | Failure] = {}
    """That estimate beside those of `robust_mean_group`, `pmg` and `cce_mg`."""


class PanelEstimate(Result):
    _operation = "panel/estimate"
    sample: Span
    """The rows that were analysed."""
    transform: dict[str, str]
    """The transforms that were applied."""
    missing: str
    """How inner gaps were treated."""
    suggestions: list[Suggestion] = []
    """What to try next, best first. Empty in a part of a larger answer."""
    trend: str
    """The deterministic terms."""
    exog: list[str]
    """The dummies and stationary covariates."""
    seasonal: int | None
    """The period of the seasonal dummies, if any."""
    seasons: dict[str, str] = {}
    """What each season_j means. The last has no dummy: the others are measured against it."""
    breaks: list[DatedBreak] = []
    """The breaks that lie in the sample."""
    outliers: list[str] = []
    """The periods that have a dummy of their own."""
    exog_enters: str | None = None
    """How `exog` was taken. Null without it, or where it is a regressor like any other."""
    y: str
    """The series whose coefficient is normalised to one."""
    x: list[str]
    """The integrated regressors."""
    time_effects: bool
    """Whether each date's mean was subtracted."""
    panel: PanelSize
    """The units behind `sample`, whose `nobs` counts the rows of all."""
    set_aside: dict[str, Failure]
    """Each unit that could not be used, and why."""
    method: TaggedOptions
    """The estimator, with its automatic options resolved."""
    level: float
    """The confidence level of the intervals."""
    nobs: int
    """The rows of all the units' regressions."""
    coefficients: dict[str, PanelCoefficient]
    """The long-run slope of each x."""
    adjustment: Speed | None
    """The response of Δy to a deviation; negative when stable."""
    short_run: dict[str, UnitCoefficient] = {}
    """For the ARDL methods, the means over units of the other terms: the changes and the trend terms in the equation for Δy, and each dummy's effect on the level of y given x."""
    log_likelihood: float | None
    """For the ARDL methods."""
    hausman: Hausman | None
    """For `pmg`, against `mean_group`."""
    units: dict[str, UnitEstimate]
    """Each unit's own figures."""


class PanelTestResult(Result):
    _operation = "panel/test"
    sample: Span
    """The rows that were analysed."""
    transform: dict[str, str]
    """The transforms that were applied."""
    missing: str
    """How inner gaps were treated."""
    suggestions: list[Suggestion] = []
    """What to try next, best first. Empty in a part of a larger answer."""
    trend: str
    """The deterministic terms."""
    exog: list[str]
    """The dummies and stationary covariates."""
    seasonal: int | None
    """The period of the seasonal dummies, if any."""
    seasons: dict[str, str] = {}
    """What each season_j means. The last has no dummy: the others are measured against it."""
    breaks: list[DatedBreak] = []
    """The breaks that lie in the sample."""
    outliers: list[str] = []
    """The periods that have a dummy of their own."""
    exog_enters: str | None = None
    """How `exog` was taken. Null without it, or where it is a regressor like any other."""
    y: str
    """The series whose coefficient is normalised to one."""
    x: list[str]
    """The integrated regressors."""
    time_effects: bool
    """Whether each date's mean was subtracted."""
    panel: PanelSize
    """The units behind `sample`, whose `nobs` counts the rows of all."""
    set_aside: dict[str, Failure]
    """Each unit that could not be used, and why."""
    statistic: float
    """As its authors define it."""
    z: float | None
    """Standardised for independent units, where that is published."""
    p_value: float | None
    """By `p_value_method`."""
    p_value_draws: int | None = None
    """The draws that `p_value` rests on, after any early stop or failures. Null if there are none."""
    p_value_asymptotic: float | None
    """The published one, which assumes independent units."""
    critical_values: dict[str, float]
    """Of `statistic` in the bootstrap, by significance."""
    reject: bool
    """Whether `p_value` is at most `significance`."""
    test: TaggedOptions
    """The test, with its defaults resolved."""
    main: str
    """The entry of `statistics` that decides. It is fixed in advance."""
    p_value_method: str
    """Where the p-values come from."""
    significance: float
    """The size of the test."""
    null: str
    """The null hypothesis, in words."""
    alternative: str
    """The alternative, in words."""
    statistics: dict[str, PanelStatistic]
    """All the statistics of the test."""
    details: dict[str, float]
    """For `cd`, the pairs of units and their mean correlations."""
    common_part: CommonPart | None
    """Tested when the units share a strong factor."""
    confirmation: Confirmation | None = None
    """Of a rejection of no cointegration, if any unit is suspect."""
    units: dict[str, UnitStatistic]
    """Each unit's own figures."""


class BatchCoefficient(Record):
    estimate: float
    """The point estimate."""
    std_error: float
    """Its standard error."""
    conf_int: list[float | None]
    """Its interval at `level`. An infinite end is null."""


class BatchRow(Record):
    nobs: int | None
    """Rows in the method's final regression, or else in the test's."""
    coefficients: dict[str, BatchCoefficient] | None
    """Of x and exog."""
    statistic: float | None
    """The test statistic."""
    p_value: float | None
    """Of this unit alone. Of many, some are small by chance."""
    q_value: float | None
    """The false-discovery rate of rejecting here and wherever the p-value is smaller."""
    error: Failure | None
    """Why the method, or else the test, could not run."""


class Batch(Result):
    _operation = "batch"
    y: str
    """The dependent series."""
    x: list[str]
    """The integrated regressors."""
    exog: list[str]
    """The dummies and stationary covariates."""
    trend: str
    """The deterministic terms."""
    seasonal: int | None
    """The period of the seasonal dummies, if any."""
    transform: dict[str, str]
    """The transforms that were applied."""
    missing: str
    """How inner gaps were treated."""
    method: TaggedOptions | None
    """The estimator. Each unit makes its own automatic choices."""
    test: TaggedOptions | None
    """The test. Each unit makes its own automatic choices."""
    level: float
    """The confidence level of the intervals."""
    units: dict[str, BatchRow]
    """Every unit, in the order in which they first appear."""
    failed: int
    """The number of units with an `error`."""
    suggestions: list[Suggestion] = []
    """What to try next, best first."""


class Density(Record):
    t: list[float]
    """A grid of t-ratios, or of the test's statistic."""
    density: list[float]
    """The estimated density at each."""


class CoefficientFigures(Record):
    mean_bias: float | None
    """The mean of estimate minus truth."""
    median_bias: float | None
    """The median of estimate minus truth."""
    mse: float | None
    """The mean squared error."""
    rmse: float | None
    """The root of `mse`."""
    iqr: float | None
    """The interquartile range of the estimates."""
    concentration: float | None
    """The share within 0.05 of the truth."""
    coverage: float | None
    """The share of confidence sets that hold the truth."""
    median_length: float | None
    """Of `conf_int`. Null if most are unbounded."""
    t_quantiles: dict[str, float | None]
    """By probability."""
    t_mean: float | None
    """Of the t-ratio at the truth."""
    t_variance: float | None
    """Of that t-ratio."""
    t_skewness: float | None
    """Of that t-ratio."""
    t_excess_kurtosis: float | None
    """Of that t-ratio; zero for a normal one."""


class CoefficientSummary(Record):
    mean_bias: float | None
    """The mean of estimate minus truth."""
    median_bias: float | None
    """The median of estimate minus truth."""
    mse: float | None
    """The mean squared error."""
    rmse: float | None
    """The root of `mse`."""
    iqr: float | None
    """The interquartile range of the estimates."""
    concentration: float | None
    """The share within 0.05 of the truth."""
    coverage: float | None
    """The share of confidence sets that hold the truth."""
    median_length: float | None
    """Of `conf_int`. Null if most are unbounded."""
    t_quantiles: dict[str, float | None]
    """By probability."""
    t_mean: float | None
    """Of the t-ratio at the truth."""
    t_variance: float | None
    """Of that t-ratio."""
    t_skewness: float | None
    """Of that t-ratio."""
    t_excess_kurtosis: float | None
    """Of that t-ratio; zero for a normal one."""
    truth: float
    """The design's own coefficient."""
    t_density: Density | None
    """Of the t-ratio at the truth; null if it cannot be estimated."""
    std_errors: CoefficientFigures
    """The Monte Carlo standard error of each figure."""


class MethodSummary(Record):
    method: TaggedOptions
    """The estimator with its options."""
    failed: int
    """Replications with no estimate. The figures describe the others."""
    coefficients: dict[str, CoefficientSummary]
    """By regressor: x1, x2, ..."""


class RejectionFigures(Record):
    rejection_rate: float | None
    """By the test's `p_value`."""
    rejection_rate_asymptotic: float | None
    """Null if no limit is published."""
    size_adjusted_power: float | None
    """At the critical value of the design without error correction, if that is the null."""
    quantiles: dict[str, float | None]
    """By probability."""


class RejectionSummary(Record):
    rejection_rate: float | None
    """By the test's `p_value`."""
    rejection_rate_asymptotic: float | None
    """Null if no limit is published."""
    size_adjusted_power: float | None
    """At the critical value of the design without error correction, if that is the null."""
    quantiles: dict[str, float | None]
    """By probability."""
    test: TaggedOptions
    """The test with its options."""
    failed: int
    """Replications with no statistic. The figures describe the others."""
    density: Density | None
    """Of the statistic; null if it cannot be estimated."""
    std_errors: RejectionFigures
    """The Monte Carlo standard error of each figure."""


class CellSummary(Record):
    design: TaggedOptions | FittedEcho
    """What the data were drawn from."""
    trend: str
    """The deterministic terms of the regressions."""
    methods: list[MethodSummary]
    """How each estimator performed, in order."""
    tests: list[RejectionSummary]
    """How often each test rejected, in order."""


class SimulationResult(Result):
    _operation = "simulation"
    replications: int
    """Of each design."""
    seed: int
    """The seed of the random draws."""
    level: float
    """The confidence level of the intervals."""
    significance: float
    """The size of the tests."""
    cells: list[CellSummary]
    """One for each design, in order."""


class StudyInfo(Record):
    name: str
    """Names the study in /v1/studies/{name}."""
    title: str
    """What the table shows."""
    source: str
    """The paper and its table."""
    remarks: str
    """What to know when comparing the figures."""
    default_replications: int
    """Run unless `replications` is given."""


class PrintedFigure(Record):
    cell: int
    """The position in `cells`."""
    kind: str
    """The list in the cell that `position` refers to."""
    position: int
    """Of the method or test within the cell."""
    figure: str
    """The figure's name, such as `mean_bias` or `t_quantiles/0.5`."""
    printed: float
    """The paper's value."""
    ours: float | None
    """The simulated value."""
    std_error: float | None
    """Of the difference, from both Monte Carlo errors."""
    differs: bool
    """By more than three such errors and the printed rounding."""


class StudyResult(SimulationResult):
    _operation = "study"
    study: StudyInfo
    """The experiment that was run."""
    comparison: list[PrintedFigure]
    """Each printed figure beside ours."""
    differing: int
    """How many of the printed figures differ."""


RESULTS: dict[str, type[Result]] = {
    "analyze": Analysis,
    "estimate": Estimate,
    "compare": Comparison,
    "test": HypothesisResult,
    "vecm": VecmResult,
    "ardl": ArdlResult,
    "breaks": BreakSearch,
    "threshold": ThresholdResult,
    "fractional": FractionalResult,
    "calibrate": Calibration,
    "screen": Screening,
    "rolling": RollingEstimates,
    "monitor": Monitoring,
    "kalman": DriftingSlopes,
    "filter": Filtered,
    "correlogram": Correlogram,
    "panel/analyze": PanelAnalysis,
    "panel/estimate": PanelEstimate,
    "panel/test": PanelTestResult,
    "batch": Batch,
    "simulation": SimulationResult,
    "study": StudyResult,
}
