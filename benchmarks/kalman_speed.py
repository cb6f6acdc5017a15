"""The fit of /v1/kalman beside the same model in statsmodels: python -m benchmarks.kalman_speed.

Ours is the whole request: the checks, three searches, the filter and the smoother. statsmodels runs one search and
its smoother, with no covariance of the parameters. Times are processor times, the median of a few turns.
"""

import tracemalloc
import warnings
from functools import partial

import numpy as np
from scipy.signal import lfilter

from benchmarks.support import cpu_seconds, duration, in_turns, single_threaded, table
from cointegrate.service.operations.kalman.run import run
from cointegrate.service.operations.kalman.schema import KalmanRequest
from tests.engine.state_space import PeerModel


def drifting(nobs, k):
    """y, and x as (k, T)."""
    steps, drift, shocks = np.random.default_rng(0).standard_normal((3, k, nobs))
    x = 20 + steps.cumsum(axis=1)
    return 1 + ((1 + 0.02 * drift.cumsum(axis=1)) * x).sum(axis=0) + lfilter([1], [1, -0.5], shocks[0]), x


def request_for(y, x):
    return KalmanRequest(series={"y": y.tolist()} | {f"x{j}": each.tolist() for j, each in enumerate(x)})


def peer_fit(y, x):
    return PeerModel(y, x).fit(disp=False, maxiter=200, cov_type="none")


def peak_bytes(request):
    """Of Python and NumPy, which hold every array that is as long as the sample."""
    tracemalloc.start()
    run(request)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def main():
    single_threaded()
    warnings.simplefilter("ignore")
    rows = []
    for nobs, k in ((200, 1), (200, 3), (1000, 1), (5000, 2)):
        y, x = drifting(nobs, k)
        fits = partial(run, request_for(y, x)), partial(peer_fit, y, x)
        gain = fits[0]().log_likelihood - fits[1]().llf
        ours, theirs = in_turns(3, *(partial(cpu_seconds, fit) for fit in fits))
        rows.append(
            [f"{nobs:,}", k, duration(ours), duration(theirs), f"{theirs / ours:.1f}", f"{gain:z.3f}"]
        )
    print(table(["T", "k", "ours", "statsmodels", "ratio", "our log likelihood less theirs"], rows))
    sizes = [
        [f"{nobs:,}", round(peak_bytes(request_for(*drifting(nobs, 1))) / nobs)] for nobs in (5000, 50_000)
    ]
    print(table(["T", "peak bytes a row"], sizes))


if __name__ == "__main__":
    main()
