"""Coverage and median length of nominal 95% intervals, ours and arch's, on the same draws.

python -m benchmarks.coverage [REPLICATIONS] [ours]

With `ours`, arch is left out.
"""

import sys
from concurrent.futures import ProcessPoolExecutor

import numpy as np
from arch.unitroot.cointegration import DynamicOLS, FullyModifiedOLS

from benchmarks.coverage_designs import DESIGNS
from benchmarks.support import simulate, single_threaded, table
from cointegrate.service.operations.simulation.run import experiment
from cointegrate.service.operations.simulation.schema import SimulationRequest

SEED = 20261220
METHODS = {
    "bootstrap_lr": "bootstrap_lr",
    "taols K=8": {"name": "taols", "basis_size": 8},
    **{name: name for name in ("filter_iv", "fm_piv", "fmols", "dols")},
}
PEERS = {
    "arch FM-OLS": lambda y, x, trend: FullyModifiedOLS(y, x, trend).fit(),
    "arch DOLS": lambda y, x, trend: DynamicOLS(y, x, trend, max_lag=3, max_lead=3).fit(),
}


def arch_figures(body):
    """(coverage, median length) of each peer, averaged over the slopes."""
    cell = experiment(SimulationRequest(**body)).cells[0]
    total, truth, found = body["replications"], cell.design.truth(), []
    for block, first in enumerate(range(0, total, cell.block)):
        sample = cell.draw(block, min(cell.block, total - first))
        for y, x in zip(sample.y.values[:, 0], sample.x.values.mT, strict=True):
            fits = [peer(y, x, cell.trend) for peer in PEERS.values()]
            found.append([[fit.params[: sample.k], 1.959964 * fit.std_errors[: sample.k]] for fit in fits])
    estimates, halves = np.moveaxis(np.array(found), 2, 0)
    covered = np.abs(estimates - truth) <= halves
    return list(zip(covered.mean(axis=(0, 2)), 2 * np.median(halves, axis=0).mean(axis=1), strict=True))


def our_figures(body):
    for method in simulate(**body).cells[0].methods:
        assert method.failed == 0
        slopes = method.coefficients.values()
        yield (
            np.mean([each.coverage for each in slopes]),
            np.mean([each.median_length or np.inf for each in slopes]),
        )


def main(replications=2000, only=None):
    common = {"methods": list(METHODS.values()), "replications": int(replications), "seed": SEED}
    bodies = [{"designs": [design], "trend": trend, **common} for _, design, trend in DESIGNS]
    header, labels = ["design", "trend", *METHODS], [(label, trend) for label, _, trend in DESIGNS]
    figures = np.array([list(our_figures(body)) for body in bodies])
    if only != "ours":
        with ProcessPoolExecutor(initializer=single_threaded) as pool:
            figures = np.hstack([figures, list(pool.map(arch_figures, bodies))])
        header += PEERS
    shares = np.vstack([figures[..., 0], figures[..., 0].mean(axis=0)])
    rows = [
        [*label, *(f"{100 * v:.1f}" for v in row)]
        for label, row in zip([*labels, ("mean", "")], shares, strict=True)
    ]
    print(f"### Coverage, %\n\n{table(header, rows)}")
    rows = [
        [*label, *(f"{v:.3g}".replace("inf", "∞") for v in row)]
        for label, row in zip(labels, figures[..., 1], strict=True)
    ]
    print(f"### Median length\n\n{table(header, rows)}")


if __name__ == "__main__":
    main(*sys.argv[1:])
