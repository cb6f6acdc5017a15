"""A test with the nulls that it simulates or bootstraps."""

from dataclasses import replace
from functools import lru_cache

from cointegrate.engine.core.lags import lags_for_cost, short_rule
from cointegrate.engine.core.sample import Shape
from cointegrate.engine.core.work import block_size
from cointegrate.engine.hypothesis.base import StatisticalTest
from cointegrate.engine.hypothesis.bounds import Bounds
from cointegrate.engine.hypothesis.error_correction import InstrumentedTest
from cointegrate.engine.hypothesis.johansen import JohansenTest
from cointegrate.engine.hypothesis.null import bootstrap_draws, default_draws, shortened
from cointegrate.engine.hypothesis.p_values import can_bootstrap, for_decisions
from cointegrate.engine.hypothesis.unit_root import Adf
from cointegrate.service.operations.costs.procedures import batch, drawing, likely_lags, system
from cointegrate.service.operations.costs.work import Cost, costlier, held, in_blocks, in_turn

# `auto` bootstraps only data that look irregular. This share is within a factor of 3 of every sample being so.
_IRREGULAR = 1 / 3


def _tabulating(test: StatisticalTest, shape: Shape, draws: int, each: Cost) -> Cost:
    """So many draws, `each` of which costs that to make."""
    blocks = in_blocks(draws, block_size(shape.nobs), lambda size: batch(test, shape, size) + each * size)
    return blocks + held(4 * draws)


def simulating(test: StatisticalTest, shape: Shape, fewer: int = 0) -> Cost:
    """The null, or one with as many draws and `fewer` series."""
    short, nobs = shortened(test, shape)
    shape = replace(shape, nobs=nobs)
    draws = test.draws or default_draws(short, shape)
    shape = replace(shape, regressors=shape.regressors - fewer)
    return _tabulating(short, shape, draws, drawing(shape))


def bootstrapping(test: StatisticalTest, shape: Shape) -> Cost:
    """The draws come from a VAR, and their shocks are purged of the terms."""
    series = shape.regressors + 1
    model = Cost(2e-4) + system(shape, lags_for_cost("aic", None, short_rule, shape.nobs, series)).repeated(
        5.0
    )
    each = drawing(shape) * 1.8 + Cost(
        shape.nobs * series * (1.5e-9 + 4e-10 * series + 3e-9 * shape.deterministic)
    )
    return in_turn([model, _tabulating(test, shape, bootstrap_draws(test, shape), each)])


def shared_null(test: StatisticalTest, shape: Shape) -> Cost:
    """The null of all the samples that are not bootstrapped."""
    has_limit = test.p_value_method == "auto" and test.limit_is_good and not shape.shifts
    return (
        Cost() if has_limit or test.p_value_method in ("asymptotic", "bootstrap") else simulating(test, shape)
    )


def _resampled_share(test: StatisticalTest, shape: Shape) -> float:
    if test.p_value_method == "auto" and can_bootstrap(test, shape):
        return 1 if test.joins_p_values else _IRREGULAR
    return test.p_value_method == "bootstrap"


def deciding(test: StatisticalTest, shape: Shape, significance: float) -> Cost:
    """What one replication of a study spends on a null of its own."""
    share = _resampled_share(test, shape)
    if share and not test.denies_cointegration:  # any persistence in the residuals then counts as irregular
        share = 1
    return bootstrapping(for_decisions(test, significance), shape).repeated(share)


def _one_of(test: StatisticalTest, shape: Shape, shared: Cost, own: Cost) -> Cost:
    """Of the two ways to a p-value. Where the data decide, it is the costlier, which ordinary data often take."""
    share = _resampled_share(test, shape)
    return own if share == 1 else costlier(shared, own) if share else shared


def null_of(test: StatisticalTest, shape: Shape) -> Cost:
    """Of one sample, by the test's `p_value_method`."""
    return _one_of(test, shape, shared_null(test, shape), bootstrapping(test, shape))


@lru_cache(256)
def examining(test: StatisticalTest, shape: Shape) -> Cost:
    """A full answer, with its half-life, any further nulls and the order of each series."""
    cost = null_of(test, shape)
    modelled = shape if test.models_changes else replace(shape, regressors=0)
    described = batch(test, shape).repeated(1.9) + system(modelled, likely_lags(test, shape)).repeated(1.5)
    if isinstance(test, JohansenTest) and test.p_value_method != "asymptotic":
        ranks = shape.regressors + 1
        some = range(0, ranks, 1 + ranks // 8)  # they stand for all
        shared = in_turn(simulating(test, shape, rank) for rank in some).repeated(ranks / len(some))
        cost = _one_of(test, shape, shared, bootstrapping(test, shape).repeated(ranks))
    elif isinstance(test, Bounds):
        cost = in_turn([cost, simulating(test, shape)])
    elif isinstance(test, InstrumentedTest) and test.m_range:
        cost = cost.repeated(2 + test.m_range[1] - test.m_range[0])
    each_series = replace(shape, nobs=min(shape.nobs, 20_000), regressors=0, shifts=0)
    return in_turn([cost, described, batch(Adf(), each_series, shape.regressors + 1)])
