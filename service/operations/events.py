"""A request's `breaks` and `outliers` as dummies on the rows of its frame."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.deterministic import polynomial
from cointegrate.engine.core.errors import InputError, Note
from cointegrate.engine.core.linalg import LEFT_OUT, qr_factor
from cointegrate.engine.core.rank import listed
from cointegrate.service.operations.data import Break, DataFields, DatedBreak
from cointegrate.service.tables.frame import Frame
from cointegrate.service.tables.periods import Date, locate, whole_span

Kind = Literal["break", "trend_break", "outlier"]

_MOST_ROWS_IN_AN_OUTLIER = 31


@dataclass(frozen=True, slots=True)
class Events:
    dummies: Columns | None
    breaks: list[DatedBreak]
    outliers: list[str]
    notes: tuple[Note, ...]


def left_out_note(names: list[str]) -> Note:
    message = f"Left out, since the rows in use cannot tell such a term from the others: {listed(names)}."
    return Note("dummy_left_out", message)


def _periods(data: DataFields, frame: Frame, date: Date, field: str) -> range:
    found = locate(frame, date, field, data.day_first)
    if not found and (field == "outliers" or found.start in (0, frame.length)):
        detail = f"`{field}` has {date}, for which there is no row. The data run from {whole_span(frame)}."
        raise InputError("unknown_date", detail, field)
    if field == "outliers" and len(found) > _MOST_ROWS_IN_AN_OUTLIER:
        detail = f"The outlier {date} covers {len(found)} rows. Name single rows, or give two `breaks`."
        raise InputError("too_many_terms", detail, field)
    return found


def events_of(data: DataFields, frame: Frame) -> Events:
    """A step is 1 from its date on, a trend break counts 1, 2, ... from there, and an outlier is 1 on its date."""
    if not data.breaks and not data.outliers:
        return Events(None, [], [], ())
    periods, nobs = frame.periods, len(frame.periods)
    asked: set[tuple[int, Kind]] = set()
    for each in (each if isinstance(each, Break) else Break(at=each) for each in data.breaks):
        period = _periods(data, frame, each.at, "breaks").start
        asked |= {(period, "break"), (period, "trend_break" if each.kind == "trend" else "break")}
    for date in data.outliers:
        asked |= {(period, "outlier") for period in _periods(data, frame, date, "outliers")}
    terms = sorted(asked, key=lambda term: (term[1] == "outlier", term))
    labels = [frame.dates[period] if frame.dates else str(period + 1) for period, _ in terms]
    values = np.empty((1, len(terms), nobs))
    for row, (period, kind) in zip(values[0], terms, strict=True):
        since = np.maximum(periods - period + 1, 0)
        row[:] = since if kind == "trend_break" else since == 1 if kind == "outlier" else since > 0
    names = tuple(f"{kind}_{label}" for (_, kind), label in zip(terms, labels, strict=True))
    dummies = Columns(names, values, optional=True)
    trend = polynomial("c" if data.trend == "n" else data.trend, nobs, (periods - periods[0])[None])
    used = np.diagonal(qr_factor([trend, dummies], (0, nobs))[0])[trend.width :] != LEFT_OUT
    kept = [(kind, label) for (_, kind), label, is_used in zip(terms, labels, used, strict=True) if is_used]
    breaks = {label: kind for kind, label in kept if kind != "outlier"}
    return Events(
        dummies.where(used) if used.any() else None,
        [DatedBreak(at=at, kind="level" if kind == "break" else "trend") for at, kind in breaks.items()],
        [label for kind, label in kept if kind == "outlier"],
        () if used.all() else (left_out_note(list(dummies.where(~used).names)),),
    )
