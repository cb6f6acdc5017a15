"""Blocking work leaves the event loop through a pool, which refuses what it has no room for."""

import asyncio
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Executor, Future, ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from typing import ParamSpec, TypeVar

from cointegrate.service.http.board import Board
from cointegrate.service.jobs.database import CONNECTIONS, StoreUnavailable
from cointegrate.service.problems import Refusal, try_later
from cointegrate.service.settings import Settings

P = ParamSpec("P")
T = TypeVar("T")

_SECONDS_BETWEEN_TRIES = 0.002


def overloaded() -> Refusal:
    return try_later(503, "overloaded", "The service is at capacity. Try again shortly.", 1)


class Pool:
    """Holds at most `capacity` calls, running or waiting, in all the API's processes together.

    A call that is cancelled while it waits never runs.
    """

    def __init__(self, name: str, board: Board, make_executor: Callable[[], Executor], capacity: int) -> None:
        self._name, self._board = name, board
        self._make_executor = make_executor
        self._executor: Executor | None = None
        self._capacity = capacity

    async def run(self, call: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T:
        if not self._board.take(f"{self._name}_pending", self._capacity):
            raise overloaded()
        try:
            return await self._run(partial(call, *args, **kwargs))
        finally:
            self._board.give_back(f"{self._name}_pending")

    async def _run(self, call: Callable[[], T]) -> T:
        return await asyncio.wrap_future(self._started().submit(call))

    def _started(self) -> Executor:
        self._executor = self._executor or self._make_executor()
        return self._executor

    def prestart(self) -> None:
        self._started().submit(int)

    def close(self) -> None:
        if self._executor:
            self._executor.shutdown(wait=False, cancel_futures=True)


class StoragePool(Pool):
    """The database has threads of its own, so that an outage holds up nothing else."""

    def __init__(self, board: Board, seconds: float) -> None:
        super().__init__("storage", board, partial(ThreadPoolExecutor, CONNECTIONS, "storage"), 256)
        self._seconds = seconds

    async def _run(self, call: Callable[[], T]) -> T:
        try:
            return await asyncio.wait_for(super()._run(call), self._seconds)
        except TimeoutError:
            raise StoreUnavailable from None


class HeavyPool(Pool):
    """Runs at most `width` calls at once, in all the API's processes together."""

    def __init__(
        self,
        name: str,
        board: Board,
        make_executor: Callable[[int], Executor],
        width: int,
        settings: Settings,
    ) -> None:
        capacity = settings.threads + settings.max_waiting_requests
        super().__init__(name, board, partial(make_executor, width), capacity)
        self._width, self._patience = width, settings.max_request_seconds + 10
        self._line = asyncio.Lock()

    async def _run(self, call: Callable[[], T]) -> T:
        await self._take_turn()
        executor, loop = self._started(), asyncio.get_running_loop()
        give_back = partial(self._board.give_back, f"{self._name}_running")

        def end_turn(_: Future[T]) -> None:
            with suppress(RuntimeError):  # the loop has closed
                loop.call_soon_threadsafe(give_back)

        future = None
        try:
            future = executor.submit(call)
            return await asyncio.wrap_future(future)
        except BrokenExecutor:
            if self._executor is executor:
                self._executor = None
            detail = "The process that held this request died, perhaps for lack of memory. Try again."
            raise try_later(503, "process_died", detail, 5) from None
        finally:
            if future and not future.done():  # abandoned work keeps its turn until it has stopped
                future.add_done_callback(end_turn)
            else:
                give_back()

    async def _take_turn(self) -> None:
        try:
            async with asyncio.timeout(self._patience), self._line:
                while not self._board.take(f"{self._name}_running", self._width):
                    await asyncio.sleep(_SECONDS_BETWEEN_TRIES)
        except TimeoutError:
            raise overloaded() from None
