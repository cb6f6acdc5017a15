"""Which series a screen can use, and on which rows."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from cointegrate.engine.core.errors import InputError, Note
from cointegrate.engine.core.guards import check_sample, lack_variation, out_of_range
from cointegrate.engine.core.sample import Sample
from cointegrate.service.operations.prepare import (
    Prepared,
    Roles,
    assign_roles,
    check_names,
    frame_of,
    modelled,
    series_echo,
    span_of,
    transforms_of,
)
from cointegrate.service.operations.screen.schema import MOST_SERIES, ScreenRequest, SetAside
from cointegrate.service.tables.frame import Frame, close_gaps, transform, trim

_MOST_MISSING = 0.1  # a series with more gaps is set aside whatever `missing` says
_FEWEST_HELD_OUT = 15


@dataclass(frozen=True, slots=True)
class Selection:
    frame: Frame  # the candidates, then exog and instruments, on the rows that pick the pairs
    count: int  # of candidates
    model: Sample  # any one pair on those rows, which stands for all
    whole: Prepared  # the same with the rows held out
    echo: dict[str, Any]
    aside: list[SetAside]
    notes: list[Note]


def select(request: ScreenRequest) -> Selection:
    names, others = _candidates(request), dict.fromkeys([*request.exog, *request.test.series_needed()])
    shared = [name for name in others if name not in names]
    frame, echo, aside = _usable(request, names, shared)
    roles = Roles(frame.names[0], frame.names[1:2], tuple(request.exog))
    first = whole = modelled(request, frame, roles, request.test.series_needed())
    if request.holdout:
        held = round(request.holdout * whole.sample.nobs)
        if held < (fewest := _FEWEST_HELD_OUT + 2 * whole.sample.deterministic.width):
            detail = f"`holdout` keeps {held} rows, and the test on them needs at least {fewest}."
            raise InputError("too_few_observations", detail, "holdout")
        first = modelled(request, frame.keeping(slice(-held)), roles, request.test.series_needed())
        echo |= {"sample": span_of(first.frame), "holdout": span_of(frame.keeping(slice(-held, None)))}
    notes = [*first.notes, *check_sample(replace(first.sample, x=first.sample.x.select(slice(0))), spare=1)]
    count = len(frame.names) - len(shared)
    return Selection(first.frame, count, first.sample, whole, echo | whole.fields, aside, notes)


def _candidates(request: ScreenRequest) -> list[str]:
    """The series to pair up, with any `y` first."""
    needed = request.test.series_needed()
    check_names(request, needed, "test/instruments")
    if request.y is None and request.x:
        request = request.model_copy(update={"y": request.x[0], "x": request.x[1:]})
    roles = assign_roles(request, needed)
    if len(roles.x) >= MOST_SERIES:
        detail = f"A screen takes at most {MOST_SERIES} series, and there are {len(roles.x) + 1}."
        raise InputError("too_large", detail, "series")
    return [roles.y, *roles.x]


def _only(frame: Frame, keep: Any) -> Frame:
    names = tuple(name for name, kept in zip(frame.names, keep, strict=True) if kept)
    return replace(frame, names=names, values=frame.values[keep])


def _usable(
    request: ScreenRequest, names: list[str], shared: list[str]
) -> tuple[Frame, dict[str, Any], list[SetAside]]:
    """The span that most series cover, with the candidates that cannot be used on it set aside."""
    transforms = transforms_of(request, [*names, *shared], request.exog)
    frame = frame_of(request, [*names, *shared])
    optional = np.arange(len(frame.names)) < len(names)
    optional[0] = request.y is None
    present = ~np.isnan(frame.values)
    first, last = present.argmax(axis=1), present[:, ::-1].argmax(axis=1)
    some = present.any(axis=1) | ~present.any()
    lead, trail = (
        max(int(np.quantile(end[some], 0.5, method="higher")), end[~optional].max(initial=0))
        for end in (first, last)
    )
    span = present[:, lead : present.shape[1] - trail]
    # A row that no series has is a gap in the dates, which `missing` settles for all of them.
    holes = (~span[:, span.any(axis=0)]).sum(axis=1)
    gaps = holes > (0 if request.missing == "trim" else _MOST_MISSING * span.shape[1])
    absent = optional & (gaps | (first > lead) | (last > trail) | ~some)
    aside = [SetAside(series=[frame.names[i]], reason="missing_values") for i in np.flatnonzero(absent)]
    frame = close_gaps(transform(trim(_only(frame, ~absent | absent.all())), transforms), request.missing)
    optional = np.isin(frame.names, names[request.y is not None :])
    with np.errstate(all="ignore"):
        extreme = optional & out_of_range(frame.values)
        flat = optional & ~extreme & lack_variation(frame.values)
    aside += [SetAside(series=[frame.names[i]], reason="out_of_range") for i in np.flatnonzero(extreme)]
    aside += [SetAside(series=[frame.names[i]], reason="no_variation") for i in np.flatnonzero(flat)]
    frame = _only(frame, ~extreme & ~flat)
    if len(frame.names) - len(shared) < 2:
        causes = ", ".join(f"{each.series[0]!r} ({each.reason.replace('_', ' ')})" for each in aside[:8])
        detail = f"Fewer than two series can be screened once these are set aside: {causes}. See `missing`."
        raise InputError(aside[0].reason, detail, "series")
    return frame, series_echo(request, frame, transforms), aside
