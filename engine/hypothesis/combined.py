"""Several tests of no cointegration joined into one, after Bayer and Hanck (2013), with a bootstrap."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Literal

import numpy as np
from pydantic import Field

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.lags import Lags, MaxLags, system_columns
from cointegrate.engine.core.sample import Sample, Shape
from cointegrate.engine.core.vecm import DEFAULT_CASE, System
from cointegrate.engine.hypothesis.base import Outcome, StatisticalTest, Tail, by_lags
from cointegrate.engine.hypothesis.components import components
from cointegrate.engine.hypothesis.johansen import JohansenTest

Y_ADJUSTS = ("adl", "adl_gls", "trace_gls")
X_ADJUSTS = ("adl_of_x", "trace", "trace_gls")
GAP_FADES = ("common_factor", "point_optimal", "engle_granger_gls")

# The two groups of the unweighted test. Where only x adjusts the second is all that there is, so it starts ahead.
UNWEIGHTED_FIRST = ("adl", "adl_gls", "engle_granger_gls")
_UNWEIGHTED_HEAD_START = 0.3

# Above this p-value x has no part in y's equation, so a y that returns does so by itself. A stricter limit loses
# slow relations, and without one a y that is nearly stationary is related to anything. See `benchmarks.real_shocks`.
_X_HAS_NO_PART = 0.10
# A gap with a t-ratio above this would not be called stationary even if β were known. Where growth keeps changing
# it can still rank first among the draws, since theirs drift apart even more.
_GAP_DOES_NOT_FADE = -1.5


def fisher_sum(p_values: Mapping[str, Array], names: tuple[str, ...]) -> Array:
    """−Σ log p over the statistics with these names."""
    return np.asarray(-np.log([p_values[name] for name in names]).sum(axis=0))


class Combined(StatisticalTest):
    """The largest of three Fisher sums −Σ log p, each over three statistics ranked among the draws of one null.

    The sums have their power where y corrects the gap, where an x does, and where y follows x at once and the gap
    fades by itself. One sum over all would let the silence of two groups drown the third.
    """

    name: Literal["combined"] = "combined"
    lags: Lags = "hq"
    max_lags: MaxLags = None
    weighted: bool = Field(
        True,
        description="Weigh each row by the inverse of the volatility around it. False gives the statistic of "
        "release 0.2: equal weights, and two sums over six statistics.",
    )

    exog_default = "levels"
    models_changes = True
    joins_p_values = True

    def tail(self, other: str = "") -> Tail:
        return "right" if other in ("", "statistic", "trace", "trace_gls") else "left"

    def columns(self, shape: Shape) -> float:
        return system_columns(shape, self.lags, self.max_lags, 5)

    def seconds(self, shape: Shape) -> float:
        return 1.5 * super().seconds(shape)

    def joined(self, p_values: Mapping[str, Array], outcomes: Mapping[str, Array]) -> Array:
        """A sum counts only if what it found can be a relation. Draws meet the same rule, so the size holds."""

        x_adjusts = fisher_sum(p_values, X_ADJUSTS)
        if not self.weighted:
            return np.maximum(fisher_sum(p_values, UNWEIGHTED_FIRST), x_adjusts + _UNWEIGHTED_HEAD_START)
        x_has_a_part = outcomes["without_x"] < _X_HAS_NO_PART
        gap_fades = outcomes["common_factor"] < _GAP_DOES_NOT_FADE
        y_adjusts = np.where(x_has_a_part, fisher_sum(p_values, Y_ADJUSTS), 0.0)
        fades = np.where(x_has_a_part & gap_fades, fisher_sum(p_values, GAP_FADES), 0.0)
        return np.asarray(np.max([y_adjusts, x_adjusts, fades], axis=0))

    @staticmethod
    def _system(sample: Sample) -> System:
        return System.of_case(sample, DEFAULT_CASE[sample.trend])

    def compute(self, sample: Sample) -> Outcome:
        vector = JohansenTest(lags=self.lags, max_lags=self.max_lags).compute(sample).vector
        return replace(self.statistics_only(sample), vector=vector)

    def statistics_only(self, sample: Sample) -> Outcome:
        """Until a null ranks the components, the trace stands in for the statistic."""
        system = self._system(sample).weighted() if self.weighted else self._system(sample)
        lags = system.search_lags(self.lags, self.max_lags)
        others = components(sample, system, lags, with_common_factor=self.weighted)
        statistic = np.where(np.isfinite(sum(others.values())), others["trace"], np.nan)
        return Outcome(statistic, sample.nobs - 1 - lags, {"lags": lags}, others)

    def half_life(self, sample: Sample, outcome: Outcome) -> Array:
        return by_lags(sample, outcome, lambda group, _, lags: self._system(group).half_life(lags))
