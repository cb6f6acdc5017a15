"""What the benchmarks share."""

import http.client
import json
import os
import statistics
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from cointegrate.service.memory import keep_freed_memory
from cointegrate.service.operations.registry import CHUNKED
from tests.service.processes import Service


def seconds(work, repeats=1):
    """The median wall time."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def cpu_seconds(work, repeats=1):
    """The mean processor time."""
    start = time.process_time()
    for _ in range(repeats):
        work()
    return (time.process_time() - start) / repeats


def in_turns(rounds, *timings):
    """The median of each timing. They take turns, so that a slow spell of the machine falls on all alike."""
    return np.median([[timing() for timing in timings] for _ in range(rounds)], axis=0)


def duration(value):
    scale, unit = (1, "s") if value >= 1 else (1e3, "ms") if value >= 1e-3 else (1e6, "µs")
    return f"{value * scale:,.0f} {unit}" if value * scale >= 100 else f"{value * scale:.3g} {unit}"


def cointegrated(nobs, k=1, seed=0):
    """Rows y, x1, ..., xk."""
    shocks = np.random.default_rng(seed).normal(size=(k + 1, nobs + 1))
    x = shocks[1:, 1:].cumsum(axis=1)
    return np.vstack([x.sum(axis=0) + shocks[0, 1:] + 0.5 * shocks[0, :-1] + 0.5 * shocks[1, 1:], x])


def request_body(rows, **options):
    return json.dumps({"series": {f"s{i}": row.tolist() for i, row in enumerate(rows)}, **options}).encode()


class Server:
    """A real `cointegrate serve`, called over one kept-alive connection."""

    def __init__(self, service):
        self.service, self.address = service, service.url.removeprefix("http://")
        self._connection = http.client.HTTPConnection(self.address, timeout=600)

    def call(self, path, body=None):
        def send():
            self._connection.request(
                "POST" if body else "GET", path, body, {"Content-Type": "application/json"}
            )
            return self._connection.getresponse()

        try:
            reply = send()
        except ConnectionError:  # the server closes a connection that lies idle
            self._connection.close()
            reply = send()
        content = reply.read()
        assert reply.status < 300, content
        return json.loads(content)

    def submit(self, **simulation):
        return f"/v1/jobs/{self.call('/v1/simulations', json.dumps(simulation).encode())['id']}"

    def run_job(self, **simulation):
        job = self.submit(**simulation)
        while self.call(job)["status"] in ("queued", "running"):
            time.sleep(0.05)
        return self.call(f"{job}/result")


@contextmanager
def server(**details):
    defaults = {
        "log_level": "info",
        "worker_timeout_seconds": None,
        "max_body_bytes": None,
        "api_processes": None,
        "workers": os.cpu_count(),
    }
    with tempfile.TemporaryDirectory() as folder:
        start, service = time.perf_counter(), Service("serve", Path(folder), **defaults, **details)
        try:
            api = Server(service)
            api.call("/ready")
            api.seconds_to_ready = time.perf_counter() - start
            service.workers(defaults["workers"])
            time.sleep(5)  # the helper process for large bodies starts last
            yield api
        finally:
            service.process.terminate()
            service.process.wait()


def single_threaded():
    os.environ["COINTEGRATE_ENGINE_THREADS"] = "1"
    threadpool_limits(1)
    keep_freed_memory()


def _run_chunk(kind, request, index):
    """A process pool can send this function, but not the operation's own."""
    return CHUNKED[kind].run_chunk(request, index)


def simulate(kind="simulation", **body):
    """A simulation or study on all the cores, without a server."""
    operation = CHUNKED[kind]
    request = operation.request.model_validate(body)
    with ProcessPoolExecutor(initializer=single_threaded) as pool:
        chunks = list(pool.map(partial(_run_chunk, kind, request), range(len(operation.plan(request)))))
    return operation.combine(request, chunks.__getitem__)


def table(header, rows):
    """A Markdown table, ready for docs/."""
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines) + "\n"
