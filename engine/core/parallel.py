"""Independent blocks of work on all the cores. Results never depend on the number of threads."""

import math
import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from contextvars import ContextVar, copy_context
from functools import cache
from pathlib import Path
from typing import TypeVar

from cointegrate.engine.core.checkpoint import checkpoint

Item = TypeVar("Item")
Result = TypeVar("Result")

_nested = ContextVar("nested", default=False)


def usable_cores() -> int:
    """The cores that this process may run on, within any quota of its container."""
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return math.ceil(min(allowed, cpu_quota()))


@cache
def cpu_quota(root: Path = Path("/")) -> float:
    """The tightest quota, in cores, of this process's control groups (v1 or v2) and those above them."""
    quota = math.inf
    with suppress(OSError):
        for line in (root / "proc/self/cgroup").read_bytes().splitlines():
            _, controllers, name = os.fsdecode(line).split(":", 2)
            if not controllers or "cpu" in controllers.split(","):
                group, mount = Path(name.lstrip("/")), root / "sys/fs/cgroup" / controllers
                quota = min(quota, *(_quota_of(mount / each) for each in (group, *group.parents)))
    return quota


def _quota_of(group: Path) -> float:
    for files in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
        with suppress(OSError, ValueError):  # no quota reads "max" in v2, and -1 in v1
            quota, period = map(int, b" ".join((group / file).read_bytes() for file in files).split())
            if quota > 0:
                return quota / period
    return math.inf


def engine_threads() -> int:
    """The threads of one computation: `COINTEGRATE_ENGINE_THREADS`, or else the usable cores."""
    if setting := os.environ.get("COINTEGRATE_ENGINE_THREADS"):
        return int(setting)
    return usable_cores()


def parallel_map(work: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
    """`work` of each item, in order, with a checkpoint after each. A call from inside another runs in turn."""

    def run(item: Item) -> Result:
        result = work(item)
        checkpoint()
        return result

    threads = min(engine_threads(), len(items))
    if threads <= 1 or _nested.get():
        return [run(item) for item in items]
    context = copy_context()  # carries NumPy's error state and the checkpoints' watchers to the threads
    context.run(_nested.set, True)
    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(lambda item: context.copy().run(run, item), items))
