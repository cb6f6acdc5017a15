"""What every panel test takes and gives."""

from dataclasses import dataclass, field
from typing import Annotated, Any, ClassVar, Literal, Self

import numpy as np
from pydantic import Field, field_validator
from scipy import special

from cointegrate.engine.core.draws import evidence
from cointegrate.engine.core.errors import Note
from cointegrate.engine.core.lags import MaxLags, short_rule
from cointegrate.engine.core.long_run import LongRun
from cointegrate.engine.core.options import Order, Seed
from cointegrate.engine.core.sample import Sample, Shape
from cointegrate.engine.core.work import regression_seconds
from cointegrate.engine.hypothesis.base import StatisticalTest, Tail, run_test
from cointegrate.engine.panel.data import Figures, Panel, UnitShape
from cointegrate.engine.panel.means import PanelProcedure

FEWEST_DRAWS = 19
_LAG_RULE = "Default: 1 below T = 100, and then ⌊4(T/100)^¼⌋ − 2; at least `seasonal` − 1 if T allows."

CommonLags = Annotated[Order | None, Field(description=f"Lagged differences. {_LAG_RULE}")]
PanelLongRun = Annotated[
    LongRun | None,
    Field(description="Long-run variances. Default: Bartlett with b = 1 + 4(T/100)^(2/9), rounded."),
]


@dataclass(frozen=True, slots=True)
class PanelOutcome:
    """A test's statistics before they are judged, with any figures for each unit."""

    statistics: Figures  # each (replications,)
    units: Figures = field(default_factory=dict)  # each (replications, units)
    details: dict[str, float] = field(default_factory=dict)
    notes: tuple[Note, ...] = ()


@dataclass(frozen=True, slots=True)
class Published:
    """A statistic as its authors judge it, for independent units."""

    z: float | None = None
    p_value: float | None = None

    @staticmethod
    def normal(z: float, tail: Tail) -> "Published":
        """For a z that is standard normal under the null, and rejects in `tail`."""
        return Published(z, float(special.ndtr(-evidence(np.array(z), tail))) * (2 if tail == "both" else 1))


def seasonal_lags(shape: UnitShape) -> int:
    """s − 1, or 0 if the sample cannot bear them. Seasons that evolve pass for mean reversion with fewer."""
    period = shape.seasonal or 1
    return period - 1 if shape.nobs >= 2.5 * period * max(2, shape.regressors + 1) else 0


class PanelTest(PanelProcedure):
    """The options of a panel test. A subclass supplies `compute`."""

    main: ClassVar[str]  # the statistic that decides, named in advance
    single_series: ClassVar[bool] = False
    denies_cointegration: ClassVar[bool] = False
    fewest_regressors: ClassVar[int] = 1

    def tail(self, statistic: str = "") -> Tail:
        """The side on which the statistic of this name rejects."""
        return "left"

    def hypotheses(self, panel: Panel) -> tuple[str, str]:
        """The null and the alternative, in words."""
        subject = f"{panel.names[0]} and {', '.join(panel.names[1:])}"
        claim = f"{subject} are cointegrated in"
        return f"{claim} no unit.", f"{claim} at least some units."

    def settled(self, shape: UnitShape) -> Self:
        """With the defaults that depend on the typical unit filled in."""
        bandwidth = 1 + round(4 * (shape.nobs / 100) ** (2 / 9))
        defaults: dict[str, Any] = {
            "lags": max(1, short_rule(shape.nobs) - 2, seasonal_lags(shape)),
            "lrv": LongRun(kernel="bartlett", bandwidth=bandwidth, prewhiten=False),
        }
        unset = {name: value for name, value in defaults.items() if getattr(self, name, 0) is None}
        return self.model_copy(update=unset)

    def prepared(self, panel: Panel) -> tuple[Self, Panel]:
        """The test and the panel after any step that is taken once, on the data, and not again in each draw."""
        return self, panel

    def compute(self, panel: Panel) -> PanelOutcome:
        """The statistics of every replication, for a settled test and its `view` of a panel."""
        raise NotImplementedError

    def published(self, panel: Panel, outcome: PanelOutcome) -> dict[str, Published]:
        """Judge the first replication as the authors do. By default, each statistic is standard normal."""
        return {
            name: Published.normal(float(value[0]), self.tail(name))
            for name, value in outcome.statistics.items()
        }

    def columns(self, shape: Shape) -> float:
        """The width of a unit's largest regression, apart from D."""
        return shape.regressors + 2

    def seconds(self, shape: Shape, count: int) -> float:
        """The estimated time of one replication of `count` units."""
        return count * regression_seconds(shape, self.columns(shape))


class BootstrapTest(PanelTest):
    """A test of unit roots, or of no cointegration, in every unit."""

    draws: Annotated[int, Field(ge=0, le=100_000)] | None = Field(
        None,
        description="Bootstrap draws; 0 gives the published p-value alone. Default: 999, or down to 199 if costly.",
    )
    seed: Seed = 0

    denies_cointegration = True
    keeps_dummies = False

    @field_validator("draws")
    @classmethod
    def _can_reject(cls, draws: int | None) -> int | None:
        if draws and draws < FEWEST_DRAWS:
            raise ValueError(f"give 0 or at least {FEWEST_DRAWS}, since fewer can never reject at 5%")
        return draws


class ChosenLags(BootstrapTest):
    """A test whose lagged differences are given, or chosen for each unit."""

    lags: Order | Literal["aic", "bic"] | None = Field(
        None, description=f"Lagged differences, or the criterion that chooses them for each unit. {_LAG_RULE}"
    )
    max_lags: MaxLags = None


def unit_statistics(panel: Panel, test: StatisticalTest) -> Figures:
    """A single-series test on every unit: its `statistic` and `lags`, each (replications, units)."""

    def figures(sample: Sample) -> Figures:
        outcome = run_test(sample, test)
        return {"statistic": outcome.statistic, "lags": np.broadcast_to(outcome.choices["lags"], sample.size)}

    return panel.by_sample(figures)
