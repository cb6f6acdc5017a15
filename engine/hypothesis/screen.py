"""One test on many pairs of series."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from cointegrate.engine.core.arrays import Array, IntArray, compiled, dense
from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.deterministic import polynomial
from cointegrate.engine.core.errors import InputError
from cointegrate.engine.core.kernels import lag_products
from cointegrate.engine.core.lags import long_rule
from cointegrate.engine.core.linalg import dot
from cointegrate.engine.core.parallel import parallel_map
from cointegrate.engine.core.rank import ROUNDING, first_dependent_of
from cointegrate.engine.core.regression import purge
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.core.work import block_size
from cointegrate.engine.hypothesis.base import Outcome, StatisticalTest, run_test
from cointegrate.engine.hypothesis.dickey_fuller import adf_from_sums, adf_of_series, lag_search
from cointegrate.engine.hypothesis.null import MAIN
from cointegrate.engine.hypothesis.p_values import judged, null_distributions, using
from cointegrate.engine.hypothesis.residual_based import EngleGranger

# A quadratic form that cancels to less than this share has lost too many digits, and is redone directly.
_TIGHT = 1e-4
_TILE_VALUES = 2**20


@dataclass(frozen=True, slots=True)
class PairResults:
    """One entry for each pair. NaN marks an exact fit, or what the test does not give."""

    statistic: Array
    p_value: Array
    beta: Array


def screen_pairs(
    model: Sample, series: Array, y: IntArray, x: IntArray, test: StatisticalTest
) -> PairResults:
    """Test series[y[i]] on series[x[i]]. `model` is any one pair, and gives the deterministic terms."""

    def figures(batch: Sample, outcome: Outcome) -> list[Array | None]:
        return [*judged(batch, test, outcome), outcome.vector]

    with np.errstate(all="ignore"):
        if isinstance(test, EngleGranger):
            statistic, beta = _engle_granger(model, series, y, x, test)
            p_value = null_distributions(model, test)[MAIN].p_values(statistic)
        else:
            null_distributions(model, test)  # once, before the threads each need it
            statistic, p_value, beta = _in_batches(model, series, y, x, test, figures)
        statistic[_exact_up_to_a_line(series, y, x)] = np.nan
    return PairResults(statistic, np.where(np.isnan(statistic), np.nan, p_value), beta)


def bootstrap_p_values(
    model: Sample, series: Array, y: IntArray, x: IntArray, test: StatisticalTest
) -> Array:
    """Each pair against a null fitted to itself. NaN where that fails."""

    def run(pair: tuple[int, int]) -> float:
        left, right = (Columns(("",), series[None, i, None]) for i in pair)
        sample = replace(model, y=left, x=right, strict=False)
        try:
            return float(judged(sample, using(test, "bootstrap"), run_test(sample, test))[1, 0])
        except InputError:
            return np.nan

    return np.array(parallel_map(run, list(zip(y.tolist(), x.tolist(), strict=True))))


def half_lives(model: Sample, series: Array, y: IntArray, x: IntArray, test: StatisticalTest) -> Array:
    """As the test gives them for each pair by itself."""

    def figures(batch: Sample, outcome: Outcome) -> list[Array | None]:
        return [test.half_life(test.view(batch), outcome)]

    with np.errstate(all="ignore"):
        return np.asarray(_in_batches(model, series, y, x, test, figures)[0])


def _exact_up_to_a_line(series: Array, y: IntArray, x: IntArray) -> IntArray:
    """The pairs that the guards of a single test would refuse. Their changes are perfectly correlated."""
    nobs, size = series.shape[1], block_size(series.shape[1])
    suspects = np.flatnonzero(np.abs(np.atleast_2d(np.corrcoef(np.diff(series)))[y, x]) > 1 - 1e-9)
    exact = np.zeros(len(suspects), bool)
    for first in range(0, len(suspects), size):
        pairs = suspects[first : first + size]
        sides = [Columns(("",), series[side[pairs], None]) for side in (x, y)]
        exact[first : first + size] = first_dependent_of([polynomial("ct", nobs), *sides], nobs) >= 0
    return suspects[exact]


def _in_batches(
    model: Sample,
    series: Array,
    y: IntArray,
    x: IntArray,
    test: StatisticalTest,
    figures: Callable[[Sample, Outcome], list[Array | None]],
) -> Array:
    """A row for each of the figures, with NaN for one that the test does not give."""
    size = block_size(model.nobs)

    def run(first: int) -> Array:
        left, right = (Columns(("",), series[side[first : first + size], None]) for side in (y, x))
        batch = replace(model, y=left, x=right, strict=False)
        rows = figures(batch, run_test(batch, test))
        return np.array([np.full(batch.size, np.nan) if row is None else row.ravel() for row in rows])

    return np.concatenate(parallel_map(run, range(0, len(y), size)), axis=1)


def _engle_granger(model: Sample, series: Array, y: IntArray, x: IntArray, test: EngleGranger) -> Array:
    """The sums that the ADF regression of y − βx needs are quadratic in β, so matrix products serve all pairs."""
    count, nobs = series.shape
    top, price = lag_search(test.lags, test.max_lags, long_rule(nobs), nobs)
    levels = dense(purge(Columns(("",), series[:, None]), [model.deterministic], False).values[:, 0])
    changes = np.diff(levels)
    own = np.column_stack([lag_products(changes[None], top)[0], (levels**2).sum(axis=1)])
    lengths = np.linalg.norm(series, axis=1)
    order = np.argsort(y, kind="stable")
    tile = max(1, min(32, _TILE_VALUES // ((top + 1) * nobs)))
    groups = [
        pairs for pairs in np.split(order, np.searchsorted(y[order], range(tile, count, tile))) if len(pairs)
    ]
    found = np.zeros((2, len(y)))

    def run(pairs: IntArray) -> None:
        first_y, last_y, first_x, last_x = y[pairs[0]], y[pairs[-1]] + 1, x[pairs].min(), x[pairs].max() + 1
        both_ways = np.zeros((last_y - first_y, top + 1, nobs - 1))
        for lag in range(top + 1):
            both_ways[:, lag, lag:] += changes[first_y:last_y, : nobs - 1 - lag]
            both_ways[:, lag, : nobs - 1 - lag] += changes[first_y:last_y, lag:]
        mixed = (changes[first_x:last_x] @ both_ways.reshape(-1, nobs - 1).T).reshape(
            last_x - first_x, -1, top + 1
        )
        level = levels[first_x:last_x] @ levels[first_y:last_y].T
        found[:, pairs] = _pairs(
            levels, lengths, own, mixed, level, y[pairs], x[pairs], first_y, first_x, price
        )

    parallel_map(run, groups)
    return found


@compiled("f8[:,::1](f8[:,::1], f8[::1], f8[:,::1], f8[:,:,::1], f8[:,::1], i8[::1], i8[::1], i8, i8, f8)")
def _pairs(
    levels: Array,
    lengths: Array,
    own: Array,
    mixed: Array,
    level: Array,
    y: IntArray,
    x: IntArray,
    first_y: int,
    first_x: int,
    price: float,
) -> Array:
    nobs, top = levels.shape[1], mixed.shape[2] - 1
    results, scratch = np.full((2, len(y)), np.nan), np.zeros((3, top + 2, top + 2))
    products, head, tail = np.empty(top + 1), np.empty(top + 2), np.empty(top + 2)
    residual, change = np.empty(nobs), np.empty(nobs - 1)
    for pair in range(len(y)):
        i, j = y[pair], x[pair]
        beta = level[j - first_x, i - first_y] / own[j, top + 1]
        squares = own[i, top + 1] - beta**2 * own[j, top + 1]
        for h in range(top + 1):
            products[h] = own[i, h] - beta * mixed[j - first_x, i - first_y, h] + beta**2 * own[j, h]
        if squares > _TIGHT * own[i, top + 1] and products[0] > _TIGHT * own[i, 0]:
            for t in range(top + 2):
                head[t] = levels[i, t] - beta * levels[j, t]
                tail[t] = levels[i, nobs - top - 2 + t] - beta * levels[j, nobs - top - 2 + t]
            statistic, _ = adf_from_sums(squares, products, head, tail, nobs, price, scratch)
        else:
            for t in range(nobs):
                residual[t] = levels[i, t] - beta * levels[j, t]
            if np.sqrt(dot(residual, residual)) <= ROUNDING * (lengths[i] + abs(beta) * lengths[j]):
                continue
            statistic, _ = adf_of_series(residual, top, price, change, scratch)
        results[0, pair], results[1, pair] = statistic, beta
    return results
