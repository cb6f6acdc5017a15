"""What every test takes and gives."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Annotated, Any, ClassVar, Literal, Self

import numpy as np
from pydantic import Field

from cointegrate.engine.core.arrays import Array, IntArray
from cointegrate.engine.core.deterministic import Trend, trend_of_changes
from cointegrate.engine.core.draws import Tail as Tail
from cointegrate.engine.core.errors import Note
from cointegrate.engine.core.level_terms import Procedure
from cointegrate.engine.core.options import Seed
from cointegrate.engine.core.persistence import half_life
from cointegrate.engine.core.regression import Regression
from cointegrate.engine.core.sample import Sample, Shape, by_group
from cointegrate.engine.core.vecm import Canonical
from cointegrate.engine.hypothesis.shrinking import shrink

PValueMethod = Literal["simulated", "bootstrap", "asymptotic"]
Surface = Callable[[float], float]


@dataclass(frozen=True, slots=True)
class NullLaw:
    """The process that a null is simulated from: independent Gaussian shocks, integrated as stated."""

    y_order: float = 1.0
    x_order: float = 1.0
    signal: float = 0.0  # Δy responds to the first Δx by this much
    covariate: float = 0.0  # and by this much to a white-noise covariate, which joins `exog`
    drift: float | None = None  # if set, condition on a drift of this many standard errors...
    drift_power: int = 0  # ...in Δy's constant (0) or linear trend (1)


@dataclass(frozen=True, slots=True)
class FittedRegression:
    """A test's own regression, with the covariance of its coefficients."""

    regression: Regression
    covariance: Array


@dataclass(frozen=True, slots=True)
class Outcome:
    """A test's statistics for each replication. NaN marks a failure."""

    statistic: Array
    nobs: int | IntArray
    choices: dict[str, Any] = field(default_factory=dict)  # automatic options, as resolved
    others: dict[str, Array] = field(default_factory=dict)  # further statistics that need a null too
    nuisance: Array | None = None  # what the null depends on, rounded so that nulls can be shared
    vector: Array | None = None  # β: (replications, k)
    root: Array | None = None  # the first autocorrelation of the deviations, if the test fits no dynamics
    break_row: IntArray | None = None  # the first row of the second regime
    memory: Array | None = None  # an estimate of d, and its standard error: (replications, 2)
    fitted: FittedRegression | None = None
    solution: Canonical | None = None  # the reduced-rank regression, if the replications share their lags
    notes: tuple[Note, ...] = ()


class StatisticalTest(Procedure):
    """A test's options, and its statistic for a batch. A subclass needs only `compute` to get every null."""

    p_value_method: PValueMethod | Literal["auto"] = Field(
        "auto",
        description="Simulate the null at this sample's size and settings; bootstrap it from the data's own "
        "short-run dynamics and volatility; or use a published limit. `auto` picks one that suits the data.",
    )
    draws: Annotated[int, Field(ge=99, le=1_000_000)] | None = Field(
        None,
        description="Draws of the null. Default: 20,000 (2,000 for a bootstrap), or fewer if they are costly.",
    )
    seed: Seed = 0

    fewest_regressors: ClassVar[int] = 1
    single_series: ClassVar[bool] = False
    longest_null: ClassVar[int] = 1000
    limit_is_good: ClassVar[bool] = False  # whether the published limit serves, without breaks
    shortest_for_limit: ClassVar[int] = 0  # in a shorter sample, it does not serve after all
    joins_p_values: ClassVar[bool] = False  # whether the statistic is `joined` from those of the `others`
    allows_drift: ClassVar[bool] = False  # whether the simulated null does, under a constant alone

    def tail(self, other: str = "") -> Tail:
        """The side on which the main statistic rejects, or the `other` one of this name."""
        return "left"

    def compute(self, sample: Sample) -> Outcome:
        """On the test's `view` of a sample. `run_test` takes any sample."""
        raise NotImplementedError

    def half_life(self, sample: Sample, outcome: Outcome) -> Array | None:
        """Periods for half of a deviation to fade. Tests with lags read it from the persistence profile."""
        return None if outcome.root is None else half_life(outcome.root)

    def statistics_only(self, sample: Sample) -> Outcome:
        """All that a draw of the null needs. Override it where the rest of `compute` is costly."""
        return self.compute(sample)

    def joined(self, p_values: Mapping[str, Array], outcomes: Mapping[str, Array]) -> Array:
        """For a test that `joins_p_values`: its statistic, from the p-values of the `others`."""
        raise NotImplementedError

    def hypotheses(self, sample: Sample) -> tuple[str, str]:
        """The null and the alternative, in words."""
        subject = f"{sample.y.names[0]} and {', '.join(sample.x.names)}"
        return f"No cointegration between {subject}.", f"{subject} are cointegrated."

    def limit_applies(self, sample: Sample) -> bool:
        """Whether `auto` takes the published limit."""
        return self.limit_serves(sample.nobs) and not sample.is_lasting.any()

    def limit_serves(self, nobs: int) -> bool:
        """Whether the published limit serves in a sample of this length that has no breaks."""
        return self.limit_is_good and nobs >= self.shortest_for_limit

    def surface(self, sample: Sample) -> Surface | None:
        """The asymptotic p-value as a function of the statistic, where one is published."""
        return None

    def law(self, nuisance: float) -> NullLaw:
        """The process that the null is simulated from, at this value of `Outcome.nuisance`."""
        return NullLaw()

    @property
    def denies_cointegration(self) -> bool:
        """Whether the null is that the series are not cointegrated."""
        return not self.single_series and self.law(0.0).y_order == 1

    @property
    def can_be_resampled(self) -> bool:
        """Whether the null is one that the wild bootstrap can impose."""
        return not self.single_series or (self.limit_is_good and self.law(0.0).y_order == 1)

    def drift_terms(self, sample: Sample) -> Trend:
        """The trend terms of the differences under the null."""
        if sample.trend == "n" or (sample.trend == "c" and self.single_series):
            return "n"
        return trend_of_changes(sample.trend)

    def under_null(self, sample: Sample) -> Self:
        """The same test as it applies to the simulated series."""
        return self

    def simulated_length(self, nobs: int) -> int:
        """The length at which to simulate the null of a sample of `nobs`, if the model fits in that."""
        return self.longest_null

    def shrunk(self, ratio: float, k: int) -> Self:
        """The test for a sample `ratio` times as long."""
        return shrink(self, ratio, k)

    def nulls_needed(self, shape: Shape) -> float:
        """The cost of all the nulls in a full answer, in units of the main one."""
        return 1.0


def by_lags(sample: Sample, outcome: Outcome, run: Callable[[Sample, IntArray, int], Array]) -> Array:
    """One figure for each replication, from the groups that chose the same lags: their sample and positions."""

    def of_group(members: IntArray, lags: int) -> Array:
        return run(sample if len(members) == sample.size else sample.members(members), members, lags)

    return by_group(np.full(sample.size, outcome.choices["lags"]), of_group)


class OfStationarity(StatisticalTest):
    """A test whose null is that y, or its gap from a relation, is stationary."""

    def tail(self, other: str = "") -> Tail:
        """It rejects when the partial sums wander far."""
        return "right"

    def law(self, nuisance: float) -> NullLaw:
        """y is white noise."""
        return NullLaw(y_order=0)

    def hypotheses(self, sample: Sample) -> tuple[str, str]:
        """Those of a test of a unit root, or of no relation, the other way round."""
        wanders, returns = super().hypotheses(sample)
        return returns, wanders


def run_test(sample: Sample, test: StatisticalTest) -> Outcome:
    """The test on any sample. A statistic that is not finite is an error in a strict sample, and else NaN."""
    with np.errstate(all="ignore"):
        outcome = test.compute(test.view(sample))
    detail = "The test has no finite statistic for these data. Try fewer lags or terms."
    statistic = sample.masked(outcome.statistic, ~np.isfinite(outcome.statistic), "degenerate", detail)
    return outcome if statistic is outcome.statistic else replace(outcome, statistic=statistic)
