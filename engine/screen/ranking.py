"""The order of the pairs and their false-discovery rates, with those that any partner would pass put last."""

from dataclasses import dataclass

import numpy as np

from cointegrate.engine.checks.orders import SHARED, frozen, integration, shared_variance
from cointegrate.engine.core.arrays import Array, BoolArray, IntArray
from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.draws import evidence
from cointegrate.engine.core.level_terms import net_series
from cointegrate.engine.core.persistence import first_autocorrelation
from cointegrate.engine.core.volatility import bridge_p_values
from cointegrate.engine.hypothesis.base import StatisticalTest
from cointegrate.engine.screen.pairs import Pairs
from cointegrate.engine.screen.testing import Tested

DISCOVERY = 0.05  # the largest q-value that counts as one
# P-values of a series' own unit root. The first is shared among all the series.
_PLAIN, _DOUBTFUL = 0.02, 0.01


@dataclass(frozen=True, slots=True)
class Suspects:
    """What makes a pair pass for no merit of the partner. `pairs` has an entry for each pair, the rest by series.

    `noisy` is the y of a discovery whose changes tend to reverse. It calls for a warning, and demotes no pair.
    """

    frozen: BoolArray
    stationary: BoolArray
    noisy: BoolArray
    pairs: BoolArray


def ranked(tested: Tested, test: StatisticalTest) -> tuple[IntArray, Array, Suspects]:
    """The positions of the pairs that have a p-value, best first; every pair's q-value; and the suspects.

    The q-values are those of Benjamini and Hochberg (1995) among the sound pairs, and 1 for the others.
    """
    usable = ~np.isnan(tested.p_value)
    discovered = (q_values(tested.p_value, usable) <= DISCOVERY) & test.denies_cointegration
    suspects = _suspects(tested.pairs, discovered)
    order = np.lexsort((-evidence(tested.statistic, test.tail()), tested.p_value))
    if not test.denies_cointegration:
        order = order[::-1]
    order = order[np.argsort(suspects.pairs[order], kind="stable")]
    return order[usable[order]], q_values(tested.p_value, usable & ~suspects.pairs), suspects


def volatile(pairs: Pairs) -> IntArray:
    """The series in these pairs whose volatility shifts, by the CUSUM of squares at 1% among them all."""
    members = np.union1d(pairs.y, pairs.x)
    if not len(members):
        return members
    series = net_series(pairs.model, Columns(("",), pairs.series[members, None]))
    with np.errstate(all="ignore"):
        changes = np.diff(series.values[:, 0])
        p_values = bridge_p_values((changes - changes.mean(axis=1, keepdims=True)) ** 2)
    return np.asarray(members[p_values < 0.01 / len(members)])


def q_values(p_values: Array, among: BoolArray) -> Array:
    """Benjamini and Hochberg's (1995) min over j ≥ i of m·p_(j)/j, for the m p-values `among`. The others get 1."""
    # SciPy has this in `scipy.stats`, whose import takes longer than a whole batch.
    (chosen,) = among.nonzero()
    descending = chosen[np.argsort(p_values[chosen])[::-1]]
    scaled = p_values[descending] * (len(chosen) / np.arange(len(chosen), 0, -1))
    found = np.ones(len(p_values))
    found[descending] = np.minimum.accumulate(scaled)
    return found


def _suspects(pairs: Pairs, discovered: BoolArray) -> Suspects:
    """A series is stationary if that is plain. So is one, such as a pegged currency, that rejects a unit root by
    itself and makes a discovery with a partner that wanders more, and shares little with it (a `loose` pair).
    """
    y, x, count = pairs.y, pairs.x, len(pairs.series)
    integrated = integration(pairs.model, pairs.series, plain=_PLAIN / count)
    stationary = np.array(integrated.orders) == "I(0)"
    still = frozen(pairs.series)
    noisy = np.zeros(count, bool)
    loose = np.ones(len(y), bool)
    if discovered.any():
        with np.errstate(all="ignore"):
            series = net_series(pairs.model, Columns(("",), pairs.series[:, None])).values
            loose = ~(shared_variance(series, series)[y, x] > SHARED)
            reverses = first_autocorrelation(np.diff(series)) < -3 / np.sqrt(series.shape[2])
        left, right = y[discovered & loose], x[discovered & loose]
        for own, partner in ((left, right), (right, left)):
            stationary[own[integrated.adf[own] < np.fmin(_DOUBTFUL, integrated.adf[partner])]] = True
        noisy[left] = reverses[left]
    trivial = np.where(loose, stationary[y] | stationary[x], stationary[y] & stationary[x])
    return Suspects(still, stationary & ~still, noisy & ~stationary & ~still, trivial | still[y] | still[x])
