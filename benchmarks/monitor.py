"""False alarms and delays of /v1/monitor at 5%: python -m benchmarks.monitor [REPLICATIONS].

A sample of T rows calibrates on its first half and watches the second. Each has a threshold of its own, from 99
draws, which serves three futures: nothing changes, the error's shocks triple, or the level shifts by three
standard deviations of the error. Either change comes a quarter of the way into the horizon.

The delay counts the rows from the first shifted one to the alarm, so it is zero if they are the same. Earlier alarms
are left out, and a shift that is missed counts as the longest delay.
"""

import sys
from dataclasses import dataclass

import numpy as np
from scipy.signal import lfilter

from benchmarks.support import single_threaded, table
from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.draws import Draws
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.monitor.detectors import Cusum, WagnerWied
from cointegrate.engine.monitor.threshold import find_threshold
from cointegrate.engine.monitor.watch import Watch

DRAWS, SIGNIFICANCE, BURN_IN = 99, 0.05, 100


@dataclass(frozen=True)
class Design:
    root: float = 0.5
    moving_average: float = 0.0
    correlation: float = 0.5  # of the error's shock with those of x
    k: int = 1
    x_root: float = 0.0  # of the changes in x
    trend: str = "c"
    seasonal: int | None = None
    early_scale: float = 1.0  # of the error's shocks in the first half of the calibration


DESIGNS = {
    "root 0.5": Design(),
    "root 0.8": Design(root=0.8),
    "root 0.7, two x with momentum": Design(root=0.7, k=2, x_root=0.4, correlation=0.7),
    "root 0.5, moving average": Design(moving_average=0.4),
    "root 0.6, seasons": Design(root=0.6, seasonal=4),
    "root 0.6, `ct`": Design(root=0.6, trend="ct"),
    "root 0.6, shocks halve in the calibration": Design(root=0.6, early_scale=2),
}


def futures(design, nobs, replications, random):
    """The three samples, which share their first rows, and the row of the change."""
    change, time = nobs // 2 + nobs // 8, np.arange(-BURN_IN, nobs)
    steps = random.standard_normal((replications, design.k, len(time)))
    own = random.standard_normal((replications, len(time)))
    shocks = design.correlation * steps.sum(axis=1) / design.k**0.5 + (1 - design.correlation**2) ** 0.5 * own
    shocks *= np.where(time < nobs // 4, design.early_scale, 1)
    x = (lfilter([1], [1, -design.x_root], steps) + 0.3 * (design.trend == "ct")).cumsum(axis=2)
    mean = 1 + x.sum(axis=1) + 0.1 * time * (design.trend == "ct")
    if design.seasonal:
        mean += 3 * np.cos(2 * np.pi * time / design.seasonal)
        x = x + 2 * np.sin(2 * np.pi * time / design.seasonal)

    def error(shocks):
        return lfilter([1, design.moving_average], [1, -design.root], shocks)

    sigma, later = np.linalg.norm(error(np.eye(1, 500)[0])), time >= change
    errors = (error(shocks), error(shocks * np.where(later, 3, 1)), error(shocks) + 3 * sigma * later)
    regressors = Columns(tuple(f"x{j}" for j in range(design.k)), x[:, :, BURN_IN:].copy())
    outcomes = (Columns(("y",), (mean + each)[:, None, BURN_IN:].copy()) for each in errors)
    return [Sample(y, regressors, design.trend, design.seasonal) for y in outcomes], change


def figures(detector, samples, change):
    """The shares of false alarms in the first two futures, and the median delay in the third."""
    c = samples[0].nobs // 2
    watches = [Watch(sample, c, c).net() for sample in samples]
    thresholds = np.empty((samples[0].size, 1))
    for r in range(len(thresholds)):
        one = watches[0].members(np.array([r]))
        thresholds[r] = find_threshold(
            detector, one.calibration, one.sample, SIGNIFICANCE, Draws(DRAWS, r)
        ).value
    stable, tripled, shifted = (detector.path(watch).statistics > thresholds for watch in watches)
    delays = np.where(shifted.any(axis=1), shifted.argmax(axis=1) + c - change, np.inf)
    return stable.any(axis=1).mean(), tripled.any(axis=1).mean(), np.median(delays[delays >= 0])


def rows(detector, designs, lengths, replications, seed):
    for number, (name, design) in enumerate(designs.items()):
        found = [
            figures(
                detector, *futures(design, nobs, replications, np.random.default_rng([seed, number, nobs]))
            )
            for nobs in lengths
        ]
        stable, tripled, delays = zip(*found, strict=True)
        shares = (" / ".join(f"{100 * share:.1f}" for share in each) for each in (stable, tripled))
        yield [name, *shares, " / ".join(f"{delay:.0f}" if delay < np.inf else "missed" for delay in delays)]


def main(replications=1000):
    single_threaded()
    header = ["design", "false alarms, %", "if the shocks triple, %", "median delay"]
    for detector, lengths in ((Cusum(), (100, 200)), (WagnerWied(), (200,))):
        print(f"{detector.name}, T = {' / '.join(map(str, lengths))}\n")
        print(table(header, rows(detector, DESIGNS, lengths, replications, seed=2025)), flush=True)
    name = "root 0.7, two x with momentum"  # where BIC often leaves out a lag that matters
    print("cusum with `lags` 1, T = 100 / 200\n")
    print(table(header, rows(Cusum(lags=1), {name: DESIGNS[name]}, (100, 200), replications, seed=2025)))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
