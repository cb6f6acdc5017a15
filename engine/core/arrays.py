"""Array types, and the decorator that compiles a hot loop."""

from collections.abc import Callable
from functools import update_wrapper
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from cointegrate.engine.core.checkpoint import checkpoint

Array = NDArray[np.float64]
IntArray = NDArray[np.int64]
BoolArray = NDArray[np.bool_]

Function = TypeVar("Function", bound=Callable[..., Any])

_jit: Any = numba.njit
# Sums may be reordered so that they vectorise. NaN and infinity keep their meaning: they mark failures.
_FLAGS = {
    "nogil": True,
    "error_model": "numpy",
    "fastmath": {"reassoc", "contract"},
    "no_cfunc_wrapper": True,
}


class Kernel:
    """A function that numba compiles, or loads from its cache, when it is first needed."""

    def __init__(self, function: Callable[..., Any], signature: str | None) -> None:
        update_wrapper(self, function)
        self.py_func, self._signature = function, signature
        self._built: Any = None
        # Inside other kernels a helper is cached as part of them. Cached alone, its variants could be mixed up
        # by processes that compile side by side.
        self._helper = None if signature else _jit(no_cpython_wrapper=True, **_FLAGS)(function)

    def build(self) -> Any:
        """The compiled function, from the cache if that has it."""
        if self._built is None:
            try:
                self._built = _jit(self._signature, cache=True, **_FLAGS)(self.py_func)
            except (RuntimeError, OSError):  # no folder can be written
                self._built = _jit(self._signature, **_FLAGS)(self.py_func)
        return self._built

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        checkpoint()
        return (self._built or self.build())(*arguments, **named)

    @property
    def _numba_type_(self) -> Any:
        """How numba sees this when another kernel calls it."""
        return (self._helper or self.build())._numba_type_


KERNELS: list[Kernel] = []


def compiled(signature: str | None = None) -> Callable[[Function], Function]:
    """Compile with numba. A server builds those with a signature as it starts, so that no request waits.

    Helpers that only other compiled functions call need no signature.
    """

    def decorate(function: Function) -> Function:
        kernel = Kernel(function, signature)
        if signature:
            KERNELS.append(kernel)
        return cast("Function", kernel)

    return decorate


def dense(values: Array) -> Array:
    """The contiguous, writable form that compiled functions take, without a copy where possible."""
    flags = values.flags
    return values if flags.c_contiguous and flags.writeable else np.array(values, order="C")
