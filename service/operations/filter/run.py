"""Split each series into trend and cycle."""

from dataclasses import replace

import numpy as np

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.columns import Columns, no_columns
from cointegrate.engine.core.errors import InputError, Note
from cointegrate.engine.core.guards import check_range
from cointegrate.engine.core.level_terms import effects
from cointegrate.engine.core.sample import Sample, Shape
from cointegrate.engine.filters.base import Decomposition
from cointegrate.service.operations.base import Size
from cointegrate.service.operations.costs import regressions, size_of
from cointegrate.service.operations.data import finite
from cointegrate.service.operations.events import Events, events_of
from cointegrate.service.operations.filter.schema import Filtered, FilterRequest
from cointegrate.service.operations.prepare import blaming, check_names, complete_frame
from cointegrate.service.tables.frame import Frame

_FEWEST_OBSERVATIONS = 4
_IGNORED = Note("option_ignored", "A filter has no model, so `seasonal` and `exog` play no part.")


def _chosen(request: FilterRequest) -> list[str]:
    named = ([] if request.y is None else [request.y]) + (request.x or [])
    return named or list(request.series)


def _decompose(request: FilterRequest, frame: Frame, events: Events) -> Decomposition:
    """Breaks and outliers are taken out first. A break then joins the trend, and an outlier the cycle."""
    levels = Columns(frame.names, frame.values[None])
    if not events.dummies:
        return request.filter.decompose(levels.values, frame.periods_per_year)
    found = effects(Sample(levels, no_columns(levels.stop), "n", events=events.dummies), levels)
    assert found is not None
    breaks = events.dummies.width - len(events.outliers)
    outliers = found[:, breaks:].mT @ events.dummies.values[:, breaks:]
    parts = request.filter.decompose(levels.values - found.mT @ events.dummies.values, frame.periods_per_year)
    return replace(
        parts, cycle=parts.cycle + outliers[:, :, parts.start : parts.start + parts.cycle.shape[2]]
    )


def run(request: FilterRequest) -> Filtered:
    check_names(request, names := _chosen(request), "x" if request.x else "y")
    frame, echo = complete_frame(request, names)
    nobs = len(frame.periods)
    if nobs < _FEWEST_OBSERVATIONS:
        detail = f"There are {nobs} usable observations, and a filter needs at least {_FEWEST_OBSERVATIONS}."
        raise InputError("too_few_observations", detail, "series")
    check_range(frame.names, frame.values)
    events = events_of(request, frame)
    with blaming("filter"), np.errstate(all="ignore"):
        parts = _decompose(request, frame, events)
    for name, cycle in zip(names, parts.cycle[0], strict=True):
        if not np.isfinite(cycle).all():
            detail = (
                f"{name!r} is constant or follows an exact pattern, so this filter cannot be fitted to it."
            )
            raise InputError("no_variation", detail, "series")

    def by_name(values: Array) -> dict[str, list[float | None]]:
        before, after = [None] * parts.start, [None] * (nobs - parts.start - values.shape[2])
        return {name: before + row + after for name, row in zip(names, values[0].tolist(), strict=True)}

    def each_series(values: Array | float) -> dict[str, float | None]:
        return dict(zip(names, map(finite, np.broadcast_to(values, (1, len(names)))[0]), strict=True))

    return Filtered(
        **echo,
        warnings=[
            *frame.notes,
            *events.notes,
            *parts.notes,
            *[_IGNORED] * bool(request.seasonal or request.exog),
        ],
        filter=request.filter.resolved(parts.choices),
        index=frame.labels(),
        trend=by_name(parts.trend(frame.values[None])),
        cycle=by_name(parts.cycle),
        estimates={key: each_series(values) for key, values in parts.estimates.items()},
        cutoff_period=each_series(parts.cutoff),
    )


def size(request: FilterRequest) -> Size:
    shape, count = Shape(max(map(len, request.series.values())), 0, 0), len(_chosen(request))
    work = regressions(shape, 1) * (count * request.filter.passes())
    return size_of(shape, work, listed=shape.nobs * (2 * count + 1))
