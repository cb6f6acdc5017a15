"""What an asymmetric x did in the gaps. Its net change across one would set its rises against its falls."""

from collections.abc import Iterator

import numpy as np

from cointegrate.engine.core.arrays import Array, IntArray
from cointegrate.engine.core.errors import Note
from cointegrate.engine.core.rank import listed
from cointegrate.service.operations.ardl.schema import ArdlRequest
from cointegrate.service.operations.prepare import Prepared, frame_of
from cointegrate.service.tables.frame import transform, trim


def _observed(request: ArdlRequest, prepared: Prepared) -> Iterator[tuple[str, IntArray, Array]]:
    """Each asymmetric x after `transform`, on all the periods of the sample's span in which it has a value."""
    if not request.asymmetric or request.missing == "trim":
        return
    kept = prepared.frame
    whole = transform(trim(frame_of(request, kept.names)), prepared.fields["transform"])
    inside = (whole.periods >= kept.periods[0]) & (whole.periods <= kept.periods[-1])
    for name in request.asymmetric:
        values = whole.values[whole.names.index(name)]
        known = inside & ~np.isnan(values)
        yield name, whole.periods[known], values[known]


def swings(request: ArdlRequest, prepared: Prepared) -> tuple[tuple[int, int, float], ...]:
    """Those of `Ardl`: half of the distance that x travelled in a gap, beyond its net change."""
    kept, found = prepared.frame.periods, []
    for name, periods, values in _observed(request, prepared):
        for row in (np.flatnonzero(np.diff(kept) > 1) + 1).tolist():
            first, last = np.searchsorted(periods, kept[row - 1 : row + 1])
            steps = np.diff(values[first : last + 1])
            size = float(np.abs(steps).sum() - abs(steps.sum())) / 2
            found.append((prepared.sample.x.names.index(name), row, size))
    return tuple(found)


def unseen_notes(request: ArdlRequest, prepared: Prepared) -> Iterator[Note]:
    """Where x itself is missing, only a step after the gap can take up what its sums lack."""
    frame, events = prepared.frame, prepared.sample.events
    steps = np.diff(events.values[0]) if events else np.empty((0, len(frame.periods) - 1))
    declared = 1 + np.argmax(steps[np.count_nonzero(steps, axis=1) == 1], axis=1)
    for name, periods, _ in _observed(request, prepared):
        after = np.searchsorted(frame.periods, periods[1:][np.diff(periods) > 1])
        if labels := [frame.label(row) for row in np.setdiff1d(after, declared).tolist()]:
            message = (
                f"{name!r} has gaps in which its rises and falls are unknown, so its partial sums are off from "
                f"there on, and the intervals may be too narrow. Add {listed(labels)} to `breaks`."
            )
            yield Note("asymmetry_across_gaps", message)
