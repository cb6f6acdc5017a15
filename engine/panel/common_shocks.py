"""Whether to take out the shocks that all units share, and how."""

from typing import Literal

import numpy as np

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.errors import InputError, Note
from cointegrate.engine.core.rank import listed
from cointegrate.engine.panel.data import Group, Panel
from cointegrate.engine.panel.factor import Factor
from cointegrate.engine.panel.means import (
    date_sums,
    less_common,
    on_dates,
    per_size,
    shared_series,
    unit_sizes,
)

CommonShocks = Literal["auto", "kept", "removed"]
COMMON_SHOCKS = (
    "`removed` subtracts the cumulated mean change of each series. "
    "`auto` does so if y or the errors share a strong factor."
)

_FEWEST_TO_REMOVE = 5  # with fewer units, each one is too large a part of the mean
# Mean squared changes, over the median unit's, beyond which a unit counts for less in the mean.
# A lower bar gives ordinary units unequal weights, and a higher one lets a wild unit into all the others.
_VOLATILE = 4.0


def removes_shocks(panel: Panel, asked: str) -> tuple[bool, tuple[Note, ...]]:
    """Whether common shocks are taken out, for the option `asked`, with a warning if they should be but cannot."""
    if asked == "kept":
        return False, ()
    # A shock to both x and the errors hides from the residuals, but shows in y.
    in_errors, in_y = (Factor.of(data).is_strong for data in (panel, panel.series([0])))
    if asked == "auto" and not (in_errors or in_y):
        return False, ()
    shared = shared_series(panel)
    if not shared and panel.count >= _FEWEST_TO_REMOVE:
        return True, ()
    cause = f"all units share {listed(shared)}" if shared else f"there are only {panel.count} units"
    if asked != "auto":
        raise InputError("invalid_option", f"Common shocks cannot be removed: {cause}.", "common_shocks")
    message = (
        f"Common shocks were left in, since {cause}. Inference allows for those that pass, "
        "but not for a common trend that x does not explain."
    )
    return False, (Note("common_shocks_kept", message),) if in_errors else ()


def squared_changes(panel: Panel) -> Array:
    """The mean of each series' squared `_changes`, in a panel of one replication: (units, series)."""
    figures = panel.by_unit(lambda group: {"squares": (_changes(panel, group.batch) ** 2).mean(axis=2)})
    return np.asarray(figures["squares"][0])


def net_of_shocks(panel: Panel) -> tuple[Panel, Array]:
    """y and x over their `unit_sizes`, less their `_common_paths`; and those sizes, (units,)."""
    sizes = unit_sizes(panel)
    panel = per_size(panel, sizes)
    return less_common(panel, _common_paths(panel)), sizes


def net_of_own_loadings(panel: Panel) -> Panel:
    """Each series of each unit less its own multiples of all the `_common_paths`, and of any strong factor in y.

    The multiples come from OLS of its changes on theirs, with a constant only under `ct`.
    y and x have the same regressors, so their slopes stay as they are.
    """
    paths = _common_paths(per_size(panel, unit_sizes(panel)))
    y = panel.series([0])
    if (factor := Factor.of(y)).is_strong:  # loadings of both signs hide it from the means
        paths = np.concatenate([paths, factor.path(y).values], axis=1)

    def net(group: Group) -> Group:
        common = on_dates(paths, group)
        shocks = _changes(panel, common)
        lengths = np.linalg.norm(shocks, axis=2, keepdims=True)  # so that no unit of measure passes for zero
        loadings = np.diff(group.batch) @ np.linalg.pinv(shocks / lengths)
        return group.holding(group.batch - loadings @ (common / lengths))

    return panel.mapped(net)


def _changes(panel: Panel, levels: Array) -> Array:
    """The changes along the last axis. They include any drift, unless each unit has a trend of its own."""
    changes = np.diff(levels)
    return changes - changes.mean(axis=-1, keepdims=True) if panel.trend == "ct" else changes


def _common_paths(panel: Panel) -> Array:
    """The cumulated mean change of y and x, in a panel of one replication: (1, y and x, periods).

    A unit's weight in the mean is one, unless a series of it is far more volatile than the median unit's.
    All its series have the same weight, so a relation that holds in every unit also holds in what is left.
    """
    squares = squared_changes(panel)
    weights = np.minimum(1, _VOLATILE / (squares / np.median(squares, axis=0)).max(axis=1))

    def weighted(group: Group) -> Columns:
        changes = np.diff(group.batch)
        with_ones = np.concatenate([changes, np.ones_like(changes[:, :1])], axis=1)
        return Columns((*panel.names, "weight"), with_ones * weights[group.units, None, None], 1)

    sums, counts = date_sums(panel, weighted)
    mean_change = sums[:, :-1] / np.where(counts > 0, sums[:, -1:], 1)
    return np.cumsum(mean_change, axis=2)
