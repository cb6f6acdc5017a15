"""Means over the units that are present at each date."""

from collections.abc import Callable
from dataclasses import replace
from itertools import compress
from typing import ClassVar

import numpy as np

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.errors import InputError
from cointegrate.engine.core.options import Options
from cointegrate.engine.panel.data import Group, Panel
from cointegrate.engine.panel.dummies import less_effects

# In the log of a standard deviation. A lower bar rescales on chance gains, and a higher one misses unlike sizes.
_CLEAR_GAIN = 0.05


def date_sums(panel: Panel, columns: Callable[[Group], Columns]) -> tuple[Array, Array]:
    """Add up `columns` over the units present at each date.

    Returns the sums, (replications, columns, periods), and the number of units in each, (periods,).
    """
    sums, counts = np.empty(0), np.zeros(panel.periods)
    for group in panel.groups:
        block = columns(group)
        if not sums.size:
            sums = np.zeros((panel.size, block.width, len(counts)))
        values = block.values.reshape(panel.size, len(group.units), *block.values.shape[1:])
        starts, firsts, multiples = np.unique(group.starts, return_index=True, return_counts=True)
        for start, first, count in zip(starts, firsts, multiples, strict=True):
            dates = slice(start + block.start, start + block.stop)
            sums[:, :, dates] += values[:, first : first + count].sum(axis=1)
            counts[dates] += count
    return sums, counts


def date_means(panel: Panel, columns: Callable[[Group], Columns]) -> Array:
    """The means of `columns` over the units present, or zero if none is: (replications, columns, periods)."""
    sums, counts = date_sums(panel, columns)
    return sums / np.maximum(counts, 1)


def level_means(panel: Panel) -> Array:
    """The means of y and x over the units present at each date: (replications, y and x, periods)."""
    return date_means(panel, lambda group: Columns(panel.names, group.batch))


def linked_means(panel: Panel) -> Array:
    """The cumulated mean change of y and x: (replications, y and x, periods).

    Unlike the mean of the levels, it does not jump when a unit comes or goes.
    """
    return np.cumsum(date_means(panel, lambda group: Columns(panel.names, group.batch).diff()), axis=2)


def on_dates(series: Array, group: Group) -> Array:
    """Series of shape (replications, columns, periods) on the rows of each unit: (batch, columns, time)."""
    return series[:, :, group.periods].swapaxes(1, 2).reshape(-1, series.shape[1], group.nobs)


def less_common(panel: Panel, common: Array) -> Panel:
    """Each unit's y and x less `common`, of shape (replications, y and x, periods), on its own dates."""
    return panel.mapped(lambda group: group.holding(group.batch - on_dates(common, group)))


def per_size(panel: Panel, sizes: Array) -> Panel:
    """y and x divided by one number for each unit, which leaves its slopes as they are."""
    return panel.mapped(lambda group: replace(group, values=group.values / sizes[group.units, None, None]))


def unit_sizes(panel: Panel) -> Array:
    """How large each unit's share of a common shock is: the spread of its Δx, or one for all.

    Totals of large and small countries call for the first, and logs with unequal noise for the second. The
    first is chosen if it leaves clearly smaller changes once the mean is out.
    """

    def log_spreads(data: Panel) -> Array:
        spreads = replace(data, strict=False).by_unit(lambda group: {"sd": np.diff(group.batch).std(axis=2)})
        return np.asarray(np.log(spreads["sd"][0]))

    def remaining_spread(sizes: Array) -> float:
        scaled = per_size(panel, sizes)
        return float(log_spreads(less_common(scaled, linked_means(scaled))).mean() + np.log(sizes).mean())

    logs = log_spreads(panel)[:, 1:].mean(axis=1)
    equal = np.ones(panel.count)
    own = np.exp(logs - logs.mean())
    return np.asarray(own if remaining_spread(own) < remaining_spread(equal) - _CLEAR_GAIN else equal)


def shared_series(panel: Panel) -> list[str]:
    """The series that change alike in all units, so that removing what is common leaves nothing of them."""

    def variation(data: Panel) -> Array:
        return np.asarray(sum((np.diff(group.batch) ** 2).sum(axis=(0, 2)) for group in data.groups))

    remaining = variation(less_common(panel, linked_means(panel)))
    return list(compress(panel.names, remaining <= 1e-12 * variation(panel)))


def less_level_terms(panel: Panel, keep_dummies: bool) -> Panel:
    """The series less the effect of the dummies, and then less any time effects."""
    panel = less_effects(panel, keep_dummies)
    if panel.time_effects:
        panel = replace(less_common(panel, level_means(panel)), time_effects=False)
    return panel


class PanelProcedure(Options):
    """A panel estimator or test."""

    adds_means: ClassVar[bool] = False  # as regressors, which time effects would turn to zero
    keeps_dummies: ClassVar[bool] = True  # in its regressions, once their effect is taken out

    def view(self, panel: Panel) -> Panel:
        """What the procedure works on: the series `less_level_terms`."""
        if self.adds_means and panel.time_effects:
            detail = "This method adds each date's means itself, and `time_effects` would erase them. Leave it out."
            error = InputError("invalid_option", detail, "name")
            raise error.suggesting("Do without time effects.", time_effects=False)
        return less_level_terms(panel, self.keeps_dummies)
