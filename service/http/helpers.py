"""The helper processes that take large bodies, and a way to tell them that a caller has gone."""

import ctypes
import itertools
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from concurrent.futures import Future, ProcessPoolExecutor
from functools import cache
from typing import ParamSpec, TypeVar

from cointegrate.service.logs import configure_logging
from cointegrate.service.operations.registry import warm_up

P = ParamSpec("P")
T = TypeVar("T")

_PLACES = 4096
_numbers = itertools.count(1)
_inherited: list["ctypes.Array[ctypes.c_int64]"] = []


@cache
def _departed() -> "ctypes.Array[ctypes.c_int64]":
    return _inherited[0] if _inherited else multiprocessing.RawArray(ctypes.c_int64, _PLACES)


class Departure:
    """Like a threading.Event that is set when the caller leaves, but a helper can read it."""

    def __init__(self) -> None:
        self._number = next(_numbers)

    def set(self) -> None:
        _departed()[self._number % _PLACES] = self._number

    def is_set(self) -> bool:
        return bool(_departed()[self._number % _PLACES] == self._number)


class Helpers(ProcessPoolExecutor):
    def __init__(self, count: int) -> None:
        super().__init__(count, multiprocessing.get_context("spawn"), _prepare_process, (_departed(),))

    def submit(self, call: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> Future[T]:
        # A process started here inherits the mask, so Ctrl-C spares it: the parent decides when it stops.
        before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        try:
            return super().submit(call, *args, **kwargs)
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _prepare_process(departed: "ctypes.Array[ctypes.c_int64]") -> None:
    def exit_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(0)

    threading.Thread(target=exit_with_parent, daemon=True).start()
    _inherited.append(departed)
    configure_logging("WARNING")
    warm_up()
