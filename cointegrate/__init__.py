"""Estimate and test long-run relations between trending series.

`analyze(data)`, `estimate(data)` and the other functions run in this process. `Client` sends the same calls to
a service.
"""

from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

# The functions are left out, since `import *` must not hide the built-in `filter`.
__all__ = ["Client", "Job", "ProblemError", "Result"]

_HOMES = {"Client": "api", "Job": "jobs", "ProblemError": "connection", "Result": "results"}

# A clone without links, as on Windows, has text files in place of the links to `engine` and `service`.
if Path(__file__).with_name("engine").is_file():
    __path__.append(str(Path(__file__).parents[1]))

if TYPE_CHECKING:
    from cointegrate._functions import *  # noqa: F403
    from cointegrate.service.client.api import Client
    from cointegrate.service.client.connection import ProblemError
    from cointegrate.service.client.jobs import Job
    from cointegrate.service.client.results import Result
else:

    def __getattr__(name: str) -> Any:
        """Loaded on first use, so that the command line and the workers do not wait for pandas."""
        if name not in __dir__():
            raise AttributeError(f"module 'cointegrate' has no attribute {name!r}")
        home = f".service.client.{_HOMES[name]}" if name in _HOMES else "._functions"
        return getattr(import_module(home, __name__), name)

    def __dir__() -> list[str]:
        from cointegrate.service.client.catalogue import CATALOGUE

        return [*_HOMES, *(name.replace("/", "_") for name in CATALOGUE), "simulate", "study"]
