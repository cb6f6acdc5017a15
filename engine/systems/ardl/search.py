"""The orders with the least N log SSR + cK, for each replication.

One QR factor holds every candidate. The search walks the tree of orders depth first, and a step from one
candidate to the next eliminates one column from a small cross-product matrix. That is safe without QR, since
the levels and the terms are partialled out first, and only changes remain.
"""

import math

import numpy as np

from cointegrate.engine.core.arrays import Array, IntArray, compiled, dense
from cointegrate.engine.core.lags import Criterion, penalty
from cointegrate.engine.core.linalg import qr_factor
from cointegrate.engine.core.vecm import System

MOST_CANDIDATES = 100_000
_NOTHING_NEW = 1e-11  # a column with less of its squared length left is collinear with those before it


@compiled("f8[::1](f8[:,:,::1], f8[::1], i8[::1], f8[::1], i8[:,::1], i8[:,::1], i8[:,::1])")
def _walk(
    grams: Array,
    floors: Array,
    edges: IntArray,
    penalties: Array,
    low: IntArray,
    high: IntArray,
    best: IntArray,
) -> Array:
    """Fill `best` with how many leading columns of each block to keep, and return SSR·penalties[columns kept].

    A branch is cut once even the `floors`, the SSR of all the columns, could not win with its penalty.
    """
    size, width, _ = grams.shape
    last = len(edges) - 2
    work, kept = np.empty((last + 1, width, width)), np.zeros(last + 1, np.int64)
    scores = np.full(size, np.inf)
    for r in range(size):
        depth = total = kept[0] = 0
        for i in range(width):
            for j in range(i, width):
                work[0, i, j] = grams[r, i, j]
        while depth >= 0:
            if kept[depth] >= low[r, depth]:
                if depth < last:
                    for i in range(edges[depth + 1], width):
                        for j in range(i, width):
                            work[depth + 1, i, j] = work[depth, i, j]
                    depth += 1
                    kept[depth] = 0
                    continue
                score = work[last, width - 1, width - 1] * penalties[total]
                if 0.0 < score < scores[r]:
                    scores[r] = score
                    for block in range(last + 1):
                        best[r, block] = kept[block]
            while depth >= 0:
                pivot = edges[depth] + kept[depth]
                if (
                    kept[depth] < high[r, depth]
                    and work[depth, pivot, pivot] > _NOTHING_NEW
                    and floors[r] * penalties[total + 1] < scores[r]
                ):
                    for i in range(pivot + 1, width):
                        slope = work[depth, pivot, i] / work[depth, pivot, pivot]
                        for j in range(np.uint64(i), np.uint64(width)):
                            work[depth, i, j] -= slope * work[depth, pivot, j]
                    kept[depth] += 1
                    total += 1
                    break
                total -= kept[depth]
                depth -= 1
    return scores


def candidates(low: tuple[int, ...], high: tuple[int, ...]) -> int:
    """How many sets of orders lie between `low` and `high`."""
    return math.prod(most - least + 1 for least, most in zip(low, high, strict=True))


def best_orders(
    system: System,
    low: tuple[int, ...],
    high: tuple[int, ...],
    criterion: Criterion,
    with_levels: bool = True,
) -> IntArray:
    """(replications, 1 + k), each within `low` and `high`, judged on the rows of the longest model."""
    levels, max_order = system.levels, max(high)
    changes, first = levels.diff(), np.eye(1, levels.width, dtype=np.int64)[0]  # y's changes start at lag 1
    lagged = []
    for i, longest in enumerate(high):
        lagged += changes.select(slice(i, i + 1)).lags(1 if i == 0 else 0, longest - 1)
    always = [system.outside(max_order - 1)]
    if with_levels:
        always += [system.restricted, levels.select(slice(1, None)), levels.select(slice(1)).lag(1)]
    count, nobs = len(lagged) + 1, levels.stop - max_order
    factor = qr_factor([*always, *lagged, changes.select(slice(1))], (max_order, levels.stop))[:, :, -count:]
    factor = factor[:, -count:] / np.maximum(np.linalg.norm(factor, axis=1, keepdims=True), 1e-300)
    edges = np.concatenate([[0], np.cumsum(high - first)])
    penalties = np.exp(penalty(criterion, nobs) / nobs * np.arange(count + 1))
    problem = (dense(factor.mT @ factor), factor[:, -1, -1] ** 2, edges, penalties)
    least, most = (np.tile(bound - first, (len(factor), 1)) for bound in (low, high))
    best = least.copy()
    if candidates(low, high) <= MOST_CANDIDATES:
        _walk(*problem, least, most, best)
        return np.asarray(best + first)
    from_least, least_scores = _descend(problem, least, most, least.copy())
    from_most, most_scores = _descend(problem, least, most, most.copy())
    return np.asarray(np.where((most_scores < least_scores)[:, None], from_most, from_least) + first)


def _descend(
    problem: tuple[Array, Array, IntArray, Array], least: IntArray, most: IntArray, best: IntArray
) -> tuple[IntArray, Array]:
    """The shortcut: choose y's order and one x's together, with the rest held, until no x gives a gain."""
    scores = np.full(len(best), np.inf)
    while True:
        before = scores
        for block in range(1, best.shape[1]):
            free = np.isin(np.arange(best.shape[1]), (0, block))
            scores = _walk(*problem, np.where(free, least, best), np.where(free, most, best), best)
        if not (scores < before).any():
            return best, scores
