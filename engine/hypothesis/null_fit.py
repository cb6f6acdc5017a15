"""The steps by which `resampling.WildNull` is fitted. Each takes a weighted `System` of one replication."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import special

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.columns import Columns, join
from cointegrate.engine.core.deterministic import TREND_TERMS, Trend, polynomial
from cointegrate.engine.core.growth import GrowthShift, likeliest_shift
from cointegrate.engine.core.linalg import qr_factor, remainder
from cointegrate.engine.core.regression import projection_weights, purge
from cointegrate.engine.core.reversal import reversal
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.core.vecm import System

# The p-values at which the null keeps a drift, and a shift in growth. A needless term costs a little power, and a
# missed shift gives false relations. `benchmarks.no_relation` measures both.
_DRIFT, _SHIFT = 0.05, 0.10
_MOST_SHIFTS = 2


def growth_shift(sample: Sample, drift: Trend) -> GrowthShift:
    """The first shift that the null of no relation would consider, for each replication of a view."""
    if ("growth", drift) not in sample.scans:
        sample.scans["growth", drift] = _next_shift(system_of(sample, drift))
    shift: GrowthShift = sample.scans["growth", drift]
    return shift


def system_of(sample: Sample, drift: Trend, covariates: Sequence[Columns] = ()) -> System:
    """The VAR of the sample, with d as its free terms and with the scales of its rows.

    Breaks, outliers and `exog` in levels have been taken out of the series, and the draws need none put back.
    Their changes stay among the regressors, which take up the error of that estimate. The trend terms beyond `drift`
    are restricted: they go with the levels, wherever a step weighs error correction against something else.
    """
    whole = System.of(sample, drift, restrict_last=False)
    exog = None if sample.exog_enters == "levels" else sample.exog
    trending = None if sample.is_shift.any() else sample.trending
    terms = System.of(replace(sample, events=None, exog=exog, trending=trending), drift, False).free
    terms = join([terms, *covariates], (0, sample.nobs))
    inside = sample.trend_terms(sample.trend).select(slice(len(TREND_TERMS[drift]), None))
    return replace(whole, free=terms, restricted=inside).weighted()


def _next_shift(system: System) -> GrowthShift:
    assert system.scales is not None
    return likeliest_shift(system.levels.diff(), system.outside(0), system.scales)


def with_growth_shifts(system: System, first: GrowthShift | None = None) -> System:
    """With a step among the free terms for each shift in growth, found one after the other.

    `first` is the result of the first search, if the caller has it.
    """
    for number in range(_MOST_SHIFTS):
        shift = first if first and number == 0 else _next_shift(system)
        if not shift.p_value[0] < _SHIFT:
            break
        is_after = np.arange(system.levels.stop) >= shift.row
        step = Columns((f"growth_{number}",), is_after.astype(float)[None, None], optional=True)
        system = replace(system, free=join([system.free, step]))
    return system


def without_reversal(system: System, levels: Columns) -> tuple[Array, System]:
    """Θ, and the system whose changes are v. Error correction towards `levels` is the rival of a moving average."""
    assert system.scales is not None
    changes, terms = system.levels.diff(), [system.outside(0)]
    mu = weighted_fit(changes, terms, system.scales, strict=False)
    deviations = remainder(changes, terms, mu, (1, changes.stop))
    in_relation = join([replace(system.restricted, optional=True), levels], (0, changes.stop))
    fit = reversal(deviations, in_relation, system.scales)
    if not fit.theta.any():
        return fit.theta, system
    # A mean m in v is a mean (I − Θ)·m in the changes.
    mean = changes.values[0] - deviations.values[0]
    v = fit.filtered + np.linalg.solve(np.eye(changes.width) - fit.theta, mean)
    sums = np.cumsum(np.column_stack([system.levels.values[0, :, 0], v]), axis=1)
    return fit.theta, replace(system, levels=replace(system.levels, values=sums[None]))


def without_needless_drift(system: System, lags: int, term: str) -> System:
    """Without the free `term`, unless a score test with White's variance finds it in the VAR of the changes."""
    changes, rows = system.levels.diff(), (lags + 1, system.levels.stop)
    is_tested = np.arange(system.free.width) == system.free.names.index(term)
    smaller = replace(system, free=system.free.where(~is_tested))
    others = [block.scaled(system.scales) for block in (smaller.outside(lags), *changes.lags(1, lags))]
    both = join([system.free.where(is_tested), changes], rows).scaled(system.scales)
    tested, *shocks = purge(both, others, strict=False).values[0]
    # The statistic is the explained sum of squares in the regression of ones on the scores.
    scores = Columns(changes.names, (tested * np.array(shocks))[None], optional=True)
    factor = qr_factor([scores, polynomial("c", scores.stop)], (0, scores.stop))
    statistic = (factor[0, :-1, -1] ** 2).sum()
    return system if special.chdtrc(changes.width, statistic) < _DRIFT else smaller


def short_run_fit(system: System, lags: int, strict: bool, corrects: bool = False) -> tuple[Array, Array]:
    """Γ: (lags, series, series), and if the first series `corrects`, each equation's coefficient on its level."""
    assert system.scales is not None
    changes, width = system.levels.diff(), system.levels.width
    terms = system.outside(lags)
    error = system.levels.lag(1).select(slice(1 if corrects else 0))
    regressors = [terms, *changes.lags(1, lags), error]
    coefficients = weighted_fit(changes.since(lags + 1), regressors, system.scales, strict)[0]
    short_run = coefficients[terms.width : terms.width + lags * width].reshape(lags, width, width).mT
    return short_run, coefficients[terms.width + lags * width :].ravel()


def weighted_fit(target: Columns, regressors: list[Columns], scales: Array, strict: bool) -> Array:
    """The coefficients of weighted least squares on the rows of `target`: (1, regressors, series)."""
    weighted = [block.scaled(scales) for block in regressors]
    return projection_weights(target.scaled(scales), weighted, strict, (target.start, target.stop))
