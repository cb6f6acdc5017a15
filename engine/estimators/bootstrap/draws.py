"""The inner loop of the bootstrap: generate a path, choose its lags, and compute its likelihood ratio.

The series arrive whitened, which makes it safe to work from cross-products by Cholesky.
"""

import numpy as np

from cointegrate.engine.core.arrays import Array, IntArray, compiled
from cointegrate.engine.core.linalg import cholesky_in_place
from cointegrate.engine.core.recursion import vector_autoregress
from cointegrate.engine.core.var_order import best_lag


@compiled()
def _cross_products(
    series: Array, starts: IntArray, later: IntArray, order: IntArray, rows: int, out: Array
) -> None:
    """The upper triangle for columns that are the windows of `series` at `starts`.

    Where both columns are lags, the product is that of their `later` columns, moved back by one row. The other
    columns come first in `order`, and meet four columns in each pass.
    """
    size, count = len(starts), np.uint64(rows)
    for place in range(size):
        a = order[place]
        own = np.uint64(starts[a])
        if later[a] >= 0:
            for b in order[place:]:
                other = np.uint64(starts[b])
                ends = series[own] * series[other] - series[own + count] * series[other + count]
                out[a, b] = out[min(later[a], later[b]), max(later[a], later[b])] + ends
            continue
        for first in range(place, size, 4):
            b, c = order[first], order[min(first + 1, size - 1)]
            d, e = order[min(first + 2, size - 1)], order[min(first + 3, size - 1)]
            at_b, at_c = np.uint64(starts[b]), np.uint64(starts[c])
            at_d, at_e = np.uint64(starts[d]), np.uint64(starts[e])
            with_b = with_c = with_d = with_e = 0.0
            for t in range(count):
                value = series[own + t]
                with_b += value * series[at_b + t]
                with_c += value * series[at_c + t]
                with_d += value * series[at_d + t]
                with_e += value * series[at_e + t]
            out[min(a, b), max(a, b)], out[min(a, c), max(a, c)] = with_b, with_c
            out[min(a, d), max(a, d)], out[min(a, e), max(a, e)] = with_d, with_e


@compiled()
def _largest_eigenvalue(matrix: Array) -> float:
    """Of a small symmetric matrix, which Jacobi's rotations overwrite."""
    size = matrix.shape[0]
    for _ in range(30):
        rotated = False
        for p in range(size):
            for q in range(p + 1, size):
                off = matrix[p, q]
                if not abs(off) > 1e-7 * (matrix[p, p] + matrix[q, q]):
                    continue
                rotated, gap = True, (matrix[q, q] - matrix[p, p]) / 2
                tangent = off / (gap + np.copysign(np.sqrt(gap * gap + off * off), gap))
                cosine = 1 / np.sqrt(1 + tangent * tangent)
                matrix[p, p] -= tangent * off
                matrix[q, q] += tangent * off
                matrix[p, q] = matrix[q, p] = 0.0
                for r in range(size):
                    if r != p and r != q:
                        with_p, with_q = matrix[r, p], matrix[r, q]
                        matrix[r, p] = matrix[p, r] = cosine * (with_p - tangent * with_q)
                        matrix[r, q] = matrix[q, r] = cosine * (with_q + tangent * with_p)
        if not rotated:
            break
    largest = matrix[0, 0]
    for p in range(1, size):
        if matrix[p, p] > largest:
            largest = matrix[p, p]
    return float(largest)


@compiled()
def _likelihood_ratio(
    factor: Array, constraint: Array, correlations: Array, normal: Array, gram: Array
) -> float:
    """log(1 − λ₀) − log(1 − λ), where λ is the largest eigenvalue and λ₀ that under constraint'β = 0.

    `factor` is R of (levels, Δz) given all else. With C the correlations of the whitened levels and changes, λ is the
    largest eigenvalue of C'C, and λ₀ that of C'(I − hh'/h'h)C for the whitened constraint h. The last three
    arguments are scratch space.
    """
    levels, width = correlations.shape
    for a in range(width):
        for b in range(a, width):
            total = 0.0
            for i in range(levels + a + 1):
                total += factor[i, levels + a] * factor[i, levels + b]
            gram[a, b] = total
    cholesky_in_place(gram, width)
    length = 0.0
    for i in range(levels):
        for j in range(width):
            value = factor[i, levels + j]
            for earlier in range(j):
                value -= correlations[i, earlier] * gram[earlier, j]
            correlations[i, j] = value / gram[j, j]
        value = constraint[i]
        for earlier in range(i):
            value -= normal[earlier] * factor[earlier, i]
        normal[i] = value / factor[i, i]
        length += normal[i] ** 2
    ratio = 1.0
    for restricted in (False, True):
        for a in range(width):
            for b in range(a + 1):
                total = along_a = along_b = 0.0
                for i in range(levels):
                    total += correlations[i, a] * correlations[i, b]
                    along_a += correlations[i, a] * normal[i]
                    along_b += correlations[i, b] * normal[i]
                gram[a, b] = gram[b, a] = total - along_a * along_b / length if restricted else total
        value = 1 - _largest_eigenvalue(gram)
        ratio = value / ratio if restricted else value
    return float(np.log(ratio))


@compiled()
def _conditional_ratio(factor: Array, constraint: Array, solved: Array) -> float:
    """The same where only the last series adjusts: log(1 + t²/n) in the regression of its change on all else."""
    last, length = len(solved) - 1, 0.0
    for i in range(last + 1):
        value = constraint[i] if i < len(constraint) else 0.0
        for earlier in range(i):
            value -= solved[earlier] * factor[earlier, i]
        solved[i] = value / factor[i, i]
        length += solved[i] ** 2 if i < last else 0.0
    return float(np.log1p(solved[last] ** 2 / length))


@compiled(
    "f8[:,::1](f8[:,:,:,::1], f8[:,:,::1], f8[:,:,::1], f8[:,::1], i8[:,::1], f8[:,::1], i8, i8, f8, b1)"
)
def bootstrap_ratios(
    matrices: Array,
    deterministic: Array,
    residuals: Array,
    constraints: Array,
    picks: IntArray,
    terms: Array,
    free_terms: int,
    max_lag: int,
    penalty: float,
    conditional: bool,
) -> Array:
    """The likelihood ratio of each model's null in each of its draws: (models, draws).

    `matrices`, `deterministic`, `terms` and `free_terms` are those of `NullModels`. The other arguments are:

        residuals    (models, n, any), the pool of shocks
        constraints  (models, restricted terms + n), h in the null h'β = 0
        picks        (T − max_lag − 1, draws), each row's place in the pool, the same for every model
        penalty      what the criterion charges a lag; a negative one fixes the lag at `max_lag`
        conditional  whether only the last series adjusts

    Each draw is regressed as (free terms, lags 1..max_lag of Δz, restricted terms, z_{t−1}, Δz_t). Those columns are
    never copied. `series` holds the terms, the levels and the changes, and a column is the window of it that begins
    at `starts`. For a lagged change, `later` names the same change one period later.
    """
    models, width, nobs = deterministic.shape
    rows, draws = picks.shape
    count = terms.shape[0]
    levels = count - free_terms + width
    size = free_terms + max_lag * width + levels + width
    series = np.zeros((count + 2 * width, nobs))
    series[:count] = terms
    sources, starts, later = np.empty(size, np.int64), np.full(size, max_lag + 1), np.full(size, -1)
    sources[:free_terms] = np.arange(free_terms)
    for column in range(free_terms, free_terms + max_lag * width):
        lag, i = divmod(column - free_terms, width)
        sources[column], starts[column] = count + width + i, max_lag - lag
        later[column] = column - width if lag else size - width + i
    sources[size - levels - width :] = np.arange(free_terms, count + 2 * width)
    starts[size - 2 * width : size - width] = max_lag
    starts += sources * nobs
    order, lagged = np.arange(size), max_lag * width
    for column in range(free_terms, size):
        order[column] = column + lagged if column < size - lagged else column + free_terms + lagged - size
    flat = series.reshape(-1)

    ratios, paths = np.empty((models, draws)), np.empty((nobs, width, draws))
    factor, moments = np.zeros((size, size)), np.empty((2, levels + width, levels + width))
    best, correlations = np.empty((levels + width, levels + width)), np.empty((levels, width))
    normal, gram, solved = np.empty(levels), np.empty((width, width)), np.empty(levels + width)
    for model in range(models):
        for t in range(nobs):
            for i in range(width):
                for draw in range(draws):
                    shock = 0.0
                    if t > max_lag:
                        shock = residuals[model, i, np.uint64(picks[np.uint64(t - max_lag - 1), draw])]
                    paths[t, i, draw] = deterministic[model, i, t] + shock
        vector_autoregress(paths, matrices[model], max_lag + 1)
        constraint = constraints[model]
        for draw in range(draws):
            for i in range(width):
                level, change, previous = np.uint64(count + i), np.uint64(count + width + i), 0.0
                for t in range(nobs):
                    value = paths[t, i, draw]
                    series[level, t], series[change, t], previous = value, value - previous, value
            _cross_products(flat, starts, later, order, rows, factor)
            cholesky_in_place(factor, size)
            best_lag(factor, width, levels, max_lag if penalty >= 0 else 0, penalty, moments, best)
            if conditional:
                ratios[model, draw] = rows * _conditional_ratio(best, constraint, solved)
            else:
                ratios[model, draw] = rows * _likelihood_ratio(best, constraint, correlations, normal, gram)
    return ratios
