"""Hold back DBOS's queue poller while a poll can find nothing.

DBOS polls at one fixed interval, even when the worker is full, and a poll costs a millisecond or two. A short
interval steals a tenth of the core; a long one leaves it idle between chunks. So the interval is short, and
the poller is made to wait as it asks our engine for a connection.
"""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

import sqlalchemy as sa

from cointegrate.service.jobs.queue import POLL_SECONDS, QUEUE

POLLER_THREAD = f"queue-worker-{QUEUE}"


class Pacer:
    def __init__(self, engine: sa.Engine, longest_pause: float) -> None:
        self._longest_pause = longest_pause
        self._free = threading.Event()
        self._free.set()
        self._last_busy = time.monotonic()
        self._last_poll = 0.0
        sa.event.listen(engine, "engine_connect", self._hold_poller)

    @contextmanager
    def busy(self) -> Iterator[None]:
        self._free.clear()
        try:
            yield
        finally:
            self._last_busy = time.monotonic()
            self._free.set()

    def _hold_poller(self, _connection: sa.Connection) -> None:
        if threading.current_thread().name == POLLER_THREAD:
            self._free.wait()
            now = time.monotonic()
            # Connections in quick succession belong to one poll, which has found a chunk.
            if now - self._last_poll > POLL_SECONDS:
                time.sleep(min((now - self._last_busy) / 8, self._longest_pause))
            self._last_poll = time.monotonic()
