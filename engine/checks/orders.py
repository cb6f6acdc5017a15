"""The order of integration of each series, where it is plain."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from scipy import special

from cointegrate.engine.core.arrays import Array, BoolArray, compiled
from cointegrate.engine.core.columns import Columns, no_columns
from cointegrate.engine.core.deterministic import polynomial
from cointegrate.engine.core.errors import InputError
from cointegrate.engine.core.guards import SMALL_SAMPLE
from cointegrate.engine.core.lags import choose_lags, short_rule
from cointegrate.engine.core.level_terms import net_series
from cointegrate.engine.core.persistence import drifts, first_autocorrelation
from cointegrate.engine.core.regression import least_squares, purge
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.hypothesis.base import StatisticalTest, run_test
from cointegrate.engine.hypothesis.kpss import Kpss
from cointegrate.engine.hypothesis.local_whittle import LocalWhittle
from cointegrate.engine.hypothesis.p_values import asymptotic_null
from cointegrate.engine.hypothesis.unit_root import Adf

Order = Literal["I(0)", "I(1)", "I(2)", "explosive", "unclear"]

_LONGEST = 20_000  # the latest observations are ample
SHARED = 0.45  # a series that shares this much of its variance with a wandering one wanders too
_FOLLOWS = 0.005  # so does one in whose autoregression the levels of those that wander have this p-value
_ROWS_FOR_EACH_WANDERER = 10
_EXPLOSIVE = 1.5  # an ADF t-ratio around a line that a unit root gives about once in 10,000 samples


@dataclass(frozen=True, slots=True)
class Integration:
    """One entry for each series. A figure that was not needed, or could not be had, is NaN."""

    orders: list[Order]
    trending: BoolArray  # whether the level was tested around a line
    tests: dict[str, Array]  # each (series, 4): the statistic, its p-value, the lags and the rows used
    memory: Array  # (series, 2): d and its standard error

    @property
    def adf(self) -> Array:
        """The p-values of the levels."""
        return self.tests["adf"][:, 1]


@compiled("b1[::1](f8[:,:])")
def frozen(values: Array) -> BoolArray:
    """Which of the (series, time) stand still for half of the sample at a stretch, or on nine rows in ten."""
    is_frozen, rows = np.empty(len(values), np.bool_), values.shape[1] - 1
    for i in range(len(values)):
        moves = still_for = longest = 0
        for t in range(rows):
            moved = values[i, t + 1] != values[i, t]
            moves += 1 if moved else 0
            still_for = 0 if moved else still_for + 1
            longest = max(longest, still_for)
        is_frozen[i] = 2 * longest >= rows or 10 * moves <= rows
    return is_frozen


def shared_variance(series: Array, others: Array) -> Array:
    """The R² of each of the (series, 1, time) with each of the others, around straight lines."""

    def unit(values: Array) -> Array:
        detrended = purge(Columns(("",), values), [polynomial("ct", values.shape[2])], False).values[:, 0]
        return np.asarray(detrended / np.linalg.norm(detrended, axis=1, keepdims=True))

    return np.asarray((unit(series) @ unit(others).T) ** 2)


def _follows(series: Array, wandering: Array, is_trending: bool, dummies: Columns) -> bool:
    """Whether the levels of the (others, time) `wandering` series belong in the autoregression of one (time,) series.

    Heavy noise hides a random walk from ADF and from R², but not from this F test. The changes of the others are in
    the regression too, so that shocks in common count for nothing. So are the `dummies`, since an error in the size of
    a break leaves a step in every series.
    """
    own, others = Columns(("own",), series[None, None]), Columns(("other",) * len(wandering), wandering[None])
    if others.width * _ROWS_FOR_EACH_WANDERER + 2 * dummies.width > own.stop:
        return False
    always = [polynomial("ct" if is_trending else "c", own.stop), others.diff(), own.lag(1)]
    if dummies.names:
        always.insert(1, Columns(dummies.names, dummies.values[:1, :, -own.stop :], optional=True))
    lags = int(choose_lags(own.diff(), [*always, others.lag(1)], own.diff(), "bic", short_rule(own.stop))[0])
    regressors = [*always, *own.diff().lags(1, lags)]
    without, full = (
        least_squares(own.diff(), each, False) for each in (regressors, [*regressors, others.lag(1)])
    )
    f_ratio = (without.ssr() / full.ssr() - 1) * full.df / others.width
    return bool(special.fdtrc(others.width, full.df, f_ratio)[0] < _FOLLOWS)


def integration(model: Sample, values: Array, *, thorough: bool = False, plain: float = 0.01) -> Integration:
    """The order of integration of each of the (series, time) `values`, which lie on the rows of `model`.

    The series are taken net of the model's dummies, so that a known break is not mistaken for a unit root.
    - explosive: the ADF t-ratio around a line is far to the right.
    - I(0): ADF rejects at the level `plain`, the local Whittle d is below 0.75, and the series neither shares much
      of its variance with one that wanders, nor follows those that do.
    - I(2): the changes are strongly autocorrelated, ADF does not reject for them, and d is above 1.5.
    - I(1): at 5%, ADF rejects for the changes but not for the level.

    A small sample gives only I(1) or unclear. Unless `thorough`, figures beyond the ADF of the level are computed
    only for a series that may be explosive, I(0) or I(2).
    """
    has_gaps = model.clock is not None
    model = replace(model, exog_enters="levels", trend="ct" if has_gaps else model.trend)
    with np.errstate(all="ignore"):
        series = net_series(model, Columns(("",), values[:, None])).values[:, :, -_LONGEST:]
        changes, nobs = np.diff(series), series.shape[2]
        trending = drifts(Columns(("",), series))[:, 0] | has_gaps
        none, every = np.zeros(len(series), bool), np.ones(len(series), bool)
        of_level = _figures(Adf(), series, trending, every)[:, :4]
        adf = of_level[:, 1]
        # Only a series whose changes are this autocorrelated can be called I(2). Short samples need more.
        is_smooth = first_autocorrelation(changes) > 0.5 + 10 / nobs
        needs_more = thorough | is_smooth
        memory = _figures(LocalWhittle(), series, trending, needs_more | (adf < plain))[:, 4:]
        of_change = _figures(Adf(lags="bic"), changes, none, needs_more)[:, :4]
        explosive_t = _figures(Adf(lags="bic"), series, every, needs_more | (adf > 0.99))[:, 0]
        kpss = _figures(Kpss(), series, trending, none | thorough)[:, :4]
        kpss_of_change = _figures(Kpss(), changes, none, none | thorough)[:, :4]
        reverts = (adf < plain) & (memory[:, 0] < 0.75)
        if reverts.any() and not reverts.all():  # noise on a short stretch of a walk can pass both
            reverts[reverts] = ~(shared_variance(series[reverts], series[~reverts]) > SHARED).any(axis=1)
            wandering = series[~reverts, 0]
            for i in np.flatnonzero(reverts):
                reverts[i] = not _follows(series[i, 0], wandering, trending[i], model.dummies)

    def order(
        reverting: bool, level: float, change: float, d: float, t_ratio: float, may_be_i2: bool
    ) -> Order:
        if nobs >= SMALL_SAMPLE:
            if t_ratio > _EXPLOSIVE:
                return "explosive"
            if reverting:
                return "I(0)"
            if may_be_i2 and ((change > 0.05 and d > 1.5) or (change > 0.01 and d > 1.9)):
                return "I(2)"
        return "I(1)" if level >= 0.05 >= change else "unclear"

    orders = list(map(order, reverts, adf, of_change[:, 1], memory[:, 0], explosive_t, is_smooth))
    tests = {"adf": of_level, "kpss": kpss, "adf_difference": of_change, "kpss_difference": kpss_of_change}
    return Integration(orders, trending, tests, memory)


def _figures(test: StatisticalTest, series: Array, trending: BoolArray, wanted: BoolArray) -> Array:
    """(series, 6): the statistic, its asymptotic p-value, the lags, the rows, and any d with its standard error.

    Only the `wanted` series are tested, the `trending` ones around a line. The rest hold NaN.
    """
    figures = np.full((len(series), 6), np.nan)
    for is_trending in set(trending[wanted].tolist()):
        chosen = wanted & (trending == is_trending)
        y = Columns(("",), series[chosen])
        sample = Sample(y, no_columns(y.stop), "ct" if is_trending else "c")
        try:
            outcome = run_test(sample, test)
        except InputError:  # too short
            continue
        limit = asymptotic_null(sample, test)
        assert limit
        figures[chosen, 0], figures[chosen, 1] = outcome.statistic, limit.p_values(outcome.statistic)
        figures[chosen, 2], figures[chosen, 3] = outcome.choices.get("lags", 0), outcome.nobs
        if outcome.memory is not None:
            figures[chosen, 4:] = outcome.memory
    return figures
