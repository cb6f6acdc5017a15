"""Estimate a panel's long-run relation."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import compress
from typing import Any

import numpy as np
from scipy import special

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.errors import InputError, Note
from cointegrate.engine.core.rank import listed
from cointegrate.engine.panel.estimators.base import (
    Estimates,
    PanelEstimator,
    PanelFit,
    estimate_panel,
    mean_of,
)
from cointegrate.engine.panel.estimators.short_run import unit_terms
from cointegrate.engine.panel.factor import Factor
from cointegrate.service.operations.base import Size
from cointegrate.service.operations.estimate.schema import Speed
from cointegrate.service.operations.panel.cautions import data_notes, dependence_note
from cointegrate.service.operations.panel.estimate.schema import (
    Hausman,
    PanelCoefficient,
    PanelEstimate,
    PanelEstimateRequest,
    UnitCoefficient,
    UnitEstimate,
)
from cointegrate.service.operations.panel.prepare import PreparedPanel, prepare_panel
from cointegrate.service.operations.panel.size import panel_size
from cointegrate.service.operations.prepare import assign_roles, blaming

_FEW_UNITS = 8
_WILD = 15  # median absolute deviations
_USE_THE_DEFAULT = "Compare with `pooled_bewley`, whose interval allows for common shocks and short samples."
_NO_HAUSMAN = (
    "The test needs `pmg` to be more precise than `mean_group` for every combination of the slopes. Here it is not: "
    "V_mg − V_pmg is not positive definite, as is common in small panels. That says nothing about pooling."
)


def _speed(found: Estimates | None, position: int = 0) -> Speed | None:
    if found is None:
        return None
    return Speed(estimate=found.values[position], std_error=found.std_errors[position])


def _coefficients(found: Estimates, df: Array | float, level: float) -> list[UnitCoefficient | None]:
    """One for each value, or None where it has no finite error."""
    intervals = found.conf_int(df, level).tolist()
    figures = zip(found.values.tolist(), found.std_errors.tolist(), intervals, strict=True)
    return [
        UnitCoefficient(estimate=value, std_error=error, conf_int=ends) if 0 < error < np.inf else None
        for value, error, ends in figures
    ]


def _short_run(fit: PanelFit, terms: dict[str, Estimates], level: float) -> dict[str, UnitCoefficient]:
    """The mean of each term over the units that have it, unless the method gives all units the same."""
    if fit.model and fit.model.pooled_terms is not None:
        found = {name: _coefficients(term, fit.df, level)[0] for name, term in fit.model.pooled_terms.items()}
    else:
        present = {name: term.values[term.std_errors > 0] for name, term in terms.items()}
        found = {
            name: _coefficients(mean_of(values), len(values) - 1, level)[0]
            for name, values in present.items()
            if len(values) > 1
        }
    return {name: term for name, term in found.items() if term}


def _units(
    prepared: PreparedPanel, fit: PanelFit, terms: dict[str, Estimates], level: float
) -> dict[str, UnitEstimate]:
    ends = fit.units.conf_int(np.reshape(fit.unit_df, (-1, 1)), level).tolist()
    values, errors = fit.units.values.tolist(), fit.units.std_errors.tolist()
    short_run = {name: _coefficients(term, fit.unit_df, level) for name, term in terms.items()}
    return {
        unit: UnitEstimate(
            **span,
            coefficients={
                name: UnitCoefficient(estimate=values[i][j], std_error=errors[i][j], conf_int=ends[i][j])
                for j, name in enumerate(prepared.panel.names[1:])
            },
            adjustment=_speed(fit.unit_adjustment, i),
            short_run={name: own for name, term in short_run.items() if (own := term[i])},
            choices={name: chosen[i] for name, chosen in fit.unit_choices.items()},
        )
        for i, (unit, span) in enumerate(zip(prepared.units, prepared.spans(), strict=True))
    }


def hausman_of(fit: PanelFit) -> Hausman | None:
    if fit.hausman is None:
        return None
    df = len(fit.slopes)
    if np.isnan(fit.hausman):
        return Hausman(statistic=None, df=df, p_value=None, reason=_NO_HAUSMAN)
    return Hausman(statistic=fit.hausman, df=df, p_value=special.chdtrc(df, fit.hausman))


def findings(
    prepared: PreparedPanel, method: PanelEstimator, fit: PanelFit, level: float, null: Mapping[str, float]
) -> dict[str, Any]:
    """The fields of PanelFindings."""
    names, errors = prepared.panel.names[1:], fit.estimates.std_errors
    tested = np.array([null.get(name, 0.0) for name in names])
    ends, p_values = fit.conf_int(level), fit.p_values(tested)
    group_t = ((fit.units.values - tested) / fit.units.std_errors).sum(axis=0) / np.sqrt(len(fit.rows))
    coefficients = {
        name: PanelCoefficient(
            estimate=fit.slopes[j],
            std_error=errors[j],
            conf_int=ends[j].tolist(),
            null=tested[j],
            t_stat=(fit.slopes[j] - tested[j]) / errors[j],
            p_value=p_values[j],
            group_t=group_t[j] if method.has_group_t else None,
            bias=fit.bias[j] if isinstance(fit.bias, np.ndarray) else None,
        )
        for j, name in enumerate(names)
    }
    with np.errstate(all="ignore"):
        terms = unit_terms(prepared.panel, fit.model, fit.units.values) if fit.model else {}
    return {
        "method": method.resolved(fit.choices),
        "level": level,
        "nobs": int(fit.rows.sum()),
        "coefficients": coefficients,
        "adjustment": _speed(fit.adjustment),
        "short_run": _short_run(fit, terms, level),
        "log_likelihood": fit.log_likelihood,
        "hausman": hausman_of(fit),
        "units": _units(prepared, fit, terms, level),
    }


def fit_notes(prepared: PreparedPanel, method: PanelEstimator, fit: PanelFit) -> Iterator[Note]:
    yield from fit.notes
    if method.caveat:
        yield method.caveat.suggesting(_USE_THE_DEFAULT, method="pooled_bewley")
    if not method.allows_common_shocks:
        with np.errstate(all="ignore"):
            factor = Factor.of(replace(method.view(prepared.panel), strict=False))
        if factor.is_strong:
            consequence = "This interval ignores that, and is too narrow. Use `pooled_bewley`."
            yield dependence_note(factor, consequence).suggesting(_USE_THE_DEFAULT, method="pooled_bewley")
    if prepared.panel.count < _FEW_UNITS:
        message = f"Errors that come from the spread of {prepared.panel.count} units are rough."
        yield Note("few_units", message)
    if fit.choices.get("feedback"):  # y need not adjust, and no unit can sway a median
        return
    if fit.adjustment and fit.adjustment.values[0] > -2 * fit.adjustment.std_errors[0]:
        message = "y does not clearly move back toward the relation, so the long-run slopes may mean nothing."
        reason = "Run the analysis, which tests whether there is a relation at all."
        yield Note("no_error_correction", message).suggesting(reason, route="/v1/panel/analyze")
    if method.resists_wild_units:
        return
    gaps = np.abs(fit.units.values - np.median(fit.units.values, axis=0))
    if wild := list(compress(prepared.units, (gaps > _WILD * np.median(gaps, axis=0)).any(axis=1))):
        message = f"The slopes of {listed(wild)} lie far from the rest, as when a unit barely adjusts, and can sway "
        note = Note("outlying_units", message + "a mean. See what `exclude_units` changes.")
        reason = f"Leave out {listed(wild)}, to see whether they sway the mean."
        yield note.suggesting(reason, exclude_units=wild)


def run(request: PanelEstimateRequest) -> PanelEstimate:
    roles, method = assign_roles(request), request.method
    if unknown := [name for name in request.null if name not in roles.x]:
        detail = f"There is no slope {listed(unknown)} for `null`, only {listed(roles.x)}."
        raise InputError("unknown_coefficient", detail, "null")
    prepared = prepare_panel(request, roles)
    with blaming("method"):
        prepared, fit = prepared.running(lambda panel: estimate_panel(panel, method))
    echo = prepared.echo(*data_notes(prepared), *fit_notes(prepared, method, fit))
    return PanelEstimate(**echo, **findings(prepared, method, fit, request.level, request.null))


def size(request: PanelEstimateRequest) -> Size:
    return panel_size(request, methods=[request.method])
