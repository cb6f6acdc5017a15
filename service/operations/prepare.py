"""From the data fields of any request to a checked sample. Every route meets awkward input here."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.deterministic import TREND_TERMS
from cointegrate.engine.core.errors import InputError, Note
from cointegrate.engine.core.guards import check_sample
from cointegrate.engine.core.level_terms import Procedure
from cointegrate.engine.core.rank import listed
from cointegrate.engine.core.sample import Sample, Shape
from cointegrate.service.operations.cautions import EXOG_ENTERS_IGNORED, exog_notes, series_notes
from cointegrate.service.operations.data import Break, DataFields, SeriesFields, Span
from cointegrate.service.operations.events import events_of, left_out_note
from cointegrate.service.operations.interpolation import around_terms
from cointegrate.service.tables.frame import (
    Frame,
    Missing,
    Transform,
    close_gaps,
    naming_short_series,
    read_frame,
    transform,
    trim,
)
from cointegrate.service.tables.periods import cut
from cointegrate.service.tables.seasons import named_seasons
from cointegrate.service.tables.wording import offer


@dataclass(frozen=True, slots=True)
class Roles:
    y: str
    x: tuple[str, ...]
    exog: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Prepared:
    sample: Sample
    frame: Frame
    fields: dict[str, Any]
    notes: tuple[Note, ...]

    def echo(self, *notes: Note) -> dict[str, Any]:
        """The fields of a DataEcho."""
        return self.fields | {"warnings": list(dict.fromkeys(self.notes + notes))}

    def plain_echo_for(self, procedure: Procedure, *notes: Note) -> dict[str, Any]:
        """The same, with `exog` as this method or test takes it."""
        taken = procedure.reading(self.sample).exog_enters if self.sample.exog else None
        if taken == "changes" and not procedure.models_changes:
            notes = (*notes, EXOG_ENTERS_IGNORED)
        return self.echo(*notes) | {"exog_enters": taken}

    def echo_for(self, procedure: Procedure, *notes: Note) -> dict[str, Any]:
        """The same, with a warning if the data contradict where `exog` enters."""
        return self.plain_echo_for(procedure, *notes, *exog_notes(self.sample, procedure))


@contextmanager
def blaming(option: str) -> Iterator[None]:
    """Point the engine's errors, which name an option of a method or test, into the request."""
    try:
        yield
    except InputError as error:
        if error.field not in (None, "series", "trend", "x", "exog", "seasonal", "level"):
            error.field = f"{option}/{error.field}"
        raise


def check_names(data: SeriesFields, names: Sequence[str], field: str) -> None:
    if unknown := [name for name in names if name not in data.series]:
        detail = f"There is no series {listed(unknown)} for `{field}`{offer(unknown[0], list(data.series))}."
        raise InputError("unknown_series", detail, field)
    if len(set(names)) < len(names):
        repeated = [name for name, count in Counter(names).items() if count > 1]
        raise InputError("duplicate_series", f"`{field}` names {listed(repeated)} more than once.", field)


def assign_roles(data: DataFields, reserved: Sequence[str] = (), fewest_x: int = 1) -> Roles:
    """y, x and exog with their defaults. `reserved` series serve as instruments."""
    check_names(data, [] if data.y is None else [data.y], "y")
    check_names(data, data.x or [], "x")
    check_names(data, data.exog, "exog")
    taken = {data.y, *(data.x or []), *data.exog, *reserved}
    free = [name for name in data.series if name not in taken]
    if data.y is None and not free:
        raise InputError("no_dependent_series", "Every series has another role, so none is left for y.", "y")
    y = free.pop(0) if data.y is None else data.y
    x = free if data.x is None else data.x
    for field, names, others in (("x", x, [y]), ("exog", data.exog, [y, *x])):
        if shared := [name for name in names if name in others]:
            role = "y" if y in shared else "x"
            detail = (
                f"{listed(shared)} cannot be both in `{role}` and in `{field}`. Give each series one role."
            )
            raise InputError("duplicate_series", detail, field)
    if len(x) < fewest_x:
        detail = f"A relation needs at least one regressor besides {y!r}. Add a series, or name one in `x`."
        raise InputError("no_regressors", detail, "x")
    return Roles(y, tuple(x), tuple(data.exog))


def transforms_of(
    data: SeriesFields, names: Sequence[str], exempt: Sequence[str] = ()
) -> dict[str, Transform]:
    if isinstance(data.transform, dict):
        check_names(data, list(data.transform), "transform")
        chosen = {name: data.transform.get(name, "none") for name in names}
    else:
        chosen = {name: data.transform for name in names if name not in exempt}
    return {name: kind for name, kind in chosen.items() if kind != "none"}


def span_of(frame: Frame) -> Span:
    return Span(start=frame.label(0), end=frame.label(-1), nobs=len(frame.periods), frequency=frame.frequency)


def series_echo(data: SeriesFields, frame: Frame, transforms: dict[str, Transform]) -> dict[str, Any]:
    """The fields of a SeriesEcho, apart from the warnings."""
    return {"sample": span_of(frame), "transform": transforms, "missing": data.missing}


def frame_of(data: SeriesFields, names: Sequence[str]) -> Frame:
    """The named series from `start` to `end`, as they came."""
    return cut(
        read_frame(data.series, names, data.index, data.day_first), data.start, data.end, data.day_first
    )


def completed(frame: Frame, transforms: dict[str, Transform], missing: Missing) -> Frame:
    return close_gaps(transform(trim(frame), transforms), missing)


def complete_frame(
    data: SeriesFields, names: Sequence[str], exempt: Sequence[str] = ()
) -> tuple[Frame, dict[str, Any]]:
    """The named series, transformed and with no missing value, and their echo."""
    transforms = transforms_of(data, names, exempt)
    frame = completed(frame_of(data, names), transforms, data.missing)
    return frame, series_echo(data, frame, transforms)


def _lost_to_the_cut(data: DataFields, frame: Frame, name: str) -> bool:
    """Whether a dummy varies, but not on these rows."""
    values = frame.values[frame.names.index(name)]
    constant = not np.ptp(values) and (data.trend != "n" or not values[0])
    return bool(constant and np.nanmin(data.series[name]) < np.nanmax(data.series[name]))


def modelled(data: DataFields, frame: Frame, roles: Roles, instruments: Sequence[str] = ()) -> Prepared:
    """The frame as a batch of one with the terms that the request asks for, not yet checked."""
    model = _modelled(data, frame, roles, instruments)
    if not frame.interpolated or not model.sample.dummies.names:
        return model
    return _modelled(data, around_terms(frame, model.sample.dummies, roles.exog), roles, instruments)


def _modelled(data: DataFields, frame: Frame, roles: Roles, instruments: Sequence[str]) -> Prepared:
    def columns(names: Sequence[str]) -> Columns:
        rows = frame.values.take([frame.names.index(name) for name in names], axis=0)
        return Columns(tuple(names), rows[None])

    lost = [name for name in roles.exog if _lost_to_the_cut(data, frame, name)]
    exog, events = [name for name in roles.exog if name not in lost], events_of(data, frame)
    clock = frame.periods - frame.periods[0]
    phases, seasons = named_seasons(frame, data.seasonal)
    sample = Sample(
        columns([roles.y]),
        columns(roles.x),
        data.trend,
        data.seasonal,
        columns(exog) if exog else None,
        {name: frame.values[None, frame.names.index(name)] for name in instruments if name in frame.names},
        frame.periods_per_year,
        clock[None] if clock[-1] >= len(clock) else None,
        strict=True,
        events=events.dummies,
        exog_enters=data.exog_enters,
        phases=phases,
    )
    fields = {
        "trend": data.trend,
        "exog": exog,
        "seasonal": data.seasonal,
        "seasons": seasons,
        "breaks": events.breaks,
        "outliers": events.outliers,
        "exog_enters": data.exog_enters if exog else None,
    }
    return Prepared(
        sample, frame, fields, (*frame.notes, *events.notes, *([left_out_note(lost)] if lost else []))
    )


def series_used(data: DataFields, roles: Roles, instruments: Sequence[str]) -> list[str]:
    """y, x, exog and the instruments, each once."""
    if unknown := [name for name in instruments if name not in data.series]:
        detail = (
            f"There is no series {listed(unknown)} for `instruments`{offer(unknown[0], list(data.series))}."
        )
        raise InputError("unknown_series", detail, "series")
    if roles.y in instruments:
        raise InputError("duplicate_series", f"{roles.y!r} cannot be both y and an instrument.", "y")
    return list(dict.fromkeys([roles.y, *roles.x, *roles.exog, *instruments]))


def usable(data: DataFields, roles: Roles, instruments: Sequence[str] = ()) -> Prepared:
    """The sample, unless it must be refused. Nothing here looks at whether the data suit the model."""
    frame, echo = complete_frame(data, series_used(data, roles, instruments), roles.exog)
    with naming_short_series(frame):
        model = modelled(data, frame, roles, instruments)
        notes = (*model.notes, *check_sample(model.sample))
    return Prepared(model.sample, model.frame, echo | model.fields | {"y": roles.y, "x": roles.x}, notes)


def prepare(data: DataFields, roles: Roles, instruments: Sequence[str] = ()) -> Prepared:
    """The `usable` sample, with the warnings about its series that every route gives."""
    prepared = usable(data, roles, instruments)
    cautions = series_notes(prepared.sample, prepared.frame, prepared.fields["transform"])
    return replace(prepared, notes=(*prepared.notes, *cautions))


def shape_of(data: DataFields, reserved: Sequence[str] = ()) -> Shape:
    """The dimensions of a request, without touching its values."""
    others = len(data.series) - 1 - len({*data.exog, *reserved})
    shifts = len(data.exog) + len(data.outliers) + sum(1 + isinstance(each, Break) for each in data.breaks)
    terms = len(TREND_TERMS[data.trend]) + (data.seasonal or 1) - 1 + shifts
    nobs = max(1, *map(len, data.series.values()))
    regressors = max(0, others) if data.x is None else len(data.x)
    return Shape(nobs, regressors, terms, shifts + (data.missing == "drop"))
