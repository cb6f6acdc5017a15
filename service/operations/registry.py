"""Every piece of work that the service offers. After a change here or in a schema, run `make generate`."""

from dataclasses import replace
from importlib import import_module
from types import ModuleType
from typing import Any, get_type_hints

from pydantic import BaseModel

from cointegrate.service.memory import keep_freed_memory
from cointegrate.service.operations.base import ChunkedOperation, Operation
from cointegrate.service.operations.examples import EXAMPLE_DATA
from cointegrate.service.operations.suggestions import with_suggestions
from cointegrate.service.reports.outline import Outline

_SUMMARIES = {
    "analyze": "Study one relation from start to finish",
    "estimate": "Estimate a long-run relation",
    "compare": "Fit several estimators",
    "test": "Test for cointegration or a unit root",
    "vecm": "Fit a vector error-correction model",
    "ardl": "Fit an ARDL model, with its bounds tests",
    "breaks": "Find when a relation changed",
    "threshold": "Ask whether a gap closes faster on one side, or only beyond a cost",
    "fractional": "Measure long memory, and test for fractional cointegration",
    "calibrate": "Judge estimators on data like yours",
    "screen": "Search many series for cointegrated pairs",
    "rolling": "Estimate on moving or growing windows",
    "monitor": "Watch a fitted relation for a change",
    "kalman": "Follow slopes that drift",
    "filter": "Split series into trend and cycle",
    "correlogram": "Correlograms of the residuals",
    "panel/analyze": "Study a panel of countries or firms from start to finish",
    "panel/estimate": "Estimate the long-run relation of a panel",
    "panel/test": "Test a panel for cointegration, unit roots, dependence or equal slopes",
    "batch": "Estimate or test on many data sets at once",
}


def _part_of(operation: str, part: str) -> ModuleType:
    """An operation's files are in the folder of its name. A study is a simulation."""
    folder = "simulation" if operation == "study" else operation.replace("/", ".")
    return import_module(f"{__package__}.{folder}.{part}")


def _whole(name: str, summary: str) -> Operation[Any, Any]:
    module = _part_of(name, "run")
    types = get_type_hints(module.run)
    in_chunks = None
    if hasattr(module, "run_chunk"):
        steps = (module.size, module.check, module.plan, module.run_chunk, module.combine)
        in_chunks = ChunkedOperation(name, types["request"], types["return"], *steps)
    return Operation(
        name,
        summary,
        types["request"],
        types["return"],
        module.size,
        with_suggestions(module.run, module.size),
        in_chunks,
    )


def _chunked(name: str, part: str) -> ChunkedOperation[Any, Any]:
    module = _part_of(name, part)
    types = get_type_hints(module.combine)
    return ChunkedOperation(
        name,
        types["request"],
        types["return"],
        module.size,
        module.check,
        plan=lambda request: module.experiment(request).plan(),
        run_chunk=lambda request, index: module.experiment(request).run_chunk(index),
        combine=module.combine,
    )


OPERATIONS = {name: _whole(name, summary) for name, summary in _SUMMARIES.items()}
CHUNKED = {"simulation": _chunked("simulation", "run"), "study": _chunked("study", "studies")}


def outline_of(result: BaseModel) -> Outline:
    """The outline of any answer. Tables and sections with nothing in them are left out."""
    name = next(name for name, each in (OPERATIONS | CHUNKED).items() if type(result) is each.response)
    outline: Outline = _part_of(name, "outline").outline(result)
    outline = replace(outline, suggestions=getattr(result, "suggestions", ()))
    sections = (
        replace(section, tables=[table for table in section.tables if table.rows])
        for section in outline.sections
    )
    return replace(outline, sections=[section for section in sections if section.tables or section.charts])


def warm_up() -> None:
    """Run two small requests, so that the first real one finds the kernels and arch loaded."""
    keep_freed_memory()
    for name, options in (("estimate", {}), ("test", {"test": "adf"})):
        operation = OPERATIONS[name]
        operation.run(operation.request.model_validate(EXAMPLE_DATA | options))
