"""Run one test and describe what it found."""

from dataclasses import replace

import numpy as np

from cointegrate.engine.checks.events import suspected_events
from cointegrate.engine.checks.orders import integration
from cointegrate.engine.core.errors import Note
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.hypothesis.base import StatisticalTest
from cointegrate.engine.hypothesis.gregory_hansen import GregoryHansen
from cointegrate.engine.hypothesis.null import NullModel, bootstrap_draws
from cointegrate.engine.hypothesis.p_values import settled, using
from cointegrate.service.operations.base import Size
from cointegrate.service.operations.cautions import event_note, growth_notes, order_notes
from cointegrate.service.operations.costs import null_of, runs, size_of
from cointegrate.service.operations.data import finite
from cointegrate.service.operations.normalisation import normalisation_notes
from cointegrate.service.operations.prepare import Prepared, assign_roles, blaming, prepare, shape_of
from cointegrate.service.operations.test.cautions import about_p_value, about_result
from cointegrate.service.operations.test.judgement import tested
from cointegrate.service.operations.test.particulars import particulars, regimes_of, regression_of
from cointegrate.service.operations.test.schema import (
    Finding,
    HypothesisRequest,
    HypothesisResult,
    Memory,
    NullSimulation,
)


def run(request: HypothesisRequest) -> HypothesisResult:
    chosen, needed = request.test, request.test.series_needed()
    roles = assign_roles(request, needed, chosen.fewest_regressors)
    prepared = prepare(request, replace(roles, x=()) if chosen.single_series else roles, needed)
    with blaming("test"):
        finding, notes = examine(prepared, chosen, request.significance, chosen.p_value_method == "bootstrap")
    if not chosen.single_series and (sample := prepared.sample).k:
        levels = sample.levels
        notes += order_notes(levels.names, integration(sample, levels.values[0]).orders)
    if finding.reject:
        notes += normalisation_notes(prepared.sample, chosen)
    notes += [event_note(event, prepared.frame) for event in suspected_events(prepared.sample)]
    notes += growth_notes(prepared.sample, prepared.frame)
    return HypothesisResult(**prepared.echo_for(chosen, *notes), **dict(finding))


def size(request: HypothesisRequest) -> Size:
    test, shape = request.test, shape_of(request, request.test.series_needed())
    shape = replace(shape, regressors=0) if test.single_series else shape
    if (
        test.p_value_method == "auto"
        and test.limit_serves(shape.nobs)
        and shape.shifts == len(request.outliers)
    ):
        test = using(test, "asymptotic")  # outliers leave the limit as it is
    first, last = vars(test).get("m_range") or (1, 0)  # each m has a null of its own
    work = (runs(test, shape) + null_of(test, shape)) * (test.nulls_needed(shape) + last - first + 1)
    return size_of(shape, work, kept=4 * (test.draws or 0))


def examine(
    prepared: Prepared, asked: StatisticalTest, significance: float, resample: bool = False
) -> tuple[Finding, list[Note]]:
    """One test's finding. With `resample`, `johansen` bootstraps its tests of weak exogeneity too."""
    chosen = settled(prepared.sample, asked)
    outcome, nulls, judgement = tested(prepared.sample, chosen, significance)
    sample = chosen.view(prepared.sample)
    null, alternative = chosen.hypotheses(sample)
    with np.errstate(all="ignore"):
        periods = chosen.half_life(sample, outcome)
    vector = (
        None if outcome.vector is None else zip(sample.x.names, map(finite, outcome.vector[0]), strict=True)
    )
    finding = Finding(
        **dict(judgement),
        regimes=regimes_of(sample, chosen, outcome, prepared.frame)
        if isinstance(chosen, GregoryHansen)
        else None,
        **particulars(sample, chosen, outcome, nulls, significance, resample),
        test=chosen.resolved(outcome.choices),
        null=null,
        alternative=alternative,
        tail=chosen.tail(),
        significance=significance,
        p_value_method=chosen.p_value_method,
        null_simulation=_simulation(sample, chosen),
        nobs=int(np.max(outcome.nobs)),
        vector=None if vector is None else dict(vector),
        half_life=None if periods is None else finite(periods[0]),
        regression=regression_of(outcome),
        break_date=None if outcome.break_row is None else prepared.frame.label(outcome.break_row[0]),
        memory=None
        if outcome.memory is None
        else Memory(d=outcome.memory[0, 0], std_error=outcome.memory[0, 1]),
    )
    return finding, [
        *outcome.notes,
        *about_p_value(sample, asked, chosen),
        *about_result(sample, chosen, finding, outcome, nulls),
    ]


def _simulation(sample: Sample, chosen: StatisticalTest) -> NullSimulation | None:
    if chosen.p_value_method == "simulated":
        model = NullModel.of(sample, chosen)
        return NullSimulation(draws=model.draws, nobs=model.nobs)
    if chosen.p_value_method == "bootstrap":
        return NullSimulation(draws=bootstrap_draws(chosen, sample.shape), nobs=sample.nobs)
    return None
