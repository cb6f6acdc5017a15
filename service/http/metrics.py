"""Prometheus metrics for all the API's processes, whichever of them is asked."""

import asyncio
import multiprocessing
import os
import time
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import partial
from itertools import accumulate
from pathlib import Path
from typing import get_args

from prometheus_client import CollectorRegistry, Metric, ProcessCollector, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily
from prometheus_client.registry import Collector
from prometheus_client.utils import floatToGoString

from cointegrate.service.http.board import POOLS
from cointegrate.service.http.runtime import Runtime
from cointegrate.service.jobs.schema import JobStatus
from cointegrate.service.problems import Refusal

_BUCKETS = (0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, float("inf"))
_SECONDS_FOR_THE_STORE = 3  # well within Prometheus's 10 s for a scrape


class Metrics(Collector):
    def __init__(self, runtime: Runtime) -> None:
        self._runtime, self._board = runtime, runtime.board
        self._store: list[Metric] = []
        self._counted: dict[int, float] = {}  # the processor time already tallied, by process
        self._registry = CollectorRegistry()
        self._registry.register(self)

    def observe(self, route: str, status: int, seconds: float) -> None:
        self._board.tally(f"status {route} {status}")
        self._board.tally(f"bucket {route} {bisect_left(_BUCKETS, seconds)}")
        self._board.tally(f"seconds {route}", seconds)

    def take_stock(self) -> None:
        """Publish this process's helpers, and tally its processor time and theirs, which outlasts them."""
        helpers = [child.pid for child in multiprocessing.active_children() if child.pid]
        self._board.set_helpers(helpers)
        spent = {os.getpid(): time.process_time()}
        for pid in helpers:
            with suppress(OSError):  # it has just died, or this is not Linux
                user, system = Path(f"/proc/{pid}/stat").read_bytes().rpartition(b")")[2].split()[11:13]
                spent[pid] = (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")
        self._board.tally("cpu", sum(seconds - self._counted.get(pid, 0) for pid, seconds in spent.items()))
        self._counted = spent

    async def scrape(self) -> bytes:
        store = []
        with suppress(Refusal, TimeoutError):
            async with asyncio.timeout(_SECONDS_FOR_THE_STORE):
                store = await self._runtime.storage.run(self._read_store)
        meaning = "1 if the job store answered this scrape."
        self._store = [*store, GaugeMetricFamily("cointegrate_job_store_up", meaning, bool(store))]
        self.take_stock()
        return generate_latest(self._registry)

    def collect(self) -> Iterator[Metric]:
        yield from _of_processes(self._board.pids())
        seconds = self._board.tallies()["cpu"]
        yield CounterMetricFamily("process_cpu_seconds", "Processor time, user and system.", seconds)
        yield from self._of_requests()
        pending = {pool: self._board.total(f"{pool}_pending") for pool in POOLS}
        yield _gauge("pending_requests", "Requests running or waiting in a pool.", "pool", pending)
        yield from self._store

    def _of_requests(self) -> list[Metric]:
        counts = CounterMetricFamily("cointegrate_requests", "Requests answered.", labels=["route", "status"])
        times = HistogramMetricFamily("cointegrate_request_seconds", "Time to answer.", labels=["route"])
        tallies = self._board.tallies()
        for name, value in sorted(tallies.items()):
            kind, *labels = name.split(" ")
            if kind == "status":
                counts.add_metric(labels, value)
            elif kind == "seconds":
                below = accumulate(tallies.get(f"bucket {labels[0]} {i}", 0) for i in range(len(_BUCKETS)))
                times.add_metric(labels, list(zip(map(floatToGoString, _BUCKETS), below, strict=True)), value)
        return [counts, times]

    def _read_store(self) -> list[Metric]:
        counts = dict.fromkeys(get_args(JobStatus), 0) | self._runtime.jobs.count_by_status()
        workers = len(self._runtime.roster.alive())
        meaning = "Workers with a recent heartbeat, across all hosts."
        return [
            _gauge("jobs", "Jobs in the store, across all replicas.", "status", counts),
            GaugeMetricFamily("cointegrate_workers", meaning, workers),
        ]


def _gauge(name: str, meaning: str, label: str, values: dict[str, int]) -> Metric:
    gauge = GaugeMetricFamily(f"cointegrate_{name}", meaning, labels=[label])
    for key, value in values.items():
        gauge.add_metric([key], value)
    return gauge


def _of_processes(pids: list[int]) -> Iterable[Metric]:
    """The usual process_* levels, summed. The start time is the first process's."""
    totals: dict[str, Metric] = {}
    for pid in pids:
        for metric in ProcessCollector(pid=partial(str, pid), registry=None).collect():
            total = totals.setdefault(metric.name, metric)
            if total is not metric and metric.name != "process_start_time_seconds":
                [so_far], [more] = total.samples, metric.samples
                total.samples = [so_far._replace(value=so_far.value + more.value)]
    return [metric for metric in totals.values() if metric.type == "gauge"]
