"""Where a request is computed: on the quick thread, the spare thread or a compute thread.

While every compute thread is taken, the spare one lets brief work overtake. Work that outstays a place starts
again in the next, so a wrong estimate holds nobody up.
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

from cointegrate.engine.core.errors import InputError
from cointegrate.service.http.board import Board
from cointegrate.service.http.pools import HeavyPool, Pool
from cointegrate.service.intake.budget import Budget, OutOfTime, within_limits
from cointegrate.service.operations.base import Size
from cointegrate.service.problems import problem_response
from cointegrate.service.settings import Settings

T = TypeVar("T")

# Seconds of processor time: the most that a request may be expected to take there, and the most that it gets.
_QUICK_ENTRY, _QUICK_STAY = 0.01, 0.03
_SPARE_STAY = 1.0
_MOST_OVERTAKING = 8


@dataclass(frozen=True, slots=True)
class Computation:
    """A request that has been read and let in."""

    answer: Callable[[], Response]
    size: Size
    is_export: bool  # a report or a workbook, whose writing the size leaves out

    def in_full(self, settings: Settings, is_abandoned: Callable[[], bool]) -> Response:
        return within_limits(self.answer, self.size, settings, as_job=False, is_abandoned=is_abandoned)


def read_and_compute(
    read: Callable[[], T | Computation], settings: Settings, is_abandoned: Callable[[], bool]
) -> T | Response:
    """Reading has no time limit, since the limits on size bound it."""
    try:
        outcome = Budget(math.inf, is_abandoned=is_abandoned).run(read)
        return outcome.in_full(settings, is_abandoned) if isinstance(outcome, Computation) else outcome
    except InputError as error:
        return problem_response(error)  # which can cross from another process, as the error cannot


def _attempt(work: Callable[[], T], is_abandoned: Callable[[], bool], seconds: float) -> T | None:
    try:
        return Budget(seconds, is_abandoned=is_abandoned).run(work)
    except OutOfTime:
        return None


def _if_brief(read: Callable[[], T | Computation], is_abandoned: Callable[[], bool]) -> T | Response | None:
    def work() -> T | Response | None:
        outcome = read()
        if isinstance(outcome, Computation):
            return outcome.answer() if outcome.size.seconds <= _SPARE_STAY else None
        return outcome

    return _attempt(work, is_abandoned, _SPARE_STAY)


class Lanes:
    def __init__(self, settings: Settings, board: Board) -> None:
        self._settings, self._board = settings, board
        capacity = settings.threads + settings.max_waiting_requests
        # Light requests share one thread: several would only fight over the interpreter's lock, and on the
        # compute threads they would queue behind heavy ones.
        self._quick = Pool("quick", board, partial(ThreadPoolExecutor, 1, "quick"), capacity)
        self._spare = Pool("spare", board, partial(ThreadPoolExecutor, 1, "spare"), capacity)
        threads = partial(ThreadPoolExecutor, thread_name_prefix="compute")
        self._compute = HeavyPool("compute", board, threads, settings.threads, settings)

    async def answer(self, request: Request, computation: Computation) -> Response:
        gone = threading.Event()
        return await while_caller_waits(request, self._on_a_thread(computation, gone.is_set), gone.set)

    async def read_and_answer(
        self, read: Callable[[], T | Computation], is_abandoned: Callable[[], bool]
    ) -> T | Response:
        """For work whose weight is known only once it has been read, such as a file."""
        attempt: Callable[[], T | Response | None] = partial(_if_brief, read, is_abandoned)
        if self._may_overtake() and (outcome := await self._spare.run(attempt)):
            return outcome
        return await self._compute.run(read_and_compute, read, self._settings, is_abandoned)

    def close(self) -> None:
        for pool in (self._quick, self._spare, self._compute):
            pool.close()

    async def _on_a_thread(self, computation: Computation, is_abandoned: Callable[[], bool]) -> Response:
        expected, attempt = computation.size.seconds, partial(_attempt, computation.answer, is_abandoned)
        suits_quick = expected <= _QUICK_ENTRY and not computation.is_export
        if suits_quick and (response := await self._quick.run(attempt, _QUICK_STAY)):
            return response
        suits_spare = expected <= _SPARE_STAY and self._may_overtake()
        if suits_spare and (response := await self._spare.run(attempt, _SPARE_STAY)):
            return response
        return await self._compute.run(computation.in_full, self._settings, is_abandoned)

    def _may_overtake(self) -> bool:
        is_full = self._board.total("compute_running") >= self._settings.threads
        return is_full and self._board.own("spare_pending") < _MOST_OVERTAKING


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
