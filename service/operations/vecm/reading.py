"""From the request's names to the engine's model and restrictions."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from cointegrate.engine.core.errors import InputError
from cointegrate.engine.core.rank import listed
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.core.vecm import CASE_TREND
from cointegrate.engine.systems.vecm.model import NAMESAKE, Model
from cointegrate.engine.systems.vecm.restrictions import Equation, Restrictions
from cointegrate.service.operations.ahead import LONGEST_HORIZON, ahead, trailing, transformed
from cointegrate.service.operations.prepare import Prepared, assign_roles, check_names, prepare
from cointegrate.service.operations.vecm.plan import DEFAULT_HORIZON
from cointegrate.service.operations.vecm.request import MOST_SERIES, VecmRequest


def prepared_for(request: VecmRequest) -> Prepared:
    """`restricted_exog` travels as the sample's instruments."""
    inside, variables = request.restricted_exog, request.variables
    check_names(request, inside, "restricted_exog")
    data = request.model_copy(update={"trend": CASE_TREND[request.case]}) if request.case else request
    if variables:
        check_names(request, variables, "variables")
        if request.y is not None or request.x is not None:
            raise InputError("invalid_option", "Give either `variables`, or `y` and `x`.", "variables")
        data = data.model_copy(update={"y": variables[0], "x": variables[1:]})
    roles = assign_roles(data, inside)
    if shared := [name for name in inside if name in (roles.y, *roles.x, *roles.exog)]:
        detail = (
            f"{listed(shared)} cannot be in `restricted_exog` and have another role. Give each series one."
        )
        raise InputError("duplicate_series", detail, "restricted_exog")
    if len(roles.x) >= MOST_SERIES:
        detail = (
            f"There are {len(roles.x) + 1} series, and a VECM takes at most {MOST_SERIES}. Name fewer in "
            "`variables`."
        )
        raise InputError("too_many_series", detail, "variables")
    return prepare(data, roles, inside)


def shown(model: Model, terms: Sequence[str], series: Sequence[str] = ()) -> list[str]:
    """A term that shares its name with one of these series, or with `exog`, goes in brackets."""
    exog = model.sample.exog.names if model.sample.exog else ()
    taken = {*series, *(name.removeprefix(NAMESAKE) for name in exog if name.startswith(NAMESAKE))}
    return [f"({name})" if name in taken else name.removeprefix(NAMESAKE) for name in terms]


def elements(model: Model) -> dict[str, int]:
    """The rows of β by name, the variables first."""
    given, terms = model.specification.restricted_exog, model.system.restricted.names[: model.shifts.stop]
    variables = model.system.levels.names
    names = [*shown(model, terms, (*variables, *given)), *given, *variables]
    return {names[row]: row for row in (*range(model.inside, len(names)), *range(model.inside))}


def restrictions_of(request: VecmRequest, model: Model, rank: int) -> Restrictions:
    def equations(matrix: Literal["alpha", "beta"], rows: dict[str, int], size: int) -> list[Equation]:
        found = []
        for i, each in enumerate(getattr(request.restrictions, matrix)):
            field = f"restrictions/{matrix}/{i}"
            if unknown := [name for name in each.weights if name not in rows]:
                detail = (
                    f"{matrix} has no element {listed(unknown)} to restrict, only {listed(list(rows), 30)}."
                )
                raise InputError("unknown_series", detail, f"{field}/weights")
            if (each.relation or 0) >= rank:
                detail = (
                    f"There is no relation {each.relation or 0} to restrict: they count from 0, and the rank "
                    f"{'that the tests chose ' * isinstance(request.rank, str)}is {rank}. Set `rank`."
                )
                raise InputError("invalid_option", detail, f"{field}/relation")
            if not any(each.weights.values()):
                detail = "A restriction needs a weight that is not zero."
                raise InputError("invalid_option", detail, f"{field}/weights")
            if matrix == "alpha" and each.value:
                detail = "A restriction on alpha must have the `value` 0. Those on beta set the scale."
                raise InputError("invalid_option", detail, f"{field}/value")
            weights = np.zeros(size)
            weights[[rows[name] for name in each.weights]] = list(each.weights.values())
            found.append(Equation(weights, each.value, each.relation))
        return found

    width = model.width
    if rank > width:
        detail = f"`rank` is {rank}, but {width} series have at most {width}."
        raise InputError("invalid_option", detail, "rank")
    on_beta = equations("beta", testable(model), model.inside + width)
    on_alpha = equations("alpha", {name: i for i, name in enumerate(model.system.levels.names)}, width)
    return Restrictions.of(rank, model.inside, width, on_beta, on_alpha)


def testable(model: Model) -> dict[str, int]:
    """A shift in the levels is free in every relation, or its size would move the answers."""
    return {name: row for name, row in elements(model).items() if row not in model.shifts}


@dataclass(frozen=True, slots=True)
class Future:
    sample: Sample  # carried on to the rows of the forecast
    labels: list[str]
    from_table: list[str]  # the series whose values came from the rows after the sample


def carried_forward(request: VecmRequest, prepared: Prepared) -> Future | None:
    """None if there is to be no forecast. Without `horizon`, it goes as far as all its future values do."""
    sample, inside = prepared.sample, request.restricted_exog
    if unknown := [name for name in request.future_exog if name not in (*request.exog, *inside)]:
        detail = f"`future_exog` has {listed(unknown)}, which is in neither `exog` nor `restricted_exog`."
        raise InputError("unknown_series", detail, "future_exog")
    needed = (*(sample.exog.names if sample.exog else ()), *inside)
    given = trailing(request, prepared, needed) | request.future_exog
    known = min((len(given.get(name, ())) for name in needed), default=DEFAULT_HORIZON)
    wanted = request.horizon or request.future_exog or known
    if not (wanted if request.forecast is None else request.forecast):
        return None
    steps = request.horizon or min(known, LONGEST_HORIZON) or DEFAULT_HORIZON
    if short := [name for name in needed if len(given.get(name, ())) < steps]:
        detail = f"A forecast needs {steps} future values of {listed(short)}. "
        detail += "Give them in `future_exog`, or set `forecast` to false."
        error = InputError("future_values_needed", detail, "future_exog")
        if known:
            error.suggesting(f"Look {known} periods ahead, as far as the future values go.", horizon=known)
        raise error.suggesting("Do without a forecast.", forecast=False)
    from_table = [name for name in needed if name not in request.future_exog]
    future = transformed(request, prepared, {name: given[name] for name in needed}, steps, "future_exog")
    carried, labels = ahead(request, prepared, steps, future, bool(from_table))
    longer = {name: np.append(sample.instruments[name], future[name])[None] for name in inside}
    return Future(replace(carried, instruments=longer), labels, from_table)
