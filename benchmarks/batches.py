"""A batch and a first screen beside a loop of each peer, and a batch at growing sizes. All in process, on one core.

python -m benchmarks.batches

A peer's loop is timed on a sample and scaled up. Each ratio of a batch is our processor time over the peer's.
"""

import tracemalloc
from functools import partial

import numpy as np
import pandas as pd
import tsecon
from arch.unitroot.cointegration import FullyModifiedOLS
from statsmodels.tsa.stattools import coint

import cointegrate
from benchmarks.support import cpu_seconds, duration, in_turns, single_threaded, table
from cointegrate.engine.hypothesis.null import simulate

ROUNDS = 9
ENGLE_GRANGER = {"name": "engle_granger", "lags": "aic"}


def walks(*shape):
    return np.random.default_rng(0).normal(size=shape).cumsum(axis=-1)


def long_frame(pairs):
    count, _, nobs = pairs.shape
    index = pd.MultiIndex.from_product([range(count), pd.bdate_range("2020-01-01", periods=nobs)])
    return pd.DataFrame({"y": pairs[:, 0].ravel(), "x": pairs[:, 1].ravel()}, index)


def batch_row(label, pairs, peer, sampled, **options):
    call, columns = partial(cointegrate.batch, long_frame(pairs), **options), pairs[:sampled].mT.copy()
    assert call().failed == 0
    theirs, ours = in_turns(
        ROUNDS,
        lambda: cpu_seconds(lambda: [peer(each) for each in columns]) * len(pairs) / sampled,
        partial(cpu_seconds, call),
    )
    return [label, duration(theirs), duration(ours), f"{ours / theirs:.2g}"]


def growth_row(count):
    call = partial(cointegrate.batch, long_frame(walks(count, 2, 30)))
    cointegrate.batch(long_frame(walks(2, 2, 30)))  # simulates the null
    time = cpu_seconds(call)
    tracemalloc.start()
    call()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return [f"{count:,}", duration(time), duration(time / count), f"{peak / 1e6:,.0f} MB"]


def first_screen():
    series = walks(300, 1000)

    def screen():
        simulate.cache_clear()
        return cointegrate.screen(dict(enumerate(series)), test=ENGLE_GRANGER)

    ours, each = in_turns(
        5,
        partial(cpu_seconds, screen),
        lambda: cpu_seconds(lambda: [coint(series[0], other) for other in series[1:11]]) / 10,
    )
    ratio = each * 300 * 299 / 2 / ours
    print(f"A screen of 300 series, T = 1,000, with its null not yet cached, takes {duration(ours)}:")
    print(f"{ratio:,.0f} times as fast as statsmodels, at {duration(each)} a pair.\n")


def main():
    single_threaded()
    pairs = walks(1000, 2, 250)

    def fmols(pair):
        return FullyModifiedOLS(pair[:, 0], pair[:, 1:]).fit()

    rows = [
        batch_row("Engle-Granger, AIC; tsecon", pairs, tsecon.engle_granger, 200, test=ENGLE_GRANGER),
        batch_row(
            "Johansen, one lag; tsecon", pairs, tsecon.johansen, 1000, test={"name": "johansen", "lags": 1}
        ),
        batch_row("`fmols`; arch", pairs, fmols, 20, method="fmols"),
    ]
    print(table(["1,000 pairs, T = 250", "peer's loop", "batch", "ratio"], rows))
    first_screen()
    print(
        table(["units, T = 30", "time", "for each", "peak memory"], map(growth_row, (1000, 10_000, 100_000)))
    )


if __name__ == "__main__":
    main()
