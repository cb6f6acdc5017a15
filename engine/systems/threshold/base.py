"""What the models of the gap and the threshold VECM share."""

import math
from abc import abstractmethod
from dataclasses import dataclass
from typing import ClassVar, Literal, Self

import numpy as np

from cointegrate.engine.core.arrays import Array, BoolArray, IntArray
from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.deterministic import trend_of_changes
from cointegrate.engine.core.errors import InputError
from cointegrate.engine.core.lags import Criterion
from cointegrate.engine.core.level_terms import Procedure
from cointegrate.engine.core.sample import Sample, Shape
from cointegrate.engine.core.vecm import System
from cointegrate.engine.systems.threshold.process import Equations, RegimeProcess, Relation
from cointegrate.engine.systems.threshold.regimes import Splits, membership, regime_of

ModelName = Literal["kink", "tar", "mtar", "band", "vecm"]
TestName = Literal["cointegration", "linearity"]


@dataclass(frozen=True, slots=True)
class Regimes:
    """A relation, and its rows sorted into regimes. The thresholds are NaN in a replication that has none."""

    relation: Relation
    thresholds: Array  # (replications, regimes − 1)
    regime: IntArray  # of each row of the regression: (replications, rows)

    @property
    def indicators(self) -> BoolArray:
        """(replications, regimes, rows)."""
        return membership(self.regime, self.thresholds.shape[1] + 1)


@dataclass(frozen=True, slots=True)
class Speeds:
    """Coefficients of the gap, with regimes along axis 1, and their standard errors."""

    estimates: Array
    std_errors: Array


class ThresholdModel(Procedure):
    """A relation whose gap closes at a speed that depends on a regime. Its methods take the `view` of a batch."""

    name: ModelName
    lags: int = 0
    beta: tuple[float, ...] | None = None
    thresholds: tuple[float, ...] | None = None
    trim: float = 0.15

    exog_default = "levels"
    tests: ClassVar[tuple[TestName, ...]]

    @abstractmethod
    def choose_lags(self, sample: Sample, lags: int | Criterion, max_lags: int | None) -> int:
        """The lags of the linear model for a batch of one. Too many are refused."""

    @abstractmethod
    def relation(self, sample: Sample) -> Relation:
        """β, unless it is given, and the gap."""

    @abstractmethod
    def search(self, sample: Sample, relation: Relation) -> Array:
        """The thresholds that fit best, or NaN: (replications, regimes − 1)."""

    @abstractmethod
    def statistics(self, sample: Sample) -> dict[TestName, Array]:
        """The statistic of each of the `tests`, for each replication. Large values reject."""

    @abstractmethod
    def rho(self, sample: Sample, regimes: Regimes, robust: bool = False) -> Speeds:
        """The gap's own speed: (replications, regimes).

        If `robust`, the errors are White's in every model, and allow for a rest point that was estimated.
        """

    @abstractmethod
    def adjustment(self, sample: Sample, regimes: Regimes) -> Speeds:
        """How each series answers the gap: (replications, regimes, series)."""

    @abstractmethod
    def fitted_process(self, sample: Sample, regimes: Regimes) -> RegimeProcess:
        """The fitted model of a batch of one, in which the true speeds are those of `rho`."""

    @abstractmethod
    def least_rows(self, sample: Sample) -> int:
        """The fewest rows from which a regime can be estimated."""

    @abstractmethod
    def seconds(self, shape: Shape) -> float:
        """The nominal time of one draw."""

    @abstractmethod
    def floats(self, shape: Shape) -> int:
        """Roughly how many numbers one draw holds at once."""

    def with_lags(self, sample: Sample, lags: int | Criterion, max_lags: int | None = None) -> Self:
        """This model with its lags settled. They stay the same in every draw."""
        return self.model_copy(update={"lags": self.choose_lags(sample, lags, max_lags)})

    def loosened(self, sample: Sample, regimes: Regimes) -> Self:
        """This model without the restrictions that bias its speeds, given its `regimes` in a batch of one.

        A true regime with fewer rows than `trim` is blended with its neighbour. So the looser search may go on until
        the smallest regime has half of the rows that it has now.
        """
        smallest = float(regimes.indicators[0].mean(axis=1).min())
        return self.model_copy(update={"trim": min(self.trim, smallest / 2)})

    def for_draws(self, sample: Sample) -> Self:
        """The model that each draw estimates, given the data."""
        return self

    def ranked_statistic(self, sample: Sample, test: TestName) -> Array:
        """That by which the data are ranked among the draws."""
        return self.statistics(sample)[test]

    def rows(self, sample: Sample) -> tuple[int, int]:
        """The half-open range of rows in the regressions."""
        return max(self.lags + 1, 2 if self.name == "mtar" else 1), sample.nobs

    def switching(self, sample: Sample, relation: Relation) -> Array:
        """The value that decides each row's regime: (replications, rows)."""
        series = relation.gap.diff() if self.name == "mtar" else relation.gap
        return series.lag(1).rows(*self.rows(sample))[:, 0]

    def fewest_rows(self, sample: Sample) -> int:
        """The rows that each regime must have. `trim` binds only a search."""
        start, stop = self.rows(sample)
        trimmed = 0 if self.thresholds else math.floor(self.trim * (stop - start) + 1e-9)
        return max(trimmed, self.least_rows(sample))

    def splits(self, sample: Sample, relation: Relation) -> Splits:
        """The candidates for a threshold."""
        return Splits.of(self.switching(sample, relation), self.fewest_rows(sample))

    def regimes(self, sample: Sample) -> Regimes:
        """The relation and the regimes, with whatever is not given estimated."""
        return self.regimes_of(sample, self.relation(sample))

    def regimes_of(self, sample: Sample, relation: Relation) -> Regimes:
        """The regimes of each of the relation's gaps."""
        given = self.thresholds
        thresholds = np.tile(given, (len(relation.gap.values), 1)) if given else self.search(sample, relation)
        regime = regime_of(self.switching(sample, relation), thresholds)
        counts = membership(regime, thresholds.shape[1] + 1).sum(axis=2)
        is_short = counts.min(axis=1) < self.fewest_rows(sample)
        if sample.strict and is_short.any():
            raise self._no_regimes(sample, relation, counts[0])
        thresholds[is_short], regime[is_short] = np.nan, 0
        return Regimes(relation, thresholds, regime)

    def _no_regimes(self, sample: Sample, relation: Relation, counts: IntArray) -> InputError:
        switching, fewest = self.switching(sample, relation), self.fewest_rows(sample)
        what = "gap's change" if self.name == "mtar" else "gap"
        span = f"The {what} runs from {switching.min():.4g} to {switching.max():.4g}."
        if self.thresholds:
            detail = (
                f"`threshold` leaves {counts.min()} rows in a regime, which needs at least {fewest}. {span}"
            )
            return InputError("empty_regime", detail, "threshold")
        if len(counts) * fewest > counts.sum():
            cause = "Lower `trim`, use fewer lags or series, or add observations."
        elif self.name == "band":
            cause = f"{span} A band needs enough distinct values on each side of zero. Lower `trim`."
        else:
            cause = f"The {what} or its lags take too few distinct values. Lower `trim`, or use fewer lags."
        detail = (
            f"No candidate threshold leaves {fewest} of the {counts.sum()} rows in each of {len(counts)} "
        )
        return InputError("no_threshold", f"{detail}regimes that can be estimated. {cause}", "trim")

    def system(self, sample: Sample) -> System:
        """The series with a free constant, and with a trend in their changes if the relation's is quadratic."""
        return System.of(sample, trend_of_changes(sample.trend), restrict_last=False)

    def linear_process(self, sample: Sample, relation: Relation) -> RegimeProcess:
        """The linear VECM at this β, for a batch of one: the null of linearity."""
        changes = relation.state(sample).diff()
        regressors = [relation.gap.lag(1), *changes.lags(1, self.lags)]
        fit = Equations.of(changes, self.system(sample).outside(self.lags), regressors, self.rows(sample))
        weights = np.pad(fit.weights, ((1, 0), (0, 0)))[None]  # the constant is among the terms
        return RegimeProcess(sample, relation, np.zeros(0), weights, fit.forcing, fit.residuals)

    def known_spread(self, sample: Sample) -> tuple[Array, Columns]:
        """The given β for each replication, and y − β'x."""
        assert self.beta
        slopes = np.tile(self.beta, (sample.size, 1))
        return slopes, spread(sample, slopes)


def spread(sample: Sample, slopes: Array) -> Columns:
    """y − β'x, for (replications, k) slopes."""
    return Columns(("gap",), sample.y.values - slopes[:, None] @ sample.x.values)


def each_series(block: Columns) -> list[Columns]:
    """The columns one by one."""
    return [block.select(slice(i, i + 1)) for i in range(block.width)]
