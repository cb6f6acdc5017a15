"""Estimate the memory of each series and of their gap, test for a relation, and estimate its slopes."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np
from scipy import special

from cointegrate.engine.core.columns import join
from cointegrate.engine.core.draws import PValue
from cointegrate.engine.core.errors import InputError
from cointegrate.engine.core.long_memory import default_bandwidth
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.core.work import BLOCK_FLOATS
from cointegrate.engine.estimators.inference import estimate
from cointegrate.engine.estimators.pseudo_iv import FullyModifiedPiv, Piv
from cointegrate.engine.systems.fractional.inference import infer
from cointegrate.engine.systems.fractional.model import (
    FractionalModel,
    Memories,
    draw_floats,
    draw_seconds,
    memory_error,
    memory_intervals,
)
from cointegrate.service.operations.base import Size
from cointegrate.service.operations.bootstrapped import BootstrapTest, IntervalEstimate, draws_of
from cointegrate.service.operations.costs import Work, size_of
from cointegrate.service.operations.fractional import findings
from cointegrate.service.operations.fractional.schema import (
    FractionalRequest,
    FractionalResult,
    FractionalTests,
    PseudoIv,
)
from cointegrate.service.operations.prepare import assign_roles, prepare, shape_of


def _memory(memories: Memories, bandwidth: int, level: float) -> list[IntervalEstimate]:
    """Of each series, and last of the gap."""
    intervals = memory_intervals(join([memories.series, memories.gap]).values, bandwidth, level)[0]
    return [
        IntervalEstimate(estimate=order, std_error=memory_error(bandwidth), conf_int=(low, high))
        for order, (low, high) in zip([*memories.orders[0], *memories.gap_order], intervals, strict=True)
    ]


def _pseudo_iv(sample: Sample, level: float) -> Iterator[tuple[PseudoIv, dict[str, IntervalEstimate]]]:
    """As /v1/estimate gives them by default."""
    critical = special.ndtri((1 + level) / 2)
    for method in (Piv(), FullyModifiedPiv()):
        with suppress(InputError):
            fit = estimate(sample, method)
            found = zip(sample.x.names, fit.params[0], fit.std_errors()[0], strict=False)
            yield (
                method.name,
                {name: IntervalEstimate.around(b, error, critical * error) for name, b, error in found},
            )


def run(request: FractionalRequest) -> FractionalResult:
    if request.trend not in ("c", "ct"):
        detail = f'Memory is estimated around a mean or a line, so `trend` must be "c" or "ct", not "{request.trend}".'
        nearest = "c" if request.trend == "n" else "ct"
        raise InputError("invalid_option", detail, "trend").suggesting(
            "Use the nearest terms.", trend=nearest
        )
    prepared = prepare(request, assign_roles(request))
    sample, level, significance = prepared.sample, request.level, request.significance
    model = FractionalModel(bandwidth=request.bandwidth or default_bandwidth(sample.nobs))
    model.check(sample)
    draws = draws_of(request, draw_seconds(sample.shape))
    with np.errstate(all="ignore"):
        view = model.view(sample)
        memories = model.memories(view)
        slopes, std_errors = model.slopes(view, memories)
        drawn = infer(model, view, memories, draws, significance, level) if draws.count else None
        *memory, gap_memory = _memory(memories, model.bandwidth, level)
        notes = list(findings.about_the_data(prepared, model, memories))

    intervals = drawn.intervals.tolist() if drawn else [None] * sample.k
    coefficients = map(IntervalEstimate.of, slopes[0], std_errors[0], intervals)
    cointegration, equal_memory = (drawn.cointegration, drawn.equal_memory) if drawn else (PValue(), PValue())
    result = FractionalResult(
        **prepared.echo_for(model, *notes),
        **request.model_dump(include={"seed", "level", "significance"}),
        headline="",
        draws=draws.count,
        nobs=sample.nobs,
        bandwidth=model.bandwidth,
        memory=dict(zip(sample.levels.names, memory, strict=True)),
        gap_memory=gap_memory,
        narrow_band=dict(zip(sample.x.names, memories.narrow_band[0].tolist(), strict=True)),
        coefficients=dict(zip(sample.x.names, coefficients, strict=True)),
        pseudo_iv=dict(_pseudo_iv(sample, level)),
        tests=FractionalTests(
            cointegration=BootstrapTest.of(memories.cointegration[0], cointegration, significance),
            equal_memory=BootstrapTest.of(memories.equal_memory[0], equal_memory, significance),
        ),
        index=prepared.frame.labels(),
        gap=memories.gap.values[0, 0].tolist(),
    )
    result.headline = findings.headline(result)
    result.warnings += findings.about_the_answer(result)
    return result


def size(request: FractionalRequest) -> Size:
    shape = shape_of(request)
    seconds = draw_seconds(shape)
    draws = draws_of(request, seconds).count
    floats = draw_floats(shape, min(request.bandwidth or default_bandwidth(shape.nobs), shape.nobs // 2))
    bootstraps = 2 if shape.regressors == 1 else 3
    work = Work(seconds * (3 + bootstraps * draws), 4 * max(floats, BLOCK_FLOATS) if draws else floats)
    return size_of(shape, work, kept=draws * (shape.regressors + 3), listed=2 * shape.nobs)
