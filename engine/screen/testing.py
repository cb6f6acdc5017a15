"""The statistic, p-value and slope of each pair."""

from dataclasses import dataclass

import numpy as np

from cointegrate.engine.core.arrays import Array, IntArray
from cointegrate.engine.core.deterministic import polynomial
from cointegrate.engine.core.errors import InputError
from cointegrate.engine.core.rank import first_dependent_of
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.hypothesis.base import StatisticalTest, run_test
from cointegrate.engine.hypothesis.null import MAIN
from cointegrate.engine.hypothesis.p_values import judged, null_distributions, using
from cointegrate.engine.hypothesis.residual_based import EngleGranger
from cointegrate.engine.screen.engle_granger import engle_granger
from cointegrate.engine.screen.pairs import Pairs


@dataclass(frozen=True, slots=True)
class Tested:
    """One entry for each of the `pairs`. NaN marks an exact fit, or what the test does not give.

    The p-value is that of `weighted_statistic` where there is one, and else that of `statistic`.
    """

    pairs: Pairs
    statistic: Array
    p_value: Array
    beta: Array
    weighted_statistic: Array


def screen(pairs: Pairs, test: StatisticalTest, both_ways: bool = False, weighted: bool = False) -> Tested:
    """Test the pairs against one shared null.

    With `both_ways`, each keeps the direction that favours a relation. With `weighted`, Engle-Granger weights the
    rows of any spread whose volatility shifts.
    """
    figures = _one_way(pairs, test, weighted)
    if both_ways:
        reverse = _one_way(pairs.swapped(), test, weighted)
        swap = (reverse[1] < figures[1]) == test.denies_cointegration
        pairs = pairs.swapped(swap)
        figures = np.where(swap, reverse, figures)
    statistic, p_value, beta, weighted_statistic = figures
    return Tested(pairs, statistic, _after_choice(p_value, test, both_ways), beta, weighted_statistic)


def bootstrap_p_values(pairs: Pairs, test: StatisticalTest, both_ways: bool = False) -> Array:
    """Each pair against a null fitted to itself. NaN where that fails."""

    def p_value(pair: Sample) -> Array:
        try:
            return np.asarray(judged(pair, using(test, "bootstrap"), run_test(pair, test))[1])
        except InputError:
            return np.array([np.nan])

    return _after_choice(pairs.in_blocks(p_value, size=1), test, both_ways)


def half_lives(pairs: Pairs, test: StatisticalTest) -> Array:
    """As the test gives them for each pair by itself."""

    def half_life(batch: Sample) -> Array:
        periods = test.half_life(test.view(batch), run_test(batch, test))
        return np.full(batch.size, np.nan) if periods is None else periods

    with np.errstate(all="ignore"):
        return pairs.in_blocks(half_life)


def _after_choice(p_value: Array, test: StatisticalTest, both_ways: bool) -> Array:
    """The smaller p-value of two directions is doubled, by Bonferroni's bound. The larger is valid as it stands."""
    return np.minimum(2 * p_value, 1) if both_ways and test.denies_cointegration else p_value


def _one_way(pairs: Pairs, test: StatisticalTest, weighted: bool) -> Array:
    """(4, pairs): the statistics, p-values, slopes and weighted statistics."""

    def figures(batch: Sample) -> Array:
        outcome = run_test(batch, test)
        beta = np.full(batch.size, np.nan) if outcome.vector is None else outcome.vector[:, 0]
        return np.array([*judged(batch, test, outcome), beta])

    with np.errstate(all="ignore"):
        null = null_distributions(pairs.model, test)[MAIN]  # once, before the threads each need it
        if isinstance(test, EngleGranger):
            statistic, beta, weighted_statistic = engle_granger(pairs, test, weighted)
            p_value = null.p_values(np.where(np.isnan(weighted_statistic), statistic, weighted_statistic))
        else:
            statistic, p_value, beta = pairs.in_blocks(figures)
            weighted_statistic = np.full(len(beta), np.nan)
        statistic[_exact_up_to_a_line(pairs)] = np.nan
    return np.array([statistic, np.where(np.isnan(statistic), np.nan, p_value), beta, weighted_statistic])


def _exact_up_to_a_line(pairs: Pairs) -> IntArray:
    """The pairs that the guards of a single test would refuse. Their changes are perfectly correlated."""
    correlation = np.asarray(np.corrcoef(np.diff(pairs.series)))[pairs.y, pairs.x]
    candidates = np.flatnonzero(np.abs(correlation) > 1 - 1e-9)
    line = polynomial("ct", pairs.model.nobs)
    column = pairs.select(candidates).in_blocks(
        lambda batch: first_dependent_of([line, batch.x, batch.y], batch.nobs).astype(float)
    )
    return candidates[column >= 0]
