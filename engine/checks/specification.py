"""Ways in which a model can contradict its data: by where `exog` enters, and by its number of relations."""

from dataclasses import replace

import numpy as np

from cointegrate.engine.core.arrays import BoolArray
from cointegrate.engine.core.columns import join
from cointegrate.engine.core.errors import InputError
from cointegrate.engine.core.level_terms import jumps, net
from cointegrate.engine.core.regression import least_squares
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.core.vecm import DEFAULT_CASE, System
from cointegrate.engine.hypothesis.base import run_test
from cointegrate.engine.hypothesis.p_values import asymptotic_null
from cointegrate.engine.hypothesis.residual_based import EngleGranger
from cointegrate.engine.hypothesis.surfaces import gamma_surface

# Both limits are strict: a weak sign goes unreported, so that a sound model seldom gets a warning.
_CLEAR = 3.3  # a t-ratio, with a two-sided p-value of 0.001
_FURTHER_RELATION = 0.005  # the level of the trace test
_ANY_RELATION = 0.05
_LONGEST, _MOST_LAGS = 5000, 4


def exog_in_levels(sample: Sample) -> BoolArray:
    """Which `exog` series shift the level of y or of an x, though the model has them in the equation of the changes.

    An effect γw_t on a level shows in that equation as γw_t − γ(1 + δ)w_{t−1}: the lag is clearly there, with the
    other sign.
    """
    assert sample.exog
    view, count = net(sample), sample.exog.width
    changes, lagged = view.levels.diff(), replace(sample.exog.lag(1), optional=True)
    regressors = [view.deterministic, lagged, jumps(view), view.levels.lag(1)]
    now = slice(view.deterministic.width - count, view.deterministic.width)
    before = slice(now.stop, now.stop + count)
    shifts_level = np.zeros(count, bool)
    for i in range(changes.width):
        try:
            fit = least_squares(changes.select(slice(i, i + 1)), regressors, False)
        except InputError:  # too short to tell
            break
        errors = np.sqrt(np.diagonal(fit.short_run_covariance("classical")[0]))
        t_ratios = fit.coefficients[0] / errors
        shifts_level |= (np.abs(t_ratios[before]) > _CLEAR) & (t_ratios[before] * np.sign(t_ratios[now]) < 0)
    return shifts_level


def several_relations(sample: Sample) -> bool:
    """Whether the trace test clearly rejects rank one."""
    return sample.k > 1 and trace_p_value(sample, 1) < _FURTHER_RELATION


def seems_unrelated(sample: Sample) -> bool:
    """Whether neither the trace test nor Engle-Granger rejects at 5% by its limit. Neither needs a draw."""
    if trace_p_value(sample, 0) <= _ANY_RELATION:
        return False
    test = EngleGranger(lags="bic", max_lags=min(_MOST_LAGS, sample.nobs // 10))
    try:
        limit = asymptotic_null(sample, test)
        return limit is None or bool(limit.p_values(run_test(sample, test).statistic)[0] > _ANY_RELATION)
    except InputError:  # too short to show anything
        return True


def trace_p_value(sample: Sample, rank: int) -> float:
    """By the limit, with the small-sample factor of Reinsel and Ahn (1992). It is one if the sample is too short."""
    case = 4 if sample.trend == "c" else DEFAULT_CASE[sample.trend]  # case 4 holds with or without a drift
    whole = System.of_case(net(replace(sample, exog_enters=sample.exog_enters or "levels")), case)
    first = max(0, sample.nobs - _LONGEST)
    parts = (whole.levels, whole.free, whole.restricted, whole.jumps)
    levels, free, restricted, jumping = (replace(join([p], (first, sample.nobs)), start=0) for p in parts)
    system = System(levels, free, restricted, whole.trend, jumping)
    try:
        lags = int(system.search_lags("hq", None, _MOST_LAGS)[0])
    except InputError:
        return 1.0
    solution = system.solve(lags, False)
    trace = solution.statistics()[0, rank:].sum() * (1 - solution.levels.stop / solution.nobs)
    # Each break inside the relation adds up to three to the trace for each common trend.
    breaks = restricted.width - 1 if case in (2, 4) else restricted.width
    trends = sample.k + 1 - rank
    trace -= 3 * trends * breaks
    return float(gamma_surface("trace", case, trends)(trace)) if trace > 0 else 1.0
