"""From a request to a `Watch`. The rows after the calibration decide nothing about the model.

So the terms, the checks and the warnings are those of the calibration rows, prepared as if no others had come.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from cointegrate.engine.checks.events import suspected_events
from cointegrate.engine.core.errors import Note
from cointegrate.engine.core.guards import check_range, check_sample
from cointegrate.engine.core.rank import listed
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.monitor.watch import Watch
from cointegrate.service.operations.ahead import ahead
from cointegrate.service.operations.cautions import event_note, series_notes
from cointegrate.service.operations.data import Break
from cointegrate.service.operations.events import events_of, left_out_note
from cointegrate.service.operations.first_rows import calibration_rows
from cointegrate.service.operations.monitor.schema import MonitorRequest
from cointegrate.service.operations.prepare import (
    Prepared,
    Roles,
    assign_roles,
    complete_frame,
    modelled,
    shape_of,
    span_of,
)
from cointegrate.service.tables.frame import Frame, straight_across
from cointegrate.service.tables.periods import locate

_LOOKS_AHEAD = Note(
    "look_ahead",
    "An interpolated value uses the next observation, so its statistic appears only when that has come.",
)


@dataclass(frozen=True, slots=True)
class Reading:
    calibration: Prepared  # with the echo and the notes of the whole request
    frame: Frame  # the calibration rows, and those watched so far
    watch: Watch  # the same rows, net of their level terms
    design: Sample  # the calibration's terms, carried on to the end of the horizon


def read(request: MonitorRequest) -> Reading:
    roles = assign_roles(request)
    frame, echo = complete_frame(request, [roles.y, *roles.x, *roles.exog], roles.exog)
    frame = _settled(frame)
    fewest = request.detector.fewest_rows(shape_of(request))
    c = calibration_rows(frame, request.calibration_end, request.day_first, fewest)
    horizon = request.horizon or c
    notes = [*_beyond_horizon(frame, c + horizon)]
    frame = frame.keeping(slice(c + horizon))
    check_range(frame.names, frame.values)

    # The model has only the terms that the calibration rows can measure.
    first_rows = _first_rows(frame, c)
    events = events_of(request, first_rows)
    breaks = [Break(at=each.at, kind=each.kind) for each in events.breaks]
    terms = request.model_copy(update={"breaks": breaks, "outliers": events.outliers})
    exog = tuple(name for name in roles.exog if np.ptp(first_rows.values[frame.names.index(name)]))
    notes += _unmeasured(request, frame, c, [name for name in roles.exog if name not in exog])
    roles = Roles(roles.y, roles.x, exog)
    model = modelled(terms, first_rows, roles)
    notes += [*check_sample(model.sample), *series_notes(model.sample, model.frame, echo["transform"])]
    # A spike in the calibration swells s², and the monitor then sleeps through a change.
    notes += [event_note(event, model.frame) for event in suspected_events(model.sample) if not event.lasts]
    if any(periods.max() > first_rows.periods[-1] for periods in frame.interpolated.values()):
        notes.append(_LOOKS_AHEAD)
    fields = echo | model.fields | {"sample": span_of(frame), "y": roles.y, "x": roles.x}
    calibration = Prepared(model.sample, model.frame, fields, (*model.notes, *notes))

    values = np.concatenate([model.frame.values, frame.values[:, c:]], axis=1)
    sample = modelled(terms, replace(frame, values=values, interpolated={}), roles).sample
    watch = Watch(request.detector.reading(sample), c, horizon, _watched_outliers(request, frame, c)).net()
    design, _ = ahead(terms, calibration, horizon, _usual_exog(model.sample, horizon))
    return Reading(calibration, frame, _refilled(watch, frame), request.detector.reading(design))


def _settled(frame: Frame) -> Frame:
    """Without interpolated values at the end, as a difference can leave there. The next row would change them."""
    filled = np.isin(frame.periods, np.concatenate([[], *frame.interpolated.values()]))
    return frame.keeping(slice(len(filled) - int(np.argmin(filled[::-1]))))


def _first_rows(frame: Frame, count: int) -> Frame:
    last = frame.periods[count - 1]
    filled = {name: periods for name, periods in frame.interpolated.items() if periods.min() <= last}
    return replace(frame.keeping(slice(count)), interpolated=filled)


def _refilled(watch: Watch, frame: Frame) -> Watch:
    """With the gaps filled again in the net series, so that a missing seasonal peak is no error."""
    if not frame.interpolated:
        return watch
    levels = watch.sample.levels
    gaps = [np.isin(frame.periods, frame.interpolated.get(name, ())) for name in levels.names]
    values = np.array([list(map(straight_across, levels.values[0], gaps))])
    return replace(watch, sample=watch.sample.with_levels(replace(levels, values=values)))


def _watched_outliers(request: MonitorRequest, frame: Frame, c: int) -> tuple[int, ...]:
    periods = [
        each for date in request.outliers for each in locate(frame, date, "outliers", request.day_first)
    ]
    return tuple((c + np.flatnonzero(np.isin(frame.periods[c:], periods))).tolist())


def _usual_exog(sample: Sample, horizon: int) -> dict[str, list[float]]:
    """What the draws take for `exog` after the calibration: the last value if it lasts, and else the mean."""
    if not sample.exog:
        return {}
    values, lasts = sample.exog.values[0], sample.is_lasting[-sample.exog.width :]
    usual = np.where(lasts, values[:, -1], values.mean(axis=1)).tolist()
    return {name: [value] * horizon for name, value in zip(sample.exog.names, usual, strict=True)}


def _beyond_horizon(frame: Frame, stop: int) -> Iterator[Note]:
    if (count := len(frame.periods) - stop) > 0:
        message = (
            f"The horizon ends at {frame.label(stop - 1)}, so the last {count:,} rows are not watched. "
            "Calibrate again on later rows, or set a longer `horizon`, which changes the threshold."
        )
        yield Note("beyond_horizon", message)


def _unmeasured(request: MonitorRequest, frame: Frame, c: int, constant_exog: list[str]) -> Iterator[Note]:
    """Notes on the declared terms that the calibration rows say nothing about."""
    dates = [each.at if isinstance(each, Break) else each for each in request.breaks]
    starts = {str(date): locate(frame, date, "breaks", request.day_first).start for date in dates}
    names = [f"break at {date}" for date, start in starts.items() if start > frame.periods[c - 1]]
    if names := names + constant_exog:
        message = (
            f"The calibration rows cannot measure {listed(names)}, so any effect on the watched rows counts as "
            "a change. To allow for it, move `calibration_end` past it."
        )
        yield Note("term_not_calibrated", message)
    if earlier := [f"break at {date}" for date, start in starts.items() if start <= frame.periods[0]]:
        yield left_out_note(earlier)
