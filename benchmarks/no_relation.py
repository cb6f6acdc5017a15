"""Size and power where growth shifts, changes reverse or volatility moves, and the size of the unit-root tests.

The designs in GUIDING were used to choose the null model and the combined test, on other seeds. The rest were not.

python -m benchmarks.no_relation [REPLICATIONS]
"""

import sys
from dataclasses import dataclass

import numpy as np
from pydantic import TypeAdapter
from scipy.signal import lfilter

from benchmarks.support import single_threaded, table
from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.hypothesis.base import run_test
from cointegrate.engine.hypothesis.p_values import rejections
from cointegrate.engine.hypothesis.registry import Test

SEED, BURN_IN = 20261221, 50


@dataclass(frozen=True)
class Design:
    """Independent walks, or with a `root` below one, y = Σx + an AR(1) gap. Shocks are N(0, 1) unless stated."""

    nobs: int = 100
    k: int = 1
    root: float = 1.0
    trend: str = "c"
    ar: tuple = (0.0, 0.0)  # of the shocks of y and of x
    ma: tuple = (0.0, 0.0)
    growth: tuple = (0.0, 0.0)  # before and after the shift
    shift_at: tuple = (0.5, 0.5)  # as a share of the sample, in y and in x
    wandering_growth: float = 0.0  # the size of the shocks to a growth rate with a root of 0.97
    late_scale: float = 1.0  # of all the shocks in the last third
    gap_scale: float = 1.0
    follows: float = 0.0  # an unrelated y gains this multiple of the first x, so that the two move together
    heavy_tails: bool = False  # Student's t with three degrees of freedom
    moves: float = 1.0  # the share of periods in which a series moves at all
    noise: float = 0.0  # the standard deviation of an error in measuring each series
    seasonal: int | None = None  # a declared pattern

    def draw(self, random, size):
        shape, time = (size, self.k + 1, BURN_IN + self.nobs), np.arange(-BURN_IN, self.nobs)
        shocks = random.standard_t(3, shape) if self.heavy_tails else random.normal(size=shape)
        if self.moves < 1:
            shocks *= random.random(shape) < self.moves
        shocks[:, :, time >= 2 * self.nobs / 3] *= self.late_scale
        shocks += lfilter([self.wandering_growth], [1, -0.97], random.normal(size=shape))
        for side, series in enumerate((slice(1), slice(1, None))):
            shocks[:, series] = lfilter([1, self.ma[side]], [1, -self.ar[side]], shocks[:, series])
            if side or self.root == 1:
                shocks[:, series] += np.where(time < self.shift_at[side] * self.nobs, *self.growth)
        levels = shocks.cumsum(axis=2)
        if self.root < 1:
            levels[:, 0] = levels[:, 1:].sum(axis=1) + lfilter(
                [self.gap_scale], [1, -self.root], shocks[:, 0]
            )
        levels[:, :1] += self.follows * levels[:, 1:2].sum(axis=1, keepdims=True)
        if self.noise:
            levels += self.noise * random.normal(size=shape)
        if self.seasonal:
            levels += 3 * np.sin(2 * np.pi * time / self.seasonal)
        return batch_of(levels[:, :, BURN_IN:], trend=self.trend, seasonal=self.seasonal)


GUIDING = {
    "Growth falls from 1.0σ to 0.3σ, T = 160": Design(160, growth=(1, 0.3)),
    "The same at different dates": Design(160, growth=(1, 0.3), shift_at=(0.35, 0.65)),
    "Growth falls from 0.9σ to 0.5σ, T = 160": Design(160, growth=(0.9, 0.5)),
    "Growth wanders, T = 240": Design(240, wandering_growth=0.25),
    "MA(−0.5) changes": Design(ma=(-0.5, -0.5)),
    "MA(−0.7) changes": Design(ma=(-0.7, -0.7)),
    "MA(−0.3) changes in the gap alone": Design(ma=(-0.3, 0), follows=2),
    "MA(−0.7) changes in the gap alone": Design(ma=(-0.7, 0), follows=2),
    "Each series moves in one period of ten": Design(moves=0.1),
    "Related: root 0.3, T = 50": Design(50, root=0.3),
    "Related: root 0.87, shocks quadruple for the last third, T = 150": Design(150, root=0.87, late_scale=4),
    "Related: root 0.8, AR(0.5) changes of x": Design(root=0.8, ar=(0, 0.5)),
    "Related: y = x + 4σ noise": Design(root=0, gap_scale=4),
    "Related: root 0.3, and 1.5σ noise on each series": Design(root=0.3, noise=1.5),
}
HELD_OUT = {
    "Growth quickens early, k = 2, `ct`": Design(
        120, 2, trend="ct", growth=(0.1, 0.8), shift_at=(0.25, 0.25)
    ),
    "Growth stops late, AR(0.3), seasons": Design(
        200, ar=(0.3, 0.3), growth=(0.8, 0), shift_at=(0.75, 0.7), seasonal=4
    ),
    "MA(−0.6) changes, k = 2, T = 250, a drift": Design(250, 2, ma=(-0.6, -0.6), growth=(0.2, 0.2)),
    "MA(−0.5) changes, T = 50": Design(50, ma=(-0.5, -0.5)),
    "t(3) shocks that fall to a third, 12 seasons": Design(
        96, late_scale=1 / 3, heavy_tails=True, seasonal=12
    ),
    "Related: root 0.8, growth slows, k = 2": Design(120, 2, 0.8, growth=(1, 0.3)),
    "Related: root 0.7, t(3) shocks, T = 60, `ct`": Design(60, root=0.7, trend="ct", heavy_tails=True),
}
ONE_SERIES = {
    "Clean": Design(k=0),
    "`ct`, with a drift": Design(k=0, trend="ct", growth=(0.5, 0.5)),
    "AR(0.5) changes": Design(k=0, ar=(0.5, 0)),
    "Shocks quadruple for the last third": Design(k=0, late_scale=4),
    "MA(−0.5) changes": Design(k=0, ma=(-0.5, 0)),
    "T = 50": Design(50, k=0),
    "T = 400, by the limit": Design(400, k=0),
    "Stationary: root 0.85": Design(k=0, root=0.85),
}


def batch_of(levels, **fields):
    """A sample from an array of (replications, series, time), with y first."""
    names = tuple(f"x{j}" for j in range(1, levels.shape[1]))
    y, x = np.ascontiguousarray(levels[:, :1]), np.ascontiguousarray(levels[:, 1:])
    return Sample(Columns(("y",), y), Columns(names, x), stream=(SEED,), **fields)


def rate(sample, options):
    """The percentage that a test rejects at 5%, with its default p-value. A bootstrap has 199 draws."""
    test = TypeAdapter(Test).validate_python(options)
    return 100 * rejections(sample, test, run_test(sample, test), 0.05).mean()


def show(designs, tests, replications):
    rows = []
    for number, (label, design) in enumerate(designs.items()):
        sample = design.draw(np.random.default_rng([SEED, number]), replications)
        rows.append([label, *(f"{rate(sample, test):.1f}" for test in tests)])
    print(table(["design", *(f"`{test}`" for test in tests)], rows), flush=True)


def main(replications=1000):
    single_threaded()
    show(GUIDING, ("combined", "johansen"), replications)
    show(HELD_OUT, ("combined", "johansen"), replications)
    show(ONE_SERIES, ("adf", "dfgls"), replications)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
