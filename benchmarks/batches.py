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
from benchmarks.support import cpu_seconds, duration, in_turns, request_body, single_threaded, table
from cointegrate.engine.hypothesis.null import simulate
from cointegrate.service.operations.registry import OPERATIONS

BATCH, ROUNDS = OPERATIONS["batch"], 5
ENGLE_GRANGER = {"name": "engle_granger", "lags": "aic"}


def walks(*shape):
    return np.random.default_rng(0).normal(size=shape).cumsum(axis=-1)


def long_fields(pairs):
    count, _, nobs = pairs.shape
    return {
        "series": {"y": pairs[:, 0].ravel().tolist(), "x": pairs[:, 1].ravel().tolist()},
        "units": [label for label in map("pair {}".format, range(count)) for _ in range(nobs)],
    }


def answer(request):
    """A request remembers how its rows split into units, and a new one would not."""
    vars(request).pop("split", None)
    return BATCH.run(request)


def batch_row(label, pairs, peer, sampled, **options):
    count, _, nobs = pairs.shape
    fields, dates = long_fields(pairs), pd.bdate_range("2020-01-01", periods=nobs)
    plain = BATCH.request.model_validate(fields | options)
    dated = BATCH.request.model_validate(fields | options | {"index": list(dates.astype(str)) * count})
    frame = pd.DataFrame(fields["series"], pd.MultiIndex.from_product([range(count), dates]))
    columns = pairs[:sampled].mT.copy()
    assert answer(plain).failed == 0
    theirs, *ours = in_turns(
        ROUNDS,
        lambda: cpu_seconds(lambda: [peer(each) for each in columns]) * count / sampled,
        partial(cpu_seconds, partial(answer, plain)),
        partial(cpu_seconds, partial(answer, dated)),
        partial(cpu_seconds, partial(cointegrate.batch, frame, **options)),
    )
    return [label, duration(theirs), *(f"{duration(each)}, {each / theirs:.2g}" for each in ours)]


def growth_row(count):
    request = BATCH.request.model_validate(long_fields(walks(count, 2, 30)))
    answer(BATCH.request.model_validate(long_fields(walks(2, 2, 30))))  # simulates the null
    time = cpu_seconds(partial(answer, request))
    tracemalloc.start()
    answer(request)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return [f"{count:,}", duration(time), duration(time / count), f"{peak / 1e6:,.0f} MB"]


def first_screen():
    series, operation = walks(300, 1000), OPERATIONS["screen"]
    request = operation.request.model_validate_json(request_body(series, test=ENGLE_GRANGER))

    def screen():
        simulate.cache_clear()
        return operation.run(request)

    ours, each = in_turns(
        3,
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
    print(
        table(
            ["1,000 pairs, T = 250", "peer's loop", "batch", "with dates", "function, on a dated frame"], rows
        )
    )
    first_screen()
    print(
        table(["units, T = 30", "time", "for each", "peak memory"], map(growth_row, (1000, 10_000, 100_000)))
    )


if __name__ == "__main__":
    main()
