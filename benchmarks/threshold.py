"""Size, power and coverage of the threshold models: python -m benchmarks.threshold [REPLICATIONS].

Lags are chosen by BIC, and the slope and the thresholds are estimated. Tests are at 5% and intervals at 95%.
"""

import sys
from dataclasses import replace
from itertools import product

import numpy as np

from benchmarks.nonlinear_designs import TROUBLES, listed, percentages, threshold_pair
from benchmarks.support import single_threaded, table
from cointegrate.engine.core.draws import Draws
from cointegrate.engine.systems.threshold.inference import model_class, p_value, rho_margins

SEED, LENGTHS = 2024, (100, 250)
MODELS = ("kink", "tar", "mtar", "band", "vecm")
NULLS = {"cointegration": lambda gap, change: 0, "linearity": lambda gap, change: -0.3}
# The model, the design, its speed as a function of the last gap and change, and that speed in each regime.
KINK = (lambda gap, change: -0.1 if gap < 0 else -0.6, (-0.1, -0.6))
ALTERNATIVES = [
    ("kink", "kink", *KINK),
    ("tar", "kink", *KINK),
    ("vecm", "kink", *KINK),
    ("mtar", "momentum", lambda gap, change: -0.1 if change < 0 else -0.6, (-0.1, -0.6)),
    ("band", "band of ±1", lambda gap, change: 0 if abs(gap) < 1 else -0.6, (-0.6, 0, -0.6)),
    ("band", "band of ±1.5", lambda gap, change: 0 if abs(gap) < 1.5 else -0.6, (-0.6, 0, -0.6)),
]


def settled(name, sample):
    model = model_class(name)(name=name)
    view = model.view(sample)
    return model.with_lags(view, "bic"), view


def rejects(model, view, test, draws):
    """NaN where no threshold is a candidate, as a band may have none."""
    statistic = model.statistics(replace(view, strict=False))[test][0]
    return np.nan if np.isnan(statistic) else p_value(model, view, test, statistic, draws).value <= 0.05


def covers(model, view, speeds, draws):
    regimes = model.regimes(replace(view, strict=False))
    if np.isnan(regimes.thresholds).any():
        return np.full(len(speeds), np.nan)
    errors = model.rho(view, regimes).estimates[0] - speeds
    return np.abs(errors) <= rho_margins(model, view, regimes, draws, 0.95)


def replicate(number):
    """One sample of every design. Size and coverage need few draws, and power more."""
    random = np.random.default_rng([SEED, number])
    for (test, speed), trouble, nobs, name in product(NULLS.items(), TROUBLES, LENGTHS, MODELS):
        if test in model_class(name).tests:
            model, view = settled(name, threshold_pair(random, nobs, trouble, speed))
            yield (test, name, trouble, nobs), rejects(model, view, test, Draws(39, number))
    for name, design, speed, speeds in ALTERNATIVES:
        for nobs in LENGTHS:
            model, view = settled(name, threshold_pair(random, nobs, "none", speed))
            yield ("power", name, design, nobs), rejects(model, view, "linearity", Draws(99, number))
        for trouble in ("none", "GARCH"):
            model, view = settled(name, threshold_pair(random, 250, trouble, speed))
            yield ("coverage", name, design, trouble), covers(model, view, speeds, Draws(39, number))


def report(rates):
    rows = []
    for test, name in product(NULLS, MODELS):
        if test in model_class(name).tests:
            sizes = [[rates[test, name, trouble, nobs] for nobs in LENGTHS] for trouble in TROUBLES]
            rows.append([f"`{test}`", f"`{name}`", *map(listed, sizes), f"{np.mean(sizes):.1f}"])
    print(table(["Size at T = 100, 250", "Model", *TROUBLES, "Mean"], rows))
    rows = []
    for name, design, *_ in ALTERNATIVES:
        power = [rates["power", name, design, nobs] for nobs in LENGTHS]
        coverage = [rates["coverage", name, design, trouble] for trouble in ("none", "GARCH")]
        rows.append([f"`{name}`", design, *(listed(each, 0) for each in (power, *coverage))])
    print(
        table(
            ["Model", "Design", "Power at T = 100, 250", "Coverage by regime at T = 250", "With GARCH"], rows
        )
    )


if __name__ == "__main__":
    single_threaded()
    report(percentages(replicate, int(sys.argv[1]) if sys.argv[1:] else 1000))
