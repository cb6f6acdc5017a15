"""From a request to its model, and to the fit that every part of the answer reads."""

from dataclasses import dataclass, replace

import numpy as np

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.draws import affordable_draws
from cointegrate.engine.core.errors import InputError, Note
from cointegrate.engine.core.rank import listed
from cointegrate.engine.core.sample import Sample, Shape
from cointegrate.engine.core.vecm import CASE_TREND, Case
from cointegrate.engine.estimators.distributed_lags import Equation
from cointegrate.engine.hypothesis.bounds import UNRESTRICTED_CASE
from cointegrate.engine.systems.ardl.draws import Bootstrap
from cointegrate.engine.systems.ardl.effects import covariance_root
from cointegrate.engine.systems.ardl.model import Ardl, default_max_lags, parts_of, regressor_names
from cointegrate.service.operations.ardl.partial_sums import breaks_after_outliers, swings
from cointegrate.service.operations.ardl.schema import ArdlRequest
from cointegrate.service.operations.bootstrapped import check_draws
from cointegrate.service.operations.prepare import Prepared, Roles, assign_roles, check_names, prepare

_SECONDS_OF_DRAWS = 8.0


@dataclass(frozen=True, slots=True)
class Fitted:
    request: ArdlRequest
    prepared: Prepared
    model: Ardl
    view: Sample  # net of the terms that shift the levels, but for each asymmetric x
    sample: Sample  # with those split, and their parts net too
    equation: Equation
    root: Array  # of the covariance that was asked for
    bootstrap: Bootstrap | None

    @property
    def names(self) -> tuple[str, ...]:
        return self.sample.y.names + self.sample.x.names

    def own_name(self, term: str) -> str:
        """The caller's series keep their name in a clash with a term's."""
        return f"deterministic/{term}" if term in (*self.names, *self.prepared.fields["exog"]) else term


def _case(request: ArdlRequest) -> Case:
    return request.case or UNRESTRICTED_CASE.get(request.trend, 5)


def in_its_case(request: ArdlRequest) -> ArdlRequest:
    return request.model_copy(update={"trend": CASE_TREND[_case(request)]})


def _orders_by_name(request: ArdlRequest, roles: Roles, names: tuple[str, ...]) -> dict[str, int]:
    """A list has an order for each series, or for each of `names`, where an asymmetric x counts twice."""
    if isinstance(request.orders, dict):
        return request.orders
    for keys in ((), (roles.y, *roles.x), names):
        if len(keys) == len(request.orders):
            return dict(zip(keys, request.orders, strict=True))
    detail = f"As a list, `orders` needs {len(roles.x) + 1} values, for {listed([roles.y, *roles.x])}."
    raise InputError("invalid_option", detail, "orders")


def model_of(request: ArdlRequest, roles: Roles, shape: Shape) -> Ardl:
    check_names(request, request.asymmetric, "asymmetric")
    if strays := [name for name in request.asymmetric if name not in roles.x]:
        detail = f"`asymmetric` names {listed(strays)}, but only an x can be split: {listed(roles.x)}."
        raise InputError("invalid_option", detail, "asymmetric")
    asymmetric = tuple(name in request.asymmetric for name in roles.x)
    names = (roles.y, *regressor_names(roles.x, asymmetric))
    if clashes := sorted({name for name in names if names.count(name) > 1}):
        detail = f"{listed(clashes)} would name both a series and a part of another. Rename that series."
        raise InputError("duplicate_series", detail, "asymmetric")
    orders = _orders_by_name(request, roles, names)
    if unknown := [name for name in orders if name not in (*names, *roles.x)]:
        detail = f"`orders` names {listed(unknown)}, but the model holds {listed(names)}."
        raise InputError("unknown_series", detail, "orders")
    if orders.get(roles.y) == 0:
        detail = f"The order of {roles.y!r}, which is y, must be 1 or more."
        raise InputError("invalid_option", detail, "orders")
    wholes = (roles.y, *(roles.x[i] for i, _ in parts_of(asymmetric)))
    return Ardl(
        case=_case(request),
        asymmetric=asymmetric,
        orders=tuple(orders.get(a, orders.get(b)) for a, b in zip(names, wholes, strict=True)),
        max_lags=request.max_lags or default_max_lags(replace(shape, regressors=len(names) - 1)),
        criterion=request.criterion,
    )


def draw_seconds(request: ArdlRequest, model: Ardl, shape: Shape) -> float:
    """Nominal. There is a bootstrap for each test, two for each long-run coefficient, and one for each kind of path."""
    width, splits = len(model.orders), sum(model.asymmetric)
    one = model.seconds(shape)
    bands = 6e-9 * request.horizon * (width + splits) * sum(model.ranges[1]) * model.ranges[1][0]
    each = one * (4 + 2 * (width + splits)) + bands
    if steps := max(map(len, request.future.values()), default=0):
        each += 2 * one + 1e-7 * steps * (width + sum(model.ranges[1]) + shape.deterministic)
    return each


def draws_of(request: ArdlRequest, model: Ardl, shape: Shape) -> int:
    if 2 * max(model.ranges[1]) >= shape.nobs:  # it will be refused at once
        return 0
    affordable = affordable_draws(draw_seconds(request, model, shape), _SECONDS_OF_DRAWS)
    return affordable if request.draws is None else request.draws


def _check_parts(sample: Sample, whole: Sample) -> None:
    for name, values in zip(sample.x.names, sample.x.values[0], strict=True):
        if name in whole.x.names:
            continue
        if np.ptp(values) <= 1e-12 * np.ptp(whole.x.values[0, whole.x.names.index(name[:-1])]):
            direction = "rises" if name[-1] == "+" else "falls"
            detail = f"Declared terms aside, {name[:-1]!r} never {direction}, so "
            detail += "it has no asymmetry to estimate. Leave it out of `asymmetric`."
            raise InputError("no_variation", detail, "asymmetric")


def fit(request: ArdlRequest) -> Fitted:
    roles = assign_roles(request)
    prepared = prepare(request, roles)
    if steps := breaks_after_outliers(request, prepared):
        request = request.model_copy(update={"breaks": [*request.breaks, *steps]})
        prepared = prepare(request, roles)
        message = (
            f"An outlier in an asymmetric x stays in its partial sums, so `breaks` gained {listed(steps)}."
        )
        prepared = replace(prepared, notes=(*prepared.notes, Note("breaks_added", message, "info")))
    model = model_of(request, roles, prepared.sample.shape)
    model = model.model_copy(update={"swings": swings(request, prepared)})
    view = model.view(prepared.sample)
    _check_parts(sample := model.split(view), view)
    equation = model.fit(sample)
    draws = draws_of(request, model, prepared.sample.shape)
    check_draws(draws, request.level, request.significance)
    bootstrap = Bootstrap(model, view, equation, draws, request.seed) if draws else None
    root = covariance_root(equation, request.covariance)
    return Fitted(request, prepared, model, view, sample, equation, root, bootstrap)
