"""The Python client of the cointegrate service."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from cointegrate.service.client import Client, Job, ProblemError, Result

__all__ = ["Client", "Job", "ProblemError", "Result"]


def __getattr__(name: str) -> Any:
    """Loaded on first use, so that the command line and the workers do not wait for pandas."""
    if name in __all__:
        return getattr(import_module("cointegrate.service.client"), name)
    raise AttributeError(f"module 'cointegrate' has no attribute {name!r}")
