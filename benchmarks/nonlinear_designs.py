"""Pairs with threshold adjustment or long memory, and the troubles that their benchmarks add."""

import sys
from collections import defaultdict

import numpy as np
from scipy.signal import lfilter

from benchmarks.support import single_threaded
from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.convolution import fractional_difference
from cointegrate.engine.core.sample import Sample

SEED, LENGTHS = 2718, (100, 250)
TROUBLES = ("none", "autocorrelation", "GARCH", "variance shift", "seasons", "break")
_BURN_IN = 50


def shocks(random, nobs, trouble):
    """Two rows with correlation 0.5: AR(0.4), GARCH(0.15, 0.8), or three times as large from the middle on.

    With strong feedback the correlation is 0.8, and the first row is three times as large as the second.
    """
    covariance = [[9, 2.4], [2.4, 1]] if trouble == "strong feedback" else [[1, 0.5], [0.5, 1]]
    values = np.linalg.cholesky(covariance) @ random.normal(size=(2, nobs + _BURN_IN))
    if trouble == "autocorrelation":
        values = lfilter([1], [1, -0.4], values)
    if trouble == "GARCH":
        variance = np.ones(2)
        for column in values.T:
            column *= variance**0.5
            variance = 0.05 + 0.15 * column**2 + 0.8 * variance
    if trouble == "variance shift":
        values[:, -nobs // 2 :] *= 3
    return values[:, _BURN_IN:]


def sample_of(y, x, trouble="none"):
    """With quarterly seasons, or a shift of eight shocks in y after 40% of the rows. Either is declared.

    Three declared breaks need no size, since the answer does not depend on it.
    """
    time, terms = np.arange(len(y)), {}
    if trouble == "seasons":
        y, x = y + np.array([3, -1, 0, -2])[time % 4], x + np.array([-1, 2, 1, -2])[time % 4]
        terms = {"seasonal": 4}
    if trouble == "break":
        step = 1.0 * (time >= 0.4 * len(y))
        y, terms = y + 8 * step, {"events": Columns(("break",), step[None, None])}
    if trouble == "three breaks":
        steps = 1.0 * (time >= np.array([[0.25], [0.5], [0.75]]) * len(y))
        terms = {"events": Columns(("first", "second", "third"), steps[None])}
    return Sample(Columns(("y",), y[None, None]), Columns(("x",), x[None, None]), strict=True, **terms)


def threshold_pair(random, nobs, trouble, speed):
    """y = x + e, where x is a random walk and Δe_t = speed(e_{t−1}, Δe_{t−1})·e_{t−1} + shock."""
    own, of_x = shocks(random, nobs, trouble)
    gap, change, gaps = 0.0, 0.0, []
    for shock in own.tolist():
        change = speed(gap, change) * gap + shock
        gap += change
        gaps.append(gap)
    return sample_of(of_x.cumsum() + gaps, of_x.cumsum(), trouble)


def ordinary_pair(random, nobs, trouble, root, moving_average=0):
    """y = x + e, where x is a random walk and e an ARMA(1, 1)."""
    own, of_x = shocks(random, nobs, trouble)
    return sample_of(of_x.cumsum() + lfilter([1, moving_average], [1, -root], own), of_x.cumsum(), trouble)


def fractional_pair(random, nobs, trouble, orders, slope):
    """y = slope·x + e, where e and x have these `orders` of integration."""
    gap, x = fractional_difference(shocks(random, nobs, trouble)[:, None], -np.array(orders, float))[:, 0]
    return sample_of(slope * x + gap, x, trouble)


def sticky_pair(random, nobs):
    """y stands still, but in a quarter of the periods it is reset to x plus noise."""
    noise, of_x = shocks(random, nobs, "none")
    resets = np.maximum.accumulate(np.arange(nobs) * (random.random(nobs) < 0.25))
    return sample_of((of_x.cumsum() + 0.3 * noise)[resets], of_x.cumsum())


def volatile_pair(random, nobs):
    """A linear gap with the root 0.7, whose shocks have the variance 1 + 0.2·e²."""
    own, of_x = shocks(random, nobs, "none")
    gap, gaps = 0.0, []
    for shock in own.tolist():
        gap = 0.7 * gap + (1 + 0.2 * gap**2) ** 0.5 * shock
        gaps.append(gap)
    return sample_of(of_x.cumsum() + gaps, of_x.cumsum())


def disturbed_pair(random, nobs, size, rows):
    """A linear gap with the root 0.7, and `size` added to some `rows` of y. That is not declared."""
    sample = ordinary_pair(random, nobs, "none", 0.7)
    sample.y.values[:, :, rows] += size
    return sample


# Symmetric adjustment that can pass for a threshold.
LOOK_ALIKES = {
    "sticky price": sticky_pair,
    "volatility that grows with the gap": volatile_pair,
    "undeclared shift": lambda random, nobs: disturbed_pair(random, nobs, 4, slice(3 * nobs // 4, None)),
    "undeclared outlier": lambda random, nobs: disturbed_pair(random, nobs, 8, nobs // 2),
}


class Figures(defaultdict):
    """For each cell, its figures in every replication."""

    def percent(self, *cell):
        """Their mean, in which NaN is left out."""
        return 100 * np.nanmean(self[cell], axis=0)


def run_parts(parts):
    """Print the table of each part that the command line names, or of all.

    `part(random, seed)` yields each cell with its figures in one replication, and `parts[part]` makes their table.
    """
    single_threaded()
    replications, wanted = int(sys.argv[1]) if sys.argv[1:] else 1000, sys.argv[2:]
    for stream, (part, tabulate) in enumerate(parts.items()):
        if wanted and part.__name__ not in wanted:
            continue
        found = Figures(list)
        with np.errstate(all="ignore"):
            for number in range(replications):
                for cell, figures in part(np.random.default_rng([SEED, stream, number]), number):
                    found[cell].append(figures)
            print(tabulate(found), flush=True)


def listed(rates, decimals=1):
    return ", ".join(f"{rate:.{decimals}f}" for rate in rates)
