"""One call in process beside tsecon, whose core is compiled Rust, and beside arch. The nulls are cached.

python -m benchmarks.single_calls

The public function is timed on arrays, without and with the checks of the data, and on a DataFrame with dates. The
operation is the part of it from a validated request to the answer. Each ratio is our processor time over the peer's.
"""

from functools import partial

import numpy as np
import pandas as pd
import tsecon
from arch.unitroot.cointegration import FullyModifiedOLS

import cointegrate
from benchmarks.support import cointegrated, cpu_seconds, duration, in_turns, single_threaded, table
from cointegrate.service.operations.registry import OPERATIONS

ROUNDS, REPEATS = 7, 10


def row(label, rows, peer, route, **options):
    operation, function = OPERATIONS[route], partial(getattr(cointegrate, route), **options)
    series = {f"s{i}": each for i, each in enumerate(rows)}
    dated = pd.DataFrame(series, pd.bdate_range("2020-01-01", periods=rows.shape[1]))
    requests = [
        operation.request.model_validate({"series": series, "checks": c} | options) for c in (False, True)
    ]
    calls = [
        peer,
        *(partial(function, series, checks=checks) for checks in (False, True)),
        partial(function, dated, checks=False),
        *(partial(operation.run, request) for request in requests),
    ]
    answers = [call() for call in calls]
    assert getattr(answers[2], "p_value_method", None) != "bootstrap", "a bootstrap is never cached"
    theirs, *ours = in_turns(ROUNDS, *(partial(cpu_seconds, call, REPEATS) for call in calls))
    return [label, duration(theirs), *(f"{duration(each)}, {each / theirs:.3g}" for each in ours)]


def main():
    single_threaded()
    random = np.random.default_rng(0)
    pair, four = random.normal(size=(2, 1000)).cumsum(axis=1), random.normal(size=(4, 500)).cumsum(axis=1)
    by_pair, by_four, related = pair.T.copy(), four.T.copy(), cointegrated(500)
    johansen, engle_granger = {"name": "johansen", "lags": 1}, {"name": "engle_granger", "lags": "aic"}
    rank_one = partial(tsecon.vecm, by_four, deterministic="co")

    def fmols():
        return FullyModifiedOLS(related[0], related[1:].T).fit()

    rows = [
        row(
            "Engle-Granger, AIC, T = 1,000",
            pair,
            partial(tsecon.engle_granger, by_pair),
            "test",
            test=engle_granger,
        ),
        row("ADF, AIC, T = 1,000", pair[:1], partial(tsecon.adf, pair[0]), "test", test="adf"),
        row(
            "Johansen's test, T = 500, 4 series",
            four,
            partial(tsecon.johansen, by_four),
            "test",
            test=johansen,
        ),
        row("its rank-one fit", four, rank_one, "estimate", method=johansen),
        row("FM-OLS, T = 500, beside arch", related, fmols, "estimate"),
    ]
    print(
        table(
            [
                "work",
                "peer",
                "no checks",
                "whole answer",
                "dated frame, no checks",
                "operation, no checks",
                "operation",
            ],
            rows,
        )
    )


if __name__ == "__main__":
    main()
