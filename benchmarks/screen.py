"""False discoveries and power of the screen when volatility shifts, with the rows weighted and without.

python -m benchmarks.screen [REPLICATIONS [WORD]]

Stocks are walks with a market factor. In a true pair, the second is the first plus an AR(1) of its own shocks.
"""

import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial

import numpy as np
from scipy.signal import lfilter

from benchmarks.support import table
from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.hypothesis.residual_based import EngleGranger
from cointegrate.engine.screen.pairs import Pairs
from cointegrate.engine.screen.ranking import DISCOVERY, ranked
from cointegrate.engine.screen.testing import screen

SEED = 20261222
TEST = EngleGranger(p_value_method="simulated")


def crisis(random, count, nobs, start=0.0, length=0.1, times=2.5, hit=slice(None)):
    """Shocks, (1 + count, nobs) with the market's first. Those that are `hit` are `times` as volatile for a while."""
    shocks = random.normal(size=(1 + count, nobs))
    shocks[hit, round(start * nobs) : round((start + length) * nobs)] *= times
    return shocks


def garch(random, count, nobs):
    """All shocks share the market's GARCH(1, 1) volatility, with α = 0.09 and β = 0.9."""
    shocks, variance = random.normal(size=(1 + count, nobs)), np.ones(nobs)
    for t in range(1, nobs):
        variance[t] = 0.01 + (0.09 * shocks[0, t - 1] ** 2 + 0.9) * variance[t - 1]
    return shocks * np.sqrt(variance)


def heavy_tails(random, count, nobs):
    return random.standard_t(4, size=(1 + count, nobs))


@cache
def daily_returns():
    """Of the S&P 500, the Nasdaq and WTI on their common days from 1999 to 2018, standardised: (3, days)."""
    from arch.data import nasdaq, sp500, wti

    prices = sp500.load()[["Adj Close"]].join(nasdaq.load()["Close"]).join(wti.load()).dropna()
    returns = np.diff(np.log(prices.to_numpy().T))
    return (returns - returns.mean(axis=1, keepdims=True)) / returns.std(axis=1, keepdims=True)


def real_volatility(random, count, nobs, same_days):
    """The market is a stretch of the S&P 500. Each stock's shocks are real returns with random signs."""
    returns = daily_returns()
    starts = random.integers(returns.shape[1] - nobs, size=(1 if same_days else 1 + count, 1))
    shocks = returns[np.arange(1 + count)[:, None] % 3, starts + np.arange(nobs)]
    shocks[1:] *= random.choice([-1, 1], size=(count, nobs))
    return shocks


def real_stretches(random, count, nobs):
    """Real returns as they were, on days that no two series share, with no market."""
    returns = np.roll(daily_returns(), random.integers(daily_returns().shape[1]), axis=1)
    days = np.arange(count * nobs).reshape(count, nobs)
    return np.vstack([np.zeros(nobs), returns[random.integers(3, size=(count, 1)), days]])


@dataclass(frozen=True)
class Design:
    shocks: Callable = crisis
    count: int = 60
    nobs: int = 750
    true_pairs: int = 5
    root: float = 0.9
    trend: str = "c"
    seasonal: int | None = None
    dropped: float = 0.0  # the share of the days that are missing

    def draw(self, random):
        shocks = self.shocks(random, self.count, self.nobs)
        market, own = shocks[0], shocks[1:]
        series = np.cumsum(random.uniform(0.5, 1.5, (self.count, 1)) * market + own, axis=1)
        second = 2 * np.arange(self.true_pairs) + 1
        series[second] = series[second - 1] + lfilter([1], [1, -self.root], own[second])
        days = np.arange(self.nobs)
        if self.seasonal:
            series += 2 * random.normal(size=(self.count, self.seasonal))[:, days % self.seasonal]
        if self.dropped:  # the same days in each sample, so that one null serves all
            days = days[(np.random.default_rng(SEED).random(self.nobs) > self.dropped) | (days == 0)]
        series = np.ascontiguousarray(series[:, days])
        y, x = (Columns(("",), series[None, [i]]) for i in (0, 1))
        model = Sample(y, x, self.trend, self.seasonal, clock=days[None] if self.dropped else None)
        return Pairs.among(model, series)


CALM = partial(crisis, times=1)
CHOSEN_ON = {"crisis at the start": Design(), "calm": Design(CALM)}
HELD_BACK = {
    "crisis in the middle": Design(partial(crisis, start=0.45)),
    "crisis at the end": Design(partial(crisis, start=0.9)),
    "crisis 5 times as volatile": Design(partial(crisis, times=5)),
    "crisis for half of the days": Design(partial(crisis, length=0.5)),
    "crisis in the market alone": Design(partial(crisis, hit=0)),
    "crisis in a third of the stocks": Design(partial(crisis, hit=slice(1, None, 3))),
    "GARCH": Design(garch),
    "t(4) shocks": Design(heavy_tails),
    "calm, root 0.94": Design(CALM, root=0.94),
    "crisis, no true pair": Design(true_pairs=0),
    "crisis, 10 series": Design(count=10, true_pairs=2),
    "crisis, 3 series": Design(count=3, true_pairs=1),
    "crisis, 250 days, root 0.75": Design(nobs=250, root=0.75),
    "calm, 250 days, root 0.75": Design(CALM, nobs=250, root=0.75),
    "crisis, 100 days, root 0.5": Design(nobs=100, root=0.5),
    "calm, 100 days, root 0.5": Design(CALM, nobs=100, root=0.5),
    "crisis, seasons and a trend": Design(trend="ct", seasonal=5),
    "crisis, 5% of days missing": Design(dropped=0.05),
    "real volatility, same days": Design(partial(real_volatility, same_days=True)),
    "real volatility, other days": Design(partial(real_volatility, same_days=False)),
    "real returns, 20 series of 250 days": Design(real_stretches, 20, 250, true_pairs=2, root=0.75),
}


def discoveries(pairs, true_pairs, weighted):
    """The numbers of false and of true ones."""
    _, q_values, _ = ranked(screen(pairs, TEST, weighted=weighted), TEST)
    is_true = (pairs.y % 2 == 0) & (pairs.x == pairs.y + 1) & (pairs.x < 2 * true_pairs)
    found = q_values <= DISCOVERY
    return (found & ~is_true).sum(), (found & is_true).sum()


def figures(design, replications):
    """The mean false share of the discoveries (the FDR), that share over all screens, and the true pairs found."""
    random = np.random.default_rng(SEED)
    samples = (design.draw(random) for _ in range(replications))
    counts = [
        [discoveries(each, design.true_pairs, weighted) for weighted in (True, False)] for each in samples
    ]
    for false, true in np.transpose(counts, (1, 2, 0)):
        yield f"{100 * np.mean(false / np.maximum(1, false + true)):.1f}"
        yield f"{100 * false.sum() / max(1, (false + true).sum()):.1f}"
        yield f"{true.mean():.2f} of {design.true_pairs}"


def main(replications="1000", word=""):
    header = ["FDR %", "false %", "found", "unweighted: FDR %", "false %", "found"]
    for title, designs in (("designs of the choices", CHOSEN_ON), ("designs held back", HELD_BACK)):
        rows = [[name, *figures(each, int(replications))] for name, each in designs.items() if word in name]
        print(table([title, *header], rows), flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
