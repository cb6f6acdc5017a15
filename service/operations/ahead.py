"""A prepared sample carried forward, with the future values that a caller or the table gives for a forecast."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.errors import InputError, Note
from cointegrate.engine.core.rank import listed
from cointegrate.engine.core.sample import Sample
from cointegrate.service.operations.data import DataFields
from cointegrate.service.operations.events import events_of
from cointegrate.service.operations.prepare import Prepared, frame_of
from cointegrate.service.tables.frame import transform
from cointegrate.service.tables.future import extended
from cointegrate.service.tables.seasons import seasons_of

LONGEST_HORIZON = 1000


def trailing(data: DataFields, prepared: Prepared, names: Sequence[str]) -> dict[str, list[float]]:
    """The values that each series has in the rows after the sample, up to the first that is missing or has no log."""
    if not names or prepared.frame.periods[-1] + 1 == prepared.frame.length:
        return {}
    frame = frame_of(data, names)
    later = frame.values[:, frame.periods > prepared.frame.periods[-1]][:, :LONGEST_HORIZON]
    found = {}
    for name, values in zip(names, later, strict=True):
        is_logged = prepared.fields["transform"].get(name, "none").startswith("log")
        usable = values > 0 if is_logged else ~np.isnan(values)
        found[name] = values[np.logical_and.accumulate(usable)].tolist()
    return found


def trailing_note(names: Sequence[str]) -> Note:
    message = f"The forecast takes the future of {listed(names)} from the rows that follow the sample."
    return Note("future_from_table", message, "info")


def transformed(
    data: DataFields, prepared: Prepared, given: Mapping[str, Sequence[float]], steps: int, field: str
) -> dict[str, list[float]]:
    """The first `steps` of each, from the units of `series` to those after `transform`."""
    if not given:
        return {}
    past = frame_of(data, list(given))
    past = past.keeping(past.periods == prepared.frame.periods[-1])  # a difference needs the last row
    values = np.column_stack([past.values, [each[:steps] for each in given.values()]])
    frame = extended(prepared.frame, steps).keeping(slice(-steps - 1, None))
    try:
        frame = transform(replace(frame, names=past.names, values=values), prepared.fields["transform"])
    except InputError as error:
        error.field = field
        raise
    return dict(zip(given, frame.values[:, -steps:].tolist(), strict=True))


def ahead(
    data: DataFields,
    prepared: Prepared,
    horizon: int,
    future: Mapping[str, Sequence[float]],
    in_table: bool = False,
) -> tuple[Sample, list[str]]:
    """The sample on `horizon` further rows, and their labels. Its terms go on, and y and x are NaN there.

    `future` must hold each `exog` series, as `transformed` gives it. `in_table` says that the table has those rows.
    """
    sample, frame = prepared.sample, extended(prepared.frame, horizon, in_table)
    names = sample.exog.names if sample.exog else ()

    def longer(block: Columns, values: object = np.nan) -> Columns:
        later = np.broadcast_to(np.asarray(values, float), (1, block.width, horizon))
        return replace(block, values=np.concatenate([block.values, later], axis=2))

    events = events_of(data, frame).dummies if sample.events else None
    if events and sample.events:
        events = events.where(np.isin(events.names, sample.events.names))
    carried = replace(
        sample,
        y=longer(sample.y),
        x=longer(sample.x),
        exog=sample.exog and longer(sample.exog, [future[name] for name in names]),
        events=events,
        instruments={},
        clock=None if sample.clock is None else (frame.periods - frame.periods[0])[None],
        phases=seasons_of(frame, sample.seasonal).phases if sample.seasonal else None,
        trending=tuple(sample.is_lasting.tolist()),
    )
    return carried, frame.labels()[sample.nobs :]
