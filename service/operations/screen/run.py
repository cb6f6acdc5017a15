"""Test many pairs, and rank them with their false-discovery rates."""

from dataclasses import replace

import numpy as np

from cointegrate.engine.core.arrays import Array, IntArray
from cointegrate.engine.core.draws import evidence
from cointegrate.engine.core.errors import InputError, Note
from cointegrate.engine.core.rank import listed
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.hypothesis.p_values import can_bootstrap, sharing_a_null, using
from cointegrate.engine.hypothesis.registry import AnyTest
from cointegrate.engine.hypothesis.residual_based import EngleGranger
from cointegrate.engine.hypothesis.screen import PairResults, bootstrap_p_values, half_lives, screen_pairs
from cointegrate.engine.hypothesis.spreads import spreads
from cointegrate.service.operations.base import Size
from cointegrate.service.operations.costs import null_of, runs, size_of
from cointegrate.service.operations.data import finite
from cointegrate.service.operations.prepare import blaming, shape_of
from cointegrate.service.operations.screen.schema import MOST_SERIES, Pair, Screening, ScreenRequest, SetAside
from cointegrate.service.operations.screen.selection import Selection, select
from cointegrate.service.operations.screen.suspects import Suspects, moved_notes, series_notes, suspects

_MOST_PAIRS_NAMED, _BOOTSTRAP_DRAWS, _DISCOVERY = 200, 499, 0.05
_REVERSED = Note(
    "null_is_cointegration",
    "This test takes cointegration as its null, so the best pairs are those with the largest p-values, and "
    "q-values refer to rejections of cointegration.",
)


def _directions(request: ScreenRequest) -> int:
    """What picking the better direction multiplies a p-value by. The larger of two is valid as it stands."""
    return 2 if request.direction == "best" and request.test.denies_cointegration else 1


def _test_pairs(
    request: ScreenRequest, test: AnyTest, model: Sample, series: Array
) -> tuple[IntArray, IntArray, PairResults]:
    count = len(series)
    y, x = np.triu_indices(count, 1) if request.y is None else (np.zeros(count - 1, int), np.arange(1, count))
    found = screen_pairs(model, series, y, x, test)
    if request.direction == "listed":
        return y, x, found
    other = screen_pairs(model, series, x, y, test)
    swap = (other.p_value < found.p_value) == test.denies_cointegration
    best = PairResults(
        np.where(swap, other.statistic, found.statistic),
        np.minimum(_directions(request) * np.where(swap, other.p_value, found.p_value), 1),
        np.where(swap, other.beta, found.beta),
    )
    return np.where(swap, x, y), np.where(swap, y, x), best


def _nulls(request: ScreenRequest) -> tuple[AnyTest, AnyTest, int]:
    """The test that ranks all the pairs, its bootstrap, and how many of the best get that."""
    test = request.test
    if test.p_value_method == "bootstrap":
        return using(test, "auto"), test, request.top
    resampled = using(test, "bootstrap").model_copy(update={"draws": _BOOTSTRAP_DRAWS})
    return test, resampled, min(request.top, request.bootstrap_top)


def _ranking(
    chosen: Selection, test: AnyTest, y: IntArray, x: IntArray, found: PairResults
) -> tuple[IntArray, Array, Suspects]:
    """The pairs that were tested, best first; every pair's q-value; and which pairs are suspect."""
    from scipy.stats import false_discovery_control

    tested, q_values = np.flatnonzero(~np.isnan(found.p_value)), np.ones(len(y))
    q_values[tested] = false_discovery_control(found.p_value[tested])
    flags = suspects(chosen, y, x, (q_values <= _DISCOVERY) & test.denies_cointegration)
    order = tested[np.lexsort((-evidence(found.statistic[tested], test.tail()), found.p_value[tested]))]
    order = order if test.denies_cointegration else order[::-1]
    if (unsound := flags.pairs[order]).any():
        q_values[order[unsound]] = 1
        q_values[order[~unsound]] = false_discovery_control(found.p_value[order[~unsound]])
        order = order[np.argsort(unsound, kind="stable")]
    return order, q_values, flags


def run(request: ScreenRequest) -> Screening:
    if request.test.single_series:
        raise InputError("invalid_option", f"{request.test.name!r} tests one series, not a pair.", "test")
    chosen, (test, resampled, bootstrapped) = select(request), _nulls(request)
    frame, model, aside, notes = chosen.frame, chosen.model, list(chosen.aside), list(chosen.notes)
    test = sharing_a_null(model, test)
    with blaming("test"):
        y, x, found = _test_pairs(request, test, model, frame.values[: chosen.count])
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
    order, q_values, flags = _ranking(chosen, test, y, x, found)
    best = order[: request.top]
    y, x, whole = y[best], x[best], chosen.whole
    notes += series_notes(chosen, flags, np.union1d(y, x))
    own = np.full(len(best), np.nan)
    if request.test.p_value_method == "bootstrap" or can_bootstrap(resampled, model.shape, bootstrapped):
        own[:bootstrapped] = bootstrap_p_values(
            model, frame.values, y[:bootstrapped], x[:bootstrapped], resampled
        )
    with np.errstate(all="ignore"):
        spread = spreads(whole.sample, whole.frame.values, y, x, found.beta[best], model.nobs)
    columns = {
        "statistic": found.statistic[best],
        "p_value": found.p_value[best],
        "q_value": q_values[best],
        "beta": found.beta[best],
        "half_life": half_lives(model, frame.values, y, x, test),
        "intercept": spread.intercept,
        "spread_std": spread.std,
        "z_score": spread.z_score,
        "p_value_bootstrap": np.minimum(own * _directions(request), 1),
        "holdout_p_value": spread.holdout_p_value,
        "z_score_holdout": spread.z_score_holdout,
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
        warnings=notes + moved_notes(pairs) + [_REVERSED] * (not test.denies_cointegration),
        test=test,
        pairs=pairs,
        pairs_tested=len(order),
        discoveries=int((q_values <= _DISCOVERY).sum()),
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
