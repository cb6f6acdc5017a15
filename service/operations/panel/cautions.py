"""Warnings about panels that do not suit a method, in the same words on every route."""

from collections import Counter
from collections.abc import Iterator
from itertools import compress

import numpy as np

from cointegrate.engine.checks.orders import frozen, integration
from cointegrate.engine.checks.scale import better_in_logs, nearly_collinear
from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.columns import Columns, no_columns
from cointegrate.engine.core.errors import Note
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.panel.data import Figures, Group
from cointegrate.engine.panel.dummies import less_effects
from cointegrate.engine.panel.factor import Factor
from cointegrate.engine.panel.means import linked_means
from cointegrate.service.operations.cautions import (
    collinear_note,
    dummy_note,
    find_seasons,
    frozen_note,
    growth_notes,
    log_note,
    order_notes,
    seasonal_note,
)
from cointegrate.service.operations.panel.prepare import PreparedPanel

_SHORT = 20
_UNITS_SEARCHED = 12


def _bare(values: Array) -> Sample:
    """A model with no dummies around (series, time)."""
    return Sample(Columns(("",), values[None, :1]), no_columns(values.shape[1]))


def _some_units(prepared: PreparedPanel) -> list[tuple[int, Array]]:
    """The start and the series, net of their dummies, of a few units from all over the panel."""
    panel = less_effects(prepared.panel, keep_dummies=False)
    every = [pair for group in panel.groups for pair in zip(group.starts.tolist(), group.batch, strict=True)]
    return every[:: -(-len(every) // _UNITS_SEARCHED)]


def undeclared_seasons(prepared: PreparedPanel) -> int | None:
    """The period of a seasonal pattern that shows in the mean of the units, or in more than one of them."""
    if prepared.fields["seasonal"]:
        return None
    mean = linked_means(less_effects(prepared.panel, keep_dummies=False))[0]
    votes = Counter[int]()
    for weight, (start, values) in [(2, (0, mean)), *((1, unit) for unit in _some_units(prepared))]:
        frame = prepared.calendar.keeping(slice(start, start + values.shape[1]))
        if pattern := find_seasons(_bare(values), Columns(prepared.panel.names, values[None]), frame):
            votes[pattern.period] += weight
    return next((period for period, count in votes.most_common(1) if count > 1), None)


def data_notes(prepared: PreparedPanel) -> Iterator[Note]:
    """What any panel route can see at little cost."""
    panel = prepared.panel
    binary = np.all([np.isin(group.batch, (0, 1)).all(axis=(0, 2)) for group in panel.groups], axis=0)
    if names := list(compress(panel.names[1:], binary[1:])):
        yield dummy_note(names, panel.names)

    def frozen_series(group: Group) -> Figures:
        return {"frozen": frozen(group.batch.reshape(-1, group.nobs)).reshape(-1, len(binary))}

    still = panel.by_unit(frozen_series)
    if places := np.argwhere((still["frozen"][0] > 0) & ~binary).tolist():
        yield frozen_note([f"{panel.names[series]} in {prepared.units[unit]}" for unit, series in places])
    if period := undeclared_seasons(prepared):
        message = (
            f"There is a seasonal pattern, which can fake or hide a relation. Set `seasonal` to {period}."
        )
        yield seasonal_note(message, period)
    units = [values for _, values in _some_units(prepared)]
    in_logs = np.mean(list(map(better_in_logs, units)), axis=0) > 0.5
    positive = np.all([(group.batch > 0).all(axis=(0, 2)) for group in panel.groups], axis=0)
    untransformed = [name not in prepared.fields["transform"] for name in panel.names]
    if names := list(compress(panel.names, in_logs & positive & untransformed)):
        yield log_note(names)
    collinear = np.mean([nearly_collinear(values[1:]) for values in units], axis=0) > 0.5
    if collinear.sum() > 1:
        yield collinear_note(list(compress(panel.names[1:], collinear)), panel.names)
    if panel.shape.nobs < _SHORT:
        message = f"With about {panel.shape.nobs} rows in a unit, all inference is fragile, and more units do not help."
        yield Note("small_sample", message)
    if panel.time_effects and not panel.is_balanced:
        message = (
            "The mean that `time_effects` subtracts jumps when a unit comes or goes, and puts that jump into "
            "every other unit. Cut the panel with `start` and `end` to check."
        )
        yield Note("time_effects_jump", message)


def wandering_notes(prepared: PreparedPanel) -> Iterator[Note]:
    """For series that are plainly I(2) or explosive in a third of the units searched, or whose mean bends."""
    found = [integration(_bare(values), values).orders for _, values in _some_units(prepared)]
    for order in ("I(2)", "explosive"):
        common = (np.array(found) == order).mean(axis=0) > 1 / 3
        yield from order_notes(list(compress(prepared.panel.names, common)), [order] * common.sum())
    means = linked_means(less_effects(prepared.panel, keep_dummies=False))
    of_means = _bare(means[0]).with_levels(Columns(prepared.panel.names, means))
    yield from growth_notes(of_means, prepared.calendar)


def dependence_note(factor: Factor, consequence: str) -> Note:
    message = f"The units share shocks: one common factor carries {factor.share:.0%} of the changes in their errors. "
    return Note("cross_dependence", message + consequence)
