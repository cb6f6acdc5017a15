"""Keep a number of worker processes running."""

import logging
import os
import secrets
import signal
import socket
import subprocess
import sys
import threading
from contextlib import suppress

from cointegrate.service.logs import log
from cointegrate.service.settings import Settings

ONE_BLAS_THREAD = dict.fromkeys(
    ["OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"], "1"
)
_NICENESS = 10


def _worker_environment(settings: Settings) -> dict[str, str]:
    chosen = settings.model_dump(exclude={"api_keys", "cors_origins", "database_url"})
    environment = dict(os.environ) | ONE_BLAS_THREAD
    environment |= {f"COINTEGRATE_{name.upper()}": str(value) for name, value in chosen.items()}
    database_url = settings.database_url.get_secret_value() if settings.database_url else ""
    return environment | {
        "COINTEGRATE_DATABASE_URL": database_url,
        "COINTEGRATE_API_KEYS": "",
        "COINTEGRATE_ENGINE_THREADS": "1",
    }


class Supervisor:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._stopping = threading.Event()
        self._processes: dict[str, subprocess.Popen[bytes]] = {}
        self._keepers: list[threading.Thread] = []

    def start(self) -> None:
        for _ in range(self._settings.workers):
            worker_id = f"{socket.gethostname()}-{secrets.token_hex(4)}"
            self._keepers.append(threading.Thread(target=self._keep_alive, args=[worker_id], daemon=True))
            self._keepers[-1].start()

    def stop(self, *, drain: bool) -> None:
        """Tell the workers to exit: at once, or after the chunk in hand. Returns without waiting."""
        self._stopping.set()
        for process in list(self._processes.values()):
            if drain:
                process.terminate()
            elif process.stdin:
                process.stdin.close()
                # One that is still importing does not watch its pipe yet.
                threading.Timer(1.5, process.kill).start()

    def wait(self) -> None:
        for keeper in self._keepers:
            keeper.join(self._settings.drain_seconds + 2)
        for process in self._processes.values():
            process.kill()

    def _keep_alive(self, worker_id: str) -> None:
        # Ctrl-C reaches the whole process group. Workers inherit this mask and leave it to the supervisor.
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        # A replacement keeps the id, so DBOS hands it the chunk that was cut short without any wait.
        command = [sys.executable, "-P", "-m", "cointegrate.service.jobs.worker", worker_id]
        while not self._stopping.is_set():
            process = subprocess.Popen(
                command, stdin=subprocess.PIPE, env=_worker_environment(self._settings)
            )
            self._processes[worker_id] = process
            with suppress(OSError):
                os.setpriority(os.PRIO_PROCESS, process.pid, os.getpriority(os.PRIO_PROCESS, 0) + _NICENESS)
            if self._stopping.is_set():
                process.terminate()
            exit_code = process.wait()
            if not self._stopping.is_set():
                log("worker exited; restarting it", logging.WARNING, worker=worker_id, exit_code=exit_code)
                self._stopping.wait(0.5)
