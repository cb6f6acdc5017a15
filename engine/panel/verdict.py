"""The evidence of a panel analysis, and the rules that turn it into a verdict.

`benchmarks.panel_verdict` measures how often these rules declare a relation, rightly and wrongly.
"""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from cointegrate.engine.analysis.verdict import Verdict
from cointegrate.engine.core.cached import cached_property
from cointegrate.engine.core.errors import InputError
from cointegrate.engine.panel.common_shocks import net_of_own_loadings
from cointegrate.engine.panel.data import Panel
from cointegrate.engine.panel.dummies import less_effects
from cointegrate.engine.panel.estimators.base import PanelFit, estimate_panel
from cointegrate.engine.panel.estimators.bewley import PooledBewley
from cointegrate.engine.panel.hypothesis.factor_ecm import FactorEcm
from cointegrate.engine.panel.hypothesis.inference import PanelVerdict, run_panel_test
from cointegrate.engine.panel.hypothesis.integration import LevelTest, p_value_without
from cointegrate.engine.panel.hypothesis.pedroni import Pedroni

Ground = Literal[
    "y_stationary",
    "x_stationary",
    "no_rejection",
    "disputed",
    "zero_slopes",
    "stationary_units",
    "common_trend",
    "like_loadings",
    "given_factors",
    "outright",
]
VERDICTS: dict[Ground, Verdict] = {
    "y_stationary": "not_applicable",
    "x_stationary": "not_applicable",
    "no_rejection": "no_evidence",
    "disputed": "inconclusive",
    "zero_slopes": "inconclusive",
    "stationary_units": "inconclusive",
    "common_trend": "inconclusive",
    "like_loadings": "inconclusive",
    "given_factors": "cointegrated",
    "outright": "cointegrated",
}
DEFAULT_METHOD = PooledBewley()


@dataclass(frozen=True)
class Evidence:
    """The steps of the analysis of one panel. Each runs when it is first needed."""

    panel: Panel
    significance: float = 0.05
    draws: int | None = None
    seed: int = 0

    @property
    def test(self) -> FactorEcm:
        """The test that decides."""
        return FactorEcm(draws=self.draws, seed=self.seed)

    @cached_property
    def deciding(self) -> PanelVerdict:
        """What that test finds."""
        return run_panel_test(self.panel, self.test, with_common_part=False)

    @cached_property
    def fit(self) -> PanelFit:
        """The default estimate."""
        return estimate_panel(self.panel, DEFAULT_METHOD)

    @cached_property
    def levels(self) -> list[LevelTest]:
        """The unit-root tests of y and each x."""
        return [LevelTest.of(self.panel, j, self.seed) for j in range(len(self.panel.names))]

    @cached_property
    def pedroni(self) -> PanelVerdict:
        """Pedroni's test on the data as they are, with the test of their common part."""
        return run_panel_test(self.panel, Pedroni(draws=self.draws, seed=self.seed))

    def complete(self) -> None:
        """Run every step that can find a unit unusable, so that the caller can start again without it."""
        _ = self.fit, self.levels, self.deciding, self.pedroni

    @cached_property
    def p_value_without_suspects(self) -> float | None:
        """Of the deciding test, without the units in which y may be stationary. None if too few are left."""
        suspects = self.levels[0].suspects
        return p_value_without(self.panel, self.test, suspects) if suspects else self.deciding.main.p_value

    def _has_slope(self, *fits: PanelFit) -> bool:
        """Whether some x with a unit root has a slope other than zero in all these fits, by Bonferroni's bound."""
        p_values = np.max([fit.p_values(np.zeros(self.panel.k)) for fit in fits], axis=0)
        p_values = p_values[[not x.is_stationary for x in self.levels[1:]]]
        return bool(len(p_values) * p_values.min() <= self.significance)

    @cached_property
    def _own_parts(self) -> Panel:
        """What is left of each series once each unit has its own loadings on the common paths."""
        return net_of_own_loadings(less_effects(replace(self.panel, time_effects=False), keep_dummies=True))

    def slope_survives_own_loadings(self) -> bool:
        """Whether a slope also differs from zero in the units' own parts of the series.

        Subtracting the mean leaves (λ_i − λ̄)f_t of a common trend. If the units whose y loads most on it are
        those whose x does, that remainder alone gives a slope.
        """
        try:
            fit = estimate_panel(self._own_parts, PooledBewley(common_shocks="kept"))
        except InputError:  # no unit is given up for a check
            return False
        return self._has_slope(self.fit, fit)

    def x_has_only_common_trends(self) -> bool:
        """Whether an x with a unit root loses it with the common paths, so that its own part can show no slope."""
        wandering = [j for j, x in enumerate(self.levels[1:], 1) if not x.is_stationary]
        try:
            return any(LevelTest.of(self._own_parts, j, self.seed).rejects for j in wandering)
        except InputError:
            return False

    @property
    def is_net(self) -> bool:
        """Whether the deciding test took out what the units have in common."""
        assert isinstance(self.deciding.test, FactorEcm)
        return self.panel.time_effects or self.deciding.test.common_shocks == "removed"

    def ground(self, second_opinion: float | None = None) -> Ground:
        """The first rule that applies, which `VERDICTS` turns into the verdict.

        `second_opinion` is the p-value of Westerlund's test. It and Pedroni's can cast doubt on finding nothing,
        but cannot declare a relation: that would add their false alarms to those of the deciding test.
        """
        alpha = self.significance
        if self.levels[0].is_stationary:
            return "y_stationary"
        if all(x.is_stationary for x in self.levels[1:]):
            return "x_stationary"
        if not self.deciding.main.rejects(alpha):
            is_disputed = self.pedroni.main.rejects(alpha) or (second_opinion or 1) <= alpha / 5
            return "disputed" if is_disputed else "no_rejection"
        # A y that only follows a common trend is stationary net of it, and the test then rejects with any x.
        if not self._has_slope(self.fit):
            return "zero_slopes"
        if (self.p_value_without_suspects or 1) > alpha:
            return "stationary_units"
        common_part_is_stationary = self.pedroni.common is None or self.pedroni.common.rejects(alpha)
        if not self.is_net:
            return "outright" if common_part_is_stationary else "common_trend"
        holds_in_the_data = self.pedroni.main.rejects(alpha) and not self.panel.time_effects
        is_outright = holds_in_the_data and common_part_is_stationary
        if self.slope_survives_own_loadings():
            return "outright" if is_outright else "given_factors"
        return "outright" if is_outright and self.x_has_only_common_trends() else "like_loadings"
