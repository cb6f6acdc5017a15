"""Stop work that runs far past its estimate, at the engine's next checkpoint."""

import math
import threading
import time
from collections.abc import Callable
from typing import TypeVar

from cointegrate.engine.core.checkpoint import Stopped, watched
from cointegrate.engine.core.errors import InputError
from cointegrate.service.intake.limits import AS_A_JOB, too_large
from cointegrate.service.memory import resident_megabytes
from cointegrate.service.operations.base import Size
from cointegrate.service.settings import Settings

T = TypeVar("T")

_SECONDS_BETWEEN_LOOKS = 0.002
_REQUEST_OVERRUN, _JOB_OVERRUN, _LEAST_JOB_SECONDS = 4, 100, 600
_holding_memory: set["Budget"] = set()


class OutOfTime(Stopped):
    pass


class _OutOfMemory(Stopped):
    pass


class Abandoned(Stopped):
    """Nobody waits for the answer any more."""


class _ThreadClock(threading.local):
    counted = 0.0  # the engine's threads are new, so all their time is this work's
    next_look = 0.0


class Budget:
    """The processor time, on all its threads, and the memory that one piece of work may take.

    Memory can be measured only for the process, so pieces that run side by side pool their allowances.
    """

    def __init__(
        self, seconds: float, megabytes: float = math.inf, is_abandoned: Callable[[], bool] = bool
    ) -> None:
        self._seconds, self._megabytes, self._is_abandoned = seconds, megabytes, is_abandoned
        self._clock = _ThreadClock()
        self._resident_before = 0.0
        self._spent = 0.0

    def run(self, work: Callable[[], T]) -> T:
        self._clock.counted = time.thread_time()
        if self._megabytes < math.inf:
            self._resident_before = resident_megabytes()
            _holding_memory.add(self)
        try:
            with watched(self._look):
                return work()
        finally:
            _holding_memory.discard(self)

    def _look(self) -> None:
        if (now := time.perf_counter()) < self._clock.next_look:
            return
        self._clock.next_look = now + _SECONDS_BETWEEN_LOOKS
        before, self._clock.counted = self._clock.counted, time.thread_time()
        self._spent += self._clock.counted - before
        if self._is_abandoned():
            raise Abandoned
        if self._spent > self._seconds:
            raise OutOfTime
        if self in _holding_memory:
            growth = resident_megabytes() - self._resident_before
            if growth > self._megabytes * len(_holding_memory):
                raise _OutOfMemory


def within_limits(
    work: Callable[[], T],
    size: Size,
    settings: Settings,
    *,
    as_job: bool,
    is_abandoned: Callable[[], bool] = bool,
) -> T:
    """Do work that `check_size` let in, and refuse it after all if the estimate proves far too low."""
    if as_job:
        seconds = min(max(_JOB_OVERRUN * size.seconds, _LEAST_JOB_SECONDS), 3 * settings.max_job_seconds)
        code, remedy = "too_much_work", "Ask for fewer draws, lags or series, or split it into smaller ones."
    else:
        seconds = max(_REQUEST_OVERRUN * size.seconds, settings.max_request_seconds)
        code, remedy = "too_heavy_to_wait", AS_A_JOB
    try:
        return Budget(seconds, settings.max_megabytes, is_abandoned).run(work)
    except OutOfTime:
        what = f"The request was stopped after {seconds:,.1f} s of computing"
        raise InputError(code, f"{what}, far past its estimate of {size.seconds:,.2g} s. {remedy}") from None
    except (_OutOfMemory, MemoryError):
        what = f"The request was stopped for taking far more memory than its estimate of {size.megabytes:,.0f} MB"
        raise too_large(what, settings.max_megabytes, "max_megabytes", "Split it into smaller ones") from None
