"""Fit one method."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import compress
from typing import Any

import numpy as np

from cointegrate.engine.checks.specification import seems_unrelated
from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.errors import InputError, Note
from cointegrate.engine.core.persistence import first_autocorrelation, half_life
from cointegrate.engine.core.rank import listed
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.estimators import inference
from cointegrate.engine.estimators.base import Estimator, Fit
from cointegrate.service.operations.base import Size
from cointegrate.service.operations.costs import fits, size_of, stored_columns
from cointegrate.service.operations.data import finite
from cointegrate.service.operations.estimate.schema import (
    Adjustment,
    Coefficient,
    Covariance,
    Diagnostics,
    Estimate,
    EstimateRequest,
    InferenceFields,
    InstrumentStrength,
    Speed,
    Wald,
)
from cointegrate.service.operations.events import left_out_note
from cointegrate.service.operations.prepare import Prepared, assign_roles, blaming, prepare, shape_of, usable
from cointegrate.service.operations.ranks import check_null, unforeseen_relations

_WEAK_INSTRUMENTS = 0.1


def instruments_of(methods: Iterable[Estimator]) -> list[str]:
    return [name for method in methods for name in method.series_needed()]


def run(request: EstimateRequest) -> Estimate:
    return _with_checks(request) if request.checks else _without_checks(request)


def _without_checks(request: EstimateRequest) -> Estimate:
    needed = request.method.series_needed()
    prepared = usable(request, assign_roles(request, needed), needed)
    with blaming("method"):
        fit = inference.estimate(prepared.sample, request.method)
    return state_fit(request, prepared, request.method, fit)


def _with_checks(request: EstimateRequest) -> Estimate:
    needed = request.method.series_needed()
    prepared = prepare(request, assign_roles(request, needed), needed)
    with blaming("method"):
        fit = inference.estimate(prepared.sample, request.method)
    notes = unforeseen_relations(prepared.sample, [request.method])
    result = describe_fit(request, prepared, request.method, fit, *notes)
    assert result.diagnostics
    result.warnings += _unproven(prepared.sample, result.diagnostics)
    return result


def size(request: EstimateRequest) -> Size:
    return size_of_fits(request, [request.method])


def size_of_fits(request: InferenceFields, methods: Sequence[Estimator]) -> Size:
    shape = shape_of(request, instruments_of(methods))
    series = float(len(methods) * len(request.include))
    if "instruments" in request.include:
        series += sum(stored_columns(method, shape) / 2 for method in methods)
    covariances = len(methods) * (shape.regressors + shape.deterministic) ** 2
    return size_of(shape, fits(methods, shape), listed=shape.nobs * series + covariances)


def state_fit(request: InferenceFields, prepared: Prepared, method: Estimator, fit: Fit) -> Estimate:
    """The estimates and their inference alone."""
    figures, remarks = _figures(request, prepared, method, fit)
    echo = prepared.plain_echo_for(method, *fit.notes, *remarks)
    return Estimate(**echo, **figures, checks=False, diagnostics=None)


def describe_fit(
    request: InferenceFields, prepared: Prepared, method: Estimator, fit: Fit, *given: Note
) -> Estimate:
    """The same with its diagnostics, and the warnings that they call for."""
    sample = prepared.sample
    figures, remarks = _figures(request, prepared, method, fit)
    with np.errstate(all="ignore"):
        diagnostics = _diagnostics(sample, fit, fit.residuals(sample).values, method.half_life(sample, fit))
    echo = prepared.echo_for(method, *given, *fit.notes, *_cautions(sample, diagnostics), *remarks)
    return Estimate(**echo, **figures, diagnostics=diagnostics)


def _figures(
    request: InferenceFields, prepared: Prepared, method: Estimator, fit: Fit
) -> tuple[dict[str, Any], list[Note]]:
    """The fields of an Estimate that come from the fit, and the notes that say how to read them."""
    sample = prepared.sample
    names, own = _parameter_names(sample, fit.terms(sample))
    check_null(request.null, sample, method)
    null = _vector(request.null, names, "null")
    with np.errstate(all="ignore"):
        coefficients = _coefficients(fit, null, request.level, sample.k)
        wald = _wald(request, fit, names, null, sample.k)
    notes = list(_odd_sets(sample, coefficients))
    used = np.ones(len(names), bool) if fit.left_out is None else ~fit.left_out[0]
    if lost := list(compress(names[sample.k :], ~used[sample.k :])):
        notes.append(left_out_note(lost))
    labelled = list(compress(zip(names, own, coefficients, strict=True), used))
    figures = dict(
        _included(request, prepared, fit),
        method=method.resolved(fit.choices),
        nobs=int(fit.stop - fit.start),
        level=request.level,
        df=finite(fit.df),
        coefficients={name: value for name, is_own, value in labelled if is_own},
        deterministic={
            name.removeprefix("deterministic/"): value for name, is_own, value in labelled if not is_own
        },
        covariance=Covariance(
            names=list(compress(names, used)), matrix=fit.covariance[0, used][:, used].tolist()
        ),
        long_run_variance=fit.long_run_variance[0],
        wald=wald,
    )
    return figures, notes


def _included(request: InferenceFields, prepared: Prepared, fit: Fit) -> dict[str, Any]:
    if not request.include:
        return {}
    sample = prepared.sample
    residuals = fit.residuals(sample).values
    series: dict[str, Any] = {"index": prepared.frame.labels()}
    if "residuals" in request.include:
        series["residuals"] = residuals[0, 0].tolist()
    if "fitted" in request.include:
        series["fitted"] = (sample.y.values - residuals)[0, 0].tolist()
    if "instruments" in request.include:
        series["instruments"] = _instruments(sample, fit)
    return series


def check_coefficient_names(request: InferenceFields, sample: Sample) -> None:
    """A name that no method could have is a fault of the request. A johansen `case` may add trend terms."""
    names, _ = _parameter_names(sample, replace(sample, trend="ctt").deterministic)
    _vector(request.null, names, "null")
    for restriction in request.restrictions:
        _vector(restriction.weights, names, "restrictions")


def _parameter_names(sample: Sample, deterministic: Columns) -> tuple[list[str], list[bool]]:
    """Unique names, and which belong to the caller's series. Those keep their name in a clash."""
    exog = sample.exog.names if sample.exog else ()
    terms = deterministic.names
    callers = {*sample.x.names, *exog}
    built = [f"deterministic/{name}" if name in callers else name for name in terms[: len(terms) - len(exog)]]
    return [*sample.x.names, *built, *exog], [True] * sample.k + [False] * len(built) + [True] * len(exog)


def _vector(values: dict[str, float], names: list[str], field: str) -> Array:
    if unknown := [name for name in values if name not in names]:
        detail = f"`{field}` names {listed(unknown)}, but the coefficients are {listed(names)}."
        raise InputError("unknown_coefficient", detail, field)
    return np.array([values.get(name, 0.0) for name in names])


def _coefficients(fit: Fit, null: Array, level: float, k: int) -> list[Coefficient]:
    sets = inference.confidence_sets(fit, level)
    columns = (fit.params[0], fit.std_errors()[0], null, inference.p_values(fit, null, k)[0], sets[0])
    coefficients = []
    for value, error, tested, p_value, padded in zip(*(column.tolist() for column in columns), strict=True):
        pieces = [(finite(low), finite(high)) for low, high in padded if low <= high]
        coefficients.append(
            Coefficient(
                estimate=value,
                std_error=error,
                null=tested,
                t_stat=finite((value - tested) / error) if error else None,
                p_value=finite(p_value),
                conf_int=(pieces[0][0], pieces[-1][1]),
                confidence_set=pieces,
            )
        )
    return coefficients


def _wald(request: InferenceFields, fit: Fit, names: list[str], null: Array, k: int) -> Wald:
    slopes = np.flatnonzero(fit.std_errors()[0, :k])  # a `rank` above one fixes the first at zero
    weights, values = np.eye(len(names))[slopes], null[slopes]
    if request.restrictions:
        weights = np.array([_vector(each.weights, names, "restrictions") for each in request.restrictions])
        values = np.array([each.value for each in request.restrictions])
        scaled = weights * fit.std_errors()
        lengths = np.linalg.norm(scaled, axis=1, keepdims=True)
        if not lengths.all() or np.linalg.matrix_rank(scaled / lengths) < len(weights):
            detail = "Some of the `restrictions` are empty, or follow from the others. Leave those out."
            raise InputError("redundant_restrictions", detail, "restrictions")
    statistic = inference.wald_statistic(fit, weights, values)
    return Wald(
        statistic=finite(statistic[0]),
        df=len(values),
        p_value=finite(inference.wald_tail(fit, statistic[:, None], len(values))[0, 0]),
        distribution="fixed_b" if fit.variance_ratios is not None else "F" if finite(fit.df) else "chi2",
    )


def _diagnostics(sample: Sample, fit: Fit, residuals: Array, from_profile: Array | None) -> Diagnostics:
    persistence = first_autocorrelation(residuals)
    periods = finite((half_life(persistence) if from_profile is None else from_profile)[0])
    centred = residuals[0, 0] - residuals.sum() / residuals.size
    adjustment = strength = None
    if fit.adjustment is not None and fit.adjustment_std_error is not None:
        speeds = zip(
            sample.y.names + sample.x.names, fit.adjustment[0], fit.adjustment_std_error[0], strict=False
        )
        adjustment = Adjustment(
            speed={name: Speed(estimate=value, std_error=error) for name, value, error in speeds},
            half_life=periods,
        )
    if fit.first_stage:
        partial, smallest = fit.first_stage.strength()
        strength = InstrumentStrength(
            partial_r_squared=dict(zip(sample.x.names, partial[0].tolist(), strict=True)),
            smallest_canonical_r_squared=smallest[0],
        )
    return Diagnostics(
        residual_persistence=finite(persistence[0]),
        half_life=periods,
        residual_std=math.sqrt(centred @ centred / len(centred)),
        adjustment=adjustment,
        instrument_strength=strength,
    )


def _unproven(sample: Sample, diagnostics: Diagnostics) -> list[Note]:
    """Residuals that plainly fade settle the matter at no cost. Only otherwise is a test run."""
    persistence = diagnostics.residual_persistence
    # Roughly the 0.1% point of T(1 − ρ̂) in a spurious regression.
    if persistence is not None and sample.nobs * (1 - persistence) > 30 + 8 * sample.k:
        return []
    with np.errstate(all="ignore"):
        if not seems_unrelated(sample):
            return []
    message = (
        "Nothing shows that these series are related: neither Engle-Granger nor Johansen's trace test rejects. "
        "Unrelated series that wander give large t-ratios too, so these mean nothing unless a relation exists."
    )
    note = Note("no_relation", message)
    return [note.suggesting("Test whether the series are related at all.", route="/v1/analyze")]


def _cautions(sample: Sample, diagnostics: Diagnostics) -> Iterable[Note]:
    persistence, strength = diagnostics.residual_persistence, diagnostics.instrument_strength
    # Roughly the 10% point of T(1 − ρ̂) in a spurious regression.
    if persistence is None or sample.nobs * (1 - persistence) < 11 + 5 * sample.k:
        message = (
            "The residuals are about as persistent as a random walk, so the regression may be spurious. "
        )
        note = Note("persistent_residuals", message + "Rely on it only if a test finds cointegration.")
        yield note.suggesting("Test whether the series are related at all.", route="/v1/analyze")
    if strength and strength.smallest_canonical_r_squared < _WEAK_INSTRUMENTS:
        message = "The instruments explain under 10% of the variation of some combination of x, "
        yield Note("weak_instruments", message + "so the estimates may be erratic.")


def _odd_sets(sample: Sample, coefficients: list[Coefficient]) -> Iterable[Note]:
    for name, coefficient in zip(sample.x.names, coefficients, strict=False):
        pieces = coefficient.confidence_set
        if pieces == [(None, None)]:
            yield Note("unbounded_set", f"The data rule out no value at all for the coefficient of {name!r}.")
        elif None in coefficient.conf_int:
            message = (
                f"The data set no bound on the coefficient of {name!r}: they rule out only some values. "
            )
            yield Note(
                "unbounded_set", message + f"{sample.y.names[0]!r} may not belong in the relation at all."
            )
        if len(pieces) > 1:
            message = (
                f"The plausible values for {name!r} form {len(pieces)} separate pieces, and those between "
            )
            yield Note(
                "disjoint_set", message + "them are rejected. Read `confidence_set`, not just its hull."
            )


def _instruments(sample: Sample, fit: Fit) -> dict[str, list[float | None]]:
    """The excluded instruments, with null on the rows where they do not exist."""
    if not fit.first_stage:
        return {}
    block = fit.first_stage.instruments[-1]
    stop = min(block.stop, sample.nobs)
    before, after = [None] * block.start, [None] * (sample.nobs - stop)
    rows = block.rows(block.start, stop)[0].tolist()
    return {name: before + row + after for name, row in zip(block.names, rows, strict=True)}
