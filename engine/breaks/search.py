"""The dates that minimise the SSR of y_t = δ_j'z_t + γ'w_t + u_t, where δ_j belongs to regime j and γ is common.

Let M(a, b) be the moment matrix of (z, w, y) on rows a..b − 1, which is a difference of two cumulated sums. Eliminating
z from it leaves C(a, b), the moments of (w, y) net of that regime's own terms. The SSR of a partition is what is left
of y once w is eliminated from the sum of its regimes' C.

The search is the dynamic programme of Bai and Perron (2003), run on these matrices. For each m and each row b it keeps
the best m dates that end with b, the rows from b on being the last regime.

- With no w the SSR adds up over the regimes, and the result is exact.
- With w it is exact for one and two dates, since every pair is tried.
- Otherwise, and after a search on a coarser grid, each date in turn moves to its best row until none moves.

A date is the first row of a new regime. Memory is linear in the rows: no table of all the segments is kept.
"""

from collections.abc import Sequence

import numpy as np

from cointegrate.engine.core.arrays import Array, IntArray, compiled, dense
from cointegrate.engine.core.columns import Columns, join
from cointegrate.engine.core.linalg import invert_upper, qr_factor, total

_NOTHING_NEW = 1e-13  # a pivot below this is rounding error, since each column has length one
_CHUNK = 256  # candidate dates worked on at once


@compiled()
def _cumulate(series: Array) -> Array:
    """M(0, t) for t = 0..N, as upper triangles: (columns, columns, N + 1)."""
    width, nobs = series.shape
    moments = np.zeros((width, width, nobs + 1))
    for i in range(width):
        for j in range(i, width):
            running_sum = 0.0
            for t in range(nobs):
                running_sum += series[i, t] * series[j, t]
                moments[i, j, t + 1] = running_sum
    return moments


@compiled()
def _eliminate(matrices: Array, columns: int, count: int) -> None:
    """Gaussian elimination of the leading `columns`, in place, in the first `count` matrices along the last axis.

    A column that adds nothing, such as an x that is constant in a regime, is passed over.
    """
    width = len(matrices)
    for pivot in range(columns):
        for n in range(count):
            value = matrices[pivot, pivot, n]
            matrices[pivot, pivot, n] = 1.0 / value if value > _NOTHING_NEW else 0.0
        for i in range(pivot + 1, width):
            for j in range(i, width):
                for n in range(count):
                    product = matrices[pivot, i, n] * matrices[pivot, j, n]
                    matrices[i, j, n] -= product * matrices[pivot, pivot, n]


@compiled()
def _regimes(moments: Array, shifting: int, anchor: int, first: int, count: int, out: Array) -> None:
    """C of the rows between `anchor` and each of `count` bounds from `first` on, which all lie on one side of it.

    It is left in out[shifting:, shifting:].
    """
    sign = 1.0 if first > anchor else -1.0
    for i in range(len(moments)):
        for j in range(i, len(moments)):
            at_anchor = moments[i, j, anchor]
            for n in range(count):
                out[i, j, n] = sign * (moments[i, j, np.uint64(first + n)] - at_anchor)
    _eliminate(out, shifting, count)


@compiled()
def _profile(moments: Array, shifting: int, shortest: int, held: IntArray) -> Array:
    """The SSR with one more date beside those `held`, at each row. It is infinite where a regime would be too short."""
    width, nobs = len(moments), moments.shape[2] - 1
    common = width - shifting
    bounds = np.empty(len(held) + 2, np.int64)
    bounds[0], bounds[-1] = 0, nobs
    for i in range(len(held)):
        bounds[i + 1] = held[i]
    before, after = np.empty((width, width, _CHUNK)), np.empty((width, width, _CHUNK))
    summed = np.empty((common, common, _CHUNK))
    whole = np.zeros((common, common, len(bounds) - 1))  # C of each regime as it stands
    for regime in range(len(bounds) - 1):
        _regimes(moments, shifting, bounds[regime], bounds[regime + 1], 1, before)
        for i in range(common):
            for j in range(i, common):
                whole[i, j, regime] = before[shifting + i, shifting + j, 0]

    ssr = np.full(nobs, np.inf)
    for regime in range(len(bounds) - 1):
        start, stop = bounds[regime], bounds[regime + 1]
        for first in range(start + shortest, stop - shortest + 1, _CHUNK):
            count = min(_CHUNK, stop - shortest + 1 - first)
            _regimes(moments, shifting, start, first, count, before)
            _regimes(moments, shifting, stop, first, count, after)
            for i in range(common):
                for j in range(i, common):
                    others = total(whole[i, j]) - whole[i, j, regime]
                    row, column = shifting + i, shifting + j
                    for n in range(count):
                        summed[i, j, n] = others + before[row, column, n] + after[row, column, n]
            _eliminate(summed, common - 1, count)
            for n in range(count):
                ssr[first + n] = summed[common - 1, common - 1, n]
    return ssr


@compiled()
def _least(values: Array, count: int) -> int:
    """The position of the least of the first `count` values."""
    best, least = 0, np.inf
    for n in range(count):
        if values[n] < least:
            best, least = n, values[n]
    return best


@compiled()
def _programme(moments: Array, shifting: int, shortest: int, grid: IntArray, dates: IntArray) -> None:
    """Fill dates[m − 1, :m] for each m, from the rows in `grid`. `moments` holds those rows alone."""
    width, points, most = len(moments), len(grid), len(dates)
    common = width - shifting
    middle, last = np.empty((width, width, points)), np.empty((width, width, points))
    summed = np.empty((common, common, points))
    _regimes(moments, shifting, points - 1, 0, points - 1, last)
    # By the number of dates, and the last of them: the sum of C over the regimes before it, and the date before it.
    earlier = np.zeros((most + 1, common, common, points))
    previous = np.zeros((most + 1, points), np.int64)
    ssr = np.full((most + 1, points), np.inf)
    earliest = np.full(most + 1, points)  # the first point that can be date number m
    earliest[0], reach = 0, 0
    for b in range(1, points):
        if grid[b] < shortest or grid[-1] - grid[b] < shortest:
            continue
        # The points before `reach` can start a regime that ends at b.
        while grid[reach] <= grid[b] - shortest:
            reach += 1
        _regimes(moments, shifting, b, 0, reach, middle)
        for m in range(1, most + 1):
            first = earliest[m - 1]
            count = 1 if m == 1 else reach - first
            if count < 1:
                break
            earliest[m] = min(earliest[m], b)
            for i in range(common):
                for j in range(i, common):
                    row, column = shifting + i, shifting + j
                    final = last[row, column, b]
                    for n in range(count):
                        a = np.uint64(first + n)
                        summed[i, j, n] = earlier[m - 1, i, j, a] + middle[row, column, a] + final
            _eliminate(summed, common - 1, count)
            best = _least(summed[common - 1, common - 1], count)
            ssr[m, b], previous[m, b] = summed[common - 1, common - 1, best], first + best
            for i in range(common):
                for j in range(i, common):
                    regime = middle[shifting + i, shifting + j, first + best]
                    earlier[m, i, j, b] = earlier[m - 1, i, j, first + best] + regime
    for m in range(1, most + 1):
        point = earliest[m] + _least(ssr[m, earliest[m] :], points - earliest[m])
        for number in range(m, 0, -1):
            dates[m - 1, number - 1] = grid[point]
            point = previous[number, point]


@compiled()
def _refine(moments: Array, shifting: int, shortest: int, dates: IntArray) -> None:
    """Move one date at a time to its best row anywhere, in place, until none moves."""
    held = np.empty(len(dates) - 1, np.int64)
    turn, settled = 0, 0
    while settled < len(dates):
        for i in range(len(held)):
            held[i] = dates[i if i < turn else i + 1]
        ssr = _profile(moments, shifting, shortest, held)
        best = _least(ssr, len(ssr))
        settled += 1
        if ssr[best] < ssr[dates[turn]] - _NOTHING_NEW:
            place = 0
            for i in range(len(held)):
                place += held[i] < best
                dates[i if held[i] < best else i + 1] = held[i]
            dates[place] = best
            turn, settled = place, 1
        turn = (turn + 1) % len(dates)


@compiled("i8[:,:,::1](f8[:,:,::1], i8, i8, i8, i8[::1])")
def _search(series: Array, shifting: int, shortest: int, most: int, grid: IntArray) -> IntArray:
    size, width, nobs = series.shape
    dates = np.zeros((size, most, most), np.int64)
    on_grid = np.empty((width, width, len(grid)))
    for r in range(size):
        moments = _cumulate(series[r])
        for i in range(width):
            for j in range(i, width):
                for point in range(len(grid)):
                    on_grid[i, j, point] = moments[i, j, grid[point]]
        _programme(on_grid, shifting, shortest, grid, dates[r])
        for m in range(1, most + 1):
            if len(grid) <= nobs or (m > 2 and width > shifting + 1):
                _refine(moments, shifting, shortest, dates[r, m - 1, :m])
    return dates


@compiled("f8[::1](f8[:,::1], i8, i8, i8[::1])")
def _profile_of(series: Array, shifting: int, shortest: int, held: IntArray) -> Array:
    return _profile(_cumulate(series), shifting, shortest, held)


def _orthonormal(blocks: Sequence[Columns], rows: tuple[int, int]) -> tuple[Array, Array]:
    """The columns made orthonormal in their order, and the SSR without breaks.

    That changes the span of neither z nor (z, w), and the cumulated sums then lose no digits to units or means.
    """
    factor = qr_factor(blocks, rows)
    return dense(invert_upper(factor).mT @ join(blocks, rows).values), factor[:, -1, -1] ** 2


def best_dates(
    z: Columns, w: Sequence[Columns], y: Columns, rows: tuple[int, int], shortest: int, most: int, step: int
) -> list[IntArray]:
    """For m = 0..most, the m dates of each replication, ascending: (replications, m).

    The programme tries every `step`-th of the `rows`. `most` + 1 regimes of `shortest` rows must fit in them.
    """
    nobs = rows[1] - rows[0]
    # With the multiples of `shortest`, even the tightest partition lies on the grid.
    grid = np.unique(np.concatenate([np.arange(0, nobs, step), np.arange(0, nobs, shortest), [nobs]]))
    dates = rows[0] + _search(_orthonormal([z, *w, y], rows)[0], z.width, shortest, most, grid)
    return [dates[:, m - 1, :m] for m in range(most + 1)]


def ssr_by_date(
    z: Columns, w: Sequence[Columns], y: Columns, rows: tuple[int, int], shortest: int, held: IntArray
) -> Array:
    """For a single sample, the SSR with the dates `held` and one more, at each of the `rows`; infinite if barred."""
    series, stable_ssr = _orthonormal([z, *w, y], rows)
    return np.asarray(stable_ssr[0] * _profile_of(series[0], z.width, shortest, held - rows[0]))
