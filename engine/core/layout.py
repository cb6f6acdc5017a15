"""A sample's terms and clock without its series: the setting in which a null is simulated."""

from dataclasses import dataclass

import numpy as np

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.deterministic import TREND_TERMS, Trend
from cointegrate.engine.core.sample import Sample, Shape


def squeezed(series: Array, nobs: int) -> Array:
    """Means over equal stretches, which keep breaks and impulses at their place in the sample."""
    if series.shape[1] == nobs:
        return series
    edges = np.arange(nobs + 1) * series.shape[1] // nobs
    return np.asarray(np.add.reduceat(series, edges[:-1], axis=1) / np.diff(edges))


@dataclass(frozen=True, slots=True)
class Layout:
    """The deterministic terms and clock of a sample. Arrays are held as bytes, so that it can key a cache."""

    nobs: int
    trend: Trend
    seasonal: int | None = None
    phases: bytes = b""
    shifts: bytes = b""
    exog: bytes = b""
    trending: tuple[bool, ...] = ()
    clock: bytes = b""

    @staticmethod
    def of(sample: Sample, nobs: int) -> "Layout":
        """The layout of the first replication, shortened to `nobs` rows.

        Seasons keep their period. Breaks, outliers, `exog` and gaps keep their relative place in the sample.
        """
        if not sample.dummies.names and sample.clock is None:
            return Layout(nobs, sample.trend)
        shifts, exog = (
            squeezed(sample.dummies.values[0, chosen], nobs).tobytes()
            for chosen in (sample.is_shift, sample.is_plain)
        )
        phases = b"" if sample.phases is None or nobs < sample.nobs else sample.phases[0].tobytes()
        rows = np.arange(nobs) * sample.nobs // nobs
        skipped = (sample.periods[0, rows] - rows) * nobs // sample.nobs
        clock = (np.arange(nobs) + skipped).tobytes() if skipped.any() else b""
        trending = tuple(sample.is_lasting.tolist())
        return Layout(nobs, sample.trend, sample.seasonal, phases, shifts, exog, trending, clock)

    def shape(self, k: int) -> Shape:
        """The shape of a sample with k regressors in this layout."""
        if not (self.seasonal or self.shifts or self.exog or self.clock):
            return Shape(self.nobs, k, len(TREND_TERMS[self.trend]))
        return self.around(np.zeros((1, 1, self.nobs)), np.zeros((1, k, self.nobs))).shape

    def around(self, y: Array, x: Array) -> Sample:
        """A sample with this layout, from y and x of shape (replications, columns, time)."""
        shifts, exog = (np.frombuffer(key).reshape(1, -1, self.nobs) for key in (self.shifts, self.exog))
        phases, clock = (
            np.frombuffer(key, np.int64)[None] if key else None for key in (self.phases, self.clock)
        )
        return Sample(
            Columns(("y",), y),
            Columns(tuple(f"x{j + 1}" for j in range(x.shape[1])), x),
            self.trend,
            self.seasonal,
            exog=Columns(("exog",) * exog.shape[1], exog) if self.exog else None,
            events=Columns(("shift",) * shifts.shape[1], shifts) if self.shifts else None,
            exog_enters="changes",
            clock=clock,
            phases=phases,
            trending=self.trending,
        )
