"""Whether a series has a unit root in all units, with the trend terms that its drift calls for."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from cointegrate.engine.core.arrays import Array, BoolArray
from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.errors import InputError
from cointegrate.engine.core.persistence import drifts
from cointegrate.engine.panel.data import Panel, PanelTrend
from cointegrate.engine.panel.dummies import less_effects
from cointegrate.engine.panel.hypothesis.base import PanelTest
from cointegrate.engine.panel.hypothesis.inference import run_panel_test
from cointegrate.engine.panel.hypothesis.unit_root import Ips, adf_p_values
from cointegrate.engine.panel.means import linked_means

_PLAIN = 0.01  # the level at which a series is called stationary in some units
_OWN_LEVEL, _WIDE = 0.05, 0.25
LEVEL_TEST = Ips(draws=299)


def is_trending(panel: Panel) -> bool:
    """Whether y clearly drifts in the mean of the units, or in a third of them."""
    own = less_effects(panel.series([0]), keep_dummies=False)
    each = own.by_sample(lambda sample: {"drifts": drifts(sample.y)})["drifts"]
    return bool(each.mean() > 1 / 3 or drifts(Columns(own.names, linked_means(own)))[0, 0])


@dataclass(frozen=True, slots=True)
class LevelTest:
    trend: PanelTrend
    p_value: float  # of a unit root in every unit
    unit_p_values: Array  # of each unit's own ADF test

    @staticmethod
    def of(panel: Panel, position: int, seed: int) -> "LevelTest":
        own = panel.series([position])
        trend: PanelTrend = "ct" if is_trending(own) else panel.trend
        test = LEVEL_TEST.model_copy(update={"seed": seed})
        found = run_panel_test(replace(own, trend=trend), test, with_common_part=False)
        return LevelTest(
            trend, found.main.p_value or 1.0, adf_p_values(found.outcome.units["statistic"][0], trend)
        )

    @property
    def rejects(self) -> bool:
        return self.p_value <= _PLAIN

    @property
    def stationary_units(self) -> BoolArray:
        return self.rejects & (self.unit_p_values < _OWN_LEVEL)

    @property
    def suspects(self) -> list[int]:
        """Units that may be stationary. One unit's test is weak, so the net is wider if the panel's rejects."""
        return [
            int(unit) for unit in np.flatnonzero(self.unit_p_values < (_WIDE if self.rejects else _OWN_LEVEL))
        ]


def p_value_without(panel: Panel, test: PanelTest, units: list[int]) -> float | None:
    """Of the same test on the other units, or None if they are too few for it.

    A stationary y passes for cointegrated with any x, and a few such units can carry a whole panel's rejection.
    """
    if panel.count - len(units) >= 2:
        with suppress(InputError):
            return run_panel_test(panel.without(units), test, with_common_part=False).main.p_value
    return None
