"""Outliers and level shifts that are too large to be ordinary shocks, and were not declared."""

from dataclasses import dataclass, replace

import numpy as np

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.columns import join
from cointegrate.engine.core.level_terms import jumps, net
from cointegrate.engine.core.regression import purge
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.estimators.static import levels_regression

# A suspect change passes both limits. Lower ones would find smaller events, but also report ordinary fat tails.
_HUGE = 6.0  # in robust standard deviations
_WEIGHTY = 0.05  # its share of the sum of squared changes, which matters in long daily series
_NEARBY = 15  # the changes on each side that measure the local volatility
_MOST_EVENTS = 3


@dataclass(frozen=True, slots=True)
class Event:
    """A suspected level shift from `row` on if it `lasts`, or else an outlier at `row`."""

    row: int
    series: str | None  # None if it shows only in the relation
    size: float  # in robust standard deviations of the change
    lasts: bool


def _quantile(values: Array, share: float) -> float:
    """The linearly interpolated quantile, as `np.quantile` gives it but with less overhead."""
    below, part = divmod(share * (len(values) - 1), 1)
    neighbours = np.sort(values)[int(below) : int(below) + 2].tolist()
    return float(neighbours[0] + part * (neighbours[-1] - neighbours[0]))


def _spread(changes: Array) -> float:
    """A robust standard deviation: the upper quartile of |change|, over its value of 1.15 for a standard normal.

    Unlike the median, that quartile stays above zero for a series that often stands still.
    """
    return _quantile(np.abs(changes), 0.75) / 1.15 if len(changes) else 0.0


def suspected_events(sample: Sample) -> list[Event]:
    """The largest undeclared events in y, x and their OLS residual, for a batch of one.

    A jump is an outlier if the next change takes back over half of it, or if it lies at an end of the sample.
    Any other jump is a level shift.
    """
    view = net(replace(sample, exog_enters="levels"))  # a dummy declares its date, wherever it enters
    series = join([view.levels, levels_regression(view).residuals()]) if sample.k else view.levels
    changes = purge(series.diff(), [view.trend_terms("c"), jumps(view)], False).values[0]
    events: list[Event] = []
    for name, change in zip((*view.levels.names, None), changes, strict=False):
        change = change - _quantile(change, 0.5)
        scale, total = _spread(change), change @ change
        if not scale > 1e-9 * total**0.5:
            continue
        huge = np.abs(change) > max(_HUGE * scale, (_WEIGHTY * total) ** 0.5)
        for t in np.flatnonzero(huge).tolist():
            around = np.r_[change[max(t - _NEARBY, 0) : max(t - 1, 0)], change[t + 2 : t + _NEARBY + 1]]
            size = float(abs(change[t]) / max(scale, _spread(around)))
            if size <= _HUGE:  # one of many in a volatile stretch
                continue
            # change[t] leads from row t to row t + 1.
            if t > 0 and change[t - 1] / change[t] < -0.5:
                events.append(Event(t, name, size, lasts=False))
            elif t == len(change) - 1 or change[t + 1] / change[t] < -0.5:
                events.append(Event(t + 1, name, size, lasts=False))
            elif t == 0:
                events.append(Event(0, name, size, lasts=False))
            else:
                events.append(Event(t + 1, name, size, lasts=True))
    by_row: dict[int, Event] = {}
    for event in sorted(events, key=lambda each: (each.series is None, -each.size)):
        by_row.setdefault(event.row, event)
    return list(by_row.values())[:_MOST_EVENTS]
