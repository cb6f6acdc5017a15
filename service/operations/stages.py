"""A long operation says what it is doing, for a terminal to show."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

OnStage = Callable[[str], object]
_listener: ContextVar[OnStage | None] = ContextVar("listener", default=None)


def stage(doing: str) -> None:
    if listener := _listener.get():
        listener(doing)


@contextmanager
def telling(listener: OnStage) -> Iterator[None]:
    """Call `listener` as each stage inside the block begins."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)
