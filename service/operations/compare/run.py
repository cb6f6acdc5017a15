"""Fit several methods side by side."""

from cointegrate.engine.core.errors import InputError
from cointegrate.engine.estimators import inference
from cointegrate.service.operations.base import Size
from cointegrate.service.operations.compare.schema import CompareRequest, Comparison
from cointegrate.service.operations.data import Failure
from cointegrate.service.operations.estimate.run import (
    check_coefficient_names,
    describe_fit,
    instruments_of,
    size_of_fits,
    state_fit,
)
from cointegrate.service.operations.estimate.schema import Estimate, FailedEstimate
from cointegrate.service.operations.prepare import assign_roles, prepare, usable
from cointegrate.service.operations.ranks import unforeseen_relations


def run(request: CompareRequest) -> Comparison:
    roles = assign_roles(request, instruments_of(request.methods))
    sample_of, answer_of = (prepare, describe_fit) if request.checks else (usable, state_fit)
    common = sample_of(request, roles)
    check_coefficient_names(request, common.sample)
    results: list[Estimate | FailedEstimate] = []
    for method in request.methods:
        try:
            prepared = sample_of(request, roles, needed) if (needed := method.series_needed()) else common
            results.append(answer_of(request, prepared, method, inference.estimate(prepared.sample, method)))
        except InputError as error:
            results.append(FailedEstimate(method=method, error=Failure.of(error)))
    notes = unforeseen_relations(common.sample, request.methods) if request.checks else ()
    return Comparison(**common.echo(*notes), checks=request.checks, results=results)


def size(request: CompareRequest) -> Size:
    return size_of_fits(request, request.methods)
