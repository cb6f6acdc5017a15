"""Interpolated values that move with the seasons, events and `exog`, as the observed ones do.

A straight line across a missing seasonal peak leaves a spike in the net series, which passes for mean reversion.
So the line is drawn through z − γ'D, and γ'D is added back. γ comes from the differences between the observed rows
and is linear in z, which keeps the rule of `level_terms`.
"""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from cointegrate.engine.core.arrays import Array, BoolArray
from cointegrate.engine.core.columns import Columns, no_columns
from cointegrate.engine.core.errors import InputError
from cointegrate.engine.core.guards import check_range
from cointegrate.engine.core.level_terms import effects
from cointegrate.engine.core.rank import listed
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.panel.data import Group, Panel
from cointegrate.service.tables.frame import Frame, straight_across

_SPARE_ROWS = 4


def around_terms(frame: Frame, terms: Columns, exog: tuple[str, ...]) -> Frame:
    """The frame with its gaps filled again, net of these terms. `exog` keeps its own straight lines."""
    gaps = np.zeros(frame.values.shape, bool)
    for row, name in enumerate(frame.names):
        if name in frame.interpolated and name not in exog:
            gaps[row] = np.isin(frame.periods, frame.interpolated[name])
    return replace(frame, values=_refilled(frame.names, frame.values, gaps, terms))


def _refilled(names: tuple[str, ...], values: Array, gaps: BoolArray, terms: Columns) -> Array:
    """`values` and `gaps` are (series, time). Series with the same gaps share one regression."""
    alike: defaultdict[bytes, list[int]] = defaultdict(list)
    for row in np.flatnonzero(gaps.any(axis=1)).tolist():
        alike[gaps[row].tobytes()].append(row)
    check_range(terms.names, terms.values[0])
    values = values.copy()
    for rows in alike.values():
        own = gaps[rows[0]]
        shifts = _shifts(tuple(names[row] for row in rows), values[rows], terms, ~own)
        for row, shift in zip(rows, shifts, strict=True):
            values[row, own] = (straight_across(values[row] - shift, own) + shift)[own]
    return values


def _shifts(names: tuple[str, ...], values: Array, terms: Columns, seen: BoolArray) -> Array:
    """γ'D on all the rows: (series, time)."""
    count, needed = int(seen.sum()), terms.width + _SPARE_ROWS
    if count < needed:
        detail = (
            f"{listed(names)}: there are {count} observed values, and this model needs at least {needed}."
        )
        raise InputError("too_few_observations", detail, "series")
    check_range(names, values)
    series, held = Columns(names, values[None, :, seen]), replace(terms, values=terms.values[:, :, seen])
    observed = Sample(series, no_columns(count), "n", events=held, clock=np.flatnonzero(seen)[None])
    found = effects(observed, series)
    assert found is not None
    return np.asarray(found[0].T @ terms.values[0])


def around_dummies(panel: Panel, gaps: list[BoolArray]) -> tuple[Panel, dict[int, InputError]]:
    """Each unit's gaps filled in the same way.

    `gaps` has each unit's mask of (y and x, time). Units with too few observed values come back with a reason.
    """
    reasons: dict[int, InputError] = {}

    def filled(group: Group) -> Group:
        values = group.values.copy()
        for member, unit in enumerate(group.units.tolist() if group.dummies.names else []):
            if gaps[unit].any():
                dummies = group.dummies.members(slice(member, member + 1))
                try:
                    values[0, member] = _refilled(panel.names, values[0, member], gaps[unit], dummies)
                except InputError as error:
                    reasons[unit] = error
        return replace(group, values=values)

    return panel.mapped(filled), reasons
