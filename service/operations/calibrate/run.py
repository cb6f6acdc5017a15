"""How each method performs on data like the caller's."""

from cointegrate.engine.core.errors import InputError
from cointegrate.engine.core.parallel import parallel_map
from cointegrate.engine.core.rank import listed
from cointegrate.engine.estimators.base import Estimator
from cointegrate.engine.estimators.bootstrap.method import BootstrapLr
from cointegrate.engine.estimators.johansen import check_rank
from cointegrate.engine.estimators.registry import method_named
from cointegrate.engine.simulation.fitted import Fitted
from cointegrate.engine.simulation.replication import Cell, replicate
from cointegrate.service.operations.base import Size
from cointegrate.service.operations.calibrate.schema import (
    CalibratedMethod,
    Calibration,
    CalibrationRequest,
    Performance,
)
from cointegrate.service.operations.costs import RECORD_VALUES, fits, regressions, size_of
from cointegrate.service.operations.estimate.run import instruments_of
from cointegrate.service.operations.prepare import assign_roles, blaming, prepare, shape_of
from cointegrate.service.operations.ranks import rank_of, unforeseen_relations
from cointegrate.service.operations.simulation.run import CONDITIONAL, check_cell
from cointegrate.service.operations.simulation.schema import CellSummary
from cointegrate.service.operations.simulation.summary import summarise

FOLLOWERS = ("taols", "filter_iv", "fm_piv", "fmols", "dols", "ols")  # set beside `bootstrap_lr` by default

_PIECES = 4  # that the replications are split into, each on a thread


def for_calibration(method: Estimator, level: float) -> Estimator:
    """The bootstrap with the fewest draws that give this level exactly, which is all that coverage needs."""
    if not isinstance(method, BootstrapLr):
        return method
    whole = (n for n in (39, 49, 99, 199) if round((1 - level) * (n + 1), 6).is_integer())
    return method.model_copy(update={"draws": next(whole, max(199, round(2 / (1 - level))))})


def _methods(request: CalibrationRequest) -> tuple[Estimator, ...]:
    if request.methods:
        return tuple(request.methods)
    return tuple(for_calibration(method_named(name), request.level) for name in ("bootstrap_lr", *FOLLOWERS))


def run_cell(cell: Cell, replications: int) -> CellSummary:
    step = -(-replications // _PIECES)
    firsts = range(0, replications, step)
    parts = parallel_map(
        lambda first: replicate(cell, first, min(first + step, replications), replications), firsts
    )
    return summarise(cell, parts)


def by_method(summary: CellSummary, names: tuple[str, ...]) -> list[CalibratedMethod]:
    """A cell's figures under the caller's own names, but for the x that a method's `rank` leaves out."""
    figures, methods = set(Performance.model_fields), []
    for each in summary.methods:
        slopes = list(zip(names, each.coefficients.values(), strict=True))
        coefficients = {
            name: Performance(
                **found.model_dump(include=figures), coverage_std_error=found.std_errors.coverage
            )
            for name, found in slopes[rank_of(each.method) - 1 :]
        }
        methods.append(CalibratedMethod(method=each.method, failed=each.failed, coefficients=coefficients))
    return methods


def run(request: CalibrationRequest) -> Calibration:
    methods = _methods(request)
    if names := instruments_of(methods):
        detail = f"The fitted model generates only y and x, so it has no stand-in for {listed(names)}."
        raise InputError("invalid_option", detail, "methods")
    rank, *others = sorted(set(map(rank_of, methods)))
    if others:
        detail = f"The methods assume ranks {rank} and {others[0]}, but one model stands in for the truth. "
        detail += "Calibrate each `rank` by itself; most methods have 1."
        raise InputError("invalid_option", detail, "methods")
    prepared = prepare(request, assign_roles(request))
    with blaming("methods/0"):
        check_rank(rank, prepared.sample)
    design = Fitted.of(prepared.sample, rank=rank)
    cell = Cell(design, request.trend, methods, (), request.seed, request.level)
    check_cell(cell)
    summary = run_cell(cell, request.replications)
    return Calibration(
        **prepared.echo(CONDITIONAL, *unforeseen_relations(prepared.sample, methods)),
        **request.model_dump(include={"replications", "seed", "level"}),
        model=summary.design,
        methods=by_method(summary, prepared.sample.x.names),
    )


def size(request: CalibrationRequest) -> Size:
    shape, methods, count = shape_of(request), _methods(request), request.replications
    drawing = regressions(shape, shape.regressors + 1, count)
    work = drawing + fits(methods, shape, count)
    return size_of(shape, work, kept=RECORD_VALUES * count * (1 + len(methods) * shape.regressors))
