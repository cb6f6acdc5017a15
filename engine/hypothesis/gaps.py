"""Periods that were dropped from a sample, as a bootstrap sees them."""

from dataclasses import dataclass, replace

import numpy as np

from cointegrate.engine.core.arrays import Array, IntArray
from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.deterministic import Trend
from cointegrate.engine.core.sample import Sample


@dataclass(frozen=True, slots=True)
class Gaps:
    """What the series did while no rows were recorded. Beyond their drift, it gets a random sign like any shock."""

    rows: IntArray  # those that follow a gap
    drift: Array  # (series, T): the growth during all the skipped periods so far
    shocks: Array  # (series, T): on each of `rows`, the change less the drift of its periods; else zero

    @staticmethod
    def of(sample: Sample, drift: Trend, first_wandering: int = 0) -> "Gaps":
        """The series before `first_wandering` are stationary, and so do not move on during a gap."""
        elapsed = np.diff(sample.periods[0], prepend=sample.periods[0, 0] - 1)
        changes = sample.levels.diff().padded(sample.nobs).values[0]
        changes[:first_wandering] = 0
        rate = changes.sum(axis=1, keepdims=True) / (elapsed.sum() - 1) * (drift != "n")
        shocks = np.where(elapsed > 1, changes - rate * elapsed, 0.0)
        return Gaps(np.flatnonzero(elapsed > 1), rate * np.cumsum(elapsed - 1), shocks)

    def closed(self, levels: Columns) -> Columns:
        """The series as if one usual period had passed in each gap."""
        return replace(levels, values=levels.values - self.drift - np.cumsum(self.shocks, axis=1))
