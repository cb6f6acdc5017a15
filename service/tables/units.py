"""Which rows of a long table belong to each unit."""

from dataclasses import dataclass

import numpy as np

from cointegrate.engine.core.arrays import IntArray
from cointegrate.service.tables.labels import Labels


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


def split_units(units: Labels) -> Units:
    lengths = np.bincount(units.codes, minlength=len(units.distinct))
    is_sorted = (units.codes[1:] >= units.codes[:-1]).all()
    order = None if is_sorted else np.argsort(units.codes, kind="stable")
    return Units(units.distinct, lengths, np.cumsum(lengths) - lengths, order)
