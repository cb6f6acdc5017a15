"""A prepared sample carried forward, for forecasts."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.errors import InputError
from cointegrate.engine.core.rank import listed
from cointegrate.engine.core.sample import Sample
from cointegrate.service.operations.data import DataFields
from cointegrate.service.operations.events import events_of
from cointegrate.service.operations.prepare import Prepared
from cointegrate.service.tables.future import extended
from cointegrate.service.tables.seasons import seasons_of


def ahead(
    data: DataFields, prepared: Prepared, horizon: int, future: Mapping[str, Sequence[float]], field: str
) -> tuple[Sample, list[str]]:
    """The sample on `horizon` further rows, and their labels. Its terms go on, and y and x are NaN there.

    `future` must hold each `exog` series, as the model sees it. `field` is its name in the request.
    """
    sample, frame = prepared.sample, extended(prepared.frame, horizon)
    names = sample.exog.names if sample.exog else ()
    if short := [name for name in names if len(future.get(name, ())) < horizon]:
        detail = f"A forecast needs {horizon} future values of {listed(short)}. Give them in `{field}`."
        raise InputError("future_values_needed", detail, field)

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
        exog=sample.exog and longer(sample.exog, [future[name][:horizon] for name in names]),
        events=events,
        instruments={},
        clock=None if sample.clock is None else (frame.periods - frame.periods[0])[None],
        phases=seasons_of(frame, sample.seasonal).phases if sample.seasonal else None,
        trending=tuple(sample.is_lasting.tolist()),
    )
    return carried, frame.labels()[sample.nobs :]
