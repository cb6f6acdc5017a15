"""The labels of a long table as positions on one calendar."""

from dataclasses import replace
from graphlib import CycleError, TopologicalSorter

import numpy as np
import pandas as pd

from cointegrate.engine.core.arrays import IntArray
from cointegrate.engine.core.errors import InputError
from cointegrate.engine.core.rank import listed
from cointegrate.service.tables.frame import Frame, on_calendar
from cointegrate.service.tables.labels import Labels


def calendar_of(count: int, labels: list[str] | None, day_first: bool | None) -> Frame:
    """Its one series holds the position among the labels of each period, and NaN for a skipped one."""
    return on_calendar(["index"], np.arange(float(count))[None], labels, day_first)


def dated_periods(owners: IntArray, index: Labels, day_first: bool | None) -> tuple[IntArray, Frame]:
    codes, labels = index.codes, index.distinct
    calendar = calendar_of(len(labels), labels, day_first)
    if calendar.stamps is None:
        order = _label_order(owners, codes, labels)
        calendar = replace(calendar, values=np.array([order], float), dates=[labels[code] for code in order])
    known = np.flatnonzero(~np.isnan(calendar.values[0]))
    periods = np.empty(len(labels), np.int64)
    periods[calendar.values[0, known].astype(np.int64)] = known
    # That the distinct dates came in another order says nothing about the rows of any unit.
    by_unit = np.argsort(owners, kind="stable")
    is_sorted = not ((np.diff(periods[codes][by_unit]) < 0) & (np.diff(owners[by_unit]) == 0)).any()
    notes = tuple(note for note in calendar.notes if not (is_sorted and note.code == "dates_sorted"))
    return periods[codes], replace(calendar, notes=notes)


def _label_order(owners: IntArray, codes: IntArray, labels: list[str]) -> list[int]:
    """Labels that are no dates: numbers by size, and others in the order in which every unit has them."""
    numbers = pd.to_numeric(pd.Series(labels), errors="coerce").to_numpy(float)
    if not np.isnan(numbers).any():
        return [int(code) for code in np.argsort(numbers, kind="stable")]
    by_unit = np.argsort(owners, kind="stable")
    pairs = np.stack([codes[by_unit][:-1], codes[by_unit][1:]])[:, np.diff(owners[by_unit]) == 0]
    sorter = TopologicalSorter[int](dict.fromkeys(range(len(labels)), ()))
    for earlier, later in np.unique(pairs[:, pairs[0] != pairs[1]], axis=1).T.tolist():
        sorter.add(later, earlier)
    try:
        return list(sorter.static_order())
    except CycleError as error:
        shown = listed([labels[code] for code in error.args[1][1:]])
        detail = (
            f"The labels {shown} are no dates, and come in no one order. Use dates, or number the periods."
        )
        raise InputError("unreadable_dates", detail, "index") from None
