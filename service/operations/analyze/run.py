"""The whole study of one relation."""

import numpy as np

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.estimators.static import levels_regression
from cointegrate.engine.filters.hodrick_prescott import HodrickPrescott
from cointegrate.service.operations.analyze import part_of_y, relations, sensitivity
from cointegrate.service.operations.analyze.changes import (
    History,
    Search,
    history_of,
    plan_search,
    relation_with_breaks,
)
from cointegrate.service.operations.analyze.estimates import methods_of, side_by_side
from cointegrate.service.operations.analyze.evidence import constancy, gather_evidence, tests_of
from cointegrate.service.operations.analyze.findings import Findings
from cointegrate.service.operations.analyze.grounds import grounds_of, obstacles, with_slopes
from cointegrate.service.operations.analyze.power import power_of
from cointegrate.service.operations.analyze.schema import (
    Analysis,
    AnalysisRequest,
    CalibratedEstimate,
    Charts,
    Relation,
    Stability,
)
from cointegrate.service.operations.analyze.summary import in_words
from cointegrate.service.operations.analyze.terms import analysis_roles, suspicion, with_terms
from cointegrate.service.operations.analyze.theory import spread_test, theory_of
from cointegrate.service.operations.base import Size
from cointegrate.service.operations.breaks.dated import chart_rows
from cointegrate.service.operations.cautions import growth_notes
from cointegrate.service.operations.costs import fits, null_of, runs, size_of, total
from cointegrate.service.operations.fractional.findings import long_memory_suggestions
from cointegrate.service.operations.normalisation import normalisation_notes
from cointegrate.service.operations.prepare import Prepared, shape_of
from cointegrate.service.operations.stages import stage


def run(request: AnalysisRequest) -> Analysis:
    stage("Looking at each series")
    setting = with_terms(request)
    request, prepared = setting.request, setting.prepared
    level, significance, seed = request.level, request.significance, request.seed
    stage("Testing for a relation")
    tests, cautions = gather_evidence(request, prepared)
    events, objections = suspicion(setting), list(obstacles(setting))
    search = Search() if objections else plan_search(setting)
    tests.with_breaks = relation_with_breaks(setting, search, tests, events)
    of_spread = spread_test(setting)
    grounds = grounds_of(setting, tests, events, of_spread)
    if not objections:
        grounds = part_of_y.with_part_of_y(setting, grounds)
    tests.part_of_y = part_of_y.described(grounds)
    stage("Searching for breaks")
    history = history_of(setting, search, events) if grounds.rank() == 1 else History(prepared)
    current, sample = history.current, history.current.sample
    stage("Estimating, and measuring how well each interval covers")
    estimates, calibration, notes = side_by_side(request, current, bool(setting.derived))
    notes += [*growth_notes(prepared.sample, prepared.frame), *search.notes, *history.notes]
    grounds = with_slopes(grounds, estimates[0], history)
    verdict, rank = grounds.verdict().item(), grounds.rank().item()
    if rank == 1 and not of_spread:  # several relations are solved for series with a plain part
        notes += normalisation_notes(sample, estimates[0].method)
    leading = None if history.changes_slope else relations.from_estimate(current, estimates[0])
    found = relations.several(request, prepared, rank) if rank > 1 else [leading] if rank and leading else []
    is_open = not found and not objections and not grounds.leaves_out_y()[0]
    working, fallback = (relations.working(current, estimates) if is_open else None) or (None, None)
    first = found[0] if found else fallback
    leader = estimates[0] if isinstance(estimates[0], CalibratedEstimate) else None
    only = found[0].relation if len(found) == 1 else None
    stage("Checking how much the answer depends on its settings")
    answer = Analysis(
        **prepared.echo(*objections, *cautions, *(events.notes if events else []), *notes),
        suggestions=long_memory_suggestions(
            request, analysis_roles(request)[0], [each.at for each in history.changes]
        ),
        verdict=verdict,
        cointegrated=verdict == "cointegrated",
        headline="",
        summary="",
        relation=Relation(equation=only.equation, coefficients=only.coefficients) if only else None,
        theory=theory_of(setting, current, of_spread, estimates[0]) if of_spread else None,
        related_x=part_of_y.related_x(setting, grounds),
        rank=rank,
        relations=[each.relation for each in found],
        working_estimate=None if history.changes_slope else working,
        power=power_of(request, sample) if is_open and not history.changes and not of_spread else None,
        spread=first.spread if first else None,
        changes=history.changes,
        regimes=history.regimes,
        level=level,
        significance=significance,
        seed=seed,
        integration=setting.integration,
        tests=tests,
        estimates=estimates,
        calibration=calibration,
        sensitivity=sensitivity.sensitivity(sample, level, significance, seed),
        adjustment=leader.diagnostics.adjustment if leader else None,
        stability=Stability(
            test=constancy(request, current), breaks=history.test, halves=sensitivity.halves(sample, level)
        ),
        charts=_charts(prepared, history, first.error if first else None) if request.charts else None,
    )
    return in_words(Findings(answer, prepared, grounds, cautions, events, setting.derived), objections)


def _charts(prepared: Prepared, history: History, spread: Array | None) -> Charts:
    """The error is that of least squares wherever there is no `spread`, which may cover the last regime alone."""
    sample, levels = prepared.sample, prepared.sample.levels
    trends = HodrickPrescott().decompose(levels.values, sample.periods_per_year).trend(levels.values)
    error = (
        levels_regression(sample).residuals().values[0, 0] if history.residuals is None else history.residuals
    )
    if spread is not None:
        error = np.concatenate([error[: -len(spread)], spread])
    rows = chart_rows(sample.nobs, history.rows)
    return Charts(
        index=[prepared.frame.label(row) for row in rows],
        series=dict(zip(levels.names, levels.values[0][:, rows].tolist(), strict=True)),
        trends=dict(zip(levels.names, trends[0][:, rows].tolist(), strict=True)),
        equilibrium_error=error[rows].tolist(),
    )


def size(request: AnalysisRequest) -> Size:
    """The other steps fit their draws to a few seconds."""
    shape = shape_of(request)
    tests = total(runs(test, shape) + null_of(test, shape) for test in tests_of(request, shape))
    return size_of(shape, tests + fits(methods_of(request, shape), shape))
