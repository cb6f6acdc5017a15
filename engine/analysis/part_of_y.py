"""Whether y is part of a relation, where the x may be tied to one another.

`combined` rejects for any relation among the series. So it does for two related x beside an unrelated y, and often
for an x beside its square. The test here holds every x as it is, whatever their ties or orders of integration, and
draws only y:

    y*_t = b'x_t + w*_t,

where b is the slope of Δy on Δx, and w* comes from the null of a unit root fitted to w = y − b'x.
"""

from dataclasses import replace

import numpy as np
from scipy import special

from cointegrate.engine.core.arrays import Array, BoolArray
from cointegrate.engine.core.draws import Draws, Simulated, joint_nulls, own_p_values
from cointegrate.engine.core.linalg import remainder
from cointegrate.engine.core.regression import projection_weights
from cointegrate.engine.core.relations import unrestricted
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.core.vecm import DEFAULT_CASE, System
from cointegrate.engine.core.work import block_size
from cointegrate.engine.hypothesis.combined import GAP_FADES, UNWEIGHTED_FIRST, Combined, fisher_sum
from cointegrate.engine.hypothesis.johansen import with_zeros
from cointegrate.engine.hypothesis.resampling import WildNull

_DEGREE = 5  # of the polynomial that stands in for a smooth function
_SMOOTH = 0.01  # the most that it may leave of what a straight line leaves, in the variance of the changes
_FEWEST_ROWS = 20


def smooth_functions(x: Array) -> BoolArray:
    """Which of the (series, time) are a smooth function of an earlier one, as its square or its log is."""
    found = np.zeros(len(x), bool)
    if x.shape[1] < _FEWEST_ROWS:
        return found
    for earlier, source in enumerate(x[:-1]):
        powers = np.polynomial.chebyshev.chebvander(2 * (source - source.min()) / np.ptp(source) - 1, _DEGREE)
        steps, later = np.diff(powers[:, 1:], axis=0), np.diff(x[earlier + 1 :]).T
        curved, straight = (later - each @ np.linalg.lstsq(each, later)[0] for each in (steps, steps[:, :1]))
        found[earlier + 1 :] |= (curved**2).sum(axis=0) < _SMOOTH * (straight**2).sum(axis=0)
    return found


def p_value_given_x(sample: Sample, test: Combined) -> float:
    """Of the null that y has no relation with x, for a batch of one. `test` gives the lags, draws and seed.

    The statistic is the larger of two Fisher sums: where y corrects the gap, and where the gap fades by itself.
    """
    view, rows = test.view(sample), (0, sample.nobs)
    regressors = [view.x.diff(), view.trend_terms("c")]
    slopes = projection_weights(view.y.diff(), regressors, False, (1, sample.nobs))[:, : view.k]
    rest = replace(remainder(view.y, [view.x], slopes, rows), names=view.y.names)
    alone = replace(view, y=rest, x=view.x.select(slice(0)), removed=None)
    null = WildNull.unrelated(alone, test.drift_terms(view))

    def draw(random: np.random.Generator, size: int) -> dict[str, Array]:
        drawn = null.draw(random, size)
        y = replace(drawn.y, values=drawn.y.values + slopes.mT @ view.x.values)
        x = replace(view.x, values=np.repeat(view.x.values, size, axis=0))
        return test.statistics_only(test.view(replace(drawn, y=y, x=x))).others

    def joined(p_values: dict[str, Array]) -> Array:
        return np.maximum(fisher_sum(p_values, UNWEIGHTED_FIRST), fisher_sum(p_values, GAP_FADES))

    drawn = Draws(test.draws or 999, test.seed, sample.stream or (), block_size(sample.nobs)).collect(draw)
    nulls = joint_nulls(drawn, test.tail)
    statistics = test.statistics_only(view).others
    observed = {name: nulls[name].counted(values) for name, values in statistics.items()}
    of_joined = Simulated.of(joined(own_p_values(drawn, nulls)), "right", extrapolated=True)
    return float(of_joined.p_values(joined(observed))[0])


def exclusion_p_values(sample: Sample, test: Combined, rank: int) -> Array:
    """For each series of a batch of one, the χ²(rank) p-value of leaving it out of all `rank` relations.

    The likelihood ratio takes the small-sample factor of Reinsel and Ahn (1992). `test` gives the lags.
    """
    system = System.of_case(test.view(sample), DEFAULT_CASE[sample.trend])
    solution = system.solve(int(system.search_lags(test.lags, test.max_lags)[0]), sample.strict)
    rows = range(system.restricted.width, system.restricted.width + system.levels.width)
    without = np.array([with_zeros(solution, rank=rank, in_beta=[row], in_alpha=[]).gain[0] for row in rows])
    ratios = np.maximum(unrestricted(solution, rank).gain[0] - without, 0)
    return np.asarray(special.chdtrc(rank, ratios * (1 - solution.levels.stop / solution.nobs)))
