"""How often each cointegration test rejects at 5% with its default options, and how often `bootstrap_lr` covers.

python -m benchmarks.size_and_power [REPLICATIONS] [PART ...]

The parts are size, other_sizes and power.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np
from pydantic import TypeAdapter

from benchmarks.awkward_designs import DESIGNS, draw
from benchmarks.support import simulate, single_threaded, table
from cointegrate.engine.estimators import inference
from cointegrate.engine.estimators.bootstrap.method import BootstrapLr
from cointegrate.engine.hypothesis.base import run_test
from cointegrate.engine.hypothesis.p_values import rejections
from cointegrate.engine.hypothesis.registry import Test

SEED, BLOCK = 20261220, 500
OF_NO_COINTEGRATION = (
    *("iv_ecm", "iv_adl", "iv_eg", "iv_eg_plus", "ecm", "adl"),
    *("engle_granger", "phillips_ouliaris", "johansen", "bounds", "gregory_hansen"),
)
OF_COINTEGRATION = ("hansen_lc", "shin")
COVERAGE = "`bootstrap_lr` covers"


def tests_for(k):
    known = {f"{name}, β known": {"name": name, "beta": [1] * k} for name in ("iv_ecm", "ecm")}
    return {name: {"name": name} for name in OF_NO_COINTEGRATION} | known


def sizes(replications, setting):
    """Each test under its own null: the error is a random walk, or else has no root of its own."""
    design, options = setting
    block = min(BLOCK, replications)
    seeds, found = range(SEED, SEED + replications // block), {}
    for label, chosen in (tests_for(options.get("k", 1)) | {name: name for name in OF_COINTEGRATION}).items():
        test = TypeAdapter(Test).validate_python(chosen)
        samples = (draw(design, seed, block, int(test.denies_cointegration), **options) for seed in seeds)
        found[label] = np.mean([rejections(each, test, run_test(each, test), 0.05) for each in samples])
    fits = (
        inference.estimate(draw(design, seed, block, 0.7, **options), BootstrapLr(draws=39)) for seed in seeds
    )
    sets = (inference.confidence_sets(fit, 0.95)[:, :1] for fit in fits)
    return found | {COVERAGE: np.mean([inference.contains(each, np.ones(1)) for each in sets])}


def rates(design, tests, replications):
    (cell,) = simulate(designs=[design], tests=[*tests.values()], replications=replications, seed=SEED).cells
    return {label: found.rejection_rate for label, found in zip(tests, cell.tests, strict=True)}


def show(title, columns):
    labels = next(iter(columns.values()))
    rows = [
        [
            label if label == COVERAGE else f"`{label}`",
            *(f"{100 * column[label]:.1f}" for column in columns.values()),
        ]
        for label in labels
    ]
    print(f"### {title}\n\n{table(['test', *columns], rows)}", flush=True)


def show_sizes(title, settings, replications):
    with ProcessPoolExecutor(initializer=single_threaded) as pool:
        show(
            title, dict(zip(settings, pool.map(partial(sizes, replications), settings.values()), strict=True))
        )


def size(replications):
    settings = {design: (design, {}) for design in DESIGNS} | {
        "gap, drift, ct": ("gap, drift", {"trend": "ct"})
    }
    show_sizes("Size at T = 100", settings, replications)


def other_sizes(replications):
    settings = {
        "T=50": ("clean", {"nobs": 50}),
        "T=50, k=3, ct": ("clean", {"nobs": 50, "k": 3, "trend": "ct"}),
        "T=300, k=3": ("clean", {"nobs": 300, "k": 3}),
        "T=50, AR(0.5)": ("AR(0.5)", {"nobs": 50}),
        "k=3, AR(0.5)": ("AR(0.5)", {"k": 3}),
        "k=3, AR(−0.5)": ("AR(−0.5)", {"k": 3}),
    }
    show_sizes("Size at other lengths and widths", settings, replications)


def power(replications):
    alternatives = {
        "T=100, k=1": {"name": "kremers", "delta": -0.15},
        "T=100, k=3": {"name": "kremers", "k": 3, "delta": -0.15},
        "T=300, k=1, δ=−0.05": {"name": "kremers", "nobs": 300, "delta": -0.05},
        "strong signal": {"name": "kremers", "delta": -0.05, "phi": 0.5, "s": 6},
        "only x adjusts": {"name": "vecm", "alpha": [0, 0.15], "beta": [1]},
    }
    columns = {}
    for label, design in alternatives.items():
        walks = design | ({"alpha": [0, 0]} if "alpha" in design else {"delta": 0})
        columns[label] = rates(design, tests_for(design.get("k", 1)), replications)
        columns[label] |= rates(walks, {name: name for name in OF_COINTEGRATION}, replications)
    show("Power", columns)


def main(replications=1000, *parts):
    for part in (size, other_sizes, power):
        if not parts or part.__name__ in parts:
            part(int(replications))


if __name__ == "__main__":
    main(*sys.argv[1:])
