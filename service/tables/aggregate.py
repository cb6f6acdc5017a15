"""Bring series to a coarser frequency."""

from dataclasses import replace

import numpy as np
import pandas as pd

from cointegrate.engine.core.errors import InputError, Note
from cointegrate.service.tables.align import Aligned
from cointegrate.service.tables.dates.frequency import DAILY, MONTHS_IN, period_bounds
from cointegrate.service.tables.dates.parse import Stamps

_DAY = np.timedelta64(1, "D")
_DAYS_IN = {name: 30 * months for name, months in MONTHS_IN.items()} | {"weekly": 7, "biweekly": 14}
_DAYS_IN |= dict.fromkeys(DAILY, 1)
_WORDS = {"last": "last value", "mean": "mean", "sum": "sum"}


def days_in(part: Aligned) -> float:
    """The rough length of a period, to rank frequencies by."""
    if part.frequency in _DAYS_IN or len(part.stamps) < 2:
        return _DAYS_IN.get(part.frequency, 0)
    return float(np.median(np.diff(part.stamps) / _DAY))


def to_one_frequency(
    parts: list[tuple[str, Aligned]], how: str, frequency: str | None, notes: list[Note]
) -> list[tuple[str, Aligned]]:
    """Every part at `frequency`, or else at that of the coarsest part."""
    coarsest = max((part for _, part in parts), key=days_in)
    target = frequency or coarsest.frequency
    if all(part.frequency == target for _, part in parts):
        return parts
    if target not in _DAYS_IN or (frequency and days_in(coarsest) > _DAYS_IN[frequency]):
        detail = f"The coarsest dates are {coarsest.frequency}, so the series cannot be aggregated to "
        raise InputError("mixed_frequencies", detail + f"{frequency or 'them'}. Set frequency.", "frequency")
    joined = []
    for title, part in parts:
        if part.frequency != target and not {part.frequency, target} <= set(DAILY):
            message = (
                f"{title} is {part.frequency.replace('_', ' ')} and was made {target.replace('_', ' ')} by each "
                f"period's {_WORDS[how]}. Periods that it covers only in part count as missing."
            )
            notes.append(Note("aggregated", message, "info"))
            part = _aggregated(part, how, target, coarsest.stamps[0])
        joined.append((title, part))
    return joined


def _bounds(stamps: Stamps, target: str, anchor: np.datetime64) -> tuple[Stamps, Stamps]:
    """The period of each stamp. A week ends on the weekday of `anchor`."""
    if target not in ("weekly", "biweekly"):
        return period_bounds(stamps, target)
    days, length = stamps.astype("M8[D]"), _DAYS_IN[target] * _DAY
    ends = days + (anchor.astype("M8[D]") - days) % length + _DAY
    return (ends - length).astype("M8[us]"), ends.astype("M8[us]")


def _aggregated(part: Aligned, how: str, target: str, anchor: np.datetime64) -> Aligned:
    starts, ends = _bounds(part.stamps, target, anchor)
    starts, firsts, periods = np.unique(starts, return_index=True, return_inverse=True)
    ends, present = ends[firsts], ~np.isnan(part.values)
    grouped = pd.DataFrame(part.values).groupby(periods)
    values, counts = grouped.agg(how).to_numpy(copy=True), grouped.count().to_numpy()
    own_starts, own_ends = period_bounds(part.stamps, part.frequency)
    rows = pd.DataFrame(np.where(present, np.arange(len(present))[:, None], np.nan)).groupby(periods)
    first, last = (each.fillna(0).to_numpy(np.intp) for each in (rows.min(), rows.max()))
    # Days off and the ends of weeks leave a few days uncovered; months and quarters leave none.
    slack = 0 if part.frequency in MONTHS_IN else max(min(6, _DAYS_IN[target] // 2 + 1), days_in(part))
    covered = (counts > 0) & ((ends[:, None] - own_ends[last]) / _DAY <= slack)
    if how != "last":
        covered &= (own_starts[first] - starts[:, None]) / _DAY <= slack
        if part.frequency in (*MONTHS_IN, "weekly", "biweekly"):
            covered &= counts == last - first + 1
    values[~covered] = np.nan
    if not covered.any():
        detail = f"The {part.frequency} dates cover no whole {target} period."
        raise InputError("no_data", detail, "aggregate")
    kept = slice(*(np.flatnonzero(covered.any(axis=1))[[0, -1]] + [0, 1]))
    stamps = ends - _DAY if target in ("weekly", "biweekly") else starts
    return replace(part, values=values[kept], stamps=stamps[kept], frequency=target)
