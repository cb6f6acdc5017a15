"""What the tests of one series, y, share, and the Dickey-Fuller tests, in arch's conventions."""

from dataclasses import replace
from typing import ClassVar, Literal

from pydantic import Field

from cointegrate.engine.core.arrays import Array, IntArray
from cointegrate.engine.core.columns import Columns, no_columns
from cointegrate.engine.core.deterministic import TREND_TERMS, Trend, polynomial
from cointegrate.engine.core.errors import InputError
from cointegrate.engine.core.lags import (
    MaxLags,
    check_order,
    choose_lags,
    lags_for_cost,
    largest_lag,
    long_rule,
)
from cointegrate.engine.core.level_terms import jumps, with_lags
from cointegrate.engine.core.linalg import remainder
from cointegrate.engine.core.options import Order
from cointegrate.engine.core.persistence import error_half_life
from cointegrate.engine.core.regression import least_squares, projection_weights
from cointegrate.engine.core.sample import Sample, Shape, by_choice
from cointegrate.engine.estimators.terms import over_terms
from cointegrate.engine.hypothesis.base import Outcome, StatisticalTest, Surface, by_lags
from cointegrate.engine.hypothesis.dickey_fuller import adf_regression
from cointegrate.engine.hypothesis.residual_based import residual_half_life
from cointegrate.engine.hypothesis.surfaces import dickey_fuller_surface, gls_surface

# The limits ignore the search for lags, which matters in short samples. A null of its own costs a long sample more
# time than it gains. `benchmarks.no_relation` measures the size on both sides.
_SHORTEST_FOR_LIMIT = 400


def terms_in_levels(sample: Sample) -> Columns:
    """The terms of D that can be regressed out of an integrated series: all but those that shift its level."""
    return sample.deterministic.where(over_terms(sample, True, ~sample.is_shift))


def _cleaned(sample: Sample, terms: Columns) -> Columns:
    """y less the effect of the `terms` beyond the trend, and of the trend too if gaps would bend it."""
    first = 0 if sample.clock is not None else len(TREND_TERMS[sample.trend])
    if terms.width == first:
        return sample.y
    effects = least_squares(sample.y, [terms], sample.strict).coefficients[:, first:, None]
    return remainder(sample.y, [terms.select(slice(first, None))], effects, (0, sample.nobs))


class OfOneSeries(StatisticalTest):
    """A test of y alone. Its null is a unit root, unless a subclass says otherwise."""

    limit_is_good = True
    single_series = True
    fewest_regressors = 0
    longest_null = 500
    trends: ClassVar[tuple[Trend, ...]] = ("c", "ct")

    def hypotheses(self, sample: Sample) -> tuple[str, str]:
        around = {"n": "", "c": " around a mean", "ct": " around a line", "ctt": " around a quadratic trend"}
        name = sample.y.names[0]
        return f"{name} has a unit root.", f"{name} is stationary{around[sample.trend]}."

    def _series(self, sample: Sample) -> Columns:
        if sample.trend not in self.trends:
            detail = f"This test is defined for `trend` {' or '.join(self.trends)}, not {sample.trend}."
            raise InputError("invalid_option", detail, "trend")
        if not sample.dummies.names and sample.clock is None:
            return sample.y
        stationary = self.law(0.0).y_order == 0
        return _cleaned(sample, sample.deterministic if stationary else terms_in_levels(sample))


class Semiparametric(OfOneSeries):
    """A test that allows for autocorrelation by a Newey-West variance."""

    lags: Order | None = Field(None, description="Newey-West lags. By default arch's rule picks them.")

    def seconds(self, shape: Shape) -> float:
        """The nominal time of one replication."""
        lags = lags_for_cost(
            "aic" if self.lags is None else self.lags, None, long_rule, shape.nobs, per_lag=0
        )
        return 1.5e-3 + shape.nobs * (3e-6 + 3e-9 * lags)

    def _check_lags(self, sample: Sample) -> None:
        check_order("lags", self.lags or 0, sample.nobs, 1, 1)


class Augmented(OfOneSeries):
    """A test whose regression holds lagged differences of y."""

    lags: Order | Literal["aic", "bic"] = Field(
        "aic", description="Lagged differences, or the criterion for them."
    )
    max_lags: MaxLags = None

    def columns(self, shape: Shape) -> float:
        return 2 + lags_for_cost(self.lags, self.max_lags, long_rule, shape.nobs)

    def _max_lag(self, sample: Sample, n_jumps: int = 0) -> int:
        columns, rule = len(TREND_TERMS[sample.trend]) + 3 + n_jumps, long_rule(sample.nobs)
        return largest_lag(self.lags, self.max_lags, rule, sample.nobs - 1, columns, 1 + n_jumps)


def _t_ratio(series: Columns, terms: list[Columns], lags: int, strict: bool) -> Outcome:
    """The t-ratio of y_{t−1} in the regression of Δy on the terms, `lags` lags of Δy and y_{t−1}."""
    regression = adf_regression(series, lags, terms, strict)
    return Outcome(regression.last_t_ratio(), regression.nobs, {"lags": lags})


class Adf(Augmented):
    """The augmented Dickey-Fuller test."""

    name: Literal["adf"] = "adf"

    trends = ("n", "c", "ct", "ctt")
    shortest_for_limit = _SHORTEST_FOR_LIMIT

    @staticmethod
    def _terms(sample: Sample, lags: int) -> list[Columns]:
        return [sample.trend_terms(sample.trend), with_lags(jumps(sample), lags)]

    def compute(self, sample: Sample) -> Outcome:
        sample = replace(sample, y=self._series(sample))
        change = sample.y.diff()
        max_lag = self._max_lag(sample, jumps(sample).width)
        always = [*self._terms(sample, max_lag), sample.y.lag(1)]

        def run(group: Sample, lags: int) -> Outcome:
            return _t_ratio(group.y, self._terms(group, lags), lags, group.strict)

        return by_choice(sample, choose_lags(change, always, change, self.lags, max_lag), run)

    def half_life(self, sample: Sample, outcome: Outcome) -> Array:
        def run(group: Sample, _: IntArray, lags: int) -> Array:
            terms = self._terms(group, lags)
            return error_half_life(self._series(group), no_columns(group.nobs), terms, lags)

        return by_lags(sample, outcome, run)

    def surface(self, sample: Sample) -> Surface:
        return dickey_fuller_surface(sample.trend)


def quasi_differenced(block: Columns, root: float) -> Columns:
    """v₁, v₂ − root·v₁, v₃ − root·v₂, ... The first row stays, so the shape does too."""
    values = block.values.copy()
    values[:, :, 1:] -= root * block.values[:, :, :-1]
    return replace(block, values=values)


def gls_detrended(
    series: Columns, terms: Columns, root: float, strict: bool, scales: Array | None = None
) -> Columns:
    """The series less its terms, fitted to the quasi-differences of both (Elliott, Rothenberg and Stock, 1996).

    `scales` weighs the rows of that fit, as in `Columns.scaled`.
    """
    rows = (0, series.stop)
    target, regressors = (quasi_differenced(block, root).scaled(scales) for block in (series, terms))
    return remainder(series, [terms], projection_weights(target, [regressors], strict, rows), rows)


class DickeyFullerGls(Augmented):
    """The Dickey-Fuller test after GLS detrending (Elliott, Rothenberg and Stock, 1996).

    The lags are chosen on the series detrended by OLS, as Perron and Qu (2007) advise.
    """

    name: Literal["dfgls"] = "dfgls"

    shortest_for_limit = _SHORTEST_FOR_LIMIT

    def _detrended(self, sample: Sample) -> Columns:
        terms = polynomial(sample.trend, sample.nobs)
        return least_squares(self._series(sample), [terms], sample.strict).residuals()

    @staticmethod
    def _by_gls(sample: Sample, series: Columns) -> Columns:
        root = 1 - (7.0 if sample.trend == "c" else 13.5) / sample.nobs  # the paper's 1 + c̄/T
        return gls_detrended(series, polynomial(sample.trend, sample.nobs), root, sample.strict)

    def compute(self, sample: Sample) -> Outcome:
        series = self._detrended(sample)
        chosen = choose_lags(series.diff(), [series.lag(1)], series.diff(), self.lags, self._max_lag(sample))
        sample = replace(sample, y=self._by_gls(sample, series))
        return by_choice(sample, chosen, lambda group, lags: _t_ratio(group.y, [], lags, group.strict))

    def half_life(self, sample: Sample, outcome: Outcome) -> Array:
        return residual_half_life(sample, outcome, self._by_gls(sample, self._detrended(sample)))

    def surface(self, sample: Sample) -> Surface:
        return gls_surface(sample.trend)
