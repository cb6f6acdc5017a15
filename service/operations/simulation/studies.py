"""Run a paper's experiment, and set its printed figures beside ours."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import Any

from cointegrate.engine.core.errors import InputError
from cointegrate.engine.simulation.replication import Cell
from cointegrate.engine.simulation.studies import STUDIES, Printed
from cointegrate.service.operations.base import ChunkArrays, Size
from cointegrate.service.operations.simulation.run import Experiment
from cointegrate.service.operations.simulation.schema import (
    CellSummary,
    PrintedFigure,
    StudyInfo,
    StudyList,
    StudyRequest,
    StudyResult,
)

_TOLERATED_ERRORS = 3


def _info(name: str) -> StudyInfo:
    study = STUDIES[name]
    about = {"title": study.title, "source": study.source, "remarks": study.remarks}
    return StudyInfo(name=name, default_replications=study.default_replications, **about)


def list_studies() -> StudyList:
    return StudyList(studies=[_info(name) for name in STUDIES])


@cache
def _built(name: str) -> tuple[list[Cell], list[Printed]]:
    if name not in STUDIES:
        detail = f"There is no study {name!r}. Choose from: {', '.join(STUDIES)}."
        raise InputError("unknown_study", detail, "name")
    return STUDIES[name].build()


def experiment(request: StudyRequest) -> Experiment:
    cells = [replace(cell, seed=request.seed) for cell in _built(request.name)[0]]
    return Experiment(cells, request.replications or STUDIES[request.name].default_replications)


def size(request: StudyRequest) -> Size:
    return experiment(request).size()


def check(request: StudyRequest) -> None:
    _built(request.name)


def combine(request: StudyRequest, load: Callable[[int], ChunkArrays]) -> StudyResult:
    fields = experiment(request).combine(load)
    # The paper's own error is ours, scaled to its number of replications.
    inflation = math.sqrt(1 + fields["replications"] / STUDIES[request.name].paper_replications)
    comparison = [_compare(printed, fields["cells"], inflation) for printed in _built(request.name)[1]]
    differing = sum(row.differs for row in comparison)
    return StudyResult(**fields, study=_info(request.name), comparison=comparison, differing=differing)


def _compare(printed: Printed, cells: list[CellSummary], inflation: float) -> PrintedFigure:
    cell = cells[printed.cell]
    position = printed.position
    summary = cell.methods[position].coefficients["x1"] if printed.kind == "methods" else cell.tests[position]

    def read(figures: Any) -> float | None:
        name, _, key = printed.figure.partition("/")
        value: float | None = getattr(figures, name).get(key) if key else getattr(figures, name)
        return value

    ours, error = read(summary), read(summary.std_errors)
    error = None if error is None else error * inflation
    gap = None if ours is None or error is None else abs(ours - printed.value) - _TOLERATED_ERRORS * error
    return PrintedFigure(
        cell=printed.cell,
        kind=printed.kind,
        position=position,
        figure=printed.figure,
        printed=printed.value,
        ours=ours,
        std_error=error,
        differs=gap is not None and gap > printed.rounding,
    )
