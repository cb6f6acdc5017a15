"""The `index` of a request: dates or labels to a sorted, regular calendar."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from cointegrate.engine.core.errors import InputError, Note
from cointegrate.service.tables.dates.frequency import BY_MONTHS, DAILY, Grid, infer_grid, spell
from cointegrate.service.tables.dates.parse import LIKELY_YEARS, Dates, Stamps, parse_dates
from cointegrate.service.tables.wording import listed

Label = str | int | float

_LONGEST_HOLIDAY = np.timedelta64(12, "D")
_SKIPS_ALWAYS_ALLOWED = 1_000  # beyond this, no more periods are inserted than there are dates
_MOST_CHARACTERS_KEPT = 2**17  # in the labels of one calendar: some fifty years of trading days


@dataclass(frozen=True, slots=True)
class Calendar:
    """It may be shared by several requests, so nothing in it may be changed."""

    labels: list[str]  # oldest first, with skipped periods inserted
    rows: NDArray[np.intp]  # each label's position in the caller's index; -1 for a skipped period
    frequency: str | None  # None for plain labels
    periods_per_year: float | None
    notes: tuple[Note, ...]
    stamps: Stamps | None = None  # the point in time of each label; None for plain labels


def spelt(label: Label) -> str:
    return label if isinstance(label, str) else str(label).removesuffix(".0")


def read_calendar(index: Sequence[Label], day_first: bool | None = None) -> Calendar:
    """Sort dates, infer their frequency and mark skipped periods. Other labels keep their order."""
    labels = tuple(map(spelt, index))
    read = _remembered if sum(map(len, labels)) <= _MOST_CHARACTERS_KEPT else _read
    return read(labels, day_first)


def _read(labels: tuple[str, ...], day_first: bool | None) -> Calendar:
    dates = parse_dates([label.strip() for label in labels], day_first)
    if labels and dates.readable.all():
        return arrange(labels, dates)
    if _meant_as_dates(labels, dates):
        unreadable = [labels[row] for row in np.flatnonzero(~dates.readable)]
        detail = f"The index holds dates, but not {listed(unreadable)}. Correct or remove these labels."
        raise InputError("unreadable_dates", detail, "index")
    if len(set(labels)) < len(labels):
        repeated = [label for label, count in Counter(labels).items() if count > 1]
        detail = f"The index repeats {listed(repeated)}. Keep one of each."
        raise InputError("duplicate_labels", detail, "index")
    return Calendar(list(labels), np.arange(len(labels)), None, None, ())


# A loop over pairs sends the same dates each time, and reading them takes longer than a test does.
_remembered = lru_cache(16)(_read)


def _meant_as_dates(labels: Sequence[str], dates: Dates) -> bool:
    readable = dates.readable
    if not readable.any() or readable.mean() < 0.5:
        return False
    if not all(
        labels[row].replace(".", "", 1).lstrip("-").isdigit() for row in np.flatnonzero(~readable).tolist()
    ):
        return True
    # A count such as 1..5000 passes through numbers that look like years.
    years = dates.years[readable]
    return bool(np.sum((years >= LIKELY_YEARS[0]) & (years <= LIKELY_YEARS[1])) >= 0.75 * len(labels))


def arrange(labels: Sequence[str], dates: Dates) -> Calendar:
    """The calendar of readable dates."""
    span = _single_span(labels, dates)
    order = np.argsort(dates.stamps, kind="stable")
    stamps, ordered = dates.stamps[order], np.array(labels, dtype=object)[order]
    repeats = stamps[1:] == stamps[:-1]
    if repeats.any():
        repeated = list(dict.fromkeys(ordered[1:][repeats]))
        detail = f"Duplicate dates: {listed(repeated)}. Keep one row for each date."
        raise InputError("duplicate_dates", detail, "index")
    grid = infer_grid(stamps, span)
    notes = [*dates.notes, *_spacing_notes(ordered, stamps, grid)]
    if (np.diff(order) < 0).any():
        was = "newest first" if (np.diff(order) < 0).all() else "out of order"
        notes.append(Note("dates_sorted", f"The dates were {was} and have been sorted oldest first."))
    length = int(grid.positions[-1]) + 1
    if grid.step is not None and length > len(order):
        if length - len(order) > max(len(order), _SKIPS_ALWAYS_ALLOWED):
            jump = int(np.argmax(np.diff(grid.positions)))
            detail = (
                f"The dates look {grid.frequency} but skip {length - len(order):,} periods, the most between "
                f"{ordered[jump]!r} and {ordered[jump + 1]!r}. Check these dates, or leave out the index."
            )
            raise InputError("sparse_dates", detail, "index")
        unit = np.datetime_data(grid.step.dtype)[0]
        filled = (stamps[0].astype(f"M8[{unit}]") + np.arange(length) * grid.step).astype("M8[us]")
        rows, written = np.full(length, -1, np.intp), np.empty(length, object)
        rows[grid.positions], written[grid.positions], filled[grid.positions] = order, ordered, stamps
        written[rows < 0] = skipped = spell(filled[rows < 0], grid.frequency)
        notes.append(Note("periods_skipped", f"The dates skip {listed(skipped)}; each counts as a gap."))
        order, ordered, stamps = rows, written, filled
    return Calendar(ordered.tolist(), order, grid.frequency, grid.periods_per_year, tuple(notes), stamps)


def _single_span(labels: Sequence[str], dates: Dates) -> int:
    """The months that a label covers. Days may mix with periods; years and quarters may not."""
    coarse, fine = int(dates.spans.max()), int(dates.spans.min())
    if coarse != fine and (fine > 0 or coarse == 12):
        detail = (
            f"The dates mix {BY_MONTHS[coarse]} labels such as {labels[int(dates.spans.argmax())]!r} with "
            f"finer ones such as {labels[int(dates.spans.argmin())]!r}. Keep one frequency."
        )
        raise InputError("mixed_frequencies", detail, "index")
    return fine


def _spacing_notes(labels: NDArray[np.object_], stamps: Stamps, grid: Grid) -> list[Note]:
    if grid.step is not None or len(stamps) < 3:
        return []
    steps = np.diff(stamps)
    widest = int(np.argmax(steps))
    if steps.min() == steps.max() or (grid.frequency in DAILY and steps[widest] <= _LONGEST_HOLIDAY):
        return []
    message = (
        f"The dates are not evenly spaced; the longest step is from {labels[widest]!r} to "
        f"{labels[widest + 1]!r}. Rows are treated as consecutive observations."
    )
    return [Note("uneven_dates", message)]
