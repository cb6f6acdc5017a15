"""A sample split into the rows that calibrate and the rows that are watched.

Whatever is estimated, or decided, comes from the calibration rows alone. That is why more rows never change an
earlier statistic.
"""

from dataclasses import dataclass, replace

import numpy as np

from cointegrate.engine.core.arrays import BoolArray, IntArray
from cointegrate.engine.core.cached import cached_property
from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.level_terms import effects, jumps
from cointegrate.engine.core.linalg import remainder
from cointegrate.engine.core.regression import Regression, least_squares
from cointegrate.engine.core.sample import Sample


@dataclass(frozen=True)
class Watch:
    """Rows 1..c of `sample` calibrate. Its later rows are those of the `horizon` that have come so far."""

    sample: Sample
    calibration_rows: int  # c
    horizon: int
    outliers: tuple[int, ...] = ()  # watched rows to pass over, counted from the sample's first as zero

    @property
    def watched(self) -> tuple[int, int]:
        """The half-open range of the watched rows."""
        return self.calibration_rows, self.sample.nobs

    @cached_property
    def calibration(self) -> Sample:
        """The sample as it stood at row c."""
        return self.sample.first_rows(self.calibration_rows)

    @cached_property
    def jumps(self) -> Columns:
        """`level_terms.jumps` on all the rows. Skipped periods are a term only if the calibration has some."""
        return jumps(self.sample if self.calibration.clock is not None else replace(self.sample, clock=None))

    def net(self) -> "Watch":
        """With y and x less the effects of their level terms, as the calibration rows estimate them."""
        sample = self.sample
        gamma = effects(self.calibration, self.calibration.levels)
        if gamma is None:
            return self
        levels = remainder(sample.levels, [sample.deterministic], gamma, (0, sample.nobs))
        return replace(self, sample=sample.with_levels(levels))

    def members(self, replications: IntArray) -> "Watch":
        """These replications alone."""
        return replace(self, sample=self.sample.members(replications))

    def counted(self, lags: int) -> BoolArray:
        """Which watched rows have no outlier on them or on the `lags` rows before."""
        counted = np.ones(self.sample.nobs, bool)
        for row in self.outliers:
            counted[row : row + lags + 1] = False
        return counted[self.calibration_rows :]

    def relation(self) -> Regression:
        """OLS of y on (D, x) in the calibration rows. Its `residuals` run on through the watched rows."""
        sample = self.sample
        rows = (0, self.calibration_rows)
        fitted = least_squares(sample.y, [sample.deterministic, sample.x], sample.strict, rows)
        return replace(fitted, rows=(0, sample.nobs))
