"""y's relation at a higher rank, as the only one among y and the x that have none of their own."""

from dataclasses import dataclass, replace

import numpy as np

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.estimators.base import Fit, InvertedTest
from cointegrate.engine.estimators.johansen import fixed_slopes


def narrowed(sample: Sample, rank: int) -> Sample:
    """The sample without the first `rank` − 1 of x, which have relations of their own."""
    return sample if rank == 1 else replace(sample, x=sample.x.select(slice(rank - 1, None)), removed=None)


@dataclass(frozen=True, slots=True)
class _Widened:
    inner: InvertedTest
    fixed: int

    def p_values(self, slopes: Array) -> Array:
        p_values = self.inner.p_values(slopes[self.fixed :])
        return np.pad(p_values, ((0, 0), (self.fixed, 0)), constant_values=np.nan)

    def check_level(self, level: float) -> int:
        return self.inner.check_level(level)

    def confidence_sets(self, level: float) -> Array:
        sets = np.insert(self.inner.confidence_sets(level), [0] * self.fixed, np.nan, axis=1)
        sets[:, : self.fixed, 0] = 0
        return sets


def widened(fit: Fit, rank: int) -> Fit:
    """With zeros for the x that were left out. Their adjustment is not estimated, so only y's is kept."""
    if rank == 1:
        return fit
    assert fit.inverted and fit.adjustment is not None and fit.adjustment_std_error is not None
    before = (rank - 1, 0)
    params = np.pad(fit.params, ((0, 0), before))
    return replace(
        fit,
        params=params,
        covariance=np.pad(fit.covariance, ((0, 0), before, before)),
        inverted=_Widened(fit.inverted, rank - 1),
        adjustment=fit.adjustment[:, :1],
        adjustment_std_error=fit.adjustment_std_error[:, :1],
        left_out=fixed_slopes(params, rank),
    )
