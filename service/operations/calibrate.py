"""How each method performs on data like the caller's."""

import numpy as np

from engine.core.parallel import parallel_map
from engine.simulation.replication import Cell, replicate
from engine.simulation.systems import Fitted
from service.operations.base import Size
from service.operations.prepare import assign_roles, prepare, shape_of, size_of
from service.operations.simulate import CONDITIONAL, check_cell, summarise
from service.schemas.calibration import CalibratedMethod, Calibration, CalibrationRequest, Performance
from service.schemas.simulation import CellSummary

_PIECES = 4


def run_cell(cell: Cell, replications: int) -> CellSummary:
    step = -(-replications // _PIECES)
    firsts = range(0, replications, step)
    parts = parallel_map(
        lambda first: replicate(cell, first, min(first + step, replications), replications), firsts
    )
    return summarise(
        cell, {name: np.concatenate([part[name] for part in parts], axis=-1) for name in parts[0]}
    )


def by_method(summary: CellSummary, names: tuple[str, ...]) -> list[CalibratedMethod]:
    """A cell's figures under the caller's own names."""
    figures = set(Performance.model_fields)
    return [
        CalibratedMethod(
            method=each.method,
            failed=each.failed,
            coefficients={
                name: Performance(
                    **found.model_dump(include=figures), coverage_std_error=found.std_errors.coverage
                )
                for name, found in zip(names, each.coefficients.values(), strict=True)
            },
        )
        for each in summary.methods
    ]


def calibrate(request: CalibrationRequest) -> Calibration:
    prepared = prepare(request, assign_roles(request))
    cell = Cell(
        Fitted.of(prepared.sample), request.trend, tuple(request.methods), (), request.seed, request.level
    )
    check_cell(cell)
    summary = run_cell(cell, request.replications)
    return Calibration(
        **prepared.echo(CONDITIONAL),
        **request.model_dump(include={"replications", "seed", "level"}),
        model=summary.design,
        methods=by_method(summary, prepared.sample.x.names),
    )


def size(request: CalibrationRequest) -> Size:
    shape = shape_of(request)
    seconds = request.replications * sum(method.seconds(shape) for method in request.methods)
    return size_of(shape, seconds, max(method.columns(shape) for method in request.methods))
