"""Whether a series has a unit root in all units, with the trend terms that its drift calls for."""

from dataclasses import replace

from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.persistence import drifts
from cointegrate.engine.panel.data import Panel, PanelTrend
from cointegrate.engine.panel.dummies import less_effects
from cointegrate.engine.panel.hypothesis.inference import PanelVerdict, run_panel_test
from cointegrate.engine.panel.hypothesis.unit_root import Ips
from cointegrate.engine.panel.means import linked_means

PLAIN = 0.01  # the level at which a series is called stationary in some units
LEVEL_TEST = Ips(draws=299)


def is_trending(panel: Panel) -> bool:
    """Whether y clearly drifts in the mean of the units, or in a third of them."""
    own = less_effects(panel.series([0]), keep_dummies=False)
    each = own.by_sample(lambda sample: {"drifts": drifts(sample.y)})["drifts"]
    return bool(each.mean() > 1 / 3 or drifts(Columns(own.names, linked_means(own)))[0, 0])


def level_test(panel: Panel, position: int, seed: int) -> tuple[PanelTrend, PanelVerdict]:
    own = panel.series([position])
    trend: PanelTrend = "ct" if is_trending(own) else panel.trend
    test = LEVEL_TEST.model_copy(update={"seed": seed})
    return trend, run_panel_test(replace(own, trend=trend), test, with_common_part=False)
