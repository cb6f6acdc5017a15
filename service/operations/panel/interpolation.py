"""Each unit's gaps filled net of its seasons, events and `exog`, as those of a single series are."""

from dataclasses import replace

import numpy as np

from cointegrate.engine.core.arrays import BoolArray
from cointegrate.engine.core.errors import InputError
from cointegrate.engine.panel.data import Group, Panel
from cointegrate.service.operations.interpolation import around_terms
from cointegrate.service.tables.frame import Frame


def around_dummies(panel: Panel, gaps: list[BoolArray]) -> tuple[Panel, dict[int, InputError]]:
    """`gaps` has each unit's mask of (y and x, time). Units with too few observed values come back with a reason."""
    reasons: dict[int, InputError] = {}

    def refilled(group: Group) -> Group:
        values, time = group.values.copy(), np.arange(group.nobs)
        for member, unit in enumerate(group.units.tolist() if group.dummies.names else []):
            if filled := {
                name: time[gap] for name, gap in zip(panel.names, gaps[unit], strict=True) if gap.any()
            }:
                frame = Frame(
                    panel.names,
                    values[0, member],
                    None,
                    time,
                    None,
                    None,
                    (),
                    group.nobs,
                    interpolated=filled,
                )
                try:
                    values[0, member] = around_terms(
                        frame, group.dummies.members(slice(member, member + 1)), ()
                    ).values
                except InputError as error:
                    reasons[unit] = error
        return replace(group, values=values)

    return panel.mapped(refilled), reasons
