"""One worker process, started by the supervisor as `python -m cointegrate.service.jobs.worker ID`.

Its settings arrive in the environment. Its standard input is a pipe from the supervisor, and closes when
the supervisor stops or dies.
"""

import gc
import logging
import os
import signal
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import NoReturn

if __name__ == "__main__":
    gc.disable()  # during the imports; it saves a fifth of the start-up

from dbos import DBOS, DBOSPortableJSONSerializer
from dbos import error as dbos_error

from cointegrate.service.jobs.database import Database, StoreUnavailable
from cointegrate.service.jobs.pacing import Pacer
from cointegrate.service.jobs.queue import APPLICATION, WORKFLOW, ChunkQueue
from cointegrate.service.jobs.release import RELEASE
from cointegrate.service.jobs.roster import Roster
from cointegrate.service.jobs.runner import Runner, patiently
from cointegrate.service.jobs.runs import Runs
from cointegrate.service.jobs.upkeep import Upkeep
from cointegrate.service.logs import configure_logging, log
from cointegrate.service.memory import keep_freed_memory
from cointegrate.service.settings import Settings

_RETRIES_AFTER_CRASH = 3
_SECONDS_WORTH_A_RESTART = 5
_SECONDS_BEFORE_HANDING_BACK = 5  # `docker stop` kills after 10


class Worker:
    def __init__(self, worker_id: str, settings: Settings) -> None:
        self._id = worker_id
        self._settings = settings
        self._database = Database(settings, flush_commits=False)
        self._queue = ChunkQueue(self._database)
        self._runs = Runs(self._database, self._queue)
        self._roster = Roster(self._database, settings.worker_timeout_seconds)
        self._runner = Runner(self._runs, settings)
        self._pacer = Pacer(self._database, settings.idle_poll_seconds)
        self._leaving = threading.Event()

    def run(self) -> NoReturn:
        gc.freeze()
        gc.enable()
        keep_freed_memory()
        _in_background(self._exit_with_supervisor)
        patiently(self._queue.declare)
        patiently(self._roster.beat, self._id)
        terminated = threading.Event()
        signal.signal(signal.SIGTERM, lambda *_: terminated.set())  # before a chunk can be claimed
        self._launch()
        log("worker ready", worker=self._id)
        upkeep = Upkeep(self._settings, self._database, self._runs, self._roster, self._runner, self._pacer)
        _in_background(lambda: self._repeat(self._beat, lambda: 1))
        _in_background(lambda: self._repeat(upkeep.sweep, lambda: self._settings.worker_timeout_seconds / 4))
        _in_background(lambda: self._repeat(self._pacer.look, self._pacer.pause))
        terminated.wait()
        self._drain()

    def _launch(self) -> None:
        logging.getLogger("dbos").addFilter(_is_a_fault)
        DBOS(
            config={
                "name": APPLICATION,
                "system_database_engine": self._pacer.engine,
                "application_version": RELEASE,
                "executor_id": self._id,
                "serializer": DBOSPortableJSONSerializer(),
                "run_migrations": False,
                "use_listen_notify": False,
                "log_level": "WARNING",
            }
        )

        @DBOS.workflow(name=WORKFLOW, max_recovery_attempts=_RETRIES_AFTER_CRASH)
        def work_on_chunk(run: str, number: int) -> None:
            with self._pacer.busy():
                DBOS.run_step({"name": "work"}, self._runner.work_on, run, number)

        DBOS.launch()

    def _beat(self) -> None:
        self._roster.beat(self._id)
        # Long work for a cancelled job ends with its process, which stops it wherever it is.
        if in_hand := self._runner.in_hand:
            run, since = in_hand
            long_under_way = time.monotonic() - since > _SECONDS_WORTH_A_RESTART
            if long_under_way and self._runs.is_over(run) and self._runner.in_hand is in_hand:
                self._exit()

    def _repeat(self, chore: Callable[[], None], seconds: Callable[[], float]) -> None:
        self._pacer.exempt_this_thread()
        while not self._leaving.is_set():
            try:
                with suppress(StoreUnavailable):
                    chore()
            except Exception as error:
                log("chore failed", logging.ERROR, error)
            self._leaving.wait(seconds())

    def _drain(self) -> NoReturn:
        """Take no more chunks, and finish the one in hand."""
        seconds = self._settings.drain_seconds
        _in_background(lambda: DBOS.destroy(workflow_completion_timeout_sec=seconds))
        deadline = time.monotonic() + seconds
        self._work_until(min(deadline, time.monotonic() + _SECONDS_BEFORE_HANDING_BACK))
        if self._runner.in_hand:  # it may yet be finished here, but a kill now costs it no attempt
            _in_background(lambda: patiently(self._queue.hand_back, self._id))
        self._work_until(deadline)
        self._exit()

    def _work_until(self, deadline: float) -> None:
        while self._runner.in_hand and time.monotonic() < deadline:
            time.sleep(0.02)

    def _exit_with_supervisor(self) -> None:
        os.read(sys.stdin.fileno(), 1)
        self._exit()

    def _exit(self) -> NoReturn:
        """Sign off, so that others take over at once, but never wait long for the database."""
        self._leaving.set()
        threading.Timer(1, os._exit, [0]).start()
        try:
            self._queue.hand_back(self._id)
            self._roster.leave(self._id)
        finally:
            os._exit(0)


def _is_a_fault(record: logging.LogRecord) -> bool:
    """A job that fails or is cancelled drops its chunks, which DBOS would log as an error with a stack."""
    error = record.exc_info and record.exc_info[1]
    return not isinstance(error, dbos_error.DBOSAwaitedWorkflowCancelledError)


def _in_background(task: Callable[[], None]) -> None:
    threading.Thread(target=task, daemon=True).start()


if __name__ == "__main__":
    settings = Settings()
    configure_logging(settings.log_level)
    Worker(sys.argv[1], settings).run()
