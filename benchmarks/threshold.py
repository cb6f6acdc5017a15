"""Size, power and coverage of the threshold models: python -m benchmarks.threshold [REPLICATIONS [PART...]].

The parts are `size`, `power` and `look_alikes`. Lags are chosen by BIC, and the slope and the thresholds are estimated.
Tests are at 5% and intervals at 95%.
"""

from dataclasses import replace
from itertools import product

import numpy as np

from benchmarks.nonlinear_designs import LENGTHS, LOOK_ALIKES, TROUBLES, listed, run_parts, threshold_pair
from benchmarks.support import table
from cointegrate.engine.core.draws import Draws
from cointegrate.engine.core.errors import InputError
from cointegrate.engine.systems.threshold.inference import infer_speeds, model_class, p_value

MODELS = ("kink", "tar", "mtar", "band", "vecm")
NULLS = {"cointegration": lambda gap, change: 0, "linearity": lambda gap, change: -0.3}
TESTS = [(test, name) for test, name in product(NULLS, MODELS) if test in model_class(name).tests]
# Each design's speed as a function of the last gap and change, and that speed in each regime.
DESIGNS = {
    "kink": (lambda gap, change: -0.1 if gap < 0 else -0.6, (-0.1, -0.6)),
    "steep kink": (lambda gap, change: -0.04 if gap < 0 else -0.7, (-0.04, -0.7)),
    "jump at 0.7": (lambda gap, change: -0.1 if gap < 0.7 else -0.6, (-0.1, -0.6)),
    "momentum": (lambda gap, change: -0.1 if change < 0 else -0.6, (-0.1, -0.6)),
    "band of ±1": (lambda gap, change: 0 if abs(gap) < 1 else -0.6, (-0.6, 0, -0.6)),
    "band of ±1.5": (lambda gap, change: 0 if abs(gap) < 1.5 else -0.6, (-0.6, 0, -0.6)),
    "uneven band": (lambda gap, change: -0.25 if gap < -1 else 0 if gap < 1 else -0.6, (-0.25, 0, -0.6)),
}
ALTERNATIVES = [
    *product(("kink", "tar", "vecm"), ["kink"]),
    ("tar", "jump at 0.7"),
    ("mtar", "momentum"),
    *product(["band"], ("band of ±1", "band of ±1.5", "uneven band")),
    *product(("kink", "tar", "vecm"), ["steep kink"]),
]


def settled(name, sample):
    model = model_class(name)(name=name)
    view = model.view(sample)
    return model.with_lags(view, "bic"), view


def rejects(model, view, test, draws):
    """NaN where there is no p-value, as when a band has no candidate."""
    found = p_value(model, replace(view, strict=False) if model.name == "band" else view, test, draws).value
    return np.nan if np.isnan(found) else found <= 0.05


def coverage(model, view, speeds, draws):
    """For each regime: whether the interval covers, its length, the estimate, and the corrected estimate."""
    try:
        found = infer_speeds(model, view, draws, 0.95)
    except InputError:
        return np.full((4, len(speeds)), np.nan)
    low, high = found.intervals.T
    estimates = model.rho(view, model.regimes(view)).estimates[0]
    return np.array([(low <= speeds) & (speeds <= high), high - low, estimates, found.corrected])


def size(random, seed):
    for (test, name), trouble, nobs in product(TESTS, TROUBLES, LENGTHS):
        model, view = settled(name, threshold_pair(random, nobs, trouble, NULLS[test]))
        yield (test, name, trouble, nobs), rejects(model, view, test, Draws(39, seed))


def size_table(found):
    rows = []
    for test, name in TESTS:
        sizes = [[found.percent(test, name, trouble, nobs) for nobs in LENGTHS] for trouble in TROUBLES]
        rows.append([f"`{test}`", f"`{name}`", *map(listed, sizes), f"{np.mean(sizes):.1f}"])
    return table(["Size at T = 100, 250", "Model", *TROUBLES, "Mean"], rows)


def power(random, seed):
    for name, design in ALTERNATIVES:
        speed, speeds = DESIGNS[design]
        for nobs in LENGTHS:
            model, view = settled(name, threshold_pair(random, nobs, "none", speed))
            yield (name, design, nobs), rejects(model, view, "linearity", Draws(199, seed))
        for trouble in ("none", "GARCH"):
            model, view = settled(name, threshold_pair(random, 250, trouble, speed))
            yield (name, design, trouble), coverage(model, view, speeds, Draws(99, seed))


def power_table(found):
    rows = []
    for cell in ALTERNATIVES:
        rates = [[found.percent(*cell, nobs) for nobs in LENGTHS]]
        rates += [found.percent(*cell, trouble)[0] for trouble in ("none", "GARCH")]
        medians = np.nanmedian(found[*cell, "none"], axis=0)[1:]
        rows.append([*cell, *map(listed, rates), *(listed(each, 2) for each in medians)])
    header = ["Power at T = 100, 250", "Coverage at T = 250", "With GARCH", "Length", "Estimate", "Corrected"]
    return table(["Model", "Design", *header], rows)


def look_alikes(random, seed):
    for (design, pair), name in product(LOOK_ALIKES.items(), MODELS):
        yield (design, name), rejects(*settled(name, pair(random, 250)), "linearity", Draws(39, seed))


def look_alikes_table(found):
    rows = [[design, *(f"{found.percent(design, name):.1f}" for name in MODELS)] for design in LOOK_ALIKES]
    return table(["False thresholds at T = 250", *MODELS], rows)


PARTS = {size: size_table, power: power_table, look_alikes: look_alikes_table}

if __name__ == "__main__":
    run_parts(PARTS)
