"""A fitted model's coefficients and series, by name."""

from itertools import compress
from typing import Any

import numpy as np

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.linalg import left_out
from cointegrate.engine.systems.vecm.fit import FittedVecm
from cointegrate.engine.systems.vecm.model import Model, restored
from cointegrate.service.operations.data import finite, finite_list
from cointegrate.service.operations.vecm.reading import elements, shown
from cointegrate.service.operations.vecm.schema import (
    Coefficients,
    RelationCoefficient,
    ShockCovariance,
    SystemCoefficient,
    SystemPaths,
)


def _named(rows: dict[str, int], estimates: Array, errors: Array) -> Coefficients:
    return {
        name: SystemCoefficient(estimate=estimates[row], std_error=finite(errors[row]))
        for name, row in rows.items()
    }


def long_run(fitted: FittedVecm, margins: Array | None) -> dict[str, Any]:
    model, beta, alpha = fitted.model, fitted.beta + 0.0, fitted.relations.alpha[0] + 0.0
    rows, names = elements(model), model.system.levels.names
    known = 1 if fitted.restrictions.identified else np.nan
    errors = fitted.beta_std_errors

    def element(row: int, j: int) -> RelationCoefficient:
        value, half = beta[row, j], None if margins is None else finite(margins[row, j])
        ends = None if half is None else (value - half, value + half)
        return RelationCoefficient(estimate=value, std_error=finite(errors[row, j]), conf_int=ends)

    equations = {name: i for i, name in enumerate(names)}
    speeds = zip(alpha.T, np.linalg.norm(fitted.alpha_root, axis=2) * known, strict=True)
    impact = alpha @ beta.T
    return {
        "relations": [{name: element(row, j) for name, row in rows.items()} for j in range(fitted.rank)],
        "adjustment": [_named(equations, *column) for column in speeds],
        "pi": {a: {b: impact[i, row] for b, row in rows.items()} for a, i in equations.items()},
    }


def short_run(fitted: FittedVecm) -> dict[str, Any]:
    model, root = fitted.model, fitted.shock_root[0]
    names, lags = model.system.levels.names, model.solution.lags
    estimates, errors = fitted.short_run(model.solution)
    first = len(estimates) - lags * model.width

    def by_equation(rows: dict[str, int]) -> dict[str, Coefficients]:
        return {name: _named(rows, estimates[:, i], errors[:, i]) for i, name in enumerate(names)}

    view, free = model.sample, model.system.free
    trend_terms = np.zeros(view.deterministic.width - view.dummies.width, bool)
    if view.seasonal:  # their coefficients are those of the series with their seasons
        seasonal = model.system_of(restored(view, np.concatenate([trend_terms, view.is_season])))
        estimates[:first] = fitted.short_run(seasonal.solve(lags, False))[0][:first]
    shifts, unused = view.dummies.where(view.is_shift).names, left_out(model.solution.inverse)[0]
    labels = enumerate(shown(model, free.names))
    terms = {label: row for row, label in labels if free.names[row] not in shifts and not unused[row]}
    return {
        "short_run": [
            by_equation({name: first + lag * model.width + i for i, name in enumerate(names)})
            for lag in range(lags)
        ],
        "deterministic": by_equation(terms),
        "level_effects": _level_effects(model),
        "covariance": ShockCovariance(names=list(names), matrix=(root @ root.T).tolist()),
    }


def _level_effects(model: Model) -> dict[str, dict[str, float]]:
    view = model.sample
    if view.removed is None or view.is_plain.all():
        return {}
    effects = view.removed[0, -view.dummies.width :].T.tolist()
    return {
        name: dict(compress(zip(shown(model, view.dummies.names), own, strict=True), ~view.is_plain))
        for name, own in zip(model.system.levels.names, effects, strict=True)
    }


def paths(fitted: FittedVecm, levels: Array, index: list[str]) -> SystemPaths:
    model = fitted.model
    names, lost = model.system.levels.names, [None] * model.solution.rows[0]
    residuals = zip(names, fitted.dynamics.residuals[0], strict=True)
    return SystemPaths(
        index=index,
        levels=dict(zip(names, map(finite_list, levels), strict=True)),
        equilibrium_errors=list(map(finite_list, fitted.relations.beta[0].T @ model.levels().values[0])),
        residuals={name: [*lost, *finite_list(values)] for name, values in residuals},
    )
