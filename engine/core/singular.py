"""The singular values of many small matrices, for which LAPACK's overhead exceeds the work."""

import numpy as np

from cointegrate.engine.core.arrays import Array, compiled


@compiled("Tuple((f8[:,::1], f8[:,:,::1]))(f8[:,:,:])")
def left_singular(matrices: Array) -> tuple[Array, Array]:
    """The singular values, largest first, and the left vectors as columns, by one-sided Jacobi rotations.

    For (replications, m, n) matrices the shapes are (replications, min(m, n)) and (replications, m, min(m, n)).
    Pairs of columns are rotated until all are orthogonal. Their lengths are then the singular values.
    """
    size, height, width = matrices.shape
    count = min(height, width)
    values, vectors = np.empty((size, count)), np.empty((size, height, count))
    work, squares = np.empty((width, height)), np.empty(width)
    for r in range(size):
        for j in range(width):
            for t in range(height):
                work[j, t] = matrices[r, t, j]
        for _ in range(40):
            rotated, floor = False, 0.0
            for j in range(width):
                total = 0.0
                for t in range(height):
                    total += work[j, t] ** 2
                squares[j] = total
                floor += 1e-30 * total  # a column whose square is below this is rounding error
            for p in range(width):
                for q in range(p + 1, width):
                    off = 0.0
                    for t in range(height):
                        off += work[p, t] * work[q, t]
                    correlated = off * off > 1e-26 * squares[p] * squares[q]
                    if not (correlated and min(squares[p], squares[q]) > floor):
                        continue
                    rotated = True
                    gap = (squares[q] - squares[p]) / 2
                    tangent = off / (gap + np.copysign(np.sqrt(gap * gap + off * off), gap))
                    cosine = 1 / np.sqrt(1 + tangent * tangent)
                    squares[p] -= tangent * off
                    squares[q] += tangent * off
                    for t in range(height):
                        left, right = work[p, t], work[q, t]
                        work[p, t] = cosine * (left - tangent * right)
                        work[q, t] = cosine * (right + tangent * left)
            if not rotated:
                break
        for place in range(count):
            best = 0
            for j in range(width):
                if not squares[j] <= squares[best]:  # NaN wins, so that a failure shows
                    best = j
            values[r, place], squares[best] = np.sqrt(squares[best]), -1.0
            for t in range(height):
                vectors[r, t, place] = work[best, t] / values[r, place]
    return values, vectors
