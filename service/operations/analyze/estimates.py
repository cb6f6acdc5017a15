"""The estimators side by side, each with its coverage on data like the caller's."""

from cointegrate.engine.core.errors import InputError, Note
from cointegrate.engine.core.sample import Sample, Shape
from cointegrate.engine.estimators import inference
from cointegrate.engine.estimators.base import Estimator
from cointegrate.engine.estimators.bootstrap.method import BootstrapLr
from cointegrate.engine.estimators.registry import AnyMethod, method_named
from cointegrate.engine.simulation.replication import Cell
from cointegrate.engine.simulation.systems import Fitted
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


def _methods(request: AnalysisRequest, shape: Shape) -> list[AnyMethod]:
    leaders = [
        with_lags(BootstrapLr(draws=draws, seed=request.seed, x_adjusts=request.x_adjusts), request)
        for draws in (999, 499, 199, 99)
    ]
    leader = next((each for each in leaders if each.seconds(shape) <= _BOOTSTRAP_BUDGET), leaders[-1])
    return [leader, *map(method_named, FOLLOWERS)]


def _replications(methods: list[Estimator], shape: Shape) -> int:
    each = sum(method.seconds(shape) for method in methods)
    return (
        0
        if 100 * each > _LONGEST_CALIBRATION
        else min(400, max(100, int(round(_CALIBRATION_BUDGET / each, -2))))
    )


def estimates_seconds(request: AnalysisRequest, shape: Shape) -> float:
    methods = _methods(request, shape)
    fits, calibrated = (
        sum(each.seconds(shape) for each in methods),
        [for_calibration(each, request.level) for each in methods],
    )
    for chosen in (calibrated, calibrated[1:]):
        if replications := _replications(chosen, shape):
            return fits + replications * sum(each.seconds(shape) for each in chosen)
    return fits


def side_by_side(
    request: AnalysisRequest, prepared: Prepared
) -> tuple[list[CalibratedEstimate | FailedEstimate], CalibrationBasis | None, list[Note]]:
    level = request.level
    sample, settings = prepared.sample, InferenceFields.model_construct(series={}, level=level)
    results: list[CalibratedEstimate | FailedEstimate] = []
    fitted: list[tuple[Estimator, CalibratedEstimate]] = []
    for method in _methods(request, sample.shape):
        try:
            described = describe_fit(settings, prepared, method, inference.estimate(sample, method))
        except InputError as error:
            results.append(FailedEstimate(method=method, error=Failure.of(error)))
        else:
            results.append(result := CalibratedEstimate(**dict(described), calibration=None))
            fitted.append((for_calibration(method, level), result))
    try:
        return results, _calibrate(request, sample, fitted), []
    except InputError as error:
        return results, None, [Note("not_calibrated", f"Coverage was not calibrated. {error.detail}")]


def _calibrate(
    request: AnalysisRequest, sample: Sample, fitted: list[tuple[Estimator, CalibratedEstimate]]
) -> CalibrationBasis:
    """Fill in each estimate's `calibration`. In a large model the bootstrap's is the first to be left out."""
    for chosen in (fitted, fitted[1:]):
        methods = [method for method, _ in chosen]
        if methods and (replications := _replications(methods, sample.shape)):
            model = Fitted.of(sample, "aic" if request.lags is None else request.lags)
            summary = run_cell(
                Cell(model, sample.trend, tuple(methods), (), request.seed, request.level), replications
            )
            for (_, result), found in zip(chosen, by_method(summary, sample.x.names), strict=True):
                result.calibration = found.coefficients
            return CalibrationBasis(model=summary.design, replications=replications, note=CONDITIONAL.message)
    raise InputError("too_heavy", "That would take too long here; /v1/calibrate can do it as a job.")
