"""Run one chunk of a job. Whoever stores the last chunk also combines them into the result."""

import io
import logging
import time
from collections.abc import Callable
from functools import partial
from typing import Any, ParamSpec, TypeVar

import numpy as np
import sqlalchemy as sa
from pydantic import BaseModel

from cointegrate.engine.core.errors import InputError
from cointegrate.service.documents import load_notes, to_json, with_notes
from cointegrate.service.intake.budget import within_limits
from cointegrate.service.intake.json_body import parse_json
from cointegrate.service.intake.validation import validate
from cointegrate.service.jobs.database import StoreUnavailable
from cointegrate.service.jobs.runs import Runs
from cointegrate.service.logs import log
from cointegrate.service.operations.base import ChunkArrays, ChunkedOperation, Operation
from cointegrate.service.operations.registry import CHUNKED, OPERATIONS
from cointegrate.service.problems import Refusal, as_problem
from cointegrate.service.settings import Settings

P = ParamSpec("P")
T = TypeVar("T")
AnyOperation = Operation[Any, Any] | ChunkedOperation[Any, Any]


def patiently(call: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T:
    """Wait out a database outage or a full disk, keeping the work in hand."""
    while True:
        try:
            return call(*args, **kwargs)
        except StoreUnavailable:
            time.sleep(1)


class Runner:
    def __init__(self, runs: Runs, settings: Settings) -> None:
        self._runs, self._settings = runs, settings
        self.in_hand: tuple[str, float] | None = None  # the run being worked on, and since when

    def work_on(self, run: str, number: int) -> None:
        """Safe to repeat after a crash at any point: a chunk that is already stored is not computed again."""
        self.in_hand = (run, time.monotonic())
        try:
            if job := patiently(self._runs.start, run):
                self._guarded(job, lambda: self._advance(job, number))
        finally:
            self.in_hand = None

    def restart(self, job: sa.Row[Any]) -> None:
        """Run a job of another release again from its stored request."""

        def plan_anew() -> None:
            operation, request = self._load(job)
            plan = operation.plan(request) if isinstance(operation, ChunkedOperation) else [1]
            patiently(self._runs.restart, job.run, plan)

        self._guarded(job, plan_anew)

    def _guarded(self, job: sa.Row[Any], work: Callable[[], None]) -> None:
        try:
            return work()
        except InputError as error:
            failure = error
        except Exception as error:
            if patiently(self._runs.is_over, job.run):
                return None  # cancelled or deleted under our hands
            log("job crashed", logging.ERROR, error, job=job.id)
            detail = "The job met a fault in the service; see the worker's log."
            failure = Refusal(500, "internal_error", detail)
        return patiently(self._runs.abandon, job.run, "failed", as_problem(failure))

    def _load(self, job: sa.Row[Any]) -> tuple[AnyOperation, BaseModel]:
        operation = (
            CHUNKED.get(job.operation) or OPERATIONS[job.operation].in_chunks or OPERATIONS[job.operation]
        )
        stored = patiently(self._runs.document, job.id, "request") or b""
        return operation, validate(operation.request, parse_json(stored))

    def _advance(self, job: sa.Row[Any], number: int) -> None:
        operation, request = self._load(job)
        work = partial(self._compute, job, number, operation, request)
        within_limits(work, operation.size(request), self._settings, as_job=True)

    def _compute(self, job: sa.Row[Any], number: int, operation: AnyOperation, request: BaseModel) -> None:
        if isinstance(operation, Operation):
            result = operation.run(request)
        else:
            arrays = patiently(self._runs.chunk, job.id, number)
            if arrays is None:
                started = time.perf_counter()
                arrays = _pack(operation.run_chunk(request, number))
                seconds = round(time.perf_counter() - started, 3)
                log("chunk computed", logging.DEBUG, job=job.id, chunk=number, seconds=seconds)
            if not patiently(self._runs.save_chunk, job.run, number, arrays, operation.plan(request)):
                return
            result = operation.combine(
                request, lambda i: _unpack(patiently(self._runs.chunk, job.id, i) or b"")
            )
        notes = load_notes(patiently(self._runs.document, job.id, "notes") or b"[]")
        patiently(self._runs.succeed, job.run, to_json(with_notes(result, notes)))


def _pack(arrays: ChunkArrays) -> bytes:
    buffer = io.BytesIO()
    np.savez(buffer, allow_pickle=False, **arrays)
    return buffer.getvalue()


def _unpack(packed: bytes) -> ChunkArrays:
    with np.load(io.BytesIO(packed), allow_pickle=False) as archive:
        return dict(archive)
