"""Array types, and the decorator that compiles a hot loop."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
IntArray = NDArray[np.int64]
BoolArray = NDArray[np.bool_]

Function = TypeVar("Function", bound=Callable[..., Any])

# Sums may be reordered so that they vectorise. NaN and infinity keep their meaning: they mark failures.
_FLAGS = {"nogil": True, "cache": True, "error_model": "numpy", "fastmath": {"reassoc", "contract"}}


def compiled(signature: str | None = None) -> Callable[[Function], Function]:
    """Compile with numba. A signature makes that happen at import, so that no request waits for it.

    Helpers that only other compiled functions call need no signature.
    """
    jit: Any = numba.njit
    return cast("Callable[[Function], Function]", jit(signature, **_FLAGS))


def dense(values: Array) -> Array:
    """The contiguous, writable form that compiled functions take, without a copy where possible."""
    flags = values.flags
    return values if flags.c_contiguous and flags.writeable else np.array(values, order="C")
