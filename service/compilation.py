"""Build the engine's kernels before they are needed. Run as a module, it fills numba's cache with them all."""

import math
import subprocess
import sys
import threading
import time
from collections.abc import Callable

import numba
from numba.core import event

import cointegrate.service.operations.registry  # noqa: F401  (importing an operation declares its kernels)
from cointegrate.engine.core.arrays import KERNELS
from cointegrate.engine.core.parallel import usable_cores
from cointegrate.service.logs import log

_MOST_HELPERS = 3


class _AtFirstCompilation(event.Listener):
    """numba tells of a compilation, but not of a kernel that it finds in the cache."""

    def __init__(self, action: Callable[[], None]) -> None:
        self._actions = [action]

    def on_start(self, _: event.Event) -> None:
        while self._actions:
            self._actions.pop()()

    def on_end(self, _: event.Event) -> None:
        pass


def build_kernels(patience: float = math.inf) -> None:
    """Load or compile each in turn. Those not begun after `patience` seconds wait for their first call."""
    deadline = time.monotonic() + patience
    with event.install_listener("numba:compile", _AtFirstCompilation(_start_helpers)):
        for kernel in KERNELS:
            if time.monotonic() < deadline:
                kernel.build()


def _start_helpers() -> None:
    """Other processes work backward through the list, and hand over what they compile through the cache."""
    if not _can_cache():
        log("compiling the numerical kernels; set NUMBA_CACHE_DIR to a writable folder to keep them")
        return
    log("compiling the numerical kernels, which only the first start after an install does")
    count = min(usable_cores() - 1, _MOST_HELPERS)
    for helper in range(count):
        command = [sys.executable, "-P", "-m", __spec__.name, str(len(KERNELS) * helper // count)]
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        threading.Thread(target=subprocess.run, args=[command], kwargs=quiet, daemon=True).start()


def _can_cache() -> bool:
    try:
        numba.njit(cache=True)(KERNELS[0].py_func)
    except RuntimeError:
        return False
    return True


if __name__ == "__main__":
    if len(sys.argv) == 1:
        build_kernels()
    else:
        start = int(sys.argv[1])
        for each in reversed(KERNELS[start:] + KERNELS[:start]):
            each.build()
