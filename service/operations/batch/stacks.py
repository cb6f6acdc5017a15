"""The units of a batch as samples: stacked where they share their dates and gaps, and else one by one.

A stack goes through the very steps that a single request does, with the series of all its units side by side.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from cointegrate.engine.core.arrays import Array, BoolArray, IntArray
from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.errors import InputError
from cointegrate.engine.core.guards import check_length, size_notes, would_be_refused
from cointegrate.engine.core.work import block_size
from cointegrate.service.operations.batch.schema import BatchRequest
from cointegrate.service.operations.prepare import (
    Prepared,
    Roles,
    completed,
    modelled,
    series_used,
    transforms_of,
    usable,
)
from cointegrate.service.tables.frame import Transform, on_calendar, read_frame
from cointegrate.service.tables.labels import Labels
from cointegrate.service.tables.periods import cut


@dataclass(frozen=True, slots=True)
class LongTable:
    """The series that one model uses, on the rows of all the units."""

    request: BatchRequest
    roles: Roles
    instruments: tuple[str, ...]
    names: tuple[str, ...]
    transforms: dict[str, Transform]
    values: Array  # (series, rows), sorted by unit
    index: Labels | None  # likewise

    @staticmethod
    def of(request: BatchRequest, roles: Roles, instruments: Sequence[str]) -> "LongTable":
        names = series_used(request, roles, instruments)
        values = read_frame(request.series, names, None, None).values
        for field, given in (("units", request.units), ("index", request.index)):
            if given is not None and len(given) != values.shape[1]:
                detail = f"`{field}` has {len(given)} entries, but the series have {values.shape[1]} values."
                raise InputError("length_mismatch", f"{detail} A batch has one for every row.", field)
        index, order = request.index, request.split.order
        if order is not None:
            values = values[:, order]
            index = index and replace(index, codes=index.codes[order])
        transforms = transforms_of(request, names, roles.exog)
        return LongTable(request, roles, tuple(instruments), tuple(names), transforms, values, index)

    def groups(self, units: IntArray) -> Iterator[IntArray]:
        """Blocks of these units that have the same labels in the same order, and lack the same values."""
        split, absent = self.request.split, np.isnan(self.values)
        has_gaps = absent.any()
        alike: dict[tuple[object, ...], list[int]] = {}
        spans = zip(units.tolist(), split.firsts[units].tolist(), split.lengths[units].tolist(), strict=True)
        for unit, first, length in spans:
            labels = self.index.codes[first : first + length].tobytes() if self.index else None
            gaps = absent[:, first : first + length].tobytes() if has_gaps else None
            alike.setdefault((length, labels, gaps), []).append(unit)
        for members in alike.values():
            size = block_size(int(split.lengths[members[0]]))
            yield from (np.array(members[first : first + size]) for first in range(0, len(members), size))

    def _labels(self, rows: slice) -> list[str] | None:
        return None if self.index is None else self.index[rows]

    def alone(self, unit: int) -> Prepared:
        """The sample of the unit's own request."""
        rows = self.request.split.rows(unit)
        series = dict.fromkeys(self.request.series, np.empty(0))
        series.update(zip(self.names, self.values[:, rows], strict=True))
        own = self.request.model_copy(update={"series": series, "index": self._labels(rows)})
        return usable(own, self.roles, self.instruments)

    def stacked(self, group: IntArray) -> tuple[IntArray, Prepared] | None:
        """Those of a group that can run as one batch, and their sample. The frame and notes are the first one's."""
        if self.roles.exog or self.instruments:  # these are part of a unit's null, and decide its terms
            return None
        request, rows = self.request, self.request.split.rows(int(group[0]))
        stretches = sliding_window_view(self.values, rows.stop - rows.start, axis=1).swapaxes(0, 1)
        values = stretches[request.split.firsts[group]]  # (units, series, time)
        logged = [self.transforms.get(name, "").startswith("log") for name in self.names]
        if any(logged):
            is_positive = ~(values[:, logged] <= 0).any(axis=(1, 2))
            group, values = group[is_positive], values[is_positive]
        if not len(group):
            return None
        values = np.ascontiguousarray(values)
        count, width, nobs = values.shape
        frame = on_calendar(
            self.names * count, values.reshape(-1, nobs), self._labels(rows), request.day_first
        )
        frame = cut(frame, request.start, request.end, request.day_first)
        first = replace(frame, names=self.names, values=frame.values[:width])
        model = modelled(request, completed(first, self.transforms, request.missing), self.roles)
        if model.frame.interpolated and model.sample.dummies.names:  # the filling depends on each unit's fit
            return None
        check_length(model.sample)
        levels = completed(frame, self.transforms, request.missing).values.reshape(count, width, -1)
        sample = model.sample.with_levels(Columns(self.names, levels), strict=False)
        (kept,) = np.nonzero(~would_be_refused(sample) & ~_often_still(levels))
        if not len(kept):
            return None
        sample = sample if len(kept) == count else sample.members(kept)
        return group[kept], replace(model, sample=sample, notes=(*model.notes, *size_notes(sample.nobs)))


def _often_still(levels: Array) -> BoolArray:
    """Whether a series stands still on over a third of its rows.

    A search for lags is shortened for such a series, but in a batch only if it is for all (`lags.search_factor`).
    """
    still = np.count_nonzero(levels[:, :, 1:] == levels[:, :, :-1], axis=2)
    return np.asarray((3 * still > levels.shape[2] - 1).any(axis=1))
