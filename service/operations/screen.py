"""Test many pairs, and rank them with their false-discovery rates."""

from dataclasses import replace
from typing import Any

import numpy as np

from engine.core.arrays import Array, IntArray
from engine.core.errors import InputError, Note
from engine.core.guards import check_sample, lack_variation, out_of_range
from engine.core.persistence import half_life
from engine.core.rank import listed
from engine.core.sample import Sample
from engine.hypothesis.distributions import evidence
from engine.hypothesis.null import null_seconds
from engine.hypothesis.residual_based import EngleGranger
from engine.hypothesis.screen import PairResults, screen_pairs
from service.operations.base import Size
from service.operations.prepare import (
    Roles,
    assign_roles,
    blaming,
    check_names,
    sample_of,
    series_echo,
    shape_of,
    transforms_of,
)
from service.schemas.data import finite
from service.schemas.screen import MOST_SERIES, Pair, Screening, ScreenRequest, SetAside
from service.tables.frame import Frame, close_gaps, read_frame, transform, trim

_MOST_PAIRS_NAMED = 200
_MOST_MISSING = 0.1  # a series with more gaps is set aside whatever `missing` says
_REVERSED = Note(
    "null_is_cointegration",
    "This test takes cointegration as its null, so the best pairs are those with the largest p-values, and "
    "q-values refer to rejections of cointegration.",
)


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
    frame = read_frame(request.series, [*names, *shared], request.index, request.day_first)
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


def _model(request: ScreenRequest, frame: Frame, count: int) -> tuple[Sample, list[Note]]:
    """Any one pair with the deterministic terms, checked for all that does not depend on the pair."""
    roles = Roles(frame.names[0], frame.names[1:2], tuple(request.exog))
    keep = [i < 2 or i >= count for i in range(len(frame.names))]
    sample = sample_of(request, _only(frame, keep), roles, request.test.series_needed())
    return sample, check_sample(replace(sample, x=sample.x.select(slice(0))), spare=1)


def _test_pairs(
    request: ScreenRequest, model: Sample, series: Array
) -> tuple[IntArray, IntArray, PairResults]:
    count = len(series)
    y, x = np.triu_indices(count, 1) if request.y is None else (np.zeros(count - 1, int), np.arange(1, count))
    found = screen_pairs(model, series, y, x, request.test)
    if request.direction == "listed":
        return y, x, found
    other = screen_pairs(model, series, x, y, request.test)
    swap, factor = other.p_value < found.p_value, 2
    if not request.test.denies_cointegration:  # the larger p-value is then the better, and valid as it stands
        swap, factor = ~swap, 1
    best = PairResults(
        np.where(swap, other.statistic, found.statistic),
        np.minimum(factor * np.where(swap, other.p_value, found.p_value), 1),
        np.where(swap, other.beta, found.beta),
        np.where(swap, other.root, found.root),
    )
    return np.where(swap, x, y), np.where(swap, y, x), best


def screen(request: ScreenRequest) -> Screening:
    from scipy.stats import false_discovery_control

    if request.test.single_series:
        raise InputError("invalid_option", f"{request.test.name!r} tests one series, not a pair.", "test")
    if request.test.p_value_method == "bootstrap":
        detail = "A screen shares one null among all its pairs. Bootstrap the best of them with /v1/test."
        raise InputError("invalid_option", detail, "test/p_value_method")
    names = _candidates(request)
    shared = [
        name for name in dict.fromkeys([*request.exog, *request.test.series_needed()]) if name not in names
    ]
    frame, echo, aside = _usable(request, names, shared)
    count = len(frame.names) - len(shared)
    model, notes = _model(request, frame, count)
    with blaming("test"):
        y, x, found = _test_pairs(request, model, frame.values[:count])
    failed = np.isnan(found.p_value)
    aside += [
        SetAside(series=[frame.names[y[i]], frame.names[x[i]]], reason="exact_fit")
        for i in np.flatnonzero(failed)[:_MOST_PAIRS_NAMED]
    ]
    if aside:
        shown = listed([" with ".join(each.series) for each in aside])
        notes.append(Note("set_aside", f"Not screened, for the reasons in `set_aside`: {shown}."))
    tested = np.flatnonzero(~failed)
    q_values = false_discovery_control(found.p_value[tested]) if len(tested) else np.empty(0)
    order = np.lexsort((-evidence(found.statistic[tested], request.test.tail()), found.p_value[tested]))
    if not request.test.denies_cointegration:
        order, notes = order[::-1], [*notes, _REVERSED]
    order = order[: request.top]
    best = tested[order]
    columns = (
        y[best],
        x[best],
        found.statistic[best],
        found.p_value[best],
        q_values[order],
        found.beta[best],
    )
    rows = zip(*(column.tolist() for column in (*columns, half_life(found.root[best]))), strict=True)
    pairs = [
        Pair(
            y=frame.names[i],
            x=frame.names[j],
            statistic=s,
            p_value=p,
            q_value=q,
            beta=finite(b),
            half_life=finite(h),
        )
        for i, j, s, p, q, b, h in rows
    ]
    return Screening(
        **echo,
        **request.model_dump(include={"trend", "exog", "seasonal", "direction"}),
        warnings=[*frame.notes, *notes],
        test=request.test,
        pairs=pairs,
        pairs_tested=len(tested),
        discoveries=int((q_values <= 0.05).sum()),
        set_aside=aside,
    )


def size(request: ScreenRequest) -> Size:
    whole = shape_of(request, request.test.series_needed())
    count, shape, test = min(whole.regressors + 1, MOST_SERIES), replace(whole, regressors=1), request.test
    pairs = (count * (count - 1) // 2 if request.y is None else count) * (1 + (request.direction == "best"))
    lags = test.columns(shape)
    each = (
        1e-6 + 3e-10 * lags**3 + 4e-11 * lags * shape.nobs
        if isinstance(test, EngleGranger)
        else test.seconds(shape)
    )
    each += 2e-4 * (test.p_value_method == "asymptotic")
    seconds = pairs * each + null_seconds(test, shape) + 1e-5 * min(request.top, pairs)
    return Size(
        shape.nobs, 1, seconds, 8e-6 * (10 * count * shape.nobs + 20 * pairs) + 1e-3 * min(request.top, pairs)
    )
