"""Counts that the API's processes share, so that the limits and the metrics are those of the whole service."""

import mmap
import os
import tempfile
from collections import defaultdict

import numpy as np

POOLS = ("quick", "spare", "compute", "bulk", "storage")
_PIDS = ("pid", "first_helper", "second_helper")
_LEVELS = (*_PIDS, "body_bytes", *(f"{pool}_{state}" for pool in POOLS for state in ("pending", "running")))
_MOST_TALLIES = 4096  # a route has some 30 at most
_ROW = np.dtype(
    [("levels", "i8", len(_LEVELS)), ("tallies", "f8", _MOST_TALLIES), ("names", "S128", _MOST_TALLIES)]
)


class Board:
    """Shared memory with a row for each process. Only its own event loop writes to a row, so nothing is locked.

    A level rises and falls, and ends with its process. A tally only grows, and passes to a replacement.
    """

    def __init__(self, rows: int = 1, row: int = 0, descriptor: int = -1) -> None:
        self.descriptor = descriptor
        table = np.frombuffer(mmap.mmap(descriptor, rows * _ROW.itemsize), _ROW)
        self._all_tallies, self._all_names = table["tallies"], table["names"]
        self._levels = dict(zip(_LEVELS, table["levels"].T, strict=True))
        self._row, self._tallies, self._names = row, self._all_tallies[row], self._all_names[row]
        self._places = {name.decode(): place for place, name in enumerate(self._names) if name}
        self._levels["pid"][row] = os.getpid()

    @staticmethod
    def for_processes(count: int) -> "Board":
        """The first row of a new board. The other processes open theirs by its `descriptor`."""
        if hasattr(os, "memfd_create"):  # needs no writable folder
            descriptor = os.memfd_create("board")
        else:
            with tempfile.TemporaryFile() as file:
                descriptor = os.dup(file.fileno())
        os.ftruncate(descriptor, count * _ROW.itemsize)
        return Board(count, 0, descriptor)

    def take(self, level: str, limit: float, amount: int = 1) -> bool:
        """Raise a level, unless its total would pass the limit. Of two that race, both may fail."""
        self._levels[level][self._row] += amount
        if self.total(level) <= limit:
            return True
        self.give_back(level, amount)
        return False

    def give_back(self, level: str, amount: int = 1) -> None:
        self._levels[level][self._row] -= amount

    def own(self, level: str) -> int:
        return int(self._levels[level][self._row])

    def total(self, level: str) -> int:
        return sum(self._levels[level].tolist())

    def pids(self) -> list[int]:
        """The API's processes, then their helpers."""
        return [pid for name in _PIDS for pid in self._levels[name].tolist() if pid]

    def set_helpers(self, pids: list[int]) -> None:
        for name, pid in zip(_PIDS[1:], [*pids, 0, 0], strict=False):
            self._levels[name][self._row] = pid

    def clear_levels(self, row: int) -> None:
        for level in self._levels.values():
            level[row] = 0

    def tally(self, name: str, amount: float = 1) -> None:
        if (place := self._places.get(name)) is None:
            place = self._places[name] = len(self._places)
            self._names[place] = name
        self._tallies[place] += amount

    def tallies(self) -> dict[str, float]:
        totals: defaultdict[str, float] = defaultdict(float)
        used = self._all_tallies > 0  # by then the name is whole
        for name, value in zip(self._all_names[used], self._all_tallies[used].tolist(), strict=True):
            totals[name.decode()] += value
        return totals
