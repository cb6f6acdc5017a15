"""All the operations, loaded at once for a server."""

from cointegrate.service.memory import keep_freed_memory
from cointegrate.service.operations.examples import EXAMPLE_DATA
from cointegrate.service.operations.loading import ONLY_AS_JOBS, SUMMARIES, chunked_named, operation_named

OPERATIONS = {name: operation_named(name) for name in SUMMARIES}
CHUNKED = {name: chunked_named(name) for name in ONLY_AS_JOBS}


def warm_up() -> None:
    """Run two small requests, so that the first real one finds the kernels loaded."""
    keep_freed_memory()
    for name, options in (("estimate", {}), ("test", {"test": "adf"})):
        operation = OPERATIONS[name]
        operation.run(operation.request.model_validate(EXAMPLE_DATA | options))
