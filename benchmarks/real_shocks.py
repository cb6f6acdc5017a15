"""Size and power on pairs built from real series that arch and statsmodels ship.

Windows of two series that share no year are unrelated. For a relation, y becomes x plus an AR(1) gap whose shocks
are the changes of the other window. The truth is then known, and the shocks keep their spikes, skew and volatility.

python -m benchmarks.real_shocks [REPLICATIONS]
"""

import sys
from dataclasses import dataclass

import numpy as np
from arch.data import core_cpi, default, frenchdata, nasdaq, sp500, wti
from scipy.signal import lfilter
from statsmodels.datasets import macrodata

from benchmarks.no_relation import SEED, batch_of, rate
from benchmarks.support import single_threaded, table

TESTS = {
    "`combined`": {"name": "combined"},
    "unweighted": {"name": "combined", "weighted": False},
    "`johansen`": {"name": "johansen"},
}


@dataclass(frozen=True)
class Series:
    values: np.ndarray
    first_year: float
    per_year: int


def markets():
    """None of these series played a part in the design of the tests."""
    factors, yields = frenchdata.load(), default.load()
    daily = [
        (sp500.load()["Adj Close"], 1999),
        (nasdaq.load()["Adj Close"], 1999),
        (wti.load().iloc[:, 0].dropna(), 1986),
    ]
    return [
        *(Series(np.log(prices.to_numpy(float)), year, 252) for prices, year in daily),
        *(Series(yields[name].to_numpy(), 1919, 12) for name in ("AAA", "BAA")),
        *(
            Series(np.log1p(factors[name] / 100).cumsum().to_numpy(), 1926.5, 12)
            for name in ("Mkt-RF", "SMB", "HML")
        ),
    ]


def economy():
    """US national accounts, money, prices and rates. Six of them were among the series that guided the design."""
    quarterly = macrodata.load_pandas().data
    in_logs = ("realgdp", "realcons", "realinv", "realgovt", "realdpi", "m1", "cpi")
    return [
        *(Series(np.log(quarterly[name].to_numpy()), 1959, 4) for name in in_logs),
        *(Series(quarterly[name].to_numpy(), 1959, 4) for name in ("tbilrate", "unemp")),
        Series(np.log(core_cpi.load().iloc[:, 0].to_numpy()), 1957, 12),
    ]


def unrelated_windows(random, pool, nobs):
    while True:
        windows, spans = [], []
        for i in random.choice(len(pool), 2, replace=False):
            series = pool[i]
            first = random.integers(len(series.values) - nobs + 1)
            windows.append(series.values[first : first + nobs])
            spans.append(series.first_year + np.array([first, first + nobs]) / series.per_year)
        if spans[0][1] + 1 < spans[1][0] or spans[1][1] + 1 < spans[0][0]:
            return windows


def pair(random, pool, nobs, root):
    y, x = unrelated_windows(random, pool, nobs)
    if root == 1:
        return y, x
    shocks = np.diff(y, prepend=y[0])
    shocks = (shocks - shocks.mean()) / shocks.std() * np.diff(x).std()
    return x + lfilter([1], [1, -root], shocks), x


def main(replications=1000):
    single_threaded()
    settings = {
        "Markets, T = 100, root 0.8": (markets(), 100, 0.8),
        "Markets, T = 250, root 0.92": (markets(), 250, 0.92),
        "Markets and the economy, T = 100, root 0.8": (markets() + economy(), 100, 0.8),
    }
    rows = []
    for label, (pool, nobs, root) in settings.items():
        random = np.random.default_rng(SEED)
        unrelated, related = (
            batch_of(np.array([pair(random, pool, nobs, each) for _ in range(replications)]))
            for each in (1, root)
        )
        rows.append(
            [label, *(f"{rate(related, test):.1f} ({rate(unrelated, test):.1f})" for test in TESTS.values())]
        )
    print(table(["series", *TESTS], rows))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
