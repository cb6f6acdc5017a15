"""The verdicts of /v1/analyze on pairs of independent random walks, T = 200.

python -m benchmarks.false_alarms [PAIRS]
"""

import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

import numpy as np

from benchmarks.support import single_threaded, table
from cointegrate.service.operations.analyze.run import run as analyze
from cointegrate.service.operations.analyze.schema import AnalysisRequest


def verdict(seed):
    y, x = np.random.default_rng(seed).normal(size=(2, 200)).cumsum(axis=1).tolist()
    return analyze(AnalysisRequest(series={"y": y, "x": x})).verdict


def main(pairs=200):
    with ProcessPoolExecutor(initializer=single_threaded) as pool:
        counts = Counter(pool.map(verdict, range(pairs)))
    print(
        table(
            ["verdict", "pairs", "share"], [[name, n, f"{n / pairs:.1%}"] for name, n in counts.most_common()]
        )
    )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
