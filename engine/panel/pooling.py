"""Regressions with common slopes, from each unit's small triangular factor.

A unit's factor is R in [X, y] = QR. Since R'R = [X, y]'[X, y], it can stand in for the unit's rows.
"""

from collections.abc import Sequence

import numpy as np

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.columns import Columns, common_rows, names_of
from cointegrate.engine.core.errors import InputError
from cointegrate.engine.core.linalg import invert_upper, qr_factor, small_qr_factor
from cointegrate.engine.core.rank import checked_inverse
from cointegrate.engine.core.regression import MIN_DEGREES_OF_FREEDOM
from cointegrate.engine.panel.data import Figures


def purged_factor(
    own: Sequence[Columns], kept: Sequence[Columns], rows: tuple[int, int] | None = None
) -> Figures:
    """R of the columns `kept`, once those in `own` are purged from them, on all common rows or on `rows`.

    Returns `factor`, (batch, kept, kept), and the number of `rows` and of `own` columns, each (batch,).
    A unit whose columns are dependent, or fit the last one exactly, gets NaN.
    """
    blocks = [*own, *kept]
    count = len(names_of(own))
    names = names_of(blocks)
    start, stop = rows or common_rows(blocks)
    if stop - start < len(names) - 1 + MIN_DEGREES_OF_FREEDOM:
        detail = f"{max(stop - start, 0)} usable observations cannot bear {len(names) - 1} terms."
        raise InputError("too_few_observations", detail, "series")
    factor = qr_factor(blocks, (start, stop))
    factor[np.isnan(checked_inverse(factor, names, strict=False)[:, 0, 0])] = np.nan
    counts = {"rows": np.full(len(factor), stop - start), "own": np.full(len(factor), count)}
    return {"factor": factor[:, count:, count:], **counts}


def stacked(factors: Array) -> Array:
    """R of all the units' rows together: (replications, units, n, n) to (replications, n, n)."""
    return small_qr_factor(factors.reshape(len(factors), -1, factors.shape[-1]))


def solved(factors: Array) -> tuple[Array, Array, Array]:
    """OLS of the last column on the others, from factors of shape (batch, n + 1, n + 1).

    Returns the coefficients (batch, n), the upper triangular C with CC' = (X'X)⁻¹, and the SSR (batch,).
    """
    root = invert_upper(factors[:, :-1, :-1])
    return np.matvec(root, factors[:, :-1, -1]), root, factors[:, -1, -1] ** 2


def residuals_at(factors: Array, coefficients: Array) -> Array:
    """y − Xb in the coordinates of the factors, in which its length and its products with X are the true ones."""
    return np.asarray(factors[..., -1] - np.matvec(factors[..., :-1], coefficients))
