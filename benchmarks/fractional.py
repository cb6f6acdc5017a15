"""Size, power and coverage of the fractional model: python -m benchmarks.fractional [REPLICATIONS].

Tests are at 5% and intervals at 95%. Each cell holds T = 100, then T = 250.
"""

import sys
from itertools import product

import numpy as np

from benchmarks.nonlinear_designs import TROUBLES, fractional_pair, listed, ordinary_pair, percentages
from benchmarks.support import single_threaded, table
from cointegrate.engine.core.columns import join
from cointegrate.engine.core.draws import Draws
from cointegrate.engine.core.long_memory import default_bandwidth
from cointegrate.engine.estimators.inference import estimate
from cointegrate.engine.estimators.pseudo_iv import FullyModifiedPiv, Piv
from cointegrate.engine.systems.fractional.inference import draws_without_relation, infer, p_value
from cointegrate.engine.systems.fractional.model import FractionalModel, memory_intervals
from cointegrate.engine.systems.fractional.signs import plainly_fractional

SEED, LENGTHS = 2024, (100, 250)
# The memory of y or of the gap, that of x, and the trouble.
UNRELATED = [(d, d, trouble) for d, trouble in zip((0.7, 1, 0.7, 1, 0.4, 0.8), TROUBLES, strict=True)]
UNRELATED += [(1.3, 1.3, "none"), (0.7, 1, "none")]
RELATED = [(0.3, 1, "none"), (0.6, 1, "none"), *((0.4, 1, trouble) for trouble in TROUBLES[1:])]
# For the analysis's suggestion: the trouble, and the gap's root and moving average; or its memory, that of x and β.
ORDINARY = [
    ("none", 0.3),
    ("none", 0.85),
    ("none", 0.85, -0.3),
    *((trouble, 0.6) for trouble in TROUBLES[1:]),
]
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
    related, unequal = (p_value(getattr(memories, test), drawn[test]).value <= 0.05 for test in drawn)
    if related:
        unequal = infer(model, view, memories, Draws(39, seed), 0.05).equal_memory.value <= 0.05
    low, high = memory_intervals(memories.series.values, model.bandwidth, 0.95)[0, 0]
    return related, unequal, low <= orders[0] <= high


def with_relation(sample, orders, seed):
    model, view, memories = fitted(sample)
    found = infer(
        model, view, memories, Draws(99 if orders[0] == 0.6 else 39, seed), 0.05
    )  # power needs more
    series = join([memories.gap, memories.series.select(slice(1, None))]).values
    low, high = memory_intervals(series, model.bandwidth, 0.95)[0].T
    slope, std_error = (each[0, 0] for each in model.slopes(view, memories))
    fits = [estimate(sample, method) for method in (Piv(), FullyModifiedPiv())]
    return (
        found.cointegration.value <= 0.05,
        found.equal_memory.value <= 0.05,
        *((low <= orders) & (orders <= high)),
        abs(slope - 1) <= found.t_ratios.bound(0.95)[0] * std_error,
        *(abs(fit.params[0, 0] - 1) <= 1.96 * fit.std_errors()[0, 0] for fit in fits),
    )


def replicate(number):
    """One sample of every design."""
    random = np.random.default_rng([SEED, number])
    for figures, designs, slope in ((without_relation, UNRELATED, 0), (with_relation, RELATED, 1)):
        for design, nobs in product(designs, LENGTHS):
            *orders, trouble = design
            yield (
                (slope, design, nobs),
                figures(fractional_pair(random, nobs, trouble, orders, slope), orders, number),
            )
    for design, nobs in product(ORDINARY, LONGER):
        yield (design, nobs), plainly_fractional(ordinary_pair(random, nobs, *design)).any()
    for design, nobs in product(LONG_MEMORY, LONGER):
        yield (design, nobs), plainly_fractional(fractional_pair(random, nobs, "none", *design)).any()


def report(rates):
    def rows(designs, slope, decimals):
        for design in designs:
            columns = np.transpose([rates[slope, design, nobs] for nobs in LENGTHS])
            yield [*design, *(listed(column, decimals) for column in columns)]

    header = ["d of y", "d of x", "Trouble", "False relation", "Unequal memory", "Covers d"]
    print(table(header, rows(UNRELATED, 0, 1)))
    header = [
        "δ",
        "d",
        "Trouble",
        "Power",
        "Unequal memory",
        "Covers δ",
        "Covers d",
        "Covers β",
        "`piv`",
        "`fm_piv`",
    ]
    print(table(header, rows(RELATED, 1, 0)))
    suggested = [[each, listed(rates[each, nobs] for nobs in LONGER)] for each in (*ORDINARY, *LONG_MEMORY)]
    print(table(["Design", "Suggested at T = 100, 250, 1,000"], suggested))


if __name__ == "__main__":
    single_threaded()
    report(percentages(replicate, int(sys.argv[1]) if sys.argv[1:] else 1000))
