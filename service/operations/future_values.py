"""The future values that a caller gives for a forecast."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from cointegrate.engine.core.errors import InputError
from cointegrate.service.operations.data import DataFields
from cointegrate.service.operations.prepare import Prepared, frame_of
from cointegrate.service.tables.frame import transform
from cointegrate.service.tables.future import extended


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
