"""Fit an ARDL model, test it for a long-run relation, and check it."""

from dataclasses import asdict, replace

import numpy as np

from cointegrate.engine.core.sample import Shape
from cointegrate.engine.core.vecm import case_notes
from cointegrate.engine.hypothesis.combined import Combined
from cointegrate.engine.systems.ardl.diagnostics import residual_checks, stability_checks
from cointegrate.engine.systems.ardl.published import published_bounds
from cointegrate.engine.systems.ardl.search import MOST_CANDIDATES
from cointegrate.engine.systems.ardl.verdict import TAILS, bounds_nulls, statistics, verdict_of
from cointegrate.service.operations.agreement import deciding_test, decision
from cointegrate.service.operations.ardl import findings, paths, tables
from cointegrate.service.operations.ardl.model import (
    Fitted,
    draw_seconds,
    draws_of,
    fit,
    in_its_case,
    model_of,
)
from cointegrate.service.operations.ardl.schema import (
    ArdlBounds,
    ArdlBoundsTest,
    ArdlDiagnostics,
    ArdlRequest,
    ArdlResult,
    ArdlSearch,
    PublishedBounds,
)
from cointegrate.service.operations.base import Size
from cointegrate.service.operations.costs import Work, null_of, regressions, size_of
from cointegrate.service.operations.events import left_out_note
from cointegrate.service.operations.prepare import assign_roles, shape_of

_SHORT = 50


def _bounds(fitted: Fitted) -> ArdlBounds:
    bootstrap, significance = fitted.bootstrap, fitted.request.significance
    nulls = bounds_nulls(bootstrap) if bootstrap else {}

    def judged(test: str, statistic: float) -> ArdlBoundsTest:
        null = nulls.get(test)
        p_value = null.p_values(np.array([statistic]))[0] if null else None
        table = published_bounds(test, fitted.model.case, fitted.sample.k) or {}
        published = {str(share): PublishedBounds(lower=a, upper=b) for share, (a, b) in table.items()}
        return ArdlBoundsTest(
            statistic=statistic,
            p_value=p_value,
            p_value_draws=null.draws if null else None,
            critical_value=null.critical_value(significance) if null else None,
            reject=None if p_value is None else bool(p_value <= significance),
            published=published or None,
        )

    f, t, f_x = map(judged, TAILS, statistics(fitted.equation)[0])
    stationary = fitted.view.x.where(bootstrap.stationary_x).names if bootstrap else ()
    return ArdlBounds(f=f, t=t, f_x=f_x, stationary=list(stationary))


def _diagnostics(fitted: Fitted, lags: int) -> ArdlDiagnostics:
    found = {name: check and asdict(check) for name, check in residual_checks(fitted.equation, lags).items()}
    for name, each in stability_checks(fitted.equation).items():
        found[name] = None
        if each:
            lines = {key: getattr(each, key).tolist() for key in ("path", "low", "high")}
            index = fitted.prepared.frame.labels()[-len(each.path) :]
            found[name] = asdict(each.check) | lines | {"index": index}
    return ArdlDiagnostics.model_validate(found)


def _search(fitted: Fitted) -> ArdlSearch | None:
    model = fitted.model
    if None not in model.orders:
        return None
    return ArdlSearch(
        criterion=model.criterion,
        max_lags=model.max_lags,
        candidates=min(model.candidates, 10**300),
        method="full" if model.candidates <= MOST_CANDIDATES else "stepwise",
    )


def _combined(request: ArdlRequest, shape: Shape) -> Combined:
    return deciding_test(shape, None, request.seed, request.draws)


def run(request: ArdlRequest) -> ArdlResult:
    with np.errstate(all="ignore"):
        fitted = fit(in_its_case(request))
        forecast, about_the_future = paths.forecast(fitted)
        bounds, bootstrap = _bounds(fitted), fitted.bootstrap
        verdict = verdict_of({test: getattr(bounds, test).reject for test in TAILS}) if bootstrap else None
        combined = None
        if bootstrap:
            sample = fitted.model.reading(fitted.prepared.sample)
            test = _combined(request, sample.shape)
            combined = decision(sample, fitted.model.case, test, request.significance)
        lags = request.diagnostic_lags or (2 if fitted.sample.nobs < _SHORT else 4)
        notes = [
            *case_notes(replace(fitted.view, trend=request.trend), request.case),
            *findings.about_the_data(fitted),
            *about_the_future,
        ]
        if unused := tables.unused_dummies(fitted):
            notes.append(left_out_note(unused))
        result = ArdlResult(
            **fitted.prepared.echo_for(fitted.model, *notes),
            **request.model_dump(include={"covariance", "seed", "level", "significance"}),
            **tables.equations(fitted),
            **tables.goodness_of_fit(fitted),
            **paths.responses(fitted),
            verdict=verdict,
            headline=findings.headline(fitted, verdict) + findings.disagreement(fitted, verdict, combined),
            combined=combined,
            case=fitted.model.case,
            orders=dict(zip(fitted.names, fitted.equation.orders[0].tolist(), strict=True)),
            search=_search(fitted),
            draws=bootstrap.draws if bootstrap else 0,
            diagnostic_lags=lags,
            bounds=bounds,
            long_run=tables.long_run(fitted),
            forecast=forecast,
            diagnostics=_diagnostics(fitted, lags),
        )
        result.warnings += findings.about_the_answer(fitted, result)
    return result


def size(request: ArdlRequest) -> Size:
    request = in_its_case(request)
    shape = shape_of(request)
    model = model_of(request, assign_roles(request), shape)
    longest = model.ranges[1]
    if 2 * max(longest) >= shape.nobs:  # it will be refused at once
        return size_of(shape, Work())
    draws, ahead = draws_of(request, model, shape), (request.horizon + 1) * len(longest)
    ahead += max(map(len, request.future.values()), default=0)
    values = regressions(shape, sum(longest) + len(longest), 1 + draws).values
    work = Work(model.seconds(shape) + draws * draw_seconds(request, model, shape), values)
    if draws:
        work += null_of(_combined(request, shape), shape)
    return size_of(shape, work, kept=4 * draws * ahead, listed=20 * shape.nobs)
