"""Build the engine's kernels before they are needed. Run as a module, it fills numba's cache with them all."""

import os
import sys
import threading
from contextlib import suppress
from subprocess import DEVNULL, Popen

import numba
from numba.core import event

import cointegrate.service.operations.registry  # noqa: F401  (importing an operation declares its kernels)
from cointegrate.engine.core.arrays import KERNELS
from cointegrate.engine.core.parallel import usable_cores
from cointegrate.service.logs import log

_MOST_HELPERS = 4


class _NotCached(Exception):
    pass


class _RefuseToCompile(event.Listener):
    """numba announces a compilation, but not a kernel that it finds in the cache."""

    def on_start(self, _: event.Event) -> None:
        raise _NotCached

    def on_end(self, _: event.Event) -> None:
        pass


def load_kernels(patience: float | None = None) -> None:
    """Have other processes compile what the cache lacks. After `patience` seconds they go on alone.

    Call it before any thread uses the engine. A kernel that is still missing is compiled by its first caller.
    """
    if not _can_cache():
        log("compiling each numerical kernel when first needed; set NUMBA_CACHE_DIR to a writable folder")
    elif missing := load_cached():
        log(f"compiling {len(missing)} numerical kernels, which only the first start after an install does")
        helpers = threading.Thread(target=_compile, args=[missing], daemon=True)
        helpers.start()
        helpers.join(patience)
        load_cached()


def _can_cache() -> bool:
    with suppress(RuntimeError):
        return bool(numba.njit(cache=True)(KERNELS[0].py_func))
    return False


def load_cached() -> list[int]:
    """The positions of the kernels that the cache lacks."""
    missing = []
    with event.install_listener("numba:compile", _RefuseToCompile()):
        for position, kernel in enumerate(KERNELS):
            try:
                kernel.build()
            except _NotCached:
                missing.append(position)
    return missing


def _compile(positions: list[int]) -> None:
    """The helpers draw tickets from one pipe. The later kernels are the larger, so they go first."""
    tickets, writer = os.pipe()
    os.write(writer, b"".join(position.to_bytes(2) for position in reversed(positions)))
    os.close(writer)
    command = [sys.executable, "-P", "-m", "cointegrate.service.compilation", "--helper"]
    count = min(usable_cores(), _MOST_HELPERS, len(positions))
    for helper in [Popen(command, stdin=tickets, stdout=DEVNULL, stderr=DEVNULL) for _ in range(count)]:
        helper.wait()
    os.close(tickets)


if __name__ == "__main__":
    if "--helper" in sys.argv:
        while ticket := os.read(sys.stdin.fileno(), 2):
            KERNELS[int.from_bytes(ticket)].build()
    else:
        load_kernels()
