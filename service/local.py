"""Do the service's work in this process."""

import os
import threading
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from functools import cache, lru_cache
from typing import Any

import httpx
from pydantic import BaseModel
from threadpoolctl import ThreadpoolController

from cointegrate.engine.core.parallel import parallel_map
from cointegrate.service.documents import with_notes
from cointegrate.service.intake.limits import check_size
from cointegrate.service.intake.payload import Payload
from cointegrate.service.intake.stray_panel import pointing_to_panels
from cointegrate.service.operations.base import ChunkArrays
from cointegrate.service.operations.registry import CHUNKED, OPERATIONS
from cointegrate.service.settings import RequestLimits, Settings

OnProgress = Callable[[int, int], object]
_thread_pools = cache(ThreadpoolController)


def answer(name: str, parts: dict[str, Any], on_progress: OnProgress = lambda *_: None) -> BaseModel:
    """Read the very request that a service would get, so that both give one answer."""
    sent = httpx.Request("POST", "/", **parts)
    payload = Payload(sent.read(), sent.headers.get("content-type", ""), sent.url.query.decode(), _settings())
    if name in CHUNKED:
        return _in_chunks(name, payload, on_progress)
    operation = OPERATIONS[name]
    request, notes = payload.as_analysis(operation.request)
    with pointing_to_panels(notes), _one_blas_thread():
        check_size(operation.size(request), payload.settings, as_job=True)
        result: BaseModel = with_notes(operation.run(request), notes)
    return result


def _in_chunks(name: str, payload: Payload, on_progress: OnProgress) -> BaseModel:
    operation = CHUNKED[name]
    request = payload.as_model(operation.request)
    check_size(operation.size(request), payload.settings, as_job=True)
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
    prefix = Settings.model_config["env_prefix"]
    return _settings_under(
        *[(name, os.environ[name]) for name in os.environ if name.upper().startswith(prefix)]
    )


@lru_cache(1)
def _settings_under(*_variables: tuple[str, str]) -> Settings:
    return Settings.model_construct(**dict(RequestLimits()))  # the server's variables are not read


def _one_blas_thread() -> AbstractContextManager[object]:
    """The engine has threads of its own. The limit is the whole process's, so only one thread may set it."""
    is_main = threading.current_thread() is threading.main_thread()
    return _thread_pools().limit(limits=1, user_api="blas") if is_main else nullcontext()
