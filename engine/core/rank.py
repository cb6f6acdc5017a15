"""Linear dependence, judged against rounding error and reported by name."""

from collections.abc import Sequence

import numpy as np

from cointegrate.engine.core.arrays import Array, IntArray, compiled
from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.errors import InputError
from cointegrate.engine.core.linalg import invert_upper, qr_factor

# Numbers saved with 15 digits, as spreadsheets save them, satisfy an exact relation to about this.
ROUNDING = 2e-14


@compiled("i8[::1](f8[:,:,:], f8[:,:,:])")
def first_dependent(factor: Array, inverse: Array) -> IntArray:
    """For each replication, the first column that the earlier ones explain exactly, or −1.

    Column j of R⁻¹ combines the columns into a vector of length one. When the lengths of the terms of that
    sum exceed 1/ROUNDING, what is left is rounding error. Units do not matter, and neither does a large mean
    as long as the variation around it is held in the numbers.
    """
    size, width, _ = factor.shape
    dependent = np.full(size, -1)
    lengths = np.empty(width)
    for r in range(size):
        for j in range(width):
            squared = 0.0
            for i in range(j + 1):
                squared += factor[r, i, j] ** 2
            lengths[j] = np.sqrt(squared)
            terms = 0.0
            for i in range(j + 1):
                terms += abs(inverse[r, i, j]) * lengths[i]
            if not terms * ROUNDING < 1.0:
                dependent[r] = j
                break
    return dependent


def first_dependent_of(blocks: Sequence[Columns], nobs: int) -> IntArray:
    """`first_dependent` for whole series side by side."""
    factor = qr_factor(blocks, (0, nobs))
    return first_dependent(factor, invert_upper(factor))


def listed(names: Sequence[str], most: int = 8) -> str:
    """The names in quotes for a message, with a count in place of those beyond `most`."""
    shown = ", ".join(map(repr, names[:most]))
    return shown if len(names) <= most else f"{shown} and {len(names) - most} more"


def explained_by(factor: Array, column: int, names: Sequence[str]) -> list[str]:
    """The earlier columns of one factor that take part in explaining `column`."""
    weights = invert_upper(factor[None, :column, :column])[0] @ factor[:column, column]
    terms = np.abs(weights) * np.linalg.norm(factor[:column, :column], axis=0)
    return [name for name, term in zip(names, terms, strict=False) if term > 1e-11 * terms.max()]


def checked_inverse(factor: Array, names: Sequence[str], strict: bool, outcomes: int = 0) -> Array:
    """R⁻¹, with NaN for replications whose columns are dependent; an error instead if `strict`.

    The last `outcomes` columns are dependent variables, for which dependence means an exact fit.
    """
    inverse = invert_upper(factor)
    dependent = first_dependent(factor, inverse)
    if max(dependent.tolist()) < 0:
        return inverse
    if not strict:
        inverse[dependent >= 0] = np.nan
        return inverse
    member = int(np.argmax(dependent >= 0))
    column = int(dependent[member])
    name, others = names[column], explained_by(factor[member], column, names)
    if not others:
        detail = f"{name!r} is zero on every row that this regression uses. Leave it out, or use fewer lags."
        raise InputError("collinear", detail)
    if column >= len(names) - outcomes:
        detail = f"{name!r} is an exact linear function of {listed(others)}: the fit is exact, with no error "
        detail += "left to study. Check that no series was built from the others."
        raise InputError("exact_fit", detail)
    detail = f"{name!r} is collinear with {listed(others)}, so their effects cannot be told apart. "
    raise InputError("collinear", detail + "Leave one of them out.")
