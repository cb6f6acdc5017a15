"""Points at which long work can be stopped. Every call of a kernel is one, and every block of `parallel_map`."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_watchers: ContextVar[tuple[Callable[[], None], ...]] = ContextVar("watchers", default=())


class Stopped(Exception):
    """Raised by a watcher. It is no InputError, which an operation may catch and carry on from."""


def checkpoint() -> None:
    """Call each active watcher, which may raise `Stopped`."""
    for watcher in _watchers.get():
        watcher()


@contextmanager
def watched(watcher: Callable[[], None]) -> Iterator[None]:
    """Call `watcher` at each checkpoint inside the block, on whichever thread reaches it."""
    token = _watchers.set((*_watchers.get(), watcher))
    try:
        yield
    finally:
        _watchers.reset(token)
