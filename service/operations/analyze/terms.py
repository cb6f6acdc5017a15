"""The terms that the analysis adds by itself, and those that it only suspects."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from cointegrate.engine.analysis.part_of_y import p_value_given_x, smooth_functions
from cointegrate.engine.analysis.verdict import PLAIN_SHARE, covariates
from cointegrate.engine.checks.events import suspected_events
from cointegrate.engine.checks.orders import Order
from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.errors import InputError, Note
from cointegrate.engine.core.rank import listed
from cointegrate.engine.core.sample import Sample
from cointegrate.service.operations.analyze.evidence import given_x_test, verdict_test
from cointegrate.service.operations.analyze.integration import orders_of_integration
from cointegrate.service.operations.analyze.schema import AnalysisRequest, Integration
from cointegrate.service.operations.analyze.wording import looks, named
from cointegrate.service.operations.cautions import event_note, find_seasons, whose
from cointegrate.service.operations.prepare import Prepared, Roles, assign_roles, check_names, prepare
from cointegrate.service.operations.test.judgement import run_and_judge


@dataclass(frozen=True, slots=True)
class Setting:
    request: AnalysisRequest
    roles: Roles
    prepared: Prepared
    integration: dict[str, Integration]  # of y and x as the caller gave them
    kept: tuple[str, ...] = ()  # the x that stay in the relation, though they look to be of another order
    derived: tuple[str, ...] = ()  # the x that are smooth functions of another


@dataclass(frozen=True, slots=True)
class Suspicion:
    """Huge shocks that were not declared."""

    notes: list[Note]
    p_value: float | None  # of the test that decides, with them declared
    options: dict[str, list[str]]  # those that declare them
    sample: Sample | None  # with them declared, if it can bear that


def _is_dummy(values: Array) -> bool:
    return np.array_equal(np.unique(values[~np.isnan(values)]), [0, 1])


def analysis_roles(request: AnalysisRequest) -> tuple[Roles, list[Note]]:
    """Unless the caller lists x, series of zeros and ones count as dummies."""
    roles = assign_roles(request)
    dummies = [name for name in roles.x if _is_dummy(request.series[name])]
    if request.x is not None or not 0 < len(dummies) < len(roles.x):
        return roles, []
    x = tuple(name for name in roles.x if name not in dummies)
    note = Note("dummies_assumed", f"Taken as `exog`, holding only zeros and ones: {listed(dummies)}.")
    return Roles(roles.y, x, (*roles.exog, *dummies)), [note]


def _check_beta(request: AnalysisRequest, roles: Roles) -> None:
    if request.beta is None:
        return
    check_names(request, list(request.beta), "beta")
    if set(request.beta) != set(roles.x):
        detail = (
            f"`beta` must give one slope for each x, which are {listed(roles.x)}, and no other. Give zero for one "
            "that theory leaves out, or name fewer in `x`. To test one slope and leave the others free, give it in "
            "the `null` of `estimate` or `compare`."
        )
        raise InputError("invalid_option", detail, "beta")


def _needs_whole_system(request: AnalysisRequest, whole: Sample, reduced: Sample) -> bool:
    """Whether y is plainly related to all the x, and not to those that would be left. The test suits x of any order."""
    significance = request.significance
    try:
        if run_and_judge(reduced, verdict_test(request, reduced), significance).reject:
            return False
        return p_value_given_x(whole, given_x_test(request, whole.shape)) <= PLAIN_SHARE * significance
    except InputError:
        return False


def with_terms(request: AnalysisRequest) -> Setting:
    """With `exog` in levels, any seasons that the data show, and series of another order as covariates."""
    roles, notes = analysis_roles(request)
    _check_beta(request, roles)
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
    setting = Setting(request, roles, prepared, orders_of_integration(prepared.sample))
    setting = _with_functions(_with_covariates(setting))
    return _noting(setting, *notes)


def _noting(setting: Setting, *notes: Note) -> Setting:
    return replace(setting, prepared=replace(setting.prepared, notes=(*setting.prepared.notes, *notes)))


def _with_covariates(setting: Setting) -> Setting:
    """Series of another order move to `exog`, unless theory or the data put them in y's relation."""
    request, roles, prepared = setting.request, setting.roles, setting.prepared
    orders = {name: found.order for name, found in setting.integration.items()}
    moved = [prepared.sample.levels.names[i] for i in covariates(list(orders.values()))]
    if not moved or request.beta:
        return replace(setting, kept=tuple(name for name in moved if name != roles.y))
    y, *x = (name for name in orders if name not in moved)
    # As a map, since one transform for all series would pass over `exog`.
    request = request.model_copy(update={"transform": prepared.fields["transform"]})
    fewer = Roles(y, tuple(x), (*roles.exog, *moved))
    reduced = prepare(request, fewer)
    if y == roles.y and _needs_whole_system(request, prepared.sample, reduced.sample):
        message = (
            f"{looks([named(prepared, name) for name in moved])} unlike a random walk, but the relation of "
            f"{named(prepared, y)} shows only with all the x, so none was moved to `exog`."
        )
        return _noting(replace(setting, kept=tuple(moved)), Note("kept_in_relation", message))
    setting = replace(setting, request=request, roles=fewer, prepared=reduced)
    return _noting(setting, *_covariate_notes(prepared, orders, moved, y))


def _with_functions(setting: Setting) -> Setting:
    """A function of x cannot correct a gap by itself, so by default only y is taken to."""
    request, x = setting.request, setting.prepared.sample.x
    if not (derived := x.where(smooth_functions(x.values[0])).names):
        return setting
    message = (
        f"{looks([named(setting.prepared, name) for name in derived])} like a smooth function of another x, such "
        "as its square. That tie counts as no relation."
    )
    if "x_adjusts" not in request.model_fields_set:
        request = request.model_copy(update={"x_adjusts": False})
        message += " The estimates assume that only y corrects a gap (`x_adjusts`)."
    return _noting(
        replace(setting, request=request, derived=derived), Note("smooth_function", message, "info")
    )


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
    options = {name: dates for name, dates in (("breaks", breaks), ("outliers", outliers)) if dates}
    declared = {"breaks": [*request.breaks, *breaks], "outliers": [*request.outliers, *outliers]}
    try:
        sample = prepare(request.model_copy(update=declared), setting.roles).sample
        p_value = run_and_judge(
            sample, verdict_test(request, sample, again=True), request.significance
        ).p_value
    except InputError:
        sample, p_value = None, None
    return Suspicion([event_note(event, frame) for event in events], p_value, options, sample)
