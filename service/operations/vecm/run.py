"""Fit a vector error-correction model, test it, and look ahead with it."""

from contextlib import suppress

import numpy as np

from cointegrate.engine.core.draws import Draws
from cointegrate.engine.core.errors import InputError
from cointegrate.engine.systems.vecm.fit import FittedVecm
from cointegrate.engine.systems.vecm.hypotheses import restriction_test
from cointegrate.engine.systems.vecm.intervals import margins
from cointegrate.engine.systems.vecm.model import CRITERIA, Model, Specification
from cointegrate.engine.systems.vecm.rank import SIGNIFICANCE, rank_tests
from cointegrate.service.operations.agreement import decision
from cointegrate.service.operations.base import Size
from cointegrate.service.operations.data import finite_list
from cointegrate.service.operations.vecm import cautions, coefficients, dynamics, evidence
from cointegrate.service.operations.vecm.plan import DEFAULT_HORIZON, plan
from cointegrate.service.operations.vecm.reading import carried_forward, prepared_for, restrictions_of
from cointegrate.service.operations.vecm.request import VecmRequest
from cointegrate.service.operations.vecm.schema import LagCriteria, VecmResult


@np.errstate(all="ignore")
def run(request: VecmRequest) -> VecmResult:
    prepared, planned, level = prepared_for(request), plan(request), request.level
    future, index = carried_forward(request, prepared), prepared.frame.labels()
    horizon = request.horizon or max(DEFAULT_HORIZON, len(future.labels) if future else 0)
    draws = Draws(planned.draws, request.seed)
    options = Specification(**request.model_dump(include=set(Specification.model_fields)))
    model = Model.of(prepared.sample, options)
    tests = rank_tests(model, draws)
    combined = None
    if planned.combined:
        combined = decision(options.reading(prepared.sample), model.case, planned.combined, SIGNIFICANCE)
    is_related = combined.reject if combined and request.rank != "trace" else None
    rank = tests.selected(is_related) if isinstance(request.rank, str) else request.rank
    fitted = FittedVecm.of(model, restrictions_of(request, model, rank))
    carried = future.sample if future else None
    is_restricted = request.restrictions.beta or request.restrictions.alpha
    doubt_rank = isinstance(request.rank, str) and not is_restricted
    found = margins(fitted, draws, horizon, carried, doubt_rank) if draws.count else None
    forecast, selected = None, None
    if future:
        means, margin = fitted.forecast(future.sample), found.forecast if found else None
        transforms = prepared.fields["transform"]
        forecast = dynamics.forecast(fitted, means, future.labels, margin, level, transforms)
    with suppress(InputError):
        selected = tests.selected(is_related)
    echo = prepared.echo_for(options, *cautions.about_data(request, prepared, model, future))
    result = VecmResult(
        **{key: value for key, value in echo.items() if key not in ("x", "y")},
        **request.model_dump(include={"restricted_exog", "restrictions", "seed", "level"}),
        variables=list(model.system.levels.names),
        case=model.case,
        nobs=model.solution.nobs,
        lags=model.solution.lags,
        lag_criteria=[
            LagCriteria(lags=lags, **dict(zip(CRITERIA, finite_list(row), strict=True)))
            for lags, row in enumerate(model.lag_criteria())
        ],
        rank=rank,
        selected_rank=selected,
        combined=combined,
        ranks=evidence.ranks(tests),
        eigenvalues=(-np.expm1(-tests.statistics[:, 1] / model.solution.nobs)).tolist(),
        log_likelihood=fitted.log_likelihood,
        **coefficients.long_run(fitted, found.beta.at(level) if found else None),
        **coefficients.short_run(fitted),
        identified=fitted.restrictions.identified,
        converged=fitted.converged,
        restriction_test=evidence.reported(restriction_test(fitted, draws)) if is_restricted else None,
        **evidence.further_tests(
            fitted, Draws(planned.further_draws, request.seed), planned.tests, request.diagnostic_lags, index
        ),
        horizon=horizon,
        forecast=forecast,
        **dynamics.reactions(fitted, horizon, found, level),
        paths=coefficients.paths(fitted, prepared.sample.levels.values[0], index),
        draws=draws.count,
        further_draws=planned.further_draws,
        bootstrap_tests=planned.tests,
    )
    result.warnings += [
        *cautions.about_orders(prepared.sample, result),
        *cautions.about_feedback(prepared.sample, fitted, draws),
        *cautions.about_model(request, fitted, result),
        *cautions.about_answer(request, result),
    ]
    if not draws.count:
        result.warnings = [cautions.keeping_rank(note, rank) for note in result.warnings]
    return result


def size(request: VecmRequest) -> Size:
    return plan(request).size
