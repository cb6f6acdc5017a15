"""Which rows of a long table belong to each unit."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from cointegrate.engine.core.arrays import IntArray
from cointegrate.service.tables.dates.calendar import Label
from cointegrate.service.tables.panel_periods import label_codes


@dataclass(frozen=True, slots=True)
class Units:
    """Positions count the rows once they are sorted by unit. Within a unit they stay as they came."""

    labels: list[str]  # in the order in which they first appear
    lengths: IntArray  # the number of rows of each
    firsts: IntArray  # the position of the first row of each
    order: IntArray | None  # the rows of the table in that order; None if it came so

    def rows(self, unit: int) -> slice:
        first = int(self.firsts[unit])
        return slice(first, first + int(self.lengths[unit]))


def split_units(units: Sequence[Label]) -> Units:
    if (
        len(units) > 1 and units[0] == units[1]
    ):  # probably sorted, and then only one label of each run is read
        runs, counts = zip(*[(label, len(list(rows))) for label, rows in groupby(units)], strict=True)
        labels, lengths = label_codes(runs)[1], np.array(counts)
        if len(labels) == len(runs):
            return Units(labels, lengths, np.cumsum(lengths) - lengths, None)
    owners, labels = label_codes(units)
    lengths = np.bincount(owners, minlength=len(labels))
    return Units(labels, lengths, np.cumsum(lengths) - lengths, np.argsort(owners, kind="stable"))
