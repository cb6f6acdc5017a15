"""Pairs with threshold adjustment or long memory, and the troubles that their benchmarks add."""

from collections import defaultdict

import numpy as np
from scipy.signal import lfilter

from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.convolution import fractional_difference
from cointegrate.engine.core.sample import Sample

TROUBLES = ("none", "autocorrelation", "GARCH", "variance shift", "seasons", "break")
_BURN_IN = 50


def shocks(random, nobs, trouble):
    """Two rows with correlation 0.5: AR(0.4), GARCH(0.15, 0.8), or three times as large from the middle on."""
    values = np.linalg.cholesky([[1, 0.5], [0.5, 1]]) @ random.normal(size=(2, nobs + _BURN_IN))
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
    """With quarterly seasons, or a shift of eight shocks in y after 40% of the rows. Either is declared."""
    time, terms = np.arange(len(y)), {}
    if trouble == "seasons":
        y, x = y + np.array([3, -1, 0, -2])[time % 4], x + np.array([-1, 2, 1, -2])[time % 4]
        terms = {"seasonal": 4}
    if trouble == "break":
        step = 1.0 * (time >= 0.4 * len(y))
        y, terms = y + 8 * step, {"events": Columns(("break",), step[None, None])}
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


def percentages(replicate, replications):
    """The mean of each cell over `replicate(number)`, which yields cells and their figures. NaN is left out."""
    found = defaultdict(list)
    with np.errstate(all="ignore"):
        for number in range(replications):
            for cell, figures in replicate(number):
                found[cell].append(figures)
    return {cell: 100 * np.nanmean(figures, axis=0) for cell, figures in found.items()}


def listed(rates, decimals=1):
    return ", ".join(f"{rate:.{decimals}f}" for rate in rates)
