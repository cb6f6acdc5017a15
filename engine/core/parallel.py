"""Independent blocks of work on all the cores. Results never depend on the number of threads."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextvars import ContextVar, copy_context
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

_nested = ContextVar("nested", default=False)


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _threads() -> int:
    if setting := os.environ.get("COINTEGRATE_ENGINE_THREADS"):
        return int(setting)
    return usable_cores()


def parallel_map(work: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
    threads = min(_threads(), len(items))
    if threads <= 1 or _nested.get():
        return [work(item) for item in items]
    context = copy_context()  # carries NumPy's error state to the threads
    context.run(_nested.set, True)
    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(lambda item: context.copy().run(work, item), items))
