"""The augmented Dickey-Fuller regression of a residual, from a few sums.

Δu_t on u_{t−1} and p lags of Δu has a cross-product matrix that follows from Σu², the lag products of Δu and
the two ends of the series. One residual, a thousand break dates and a million pairs can therefore share this
code. The columns are far from collinear, which makes Cholesky safe.
"""

import numpy as np

from cointegrate.engine.core.arrays import Array, compiled
from cointegrate.engine.core.lags import Criterion, largest_lag, penalty
from cointegrate.engine.core.linalg import cholesky_in_place, dot
from cointegrate.engine.core.rank import ROUNDING


def lag_search(lags: int | Criterion, max_lags: int | None, rule: int, nobs: int) -> tuple[int, float]:
    """The largest lag and the price of one. A price of −1 means that the lag is fixed."""
    top = largest_lag(lags, max_lags, rule, nobs - 1, 1, 1)
    return top, -1.0 if isinstance(lags, int) else penalty(lags, nobs - 1 - top)


@compiled()
def _moments(squares: float, products: Array, head: Array, tail: Array, moments: Array) -> None:
    """The cross-products of (Δu_t, ..., Δu_{t−P}, u_{t−1}) on the rows that P lags leave."""
    top = products.shape[0] - 1
    level = top + 1
    for h in range(top + 1):
        total = products[h]
        for t in range(h + 1, top + 1):
            total -= (head[t] - head[t - 1]) * (head[t - h] - head[t - h - 1])
        moments[0, h] = total
    for h in range(top):
        early, late = head[top - h] - head[top - h - 1], tail[level - h] - tail[top - h]
        for g in range(h, top):
            gained = early * (head[top - g] - head[top - g - 1])
            moments[h + 1, g + 1] = moments[h, g] + gained - late * (tail[level - g] - tail[top - g])
    moments[0, level] = (tail[level] ** 2 - head[top] ** 2 - moments[0, 0]) / 2
    for h in range(top):
        ends = head[top - 1] * (head[top - h] - head[top - h - 1]) - tail[top] * (
            tail[level - h] - tail[top - h]
        )
        moments[h + 1, level] = moments[h, level] + ends + moments[1, h + 1]
    moments[level, level] = squares - tail[level] ** 2 - dot(head[:top], head[:top])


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
    squares: float, products: Array, head: Array, tail: Array, nobs: int, price: float, scratch: Array
) -> tuple[float, int]:
    """The t-ratio and the lag, chosen on a common sample and then refitted on its own, as arch does.

    `products` holds ΣΔu_tΔu_{t−h} for h = 0..P, and `head` and `tail` the first and last P + 2 values.
    `scratch` has shape (3, P + 2, P + 2).
    """
    top = products.shape[0] - 1
    moments, work, row = scratch[0], scratch[1], scratch[2, 0]
    _moments(squares, products, head, tail, moments)
    lags = top
    if price >= 0:
        _arrange(moments, top, work)
        cholesky_in_place(work, top + 2)
        # Comparing SSR·exp(price·p/n) needs no logarithms.
        ssr, discount, weight, lowest = 0.0, np.exp(-price / (nobs - 1 - top)), 1.0, np.inf
        for p in range(top, -1, -1):
            ssr += work[p + 1, top + 1] ** 2
            if ssr * weight <= lowest:
                lags, lowest = p, ssr * weight
            weight *= discount
    last = lags + 1
    _arrange(moments, lags, work)
    for t in range(last, top + 1):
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
def adf_of_series(series: Array, top: int, price: float, change: Array, scratch: Array) -> tuple[float, int]:
    """`adf_from_sums` for a residual that is at hand. `change` is scratch space for its T − 1 differences."""
    nobs, products, later = series.shape[0], scratch[2, 1, : top + 1], series[1:]
    for t in range(nobs - 1):
        change[t] = later[t] - series[t]
    for h in range(top + 1):
        products[h] = dot(change[h:], change[: nobs - 1 - h])
    head, tail = series[: top + 2], series[nobs - top - 2 :]
    return adf_from_sums(dot(series, series), products, head, tail, nobs, price, scratch)


@compiled("f8[:,::1](f8[:,:,::1], i8, f8)")
def residual_adf(residuals: Array, top: int, price: float) -> Array:
    """Rows of t-ratios and lags for residuals of shape (replications, 1, time)."""
    size, _, nobs = residuals.shape
    results, change, scratch = np.empty((2, size)), np.empty(nobs - 1), np.zeros((3, top + 2, top + 2))
    for r in range(size):
        results[0, r], results[1, r] = adf_of_series(residuals[r, 0], top, price, change, scratch)
    return results
