"""Test many pairs, and rank them with their false-discovery rates."""

from dataclasses import replace

import numpy as np

from cointegrate.engine.core.errors import InputError, Note
from cointegrate.engine.core.rank import listed
from cointegrate.engine.hypothesis.p_values import can_bootstrap, sharing_a_null, using
from cointegrate.engine.hypothesis.registry import AnyTest
from cointegrate.engine.hypothesis.residual_based import EngleGranger
from cointegrate.engine.screen.pairs import Pairs
from cointegrate.engine.screen.ranking import DISCOVERY, ranked
from cointegrate.engine.screen.spreads import spreads
from cointegrate.engine.screen.testing import bootstrap_p_values, half_lives, screen
from cointegrate.service.operations.base import Size
from cointegrate.service.operations.costs import null_of, runs, size_of
from cointegrate.service.operations.data import finite
from cointegrate.service.operations.prepare import blaming, shape_of
from cointegrate.service.operations.screen.cautions import moved_notes, series_notes, volatility_notes
from cointegrate.service.operations.screen.schema import MOST_SERIES, Pair, Screening, ScreenRequest, SetAside
from cointegrate.service.operations.screen.selection import select

_MOST_PAIRS_NAMED, _BOOTSTRAP_DRAWS = 200, 499
_REVERSED = Note(
    "null_is_cointegration",
    "This test takes cointegration as its null, so the best pairs are those with the largest p-values, and "
    "q-values refer to rejections of cointegration.",
)


def _nulls(request: ScreenRequest) -> tuple[AnyTest, AnyTest, int]:
    """The test that ranks all the pairs, its bootstrap, and how many of the best get that."""
    test = request.test
    if test.p_value_method == "bootstrap":
        return using(test, "auto"), test, request.top
    resampled = using(test, "bootstrap").model_copy(update={"draws": _BOOTSTRAP_DRAWS})
    return test, resampled, min(request.top, request.bootstrap_top)


def run(request: ScreenRequest) -> Screening:
    if request.test.single_series:
        raise InputError("invalid_option", f"{request.test.name!r} tests one series, not a pair.", "test")
    chosen = select(request)
    frame, model, aside, notes = chosen.frame, chosen.model, list(chosen.aside), list(chosen.notes)
    test, resampled, bootstrapped = _nulls(request)
    test = sharing_a_null(model, test)
    candidates = Pairs.among(model, frame.values[: chosen.count], first_only=request.y is not None)
    both_ways = request.direction == "best"
    weighted = request.weighted and isinstance(test, EngleGranger)
    with blaming("test"):
        found = screen(candidates, test, both_ways, weighted)
    y, x, failed = found.pairs.y, found.pairs.x, np.isnan(found.p_value)
    aside += [
        SetAside(series=[frame.names[y[i]], frame.names[x[i]]], reason="exact_fit")
        for i in np.flatnonzero(failed)[:_MOST_PAIRS_NAMED]
    ]
    if aside:
        shown = listed([" with ".join(each.series) for each in aside])
        notes.append(Note("set_aside", f"Not screened, for the reasons in `set_aside`: {shown}."))
    if failed.all():
        raise InputError("exact_fit", f"No pair can be tested, since each fits exactly: {shown}.", "series")
    order, q_values, flags = ranked(found, test)
    best = order[: request.top]
    top, y, x = found.pairs.select(best), y[best], x[best]
    notes += series_notes(chosen, flags, np.union1d(y, x))
    if test.denies_cointegration and not weighted:
        notes += volatility_notes(chosen, found.pairs.select(np.flatnonzero(q_values <= DISCOVERY)))
    own = np.full(len(best), np.nan)
    if request.test.p_value_method == "bootstrap" or can_bootstrap(resampled, model.shape, bootstrapped):
        own[:bootstrapped] = bootstrap_p_values(top.select(slice(bootstrapped)), resampled, both_ways)
    with_holdout = Pairs(chosen.whole.sample, chosen.whole.frame.values, y, x)
    with np.errstate(all="ignore"):
        columns = {
            "statistic": found.statistic[best],
            "weighted_statistic": found.weighted_statistic[best],
            "p_value": found.p_value[best],
            "p_value_bootstrap": own,
            "q_value": q_values[best],
            "beta": found.beta[best],
            "half_life": half_lives(top, test),
            **spreads(with_holdout, found.beta[best], model.nobs),
        }
    pairs = [
        Pair(
            y=frame.names[left],
            x=frame.names[right],
            caution=("frozen" if flags.frozen[[left, right]].any() else "stationary") if unsound else None,
            **dict(zip(columns, map(finite, row), strict=True)),
        )
        for left, right, unsound, *row in zip(y, x, flags.pairs[best], *columns.values(), strict=True)
    ]
    return Screening(
        **chosen.echo,
        direction=request.direction,
        weighted=weighted,
        warnings=notes + moved_notes(pairs) + [_REVERSED] * (not test.denies_cointegration),
        test=test,
        pairs=pairs,
        pairs_tested=len(order),
        discoveries=int((q_values <= DISCOVERY).sum()),
        set_aside=aside,
    )


def size(request: ScreenRequest) -> Size:
    whole, (test, resampled, bootstrapped) = shape_of(request, request.test.series_needed()), _nulls(request)
    count, shape = min(whole.regressors + 1, MOST_SERIES), replace(whole, regressors=1)
    pairs = (count * (count - 1) // 2 if request.y is None else count) * (1 + (request.direction == "best"))
    # Matrix products give the sums of all the Engle-Granger pairs, many times faster than one pair after another.
    work = runs(test, shape, pairs / 10 if isinstance(test, EngleGranger) else pairs) + null_of(test, shape)
    if request.test.p_value_method == "bootstrap" or can_bootstrap(resampled, shape, bootstrapped):
        work += null_of(resampled, shape) * min(bootstrapped, pairs)
    return size_of(shape, work, kept=10 * (count * shape.nobs + pairs), listed=30 * min(request.top, pairs))
