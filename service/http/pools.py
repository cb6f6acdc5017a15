"""Blocking work leaves the event loop through a pool, which refuses what it has no room for."""

import asyncio
import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Executor, Future, ProcessPoolExecutor
from functools import partial
from typing import ParamSpec, TypeVar

from cointegrate.service.logs import configure_logging
from cointegrate.service.operations.registry import warm_up
from cointegrate.service.problems import Refusal, try_later

P = ParamSpec("P")
T = TypeVar("T")


def overloaded() -> Refusal:
    return try_later(503, "overloaded", "The service is at capacity. Try again shortly.", 1)


class Pool:
    """Holds at most `capacity` calls, running or waiting, and lets none wait over `patience` seconds."""

    def __init__(self, make_executor: Callable[[], Executor], capacity: int, patience: float) -> None:
        self._make_executor = make_executor
        self._executor: Executor | None = None
        self._capacity = capacity
        self._patience = patience
        self.pending = 0

    async def run(self, call: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T:
        if self.pending >= self._capacity:
            raise overloaded()
        executor = self._executor = self._executor or self._make_executor()
        self.pending += 1
        try:
            future = executor.submit(
                _unless_late, time.time() + self._patience, partial(call, *args, **kwargs)
            )
            outcome = await asyncio.wrap_future(future)
        except BrokenExecutor:
            if self._executor is executor:
                self._executor = None
            detail = "The process that held this request died, perhaps for lack of memory. Try again."
            raise try_later(503, "process_died", detail, 5) from None
        finally:
            self.pending -= 1
        if not outcome:
            raise overloaded()
        return outcome[0]

    def prestart(self) -> None:
        self._executor = self._executor or self._make_executor()
        self._executor.submit(int)

    def close(self) -> None:
        if self._executor:
            self._executor.shutdown(wait=False, cancel_futures=True)


class SeparateProcesses(ProcessPoolExecutor):
    def __init__(self, count: int) -> None:
        super().__init__(count, multiprocessing.get_context("spawn"), _prepare_process)

    def submit(self, call: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> Future[T]:
        # A process started here inherits the mask, so Ctrl-C spares it: the parent decides when it stops.
        before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        try:
            return super().submit(call, *args, **kwargs)
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _unless_late(deadline: float, call: Callable[[], T]) -> list[T]:
    return [call()] if time.time() < deadline else []


def _prepare_process() -> None:
    def exit_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(0)

    threading.Thread(target=exit_with_parent, daemon=True).start()
    configure_logging("WARNING")
    warm_up()
