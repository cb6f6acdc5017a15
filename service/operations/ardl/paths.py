"""The multipliers, the asymmetries and the forecast of a fitted ARDL model."""

from dataclasses import replace
from itertools import compress
from typing import Any

import numpy as np
from scipy import special

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.errors import InputError, Note
from cointegrate.engine.core.rank import listed
from cointegrate.engine.systems.ardl import effects
from cointegrate.engine.systems.ardl.forecasts import Forecaster
from cointegrate.service.operations.ahead import ahead, trailing, trailing_note, transformed
from cointegrate.service.operations.ardl.model import Fitted
from cointegrate.service.operations.ardl.schema import (
    ArdlAsymmetry,
    ArdlForecast,
    ArdlMultipliers,
    SymmetryTest,
)
from cointegrate.service.operations.data import finite, finite_list


def _symmetry(fitted: Fitted, difference: Array, run: effects.Run) -> SymmetryTest:
    kind = fitted.request.covariance
    statistic = effects.symmetry_statistic(fitted.equation, difference, run, kind)
    null = fitted.bootstrap and effects.symmetry_null(fitted.bootstrap, difference, run, kind)
    # A search keeps the changes that happen to look large, and χ² then rejects up to half of true nulls.
    has_limit = run == "long_run" or None not in fitted.model.orders
    return SymmetryTest(
        statistic=finite(statistic[0]),
        p_value=finite(null.p_values(statistic)[0]) if null else None,
        p_value_draws=null.draws if null else None,
        p_value_asymptotic=finite(special.chdtrc(1, statistic[0])) if has_limit else None,
    )


def responses(fitted: Fitted) -> dict[str, Any]:
    """The answer's `multipliers` and `asymmetry`."""
    request, k, differences = fitted.request, fitted.sample.k, effects.differences(fitted.model)
    contrasts = np.vstack([np.eye(k), differences])
    bands = effects.multiplier_bands(
        fitted.equation, contrasts, request.horizon, request.level, fitted.bootstrap
    )
    paths = [
        ArdlMultipliers(
            estimate=finite_list(value), low=finite_list(value - half), high=finite_list(value + half)
        )
        for value, half in zip(*bands, strict=True)
    ]
    split = zip(compress(fitted.view.x.names, fitted.model.asymmetric), differences, paths[k:], strict=True)
    asymmetry = {
        name: ArdlAsymmetry(
            long_run=_symmetry(fitted, difference, "long_run"),
            short_run=_symmetry(fitted, difference, "short_run"),
            multipliers=path,
        )
        for name, difference, path in split
    }
    return {"multipliers": dict(zip(fitted.sample.x.names, paths, strict=False)), "asymmetry": asymmetry}


def _future(fitted: Fitted) -> dict[str, list[float]]:
    """The future values after `transform`, or none. The table stands in for a series that `future` leaves out."""
    request, fields = fitted.request, fitted.prepared.fields
    needed = [*fields["x"], *fields["exog"]]
    if unknown := [name for name in request.future if name not in (*fields["x"], *request.exog)]:
        detail = f"`future` names {listed(unknown)}, but takes only x and `exog`: {listed(needed)}."
        raise InputError("unknown_series", detail, "future")
    given = trailing(request, fitted.prepared, needed) | request.future
    known = min(len(given.get(name, ())) for name in needed)
    steps = max(map(len, request.future.values()), default=known)
    if short := [name for name in needed if len(given.get(name, ())) < steps]:
        detail = f"A forecast of {steps} periods needs as many future values of {listed(short)}."
        raise InputError("future_values_needed", detail, "future")
    chosen = {name: given[name] for name in needed} if steps else {}
    return transformed(request, fitted.prepared, chosen, steps, "future")


def forecast(fitted: Fitted) -> tuple[ArdlForecast | None, list[Note]]:
    future, x = _future(fitted), fitted.prepared.sample.x
    if not future:
        return None, []
    from_table = [name for name in future if name not in fitted.request.future]
    later = np.array([[future[name] for name in x.names]])
    sample, index = ahead(fitted.request, fitted.prepared, later.shape[2], future, bool(from_table))
    sample = replace(sample, x=replace(x, values=np.concatenate([x.values, later], axis=2)))
    forecaster = Forecaster(fitted.model, sample, fitted.request.covariance)
    (mean,), (error,) = forecaster.forecast(fitted.equation, fitted.sample)
    half = forecaster.half_widths(fitted.equation, error, fitted.request.level, fitted.bootstrap)
    found = ArdlForecast(
        index=index,
        mean=finite_list(mean),
        std_error=finite_list(error),
        low=finite_list(mean - half),
        high=finite_list(mean + half),
    )
    return found, [trailing_note(from_table)] if from_table else []
