"""A fitted model's forecasts, responses and common trends, by name."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.persistence import profile_half_life
from cointegrate.engine.core.recursion import roots
from cointegrate.engine.systems.vecm.common_trends import long_run_impact, price_discovery
from cointegrate.engine.systems.vecm.fit import FittedVecm
from cointegrate.engine.systems.vecm.intervals import Margin, Margins
from cointegrate.engine.systems.vecm.responses import (
    forecast_errors,
    generalised,
    persistence_profiles,
    responses,
    variance_shares,
)
from cointegrate.service.operations.data import finite, finite_list
from cointegrate.service.operations.vecm.schema import (
    ForecastRange,
    ImpulseResponse,
    OriginalForecast,
    PersistenceProfile,
    PriceDiscovery,
    Responses,
    SeriesForecast,
)

_UNDO: dict[str, Callable[[Array], Array]] = {"log": np.exp, "asinh": np.sinh}
_FAN = (0.5, 0.8)


def _ends(centre: Array, half: Array | None, undo: Callable[[Array], Array] = np.asarray) -> dict[str, Any]:
    if half is None:
        return {"low": None, "high": None}
    return {"low": finite_list(undo(centre - half)), "high": finite_list(undo(centre + half))}


def forecast(
    fitted: FittedVecm,
    means: Array,
    index: list[str],
    margin: Margin | None,
    level: float,
    transforms: Mapping[str, str],
) -> dict[str, SeriesForecast]:
    errors = forecast_errors(responses(fitted.matrices, fitted.shock_root, len(index)))[0]
    halves = {each: margin.at(each) for each in (*_FAN, level)} if margin else {}

    def of(i: int, name: str) -> SeriesForecast:
        mean = means[:, i]
        half = halves[level][:, i] if halves else None
        undo = _UNDO.get(transforms.get(name, ""))
        original = (
            OriginalForecast(median=finite_list(undo(mean)), **_ends(mean, half, undo)) if undo else None
        )
        inner = {f"{each:g}": halves[each][:, i] for each in halves if each < level}
        return SeriesForecast(
            index=index,
            mean=finite_list(mean),
            std_error=finite_list(errors[:, i]),
            **_ends(mean, half),
            fan={key: ForecastRange(**_ends(mean, margin)) for key, margin in inner.items()},
            original=original,
        )

    return {name: of(i, name) for i, name in enumerate(fitted.model.system.levels.names)}


def reactions(fitted: FittedVecm, horizon: int, margins: Margins | None, level: float) -> dict[str, Any]:
    names, dynamics = list(enumerate(fitted.model.system.levels.names)), fitted.dynamics
    orthogonal = responses(fitted.matrices, fitted.shock_root, horizon)
    beta = fitted.relations.beta[:, -len(names) :]

    def by_shock(values: Array, margin: Margin | None) -> Responses:
        half = margin.at(level) if margin else None

        def one(a: int, s: int) -> ImpulseResponse:
            own, own_half = values[0, :, a, s], None if half is None else half[:, a, s]
            return ImpulseResponse(estimate=finite_list(own), **_ends(own, own_half))

        return {shock: {response: one(a, s) for a, response in names} for s, shock in names}

    shares, impact = variance_shares(orthogonal)[0], long_run_impact(fitted)
    profiles = []
    for j, profile in enumerate(persistence_profiles(orthogonal, beta)[0].T):
        [periods] = profile_half_life(dynamics.impact, dynamics.short_run, dynamics.residuals, beta[:, :, j])
        profiles.append(PersistenceProfile(profile=finite_list(profile), half_life=finite(periods)))
    discovery = None
    if fitted.rank == len(names) - 1:
        rows = (
            dict(zip(PriceDiscovery.model_fields, finite_list(row), strict=True))
            for row in price_discovery(fitted)
        )
        discovery = {name: PriceDiscovery(**row) for (_, name), row in zip(names, rows, strict=True)}
    return {
        "roots": roots(fitted.matrices[0]).tolist(),
        "impulse_responses": by_shock(orthogonal, margins.orthogonal if margins else None),
        "generalised_responses": by_shock(
            generalised(orthogonal, fitted.shock_root), margins.generalised if margins else None
        ),
        "variance_decomposition": {a: {s: finite_list(shares[:, i, j]) for j, s in names} for i, a in names},
        "persistence_profiles": profiles,
        "long_run_impact": {a: {s: finite(impact[i, j]) for j, s in names} for i, a in names},
        "price_discovery": discovery,
    }
