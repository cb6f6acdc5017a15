"""The evidence of a panel analysis, and the rules that turn it into a verdict.

`benchmarks.panel_verdict` measures how often these rules declare a relation, rightly and wrongly.
"""

from dataclasses import dataclass
from typing import Literal

from cointegrate.engine.analysis.verdict import Verdict
from cointegrate.engine.core.cached import cached_property
from cointegrate.engine.panel.data import Panel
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

    @property
    def slope_p_value(self) -> float:
        """Of the null that every x with a unit root has a slope of zero, by Bonferroni's bound."""
        p_values = self.fit.p_values(0 * self.fit.slopes)[[not x.is_stationary for x in self.levels[1:]]]
        return float(min(1, len(p_values) * p_values.min()))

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
        if self.slope_p_value > alpha:
            return "zero_slopes"
        if (self.p_value_without_suspects or 1) > alpha:
            return "stationary_units"
        common_part_is_stationary = self.pedroni.common is None or self.pedroni.common.rejects(alpha)
        if not self.is_net:
            return "outright" if common_part_is_stationary else "common_trend"
        holds_in_the_data = self.pedroni.main.rejects(alpha) and not self.panel.time_effects
        return "outright" if holds_in_the_data and common_part_is_stationary else "given_factors"
