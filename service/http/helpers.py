"""The helper processes that take large bodies, and a way to tell them that a caller has gone."""

import ctypes
import itertools
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from functools import cache, partial
from typing import ParamSpec, TypeVar

from cointegrate.service.logs import configure_logging
from cointegrate.service.operations.registry import warm_up

P = ParamSpec("P")
T = TypeVar("T")

_PLACES = 4096
_numbers = itertools.count(1)
_starting = threading.Lock()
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


class Helpers(ThreadPoolExecutor):
    """Each thread hands its calls to a process of its own, so that a death fails only the call in hand."""

    def __init__(self, count: int) -> None:
        super().__init__(count, "bulk")
        self._own = threading.local()
        # Made before any thread starts. A thread that raced a departing caller would make a second, unshared one.
        self._departed = _departed()

    def submit(self, call: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> Future[T]:
        return super().submit(self._hand_over, partial(call, *args, **kwargs))

    def _hand_over(self, call: Callable[[], T]) -> T:
        try:
            self._own.helper.submit(int).result()
        except (AttributeError, BrokenExecutor):  # there is none yet, or it has died
            self._own.helper = _start(self._departed)
        result: T = self._own.helper.submit(call).result()
        return result


def _start(departed: "ctypes.Array[ctypes.c_int64]") -> ProcessPoolExecutor:
    with _starting:
        # multiprocessing runs `python -c`, which would import a signal.py in the working folder.
        before = os.environ.get("PYTHONSAFEPATH", "")
        os.environ["PYTHONSAFEPATH"] = "1"
        try:
            context = multiprocessing.get_context("spawn")
            helper = ProcessPoolExecutor(1, context, _prepare_process, (departed,))
            # The process inherits this thread's mask, so signals to the group spare it. The parent ends it.
            signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT, signal.SIGTERM})
            helper.submit(int)
        finally:
            os.environ["PYTHONSAFEPATH"] = before  # empty is as good as unset
    return helper


def _prepare_process(departed: "ctypes.Array[ctypes.c_int64]") -> None:
    def exit_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(0)

    threading.Thread(target=exit_with_parent, daemon=True).start()
    _inherited.append(departed)
    configure_logging("WARNING")
    warm_up()
