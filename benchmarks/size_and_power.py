"""How often each cointegration test rejects at 5%, with its default options, on fresh draws.

python -m benchmarks.size_and_power [REPLICATIONS]
"""

import itertools
import sys

import numpy as np

from benchmarks.support import simulate, table

SEED = 20261220
OF_NO_COINTEGRATION = {
    name: {"name": name}
    for name in (
        "iv_ecm",
        "iv_adl",
        "iv_eg",
        "iv_eg_plus",
        "ecm",
        "adl",
        "engle_granger",
        "phillips_ouliaris",
    )
} | {name: {"name": name} for name in ("johansen", "bounds", "gregory_hansen")}
OF_COINTEGRATION = {name: {"name": name} for name in ("hansen_lc", "shin")}


def with_known_beta(k):
    known = {f"{name}, β known": {"name": name, "beta": [1] * k} for name in ("iv_ecm", "ecm")}
    return OF_NO_COINTEGRATION | known


def with_bootstrap(k):
    """A bootstrap for each replication is costly, so these have few draws and join only the smaller tables."""
    options = {"p_value_method": "bootstrap", "draws": 200}
    resampled = {
        f"{name}, bootstrap": {"name": name, **options} for name in ("phillips_ouliaris", "johansen")
    }
    return with_known_beta(k) | resampled


def rates(design, trend, tests, replications):
    cell = simulate(
        designs=[design], trend=trend, tests=list(tests.values()), replications=replications, seed=SEED
    ).cells[0]
    return {label: found.rejection_rate for label, found in zip(tests, cell.tests, strict=True)}


def show(title, columns):
    labels = next(iter(columns.values()))
    rows = [
        [f"`{label}`", *(f"{100 * column[label]:.1f}" for column in columns.values())] for label in labels
    ]
    print(f"### {title}\n\n{table(['test', *columns], rows)}", flush=True)


def autoregressive(nobs, k, alpha, y_root, x_root):
    gamma = [np.diag([y_root] + [x_root] * k).tolist()]
    return {"name": "vecm", "nobs": nobs, "alpha": alpha, "beta": [1] * k, "gamma": gamma}


def main(replications=10_000):
    for trend in ("c", "ct"):
        columns = {}
        for nobs, k in itertools.product((50, 100, 300), (1, 3)):
            walks = {"name": "kremers", "nobs": nobs, "k": k, "phi": 0.5}
            white_noise = walks | {"phi": 1, "delta": -1}
            columns[f"T={nobs}, k={k}"] = rates(walks, trend, with_known_beta(k), replications) | rates(
                white_noise, trend, OF_COINTEGRATION, replications
            )
        show(f"Size with independent errors, trend {trend}", columns)

    fewer, columns = replications // 5, {}
    for nobs, k, root in ((50, 1, 0.5), (100, 1, 0.5), (100, 3, 0.5), (300, 1, 0.5), (100, 1, -0.5)):
        walks = autoregressive(nobs, k, [0] * (k + 1), root, root)
        errors = {"name": "kremers", "nobs": nobs, "k": k, "delta": root - 1}
        columns[f"T={nobs}, k={k}, ρ={root}"] = rates(walks, "c", with_bootstrap(k), fewer) | rates(
            errors, "c", OF_COINTEGRATION, fewer
        )
    show("Size with autocorrelated errors and chosen lags", columns)

    alternatives = {
        "T=100, k=1": {"name": "kremers", "delta": -0.15},
        "T=100, k=3": {"name": "kremers", "k": 3, "delta": -0.15},
        "T=300, k=1, δ=−0.05": {"name": "kremers", "nobs": 300, "delta": -0.05},
        "strong signal": {"name": "kremers", "delta": -0.05, "phi": 0.5, "s": 6},
        "only x adjusts": autoregressive(100, 1, [0, 0.15], 0, 0),
    }
    columns = {}
    for label, design in alternatives.items():
        k = design.get("k", 1)
        walks = design | ({"alpha": [0, 0]} if "alpha" in design else {"delta": 0})
        columns[label] = rates(design, "c", with_bootstrap(k), fewer) | rates(
            walks, "c", OF_COINTEGRATION, fewer
        )
    show("Power", columns)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
