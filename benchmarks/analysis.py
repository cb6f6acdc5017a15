"""What the analysis reports, measured with fewer bootstrap draws than it takes itself.

python -m benchmarks.analysis [REPLICATIONS] [PART ...]
"""

import sys
from dataclasses import replace

import numpy as np

from benchmarks.coverage_designs import DESIGNS, PAIR, equicorrelated, vecm
from benchmarks.support import table
from cointegrate.engine.analysis.verdict import MISFITS, Grounds
from cointegrate.engine.checks.orders import integration
from cointegrate.engine.core.draws import Draws
from cointegrate.engine.estimators import inference
from cointegrate.engine.estimators.bootstrap.method import BootstrapLr
from cointegrate.engine.hypothesis.base import run_test
from cointegrate.engine.hypothesis.combined import Combined
from cointegrate.engine.hypothesis.johansen import JohansenTest
from cointegrate.engine.hypothesis.p_values import judged, null_distributions
from cointegrate.engine.simulation.power import power
from cointegrate.engine.simulation.replication import replicate
from cointegrate.service.operations.simulation.run import experiment
from cointegrate.service.operations.simulation.schema import SimulationRequest

SEED = 20261221
RESAMPLED = {"p_value_method": "bootstrap", "draws": 200}
TWO = {"nobs": 250, "beta": [[1, 0], [0, 1], [-1, -0.5]]}
RANK_TWO = [
    vecm("each y adjusts", "c", **TWO, alpha=[[-0.2, 0], [0, -0.2], [0, 0]]),
    vecm(
        "all adjust, AR, drift",
        "c",
        **TWO,
        alpha=[[-0.2, 0.05], [0.05, -0.15], [0.1, 0.05]],
        gamma=[(0.3 * np.eye(3)).tolist()],
        sigma=equicorrelated(3, 0.4),
        intercept=[0.2, 0.1, 0.2],
    ),
    vecm(
        "shocks triple", "c", **TWO, alpha=[[-0.25, 0], [0, -0.25], [0, 0]], errors={"name": "variance_shift"}
    ),
]
WEAK = [
    vecm(f"α {alpha}", "c", **PAIR | {"alpha": alpha})
    for alpha in ([0, 0], [-0.04, 0.02], [-0.08, 0.04], [-0.14, 0.07])
]


def cell_of(design, trend):
    body = {"designs": [design], "trend": trend, "methods": [], "tests": ["combined"]}
    return experiment(SimulationRequest(**body, replications=100, seed=SEED)).cells[0]


def samples(cell, count):
    for i in range(count):
        yield cell.draw(i, 1)


def trace_p_values(sample):
    test = JohansenTest(**RESAMPLED)
    ranks = test.ranks(sample, run_test(sample, test), null_distributions(sample, test))
    return [row["trace"].null.p_values(np.array([row["trace"].value]))[0] for row in ranks]


def grounds_of(batch, sets):
    """For a batch and its slopes' confidence sets, with no search for events or breaks and no change of roles.

    The single tests are left out too, since they only tell `inconclusive` from `no_evidence`. So is the trace test
    of a pair, and so are the tests of y's own part, which `benchmarks.verdict` measures.
    """
    members = [replace(batch.members(slice(i, i + 1)), stream=(*batch.stream, i)) for i in range(batch.size)]
    integrated = [integration(each, each.levels.values[0]) for each in members]
    test, absent = Combined(**RESAMPLED), np.full(batch.size, np.nan)
    combined = judged(batch, test, run_test(batch, test))[1]
    return Grounds(
        significance=0.05,
        combined=combined,
        declared=absent,
        trace=np.array([trace_p_values(each) if batch.k > 1 else [np.nan] * 2 for each in members]),
        textbook=absent,
        checks=absent[:, None],
        adf=np.array([each.adf for each in integrated]),
        zero_slopes=inference.contains(sets, np.zeros(batch.k)).all(axis=1),
        unbounded=np.isinf(inference.hull(sets)).any(axis=(1, 2)),
        applicable=np.array([set(each.orders).isdisjoint(MISFITS) for each in integrated]),
    )


def analysed(cell, count):
    """The grounds of `count` samples, and their slopes' confidence sets."""
    batch = cell.draw(0, count)
    with np.errstate(all="ignore"):
        sets = inference.confidence_sets(inference.estimate(batch, BootstrapLr(draws=79)), 0.95)[:, : batch.k]
        return grounds_of(batch, sets), sets


def among_declared(design, trend, count):
    """The share declared, and the coverage in those samples and in those of them with bounded slopes."""
    cell = cell_of(design, trend)
    grounds, sets = analysed(cell, count)
    covered = inference.contains(sets, cell.design.truth())
    declared = grounds.verdict() == "cointegrated"
    shown = declared & ~grounds.unbounded
    return declared.mean(), covered[declared].mean(), shown.mean(), covered[shown].mean()


def both_found(design, trend, count):
    grounds, _ = analysed(cell_of(design, trend), count)
    return [np.mean(grounds.rank() == 2)]


def stated_power(design, trend, count):
    """The true rejection rate, and the quartiles of `power.rate`."""
    cell, test = cell_of(design, trend), Combined(p_value_method="bootstrap", draws=200)
    rates = [power(each, test, 0.05, Draws(60)).rate for each in samples(cell, count // 8)]
    return replicate(cell, 0, count, count)["test_0"][1].mean(), *np.quantile(rates, [0.25, 0.5, 0.75])


def report(header, designs, figures, count):
    rows = [
        [label, *(f"{100 * v:.1f}" for v in figures(design, trend, count))]
        for label, design, trend in designs
    ]
    print(table(["design", *header], rows), flush=True)


PARTS = {
    "two_relations": (["both relations found"], RANK_TWO, both_found),
    "power": (["true power", "stated: lower quartile", "median", "upper quartile"], WEAK, stated_power),
    "declared": (
        ["declared", "coverage there", "declared and bounded", "coverage there"],
        DESIGNS,
        among_declared,
    ),
}


def main(replications=500, *parts):
    for part in parts or PARTS:
        report(*PARTS[part], int(replications))


if __name__ == "__main__":
    main(*sys.argv[1:])
