"""Warnings about data that do not suit the model, in the same words on every route."""

from collections.abc import Container, Iterator, Sequence
from itertools import compress

import numpy as np

from cointegrate.engine.checks.events import Event
from cointegrate.engine.checks.growth import plain_growth_shift
from cointegrate.engine.checks.orders import Order, frozen
from cointegrate.engine.checks.scale import better_in_logs, nearly_collinear
from cointegrate.engine.checks.seasons import Pattern, seasonal_patterns
from cointegrate.engine.checks.specification import exog_in_levels, several_relations
from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.errors import Note
from cointegrate.engine.core.level_terms import Procedure
from cointegrate.engine.core.persistence import drifts
from cointegrate.engine.core.rank import listed
from cointegrate.engine.core.sample import Sample
from cointegrate.service.tables.frame import Frame
from cointegrate.service.tables.seasons import likely_periods, seasons_of

_BREAK = ("break_suspected", "a break", "shifts", "breaks")
_OUTLIER = ("outlier_suspected", "an outlier", "spikes", "outliers")
_ORDERS: dict[Order, tuple[str, str]] = {
    "I(0)": (
        "stationary_series",
        "Stationary by itself: {}. Such a series passes for cointegrated with any partner.",
    ),
    "I(2)": (
        "i2_series",
        "Even the changes wander, as in an I(2) series: {}. The theory behind this test does not apply; try real "
        "values, ratios or growth rates.",
    ),
    "explosive": (
        "explosive_series",
        "Growing faster than any random walk: {}. The theory behind this test does not apply; try logs.",
    ),
}


def find_seasons(model: Sample, levels: Columns, frame: Frame) -> Pattern | None:
    """The seasonal pattern that fits best, where the model has no seasons."""
    periods = () if model.seasonal else likely_periods(frame)
    phases = {period: seasons_of(frame, period).phases for period in periods}
    patterns = seasonal_patterns(model, levels, phases) if phases else ()
    return max(patterns, key=lambda pattern: pattern.gain, default=None)


def whose(pattern: Pattern, names: Sequence[str]) -> str:
    return listed(list(compress(names, pattern.series))) or f"the relation among {listed(names)}"


def season_notes(model: Sample, levels: Columns, frame: Frame) -> Iterator[Note]:
    if pattern := find_seasons(model, levels, frame):
        message = (
            f"There is a seasonal pattern in {whose(pattern, levels.names)}, which can fake or hide a relation. "
            f"Set `seasonal` to {pattern.period}."
        )
        yield seasonal_note(message, pattern.period)


def seasonal_note(message: str, period: int) -> Note:
    reason = f"Add dummies for {period} seasons, since a seasonal pattern can fake or hide a relation."
    return Note("seasonal_pattern", message).suggesting(reason, seasonal=period)


def dummy_note(names: Sequence[str], levels: Sequence[str]) -> Note:
    """`levels` names y and each x."""
    message = f"Only zeros and ones: {listed(names)}. A dummy is no integrated regressor; name it in `exog`."
    note = Note("dummy_as_regressor", message)
    if not (x := [name for name in levels[1:] if name not in names]):
        return note
    reason = f"Move {listed(names)} to `exog`, since a dummy is no integrated regressor."
    return note.suggesting(reason, y=levels[0], x=x, exog=list(names))


def collinear_note(names: Sequence[str], levels: Sequence[str]) -> Note:
    message = (
        f"{listed(names)} are collinear but for a tiny remainder, as when one was computed from the others and "
        "rounded. Their separate coefficients rest on that remainder alone. Leave one out."
    )
    reason = f"Leave out {names[-1]!r}, which all but repeats {listed(names[:-1])}."
    x = [name for name in levels[1:] if name != names[-1]]
    return Note("nearly_collinear", message).suggesting(reason, y=levels[0], x=x)


def log_note(names: Sequence[str]) -> Note:
    reason = f"Take logs of {listed(names)}, whose changes grow with their level."
    note = Note("proportional_changes", f"The changes grow with the level in {listed(names)}.")
    return note.suggesting(reason, transform=dict.fromkeys(names, "log"))


def suggesting_a_trend(note: Note, sample: Sample) -> Note:
    """For a note that no relation was found. Series that drift at different rates may hold one around a trend."""
    names = list(compress(sample.levels.names, drifts(sample.levels)[0]))
    if sample.trend != "c" or not names:
        return note
    reason = f"Allow a trend in the relation, if theory does, since there is a drift in {listed(names)}."
    return note.suggesting(reason, trend="ct")


def frozen_note(names: Sequence[str]) -> Note:
    message = (
        f"Frozen for most of the sample: {listed(names)}. Such a series passes for stationary, and so for "
        "cointegrated with any partner. Use `start` and `end`, or leave it out."
    )
    return Note("frozen_series", message)


def series_notes(sample: Sample, frame: Frame, transformed: Container[str]) -> Iterator[Note]:
    """What any route can see at little cost."""
    levels = sample.levels
    values = levels.values[0]
    binary = ((values == 0) | (values == 1)).all(axis=1) & (np.arange(levels.width) > 0)
    if names := list(compress(levels.names, binary)):
        yield dummy_note(names, levels.names)
    if names := list(compress(levels.names, frozen(values) & ~binary)):
        yield frozen_note(names)
    if names := list(compress(sample.x.names, nearly_collinear(values[1:]))):
        yield collinear_note(names, levels.names)
    plain = levels.where(np.array([name not in transformed for name in levels.names]))
    if names := list(compress(plain.names, better_in_logs(plain.values[0]))):
        yield log_note(names)
    yield from season_notes(sample, levels, frame)


def order_notes(names: Sequence[str], orders: Sequence[Order]) -> Iterator[Note]:
    for order, (code, message) in _ORDERS.items():
        if found := [name for name, each in zip(names, orders, strict=True) if each == order]:
            note = Note(code, message.format(listed(found)))
            if order == "I(2)":
                reason = f"Use the changes of {listed(found)}, since even those wander."
                note = note.suggesting(reason, transform=dict.fromkeys(found, "diff"))
            yield note


def event_note(event: Event, frame: Frame) -> Note:
    date, where = frame.label(event.row), "the relation" if event.series is None else repr(event.series)
    when = date if frame.dates else f"row {date}"
    code, kind, what, option = _BREAK if event.lasts else _OUTLIER
    message = (
        f"At {when}, {where} {what} by {event.size:.0f} times a usual change, "
        f'which can fake or hide a relation. Declare it with `"{option}": ["{date}"]`.'
    )
    reason = f"Declare {kind} at {when}, where {where} {what}."
    return Note(code, message).suggesting(reason, None, **{option: [date]})


def growth_notes(sample: Sample, frame: Frame) -> Iterator[Note]:
    """For every route that tests."""
    if not (shift := plain_growth_shift(sample)):
        return
    changes = [
        f"{verb} in {listed(sample.levels.where(chosen).names)}"
        for verb, chosen in (("slows", shift.slows), ("quickens", shift.quickens))
        if chosen.any()
    ]
    date = frame.label(shift.row)
    message = (
        f"From {'' if frame.dates else 'row '}{date}, growth {' and '.join(changes)}. Series that bend alike can "
        "pass for related, unless the null keeps the shift, as the bootstrap of /v1/test does. If the cause is "
        f'known, declare it with `"breaks": [{{"at": "{date}", "kind": "trend"}}]`.'
    )
    reason = f"Declare a break in the trend at {date}, if you know why growth shifted there."
    yield Note("growth_shifts", message).suggesting(reason, breaks=[{"at": date, "kind": "trend"}])


EXOG_ENTERS_IGNORED = Note(
    "option_ignored",
    "This method has no equation of the changes, so `exog` is a regressor in levels like any other.",
)


def exog_notes(sample: Sample, procedure: Procedure) -> Iterator[Note]:
    if not sample.exog or procedure.reading(sample).exog_enters != "changes" or not procedure.models_changes:
        return
    with np.errstate(all="ignore"):
        names = list(compress(sample.exog.names, exog_in_levels(sample)))
    if names:
        message = (
            f"The data show an effect of {listed(names)} on the levels, but `exog` enters the equation of the "
            'changes here, which can fake a relation. Set `exog_enters` to "levels".'
        )
        reason = f"Let {listed(names)} shift the levels of the series, as the data show."
        yield Note("exog_in_levels", message).suggesting(reason, exog_enters="levels")


def relation_notes(sample: Sample) -> Iterator[Note]:
    """For an estimate of one relation."""
    with np.errstate(all="ignore"):
        several = several_relations(sample)
    if several:
        message = (
            "The data hold more than one relation, or a stationary series, so a single set of slopes is not "
            "identified. Use fewer series, or test the rank with `johansen`."
        )
        reason = "Fit a VECM, which estimates every relation."
        yield Note("several_relations", message).suggesting(reason, route="/v1/vecm")
