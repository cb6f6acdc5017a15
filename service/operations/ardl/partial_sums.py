"""What gaps and outliers do to the partial sums of an asymmetric x, where a passing error becomes a lasting one."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from cointegrate.engine.core.arrays import Array, IntArray
from cointegrate.engine.core.errors import Note
from cointegrate.engine.core.rank import listed
from cointegrate.service.operations.ardl.schema import ArdlRequest
from cointegrate.service.operations.prepare import Prepared, frame_of
from cointegrate.service.tables.frame import transform, trim

_JUMP = 3.7  # median absolute deviations, or 2.5 standard deviations of a normal change


def breaks_after_outliers(request: ArdlRequest, prepared: Prepared) -> list[str]:
    """A spike in x stays in both sums. A step after the run of outliers takes it up, whether y responds or not."""
    outliers, declared = set(prepared.fields["outliers"]), {each.at for each in prepared.fields["breaks"]}
    if not request.asymmetric or not outliers:
        return []
    x = prepared.sample.x
    changes = np.diff(x.values[0, np.isin(x.names, request.asymmetric)])
    sizes = np.abs(changes - np.median(changes, axis=1, keepdims=True))
    is_jump = np.asarray((sizes > _JUMP * np.median(sizes, axis=1, keepdims=True)).any(axis=0))
    found, has_step, has_jump = [], True, False  # on the first row, the constant is a step
    for (before, label), jumps in zip(pairwise(prepared.frame.labels()), is_jump, strict=True):
        has_step = label in declared or (has_step and before in outliers)
        has_jump = jumps or (has_jump and before in outliers)
        if before in outliers and label not in outliers and has_jump and not has_step:
            found.append(label)
    return found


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
    frame, declared = prepared.frame, {each.at for each in prepared.fields["breaks"]}
    for name, periods, _ in _observed(request, prepared):
        after = np.searchsorted(frame.periods, periods[1:][np.diff(periods) > 1])
        if labels := [label for label in map(frame.label, np.unique(after)) if label not in declared]:
            message = (
                f"{name!r} has gaps in which its rises and falls are unknown, so its partial sums are off from "
                f"there on, and the intervals may be too narrow. Add {listed(labels)} to `breaks`."
            )
            yield Note("asymmetry_across_gaps", message)
