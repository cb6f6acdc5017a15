"""Slopes that drift, by the Kalman filter."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from cointegrate.engine.core.errors import InputError, Note
from cointegrate.engine.core.guards import check_sample
from cointegrate.engine.core.level_terms import Procedure
from cointegrate.engine.core.linalg import LEFT_OUT, qr_factor
from cointegrate.engine.core.rank import listed
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.kalman.filter import Parameters, Slopes, paths
from cointegrate.engine.kalman.likelihood import LARGEST_RHO, Maximum, maximise
from cointegrate.service.operations.base import Size
from cointegrate.service.operations.costs import Work, size_of
from cointegrate.service.operations.data import finite_list
from cointegrate.service.operations.first_rows import calibration_rows
from cointegrate.service.operations.kalman.schema import (
    DriftingSlopes,
    DriftParameters,
    KalmanRequest,
    SlopePath,
)
from cointegrate.service.operations.prepare import Prepared, assign_roles, prepare, shape_of, span_of

_SPARE_ROWS = 5
_GRADIENTS_A_PARAMETER = 20  # that the searches take in all, roughly
_SECONDS_A_PRODUCT = 3e-9
_LOOKS_AHEAD = Note(
    "look_ahead", "An interpolated value uses later observations. `missing` set to `drop` needs none."
)


def run(request: KalmanRequest) -> DriftingSlopes:
    if request.trend != "c":
        detail = (
            'Drifting slopes need `trend` "c": the model has a constant, and the slopes take up any trend.'
        )
        raise InputError("invalid_option", detail, "trend").suggesting("Use a constant alone.", trend="c")
    prepared = prepare(request, assign_roles(request))
    sample, names = prepared.sample, prepared.sample.x.names
    calibration = _calibration(request, prepared)
    notes = [_LOOKS_AHEAD] if prepared.frame.interpolated else []
    if request.parameters:
        parameters = _given(request.parameters, names)
    else:
        maximum = maximise(calibration)
        parameters = maximum.parameters
        notes += _bound_notes(maximum, names)
    with np.errstate(all="ignore"):
        found = paths(sample, parameters)
        calibrated = found if calibration.nobs == sample.nobs else paths(calibration, parameters)
    likelihood = calibrated.log_likelihood
    if not math.isfinite(likelihood) or not np.isfinite(found.smoothed.estimate).all():
        detail = "The filter is not finite at these `parameters`. Give variances in the units of the data."
        raise InputError("degenerate", detail, "parameters")
    return DriftingSlopes(
        **prepared.echo_for(Procedure(), *notes),
        calibration=span_of(prepared.frame.keeping(slice(calibration.nobs))),
        parameters=DriftParameters(
            slope_variance=dict(zip(names, parameters.slope_variance.tolist(), strict=True)),
            error_variance=parameters.error_variance,
            rho=parameters.rho,
        ),
        parameters_fitted=not request.parameters,
        log_likelihood=likelihood,
        index=prepared.frame.labels(),
        filtered=_by_name(found.filtered, names),
        smoothed=_by_name(found.smoothed, names),
        z_scores=finite_list(found.z_scores),
    )


def _calibration(request: KalmanRequest, prepared: Prepared) -> Sample:
    """The rows of the likelihood, with those of the dummies that they can measure."""
    sample = prepared.sample
    searched = 0 if request.parameters else sample.k + 2
    count, fewest = sample.nobs, sample.shape.deterministic + sample.k + searched + _SPARE_ROWS
    if request.calibration_end is not None:
        count = calibration_rows(prepared.frame, request.calibration_end, request.day_first, fewest)
    elif count < fewest:
        detail = f"There are {count} usable observations, and this model needs at least {fewest}."
        raise InputError("too_few_observations", detail, "series")
    first = sample.first_rows(count)
    pivots = qr_factor([first.trend_terms("c"), first.dummies], (0, count))[0].diagonal()
    measured = first.dummies.where(pivots[1:] != LEFT_OUT)
    first = replace(first, seasonal=None, exog=None, events=measured if measured.names else None)
    check_sample(first)
    return first


def _given(given: DriftParameters, names: tuple[str, ...]) -> Parameters:
    if set(given.slope_variance) != set(names):
        detail = f"`slope_variance` needs one value for each x, and no other: {listed(names)}."
        raise InputError("invalid_option", detail, "parameters/slope_variance")
    variances = np.array([given.slope_variance[name] for name in names])
    return Parameters(variances, given.error_variance, given.rho)


def _bound_notes(maximum: Maximum, names: tuple[str, ...]) -> Iterator[Note]:
    variances, rho = maximum.parameters.slope_variance, maximum.parameters.rho
    messages = []
    if constant := [name for name, variance in zip(names, variances, strict=True) if not variance]:
        messages.append(
            f"`slope_variance` is zero for {listed(constant)}: the calibration rows show no drift. The filtered "
            "slope then moves only as rows are added to its estimate."
        )
    if maximum.error_vanishes:
        messages.append(
            "`error_variance` is practically zero: the slopes' drift explains every move of the spread, as it "
            "does for series with no relation. `rho` then means nothing."
        )
    elif abs(rho) == LARGEST_RHO:
        messages.append(
            f"`rho` is at its bound of {rho:g}: the error barely dies away, so there may be no relation."
        )
    return (Note("parameter_on_bound", message) for message in messages)


def _by_name(slopes: Slopes, names: tuple[str, ...]) -> dict[str, SlopePath]:
    return {
        name: SlopePath(estimate=finite_list(estimate), std_error=finite_list(std_error))
        for name, estimate, std_error in zip(names, slopes.estimate, slopes.std_error, strict=True)
    }


def size(request: KalmanRequest) -> Size:
    shape = shape_of(request)
    k, width = shape.regressors, shape.deterministic + shape.regressors + 1
    passes = 2 * (k + 1) + (0 if request.parameters else _GRADIENTS_A_PARAMETER * (k + 1) * (k + 2))
    products = 2 * (k + 1) * (width + k + 1) + width**2 / 2  # in one row of one pass
    moments = shape.nobs * (k + 5) * (width + k + 1)  # that the smoother reads
    work = Work(_SECONDS_A_PRODUCT * passes * shape.nobs * products, moments)
    return size_of(shape, work, listed=shape.nobs * (4 * k + 2))
