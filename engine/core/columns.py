"""Named series on a common clock, so that lags and differences line themselves up."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import compress

import numpy as np

from cointegrate.engine.core.arrays import Array, BoolArray, IntArray


@lru_cache(1024)
def _lagged(names: tuple[str, ...], periods: int) -> tuple[str, ...]:
    return tuple(f"{name}[t{-periods:+d}]" for name in names)


@dataclass(frozen=True, slots=True)
class Columns:
    """Series of shape (replications, columns, time), the first value of which belongs to row `start`.

    A replication axis of length one is shared by the whole batch. A regression leaves out an `optional` column
    that adds nothing on its rows, such as a dummy that is constant there; any other such column is an error.
    """

    names: tuple[str, ...]
    values: Array
    start: int = 0
    optional: bool = False

    @property
    def width(self) -> int:
        """The number of series."""
        return len(self.names)

    @property
    def stop(self) -> int:
        """The row after the last."""
        return self.start + int(self.values.shape[2])

    def rows(self, start: int, stop: int) -> Array:
        """A view of the values on rows start..stop − 1 of the common clock."""
        return self.values[:, :, start - self.start : stop - self.start]

    def since(self, start: int) -> "Columns":
        """The series from row `start` on."""
        return Columns(self.names, self.rows(start, self.stop), start, self.optional)

    def lag(self, periods: int) -> "Columns":
        """The series `periods` rows earlier; a negative number leads."""
        if periods == 0:
            return self
        return Columns(_lagged(self.names, periods), self.values, self.start + periods, self.optional)

    def lags(self, first: int, last: int) -> list["Columns"]:
        """One block for each lag from `first` to `last`, both included."""
        return [self.lag(periods) for periods in range(first, last + 1)]

    def diff(self, periods: int = 1) -> "Columns":
        """v_t − v_{t−periods}."""
        prefix = "Δ" if periods == 1 else f"Δ{periods} "
        change = self.values[:, :, periods:] - self.values[:, :, :-periods]
        names = tuple(prefix + name for name in self.names)
        return Columns(names, change, self.start + periods, self.optional)

    def select(self, positions: slice) -> "Columns":
        """The series at these positions, as a view."""
        return Columns(self.names[positions], self.values[:, positions], self.start, self.optional)

    def where(self, chosen: BoolArray) -> "Columns":
        """The series for which `chosen` is true."""
        return Columns(tuple(compress(self.names, chosen)), self.values[:, chosen], self.start, self.optional)

    def scaled(self, scales: Array | None) -> "Columns":
        """Each row times its scale, for weighted least squares. `scales` is (replications, 1, T), or None for ones."""
        if scales is None or not self.names:
            return self
        stop = min(self.stop, scales.shape[2])
        values = self.rows(self.start, stop) * scales[:, :, self.start : stop]
        return Columns(self.names, values, self.start, self.optional)

    def padded(self, nobs: int) -> "Columns":
        """The series on rows 0..nobs − 1, with zeros before their first value."""
        values = np.zeros((*self.values.shape[:2], nobs))
        values[:, :, self.start :] = self.rows(self.start, max(nobs, self.start))
        return Columns(self.names, values, 0, self.optional)

    def members(self, replications: IntArray | slice) -> "Columns":
        """These replications alone. Series that the whole batch shares stay as they are."""
        if len(self.values) == 1:
            return self
        return Columns(self.names, self.values[replications], self.start, self.optional)


def common_rows(blocks: Sequence[Columns]) -> tuple[int, int]:
    """The rows that every non-empty block covers."""
    filled = [block for block in blocks if block.names]
    stops = [block.start + block.values.shape[2] for block in filled]
    return max([block.start for block in filled]), min(stops)


def names_of(blocks: Sequence[Columns]) -> tuple[str, ...]:
    """The names of the blocks' columns, in order."""
    return tuple([name for block in blocks for name in block.names])


def join(blocks: Sequence[Columns], rows: tuple[int, int] | None = None) -> Columns:
    """The blocks side by side in one new array, on their common rows unless `rows` is given."""
    start, stop = rows or common_rows(blocks)
    names, position, optional = names_of(blocks), 0, False
    values = np.empty((max([len(block.values) for block in blocks]), len(names), stop - start))
    for block in blocks:
        if width := len(block.names):
            values[:, position : position + width] = block.rows(start, stop)
            position += width
            optional |= block.optional
    return Columns(names, values, start, optional)


@lru_cache(64)
def no_columns(nobs: int) -> Columns:
    """A block of no series on `nobs` rows."""
    return Columns((), np.empty((1, 0, nobs)))
