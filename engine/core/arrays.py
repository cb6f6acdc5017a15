"""Array types, and the decorator that compiles a hot loop."""

from collections.abc import Callable
from contextlib import suppress
from functools import update_wrapper
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from cointegrate.engine.core.checkpoint import checkpoint
from cointegrate.engine.core.digest import source_digest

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
# A kernel holds the code of its helpers, but numba notices a change only in the kernel's own file. The digest is taken
# at import, so that a process that outlives an upgrade does not store its old code under the new digest.
_ENGINE_DIGEST = source_digest(Path(__file__).parents[1])


class Kernel:
    """A function that numba compiles, or loads from its cache, when it is first needed."""

    def __init__(self, function: Callable[..., Any], signature: str | None) -> None:
        update_wrapper(self, function)
        function.__qualname__ += f"_{_ENGINE_DIGEST}"  # numba names the files of its cache after this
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
            else:
                if self._built.stats.cache_misses:
                    _delete_stale_kernels(Path(self._built.stats.cache_path))
        return self._built

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        checkpoint()
        return (self._built or self.build())(*arguments, **named)

    @property
    def _numba_type_(self) -> Any:
        """How numba sees this when another kernel calls it."""
        return (self._helper or self.build())._numba_type_


def _delete_stale_kernels(cache: Path) -> None:
    """numba keeps a cache folder for each source folder, so this one holds only the engine's kernels."""
    for file in cache.glob("*.nb[ic]"):
        if _ENGINE_DIGEST not in file.name:
            with suppress(OSError):  # another process was first, or the file is another user's
                file.unlink()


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
