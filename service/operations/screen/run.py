"""Test many pairs, and rank them with their false-discovery rates."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from cointegrate.engine.checks.orders import frozen, integration
from cointegrate.engine.core.arrays import Array, IntArray
from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.errors import InputError, Note
from cointegrate.engine.core.rank import listed
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.hypothesis.distributions import evidence
from cointegrate.engine.hypothesis.p_values import null_seconds, sharing_a_null, using
from cointegrate.engine.hypothesis.residual_based import EngleGranger
from cointegrate.engine.hypothesis.screen import PairResults, half_lives, screen_pairs
from cointegrate.service.operations.base import Size
from cointegrate.service.operations.cautions import frozen_note, order_notes, season_notes
from cointegrate.service.operations.data import finite
from cointegrate.service.operations.prepare import (
    blaming,
    shape_of,
)
from cointegrate.service.operations.screen.schema import (
    MOST_SERIES,
    Caution,
    Pair,
    Screening,
    ScreenRequest,
    SetAside,
)
from cointegrate.service.operations.screen.selection import Selection, select

_MOST_PAIRS_NAMED, _MOST_SEASONS_CHECKED = 200, 12
_REVERSED = Note(
    "null_is_cointegration",
    "This test takes cointegration as its null, so the best pairs are those with the largest p-values, and "
    "q-values refer to rejections of cointegration.",
)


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
    )
    return np.where(swap, x, y), np.where(swap, y, x), best


def _cautions(chosen: Selection) -> list[Caution | None]:
    """The more series there are, the plainer a stationary one must be, or chance would flag several."""
    values = chosen.frame.values[: chosen.count]
    orders = integration(chosen.model, values, plain=min(0.01, 0.1 / chosen.count)).orders
    return [
        "frozen" if still else "stationary" if order == "I(0)" else None
        for still, order in zip(frozen(values), orders, strict=True)
    ]


def _series_notes(chosen: Selection, cautions: list[Caution | None], shown: IntArray) -> Iterator[Note]:
    names = chosen.frame.names[: chosen.count]
    if still := [name for name, caution in zip(names, cautions, strict=True) if caution == "frozen"]:
        yield frozen_note(still)
    yield from order_notes(names, ["I(0)" if caution == "stationary" else "unclear" for caution in cautions])
    shown = shown[:_MOST_SEASONS_CHECKED]
    levels = Columns(tuple(names[i] for i in shown), chosen.frame.values[None, shown])
    yield from season_notes(chosen.model, levels, chosen.frame)


def run(request: ScreenRequest) -> Screening:
    from scipy.stats import false_discovery_control

    if request.test.single_series:
        raise InputError("invalid_option", f"{request.test.name!r} tests one series, not a pair.", "test")
    if request.test.p_value_method == "bootstrap":
        detail = "A screen shares one null among all its pairs. Bootstrap the best of them with /v1/test."
        raise InputError("invalid_option", detail, "test/p_value_method")
    chosen = select(request)
    frame, model, aside, notes = chosen.frame, chosen.model, list(chosen.aside), list(chosen.notes)
    request = request.model_copy(update={"test": sharing_a_null(model, request.test)})
    with blaming("test"):
        y, x, found = _test_pairs(request, model, frame.values[: chosen.count])
    failed = np.isnan(found.p_value)
    aside += [
        SetAside(series=[frame.names[y[i]], frame.names[x[i]]], reason="exact_fit")
        for i in np.flatnonzero(failed)[:_MOST_PAIRS_NAMED]
    ]
    if aside:
        shown = listed([" with ".join(each.series) for each in aside])
        notes.append(Note("set_aside", f"Not screened, for the reasons in `set_aside`: {shown}."))
    if failed.all():
        raise InputError("exact_fit", f"No pair can be tested, since each fits exactly: {shown}.", "series")
    tested, cautions = np.flatnonzero(~failed), _cautions(chosen)
    doubtful = np.array([bool(each) for each in cautions])
    sound = ~(doubtful[y[tested]] | doubtful[x[tested]])
    q_values = np.ones(len(tested))
    q_values[sound] = false_discovery_control(found.p_value[tested[sound]])
    order = np.lexsort((-evidence(found.statistic[tested], request.test.tail()), found.p_value[tested]))
    if not request.test.denies_cointegration:
        order, notes = order[::-1], [*notes, _REVERSED]
    order = order[np.argsort(~sound[order], kind="stable")][: request.top]
    best = tested[order]
    notes += _series_notes(chosen, cautions, np.union1d(y[best], x[best]))
    lives = half_lives(model, frame.values, y[best], x[best], request.test)
    pairs = [
        Pair(
            y=frame.names[y[i]],
            x=frame.names[x[i]],
            statistic=found.statistic[i],
            p_value=found.p_value[i],
            q_value=q_value,
            beta=finite(found.beta[i]),
            half_life=finite(periods),
            caution=cautions[y[i]] or cautions[x[i]],
        )
        for i, q_value, periods in zip(best, q_values[order], lives, strict=True)
    ]
    return Screening(
        **chosen.echo,
        direction=request.direction,
        warnings=notes,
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
    shared = using(test, "simulated") if test.p_value_method == "auto" else test
    seconds = (
        pairs * each
        + null_seconds(shared, shape)
        + (1e-5 + 2 * test.seconds(shape)) * min(request.top, pairs)
    )
    return Size(
        shape.nobs, 1, seconds, 8e-6 * (10 * count * shape.nobs + 20 * pairs) + 1e-3 * min(request.top, pairs)
    )
