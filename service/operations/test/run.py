"""Run one test and describe what it found."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from cointegrate.engine.checks.events import suspected_events
from cointegrate.engine.checks.orders import integration
from cointegrate.engine.core.errors import Note
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.hypothesis.base import Outcome, StatisticalTest
from cointegrate.engine.hypothesis.null import NullModel, bootstrap_draws
from cointegrate.engine.hypothesis.p_values import Nulls, settled, unchecked, using
from cointegrate.service.operations.base import Size
from cointegrate.service.operations.cautions import event_note, growth_notes, order_notes
from cointegrate.service.operations.costs import null_of, runs, size_of
from cointegrate.service.operations.data import DataFields, finite_list
from cointegrate.service.operations.normalisation import normalisation_notes
from cointegrate.service.operations.prepare import (
    Prepared,
    Roles,
    assign_roles,
    blaming,
    prepare,
    shape_of,
    usable,
)
from cointegrate.service.operations.test.cautions import about_p_value, about_result
from cointegrate.service.operations.test.judgement import tested
from cointegrate.service.operations.test.particulars import further_statistics, side_tables
from cointegrate.service.operations.test.schema import (
    Finding,
    HypothesisRequest,
    HypothesisResult,
    Judgement,
    Memory,
    NullSimulation,
)


def run(request: HypothesisRequest) -> HypothesisResult:
    return _with_checks(request) if request.checks else _without_checks(request)


def roles_in(request: DataFields, test: StatisticalTest, reserved: Sequence[str]) -> Roles:
    """A test of one series has no x."""
    roles = assign_roles(request, reserved, test.fewest_regressors)
    return replace(roles, x=()) if test.single_series else roles


def _without_checks(request: HypothesisRequest) -> HypothesisResult:
    chosen, needed = unchecked(request.test), request.test.series_needed()
    prepared = usable(request, roles_in(request, chosen, needed), needed)
    with blaming("test"):
        outcome, nulls, judgement = tested(prepared.sample, chosen, request.significance)
        figures = _figures(prepared, chosen, outcome, nulls, judgement, request.significance)
    echo = prepared.plain_echo_for(chosen, *outcome.notes)
    return HypothesisResult(**echo, **figures, half_life=None, regression=None, checks=False)


def _with_checks(request: HypothesisRequest) -> HypothesisResult:
    chosen, needed = request.test, request.test.series_needed()
    prepared = prepare(request, roles_in(request, chosen, needed), needed)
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
    test = test if request.checks else unchecked(test)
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
    figures = _figures(prepared, chosen, outcome, nulls, judgement, significance)
    tables = side_tables(sample, chosen, outcome, prepared.frame, figures.get("selected_rank", 0), resample)
    finding = Finding(**figures, **tables)
    return finding, [
        *outcome.notes,
        *about_p_value(sample, asked, chosen),
        *about_result(sample, chosen, finding, outcome, nulls),
    ]


def _figures(
    prepared: Prepared,
    chosen: StatisticalTest,
    outcome: Outcome,
    nulls: Nulls,
    judgement: Judgement,
    significance: float,
) -> dict[str, Any]:
    """The fields of a Finding, apart from its side tables."""
    sample = chosen.view(prepared.sample)
    null, alternative = chosen.hypotheses(sample)
    vector = None if outcome.vector is None else finite_list(outcome.vector[0])
    return dict(
        vars(judgement),
        **further_statistics(sample, chosen, outcome, nulls, significance),
        test=chosen.resolved(outcome.choices),
        null=null,
        alternative=alternative,
        tail=chosen.tail(),
        significance=significance,
        p_value_method=chosen.p_value_method,
        null_simulation=_simulation(sample, chosen),
        nobs=int(np.asarray(outcome.nobs).max()),
        vector=None if vector is None else dict(zip(sample.x.names, vector, strict=True)),
        break_date=None if outcome.break_row is None else prepared.frame.label(outcome.break_row[0]),
        memory=None
        if outcome.memory is None
        else Memory(d=outcome.memory[0, 0], std_error=outcome.memory[0, 1]),
    )


def _simulation(sample: Sample, chosen: StatisticalTest) -> NullSimulation | None:
    if chosen.p_value_method == "simulated":
        model = NullModel.of(sample, chosen)
        return NullSimulation(draws=model.draws, nobs=model.nobs)
    if chosen.p_value_method == "bootstrap":
        return NullSimulation(draws=bootstrap_draws(chosen, sample.shape), nobs=sample.nobs)
    return None
