"""Fit a model whose speed of adjustment depends on a regime, and test it against the linear one."""

from collections.abc import Sequence

import numpy as np

from cointegrate.engine.core.draws import Draws, PValue
from cointegrate.engine.core.errors import InputError
from cointegrate.engine.core.lags import lags_for_cost, short_rule
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.core.work import BLOCK_FLOATS
from cointegrate.engine.systems.threshold import inference
from cointegrate.engine.systems.threshold.base import Regimes, ThresholdModel, spread
from cointegrate.engine.systems.threshold.vecm import ThresholdVecm
from cointegrate.service.operations.base import Size
from cointegrate.service.operations.bootstrapped import BootstrapTest, IntervalEstimate, draws_of
from cointegrate.service.operations.costs import Work, size_of
from cointegrate.service.operations.prepare import assign_roles, prepare, shape_of
from cointegrate.service.operations.threshold import findings
from cointegrate.service.operations.threshold.schema import (
    RegimeName,
    ThresholdAdjustment,
    ThresholdPath,
    ThresholdRegime,
    ThresholdRequest,
    ThresholdResult,
    ThresholdSlope,
    ThresholdTests,
)


def _given_thresholds(request: ThresholdRequest) -> tuple[float, ...] | None:
    if request.threshold is None:
        return None
    given = request.threshold if isinstance(request.threshold, list) else [request.threshold]
    if request.model == "band" and not (len(given) == 2 and given[0] < 0 < given[1]):
        detail = "`band` takes two values for `threshold`: the first below zero, and the second above."
        raise InputError("invalid_option", detail, "threshold")
    if request.model != "band" and len(given) != 1:
        detail = (
            f"`{request.model}` takes one `threshold`, but there are {len(given)}. Only `band` takes two."
        )
        raise InputError("invalid_option", detail, "threshold")
    return tuple(given)


def _model(request: ThresholdRequest, regressors: int) -> ThresholdModel:
    """Its lags are still to be settled."""
    if request.model == "vecm" and request.trend != "c":
        detail = f'The threshold VECM has a constant in each regime, so `trend` must be "c", not "{request.trend}". '
        error = InputError("invalid_option", detail + "The other models take any `trend`.", "trend")
        raise error.suggesting("Use a constant alone.", trend="c")
    if request.beta is not None and len(request.beta) != regressors:
        detail = f"`beta` needs one slope for each x: {regressors}, not {len(request.beta)}."
        raise InputError("invalid_option", detail, "beta")
    return inference.model_class(request.model)(
        name=request.model,
        beta=None if request.beta is None else tuple(request.beta),
        thresholds=_given_thresholds(request),
        trim=request.trim,
    )


def _tests(model: ThresholdModel, view: Sample, draws: Draws, significance: float) -> ThresholdTests:
    found = {}
    for test, (statistic,) in model.statistics(view).items():
        p_value = inference.p_value(model, view, test, draws) if draws.count else PValue()
        found[test] = BootstrapTest.of(statistic, p_value, significance)
    return ThresholdTests(cointegration=found.get("cointegration"), linearity=found["linearity"])


def _regimes(
    model: ThresholdModel, view: Sample, regimes: Regimes, draws: Draws, level: float
) -> list[ThresholdRegime]:
    rho, adjustment = model.rho(view, regimes), model.adjustment(view, regimes)
    found = inference.infer_speeds(model, view, draws, level)
    return [
        ThresholdRegime(
            nobs=int(rows.sum()),
            rho=IntervalEstimate.of(
                rho.estimates[0, r],
                rho.std_errors[0, r],
                None if found.intervals is None else found.intervals[r],
            ),
            corrected_rho=found.corrected[r],
            half_life=inference.half_life(rho.estimates[0, r]),
            adjustment={
                name: ThresholdAdjustment(
                    estimate=adjustment.estimates[0, r, i], std_error=adjustment.std_errors[0, r, i]
                )
                for i, name in enumerate(view.levels.names)
            },
        )
        for r, rows in enumerate(regimes.indicators[0])
    ]


def run(request: ThresholdRequest) -> ThresholdResult:
    roles = assign_roles(request)
    model = _model(request, len(roles.x))
    prepared = prepare(request, roles)
    with np.errstate(all="ignore"):
        view = model.view(prepared.sample)
        model = model.with_lags(view, request.lags, request.max_lags)
        draws = draws_of(request, model.seconds(view.shape))
        regimes = model.regimes(view)
        described = _regimes(model, view, regimes, draws, request.level)
        tests = _tests(model, view, draws, request.significance)
        process = model.fitted_process(view, regimes)
        notes = list(findings.about_the_data(prepared, model))

    names: Sequence[RegimeName] = ("below", "inside", "above") if model.name == "band" else ("below", "above")
    rows, regime = model.rows(view), regimes.regime[0]
    gap = regimes.relation.gap.lag(1).rows(*rows)[0, 0]
    intercepts, speeds = process.weights[regime, :2, 0].T
    path = ThresholdPath(
        index=prepared.frame.labels()[rows[0] - 1 : -1],
        gap=gap.tolist(),
        regime=[names[r] for r in regime],
        pull=(intercepts + speeds * gap).tolist(),
        residuals=process.residuals[0].tolist(),
    )
    slopes = zip(roles.x, regimes.relation.slopes[0], strict=True)
    result = ThresholdResult(
        **prepared.echo_for(model, *notes),
        **request.model_dump(include={"model", "seed", "level", "significance"}),
        headline="",
        draws=draws.count,
        nobs=len(gap),
        lags=model.lags,
        trim=None if model.thresholds else model.trim,
        coefficients={name: ThresholdSlope(estimate=slope) for name, slope in slopes},
        gap_offset=(
            spread(prepared.sample, regimes.relation.slopes).values - regimes.relation.gap.values
        ).mean(),
        thresholds=regimes.thresholds[0].tolist(),
        ssr=None if isinstance(model, ThresholdVecm) else (process.residuals[0] ** 2).sum(),
        log_likelihood=model.log_likelihood(view, regimes) if isinstance(model, ThresholdVecm) else None,
        tests=tests,
        regimes=dict(zip(names, described, strict=True)),
        path=path,
    )
    result.headline = findings.headline(result)
    result.warnings += findings.about_the_answer(result, model)
    return result


def size(request: ThresholdRequest) -> Size:
    shape = shape_of(request)
    per_lag = 2 * (shape.regressors + 1) if request.model == "vecm" else 1
    longest = lags_for_cost(request.lags, request.max_lags, short_rule, shape.nobs, per_lag)
    model = _model(request, len(assign_roles(request).x))
    # A criterion seldom takes its longest lag. Time should err low, and memory high.
    widest = model.model_copy(update={"lags": longest})
    seconds = (widest if isinstance(request.lags, int) else model).seconds(shape)
    draws = draws_of(request, seconds).count
    floats = widest.floats(shape) if not draws else 4 * max(widest.floats(shape), BLOCK_FLOATS)
    return size_of(shape, Work(seconds * (1 + draws) * (1 + len(model.tests)), floats), listed=5 * shape.nobs)
