"""Keep processes running: the job workers, and the API's further processes."""

import logging
import os
import secrets
import signal
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from pydantic import SecretStr

from cointegrate.service.logs import log
from cointegrate.service.settings import Settings

ONE_BLAS_THREAD = dict.fromkeys(
    ["OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"], "1"
)
_NICENESS = 10
_SHORTEST_PAUSE, _LONGEST_PAUSE, _SECONDS_OF_A_GOOD_START = 0.5, 30, 10


def _environment(settings: Settings) -> dict[str, str]:
    def text(value: object) -> str:
        if isinstance(value, list):
            return ",".join(map(text, value))
        if isinstance(value, SecretStr):
            return value.get_secret_value()
        return "" if value is None else str(value)

    chosen = {f"COINTEGRATE_{name.upper()}": text(value) for name, value in settings}
    return dict(os.environ) | ONE_BLAS_THREAD | chosen


@dataclass(frozen=True, slots=True)
class Child:
    """A process that runs as `python -m MODULE ID DESCRIPTORS...`."""

    kind: str
    id: str
    module: str
    variables: dict[str, str] = field(default_factory=dict)
    niceness: int = 0
    descriptors: Sequence[int] = ()
    on_exit: Callable[[], object] = bool


class Supervisor:
    """Each process gets the settings in its environment, and a pipe as standard input that closes to stop it."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._stopping = threading.Event()
        self._processes: dict[str, subprocess.Popen[bytes]] = {}
        self._keepers: list[threading.Thread] = []

    def start_workers(self) -> None:
        variables = {"COINTEGRATE_API_KEYS": "", "COINTEGRATE_ENGINE_THREADS": "1"}
        for _ in range(self._settings.workers):
            # A replacement keeps the id, so DBOS hands it the chunk that was cut short without any wait.
            worker_id = f"{socket.gethostname()}-{secrets.token_hex(4)}"
            self.keep(Child("worker", worker_id, "cointegrate.service.jobs.worker", variables, _NICENESS))

    def keep(self, child: Child) -> None:
        self._keepers.append(threading.Thread(target=self._keep_alive, args=[child], daemon=True))
        self._keepers[-1].start()

    def stop(self, *, drain: bool) -> None:
        """Tell the processes to exit: at once, or after the work in hand. Returns without waiting."""
        self._stopping.set()
        for process in list(self._processes.values()):
            if drain:
                process.terminate()
            elif process.stdin:
                process.stdin.close()
                # One that is still importing does not watch its pipe yet.
                threading.Timer(1.5, process.kill).start()

    def wait(self) -> None:
        deadline = time.monotonic() + self._settings.drain_seconds + 2
        for keeper in self._keepers:
            keeper.join(deadline - time.monotonic())
        for process in self._processes.values():
            process.kill()

    def _keep_alive(self, child: Child) -> None:
        # Ctrl-C reaches the whole process group. Children inherit this mask and leave it to the supervisor.
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        pause = 0.0
        while not self._stopping.wait(pause):
            started = time.monotonic()
            try:
                outcome: int | str | None = self._run(child)
            except OSError as error:  # no memory for another process, say
                outcome = error.strerror
            child.on_exit()
            failed_to_start = outcome != 0 and time.monotonic() - started < _SECONDS_OF_A_GOOD_START
            pause = min(max(2 * pause * failed_to_start, _SHORTEST_PAUSE), _LONGEST_PAUSE)
            if not self._stopping.is_set():
                fields = {child.kind: child.id, "exit_code": outcome, "pause": pause}
                log(f"{child.kind} exited; restarting it", logging.WARNING, None, **fields)

    def _run(self, child: Child) -> int:
        with subprocess.Popen(
            [sys.executable, "-P", "-m", child.module, child.id, *map(str, child.descriptors)],
            stdin=subprocess.PIPE,
            env=_environment(self._settings) | child.variables,
            pass_fds=child.descriptors,
        ) as process:
            self._processes[child.id] = process
            with suppress(OSError):
                niceness = os.getpriority(os.PRIO_PROCESS, 0) + child.niceness
                os.setpriority(os.PRIO_PROCESS, process.pid, niceness)
            if self._stopping.is_set():
                process.terminate()
            return process.wait()
