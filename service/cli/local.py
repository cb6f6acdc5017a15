"""Do the service's work in this process."""

import threading
from collections.abc import Callable
from typing import Any

import httpx
from pydantic import BaseModel
from threadpoolctl import threadpool_limits

from cointegrate.engine.core.parallel import parallel_map
from cointegrate.service.documents import with_notes
from cointegrate.service.intake.limits import check_size
from cointegrate.service.intake.payload import Payload
from cointegrate.service.intake.validation import validate
from cointegrate.service.operations.base import ChunkArrays
from cointegrate.service.operations.registry import CHUNKED, OPERATIONS
from cointegrate.service.settings import Settings


def answer(name: str, parts: dict[str, Any]) -> BaseModel:
    """Read the very request that a service would get, so that both give one answer."""
    operation, settings, sent = OPERATIONS[name], Settings(), httpx.Request("POST", "/", **parts)
    payload = Payload(sent.read(), sent.headers.get("content-type", ""), sent.url.query.decode(), settings)
    request, notes = payload.as_analysis(operation.request)
    check_size(operation.size(request), settings, as_job=True)
    with threadpool_limits(1, "blas"):  # the engine has threads of its own
        result: BaseModel = with_notes(operation.run(request), notes)
    return result


def study(fields: dict[str, Any], on_progress: Callable[[int, int], object]) -> BaseModel:
    operation = CHUNKED["study"]
    request = validate(operation.request, fields)
    check_size(operation.size(request), Settings(), as_job=True)
    plan, done, counting = operation.plan(request), 0, threading.Lock()

    def run(index: int) -> ChunkArrays:
        nonlocal done
        arrays = operation.run_chunk(request, index)
        with counting:
            done += plan[index]
            on_progress(done, sum(plan))
        return arrays

    on_progress(0, sum(plan))
    with threadpool_limits(1, "blas"):
        chunks = parallel_map(run, range(len(plan)))
    result: BaseModel = operation.combine(request, chunks.__getitem__)
    return result
