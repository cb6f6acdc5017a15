"""Batched factorisations. A singular member gives NaN or infinity, never an exception."""

from collections.abc import Sequence

import numpy as np

from engine.core.arrays import Array, compiled, dense
from engine.core.columns import Columns, join

_TILE_VALUES = 2**17  # a megabyte, so that the working copy stays in the cache
_TILE_ROWS = 2048


@compiled()
def dot(left: Array, right: Array) -> float:
    total = 0.0
    for t in range(left.shape[0]):
        total += left[t] * right[t]
    return total


@compiled()
def add_multiple(target: Array, factor: float, source: Array) -> None:
    for t in range(target.shape[0]):
        target[t] += factor * source[t]


@compiled("f8[:,:,::1](f8[:,:,::1])")
def _gram_schmidt(columns: Array) -> Array:
    """R of the QR factorisation, overwriting `columns`. Modified Gram-Schmidt is backward stable for R."""
    size, width, _ = columns.shape
    factor = np.zeros((size, width, width))
    for r in range(size):
        for j in range(width):
            pivot = columns[r, j]
            squared = dot(pivot, pivot)
            norm = np.sqrt(squared)
            factor[r, j, j] = norm
            if squared == 0.0:
                continue
            for i in range(j + 1, width):
                other = columns[r, i]
                slope = dot(pivot, other) / squared
                factor[r, j, i] = slope * norm
                add_multiple(other, -slope, pivot)
    return factor


def triangle(blocks: Sequence[Columns], rows: tuple[int, int]) -> Array:
    """Upper-triangular R with R'R = X'X for the blocks side by side: (replications, columns, columns).

    Long samples are factored a tile at a time, so the working memory does not grow with T.
    """
    start, stop = rows
    size = max(len(block.values) for block in blocks)
    width = sum(block.width for block in blocks)
    height = max(_TILE_ROWS, 4 * width)
    step = max(1, _TILE_VALUES // max(1, width * min(stop - start, height)))
    if size > 2 * step:
        tiles = (slice(first, first + step) for first in range(0, size, step))
        return np.concatenate([triangle([block.members(tile) for block in blocks], rows) for tile in tiles])
    factor = _gram_schmidt(join(blocks, (start, min(stop, start + height))).values)
    for first in range(start + height, stop, height):
        further = _gram_schmidt(join(blocks, (first, min(stop, first + height))).values)
        factor = retriangulate(np.concatenate([factor, further], axis=1))
    return factor


def retriangulate(matrix: Array) -> Array:
    """R of a batch of small (rows, columns) matrices."""
    return _gram_schmidt(np.array(matrix.mT, order="C"))


@compiled("f8[:,:,::1](f8[:,:,:])")
def invert_upper(factor: Array) -> Array:
    size, width, _ = factor.shape
    inverse = np.zeros((size, width, width))
    for r in range(size):
        for j in range(width):
            inverse[r, j, j] = 1.0 / factor[r, j, j]
            for i in range(j - 1, -1, -1):
                total = 0.0
                for middle in range(i + 1, j + 1):
                    total += factor[r, i, middle] * inverse[r, middle, j]
                inverse[r, i, j] = -total / factor[r, i, i]
    return inverse


@compiled()
def cholesky_in_place(matrix: Array, width: int) -> None:
    """Turn the upper triangle of the leading block into R with R'R = matrix; NaN unless positive definite."""
    for j in range(width):
        pivot = np.sqrt(matrix[j, j]) if matrix[j, j] > 0.0 else np.nan
        scale = 1.0 / pivot
        for column in range(j, width):
            matrix[j, column] *= scale
        for i in range(j + 1, width):
            slope = matrix[j, i]
            for column in range(np.uint64(i), np.uint64(width)):  # unsigned indices skip a sign test
                matrix[i, column] -= slope * matrix[j, column]


@compiled("f8[:,:,::1](f8[:,:,:])")
def cholesky(matrices: Array) -> Array:
    """Upper-triangular R with R'R equal to each matrix."""
    size, width, _ = matrices.shape
    factor = np.zeros((size, width, width))
    for r in range(size):
        for i in range(width):
            for j in range(i, width):
                factor[r, i, j] = matrices[r, i, j]
        cholesky_in_place(factor[r], width)
    return factor


def solve_positive(matrices: Array, right: Array) -> Array:
    """A⁻¹B for positive definite A. Cholesky is unaffected by the units of the columns."""
    root = invert_upper(cholesky(matrices))
    return root @ (root.mT @ right)


@compiled("f8[:,:,::1](f8[:,:,::1], f8[:,:,::1])")
def _cross(left: Array, right: Array) -> Array:
    products = np.empty((left.shape[0], left.shape[1], right.shape[1]))
    for r in range(left.shape[0]):
        for i in range(left.shape[1]):
            for j in range(right.shape[1]):
                products[r, i, j] = dot(left[r, i], right[r, j])
    return products


def cross(left: Array, right: Array) -> Array:
    """Σ_t left_t right_t' for two batches of series of the same length."""
    return _cross(dense(left), dense(right))


@compiled("void(f8[:,:,::1], f8[:,:,:], f8[:,:,::1], i8)")
def _subtract(target: Array, weights: Array, series: Array, offset: int) -> None:
    stop = offset + target.shape[2]
    for r in range(target.shape[0]):
        member = series[r if series.shape[0] > 1 else 0]
        for i in range(target.shape[1]):
            for j in range(series.shape[1]):
                add_multiple(target[r, i], -weights[r, j, i], member[j, offset:stop])


def remainder(target: Columns, blocks: Sequence[Columns], weights: Array, rows: tuple[int, int]) -> Columns:
    """target − X·weights on `rows`, for weights of shape (replications, columns of X, columns of target)."""
    values = np.empty((len(weights), target.width, rows[1] - rows[0]))
    values[:] = target.rows(*rows)
    position = 0
    for block in blocks:
        if block.names:
            share = weights[:, position : position + block.width]
            _subtract(values, share, dense(block.values), rows[0] - block.start)
            position += block.width
    return Columns(target.names, values, rows[0])


def finite_or_zero(matrices: Array) -> tuple[Array, Array]:
    """Matrices that LAPACK will accept, and a factor (1 or NaN) that restores the failures afterwards."""
    finite = np.asarray(np.isfinite(matrices).all(axis=(-2, -1)))
    return np.where(finite[..., None, None], matrices, 0.0), np.where(finite, 1.0, np.nan)
