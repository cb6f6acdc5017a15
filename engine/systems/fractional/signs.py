"""Whether the memory of a series, or of the gap, is plainly neither 0 nor 1.

The local Whittle interval alone cannot say so: it excludes both for about a third of the gaps that are merely slow
autoregressions. So a fractional order must also beat the ordinary models. Both are fitted by
conditional least squares, with a constant and up to two lags in φ, and are compared by BIC:

    fractional:  φ(L)·Δ^d v_t = ε_t,                 with d on a grid
    ordinary:    φ(L)·Δ^d v_t = (1 − θL)·ε_t,        with d = 0 or 1, and θ on a grid

The moving average matters, since a random walk plus a stationary gap has one.
"""

import numpy as np

from cointegrate.engine.core.arrays import Array, BoolArray
from cointegrate.engine.core.columns import Columns, join
from cointegrate.engine.core.deterministic import polynomial
from cointegrate.engine.core.linalg import qr_factor
from cointegrate.engine.core.long_memory import default_bandwidth
from cointegrate.engine.core.recursion import autoregression
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.systems.fractional.model import FractionalModel, memory_intervals, shocks_of

_ORDERS = np.arange(1, 20) / 10
_THETAS = np.concatenate([[-0.75, -0.5, -0.25], np.arange(1, 39) / 40])
_MOST_LAGS = 2
# By which the fractional BIC must be lower, in parameters. A smaller margin finds more long memory in short samples,
# and raises more false alarms. `benchmarks.fractional` measures both.
_MARGIN = 0.5


def plainly_fractional(sample: Sample) -> BoolArray:
    """For y, each x and last the gap, in a batch of one whose `trend` is `c` or `ct`.

    It raises an InputError if the fractional model cannot be fitted.
    """
    model = FractionalModel(bandwidth=default_bandwidth(sample.nobs))
    model.check(sample)
    memories = model.memories(model.view(sample))
    series = join([memories.series, memories.gap]).values
    low, high = memory_intervals(series, model.bandwidth, 0.95)[0].T
    found = np.asarray((low > 1) | ((low > 0) & (high < 1)))
    found[found] = [_beats_ordinary_models(each) for each in series[0, found]]
    return found


def _beats_ordinary_models(series: Array) -> bool:
    def differenced(order: float) -> Array:
        return np.asarray(shocks_of(series[None, None], np.array([[order]]))[0, 0])

    parameter = np.log(len(series))
    fractional = min(_least_bic(differenced(order)) for order in _ORDERS) + parameter
    whole = [differenced(0.0), differenced(1.0)]
    moving = min(_least_bic(autoregression(each.copy(), theta)) for each in whole for theta in _THETAS)
    ordinary = min(*map(_least_bic, whole), moving + parameter)
    return bool(fractional + _MARGIN * parameter < ordinary)


def _least_bic(series: Array) -> float:
    """Of the autoregressions of one series, on the same rows."""
    nobs, outcome = len(series), Columns(("v",), series[None, None])
    rows = (_MOST_LAGS + 1, nobs)
    factor = qr_factor([polynomial("c", nobs), *outcome.lags(1, _MOST_LAGS), outcome], rows)[0]
    # The squares below row j in R's last column add up to the SSR of the first j regressors.
    ssr = np.cumsum(factor[::-1, -1] ** 2)[_MOST_LAGS::-1]
    return float(np.min((nobs - rows[0]) * np.log(ssr) + np.log(nobs) * np.arange(_MOST_LAGS + 1)))
