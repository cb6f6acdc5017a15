"""From the rows of a long table to a checked panel."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from cointegrate.engine.core.arrays import Array, IntArray
from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.deterministic import polynomial
from cointegrate.engine.core.errors import InputError
from cointegrate.engine.core.guards import check_sample, out_of_range
from cointegrate.engine.core.rank import first_dependent_of
from cointegrate.engine.panel.data import Group, Panel, UnusableUnitsError
from cointegrate.engine.panel.dummies import by_usable_dummies

# The dummies of some units, from the positions of their rows in the table: (units, time).
Dummies = Callable[[IntArray], Columns]


def grouped(values: Array, starts: IntArray, lengths: IntArray, dummies: Dummies) -> Iterator[Group]:
    """Split the rows of a long table into groups of units with the same length and the same usable dummies.

    `values` is (y and x, rows): unit after unit, each on consecutive periods.
    `starts` and `lengths` are (units,): each unit's first period and its number of rows.
    """
    first_rows = np.cumsum(lengths) - lengths
    order = np.lexsort((starts, lengths))
    for units in np.split(order, np.flatnonzero(np.diff(lengths[order])) + 1):
        rows = first_rows[units, None] + np.arange(lengths[units[0]])
        whole = Group(units, starts[units], values[:, rows].swapaxes(0, 1)[None], dummies(rows))
        for piece in whole.pieces():
            yield from by_usable_dummies(piece)


def check_units(panel: Panel) -> None:
    """Raise `UnusableUnitsError` for the units that the single-series guards would refuse."""
    reasons: dict[int, InputError] = {}
    for group in panel.groups:
        sample = panel.sample(group)
        blocks = [polynomial("ct", group.nobs), group.dummies, sample.x, sample.y]
        suspect = (first_dependent_of(blocks, group.nobs) >= 0) | out_of_range(group.batch).any(axis=1)
        suspect |= out_of_range(group.dummies.values).any(axis=1)
        suspect |= group.nobs < sum(block.width for block in blocks) + 3
        for member in np.flatnonzero(suspect).tolist():
            try:
                check_sample(replace(sample.members(slice(member, member + 1)), trend="ct", strict=True))
            except InputError as error:
                reasons[int(group.units[member])] = error
    if reasons:
        raise UnusableUnitsError(reasons)
