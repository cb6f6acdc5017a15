"""The engine's changes and regimes with their dates and warnings, for /v1/breaks and the analysis alike."""

from collections.abc import Iterator, Sequence

import numpy as np

from cointegrate.engine.breaks import regimes as engine
from cointegrate.engine.breaks.model import Shift
from cointegrate.engine.core.arrays import IntArray
from cointegrate.engine.core.draws import PValue
from cointegrate.engine.core.errors import Note
from cointegrate.service.operations.breaks.schema import BreakRegime, Change, SearchTest
from cointegrate.service.operations.data import finite
from cointegrate.service.operations.estimate.schema import Slope
from cointegrate.service.operations.prepare import Prepared

_MOST_CHART_POINTS = 2000


def search_test(found: PValue, significance: float) -> SearchTest:
    reject = found.value <= significance
    return SearchTest(p_value=finite(found.value), reject=reject, draws=found.draws or None)


def dated_changes(prepared: Prepared, changes: Sequence[engine.Change], shift: Shift) -> list[Change]:
    label = prepared.frame.label
    return [
        Change(at=label(each.at), low=label(each.low), high=label(each.high), shift=shift, jump=each.jump)
        for each in changes
    ]


def dated_regime(prepared: Prepared, regime: engine.Regime) -> BreakRegime:
    slopes = zip(prepared.sample.x.names, regime.slopes, regime.intervals, strict=True)
    return BreakRegime(
        start=prepared.frame.label(regime.start),
        end=prepared.frame.label(regime.stop - 1),
        nobs=regime.stop - regime.start,
        coefficients={
            name: Slope(estimate=value, conf_int=(finite(low), finite(high)))
            for name, value, (low, high) in slopes
        },
    )


def chart_rows(nobs: int, changes: Sequence[engine.Change]) -> IntArray:
    """Evenly spaced rows, with those that the plots must find: each date and the ends of its interval."""
    even = np.linspace(0, nobs - 1, _MOST_CHART_POINTS).round().astype(int)
    return np.unique([*even, *(row for each in changes for row in (each.at, each.low, each.high))])


def change_notes(
    prepared: Prepared, changes: Sequence[engine.Change], regimes: Sequence[engine.Regime]
) -> Iterator[Note]:
    label = prepared.frame.label
    if dates := [label(each.at) for each in changes if each.is_at_limit]:
        message = (
            f"A regime next to {' and '.join(dates)} is as short as the search allows, so the true date may lie "
            "outside its interval. A smaller `trim` in /v1/breaks looks there."
        )
        yield Note("break_at_limit", message)
    for regime in regimes:
        if regime.failure:
            message = (
                f"The slopes from {label(regime.start)} to {label(regime.stop - 1)} are least squares, with no "
                f"interval, since `bootstrap_lr` could not run there. {regime.failure.detail}"
            )
            yield Note("regime_without_interval", message)
