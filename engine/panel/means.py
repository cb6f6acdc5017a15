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


def date_sums(panel: Panel, columns: Callable[[Group], Columns]) -> tuple[Array, Array]:
    """Sums of shape (replications, columns, periods), and the number of units in each period."""
    sums, counts = np.empty(0), np.zeros(panel.periods)
    for group in panel.groups:
        block = columns(group)
        if not sums.size:
            sums = np.zeros((panel.size, block.width, len(counts)))
        values = block.values.reshape(panel.size, len(group.units), *block.values.shape[1:])
        for start, first, count in zip(
            *np.unique(group.starts, return_index=True, return_counts=True), strict=True
        ):
            dates = slice(start + block.start, start + block.stop)
            sums[:, :, dates] += values[:, first : first + count].sum(axis=1)
            counts[dates] += count
    return sums, counts


def date_means(panel: Panel, columns: Callable[[Group], Columns]) -> Array:
    sums, counts = date_sums(panel, columns)
    return sums / np.maximum(counts, 1)


def level_means(panel: Panel) -> Array:
    return date_means(panel, lambda group: Columns(panel.names, group.batch))


def linked_means(panel: Panel) -> Array:
    """The cumulated mean change. Unlike the mean of the levels, it does not jump when a unit comes or goes."""
    return np.cumsum(date_means(panel, lambda group: Columns(panel.names, group.batch).diff()), axis=2)


def on_dates(series: Array, group: Group) -> Array:
    """Series of shape (replications, columns, periods) on the rows of each unit: (batch, columns, time)."""
    return series[:, :, group.periods].swapaxes(1, 2).reshape(-1, series.shape[1], group.nobs)


def less_common(panel: Panel, common: Array) -> Panel:
    return panel.mapped(lambda group: group.holding(group.batch - on_dates(common, group)))


def shared_series(panel: Panel) -> list[str]:
    """The series that change alike in all units, so that removing what is common leaves nothing of them."""

    def variation(data: Panel) -> Array:
        return np.asarray(sum((np.diff(group.batch) ** 2).sum(axis=(0, 2)) for group in data.groups))

    left = variation(less_common(panel, linked_means(panel)))
    return list(compress(panel.names, left <= 1e-12 * variation(panel)))


class PanelProcedure(Options):
    """A panel estimator or test."""

    adds_means: ClassVar[bool] = False  # as regressors, which time effects would turn to zero
    keeps_dummies: ClassVar[bool] = True  # in its regressions, once their effect is taken out

    def view(self, panel: Panel) -> Panel:
        """What the procedure works on: the series less the effect of the dummies, and then less any time effects."""
        if self.adds_means and panel.time_effects:
            detail = "This method adds each date's means itself, and `time_effects` would erase them. Leave it out."
            raise InputError("invalid_option", detail, "name")
        panel = less_effects(panel, self.keeps_dummies)
        return (
            replace(less_common(panel, level_means(panel)), time_effects=False)
            if panel.time_effects
            else panel
        )
