"""Do the service's work in this process."""

import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, lru_cache
from typing import Any

import httpx
from pydantic import BaseModel
from threadpoolctl import ThreadpoolController

from cointegrate.engine.core.errors import Note
from cointegrate.engine.core.parallel import parallel_map
from cointegrate.service.documents import with_notes
from cointegrate.service.intake.limits import check_size
from cointegrate.service.intake.payload import Payload, from_fields
from cointegrate.service.intake.stray_panel import pointing_to_panels
from cointegrate.service.intake.validation import validate
from cointegrate.service.operations.base import ChunkArrays, ChunkedOperation, Json, Operation
from cointegrate.service.operations.loading import work_named
from cointegrate.service.settings import RequestLimits, Settings

OnProgress = Callable[[int, int], object]
_VARIABLES = [f"COINTEGRATE_{name.upper()}" for name in RequestLimits.model_fields]


def answer(name: str, parts: dict[str, Any], on_progress: OnProgress = lambda *_: None) -> BaseModel:
    """Read the very request that a service would get, so that both give one answer."""
    sent = httpx.Request("POST", "/", **parts)
    payload = Payload(sent.read(), sent.headers.get("content-type", ""), sent.url.query.decode(), _settings())
    operation = work_named(name)
    if isinstance(operation, ChunkedOperation):
        return _in_chunks(operation, payload.as_model(operation.request), on_progress)
    return _whole(operation, *payload.as_analysis(operation.request))


def answer_fields(name: str, fields: Json) -> BaseModel:
    """The same for a request that is already parsed. Its series may be arrays."""
    operation = work_named(name)
    if isinstance(operation, ChunkedOperation):
        return _in_chunks(operation, validate(operation.request, fields), lambda *_: None)
    return _whole(operation, *from_fields(operation.request, fields))


def _whole(operation: Operation[Any, Any], request: BaseModel, notes: list[Note]) -> BaseModel:
    with pointing_to_panels(notes), _one_blas_thread():
        check_size(operation.size(request), _settings(), as_job=True)
        result: BaseModel = with_notes(operation.run(request), notes)
    return result


def _in_chunks(
    operation: ChunkedOperation[Any, Any], request: BaseModel, on_progress: OnProgress
) -> BaseModel:
    check_size(operation.size(request), _settings(), as_job=True)
    operation.check(request)
    plan, done, counting = operation.plan(request), 0, threading.Lock()

    def run(index: int) -> ChunkArrays:
        nonlocal done
        arrays = operation.run_chunk(request, index)
        with counting:
            done += plan[index]
            on_progress(done, sum(plan))
        return arrays

    on_progress(0, sum(plan))
    with _one_blas_thread():
        chunks = parallel_map(run, range(len(plan)))
    result: BaseModel = operation.combine(request, chunks.__getitem__)
    return result


def _settings() -> Settings:
    """Reading them takes as long as a fit, so it is done again only when a variable has changed."""
    return _settings_under(*map(os.environ.get, _VARIABLES))


@lru_cache(1)
def _settings_under(*_values: str | None) -> Settings:
    return Settings.model_construct(**dict(RequestLimits()))  # the server's variables are not read


@contextmanager
def _one_blas_thread() -> Iterator[None]:
    """The engine has threads of its own. The limit is the whole process's, so only one thread may set it."""
    libraries = _blas_libraries() if threading.current_thread() is threading.main_thread() else []
    threads = [library.get_num_threads() for library in libraries]
    for library in libraries:
        library.set_num_threads(1)
    try:
        yield
    finally:
        for library, count in zip(libraries, threads, strict=True):
            library.set_num_threads(count)


@cache
def _blas_libraries() -> list[Any]:
    return list(ThreadpoolController().select(user_api="blas").lib_controllers)
