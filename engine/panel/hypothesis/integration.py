"""Whether a series has a unit root in all units, with the trend terms that its drift calls for."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from cointegrate.engine.core.arrays import Array, BoolArray
from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.errors import InputError
from cointegrate.engine.core.persistence import drifts
from cointegrate.engine.hypothesis.surfaces import adf_p_values
from cointegrate.engine.panel.data import Panel, PanelTrend
from cointegrate.engine.panel.dummies import less_effects
from cointegrate.engine.panel.hypothesis.base import PanelTest
from cointegrate.engine.panel.hypothesis.inference import run_panel_test
from cointegrate.engine.panel.hypothesis.unit_root import Ips
from cointegrate.engine.panel.means import linked_means

_PANEL_LEVEL = 0.01  # at which a series is called stationary in some units
# At which one unit is suspected. Higher levels catch more stationary units, but leave fewer to confirm a rejection.
_OWN_LEVEL, _WIDE_LEVEL = 0.05, 0.25
LEVEL_TEST = Ips(draws=299)


def is_trending(panel: Panel) -> bool:
    """Whether y clearly drifts in the mean of the units, or in a third of them."""
    own = less_effects(panel.series([0]), keep_dummies=False)
    drifting = own.by_sample(lambda sample: {"drifts": drifts(sample.y)})["drifts"]
    return bool(drifting.mean() > 1 / 3 or drifts(Columns(own.names, linked_means(own)))[0, 0])


@dataclass(frozen=True, slots=True)
class LevelTest:
    """The IPS test of one series in levels."""

    trend: PanelTrend
    p_value: float  # of a unit root in every unit
    unit_p_values: Array  # of each unit's own ADF test

    @staticmethod
    def of(panel: Panel, position: int, seed: int) -> "LevelTest":
        """Test the series at `position` among y and x, around a line if it drifts."""
        own = panel.series([position])
        trend: PanelTrend = "ct" if is_trending(own) else panel.trend
        test = LEVEL_TEST.model_copy(update={"seed": seed})
        verdict = run_panel_test(replace(own, trend=trend), test, with_common_part=False)
        unit_p_values = adf_p_values(verdict.outcome.units["statistic"][0], trend)
        return LevelTest(trend, verdict.main.p_value or 1.0, unit_p_values)

    @property
    def rejects(self) -> bool:
        """Whether the series is plainly stationary in some units."""
        return self.p_value <= _PANEL_LEVEL

    @property
    def stationary_units(self) -> BoolArray:
        """Whether both the panel's test and the unit's own reject: (units,)."""
        return self.rejects & (self.unit_p_values < _OWN_LEVEL)

    @property
    def is_stationary(self) -> bool:
        """Whether that holds in most units."""
        return bool(self.stationary_units.mean() > 0.5)

    @property
    def suspects(self) -> list[int]:
        """Units that may be stationary. One unit's test is weak, so the net is wider if the panel's rejects."""
        level = _WIDE_LEVEL if self.rejects else _OWN_LEVEL
        return [int(unit) for unit in np.flatnonzero(self.unit_p_values < level)]


def p_value_without(panel: Panel, test: PanelTest, units: list[int]) -> float | None:
    """Of the same test on the other units, or None if they are too few for it.

    A stationary y passes for cointegrated with any x, and a few such units can carry a whole panel's rejection.
    """
    if panel.count - len(units) >= 2:
        with suppress(InputError):
            return run_panel_test(panel.without(units), test, with_common_part=False).main.p_value
    return None
