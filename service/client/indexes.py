"""A pandas index as the labels of a request, and an answer's periods back on that index."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from cointegrate.service.tables.dates.calendar import spelt
from cointegrate.service.tables.dates.parse import LIKELY_YEARS, parse_dates
from cointegrate.service.tables.labels import Labels
from cointegrate.service.tables.layouts.date_labels import PERIOD_NAME
from cointegrate.service.tables.layouts.keys import UNIT_NAME

_LAST_DAYS = 25  # after this day of the month, a date stands for the month's end
_FEWEST_PERIODS = 10  # no unit of a panel can be used with fewer


def counts_rows(index: "pd.Index[Any]") -> bool:
    return isinstance(index, pd.RangeIndex) and index.start == 0


def holds_row_numbers(index: "pd.Index[Any]") -> bool:
    """Rows that were filtered or sorted keep their old numbers."""
    if index.name is not None or index.dtype.kind != "i":
        return False
    return len(index) > 0 and not LIKELY_YEARS[0] <= index.min() <= index.max() < LIKELY_YEARS[1]


def labels_of(index: "pd.Index[Any]") -> list[Any]:
    if isinstance(index, pd.PeriodIndex) and index.freqstr.startswith("W"):
        index = index.to_timestamp()
    if isinstance(index, pd.DatetimeIndex) and index.tz is None and index.is_normalized:
        return list(map(str, index.to_numpy().astype("M8[D]").tolist()))  # as below, but quicker
    return list(index.tolist() if index.dtype.kind in "iuf" else index.astype(str).tolist())


def long_labels(index: pd.MultiIndex, level: int, spell: "Callable[[pd.Index[Any]], list[Any]]") -> Labels:
    """One level, with each distinct label spelt only once. A missing one is `nan`, as pandas reads Namibia's NA."""
    rows = np.asarray(index.codes[level])  # −1 where the label is missing
    used = pd.unique(rows)  # in the order in which they first appear
    labels = [*spell(index.levels[level]), "nan"]
    positions = np.empty(len(labels), np.intp)
    positions[used] = np.arange(len(used))
    return Labels.coded(positions.take(rows), [labels[code] for code in used.tolist()])


def has_dates_first(index: pd.MultiIndex) -> bool:
    """Whether the first of two levels is more like dates than the second, as after `stack()`."""
    if index.nlevels != 2:
        return False
    first, second = index.levels
    if _declared_as_dates(first) != _declared_as_dates(second):
        return _declared_as_dates(first) > _declared_as_dates(second)
    could_be_periods = all(any(map(str.isdigit, label)) for label in _first_labels(second))
    if could_be_periods and len(first) < _FEWEST_PERIODS:
        return False
    return _written_as_dates(first) > _written_as_dates(second)


def _declared_as_dates(level: "pd.Index[Any]") -> tuple[bool, ...]:
    """The signs in its name and its type, the surest first."""
    return (
        not UNIT_NAME.fullmatch(str(level.name)),
        level.dtype.kind == "M" or isinstance(level, pd.PeriodIndex),
        bool(PERIOD_NAME.fullmatch(str(level.name))),
    )


def _written_as_dates(level: "pd.Index[Any]") -> tuple[bool, ...]:
    """The signs in its labels, the surest first. Codes such as 1004 can be read as years, but are none."""
    dates = parse_dates(_first_labels(level), day_first=True)
    are_dates = dates.readable & (dates.years >= LIKELY_YEARS[0]) & (dates.years < LIKELY_YEARS[1])
    return bool(are_dates.all()), level.dtype.kind in "iuf"


def _first_labels(level: "pd.Index[Any]") -> list[str]:
    return [spelt(label) for label in labels_of(level[:20])]


def on_index(
    paths: "pd.Series[Any] | pd.DataFrame", index: "pd.Index[Any]"
) -> "pd.Series[Any] | pd.DataFrame":
    """A Series or DataFrame by an answer's periods, on the caller's own index.

    A period that the index skips is left out. Periods that are all new, as in a forecast, continue the index.
    """
    sent = range(1, len(index) + 1) if counts_rows(index) else labels_of(index)
    positions = pd.Index(list(map(spelt, sent))).get_indexer(paths.index)
    if len(positions) and (positions < 0).all():
        return paths.set_axis(_continued(index, list(paths.index)).rename(index.name))
    return paths[positions >= 0].set_axis(index.take(positions[positions >= 0]))


def _continued(index: "pd.Index[Any]", periods: list[str]) -> "pd.Index[Any]":
    """The periods as labels of the index's kind, or as they are where that cannot be done."""
    if index.dtype.kind in "iuf" and all(map(str.isdigit, periods)):
        return pd.Index([int(period) - counts_rows(index) for period in periods])
    if isinstance(index, pd.PeriodIndex):
        return _stamps(periods, index.max().start_time).to_period(index.freqstr)
    if isinstance(index, pd.DatetimeIndex) and (index.tz is None or index.is_normalized):
        stamps = _stamps(periods, index.max())
        return stamps.as_unit(index.unit).tz_localize(index.tz, nonexistent="shift_forward")
    return pd.Index(periods)


def _stamps(periods: Sequence[str], like: pd.Timestamp) -> pd.DatetimeIndex:
    """Each year, quarter or month is stamped at the same place within it as `like` is."""
    dates = parse_dates(periods)
    starts, months_each = pd.DatetimeIndex(dates.stamps), int(dates.spans.max())
    if not months_each:
        return starts
    day = 31 if like.day > _LAST_DAYS else like.day
    within = pd.DateOffset(months=(like.month - 1) % months_each, day=day)
    return pd.DatetimeIndex([start + within for start in starts])
