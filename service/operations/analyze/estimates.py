"""The estimators side by side, each with its coverage on data like the caller's."""

from collections.abc import Sequence

from cointegrate.engine.core.errors import InputError, Note
from cointegrate.engine.core.sample import Sample, Shape
from cointegrate.engine.estimators import inference
from cointegrate.engine.estimators.base import Estimator
from cointegrate.engine.estimators.bootstrap.method import BootstrapLr
from cointegrate.engine.estimators.registry import AnyMethod, method_named
from cointegrate.engine.simulation.fitted import Fitted
from cointegrate.engine.simulation.replication import Cell
from cointegrate.service.operations.analyze.evidence import with_lags
from cointegrate.service.operations.analyze.schema import (
    AnalysisRequest,
    CalibratedEstimate,
    CalibrationBasis,
)
from cointegrate.service.operations.calibrate.run import FOLLOWERS, by_method, for_calibration, run_cell
from cointegrate.service.operations.data import Failure
from cointegrate.service.operations.estimate.run import describe_fit
from cointegrate.service.operations.estimate.schema import FailedEstimate, InferenceFields
from cointegrate.service.operations.prepare import Prepared
from cointegrate.service.operations.simulation.run import CONDITIONAL

# Estimated seconds of one core. They settle draws and replications from the shape alone, never from a clock.
_BOOTSTRAP_BUDGET, _CALIBRATION_BUDGET, _LONGEST_CALIBRATION = 3.0, 1.5, 8.0


def leader_of(request: AnalysisRequest, shape: Shape) -> BootstrapLr:
    leaders = [
        with_lags(BootstrapLr(draws=draws, seed=request.seed, x_adjusts=request.x_adjusts), request)
        for draws in (999, 499, 199, 99)
    ]
    return next((each for each in leaders if each.seconds(shape) <= _BOOTSTRAP_BUDGET), leaders[-1])


def methods_of(request: AnalysisRequest, shape: Shape) -> list[AnyMethod]:
    return [leader_of(request, shape), *map(method_named, FOLLOWERS)]


def _calibration(methods: Sequence[Estimator], shape: Shape) -> tuple[int, int]:
    """The first method to calibrate, and the replications. A large model leaves out the bootstrap, and then all."""
    for first in (0, 1):
        each = sum(method.seconds(shape) for method in methods[first:])
        if 0 < 100 * each <= _LONGEST_CALIBRATION:
            return first, min(400, max(100, int(round(_CALIBRATION_BUDGET / each, -2))))
    return len(methods), 0


def side_by_side(
    request: AnalysisRequest, prepared: Prepared, has_functions: bool
) -> tuple[list[CalibratedEstimate | FailedEstimate], CalibrationBasis | None, list[Note]]:
    level = request.level
    sample, settings = (
        prepared.sample,
        InferenceFields.model_construct(series={}, level=level, null=request.beta or {}),
    )
    results: list[CalibratedEstimate | FailedEstimate] = []
    fitted: list[tuple[Estimator, CalibratedEstimate]] = []
    for method in methods_of(request, sample.shape):
        try:
            described = describe_fit(settings, prepared, method, inference.estimate(sample, method))
        except InputError as error:
            results.append(FailedEstimate(method=method, error=Failure.of(error)))
        else:
            results.append(result := CalibratedEstimate(**dict(described), calibration=None))
            fitted.append((for_calibration(method, level), result))
    if has_functions:
        message = "Coverage was not calibrated. A fitted VECM cannot keep one x a function of another."
        return results, None, [Note("not_calibrated", message)]
    try:
        return results, _calibrate(request, sample, fitted), []
    except InputError as error:
        return results, None, [Note("not_calibrated", f"Coverage was not calibrated. {error.detail}")]


def _calibrate(
    request: AnalysisRequest, sample: Sample, fitted: list[tuple[Estimator, CalibratedEstimate]]
) -> CalibrationBasis:
    """Fill in each estimate's `calibration`."""
    methods = tuple(method for method, _ in fitted)
    first, replications = _calibration(methods, sample.shape)
    if not replications:
        raise InputError("too_heavy", "That would take too long here; /v1/calibrate can do it as a job.")
    model = Fitted.of(sample, "aic" if request.lags is None else request.lags)
    cell = Cell(model, sample.trend, methods[first:], (), request.seed, request.level)
    summary = run_cell(cell, replications)
    for (_, result), found in zip(fitted[first:], by_method(summary, sample.x.names), strict=True):
        result.calibration = found.coefficients
    return CalibrationBasis(model=summary.design, replications=replications, note=CONDITIONAL.message)
