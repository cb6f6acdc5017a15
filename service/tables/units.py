"""Which rows of a long table belong to each unit."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cointegrate.engine.core.arrays import IntArray
from cointegrate.service.tables.dates.calendar import Label
from cointegrate.service.tables.panel_periods import label_codes


@dataclass(frozen=True, slots=True)
class Units:
    labels: list[str]  # in the order in which they first appear
    lengths: IntArray  # the number of rows of each
    firsts: IntArray  # where the rows of each begin in `order`
    order: IntArray  # the table's rows, unit by unit, and within a unit as they came

    def rows(self, units: IntArray) -> IntArray:
        """Of units that have one length: (units, rows)."""
        return self.order[self.firsts[units, None] + np.arange(self.lengths[units[0]])]


def split_units(units: Sequence[Label]) -> Units:
    owners, labels = label_codes(units)
    lengths = np.bincount(owners, minlength=len(labels))
    return Units(labels, lengths, np.cumsum(lengths) - lengths, np.argsort(owners, kind="stable"))
