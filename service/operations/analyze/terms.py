"""The terms that the analysis adds by itself, and those that it only suspects."""

from dataclasses import dataclass, replace

from cointegrate.engine.checks.events import suspected_events
from cointegrate.engine.core.errors import InputError, Note
from cointegrate.engine.core.rank import listed
from cointegrate.service.operations.analyze.evidence import second_look
from cointegrate.service.operations.analyze.schema import AnalysisRequest
from cointegrate.service.operations.cautions import event_note, find_seasons, whose
from cointegrate.service.operations.prepare import Prepared, Roles, assign_roles, prepare
from cointegrate.service.operations.test.run import run_and_judge


@dataclass(frozen=True, slots=True)
class Suspicion:
    """Huge shocks that were not declared."""

    notes: list[Note]
    p_value: float | None  # of the deciding test with them declared


def _roles(request: AnalysisRequest) -> tuple[Roles, list[Note]]:
    """Unless the caller lists x, series of zeros and ones count as dummies."""
    roles = assign_roles(request)
    dummies = [name for name in roles.x if set(request.series[name]) - {None} == {0, 1}]
    if request.x is not None or not 0 < len(dummies) < len(roles.x):
        return roles, []
    x = tuple(name for name in roles.x if name not in dummies)
    note = Note("dummies_assumed", f"Taken as `exog`, holding only zeros and ones: {listed(dummies)}.")
    return Roles(roles.y, x, (*roles.exog, *dummies)), [note]


def with_terms(request: AnalysisRequest) -> tuple[AnalysisRequest, Roles, Prepared]:
    """The request with `exog` in levels and any seasons that the data show, and its sample."""
    roles, notes = _roles(request)
    request = request.model_copy(update={"exog_enters": request.exog_enters or "levels"})
    prepared = prepare(request, roles)
    levels = prepared.sample.levels
    if request.detect_seasons and (pattern := find_seasons(prepared.sample, levels, prepared.frame)):
        request = request.model_copy(update={"seasonal": pattern.period})
        prepared = prepare(request, roles)
        message = (
            f"There is a seasonal pattern in {whose(pattern, levels.names)}, so dummies for {pattern.period} "
        )
        notes.append(
            Note("seasons_added", message + "seasons were added. `detect_seasons` switches that off.")
        )
    return request, roles, replace(prepared, notes=(*prepared.notes, *notes))


def suspicion(request: AnalysisRequest, roles: Roles, prepared: Prepared) -> Suspicion | None:
    events, frame = suspected_events(prepared.sample), prepared.frame
    if not events:
        return None
    breaks, outliers = (
        [frame.label(each.row) for each in events if each.lasts == lasts] for lasts in (True, False)
    )
    declared = {"breaks": [*request.breaks, *breaks], "outliers": [*request.outliers, *outliers]}
    try:
        sample = prepare(request.model_copy(update=declared), roles).sample
        p_value = run_and_judge(sample, second_look(sample.shape, request.seed), request.significance).p_value
    except InputError:
        p_value = None
    return Suspicion([event_note(event, frame) for event in events], p_value)
