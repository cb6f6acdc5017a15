"""The periods that follow a frame."""

from dataclasses import replace

import numpy as np

from cointegrate.engine.core.arrays import BoolArray
from cointegrate.service.tables.dates.frequency import DAILY, MONTHS_IN, spell
from cointegrate.service.tables.dates.parse import Stamps
from cointegrate.service.tables.frame import Frame

_HOURS_IN_A_DAY, _HOURS_IN_A_WEEK = 24, 168


def extended(frame: Frame, horizon: int, in_table: bool = False) -> Frame:
    """The frame with `horizon` further rows, all missing. Labels that are no dates go on as +1, +2, ...

    Rows that are `in_table`, and were only trimmed from the frame, keep their labels.
    """
    end = int(frame.periods[-1]) + 1
    dates, stamps = frame.dates and frame.dates[:end], None
    if in_table:
        dates = frame.dates and frame.dates[: end + horizon]
        stamps = None if frame.stamps is None else frame.stamps[: end + horizon]
    elif dates and frame.stamps is not None:
        later = _following(frame.stamps[:end], frame.frequency or "irregular", horizon)
        dates = dates + spell(later, frame.frequency or "irregular")
        stamps = np.concatenate([frame.stamps[:end], later])
    elif dates:
        dates = dates + [f"+{step}" for step in range(1, horizon + 1)]
    return replace(
        frame,
        values=np.pad(frame.values, ((0, 0), (0, horizon)), constant_values=np.nan),
        dates=dates,
        periods=np.concatenate([frame.periods, end + np.arange(horizon)]),
        length=end + horizon,
        stamps=stamps,
    )


def _following(stamps: Stamps, frequency: str, horizon: int) -> Stamps:
    """Days and hours skip the times of the week that the data passed over. Holidays are not foreseen."""
    by_month = frequency in (*MONTHS_IN, "multiannual")
    past = stamps.astype("M8[M]" if by_month else "M8[D]" if frequency in DAILY else "M8[us]")
    step = np.sort(np.diff(past))[(len(past) - 2) // 2]
    if frequency not in (*DAILY, "hourly"):
        return np.asarray(past[-1] + step * np.arange(1, horizon + 1), "M8[us]")
    candidates = past[-1] + step * np.arange(1, _HOURS_IN_A_WEEK * horizon + 1)
    return np.asarray(candidates[_are_usual(candidates, past)][:horizon], "M8[us]")


def _are_usual(candidates: Stamps, past: Stamps) -> BoolArray:
    """By the hour of the week, or by the hour of the day where the past never came to that of the week."""
    seen, offered = (each.astype("M8[h]").astype(np.int64) for each in (past, candidates))
    span, usual = np.arange(seen[0], seen[-1] + 1), np.ones(len(offered), bool)
    for cycle in (_HOURS_IN_A_DAY, _HOURS_IN_A_WEEK):
        rows, chances = (np.bincount(hours % cycle, minlength=cycle) for hours in (seen, span))
        shares, slots = rows / np.maximum(chances, 1), offered % cycle
        usual = np.where(chances[slots] > 0, shares[slots] > 0.25 * shares.max(), usual)
    return usual
