"""Every piece of work that the service offers."""

from typing import Any, get_type_hints

from cointegrate.service.memory import keep_freed_memory
from cointegrate.service.operations.analyze import run as analyze
from cointegrate.service.operations.base import ChunkedOperation, Operation
from cointegrate.service.operations.calibrate import run as calibrate
from cointegrate.service.operations.compare import run as compare
from cointegrate.service.operations.correlogram import run as correlogram
from cointegrate.service.operations.estimate import run as estimate
from cointegrate.service.operations.examples import EXAMPLE_DATA
from cointegrate.service.operations.filter import run as filter
from cointegrate.service.operations.rolling import run as rolling
from cointegrate.service.operations.screen import run as screen
from cointegrate.service.operations.simulation import run as simulate
from cointegrate.service.operations.simulation import studies
from cointegrate.service.operations.test import run as test


def _whole(name: str, summary: str, run: Any, size: Any) -> Operation[Any, Any]:
    types = get_type_hints(run)
    return Operation(name, summary, types["request"], types["return"], size, run)


def _chunked(name: str, module: Any) -> ChunkedOperation[Any, Any]:
    types = get_type_hints(module.combine)
    steps = (module.size, module.check, module.plan, module.run_chunk, module.combine)
    return ChunkedOperation(name, types["request"], types["return"], *steps)


OPERATIONS = {
    operation.name: operation
    for operation in (
        _whole("analyze", "Study one relation from start to finish", analyze.run, analyze.size),
        _whole("estimate", "Estimate a long-run relation", estimate.run, estimate.size),
        _whole("compare", "Fit several estimators", compare.run, compare.size),
        _whole("test", "Test for cointegration or a unit root", test.run, test.size),
        _whole("calibrate", "Judge estimators on data like yours", calibrate.run, calibrate.size),
        _whole("screen", "Search many series for cointegrated pairs", screen.run, screen.size),
        _whole("rolling", "Estimate on moving or growing windows", rolling.run, rolling.size),
        _whole("filter", "Split series into trend and cycle", filter.run, filter.size),
        _whole("correlogram", "Correlograms of the residuals", correlogram.run, correlogram.size),
    )
}
CHUNKED = {"simulation": _chunked("simulation", simulate), "study": _chunked("study", studies)}


def warm_up() -> None:
    """Run two small requests, so that the first real one finds the kernels and arch loaded."""
    keep_freed_memory()
    for name, options in (("estimate", {}), ("test", {"test": "adf"})):
        operation = OPERATIONS[name]
        operation.run(operation.request.model_validate(EXAMPLE_DATA | options))
