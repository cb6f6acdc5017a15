"""The analysis's rules about y, about noise and about a theory's spread, at T = 100 with 99 draws.

python -m benchmarks.verdict [REPLICATIONS]
"""

import sys
from dataclasses import replace

import numpy as np
from scipy.signal import lfilter

from benchmarks.support import table
from cointegrate.engine.analysis import part_of_y
from cointegrate.engine.analysis.theory import KnownSpread
from cointegrate.engine.analysis.verdict import Grounds, may_be_tied
from cointegrate.engine.checks.events import suspected_events
from cointegrate.engine.checks.orders import integration
from cointegrate.engine.checks.specification import trace_p_value
from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.hypothesis.combined import Combined
from cointegrate.service.operations.test.judgement import run_and_judge

NOBS, SIGNIFICANCE = 100, 0.05
RESAMPLED = {"p_value_method": "bootstrap", "draws": 99}
random = np.random.default_rng(20261224)


def walk(drift=0.0):
    return (drift + random.normal(size=NOBS)).cumsum()


def gap(root):
    return lfilter([1], [1, -root], random.normal(size=NOBS))


def follower(leader, speed):
    """A series that closes this share of its gap to the leader in each period."""
    return lfilter([1], [1, speed - 1], speed * np.append(0, leader[:-1]) + random.normal(size=NOBS))


def spiked(series):
    return series + 12 * (np.arange(NOBS) == random.integers(10, NOBS - 10))


# Each design takes a random walk x and gives y, then the regressors.
ABOUT_Y = {
    "y unrelated; two related x": lambda x: (walk(), x, follower(x, 0.4)),
    "y unrelated; two of three x related": lambda x: (walk(0.2), walk(0.2), x, x + gap(0.3)),
    "y unrelated; x and its square": lambda x: (walk(0.3), z := x + 0.4 * np.arange(NOBS), (z + 30) ** 2),
    "y follows two related x": lambda x: (follower(x, 0.2), x, x + gap(0.3)),
    "an x follows y; the other is unrelated": lambda x: (x, follower(x, 0.3), walk()),
}
THEORY = {
    "unrelated": lambda x: (walk(), x),
    "unrelated; y has a drift and short-run dynamics": lambda x: (0.5 * x + (0.2 + gap(0.4)).cumsum(), x),
    "y adjusts": lambda x: (follower(x, 0.07), x),
    "x adjusts": lambda x: (x, follower(x, 0.12)),
    "the gap fades": lambda x: (x + gap(0.9), x),
}
NOISE = {"y = x + 4σ noise": lambda x: (x + 4 * gap(0), x), "y stationary": lambda x: (gap(0.5), x)}
SPIKES = {"unrelated; a spike of 12σ in y": lambda x: (spiked(walk()), x)}


def sample_of(y, *x):
    names = tuple(f"x{j}" for j in range(len(x)))
    return Sample(Columns(("y",), np.array([[y]])), Columns(names, np.array([x])), "c")


def p_value(sample, test=None):
    return run_and_judge(sample, test or Combined(**RESAMPLED), SIGNIFICANCE).p_value


def grounds_of(sample):
    """The combined test, and the trace tests by their limits."""
    absent, no = np.array([np.nan]), np.array([False])
    trace = np.array([[trace_p_value(sample, rank) for rank in range(sample.k + 1)]])
    combined = np.array([p_value(sample)])
    return Grounds(SIGNIFICANCE, combined, absent, trace, absent, absent[None], absent + trace, no, no, ~no)


def about_y(sample):
    grounds, test = grounds_of(sample), Combined(**RESAMPLED)
    if not grounds.rejects()[0]:
        return False, False
    is_smooth = part_of_y.smooth_functions(sample.x.values[0]).any()
    among_x = 0.0 if is_smooth else p_value(sample.with_levels(sample.x))
    if may_be_tied(among_x, SIGNIFICANCE):
        rank = grounds.plain_relations()[0]
        exclusion = part_of_y.exclusion_p_values(sample, test, rank)[0]
        given_x = part_of_y.p_value_given_x(sample, test)
        grounds = replace(grounds, among_x=among_x, given_x=given_x, exclusion=exclusion)
    return True, grounds.verdict()[0] == "cointegrated"


def with_theory(sample):
    return [p_value(sample, test) <= SIGNIFICANCE for test in (None, KnownSpread(beta=(1,), **RESAMPLED))]


def called_stationary(sample):
    return ["I(0)" in integration(sample, sample.levels.values[0]).orders]


def with_spikes(sample):
    grounds = grounds_of(sample)
    if grounds.rejects()[0] and (events := suspected_events(sample)):
        rows = np.arange(NOBS)
        dummies = [rows >= each.row if each.lasts else rows == each.row for each in events]
        declared = Columns(tuple(map(str, events)), np.array([dummies], float), optional=True)
        grounds = replace(grounds, declared=np.array([p_value(replace(sample, events=declared))]))
    return grounds.rejects()[0], grounds.verdict()[0] == "cointegrated"


def main(replications=400):
    for header, designs, figures in (
        (["combined rejects", "cointegrated"], ABOUT_Y, about_y),
        (["a series is called stationary"], NOISE, called_stationary),
        (["combined rejects", "cointegrated"], SPIKES, with_spikes),
        (["combined rejects", "the spread's test rejects"], THEORY, with_theory),
    ):
        rows = []
        for label, design in designs.items():
            with np.errstate(all="ignore"):
                found = [figures(sample_of(*design(walk()))) for _ in range(replications)]
            rows.append([label, *(f"{100 * share:.1f}" for share in np.mean(found, axis=0))])
        print(table(["design", *header], rows), flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
