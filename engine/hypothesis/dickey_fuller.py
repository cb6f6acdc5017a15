"""The augmented Dickey-Fuller regression of a residual, from a few sums.

Δu_t on u_{t−1} and p lags of Δu has a cross-product matrix that follows from Σu², the lag products of Δu and
the two ends of the series. One residual, a thousand break dates and a million pairs can therefore share this
code. The columns are far from collinear, which makes Cholesky safe.
"""

from collections.abc import Sequence

import numpy as np

from cointegrate.engine.core.arrays import Array, compiled
from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.lags import Criterion, largest_lag, penalty
from cointegrate.engine.core.linalg import cholesky_in_place, dot
from cointegrate.engine.core.rank import ROUNDING
from cointegrate.engine.core.regression import Regression, least_squares


def adf_regression(
    series: Columns, lags: int, terms: Sequence[Columns] = (), strict: bool = False
) -> Regression:
    """The plain regression of Δu_t on the terms, `lags` lags of Δu, and last u_{t−1}, by QR."""
    change = series.diff()
    return least_squares(change, [*terms, *change.lags(1, lags), series.lag(1)], strict)


def lag_search(lags: int | Criterion, max_lags: int | None, rule: int, nobs: int) -> tuple[int, float]:
    """The largest lag, and the criterion's penalty for each lag. A penalty of −1 means that the lag is fixed."""
    max_lag = largest_lag(lags, max_lags, rule, nobs - 1, 1, 1)
    return max_lag, -1.0 if isinstance(lags, int) else penalty(lags, nobs - 1 - max_lag)


@compiled()
def _moments(squares: float, products: Array, head: Array, tail: Array, moments: Array) -> None:
    """Fill the upper triangle of `moments` with the cross-products of (Δu_t, ..., Δu_{t−P}, u_{t−1}).

    The sums run over the rows that P lags leave. Lagging both factors of a sum adds one term at the start of the
    sample and drops one at the end, so each element follows from a neighbour. `squares` is Σu².
    """
    max_lag = products.shape[0] - 1
    level = max_lag + 1
    for h in range(max_lag + 1):
        total = products[h]
        for t in range(h + 1, max_lag + 1):
            total -= (head[t] - head[t - 1]) * (head[t - h] - head[t - h - 1])
        moments[0, h] = total
    for h in range(max_lag):
        early, late = head[max_lag - h] - head[max_lag - h - 1], tail[level - h] - tail[max_lag - h]
        for g in range(h, max_lag):
            gained = early * (head[max_lag - g] - head[max_lag - g - 1])
            moments[h + 1, g + 1] = moments[h, g] + gained - late * (tail[level - g] - tail[max_lag - g])
    moments[0, level] = (tail[level] ** 2 - head[max_lag] ** 2 - moments[0, 0]) / 2
    for h in range(max_lag):
        early, late = head[max_lag - h] - head[max_lag - h - 1], tail[level - h] - tail[max_lag - h]
        ends = head[max_lag - 1] * early - tail[max_lag] * late
        moments[h + 1, level] = moments[h, level] + ends + moments[1, h + 1]
    moments[level, level] = squares - tail[level] ** 2 - dot(head[:max_lag], head[:max_lag])


@compiled()
def _arrange(moments: Array, lags: int, work: Array) -> None:
    """Copy the cross-products of (u_{t−1}, `lags` lags, Δu_t), in that order."""
    level, last = moments.shape[0] - 1, lags + 1
    work[0, 0], work[0, last], work[last, last] = moments[level, level], moments[0, level], moments[0, 0]
    for h in range(1, last):
        work[0, h], work[h, last] = moments[h, level], moments[0, h]
        for g in range(h, last):
            work[h, g] = moments[h, g]


@compiled()
def adf_from_sums(
    squares: float, products: Array, head: Array, tail: Array, nobs: int, lag_penalty: float, scratch: Array
) -> tuple[float, int]:
    """The t-ratio and the lag, chosen on a common sample and then refitted on its own, as arch does.

    `products` holds ΣΔu_tΔu_{t−h} for h = 0..P, and `head` and `tail` the first and last P + 2 values.
    `scratch` has shape (3, P + 2, P + 2).
    """
    max_lag = products.shape[0] - 1
    moments, work, row = scratch[0], scratch[1], scratch[2, 0]
    _moments(squares, products, head, tail, moments)
    lags = max_lag
    if lag_penalty >= 0:
        _arrange(moments, max_lag, work)
        cholesky_in_place(work, max_lag + 2)
        # Comparing SSR·exp(penalty·p/n) needs no logarithms.
        discount = np.exp(-lag_penalty / (nobs - 1 - max_lag))
        ssr, weight, lowest = 0.0, 1.0, np.inf
        for p in range(max_lag, -1, -1):
            ssr += work[p + 1, max_lag + 1] ** 2
            if ssr * weight <= lowest:
                lags, lowest = p, ssr * weight
            weight *= discount
    last = lags + 1
    _arrange(moments, lags, work)
    for t in range(last, max_lag + 1):  # add the early rows that the shorter model can use
        row[0], row[last] = head[t - 1], head[t] - head[t - 1]
        for h in range(1, last):
            row[h] = head[t - h] - head[t - h - 1]
        for i in range(last + 1):
            for j in range(i, last + 1):
                work[i, j] += row[i] * row[j]
    total = work[last, last]
    cholesky_in_place(work, last + 1)
    if not work[last, last] ** 2 > ROUNDING * total:
        return np.nan, lags
    # The first row of R⁻¹ gives δ and its variance.
    delta = variance = 0.0
    for j in range(last):
        value = 1.0 if j == 0 else 0.0
        for i in range(j):
            value -= row[i] * work[i, j]
        row[j] = value / work[j, j]
        delta += row[j] * work[j, last]
        variance += row[j] ** 2
    return delta / (work[last, last] * np.sqrt(variance / (nobs - 1 - lags - last))), lags


@compiled()
def adf_of_series(
    series: Array, max_lag: int, lag_penalty: float, change: Array, scratch: Array
) -> tuple[float, int]:
    """`adf_from_sums` for a residual that is at hand. `change` is scratch space for its T − 1 differences."""
    nobs, later = series.shape[0], series[1:]
    products = scratch[2, 1, : max_lag + 1]
    for t in range(nobs - 1):
        change[t] = later[t] - series[t]
    for h in range(max_lag + 1):
        products[h] = dot(change[h:], change[: nobs - 1 - h])
    head, tail = series[: max_lag + 2], series[nobs - max_lag - 2 :]
    return adf_from_sums(dot(series, series), products, head, tail, nobs, lag_penalty, scratch)


@compiled("f8[:,::1](f8[:,:,::1], i8, f8)")
def residual_adf(residuals: Array, max_lag: int, lag_penalty: float) -> Array:
    """The ADF t-ratios, with no trend terms, and their lags: (2, replications) from (replications, 1, time)."""
    size, _, nobs = residuals.shape
    results = np.empty((2, size))
    change, scratch = np.empty(nobs - 1), np.zeros((3, max_lag + 2, max_lag + 2))
    for r in range(size):
        results[0, r], results[1, r] = adf_of_series(residuals[r, 0], max_lag, lag_penalty, change, scratch)
    return results
