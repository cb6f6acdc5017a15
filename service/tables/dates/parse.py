"""Labels to points in time. What one label leaves open, the whole column settles."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from cointegrate.engine.core.errors import InputError, Note
from cointegrate.service.tables.dates.spellings import Fields, Integers, split_fields

Stamps = NDArray[np.datetime64]

NOT_A_DATE = np.datetime64("NaT", "us")
# A bare number is taken for a date only within these years.
LIKELY_YEARS = (1600, 2200)
_LATEST_SHORT_YEAR = 2039
_MONTHS_IN = {"year": 12, "half": 6, "quarter": 3, "month": 1}


@dataclass(frozen=True, slots=True)
class Dates:
    stamps: Stamps  # the start of each label's period, in microseconds; NaT where it is no date
    spans: Integers  # the months that each label covers: 12, 6, 3, 1, or 0 for a day or an instant
    notes: tuple[Note, ...] = ()
    offset: int | None = None  # seconds by which the stamps are ahead of UTC, where the labels say so

    @property
    def readable(self) -> NDArray[np.bool_]:
        return ~np.isnat(self.stamps)

    @property
    def years(self) -> Integers:
        return self.stamps.astype("M8[Y]").astype(np.int64) + 1970

    def take(self, rows: Integers) -> "Dates":
        """Without the notes."""
        return Dates(self.stamps[rows], self.spans[rows], (), self.offset)


def parse_dates(labels: Sequence[str], day_first: bool | None = None) -> Dates:
    """Read trimmed labels. Raises only where the order of day and month cannot be told."""
    stamps = np.full(len(labels), NOT_A_DATE)
    spans = np.zeros(len(labels), np.int64)
    notes: list[Note] = []
    kinds, offset = split_fields(labels), None
    for kind, fields in kinds.items():
        span = 0
        if kind == "day_or_month":
            found, offset = _with_time(_settle_order(fields, labels, day_first, notes), fields, notes)
        elif kind in ("day", "compact_day"):
            found, offset = _with_time(_days(_years(fields), fields["month"], fields["day"]), fields, notes)
        elif kind == "week":
            found = _mondays(fields["year"], fields["part"])
        else:
            span, part = _periods(kind, fields)
            found = _days(_years(fields), (part - 1) * span + 1, np.ones_like(part))
        if kind.startswith("compact"):
            found[(fields["year"] < LIKELY_YEARS[0]) | (fields["year"] > LIKELY_YEARS[1])] = NOT_A_DATE
        stamps[fields.rows], spans[fields.rows] = found, span
        if fields["short_year"].any() and not np.isnat(found).all():
            first, last = np.nanmin(found).astype("M8[Y]"), np.nanmax(found).astype("M8[Y]")
            notes.append(two_digit_years(first, last))
    if "decimal" in kinds and "year" in kinds:  # 1990, 1990.25, ...: the whole number is a first quarter
        spans[kinds["year"].rows] = spans[kinds["decimal"].rows[0]]
    return Dates(stamps, spans, tuple(notes), offset)


def _days(year: Integers, month: Integers, day: Integers) -> Stamps:
    months = ((year - 1970) * 12 + month - 1).astype("M8[M]")
    days = months.astype("M8[D]") + (day - 1).astype("m8[D]")
    valid = (year >= 1000) & (month >= 1) & (month <= 12) & (days.astype("M8[M]") == months)
    return np.where(valid, days.astype("M8[us]"), NOT_A_DATE)


def _mondays(year: Integers, week: Integers) -> Stamps:
    """ISO week 1 is the one that holds 4 January."""
    fourth = (year - 1970).astype("M8[Y]").astype("M8[D]").astype(np.int64) + 3
    days = fourth - (fourth + 3) % 7 + 7 * (week - 1)
    valid = (year >= 1000) & (week >= 1) & (week <= 53)
    return np.where(valid, days.astype("M8[D]").astype("M8[us]"), NOT_A_DATE)


def _years(fields: Fields, field: str = "year") -> Integers:
    years, short = fields[field].copy(), fields["short_year"] == 1
    if short.any():
        years[short] = full_years(years[short])
    return years


def full_years(short: Integers) -> Integers:
    """Two-digit years form one run, so 47 ... 99, 00 ... 20 does not break at a pivot."""
    seen = np.unique(short)
    if len(seen) == 100:  # a century or more: only the order of the rows can tell
        run = np.unwrap(short, period=100).astype(np.int64)
    else:
        first = seen[np.argmax(np.diff(seen, prepend=seen[-1] - 100))]
        run = first + (short - first) % 100
    return np.asarray(run + (_LATEST_SHORT_YEAR - run.max()) // 100 * 100)


def two_digit_years(first: object, last: object) -> Note:
    return Note("two_digit_years", f"Two-digit years were read as {first} to {last}.")


def _periods(kind: str, fields: Fields) -> tuple[int, Integers]:
    """The months in a period, and each label's period within its year (0 for none)."""
    part, year = fields["part"], fields["year"]
    if kind == "year":
        return 12, np.ones_like(year)
    if kind in _MONTHS_IN:
        return _MONTHS_IN[kind], part
    if kind == "decimal":
        fraction = fields["fraction"] / 1e6
        for span in (12, 6, 3, 1):  # 1990.25, as R writes the second quarter
            steps = fraction * 12 / span
            if np.abs(steps - steps.round()).max() < 0.061 / span:
                return span, steps.round().astype(np.int64) + 1
        if np.isin(fields["fraction"], np.arange(1, 5) * 100_000).all():  # 1990.1 to 1990.4
            return 3, fields["fraction"] // 100_000
        months = np.isin(fields["fraction"], np.arange(1, 13) * 10_000).all()  # 1990.01 to 1990.12
        return 1, fields["fraction"] // 10_000 * months
    ends_next_year = (part == (year + 1) % 100) | (part == year + 1)
    if kind == "numbered" and len(part) > 1 and ends_next_year.all():  # 1990/91
        return 12, np.ones_like(year)
    # 1990:1, 1990-1 and 199001 count quarters or halves when the count starts again after 4 or 2.
    restarts = year.min() < year.max()
    if part.max() == 2 and restarts and len(np.unique(part)) == 2:
        return 6, part
    if part.max() <= 4 and (fields["colon"].all() or (restarts and len(np.unique(part)) == 4)):
        return 3, part
    return 1, part


def _with_time(days: Stamps, fields: Fields, notes: list[Note]) -> tuple[Stamps, int | None]:
    hour, minute, second, noon = fields["hour"], fields["minute"], fields["second"], fields["noon"]
    valid = (hour <= 24) & (minute < 60) & (second <= 60)
    hour = np.where(noon > 0, hour % 12 + 12 * (noon - 1), hour)
    seconds = (hour * 60 + minute) * 60 + second
    offset = fields["sign"] * (fields["zone"] * 60 + fields["zone_minute"]) * 60
    if len(zoned := np.flatnonzero(fields["sign"])):  # a time without an offset takes that of the row before
        offset = offset[np.maximum.accumulate(np.where(fields["sign"], np.arange(len(offset)), zoned[0]))]
    # Daily closes keep their local date across summer time; intraday data need one clock.
    if np.ptp(offset) and len(np.unique(days)) < len(days):
        seconds, offset = seconds - offset, 0 * offset
        notes.append(Note("times_in_utc", "The times carry different offsets and were compared in UTC."))
    stamps = np.where(valid, days + (seconds * 10**6 + fields["fraction"]).astype("m8[us]"), NOT_A_DATE)
    return stamps, int(offset[0]) if fields["sign"].any() and not np.ptp(offset) else None


def _settle_order(fields: Fields, labels: Sequence[str], day_first: bool | None, notes: list[Note]) -> Stamps:
    """Read 01/02/2024 as told, or in the only order that fits every label."""
    years = _years(fields)
    by_day = _days(years, fields["month"], fields["day"])
    by_month = _days(years, fields["day"], fields["month"])
    if day_first is not None:
        return by_day if day_first else by_month
    if fields["short_year"].all():
        by_year = _days(_years(fields, "day"), fields["month"], fields["year"])
        if _in_order(by_year) and not _in_order(by_day) and not _in_order(by_month):
            notes.append(Note("date_order", "Dates were read as year, month, day."))
            return by_year
    if np.array_equal(by_day, by_month, equal_nan=True):
        return by_day
    only_day = np.flatnonzero(np.isnat(by_month) & ~np.isnat(by_day))
    only_month = np.flatnonzero(np.isnat(by_day) & ~np.isnat(by_month))
    if len(only_day) or len(only_month):
        day_first = len(only_day) >= len(only_month)
        reason = f"{labels[fields.rows[(only_day if day_first else only_month)[0]]]!r} fits no other order"
    elif _steps_by_months(by_day) != _steps_by_months(by_month):
        day_first = _steps_by_months(by_day)
        reason = "only that order spaces them evenly"
    else:
        row = np.flatnonzero((by_day != by_month) & ~np.isnat(by_day))[0]
        detail = (
            f"The date {labels[fields.rows[row]]!r} is ambiguous: {by_day[row].astype('M8[D]')} with the day "
            f"first, {by_month[row].astype('M8[D]')} with the month first. Set day_first to true or false, "
            "or write dates as YYYY-MM-DD."
        )
        raise InputError("ambiguous_dates", detail, "day_first")
    notes.append(Note("date_order", f"Dates were read {'day' if day_first else 'month'} first: {reason}."))
    return by_day if day_first else by_month


def _in_order(stamps: Stamps) -> bool:
    steps = np.diff(stamps.astype(np.int64))
    return not np.isnat(stamps).any() and bool((steps >= 0).all() or (steps <= 0).all())


def _steps_by_months(stamps: Stamps) -> bool:
    """Whether the dates run evenly through more than a year, at most one a month."""
    steps = np.diff(np.unique(stamps[~np.isnat(stamps)]).astype("M8[M]").astype(np.int64))
    return bool(steps.sum() >= 12 and steps.min() > 0 and np.mean(steps == steps.min()) >= 0.8)
