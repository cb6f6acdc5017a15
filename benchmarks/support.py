"""What the benchmarks share."""

import os
from concurrent.futures import ProcessPoolExecutor
from functools import partial

from threadpoolctl import threadpool_limits

from service.operations.registry import CHUNKED


def single_threaded():
    os.environ["COINTEGRATE_ENGINE_THREADS"] = "1"
    threadpool_limits(1)


def simulate(kind="simulation", **body):
    """A simulation or study on all the cores, without a server."""
    operation = CHUNKED[kind]
    request = operation.request.model_validate(body)
    with ProcessPoolExecutor(initializer=single_threaded) as pool:
        chunks = list(pool.map(partial(operation.run_chunk, request), range(len(operation.plan(request)))))
    return operation.combine(request, chunks.__getitem__)


def table(header, rows):
    """A Markdown table, ready for docs/."""
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines) + "\n"
