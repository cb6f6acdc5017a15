"""Coverage and median length of `bootstrap_lr`'s 95% interval, by the criterion that chooses its lags.

python -m benchmarks.lag_choice [REPLICATIONS]
"""

import sys

import numpy as np

from benchmarks.analysis import cell_of
from benchmarks.coverage_designs import DESIGNS, PAIR, equicorrelated, vecm
from benchmarks.support import table
from cointegrate.engine.estimators import inference
from cointegrate.engine.estimators.bootstrap.method import BootstrapLr

CRITERIA = {"bic": {"lags": "bic", "spare_lag": True}, "aic": {"lags": "aic"}}


def diagonal(*weights):
    return [[[weight, 0], [0, weight]] for weight in weights]


def fading_lags(nobs):
    """x overshoots and comes back over several periods, as a noisy series does."""
    gamma = [[[0, 0], [0, weight]] for weight in (-0.3, -0.2, -0.15, -0.1)]
    return vecm("x reverses over four lags", "c", nobs=nobs, alpha=[-0.03, 0.15], beta=[1], gamma=gamma)


def late_lag(nobs):
    fields = {"alpha": [-0.08, 0.02], "beta": [1], "sigma": equicorrelated(2, -0.6)}
    return vecm("a weak third lag", "c", nobs=nobs, gamma=diagonal(0.1, 0.05, 0.2), **fields)


LONG_SHORT_RUNS = [fading_lags(100), fading_lags(200), late_lag(100), late_lag(200)]
SHORT_SHORT_RUNS = [*DESIGNS[:2], vecm("one lag", "c", **PAIR), vecm("one lag", "c", **PAIR, nobs=200)]


def figures(batch, truth, options):
    with np.errstate(all="ignore"):
        fit = inference.estimate(batch, BootstrapLr(draws=99, **options))
        sets = inference.confidence_sets(fit, 0.95)[:, : batch.k]
    lengths = np.diff(inference.hull(sets))
    return f"{100 * inference.contains(sets, truth).mean():.1f} ({np.median(lengths):.2f})"


def main(replications=1000):
    rows = []
    for label, design, trend in LONG_SHORT_RUNS + SHORT_SHORT_RUNS:
        cell = cell_of(design, trend)
        batch = cell.draw(0, replications)
        rows.append([label, *(figures(batch, cell.design.truth(), each) for each in CRITERIA.values())])
    print(table(["design", *CRITERIA], rows))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
