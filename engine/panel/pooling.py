"""Regressions with common slopes, from each unit's small triangular factor."""

from collections.abc import Sequence

import numpy as np

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.columns import Columns, common_rows, names_of
from cointegrate.engine.core.errors import InputError
from cointegrate.engine.core.linalg import invert_upper, qr_factor, small_qr_factor
from cointegrate.engine.core.rank import checked_inverse
from cointegrate.engine.core.regression import MIN_DEGREES_OF_FREEDOM
from cointegrate.engine.panel.data import Figures


def purged_factor(own: Sequence[Columns], kept: Sequence[Columns]) -> Figures:
    """R of the columns `kept` once those in `own` are purged from them, its `rows`, and the `own` columns' number.

    A unit whose columns are dependent, or fit the last one exactly, gets NaN.
    """
    blocks, count = [*own, *kept], len(names_of(own))
    names, (start, stop) = names_of(blocks), common_rows(blocks)
    if stop - start < len(names) - 1 + MIN_DEGREES_OF_FREEDOM:
        detail = f"{max(stop - start, 0)} usable observations cannot bear {len(names) - 1} terms."
        raise InputError("too_few_observations", detail, "series")
    factor = qr_factor(blocks, (start, stop))
    factor[np.isnan(checked_inverse(factor, names, strict=False)[:, 0, 0])] = np.nan
    size = len(factor)
    return {
        "factor": factor[:, count:, count:],
        "rows": np.full(size, stop - start),
        "own": np.full(size, count),
    }


def stacked(factors: Array) -> Array:
    """R of all the units' rows together: (replications, units, n, n) to (replications, n, n)."""
    return small_qr_factor(factors.reshape(len(factors), -1, factors.shape[-1]))


def solved(factors: Array) -> tuple[Array, Array, Array]:
    """The last column on the others: coefficients, the root of (X'X)⁻¹, and the SSR."""
    root = invert_upper(factors[:, :-1, :-1])
    return np.matvec(root, factors[:, :-1, -1]), root, factors[:, -1, -1] ** 2


def residuals_at(factors: Array, coefficients: Array) -> Array:
    """y − Xb in the coordinates of the factors, in which its length and its products with X are the true ones."""
    return np.asarray(factors[..., -1] - np.matvec(factors[..., :-1], coefficients))
