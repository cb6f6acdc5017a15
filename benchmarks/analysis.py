"""What the analysis reports, measured with fewer bootstrap draws than it takes itself.

python -m benchmarks.analysis [REPLICATIONS]
"""

import sys

import numpy as np

from benchmarks.coverage_designs import DESIGNS, PAIR, equicorrelated, vecm
from benchmarks.support import table
from cointegrate.engine.core.draws import Draws
from cointegrate.engine.hypothesis.combined import Combined
from cointegrate.engine.simulation.power import power
from cointegrate.engine.simulation.replication import replicate
from cointegrate.service.operations.registry import OPERATIONS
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


def cell_of(design, trend, methods=()):
    body = {
        "designs": [design],
        "trend": trend,
        "methods": list(methods),
        "tests": ["combined"],
    }
    return experiment(SimulationRequest(**body, replications=100, seed=SEED)).cells[0]


def samples(cell, count):
    for i in range(count):
        yield cell.draw(i, 1)


def among_declared(design, trend, count):
    """The share declared, and the coverage in those samples and in those of them with bounded slopes."""
    records = replicate(cell_of(design, trend, [{"name": "bootstrap_lr", "draws": 79}]), 0, count, count)
    declared, (_, _, covered, lengths) = records["test_0"][1] == 1, records["method_0"]
    shown = declared & np.isfinite(lengths).all(axis=0)
    return declared.mean(), covered[:, declared].mean(), shown.mean(), covered[:, shown].mean()


def both_found(design, trend, count):
    test = OPERATIONS["test"]

    def run(sample, name):
        series = dict(zip(sample.levels.names, sample.levels.values[0].tolist(), strict=True))
        return test.run(test.request(series=series, trend=trend, test={"name": name, **RESAMPLED}))

    drawn = samples(cell_of(design, trend), count)
    return [
        np.mean([run(each, "combined").reject and run(each, "johansen").selected_rank >= 2 for each in drawn])
    ]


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


def main(replications=500):
    report(["both relations found"], RANK_TWO, both_found, replications // 2)
    report(
        ["true power", "stated: lower quartile", "median", "upper quartile"], WEAK, stated_power, replications
    )
    report(
        ["declared", "coverage there", "declared and bounded", "coverage there"],
        DESIGNS,
        among_declared,
        replications,
    )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
