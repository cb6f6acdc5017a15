"""Where a request is computed: on the event loop, the quick thread or a compute thread.

An estimate alone earns a request no more than the quick thread. The event loop is for those whose like has been
timed. One that outstays either place starts again in the next, so a wrong estimate holds nobody up.
"""

import asyncio
import math
import threading
from collections.abc import Awaitable, Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response

from cointegrate.service.http.board import Board
from cointegrate.service.http.pools import HeavyPool, OnTheLoop, Pool
from cointegrate.service.intake.budget import Budget, OutOfTime, within_limits
from cointegrate.service.operations.base import Size
from cointegrate.service.settings import Settings

T = TypeVar("T")

# Seconds of processor time: the most that a request may be expected to take there, and the most that it gets.
_LOOP_ENTRY, _LOOP_STAY = 0.004, 0.008
_QUICK_ENTRY, _QUICK_STAY = 0.01, 0.03
_MOST_TIMINGS = 4096


@dataclass(frozen=True, slots=True)
class Computation:
    """A request that has been read and let in."""

    answer: Callable[[], Response]
    size: Size
    likeness: int  # the same for requests that differ only in their data's values

    def in_full(self, settings: Settings, is_abandoned: Callable[[], bool]) -> Response:
        return within_limits(self.answer, self.size, settings, as_job=False, is_abandoned=is_abandoned)


class Lanes:
    def __init__(self, settings: Settings, board: Board) -> None:
        self._settings, self._board = settings, board
        self._timings: dict[int, float] = {}
        capacity = settings.threads + settings.max_waiting_requests
        self._loop = Pool("quick", board, OnTheLoop, capacity)
        # Light requests share one thread: several would only fight over the interpreter's lock, and on the
        # compute threads they would queue behind heavy ones.
        self.quick = Pool("quick", board, partial(ThreadPoolExecutor, 1, "quick"), capacity)
        threads = partial(ThreadPoolExecutor, thread_name_prefix="compute")
        self.compute = HeavyPool("compute", board, threads, settings.threads, settings)

    async def answer(self, request: Request, computation: Computation) -> Response:
        # Beside a busy thread, the loop would wait for the interpreter's lock after every kernel.
        is_brief = self._timings.get(computation.likeness, math.inf) <= _LOOP_ENTRY
        suits_loop = is_brief and not self._board.own("compute_running")
        if suits_loop and (response := await self._loop.run(self._attempt, computation, _LOOP_STAY)):
            return response
        gone = threading.Event()
        return await while_caller_waits(request, self._on_a_thread(computation, gone.is_set), gone.set)

    async def _on_a_thread(self, computation: Computation, is_abandoned: Callable[[], bool]) -> Response:
        is_quick = self._timings.get(computation.likeness, computation.size.seconds) <= _QUICK_ENTRY
        if is_quick and (response := await self.quick.run(self._attempt, computation, _QUICK_STAY)):
            return response
        return await self.compute.run(self._in_full, computation, is_abandoned)

    def _attempt(self, computation: Computation, seconds: float) -> Response | None:
        budget = Budget(seconds)
        try:
            response = budget.run(computation.answer)
        except OutOfTime:
            response = None
        self._note(computation, budget.spent)
        return response

    def _in_full(self, computation: Computation, is_abandoned: Callable[[], bool]) -> Response:
        timer = Budget(math.inf)
        response = timer.run(partial(computation.in_full, self._settings, is_abandoned))
        self._note(computation, timer.spent)
        return response

    def _note(self, computation: Computation, seconds: float) -> None:
        if len(self._timings) >= _MOST_TIMINGS:
            self._timings.clear()
        self._timings[computation.likeness] = seconds


async def while_caller_waits(request: Request, work: Awaitable[T], on_leaving: Callable[[], None]) -> T:
    """Drop the work if its caller hangs up, or the server stops waiting. The body must have been read."""
    working, listening = asyncio.ensure_future(work), asyncio.ensure_future(request.receive())
    try:
        await asyncio.wait([working, listening], return_when=asyncio.FIRST_COMPLETED)
        if not working.done():
            raise ClientDisconnect
        return working.result()
    finally:
        listening.cancel()
        if working.cancel():
            on_leaving()
