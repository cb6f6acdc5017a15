"""Breaks at unknown dates."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from cointegrate.engine.breaks import bootstrap
from cointegrate.engine.breaks.model import Layout, Model, partition
from cointegrate.engine.breaks.regimes import changes, regimes
from cointegrate.engine.checks.events import suspected_events
from cointegrate.engine.checks.orders import integration
from cointegrate.engine.core.arrays import IntArray
from cointegrate.engine.core.draws import Draws, PValue, affordable_draws, fewest_draws
from cointegrate.engine.core.errors import InputError, Note
from cointegrate.engine.core.lags import lags_for_cost, short_rule
from cointegrate.engine.core.sample import Shape
from cointegrate.engine.estimators.bootstrap.method import BootstrapLr
from cointegrate.service.operations.base import Size
from cointegrate.service.operations.breaks.dated import (
    change_notes,
    chart_rows,
    dated_changes,
    dated_regime,
    search_test,
)
from cointegrate.service.operations.breaks.schema import BreakCharts, BreakSearch, BreaksRequest, Partition
from cointegrate.service.operations.cautions import event_note, growth_notes, order_notes, relation_notes
from cointegrate.service.operations.costs import Work, fits, regressions, size_of
from cointegrate.service.operations.prepare import Prepared, assign_roles, prepare, shape_of

_BUDGET = 0.4  # nominal seconds for the default draws of all the tests

_SPURIOUS = Note(
    "breaks_may_be_spurious",
    "Even with breaks allowed for, the test finds no cointegration. Between unrelated series a search finds dates "
    "too, and the slopes mean nothing.",
)
_NO_DRAWS = Note(
    "no_draws",
    "With `draws` at 0 nothing is tested, and the slopes' intervals rest on large-sample theory, so are too short.",
)
_CRITERION = Note(
    "criterion_finds_false_breaks",
    'A criterion takes a persistent error for breaks, and finds some in most stable relations. Prefer `count` "test".',
)


def _layout(request: BreaksRequest) -> Layout:
    """A `count` that is a number raises `max_breaks` to itself."""
    most = max(request.max_breaks, request.count) if isinstance(request.count, int) else request.max_breaks
    return Layout(request.shift, most, request.trim, request.dols)


def _draws(request: BreaksRequest, shape: Shape) -> int:
    if request.draws is not None:
        return request.draws
    layout = _layout(request)
    each = (layout.max_breaks + 1) * layout.seconds(shape, request.trend, in_tests=True)
    return max(affordable_draws(each, _BUDGET), fewest_draws(request.significance / 2))


def _check_draws(request: BreaksRequest, draws: int) -> None:
    least = fewest_draws(request.significance)
    if draws < least and (draws or request.count == "test"):
        detail = f"A test at a `significance` of {request.significance:g} needs at least {least} `draws`. "
        raise InputError("invalid_option", detail + "To take none, also give `count` as a number.", "draws")


def _partition(prepared: Prepared, model: Model, dates: IntArray) -> Partition:
    sample = prepared.sample
    found = partition(model, sample, dates)
    terms = sample.trend_terms(sample.trend).names
    names = [f"deterministic/{name}" if name in sample.x.names else name for name in terms]
    names += sample.x.names
    return Partition(
        dates=[prepared.frame.label(row) for row in found.dates],
        ssr=found.ssr,
        bic=found.bic,
        lwz=found.lwz,
        lr=found.lr,
        adjustment_t=found.adjustment_t,
        coefficients=[dict(zip(names, row, strict=True)) for row in found.coefficients.tolist()],
    )


def _count(request: BreaksRequest, partitions: list[Partition], tests: list[PValue]) -> int:
    if isinstance(request.count, int):
        return request.count
    if request.count == "test":
        return bootstrap.first_kept((test.value for test in tests), request.significance)
    return int(np.argmin([getattr(each, request.count) for each in partitions]))


def _data_notes(prepared: Prepared) -> Iterator[Note]:
    """A spike passes for a break or two. A lasting shift needs no warning, since the search is there to find it."""
    sample = prepared.sample
    yield from relation_notes(sample)
    yield from order_notes(sample.levels.names, integration(sample, sample.levels.values[0]).orders)
    yield from growth_notes(sample, prepared.frame)
    yield from (event_note(event, prepared.frame) for event in suspected_events(sample) if not event.lasts)


def _notes(answer: BreakSearch, layout: Layout) -> Iterator[Note]:
    most = len(answer.partitions) - 1
    if not answer.cointegration:
        yield _NO_DRAWS
    elif not answer.cointegration.reject:
        yield _SPURIOUS
    if any(test.p_value is None for test in answer.tests):
        message = "A test failed on these data, and counts as no rejection. Try fewer `lags`."
        yield Note("test_failed", message)
    if answer.chosen_by in ("bic", "lwz"):
        yield _CRITERION
    if most < layout.max_breaks:
        message = (
            f"At this length and `trim`, the search could go up to {most} of the {layout.max_breaks} breaks."
        )
        yield Note("fewer_breaks_sought", message, "info")
    if answer.count == most and answer.chosen_by != "request":
        message = "The count is the most that was sought, so there may be more breaks, or a gradual drift."
        yield Note("count_at_limit", message)
    if answer.grid_step > 1:
        message = (
            f"The sample is large, so dates were first sought on a grid of every {answer.grid_step} rows. Each was "
            "then moved to its best row."
        )
        yield Note("coarse_grid", message, "info")


def run(request: BreaksRequest) -> BreakSearch:
    request = request.model_copy(update={"exog_enters": request.exog_enters or "levels"})
    prepared, layout = prepare(request, assign_roles(request)), _layout(request)
    sample, level, significance = prepared.sample, request.level, request.significance
    draws = Draws(_draws(request, sample.shape), request.seed)
    _check_draws(request, draws.count)
    fewest_breaks = max(1, request.count) if isinstance(request.count, int) else 1
    model = Model.of(sample, layout, request.lags, fewest_breaks)
    best = model.search(sample)
    partitions = [_partition(prepared, model, dates) for dates in best]
    tests, cointegration = [], None
    if draws.count:
        tests = [bootstrap.more_breaks([model], sample, m, draws) for m in range(model.most_breaks)]
        cointegration = search_test(bootstrap.no_cointegration([model], sample, 0, draws), significance)

    count = _count(request, partitions, tests)
    dates = best[count][0]
    found = changes(model, sample, dates, level)
    between = regimes(model, sample, dates, BootstrapLr(seed=request.seed), level, resamples=draws.count > 0)
    rows = chart_rows(sample.nobs, found)
    residuals = [model.static(sample, best[m]).residuals().values[0, 0, rows].tolist() for m in (count, 0)]
    answer = BreakSearch(
        **prepared.echo(*change_notes(prepared, found, between), *_data_notes(prepared)),
        **request.model_dump(include={"shift", "dols", "level", "significance", "seed"}),
        count=count,
        changes=dated_changes(prepared, found, request.shift),
        regimes=[dated_regime(prepared, regime) for regime in between],
        cointegration=cointegration,
        tests=[search_test(test, significance) for test in tests],
        partitions=partitions,
        chosen_by="request" if isinstance(request.count, int) else request.count,
        nobs=len(range(*layout.rows(sample.nobs))),
        shortest_regime=model.shortest,
        grid_step=layout.step(sample.shape),
        lags=model.lags,
        draws=draws.count,
        charts=BreakCharts(
            index=[prepared.frame.label(row) for row in rows],
            residuals=residuals[0],
            stable_residuals=residuals[1],
        ),
    )
    answer.warnings += _notes(answer, layout)
    return answer


def _search_work(layout: Layout, shape: Shape, request: BreaksRequest, draws: int) -> Work:
    """The search on the data and on `draws` samples. It holds a moment matrix for each row."""
    width = min(layout.columns(shape), shape.nobs) + 1
    by_regime = layout.max_breaks * (layout.shifting(shape, request.trend) + 1)
    lags = lags_for_cost(request.lags, None, short_rule, shape.nobs, shape.regressors + 1)
    errors = regressions(shape, width + by_regime + (lags + 1) * (shape.regressors + 1), stored=2 * by_regime)
    of_a_draw = layout.seconds(shape, request.trend, in_tests=True)
    seconds = layout.seconds(shape, request.trend) + draws * of_a_draw
    points = shape.nobs / layout.step(shape)
    moments = width**2 * (shape.nobs + (layout.max_breaks + 5) * points)
    return Work(seconds + (draws + 1) * errors.seconds, moments + errors.values)


def size(request: BreaksRequest) -> Size:
    shape, layout = shape_of(request), _layout(request)
    draws = _draws(request, shape)
    slopes = fits([BootstrapLr()], shape)
    work = _search_work(layout, shape, request, (layout.max_breaks + 1) * draws)
    return size_of(shape, work + (slopes if draws else replace(slopes, seconds=0)))
