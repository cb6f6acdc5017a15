"""The terms that the analysis adds by itself, and those that it only suspects."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from cointegrate.engine.analysis.verdict import covariates
from cointegrate.engine.checks.events import suspected_events
from cointegrate.engine.checks.orders import Order
from cointegrate.engine.core.errors import InputError, Note
from cointegrate.engine.core.rank import listed
from cointegrate.engine.core.sample import Sample
from cointegrate.service.operations.analyze.evidence import second_look
from cointegrate.service.operations.analyze.integration import orders_of_integration
from cointegrate.service.operations.analyze.schema import AnalysisRequest, Integration
from cointegrate.service.operations.analyze.wording import looks, named
from cointegrate.service.operations.cautions import event_note, find_seasons, whose
from cointegrate.service.operations.prepare import Prepared, Roles, assign_roles, prepare
from cointegrate.service.operations.test.judgement import run_and_judge


@dataclass(frozen=True, slots=True)
class Setting:
    request: AnalysisRequest
    roles: Roles
    prepared: Prepared
    integration: dict[str, Integration]  # of y and x as the caller gave them


@dataclass(frozen=True, slots=True)
class Suspicion:
    """Huge shocks that were not declared."""

    notes: list[Note]
    p_value: float | None  # of the combined test with them declared
    sample: Sample | None  # with them declared, if it can bear that


def analysis_roles(request: AnalysisRequest) -> tuple[Roles, list[Note]]:
    """Unless the caller lists x, series of zeros and ones count as dummies."""
    roles = assign_roles(request)
    dummies = [name for name in roles.x if set(request.series[name]) - {None} == {0, 1}]
    if request.x is not None or not 0 < len(dummies) < len(roles.x):
        return roles, []
    x = tuple(name for name in roles.x if name not in dummies)
    note = Note("dummies_assumed", f"Taken as `exog`, holding only zeros and ones: {listed(dummies)}.")
    return Roles(roles.y, x, (*roles.exog, *dummies)), [note]


def with_terms(request: AnalysisRequest) -> Setting:
    """With `exog` in levels, any seasons that the data show, and series of another order as covariates."""
    roles, notes = analysis_roles(request)
    request = request.model_copy(update={"exog_enters": request.exog_enters or "levels"})
    prepared = prepare(request, roles)
    levels = prepared.sample.levels
    if request.detect_seasons and (pattern := find_seasons(prepared.sample, levels, prepared.frame)):
        request = request.model_copy(update={"seasonal": pattern.period})
        prepared = prepare(request, roles)
        message = (
            f"There is a seasonal pattern in {whose(pattern, levels.names)}, so dummies for {pattern.period} "
            "seasons were added. `detect_seasons` switches that off."
        )
        notes.append(Note("seasons_added", message))
    integration = orders_of_integration(prepared.sample)
    orders = {name: found.order for name, found in integration.items()}
    if moved := [levels.names[i] for i in covariates(list(orders.values()))]:
        wandering = [name for name in orders if name not in moved]
        notes += _covariate_notes(prepared, orders, moved, wandering[0])
        # As a map, since one transform for all series would pass over `exog`.
        request = request.model_copy(update={"transform": prepared.fields["transform"]})
        roles = Roles(wandering[0], tuple(wandering[1:]), (*roles.exog, *moved))
        prepared = prepare(request, roles)
    return Setting(request, roles, replace(prepared, notes=(*prepared.notes, *notes)), integration)


def _covariate_notes(
    prepared: Prepared, orders: dict[str, Order], moved: list[str], y: str
) -> Iterator[Note]:
    for order, code, kind in (
        ("I(0)", "stationary_series", "stationary"),
        ("I(2)", "i2_series", "I(2), smoother than a random walk"),
    ):
        if names := [name for name in moved if orders[name] == order]:
            role = "it enters as a covariate" if len(names) == 1 else "they enter as covariates"
            side = f", with {named(prepared, y)} on the left" if prepared.fields["y"] in names else ""
            message = f"{looks([named(prepared, name) for name in names])} {kind}, so {role} (`exog`), "
            yield Note(code, f"{message}and the long-run relation is sought among the other series{side}.")


def suspicion(setting: Setting) -> Suspicion | None:
    request = setting.request
    frame = setting.prepared.frame
    events = suspected_events(setting.prepared.sample)
    if not events:
        return None
    breaks, outliers = (
        [frame.label(each.row) for each in events if each.lasts == lasts] for lasts in (True, False)
    )
    declared = {"breaks": [*request.breaks, *breaks], "outliers": [*request.outliers, *outliers]}
    try:
        sample = prepare(request.model_copy(update=declared), setting.roles).sample
        p_value = run_and_judge(sample, second_look(request, sample.shape), request.significance).p_value
    except InputError:
        sample, p_value = None, None
    return Suspicion([event_note(event, frame) for event in events], p_value, sample)
