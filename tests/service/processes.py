"""Real `cointegrate` processes for tests."""

import json
import os
import secrets
import signal
import subprocess
import sys
import time
from contextlib import suppress
from functools import cached_property

import httpx
import psutil


def eventually(condition, seconds=180):
    """The first truthy value of `condition()`. The deadline only stops a hang; it measures nothing."""
    start = time.monotonic()
    while not (value := condition()):
        waited = time.monotonic() - start
        assert waited < seconds, "the condition never came true"
        time.sleep(0.03 if waited < 1 else 0.1)  # asking a server costs time that its work needs
    return value


def has_exited(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


class Service:
    """One command in a process group of its own, which is killed when the block ends."""

    def __init__(self, command, folder, *, launcher=("-m", "cointegrate.service.cli"), **settings):
        settings = {
            "port": 0,
            "data_dir": folder,
            "log_level": "debug",
            "worker_timeout_seconds": 3,
            "api_processes": 1,
            "max_body_bytes": 2**21,  # spares the start of a helper process for large bodies
        } | settings
        variables = {
            f"COINTEGRATE_{name.upper()}": str(value) for name, value in settings.items() if value is not None
        }
        self.log_file = folder / f"{command}-{secrets.token_hex(4)}.log"
        with self.log_file.open("ab") as log:
            self.process = subprocess.Popen(
                [sys.executable, *launcher, command],
                env=os.environ | variables,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.signal_all(signal.SIGKILL)
        self.process.wait()
        print(self.log_file.read_text()[-6000:])  # shown when the test fails

    def signal_all(self, number):
        with suppress(ProcessLookupError):
            os.killpg(self.process.pid, number)

    def logged(self, message):
        lines = [
            line for line in self.log_file.read_text().split("\n")[:-1] if f'"message":"{message}' in line
        ]
        return [json.loads(line) for line in lines]

    def wait_for(self, message, count=1):
        def seen():
            assert self.process.poll() is None, self.log_file.read_text()
            return len(self.logged(message)) >= count

        eventually(seen)
        return self.logged(message)

    def workers(self, count):
        return [psutil.Process(line["pid"]) for line in self.wait_for("worker ready", count)[-count:]]

    @cached_property
    def url(self):
        return self.wait_for("listening")[0]["url"]

    @cached_property
    def http(self):
        return httpx.Client(base_url=self.url, timeout=120, trust_env=False)
