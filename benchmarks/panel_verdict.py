"""The verdict and the default estimate of the panel analysis: python -m benchmarks.panel_verdict [REPLICATIONS].

The rules were chosen on other designs, nearly all with N = 25 and T = 35.
"""

import sys

import numpy as np

from benchmarks.panel_inference import DRAWS, FACTORS, NULL, cell, coverage
from benchmarks.support import single_threaded, table
from cointegrate.engine.panel.hypothesis.diagnostics import SlopeHomogeneity
from cointegrate.engine.panel.hypothesis.inference import run_panel_test
from cointegrate.engine.panel.verdict import DEFAULT_METHOD, VERDICTS, Evidence

LONG, WIDE, SMALL = {"units": 20, "nobs": 40}, {"units": 40, "nobs": 30}, {"units": 20, "nobs": 30}
SQUARE = {"units": 32, "nobs": 32}
SLOW = {"rho": (0.75, 0.85), "endogeneity": 0.3}
COMMON_TREND = {"factor_x": True, "common_trend": "u"}
IRRELEVANT = COMMON_TREND | {"slope": 0}
ALIKE = {"slope": 0, "common_trend": "both", "rho": (0.4, 0.6)}

RELATIONS = {
    "a factor, 20 × 40": LONG | SLOW | FACTORS,
    "a factor, 40 × 30": WIDE | SLOW | FACTORS,
    "a factor, 20 × 30": SMALL | SLOW | FACTORS,
    "a common trend, 32 × 32": SQUARE | SLOW | COMMON_TREND,
    "a factor, k 2, drift, 32 × 32": SQUARE | SLOW | FACTORS | {"k": 2, "drift": 0.3},
    "a factor, unequal slopes, 20 × 40": LONG | SLOW | FACTORS | {"slope_spread": 0.25},
    "a factor, loadings of both signs, 32 × 32": SQUARE | SLOW | FACTORS | {"loadings": (-1, 2)},
    "no factor, 20 × 40": LONG | SLOW,
}
NO_RELATIONS = {
    "independent units, 20 × 40": LONG | NULL,
    "serial 0.3, drift, 40 × 30": WIDE | NULL | {"serial": 0.3, "drift": 0.4},
    "factors, 40 × 30": WIDE | NULL | FACTORS | {"endogeneity": -0.4},
    "factors, serial 0.5, 20 × 40": LONG | NULL | FACTORS | {"serial": 0.5},
    "factors of both signs, k 2, 32 × 32": SQUARE | NULL | FACTORS | {"k": 2, "loadings": (-1, 2)},
    "factors, `ct`, drift, 20 × 30": SMALL | NULL | FACTORS | {"trend": "ct", "drift": 0.4},
    "y follows a common trend fast, x irrelevant, 20 × 40": LONG | IRRELEVANT | {"rho": (0.1, 0.5)},
    "y follows it slowly, x irrelevant, 40 × 30": WIDE | IRRELEVANT | SLOW,
    "y and an irrelevant x load alike on it, 32 × 32": SQUARE | ALIKE,
    "the same, loadings from 0 to 2.5, 20 × 40": LONG | ALIKE | {"loadings": (0, 2.5)},
    "the same, loadings of both signs, 40 × 30": WIDE | ALIKE | {"loadings": (-1.5, 1.5)},
    "smooth common shocks, x irrelevant, 32 × 32": SQUARE | NULL | IRRELEVANT | {"common_serial": 0.8},
    "smooth common shocks, 32 × 32": SQUARE | NULL | FACTORS | {"common_serial": 0.8},
    "noisy x, factors, 20 × 40": LONG | NULL | FACTORS | {"x_noise": 0.6},
}
INTERVALS = {
    "noise 0.6 in x, 20 × 40": LONG | {"x_noise": 0.6, "rho": (0.3, 0.6)},
    "noise 0.8 in x, slow, factors, 40 × 30": WIDE | SLOW | FACTORS | {"x_noise": 0.8},
    "noise 1.5 in x, 32 × 32": SQUARE | {"x_noise": 1.5, "rho": (0.3, 0.6)},
    "x has the root 0.3, 40 × 30": WIDE | {"x_root": 0.3, "rho": (0.4, 0.8)},
    "x has the root 0.8, factors, 20 × 40": LONG | FACTORS | {"x_root": 0.8, "rho": (0.4, 0.8)},
    "x makes all of the correction, 32 × 32": SQUARE | {"feedback": 1, "rho": (0.5, 0.8)},
}


def is_declared(evidence):
    """The first two conditions follow from the last, and spare its cost."""
    return (
        evidence.deciding.main.rejects(0.05)
        and evidence.fit.p_values(np.zeros(evidence.panel.k)).min() <= 0.05
        and VERDICTS[evidence.ground()] == "cointegrated"
    )


def verdicts(designs, replications):
    """Per cent of panels in which `factor_ecm` rejects, and in which the verdict is `cointegrated`."""
    rows = []
    for name, settings in designs.items():
        found = (Evidence(cell(settings).draw(i), draws=DRAWS, seed=i) for i in range(replications))
        rates = np.mean([(each.deciding.main.rejects(0.05), is_declared(each)) for each in found], axis=0)
        rows.append([name, *(f"{100 * rate:.1f}" for rate in rates)])
    return table(["design", "test rejects", "`cointegrated`"], rows)


def equal_slopes(replications):
    """Per cent of panels with equal slopes in which that test warns, and in which it rejects without a warning."""
    rows = []
    for units, nobs, k in ((12, 22, 2), (30, 30, 3), (100, 40, 1)):
        for rho in (0, 0.1, 0.2, 0.4):
            draw = cell({"units": units, "nobs": nobs, "k": k, "rho": (rho, rho)}).draw
            found = [run_panel_test(draw(i), SlopeHomogeneity()) for i in range(replications)]
            warned = np.array([bool(each.outcome.notes) for each in found])
            silent = ~warned & [each.main.rejects(0.05) for each in found]
            rows.append(
                [
                    f"{units} × {nobs}, k {k}, ρ {rho}",
                    f"{100 * warned.mean():.0f}",
                    f"{100 * silent.mean():.1f}",
                ]
            )
    return table(["design", "warns", "rejects without a warning"], rows)


def main(replications=500):
    single_threaded()
    print(coverage(INTERVALS, replications, (DEFAULT_METHOD,)), flush=True)
    print(equal_slopes(replications), flush=True)
    print(verdicts(NO_RELATIONS, replications), flush=True)
    print(verdicts(RELATIONS, replications // 2), flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
