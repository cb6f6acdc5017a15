"""A panel test from start to finish: its statistics, their bootstrap, and the test of the common part."""

from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.columns import no_columns
from cointegrate.engine.core.draws import Simulated, affordable_draws
from cointegrate.engine.core.errors import InputError
from cointegrate.engine.core.sample import Sample, Shape
from cointegrate.engine.core.work import regression_seconds
from cointegrate.engine.hypothesis.base import Tail, run_test
from cointegrate.engine.hypothesis.unit_root import Adf
from cointegrate.engine.panel.data import Figures, Panel, UnitShape
from cointegrate.engine.panel.dummies import less_effects
from cointegrate.engine.panel.factor import Factor
from cointegrate.engine.panel.hypothesis.base import BootstrapTest, PanelOutcome, PanelTest, Published
from cointegrate.engine.panel.null_model import PILOT_DRAWS, fitted_null, sieve_order

COMMON = "common"

AnyTest = TypeVar("AnyTest", bound=PanelTest)


@dataclass(frozen=True, slots=True)
class Judged:
    """A statistic, with its published p-value and its bootstrap null, if it has one."""

    statistic: float
    published: Published
    null: Simulated | None

    @property
    def p_value(self) -> float | None:
        """By the bootstrap, or without draws the published value."""
        if self.null is None:
            return self.published.p_value
        return self.null.p_value(self.statistic)

    def rejects(self, significance: float) -> bool:
        """Whether there is a p-value, and it is at most `significance`."""
        return self.p_value is not None and self.p_value <= significance


@dataclass(frozen=True, slots=True)
class PanelVerdict:
    """All that a panel test found."""

    test: PanelTest  # as settled
    outcome: PanelOutcome
    statistics: dict[str, Judged]
    factor: Factor | None = None
    common: Judged | None = None  # the ADF t-ratio of the factor, if that is strong

    @property
    def main(self) -> Judged:
        """The statistic that decides."""
        return self.statistics[self.test.main]


def _draw_seconds(test: PanelTest, shape: Shape, count: int) -> float:
    """One draw: building it, taking out its dummies, its statistics and its common part."""
    width = shape.regressors + 1
    building = shape.nobs * width * (6e-9 + 1.5e-9 * width * sieve_order(shape.nobs, shape.regressors))
    alone = test.seconds(shape, count) + count * (building + regression_seconds(shape, 2 * width))
    return alone / 3  # the model of a regression is that much too slow for the narrow ones of a draw


def settled(test: AnyTest, shape: UnitShape, count: int) -> AnyTest:
    """With every default filled in. The draws are 999 while those take under ten seconds, and at least 199."""
    test = test.settled(shape)
    if not isinstance(test, BootstrapTest) or test.draws is not None:
        return test
    return test.model_copy(update={"draws": affordable_draws(_draw_seconds(test, shape, count), 10.0)})


def total_seconds(test: PanelTest, shape: UnitShape, count: int) -> float:
    """The nominal time of the whole test: the data, the pilot draws and the bootstrap."""
    test = settled(test, shape, count)
    draws = test.draws + 4 * PILOT_DRAWS if isinstance(test, BootstrapTest) and test.draws else 0
    return 3e-3 + (1 + draws) * _draw_seconds(test, shape, count)


def _common_part(panel: Panel, factor: Factor) -> Array:
    path = factor.path(less_effects(panel, keep_dummies=False))
    return run_test(Sample(path, no_columns(path.stop), panel.trend), Adf(lags=1)).statistic


def bootstrap(panel: Panel, test: BootstrapTest, factor: Factor | None) -> Figures:
    """The statistics of each draw, which goes through every step that the data went through."""

    def statistics(draws: Panel) -> Figures:
        common = {COMMON: _common_part(draws, factor)} if factor else {}
        return test.compute(test.view(draws)).statistics | common

    return fitted_null(panel, test.seed).collect(statistics, test.draws or 0, test.seed)


def _judged(statistic: Array, tail: Tail, published: Published, draws: Array | None) -> Judged:
    if not np.isfinite(statistic[0]):
        detail = "The test has no finite statistic for these data. Use fewer lags or terms."
        raise InputError("degenerate", detail)
    return Judged(float(statistic[0]), published, None if draws is None else Simulated.of(draws, tail))


def run_panel_test(panel: Panel, test: PanelTest, with_common_part: bool = True) -> PanelVerdict:
    """Judge each statistic. A strong common factor is tested for a unit root in the same draws, if asked."""
    test = settled(test, panel.shape, panel.count)
    factor, strong, common, draws = None, None, None, {}
    with np.errstate(all="ignore"):
        test, panel = test.prepared(panel)
        outcome = test.compute(test.view(panel))
        published = test.published(panel, outcome)
        if isinstance(test, BootstrapTest):
            if with_common_part:
                factor = Factor.of(replace(less_effects(panel, keep_dummies=False), strict=False))
                strong = factor if factor.is_strong else None
            draws = bootstrap(panel, test, strong) if test.draws else {}
        if strong and draws:
            common = _judged(_common_part(panel, strong), "left", Published(), draws[COMMON])
    statistics = {
        name: _judged(value, test.tail(name), published.get(name, Published()), draws.get(name))
        for name, value in outcome.statistics.items()
    }
    return PanelVerdict(test, outcome, statistics, factor, common)
