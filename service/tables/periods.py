"""The periods of a frame that a caller's date names."""

import re
from bisect import bisect_right
from dataclasses import replace

import numpy as np

from cointegrate.engine.core.errors import InputError
from cointegrate.service.tables.dates.calendar import spelt
from cointegrate.service.tables.dates.frequency import period_bounds
from cointegrate.service.tables.dates.parse import Dates, parse_dates
from cointegrate.service.tables.frame import Frame

Date = str | int | float

_CONTEXT = 400  # labels that settle what one date leaves open, such as the order of day and month
_CLOCK = re.compile(r"[T ]\d?\d:\d\d")
_ZONE = re.compile(r":\d\d[\d.]*\s?([+-]\d|Z|UTC|GMT)")


def locate(frame: Frame, date: Date, field: str, day_first: bool | None) -> range:
    """The periods that overlap the date, counted before any was cut. Between two periods, the range is empty."""
    text = spelt(date).strip()
    is_year = frame.stamps is not None and bool(re.fullmatch(r"\d{4}", text))
    if frame.dates and not is_year and text in frame.dates:
        return range(period := frame.dates.index(text), period + 1)
    if frame.dates is None and re.fullmatch(r"[0-9]{1,12}", text):
        return range(max(0, min(int(text) - 1, frame.length)), min(int(text), frame.length))
    if frame.dates and frame.stamps is not None:
        if frame.frequency == "monthly" and "." not in frame.dates[0]:  # so 1992.10 is no fraction of a year
            text = re.sub(r"^(\d{4})\.(0[1-9]|1[0-2])$", r"\1M\2", text)
        days = [] if is_year else [_CLOCK.split(label)[0] for label in frame.dates[:_CONTEXT]]
        dates = parse_dates([text, *days], day_first)
        if dates.readable[0]:
            begins, ends = period_bounds(frame.stamps, frame.frequency or "irregular")
            begin, end = _bounds(text, dates)
            instant, origin = _instant(text), _instant(frame.dates[0])
            if instant is not None and origin is not None:
                begin = frame.stamps[0] + (instant - origin)
                end = begin + np.timedelta64(1, "us")
            elif origin is not None and any(note.code == "times_in_utc" for note in frame.notes):
                last = _in_utc(frame.dates, end - np.timedelta64(1, "us"))
                begin, end = _in_utc(frame.dates, begin), last + np.timedelta64(1, "us")
            first = int(np.searchsorted(ends, begin, "right"))
            return range(first, max(first, int(np.searchsorted(begins, end))))
    kind = (
        "a row number" if frame.dates is None else "a label of `index`" if frame.stamps is None else "a date"
    )
    detail = f"`{field}` has {text[:60]!r}, which is not {kind}. The data run from {whole_span(frame)}."
    raise InputError("unknown_date", detail, field)


def _instant(text: str) -> np.datetime64 | None:
    """In UTC, if it is an ISO time with a zone."""
    if not re.search(r"\d:\d\d", text) or not re.match(r"\d{4}", text):
        return None
    dates = parse_dates([text])
    return None if dates.offset is None else dates.stamps[0] - np.timedelta64(dates.offset, "s")


def _in_utc(labels: list[str], local: np.datetime64) -> np.datetime64:
    """A time on the clock of the data, by the offset of the last row that is no later. Gaps have no offset."""
    zoned = [label for label in labels if _ZONE.search(label)] or labels
    row = bisect_right(zoned, local, key=lambda label: parse_dates([label]).stamps[0])
    return local - np.timedelta64(parse_dates([zoned[max(row - 1, 0)]]).offset or 0, "s")


def _bounds(text: str, dates: Dates) -> tuple[np.datetime64, np.datetime64]:
    begin = dates.stamps[0]
    if months := int(dates.spans[0]):
        return begin, (begin.astype("M8[M]") + np.timedelta64(months, "M")).astype("M8[us]")
    if re.search(r"\d:\d\d", text):
        return begin, begin + np.timedelta64(1, "us")
    return begin, begin + np.timedelta64(7 if re.search(r"\d\W?W\d", text, re.IGNORECASE) else 1, "D")


def whole_span(frame: Frame) -> str:
    return f"{frame.dates[0]} to {frame.dates[-1]}" if frame.dates else f"1 to {frame.length}"


def cut(frame: Frame, start: Date | None, end: Date | None, day_first: bool | None) -> Frame:
    """A frame that is still whole, from `start` to `end`. A coarser date covers all of its periods."""
    if start is None and end is None:
        return frame
    first = 0 if start is None else locate(frame, start, "start", day_first).start
    stop = frame.length if end is None else locate(frame, end, "end", day_first).stop
    if first >= stop:
        asked = " and ".join(
            f"`{name}` {date}" for name, date in (("start", start), ("end", end)) if date is not None
        )
        detail = f"No row is left with {asked[:200]}. The data run from {whole_span(frame)}."
        raise InputError("too_few_observations", detail, "end" if start is None else "start")
    kept = frame.keeping(slice(first, stop))
    if not np.isnan(kept.values).all(axis=0).any():
        return replace(kept, notes=tuple(note for note in kept.notes if note.code != "periods_skipped"))
    return kept
