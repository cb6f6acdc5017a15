"""Batched factorisations. A singular member gives NaN or infinity, never an exception."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numba import types
from numba.extending import intrinsic
from numba.np.numpy_support import carray

from cointegrate.engine.core.arrays import Array, BoolArray, IntArray, compiled, dense
from cointegrate.engine.core.columns import Columns, join

_TILE_ROWS = 1024  # rows factored at once: fewer stay in the cache, but each tile factors the earlier R again
_VECTOR = 16  # columns are padded to a multiple of this, so that vectorised loops have no scalar tail
_NOTHING_NEW = 1e-24  # the share of an optional column's squared length below which it is left out

# The pivot of a column that is left out. It is as if the column were this large on a row of its own, so its
# coefficient and variance are zero and no other figure moves.
LEFT_OUT = 1e100


@compiled()
def dot(left: Array, right: Array) -> float:
    """Σ_t left_t·right_t, for use inside kernels."""
    product = 0.0
    for t in range(left.shape[0]):
        product += left[t] * right[t]
    return product


@compiled()
def total(values: Array) -> float:
    """Σ_t values_t, for use inside kernels."""
    running_sum = 0.0
    for t in range(values.shape[0]):
        running_sum += values[t]
    return running_sum


@compiled()
def add_multiple(target: Array, factor: float, source: Array) -> None:
    """target += factor·source, in place, for use inside kernels."""
    for t in range(target.shape[0]):
        target[t] += factor * source[t]


@compiled()
def _gram_schmidt(columns: Array, factor: Array, floors: Array) -> None:
    """R of the QR factorisation, overwriting `columns`. Modified Gram-Schmidt is backward stable for R.

    What is left of a column counts as zero if its squared length is below its floor. The pass that takes one
    column out of another also forms the product that the next step needs.
    """
    width, height = columns.shape
    for i in range(width):
        product = 0.0
        for t in range(height):
            product += columns[0, t] * columns[i, t]
        factor[0, i] = product
    for j in range(width):
        squared = 0.0 if factor[j, j] < floors[j] else factor[j, j]
        length = np.sqrt(squared)
        scale = 0.0 if squared == 0.0 else 1.0 / squared
        factor[j, j] = length
        for i in range(j + 1, width):
            slope, product = factor[j, i] * scale, 0.0
            if i == j + 1:  # a loop of its own: the one below vectorises only if columns i and j + 1 differ
                for t in range(height):
                    columns[i, t] = left = columns[i, t] - slope * columns[j, t]
                    product += left * left
            else:
                for t in range(height):
                    columns[i, t] = left = columns[i, t] - slope * columns[j, t]
                    product += left * columns[j + 1, t]
            factor[j, i], factor[j + 1, i] = slope * length, product


@compiled()
def _aligned_zeros(count: int) -> Array:
    """Zeros that start on a cache line, where vectorised loops run faster."""
    memory = np.zeros(count + 8)
    first = -np.int64(memory.ctypes.data // 8) % 8
    return memory[first : first + count]


def _lower_pointer(_context: Any, _address: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.inttoptr(arguments[0], context.get_value_type(signature.return_type))

    return types.CPointer(types.float64)(types.int64), generate  # type: ignore[no-untyped-call]


_pointer: Any = intrinsic(_lower_pointer)  # an address as a pointer to doubles


@compiled("f8[:,:,::1](i8[:,::1], i8, i8)")
def _qr_factor(layout: IntArray, size: int, nobs: int) -> Array:
    """Each row of `layout` is a block's address, its two outer strides in bytes, its width, and 1 if optional.

    Reading the blocks where they lie, one replication at a time, keeps the work in the first-level cache.
    Further tiles of a long sample are factored beneath the R of the earlier ones.
    """
    width = layout[:, 3].sum()
    height = min(nobs, max(_TILE_ROWS, 4 * width))
    above = width if height < nobs else 0  # rows that carry the R of the earlier tiles
    factor = np.zeros((size, width, width))
    padded = -(-(above + height) // _VECTOR) * _VECTOR
    work = _aligned_zeros(width * padded).reshape(width, padded)
    floors = np.full(width, -1.0)
    for r in range(size):
        for first in range(0, nobs, max(height, 1)):
            count, column = min(height, nobs - first), 0
            for block in range(len(layout)):
                for j in range(layout[block, 3]):
                    start = layout[block, 0] + r * layout[block, 1] + j * layout[block, 2] + 8 * first
                    source, target = carray(_pointer(start), count), work[column, above:]
                    for t in range(count):
                        target[t] = source[t]
                    target[count:] = 0.0
                    for i in range(above):
                        work[column, i] = factor[r, i, column]
                    if layout[block, 4]:
                        floors[column] = _NOTHING_NEW * dot(work[column], work[column])
                    column += 1
            _gram_schmidt(work, factor[r], floors)
        for j in range(width):
            if floors[j] >= 0.0 and factor[r, j, j] == 0.0:
                factor[r, :j, j], factor[r, j, j] = 0.0, LEFT_OUT
    return factor


@compiled("i8(Array(f8, 3, 'A', readonly=True))")
def _address(values: Array) -> int:
    """The address of the first element. This is quicker than NumPy's `ctypes.data`."""
    return values.ctypes.data


def qr_factor(blocks: Sequence[Columns], rows: tuple[int, int]) -> Array:
    """R of X = QR, where X is the blocks side by side on the half-open range `rows`.

    R is upper triangular with R'R = X'X, and has shape (replications, columns, columns). If the last column of X
    is an outcome, R[-1, -1]² is the SSR of its regression on the others. An optional column that adds nothing to
    the earlier ones gets the pivot LEFT_OUT.
    """
    size = max([len(block.values) for block in blocks])
    layout: list[int] = []
    source, alive = None, []  # `alive` keeps copies from being freed while the kernel reads their addresses
    for block in blocks:
        if not block.names:
            continue
        if block.values is not source:  # the lags of a series share its array
            source = values = block.values
            if values.dtype != np.float64 or values.strides[2] != 8:
                values = np.ascontiguousarray(values, np.float64)
            alive.append(values)
            count, width, length = values.shape
            replication_stride = values.strides[0] if count > 1 else 0
            address = _address(values)
        first = rows[0] - block.start
        assert 0 <= first <= length - rows[1] + rows[0] and count in (1, size), "the kernel checks no bounds"
        layout += (address + 8 * first, replication_stride, values.strides[1], width, block.optional)
    return _qr_factor(np.array(layout, np.int64).reshape(-1, 5), size, rows[1] - rows[0])


def orthonormalised(blocks: Sequence[Columns], rows: tuple[int, int]) -> Array:
    """Q' of X = QR: the columns made orthonormal in their order, as (replications, columns, rows)."""
    return invert_upper(qr_factor(blocks, rows)).mT @ join(blocks, rows).values


def left_out(root: Array) -> BoolArray:
    """Which columns a regression left out, from the inverse of its factor: (replications, columns)."""
    return np.asarray(np.abs(np.diagonal(root, axis1=1, axis2=2)) <= 2 / LEFT_OUT)


@compiled("f8[:,:,::1](f8[:,:,:])")
def small_qr_factor(matrices: Array) -> Array:
    """R of A = QR for each small matrix A: (replications, rows, columns) to (replications, columns, columns)."""
    size, height, width = matrices.shape
    factor, work = np.zeros((size, width, width)), np.empty((width, height))
    floors = np.zeros(width)
    for r in range(size):
        for j in range(width):
            for t in range(height):
                work[j, t] = matrices[r, t, j]
        _gram_schmidt(work, factor[r], floors)
    return factor


def ridge_factor(matrices: Array) -> Array:
    """R with R'R = I + A'A, for each small matrix A."""
    size, _, width = matrices.shape
    identity = np.broadcast_to(np.eye(width), (size, width, width))
    return small_qr_factor(np.concatenate([matrices, identity], axis=1))


@compiled("f8[:,:,::1](f8[:,:,:])")
def invert_upper(factor: Array) -> Array:
    """R⁻¹ of each upper-triangular R, by back substitution: (replications, columns, columns)."""
    size, width, _ = factor.shape
    inverse = np.zeros((size, width, width))
    for r in range(size):
        for i in range(width - 1, -1, -1):  # by rows, no element waits for its neighbour
            row, later = np.uint64(i), np.uint64(i + 1)
            scale = inverse[r, row, row] = 1.0 / factor[r, row, row]
            for j in range(later, np.uint64(width)):
                value = 0.0
                for middle in range(later, j + np.uint64(1)):
                    value += factor[r, row, middle] * inverse[r, middle, j]
                inverse[r, row, j] = -value * scale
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


@compiled()
def add_row(factor: Array, row: Array, floors: Array) -> float:
    """Rotate a row of (X, y) into R by Givens rotations, and return its standardised recursive residual.

    That is NaN if the row is the first to tell of some coefficient. In a column that R has not yet seen, what is left
    of the row counts as zero up to its floor. The row is overwritten.
    """
    is_predicted = True
    for j in range(len(row) - 1):
        if factor[j, j] == 0:
            if abs(row[j]) <= floors[j]:
                continue
            is_predicted = False
        length = np.hypot(factor[j, j], row[j])
        cosine, sine = factor[j, j] / length, row[j] / length
        for i in range(j, len(row)):
            above = factor[j, i]
            factor[j, i] = cosine * above + sine * row[i]
            row[i] = cosine * row[i] - sine * above
    return row[-1] if is_predicted else np.nan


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


def invert(matrices: Array) -> Array:
    """A⁻¹ = R⁻¹Q', from the factor of [A, I]."""
    size, width, _ = matrices.shape
    both = np.empty((size, width, 2 * width))
    both[:, :, :width], both[:, :, width:] = matrices, np.eye(width)
    factor = small_qr_factor(both)[:, :width]
    return invert_upper(factor[:, :, :width]) @ factor[:, :, width:]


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
    """Σ_t left_t right_t', from (replications, m, time) and (replications, n, time) to (replications, m, n)."""
    return _cross(dense(left), dense(right))


@compiled("void(f8[:,:,::1], f8[:,:,:], f8[:,:,::1], i8)")
def _subtract(target: Array, weights: Array, series: Array, offset: int) -> None:
    stop = offset + target.shape[2]
    for r in range(target.shape[0]):
        member = series[r if series.shape[0] > 1 else 0]
        for i in range(target.shape[1]):
            for j in range(series.shape[1]):
                if weights[r, j, i] != 0.0:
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
