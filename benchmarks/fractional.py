"""Size, power and coverage of the fractional model: python -m benchmarks.fractional [REPLICATIONS [PART...]].

The parts are `unrelated`, `related` and `suggestion`. Tests are at 5% and intervals at 95%.
"""

from itertools import product

import numpy as np

from benchmarks.nonlinear_designs import LENGTHS, TROUBLES, fractional_pair, listed, ordinary_pair, run_parts
from benchmarks.support import table
from cointegrate.engine.core.columns import join
from cointegrate.engine.core.draws import Draws
from cointegrate.engine.core.long_memory import default_bandwidth
from cointegrate.engine.estimators.inference import estimate
from cointegrate.engine.estimators.pseudo_iv import FullyModifiedPiv, Piv
from cointegrate.engine.systems.fractional.inference import draws_without_relation, infer, p_value
from cointegrate.engine.systems.fractional.model import FractionalModel, memory_intervals
from cointegrate.engine.systems.fractional.signs import plainly_fractional

# The memory of y or of the gap, that of x, and the trouble.
UNRELATED = [(d, d, trouble) for d, trouble in zip((0.7, 1, 0.7, 1, 0.4, 0.8), TROUBLES, strict=True)]
UNRELATED += [(0.2, 0.2, "break"), (1.3, 1.3, "none"), (0.7, 1, "none")]
RELATED = [(0.3, 1, "none"), (0.6, 1, "none"), *((0.4, 1, trouble) for trouble in TROUBLES[1:])]
RELATED += [(0.6, 1, "strong feedback"), (0.4, 1, "three breaks")]
# For the analysis's suggestion: the trouble, and the gap's root and moving average; or its memory, that of x and β.
ORDINARY = [("none", 0.3, 0), ("none", 0.85, 0), ("none", 0.85, -0.3)]
ORDINARY += [(trouble, 0.6, 0) for trouble in TROUBLES[1:]]
LONG_MEMORY = [((0.5, 1), 1), ((0.7, 0.7), 0)]
LONGER = (*LENGTHS, 1000)


def fitted(sample):
    model = FractionalModel(bandwidth=default_bandwidth(sample.nobs))
    view = model.view(sample)
    return model, view, model.memories(view)


def without_relation(sample, orders, seed):
    """The rejections of both tests. The second set of draws is made only where `equal_memory` uses it."""
    model, view, memories = fitted(sample)
    drawn = draws_without_relation(model, view, memories, Draws(39, seed))
    is_related, is_unequal = (p_value(getattr(memories, test), drawn[test]).value <= 0.05 for test in drawn)
    if is_related:
        is_unequal = infer(model, view, memories, Draws(39, seed), 0.05, 0.95).equal_memory.value <= 0.05
    low, high = memory_intervals(memories.series.values, model.bandwidth, 0.95)[0, 0]
    return is_related, is_unequal, low <= orders[0] <= high


def with_relation(sample, orders, seed):
    model, view, memories = fitted(sample)
    draws = Draws(99 if orders[0] == 0.6 else 39, seed)  # power needs more
    found = infer(model, view, memories, draws, 0.05, 0.95)
    series = join([memories.gap, memories.series.select(slice(1, None))]).values
    low, high = memory_intervals(series, model.bandwidth, 0.95)[0].T
    is_related, covers = (
        found.cointegration.value <= 0.05,
        found.intervals[0, 0] <= 1 <= found.intervals[0, 1],
    )
    fits = [estimate(sample, method) for method in (Piv(), FullyModifiedPiv())]
    return (
        is_related,
        found.equal_memory.value <= 0.05,
        *((low <= orders) & (orders <= high)),
        covers,
        covers if is_related else np.nan,
        *(abs(fit.params[0, 0] - 1) <= 1.96 * fit.std_errors()[0, 0] for fit in fits),
    )


def unrelated(random, seed):
    for (*orders, trouble), nobs in product(UNRELATED, LENGTHS):
        sample = fractional_pair(random, nobs, trouble, orders, 0)
        yield (*orders, trouble, nobs), without_relation(sample, orders, seed)


def related(random, seed):
    for (*orders, trouble), nobs in product(RELATED, LENGTHS):
        sample = fractional_pair(random, nobs, trouble, orders, 1)
        yield (*orders, trouble, nobs), with_relation(sample, orders, seed)


def rows(found, designs):
    """Each cell holds T = 100, then T = 250."""
    for design in designs:
        yield [*design, *map(listed, np.transpose([found.percent(*design, nobs) for nobs in LENGTHS]))]


def unrelated_table(found):
    header = ["d of y", "d of x", "Trouble", "False relation", "Unequal memory", "Covers d"]
    return table(header, rows(found, UNRELATED))


def related_table(found):
    covers = ["Covers δ", "Covers d", "Covers β", "Where related", "`piv`", "`fm_piv`"]
    return table(["δ", "d", "Trouble", "Power", "Unequal memory", *covers], rows(found, RELATED))


def suggestion(random, seed):
    for design, nobs in product(ORDINARY, LONGER):
        yield (design, nobs), plainly_fractional(ordinary_pair(random, nobs, *design)).any()
    for design, nobs in product(LONG_MEMORY, LONGER):
        yield (design, nobs), plainly_fractional(fractional_pair(random, nobs, "none", *design)).any()


def suggestion_table(found):
    rates = [
        [each, listed(found.percent(each, nobs) for nobs in LONGER)] for each in (*ORDINARY, *LONG_MEMORY)
    ]
    return table(["Design", "Suggested at T = 100, 250, 1,000"], rates)


PARTS = {unrelated: unrelated_table, related: related_table, suggestion: suggestion_table}

if __name__ == "__main__":
    run_parts(PARTS)
