"""The request and answer of /v1/ardl."""

from typing import Annotated, Literal

from pydantic import Field

from cointegrate.engine.core.lags import Criterion
from cointegrate.engine.core.options import Number, Order, Seed
from cointegrate.engine.core.vecm import Case, CaseOption
from cointegrate.engine.systems.ardl.effects import Covariance
from cointegrate.engine.systems.ardl.verdict import Verdict
from cointegrate.service.operations.agreement import CombinedDecision
from cointegrate.service.operations.ahead import LONGEST_HORIZON
from cointegrate.service.operations.data import (
    DataEcho,
    DataFields,
    Level,
    PValueDraws,
    Response,
    Significance,
)
from cointegrate.service.operations.estimate.schema import Interval
from cointegrate.service.operations.examples import example


class ArdlRequest(DataFields):
    model_config = example(max_lags=2, draws=199)

    x: list[str] | None = Field(
        None, description="Regressors, stationary or integrated. Default: all with no other role."
    )
    case: CaseOption = None
    orders: dict[str, Order] | list[Order] = Field(
        {},
        description="Name to its longest lag in levels: at least 1 for y, and 0 for an x that enters only at t. "
        "`criterion` chooses those that are left out. An asymmetric x is NAME+ and NAME-, or NAME for both. "
        "A list gives the orders of y and of each x.",
    )
    criterion: Criterion = Field("aic", description="Chooses the orders that are not given.")
    max_lags: Annotated[Order, Field(ge=1)] | None = Field(
        None, description="The highest order that the search considers. By default it grows with T."
    )
    asymmetric: list[str] = Field([], description="The x whose rises and falls each get their own effect.")
    covariance: Covariance = Field(
        "classical", description="Of the standard errors: SSR/(N − K), White's, or White's times N/(N − K)."
    )
    horizon: int = Field(20, ge=0, le=LONGEST_HORIZON, description="The last period of the multipliers.")
    future: dict[str, Annotated[list[Number], Field(min_length=1, max_length=LONGEST_HORIZON)]] = Field(
        {},
        description="For a forecast: the next values of every x and `exog`, in the units of `series`. The "
        "forecast is as long as they are. Default: the rows of `series` that follow the last value of y.",
    )
    diagnostic_lags: int | None = Field(
        None,
        ge=1,
        le=400,
        description="Of the autocorrelation and ARCH tests. Default: 4, or 2 under 50 rows.",
    )
    draws: int | None = Field(
        None,
        ge=0,
        le=100_000,
        description="Of each bootstrap, or 0 for none. Default: 999, or fewer if costly.",
    )
    seed: Seed = 0
    level: Level = 0.95
    significance: Significance = 0.05


class ArdlTerm(Response):
    estimate: float = Field(description="The coefficient.")
    std_error: float = Field(description="Its standard error, as `covariance` says.")
    t_stat: float | None = Field(description="estimate/std_error.")
    p_value_asymptotic: float | None = Field(
        description="Two-sided, from Student's t. It takes the orders as known. Null where it does not apply."
    )


class ArdlLongRun(ArdlTerm):
    """The standard error is the delta method's. The set comes from a test, and need not be symmetric."""

    conf_int: Interval = Field(description="The hull of `confidence_set`. An infinite end is null.")
    confidence_set: list[Interval] = Field(description="One interval; or two rays, if adjustment is unclear.")


class PublishedBounds(Response):
    lower: float = Field(description="The critical value if every x is stationary.")
    upper: float = Field(description="The critical value if every x is integrated.")


class ArdlBoundsTest(Response):
    statistic: float = Field(description="With the classical covariance.")
    p_value: float | None = Field(description="From the bootstrap; null without draws.")
    p_value_draws: PValueDraws = None
    critical_value: float | None = Field(description="From the bootstrap, at `significance`.")
    reject: bool | None = Field(description="Whether `p_value` is at most `significance`.")
    published: dict[str, PublishedBounds] | None = Field(
        description="The asymptotic bounds of Pesaran, Shin and Smith by significance, where they give any."
    )


class ArdlBounds(Response):
    f: ArdlBoundsTest = Field(description="That no level matters, nor the restricted constant or trend.")
    t: ArdlBoundsTest = Field(description="That y does not correct its errors.")
    f_x: ArdlBoundsTest = Field(description="That the levels of x do not matter.")
    stationary: list[str] = Field(
        description="The x that the bootstrap drew as stationary. The rest are I(1)."
    )


class ArdlMultipliers(Response):
    """By period from 0, after a lasting rise of one unit."""

    estimate: list[float | None] = Field(description="The change in y.")
    low: list[float | None] = Field(description="The lower end of the pointwise band.")
    high: list[float | None] = Field(description="Its upper end.")


class SymmetryTest(Response):
    statistic: float | None = Field(description="The Wald statistic.")
    p_value: float | None = Field(description="From the bootstrap; null without draws.")
    p_value_draws: PValueDraws = None
    p_value_asymptotic: float | None = Field(
        description="From χ²(1). Null for the short run if any order was searched."
    )


class ArdlAsymmetry(Response):
    long_run: SymmetryTest = Field(description="That both long-run coefficients are equal.")
    short_run: SymmetryTest = Field(description="That the coefficients of both changes have the same sum.")
    multipliers: ArdlMultipliers = Field(description="Those of the rises less those of the falls.")


class ArdlCheck(Response):
    statistic: float = Field(description="The test statistic.")
    df: int | None = Field(description="The number of restrictions, if it has any.")
    p_value: float = Field(description="From the usual limiting distribution.")


class ArdlStability(ArdlCheck):
    index: list[str] = Field(description="The periods that have a recursive residual.")
    path: list[float] = Field(description="The cumulated residuals, or the share of their squares.")
    low: list[float] = Field(description="The lower 5% line.")
    high: list[float] = Field(description="The upper 5% line.")


class ArdlDiagnostics(Response):
    """A test is null if too few rows are left for it."""

    breusch_godfrey: ArdlCheck | None = Field(description="Of no autocorrelation.")
    breusch_pagan: ArdlCheck | None = Field(
        description="Of a variance that does not move with the regressors."
    )
    arch: ArdlCheck | None = Field(description="Of no clustering in the variance.")
    jarque_bera: ArdlCheck | None = Field(description="Of normal errors.")
    reset: ArdlCheck | None = Field(description="Of linearity.")
    cusum: ArdlStability | None = Field(description="Of stable coefficients.")
    cusum_squares: ArdlStability | None = Field(description="Of stable coefficients and variance.")


class ArdlForecast(Response):
    """Of y after `transform`, given the future x."""

    index: list[str] = Field(description="The periods.")
    mean: list[float | None] = Field(description="The forecast.")
    std_error: list[float | None] = Field(
        description="From the future shocks and the estimated coefficients."
    )
    low: list[float | None] = Field(
        description="The lower end of the interval: bootstrapped, or from Student's t without draws."
    )
    high: list[float | None] = Field(description="Its upper end.")


class ArdlSearch(Response):
    criterion: Criterion = Field(description="What was minimised.")
    max_lags: int = Field(description="The highest order considered.")
    candidates: float = Field(description="The number of models in the range.")
    method: Literal["full", "stepwise"] = Field(description="`stepwise` above 100,000 candidates.")


class ArdlResult(DataEcho):
    verdict: Verdict | None = Field(
        description="`relation` if all three `bounds` tests reject. Else `no_relation` if F does not, "
        "`no_error_correction` if t does not, or `x_not_in_relation`. Null without draws."
    )
    headline: str = Field(description="The verdict in a sentence, and a second one if `combined` differs.")
    combined: CombinedDecision | None = Field(
        None, description="The test that decides in /v1/analyze and /v1/vecm. Null without draws."
    )
    nobs: int = Field(description="Rows in the regression.")
    df: int = Field(description="Those rows less the coefficients.")
    case: Case = Field(description="The deterministic case.")
    orders: dict[str, int] = Field(description="The longest lag of y and of each regressor.")
    search: ArdlSearch | None = Field(description="Null if all the orders were given.")
    covariance: Covariance = Field(description="Of the standard errors.")
    draws: int = Field(description="Of each bootstrap.")
    seed: int = Field(description="The seed of the draws.")
    level: float = Field(description="The confidence level of the intervals.")
    significance: float = Field(description="The size of the tests.")
    diagnostic_lags: int = Field(description="Of the autocorrelation and ARCH tests.")
    bounds: ArdlBounds = Field(description="The three tests behind the verdict.")
    long_run: dict[str, ArdlLongRun] = Field(
        description="θ in y = θ'x, with `const` in case 2 and `trend` in case 4."
    )
    adjustment: ArdlTerm = Field(description="ρ, the response of Δy to last period's deviation.")
    half_life: float | None = Field(
        description="Periods for half of a deviation to fade. Null if it does not."
    )
    levels: dict[str, dict[str, ArdlTerm]] = Field(description="The equation in levels, by series and lag.")
    error_correction: dict[str, ArdlTerm] = Field(
        description="The equation of Δy: the coefficient of each series' level, dated t − 1, or t at order 0."
    )
    short_run: dict[str, dict[str, ArdlTerm]] = Field(
        description="The equation of Δy: the coefficients of the changes, by series and lag."
    )
    deterministic: dict[str, ArdlTerm] = Field(
        description="Of both equations: `const`, `trend`, and `exog` that enters the changes."
    )
    shifts: dict[str, ArdlTerm] = Field(
        description="The effect on y, given x, of each season, break, outlier and `exog` in levels."
    )
    multipliers: dict[str, ArdlMultipliers] = Field(
        description="For each regressor. They tend to `long_run`."
    )
    asymmetry: dict[str, ArdlAsymmetry] = Field(description="For each asymmetric x.")
    forecast: ArdlForecast | None = Field(description="Null without `future`.")
    diagnostics: ArdlDiagnostics = Field(description="Tests of the innovations, and of stability.")
    r_squared: float = Field(description="Of y in levels, about its mean.")
    r_squared_changes: float = Field(description="Of Δy, about its mean.")
    residual_std: float = Field(description="The root of SSR/(N − K).")
    log_likelihood: float = Field(description="Gaussian, given the first rows.")
    aic: float = Field(description="−2 log L + 2(K + 1).")
    bic: float = Field(description="−2 log L + (K + 1) log N.")
    index: list[str] = Field(description="The periods of the regression.")
    fitted: list[float] = Field(description="y less `residuals`.")
    residuals: list[float] = Field(description="The innovations.")
