"""Coverage of the ARDL's forecast intervals, beside those from Student's t.

Run as `python -m benchmarks.ardl_forecasts [replications]`.
"""

import sys
from dataclasses import replace

import numpy as np

from benchmarks.ardl import LENGTHS, LEVEL, RELATIONS, fitted, show
from benchmarks.support import single_threaded
from cointegrate.engine.core.random import generator
from cointegrate.engine.systems.ardl.forecasts import Forecaster

STEPS = 8
DESIGNS = {name: RELATIONS[name] for name in ("Two I(1) x", "Slow adjustment, ρ = −0.2")}
DESIGNS["Shocks triple in the last third"] = replace(RELATIONS["Two I(1) x"], late_scale=3)


def covers(design, nobs, seed):
    """By the bootstrap and then by Student's t, at each step."""
    whole = design.draw(generator(2026, nobs, seed), nobs + STEPS, STEPS)
    y, x = (replace(each, values=each.values[:, :, :nobs].copy()) for each in (whole.y, whole.x))
    equation, bootstrap = fitted(design, replace(whole, y=y, x=x), seed)
    forecaster = Forecaster(bootstrap.model, whole, "classical")
    (mean,), (error,) = forecaster.forecast(equation, bootstrap.sample)
    halves = [forecaster.half_widths(equation, error, LEVEL, each) for each in (bootstrap, None)]
    return np.abs(whole.y.values[0, 0, nobs:] - mean) <= halves


def main(replications=1000):
    single_threaded()
    shares = {
        name: [np.mean([covers(design, nobs, i) for i in range(replications)], axis=0) for nobs in LENGTHS]
        for name, design in DESIGNS.items()
    }
    for step in (1, STEPS):
        show(f"step {step} (Student's t)", shares, (0, step - 1), (1, step - 1))


if __name__ == "__main__":
    with np.errstate(all="ignore"):
        main(*map(int, sys.argv[1:]))
