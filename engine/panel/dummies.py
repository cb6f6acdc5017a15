"""Seasons, breaks, outliers and covariates. Each unit has its own coefficients on them."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from cointegrate.engine.core.columns import Columns, no_columns
from cointegrate.engine.core.deterministic import polynomial
from cointegrate.engine.core.level_terms import net
from cointegrate.engine.core.linalg import invert_upper, qr_factor
from cointegrate.engine.core.rank import first_dependent
from cointegrate.engine.panel.data import Group, Panel


def by_usable_dummies(group: Group) -> Iterator[Group]:
    """Split a group so that no unit keeps a dummy that, on its own dates, is a line or repeats the others."""
    factor = qr_factor([polynomial("c", group.nobs), group.dummies.diff()], (1, group.nobs))
    dependent = np.broadcast_to(first_dependent(factor, invert_upper(factor)), len(group.units))
    for column in np.unique(dependent).tolist():
        part = group.members(np.flatnonzero(dependent == column))
        if column < 0:
            yield part
        else:
            names = part.dummies.names[: column - 1] + part.dummies.names[column:]
            dummies = Columns(names, np.delete(part.dummies.values, column - 1, axis=1))
            yield from by_usable_dummies(replace(part, dummies=dummies))


def less_effects(panel: Panel, keep_dummies: bool) -> Panel:
    """y and x `net` of the dummies, so that adding γ'D to a series changes nothing that follows."""

    def cleaned(group: Group) -> Group:
        if not group.dummies.names:
            return group
        group = group.holding(net(panel.sample(group)).levels.values)
        return group if keep_dummies else replace(group, dummies=no_columns(group.nobs))

    return panel.mapped(cleaned)
