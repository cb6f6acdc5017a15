"""Whether the memory of a series, or of the gap, is plainly neither 0 nor 1.

The local Whittle interval alone cannot say so: it excludes both for about a third of the gaps that are merely slow
autoregressions. So a fractional order must also beat the ordinary models. Both are fitted by
conditional least squares, with a constant and up to two lags in φ, and are compared by BIC:

    fractional:  φ(L)·Δ^d v_t = ε_t,                 with d on a grid
    ordinary:    φ(L)·Δ^d v_t = (1 − θL)·ε_t,        with d = 0 or 1, and θ on a grid

The moving average matters, since a random walk plus a stationary gap has one. If that gap is slow, the sum needs
more terms than these, and often passes for fractional. But in a relation, another series must cancel any fractional
trend. So where the gap has clearly less memory than the series, one series alone does not count.
"""

import numpy as np

from cointegrate.engine.core.arrays import Array, BoolArray
from cointegrate.engine.core.columns import Columns, join
from cointegrate.engine.core.deterministic import polynomial
from cointegrate.engine.core.linalg import qr_factor
from cointegrate.engine.core.long_memory import default_bandwidth
from cointegrate.engine.core.recursion import autoregression
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.systems.fractional.model import FractionalModel, Memories, memory_intervals, shocks_of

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
    intervals, beats = _signs(memories, model.bandwidth)
    is_related = intervals[-1, 1] < memories.orders.min()
    if is_related and beats[:-1].sum() == 1:
        beats[:-1] = False
    return beats


def merely_slow(memories: Memories, bandwidth: int) -> BoolArray:
    """For y, each x and the gap: whether its interval excludes 0 and 1, though an ordinary model fits as well."""
    intervals, beats = _signs(memories, bandwidth)
    return _excludes_whole_orders(intervals) & ~beats


def _signs(memories: Memories, bandwidth: int) -> tuple[Array, BoolArray]:
    """The 95% interval of y, each x and the gap, and whether each passes both checks."""
    series = join([memories.series, memories.gap]).values
    intervals = memory_intervals(series, bandwidth, 0.95)[0]
    found = _excludes_whole_orders(intervals)
    found[found] = [_beats_ordinary_models(each) for each in series[0, found]]
    return intervals, found


def _excludes_whole_orders(intervals: Array) -> BoolArray:
    low, high = intervals.T
    return np.asarray((low > 1) | ((low > 0) & (high < 1)))


def _beats_ordinary_models(series: Array) -> bool:
    def differenced(orders: Array) -> Array:
        return shocks_of(np.tile(series, (len(orders), 1, 1)), orders[:, None])

    parameter = np.log(len(series))  # what one more costs in the BIC
    fractional = min(_least_bic(differenced(orders)) for orders in _ORDERS[:, None]) + parameter
    whole = differenced(np.array([0.0, 1.0]))
    moving = min(_least_bic(autoregression(whole.copy(), theta)) for theta in _THETAS) + parameter
    return bool(fractional + _MARGIN * parameter < min(_least_bic(whole), moving))


def _least_bic(series: Array) -> float:
    """Of all the autoregressions of the (count, 1, time) series, on the same rows."""
    nobs, outcome = series.shape[2], Columns(("v",), series)
    rows = (_MOST_LAGS + 1, nobs)
    factor = qr_factor([polynomial("c", nobs), *outcome.lags(1, _MOST_LAGS), outcome], rows)
    # The squares below row j in R's last column add up to the SSR of the first j regressors.
    ssr = np.cumsum(factor[:, ::-1, -1] ** 2, axis=1)[:, _MOST_LAGS::-1]
    return float(np.min((nobs - rows[0]) * np.log(ssr) + np.log(nobs) * np.arange(_MOST_LAGS + 1)))
