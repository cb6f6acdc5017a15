"""Several tests of no cointegration joined into one, after Bayer and Hanck (2013), with a bootstrap."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Literal

import numpy as np

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.columns import join
from cointegrate.engine.core.lags import Lags, MaxLags, lags_for_cost, short_rule
from cointegrate.engine.core.linalg import left_out
from cointegrate.engine.core.regression import least_squares
from cointegrate.engine.core.sample import Sample, Shape, by_choice
from cointegrate.engine.core.vecm import DEFAULT_CASE, Canonical, System
from cointegrate.engine.hypothesis.base import Outcome, StatisticalTest, Tail, by_lags
from cointegrate.engine.hypothesis.dickey_fuller import residual_adf
from cointegrate.engine.hypothesis.johansen import JohansenTest
from cointegrate.engine.hypothesis.unit_root import gls_detrended

Y_ADJUSTS = ("adl", "adl_gls", "engle_granger_gls")
ANY_ADJUSTS = ("trace", "trace_gls", "adl_of_x")

# Where only x adjusts, the second group is all that there is, so it starts ahead.
_HEAD_START = 0.3


class Combined(StatisticalTest):
    """The larger of two Fisher sums −Σ log p, each over three statistics ranked among the draws of one null.

    The first group has its power where y corrects the error, and the second whichever series does. One sum over
    all six would let either group's silence drown the other.
    """

    name: Literal["combined"] = "combined"
    lags: Lags = "aic"
    max_lags: MaxLags = None

    exog_default = "levels"
    models_changes = True
    joins_p_values = True

    def tail(self, other: str = "") -> Tail:
        return "left" if other.startswith(("adl", "engle")) else "right"

    def columns(self, shape: Shape) -> float:
        width = shape.regressors + 1
        return width * (lags_for_cost(self.lags, self.max_lags, short_rule, shape.nobs, width) + 5)

    def seconds(self, shape: Shape) -> float:
        return 1.5 * super().seconds(shape)

    def joined(self, p_values: Mapping[str, Array]) -> Array:
        first, second = (
            -np.log([p_values[name] for name in group]).sum(axis=0) for group in (Y_ADJUSTS, ANY_ADJUSTS)
        )
        return np.asarray(np.maximum(first, second + _HEAD_START))

    @staticmethod
    def _system(sample: Sample) -> System:
        return System.of_case(sample, DEFAULT_CASE[sample.trend])

    def compute(self, sample: Sample) -> Outcome:
        vector = JohansenTest(lags=self.lags, max_lags=self.max_lags).compute(sample).vector
        return replace(self.statistics_only(sample), vector=vector)

    def statistics_only(self, sample: Sample) -> Outcome:
        """Until a null ranks the components, the trace stands in for the statistic."""
        whole = self._system(sample)
        top = whole.largest_lag(self.lags, self.max_lags, short_rule(sample.nobs))
        return by_choice(sample, whole.choose_lags(self.lags, top), self._at_lags)

    def _at_lags(self, sample: Sample, lags: int) -> Outcome:
        detrended, width = _detrended(sample), sample.k + 1
        plain, by_gls = (self._system(each).solve(lags, sample.strict) for each in (sample, detrended))
        ratios, residuals = (
            _adl_ratios(plain, width),
            least_squares(detrended.y, [detrended.x], False).residuals(),
        )
        others = {
            "adl": ratios[:, 0],
            "adl_gls": _adl_ratios(by_gls, width)[:, 0],
            "engle_granger_gls": residual_adf(residuals.values, lags, -1.0)[0],
            "trace": plain.statistics().sum(axis=1),
            "trace_gls": by_gls.statistics().sum(axis=1),
            "adl_of_x": ratios[:, 1:].min(axis=1),
        }
        failed = ~np.isfinite(sum(others.values()))
        return Outcome(np.where(failed, np.nan, others["trace"]), plain.nobs, {"lags": lags}, others)

    def half_life(self, sample: Sample, outcome: Outcome) -> Array:
        return by_lags(sample, outcome, lambda group, _, lags: self._system(group).half_life(lags))


def _detrended(sample: Sample) -> Sample:
    """The series less their trend and breaks by GLS (Perron and Rodríguez, 2016), near a root of 1 − c/T."""
    if sample.trend == "n":
        return sample
    lasting = sample.dummies.where(sample.is_shift & sample.is_lasting)
    terms = join([sample.trend_terms(sample.trend), lasting])
    root = max(0.0, 1 - ((9 if sample.trend == "c" else 14.5) + 4 * sample.k) / sample.nobs)
    levels = gls_detrended(sample.levels, terms, root, False)
    return sample.with_levels(levels, trend="n", removed=None)


def _adl_ratios(solution: Canonical, width: int) -> Array:
    """For each series, the t-ratio of its own lagged level in the regression of its change on all else.

    That is a function of their partial correlation, which is read off the inverse of the moment matrix.
    """
    inverse = solution.inverse[:, -2 * width :, -2 * width :]
    levels, changes = inverse[:, :width], inverse[:, width:]
    partial = -(levels * changes).sum(axis=2) / np.sqrt((levels**2).sum(axis=2) * (changes**2).sum(axis=2))
    df = solution.nobs - solution.factor.shape[1] + 1 + left_out(solution.inverse).sum(axis=1, keepdims=True)
    return np.asarray(partial * np.sqrt(df / (1 - partial**2)))
