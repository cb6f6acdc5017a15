"""Pairs of series as a batch."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from cointegrate.engine.core.arrays import Array, BoolArray, IntArray
from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.parallel import parallel_map
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.core.work import block_size


@dataclass(frozen=True, slots=True)
class Pairs:
    """Pair i is series[y[i]] on series[x[i]]. `model` is any one pair, and gives the rows and terms of all."""

    model: Sample
    series: Array  # (series, time)
    y: IntArray
    x: IntArray

    @staticmethod
    def among(model: Sample, series: Array, first_only: bool = False) -> "Pairs":
        """Each series, or only the first, on every later one."""
        y, x = np.triu_indices(1 if first_only else len(series), 1, len(series))
        return Pairs(model, series, y, x)

    def select(self, which: IntArray | slice) -> "Pairs":
        """Some of the pairs, by position."""
        return replace(self, y=self.y[which], x=self.x[which])

    def swapped(self, where: BoolArray | bool = True) -> "Pairs":
        """With x on the left in these pairs."""
        return replace(self, y=np.where(where, self.x, self.y), x=np.where(where, self.y, self.x))

    def in_blocks(self, compute: Callable[[Sample], Array], size: int | None = None) -> Array:
        """`compute` on batches of `size` pairs, joined along the last axis, which must be that of the pairs."""
        step = size or block_size(self.model.nobs)

        def run(first: int) -> Array:
            block = self.select(slice(first, first + step))
            y, x = (Columns(("",), self.series[side, None]) for side in (block.y, block.x))
            return compute(replace(self.model, y=y, x=x, strict=False))

        return np.concatenate(parallel_map(run, range(0, len(self.y), step)) or [np.zeros(0)], axis=-1)
