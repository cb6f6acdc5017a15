"""Prometheus metrics for one app."""

from typing import get_args

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, ProcessCollector, generate_latest

from cointegrate.service.http.runtime import Runtime
from cointegrate.service.jobs.schema import JobStatus
from cointegrate.service.problems import Refusal

_BUCKETS = (0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30)


class Metrics:
    def __init__(self, runtime: Runtime) -> None:
        self._runtime = runtime
        self._registry = registry = CollectorRegistry()
        ProcessCollector(registry=registry)

        def gauge(name: str, meaning: str, *labels: str) -> Gauge:
            return Gauge(f"cointegrate_{name}", meaning, labels, registry=registry)

        self._requests = Counter(
            "cointegrate_requests", "Requests answered.", ["route", "status"], registry=registry
        )
        self._seconds = Histogram(
            "cointegrate_request_seconds", "Time to answer.", ["route"], buckets=_BUCKETS, registry=registry
        )
        self._pending = gauge("pending_requests", "Requests running or waiting in a pool.", "pool")
        self._jobs = gauge("jobs", "Jobs in the store, across all replicas.", "status")
        self._workers = gauge("workers", "Workers with a recent heartbeat, across all hosts.")
        self._store_up = gauge("job_store_up", "1 if the job store answered this scrape.")

    def observe(self, route: str, status: int, seconds: float) -> None:
        self._requests.labels(route, status).inc()
        self._seconds.labels(route).observe(seconds)

    async def scrape(self) -> bytes:
        runtime = self._runtime
        for name in ("quick", "compute", "bulk", "storage"):
            self._pending.labels(name).set(getattr(runtime, name).pending)
        try:
            await runtime.storage.run(self._read_store)
            self._store_up.set(1)
        except Refusal:
            self._store_up.set(0)
        return generate_latest(self._registry)

    def _read_store(self) -> None:
        counts = self._runtime.jobs.count_by_status()
        for status in get_args(JobStatus):
            self._jobs.labels(status).set(counts.get(status, 0))
        self._workers.set(len(self._runtime.roster.alive()))
