"""Size, power and coverage of the ARDL model beside the published bounds and the delta method, and its search's speed.

Run as `python -m benchmarks.ardl [replications]`. The designs are not those on which the method was chosen.
"""

import sys
import warnings
from dataclasses import replace

import numpy as np
from scipy import special
from statsmodels.tsa.ardl import ardl_select_order

from benchmarks.ardl_designs import Design
from benchmarks.support import cpu_seconds, duration, single_threaded, table
from cointegrate.engine.core.random import generator
from cointegrate.engine.systems.ardl.draws import Bootstrap
from cointegrate.engine.systems.ardl.effects import (
    differences,
    multiplier_bands,
    symmetry_null,
    symmetry_statistic,
)
from cointegrate.engine.systems.ardl.long_run import confidence_set, numerators
from cointegrate.engine.systems.ardl.model import Ardl, default_max_lags
from cointegrate.engine.systems.ardl.published import published_bounds
from cointegrate.engine.systems.ardl.verdict import TAILS, bounds_nulls, statistics

LENGTHS, DRAWS, LEVEL, SIGNIFICANCE = (30, 50, 100), 99, 0.95, 0.05
NULLS = {
    "Two I(1) x": Design((1, 1), feedback=0.15),
    "I(0) and I(1) x": Design((0.5, 1), omega=0.8),
    "Three I(1) x with drift, case 5": Design((1, 1, 1), drift=0.3, case=5),
    "Case 2, white-noise changes": Design((1, 0.8), gamma=0, omega=-0.5, case=2),
    "Degenerate: Δy follows an I(0) x": Design((0.5, 1), pi=(0.5, 0)),
    "Degenerate: y is stationary": Design((1, 0.5), rho=-0.5),
    "Asymmetric x": Design((1,), asymmetric=True),
    "Seasons, break, outlier, gaps, rising variance": Design((1, 0.5), terms=True),
    "Moving-average errors, θ = −0.4": Design((1,), gamma=0, theta=-0.4),
}
RELATIONS = {
    "Two I(1) x": Design((1, 1), -0.4, (0.4, 0.2), feedback=0.15),
    "I(0) and I(1) x; the slope of the I(0)": Design((0.5, 1), -0.5, (0.5, 0.5), omega=0.8),
    "Slow adjustment, ρ = −0.2": Design((1, 0.5), -0.2, (0.2, 0.1), omega=-0.5),
    "Three I(1) x with drift, case 5": Design((1, 1, 1), -0.5, (0.5, 0.3, -0.3), drift=0.3, case=5),
    "x adjusts too": Design((1,), -0.4, (0.4,), adjusts=0.15),
    "Seasons, break, outlier, gaps, rising variance": Design((1, 0.5), -0.5, (0.5, 0.2), terms=True),
}
SYMMETRIC = Design((1,), -0.4, (0.4,), asymmetric=True)
HORIZON = 4


def fitted(design, sample, seed):
    split = (design.asymmetric, *(False,) * (sample.k - 1))
    k = sample.k + design.asymmetric
    top = default_max_lags(replace(sample.shape, regressors=k))
    model = Ardl(case=design.case, asymmetric=split, orders=(None,) * (k + 1), max_lags=top)
    view = model.view(sample)
    equation = model.fit(model.split(view))
    return equation, Bootstrap(model, view, equation, DRAWS, seed)


def fits(design, nobs, replications):
    random = generator(2026, nobs)
    return (fitted(design, design.draw(random, nobs), seed) for seed in range(replications))


def verdicts(equation, bootstrap):
    """Ours, and that of F beyond its published upper bound."""
    found = statistics(equation)
    nulls = bounds_nulls(bootstrap)
    ours = all(nulls[test].p_values(found[:, i])[0] <= SIGNIFICANCE for i, test in enumerate(TAILS))
    return ours, found[0, 0] > published_bounds("f", bootstrap.model.case, equation.k)[SIGNIFICANCE][1]


def intervals(design, equation, bootstrap):
    """Whether `conf_int`, the delta method and the multiplier's band cover, and whether the first is unbounded."""
    term = equation.system.restricted.width
    pieces = confidence_set(equation, bootstrap.sample, term, LEVEL, bootstrap)
    values, root = equation.ratios(numerators(equation, bootstrap.sample), equation.root)
    delta = abs(values[0, term] - design.truth) <= special.ndtri((1 + LEVEL) / 2) * np.linalg.norm(
        root[0, term]
    )
    path, half = multiplier_bands(equation, np.eye(1, equation.k), HORIZON, LEVEL, bootstrap)
    band = abs(path[0, -1] - design.multiplier(HORIZON)) <= half[0, -1]
    return pieces[0][0] <= design.truth <= pieces[-1][1], delta, band, np.isinf(pieces[0][0])


def symmetry(run, equation, bootstrap):
    """Whether the bootstrap and χ² reject."""
    test = (differences(bootstrap.model)[0], run, "classical")
    statistic = symmetry_statistic(equation, *test)
    p_values = (symmetry_null(bootstrap, *test).p_values(statistic)[0], special.chdtrc(1, statistic[0]))
    return np.less_equal(p_values, SIGNIFICANCE)


def show(title, shares, first, second=None):
    def cell(share):
        return f"{100 * share[first]:.1f}" + ("" if second is None else f" ({100 * share[second]:.1f})")

    print(
        table(
            [title, *(f"T = {nobs}" for nobs in LENGTHS)],
            [[name, *map(cell, row)] for name, row in shares.items()],
        ),
        flush=True,
    )


def search_speed():
    sample = Design((1, 1, 1, 1), -0.3, (0.3, 0.1, 0.1, 0.1)).draw(generator(0), 112)
    model = Ardl(case=3, asymmetric=(False,) * 4, orders=(None,) * 5, max_lags=4)

    def warm(work, repeats):
        work()
        return cpu_seconds(work, repeats)

    ours = warm(lambda: model.fit(sample), 200)
    with warnings.catch_warnings(action="ignore"):
        peer = warm(lambda: ardl_select_order(sample.y.values[0, 0], 4, sample.x.values[0].T, 4, ic="aic"), 1)
    print(
        f"Search and fit: {duration(ours)}; statsmodels: {duration(peer)}; ratio {peer / ours:,.0f}\n",
        flush=True,
    )


def main(replications=1000):
    def shares(designs, judge):
        return {
            name: [
                np.mean([judge(design, *fit) for fit in fits(design, nobs, replications)], axis=0)
                for nobs in LENGTHS
            ]
            for name, design in designs.items()
        }

    single_threaded()
    search_speed()
    show("size (published F bound)", shares(NULLS, lambda _, *fit: verdicts(*fit)), 0, 1)
    found = shares(RELATIONS, lambda design, *fit: (*verdicts(*fit), *intervals(design, *fit)))
    show("power (published F bound)", found, 0, 1)
    show("coverage of `conf_int` (delta method)", found, 2, 3)
    show("unbounded `conf_int`", found, 5)
    show(f"coverage of the multiplier at {HORIZON}", found, 4)
    tests = {}
    for run in ("long_run", "short_run"):
        tests |= shares({run: SYMMETRIC}, lambda _, *fit, run=run: symmetry(run, *fit))
    show("size of the symmetry tests (χ²)", tests, 0, 1)


if __name__ == "__main__":
    with np.errstate(all="ignore"):
        main(*map(int, sys.argv[1:]))
