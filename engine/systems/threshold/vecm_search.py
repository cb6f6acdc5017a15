"""The threshold VECM's likelihood and LM statistic at every split, from running sums over the sorted rows.

q_t is an orthonormal basis of the linear model's regressors. Its first k elements, x_t, span those that switch.
u_t holds that model's residuals, whitened so that Σu_t·u_t' = N·I. Neither change of basis moves a result. With sums
over the rows below the split,

    A = Σ q_t·x_t',        S = Σ x_t·u_t',        and        Z_t = x_t·1(below) − A'q_t

is the lower regime's block of regressors, purged of the linear model's.

Every array has the draws on its last axis, so that the small matrices of many draws are worked on at once.
"""

import numpy as np

from cointegrate.engine.core.arrays import Array, BoolArray, compiled

_SINGULAR = 1e-11  # a pivot. In these bases, all the moments are of order one


@compiled()
def _add_outer(total: Array, left: Array, right: Array) -> None:
    """total += left·right', for as many of their leading elements as `total` has rows and columns."""
    for i in range(total.shape[0]):
        for j in range(total.shape[1]):
            for draw in range(total.shape[2]):
                total[i, j, draw] += left[i, draw] * right[j, draw]


@compiled()
def _add_product(total: Array, factor: float, left: Array, right: Array) -> None:
    """total += factor·left'·right."""
    for i in range(left.shape[1]):
        for j in range(right.shape[1]):
            for inner in range(left.shape[0]):
                for draw in range(total.shape[2]):
                    total[i, j, draw] += factor * left[inner, i, draw] * right[inner, j, draw]


@compiled()
def _eliminate(matrix: Array, count: int) -> None:
    """Gaussian elimination of the first `count` rows of a symmetric matrix, of which the lower triangle is used.

    The pivots stay on the diagonal, and the rest becomes the Schur complement. It is NaN after a singular pivot.
    """
    width, _, draws = matrix.shape
    slope = np.empty(draws)
    for pivot in range(count):
        for i in range(width - 1, pivot, -1):
            for draw in range(draws):
                size = matrix[pivot, pivot, draw]
                slope[draw] = matrix[i, pivot, draw] / size if size > _SINGULAR else np.nan
            for j in range(pivot + 1, i + 1):
                target, source = matrix[i, j], matrix[j, pivot]
                for draw in range(draws):
                    target[draw] -= slope[draw] * source[draw]


@compiled("f8[:,::1](f8[:,:,::1], f8[:,:,::1], i8, b1[::1])")
def determinants(basis: Array, residuals: Array, k: int, wanted: BoolArray) -> Array:
    """|I − S'(ΣZ_t·Z_t')⁻¹S/N|, which is |Σ| over that of the linear model, at the `wanted` splits: (rows, draws).

    `basis` is (rows, regressors, draws), and `residuals` is (rows, series, draws).
    """
    nobs, width, draws = basis.shape
    n = residuals.shape[1]
    found = np.full((nobs, draws), np.nan)
    moments, scores = np.zeros((width, k, draws)), np.zeros((n, k, draws))  # A and S'
    bordered = np.empty((k + n, k + n, draws))
    for split in range(nobs):
        if wanted[split]:
            bordered[:] = 0.0
            _add_product(bordered, -1.0, moments, moments)
            for j in range(k):
                for i in range(j, k + n):
                    for draw in range(draws):
                        bordered[i, j, draw] += moments[i, j, draw] if i < k else scores[i - k, j, draw]
            for i in range(k, k + n):
                bordered[i, i] = nobs
            _eliminate(bordered, k + n)
            for draw in range(draws):
                found[split, draw] = 1.0
                for i in range(k, k + n):
                    found[split, draw] *= bordered[i, i, draw] / nobs
        _add_outer(moments, basis[split], basis[split])
        _add_outer(scores, residuals[split], basis[split])
    return found


@compiled()
def _add_weighted(totals: Array, basis: Array, residuals: Array, weighted: Array) -> None:
    """totals[a, b] += u_a·u_b·q·q' on one row, for each pair of series a ≥ b. `weighted` is scratch space."""
    for a in range(len(residuals)):
        for b in range(a + 1):
            for i in range(basis.shape[0]):
                for draw in range(basis.shape[1]):
                    weighted[i, draw] = residuals[a, draw] * residuals[b, draw] * basis[i, draw]
            _add_outer(totals[a, b], weighted, basis)


@compiled("f8[:,::1](f8[:,:,::1], f8[:,:,::1], i8, b1[::1])")
def lm_statistics(basis: Array, residuals: Array, k: int, wanted: BoolArray) -> Array:
    """vec(S)'V⁻¹vec(S) with V = Σ(u_t ⊗ Z_t)(u_t ⊗ Z_t)', in the shapes of `determinants`.

    For series a and b, let W = Σu_a·u_b·q·q' over all the rows, and B = Σu_a·u_b·q·x' over those below.
    Their block of V is B's first k rows, plus P + P' with P = A'(WA/2 − B).
    """
    nobs, width, draws = basis.shape
    n = residuals.shape[1]
    found = np.full((nobs, draws), np.nan)
    moments, scores = np.zeros((width, k, draws)), np.zeros((n, k, draws))  # A and S'
    whole, below = np.zeros((n, n, width, width, draws)), np.zeros((n, n, width, k, draws))  # W and B
    weighted, inner, product = np.empty((width, draws)), np.empty_like(moments), np.empty((k, k, draws))
    bordered = np.empty((n * k + 1, n * k + 1, draws))  # V, then vec(S) and a zero
    for row in range(nobs):
        _add_weighted(whole, basis[row], residuals[row], weighted)
    for split in range(nobs):
        if wanted[split]:
            for a in range(n):
                for b in range(a + 1):
                    np.negative(below[a, b], inner)
                    _add_product(inner, 0.5, whole[a, b], moments)
                    product[:] = 0.0
                    _add_product(product, 1.0, moments, inner)
                    for i in range(k):
                        for j in range(k):
                            block, first = bordered[a * k + i, b * k + j], below[a, b, i, j]
                            for draw in range(draws):
                                block[draw] = first[draw] + product[i, j, draw] + product[j, i, draw]
                for i in range(k):
                    for draw in range(draws):
                        bordered[n * k, a * k + i, draw] = scores[a, i, draw]
            bordered[n * k, n * k] = 0.0
            _eliminate(bordered, n * k)
            for draw in range(draws):
                found[split, draw] = -bordered[n * k, n * k, draw]
        _add_outer(moments, basis[split], basis[split])
        _add_outer(scores, residuals[split], basis[split])
        _add_weighted(below, basis[split], residuals[split], weighted)
    return found
