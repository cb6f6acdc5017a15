"""Every piece of work that the service offers. After a change here or in a schema, run `make generate`.

Each is imported when it is first asked for, so that a command or a function does not wait for all the others.
"""

from dataclasses import replace
from functools import cache
from importlib import import_module
from types import ModuleType
from typing import Any, get_type_hints

from pydantic import BaseModel

from cointegrate.service.operations.base import ChunkedOperation, Operation
from cointegrate.service.operations.facts import warnings_of
from cointegrate.service.operations.suggestions import with_suggestions
from cointegrate.service.reports.outline import Outline

SUMMARIES = {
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
ONLY_AS_JOBS = {"simulation": "run", "study": "studies"}  # each with the file that runs it


def _part_of(operation: str, part: str) -> ModuleType:
    """An operation's files are in the folder of its name. A study is a simulation."""
    folder = "simulation" if operation == "study" else operation.replace("/", ".")
    return import_module(f"{__package__}.{folder}.{part}")


@cache
def operation_named(name: str) -> Operation[Any, Any]:
    module = _part_of(name, "run")
    types = get_type_hints(module.run)
    in_chunks = None
    if hasattr(module, "run_chunk"):
        steps = (module.size, module.check, module.plan, module.run_chunk, module.combine)
        in_chunks = ChunkedOperation(name, types["request"], types["return"], *steps)
    return Operation(
        name,
        SUMMARIES[name],
        types["request"],
        types["return"],
        module.size,
        with_suggestions(module.run, module.size),
        in_chunks,
    )


@cache
def chunked_named(name: str) -> ChunkedOperation[Any, Any]:
    module = _part_of(name, ONLY_AS_JOBS[name])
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


def work_named(name: str) -> Operation[Any, Any] | ChunkedOperation[Any, Any]:
    return chunked_named(name) if name in ONLY_AS_JOBS else operation_named(name)


def outline_of(result: BaseModel) -> Outline:
    """The outline of any answer. Tables and sections with nothing in them are left out."""
    folder = type(result).__module__.rpartition(".")[0]  # an outline lies beside its schema
    outline: Outline = import_module(f"{folder}.outline").outline(result)
    outline = replace(outline, warnings=warnings_of(result), suggestions=getattr(result, "suggestions", ()))
    sections = (
        replace(section, tables=[table for table in section.tables if table.rows])
        for section in outline.sections
    )
    return replace(outline, sections=[section for section in sections if section.tables or section.charts])
