"""The answer of /v1/vecm."""

from typing import Annotated

from pydantic import Field

from cointegrate.engine.core.vecm import Case
from cointegrate.service.operations.agreement import CombinedDecision
from cointegrate.service.operations.data import PValueDraws, Response, TermsEcho
from cointegrate.service.operations.estimate.schema import Interval
from cointegrate.service.operations.vecm.request import TestGroup, VecmRestrictions

Path = list[float | None]
BootstrapP = Annotated[float | None, Field(description="By a bootstrap under the null; null without one.")]


class SystemCoefficient(Response):
    estimate: float = Field(description="By maximum likelihood.")
    std_error: float | None = Field(
        description="By large-sample theory. Zero for a fixed element; null if the relations are not identified."
    )


class RelationCoefficient(SystemCoefficient):
    conf_int: Interval | None = Field(description="By the bootstrap, at `level`; null without one.")


class SystemTest(Response):
    statistic: float = Field(description="Large values speak against the null.")
    df: int = Field(description="The degrees of freedom of its χ² limit.")
    p_value: BootstrapP
    p_value_draws: PValueDraws = None
    p_value_asymptotic: float | None = Field(description="From that limit. It tends to reject too often.")


class RankEvidence(Response):
    statistic: float = Field(description="Large values speak for a higher rank.")
    p_value: BootstrapP
    p_value_draws: PValueDraws = None
    p_value_asymptotic: float | None = Field(description="Null with breaks or `restricted_exog`.")


class TestedRank(Response):
    rank: int = Field(description="The null: at most this many relations.")
    trace: RankEvidence = Field(description="Against full rank.")
    max_eigenvalue: RankEvidence = Field(description="Against one more relation.")


class LagCriteria(Response):
    lags: int = Field(description="Lagged differences.")
    aic: float | None = Field(description="log|Σ| + 2pn²/N.")
    bic: float | None = Field(description="The same with log N for 2.")
    hq: float | None = Field(description="The same with 2 log log N for 2.")


class ShockCovariance(Response):
    names: list[str] = Field(description="The rows and columns.")
    matrix: list[list[float]] = Field(description="The residuals' cross-product over `nobs`.")


class SystemDiagnostics(Response):
    lags: int = Field(description="Those of `autocorrelation` and `arch`.")
    autocorrelation: SystemTest | None = Field(
        None, description="The LM test; null if the sample is too short."
    )
    normality: SystemTest | None = Field(None, description="Jarque and Bera's, on the whitened residuals.")
    arch: SystemTest | None = Field(None, description="The LM test; null if it would have too many terms.")
    variance_shifts: list[str] = Field(description="The periods in which the shocks' variance changes.")


class ForecastRange(Response):
    low: Path = Field(description="The lower end at each step.")
    high: Path = Field(description="The upper end.")


class OriginalForecast(Response):
    median: Path = Field(description="The forecast with the transform undone. It is no longer a mean.")
    low: Path | None = Field(description="The lower end of the interval.")
    high: Path | None = Field(description="The upper end.")


class SeriesForecast(Response):
    index: list[str] = Field(description="The periods ahead.")
    mean: Path = Field(description="In the units after `transform`.")
    std_error: Path = Field(description="As if the coefficients were known.")
    low: Path | None = Field(description="By the bootstrap, at `level`. It allows for estimation error.")
    high: Path | None = Field(description="The upper end.")
    fan: dict[str, ForecastRange] = Field(description="The same interval at lower levels, by level.")
    original: OriginalForecast | None = Field(description="In the units of the data, after `log` or `asinh`.")


class ImpulseResponse(Response):
    estimate: Path = Field(description="Of the level, at h = 0..`horizon`, to one standard deviation.")
    low: Path | None = Field(description="The bootstrap band at `level`, for each h by itself.")
    high: Path | None = Field(description="The upper end.")


class PersistenceProfile(Response):
    profile: Path = Field(
        description="The variance that remains of a shock to the relation, at h = 0..`horizon`."
    )
    half_life: float | None = Field(description="Periods until its root is ½; null if it never is.")


class PriceDiscovery(Response):
    component_share: float | None = Field(
        description="The weight in the common trend. It may lie outside 0..1."
    )
    information_share_low: float | None = Field(description="The least over all orderings of the variables.")
    information_share_high: float | None = Field(description="The greatest.")


class SystemPaths(Response):
    index: list[str] = Field(description="The periods of the sample.")
    levels: dict[str, Path] = Field(description="The variables, after `transform`.")
    equilibrium_errors: list[Path] = Field(description="Of each relation, net of seasons and outliers.")
    residuals: dict[str, Path] = Field(description="By equation; null on the rows lost to lags.")


Coefficients = dict[str, SystemCoefficient]
Responses = dict[str, dict[str, ImpulseResponse]]


class VecmResult(TermsEcho):
    variables: list[str] = Field(description="The integrated series, in order.")
    restricted_exog: list[str] = Field(description="The series that enter only the relations.")
    case: Case = Field(description="Johansen's case of the deterministic terms.")
    nobs: int = Field(description="The rows explained.")
    lags: int = Field(description="Lagged differences.")
    lag_criteria: list[LagCriteria] = Field(description="At full rank, on the rows of the longest model.")
    rank: int = Field(description="The number of relations in the model.")
    selected_rank: int | None = Field(
        description="The rank that the tests choose at 5%: as under `auto`, unless `rank` was `trace`."
    )
    combined: CombinedDecision | None = Field(
        None, description="The test of rank zero that decides. Null without draws, or with `restricted_exog`."
    )
    ranks: list[TestedRank] = Field(description="The tests of each rank.")
    eigenvalues: list[float] = Field(description="The squared canonical correlations, without restrictions.")
    log_likelihood: float = Field(description="At the maximum, under any restrictions.")
    relations: list[dict[str, RelationCoefficient]] = Field(
        description="The columns of β: each sum is stationary."
    )
    adjustment: list[Coefficients] = Field(description="The columns of α, by equation.")
    pi: dict[str, dict[str, float]] = Field(description="αβ', by equation and element of the relations.")
    short_run: list[dict[str, Coefficients]] = Field(description="Γ by lag, equation and lagged change.")
    deterministic: dict[str, Coefficients] = Field(
        description="By equation: the free trend terms, the seasons, and `exog` that enters the changes."
    )
    level_effects: dict[str, dict[str, float]] = Field(
        description="By variable: how far each season, break, outlier and `exog` in levels moves it."
    )
    covariance: ShockCovariance = Field(description="Σ.")
    restrictions: VecmRestrictions = Field(description="Those imposed.")
    identified: bool = Field(description="Whether the restrictions and the normalisation fix β and α.")
    converged: bool = Field(description="Whether the search for the restricted maximum, if any, settled.")
    restriction_test: SystemTest | None = Field(description="The likelihood ratio of `restrictions`.")
    exclusion: dict[str, SystemTest] = Field(description="That an element is in no relation.")
    weak_exogeneity: dict[str, SystemTest] = Field(description="That a variable adjusts to no relation.")
    stationarity: dict[str, SystemTest] = Field(description="That a variable is a relation by itself.")
    granger_causality: dict[str, dict[str, SystemTest]] = Field(
        description="By cause and effect: that the past of one does not help to predict the other."
    )
    short_run_causality: dict[str, dict[str, SystemTest]] = Field(
        {},
        description="By cause and effect: that the lagged changes of one play no part. Empty without lags.",
    )
    diagnostics: SystemDiagnostics = Field(description="Tests of the residuals.")
    roots: list[float] = Field(description="The moduli of the companion matrix's eigenvalues, largest first.")
    horizon: int = Field(description="Periods ahead.")
    forecast: dict[str, SeriesForecast] | None = Field(description="By variable.")
    impulse_responses: Responses = Field(description="By shock and response, with Cholesky shocks.")
    generalised_responses: Responses = Field(description="The same for shocks that depend on no ordering.")
    variance_decomposition: dict[str, dict[str, Path]] = Field(
        description="By response and Cholesky shock: the share of the forecast variance at h = 1..`horizon`."
    )
    persistence_profiles: list[PersistenceProfile] = Field(description="For each relation.")
    long_run_impact: dict[str, dict[str, float | None]] = Field(
        description="By response and shock: the lasting effect of a unit residual."
    )
    price_discovery: dict[str, PriceDiscovery] | None = Field(description="Where there is one common trend.")
    paths: SystemPaths = Field(description="The series over the sample.")
    draws: int = Field(
        description="Samples in the bootstraps of the rank, the restrictions and the intervals. A test may stop "
        "early: see its `p_value_draws`."
    )
    further_draws: int = Field(description="The most samples in each of `bootstrap_tests`.")
    bootstrap_tests: list[TestGroup] = Field(description="The further tests that have a bootstrap p-value.")
    seed: int = Field(description="The seed of the random draws.")
    level: float = Field(description="The confidence level of the intervals and bands.")
