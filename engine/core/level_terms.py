"""Terms that shift the levels of the series: seasons, breaks, outliers, and `exog` that enters in levels.

The rule is that adding γ'D to y or to any x changes no slope, statistic or p-value. Two steps keep it.

1. Every method and test, on data and on draws alike, sees the series `net` of these terms. Their effects are
   estimated from the differences, since a regression in levels on a step leaves a false jump of order √T in an
   integrated series (Saikkonen and Lütkepohl, 2000). The estimate is linear, so what was added drops out exactly.
2. A regression with p lagged differences holds ΔD at lags 0 to p beside D (Johansen, Mosconi and Nielsen, 2000),
   which takes up the error of that estimate. The count of skipped periods is one more such term, so that the
   drift during a gap is no shock.
"""

from dataclasses import replace
from typing import ClassVar

import numpy as np

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.columns import Columns, join, no_columns
from cointegrate.engine.core.deterministic import with_a_line
from cointegrate.engine.core.linalg import remainder
from cointegrate.engine.core.options import Options
from cointegrate.engine.core.regression import projection_weights
from cointegrate.engine.core.sample import ExogEnters, Sample, Shape
from cointegrate.engine.core.work import regression_seconds


class Procedure(Options):
    """An estimator or a test."""

    exog_default: ClassVar[ExogEnters | None] = None  # None: `exog` is a regressor like any other
    models_changes: ClassVar[bool] = False  # whether it has an equation of the changes for `exog` to enter

    def reading(self, sample: Sample) -> Sample:
        """The sample with `exog_enters` set to this procedure's default, if the caller left it open."""
        if sample.exog and not sample.exog_enters:
            return replace(sample, exog_enters=self.exog_default)
        return sample

    def view(self, sample: Sample) -> Sample:
        """The sample that the procedure works on: y and x net of the terms that shift their levels."""
        return net(self.reading(sample))

    def series_needed(self) -> tuple[str, ...]:
        """The names of any series that the options call for besides y, x and exog, such as instruments."""
        return ()

    def columns(self, shape: Shape) -> float:
        """The width of the largest regression, apart from D."""
        return 2 * shape.regressors + 2

    def seconds(self, shape: Shape) -> float:
        """The nominal time of one replication."""
        return regression_seconds(shape, self.columns(shape))


def effects(sample: Sample, series: Columns) -> Array | None:
    """γ, the effect of each term of D on each series, from least squares of Δseries on ΔD and a drift.

    The shape is (replications, D, series), with zeros for the terms that `net` does not remove. None means that
    there is nothing to remove. Across gaps a trend is removed too, so that no filter or instrument sees its steps
    as movement.
    """
    in_levels = ~sample.is_plain
    detrends = sample.clock is not None and sample.trend in ("ct", "ctt")
    if not detrends and not in_levels.any():
        return None
    time = sample.trend_terms(with_a_line(sample.trend)).select(slice(1, None))
    target = series.diff()
    terms = replace(join([sample.dummies.where(in_levels), time]).diff(), optional=True)
    if sample.clock is not None:  # a change over g periods has g times the variance
        weights = np.diff(sample.clock)[:, None] ** -0.5
        target, terms = (replace(block, values=block.values * weights) for block in (target, terms))
    estimates = projection_weights(target, [terms], False, (1, sample.nobs))
    gamma = np.zeros((len(estimates), sample.deterministic.width, series.width))
    first_dummy = sample.deterministic.width - sample.dummies.width
    gamma[:, first_dummy + np.flatnonzero(in_levels)] = estimates[:, : -time.width]
    if detrends:
        gamma[:, 1] = estimates[:, -time.width]
    return gamma


def _less(sample: Sample, series: Columns, weights: Array) -> Columns:
    return remainder(series, [sample.deterministic], weights, (0, sample.nobs))


def net_series(sample: Sample, series: Columns) -> Columns:
    """Any series on the sample's rows, less the effects of its level terms."""
    gamma = effects(sample, series)
    return series if gamma is None else _less(sample, series, gamma)


def net(sample: Sample) -> Sample:
    """The sample with y and x less the effects of its level terms, which stay in D."""
    if not sample.dummies.names and sample.clock is None:
        return sample
    gamma = effects(sample, sample.levels)
    if gamma is None:
        return sample
    y, x = _less(sample, sample.y, gamma[:, :, :1]), _less(sample, sample.x, gamma[:, :, 1:])
    return replace(sample, y=y, x=x, removed=gamma)


def jumps(sample: Sample) -> Columns:
    """ΔD of the terms other than seasons that shift the levels, and the periods skipped before each row."""
    if not (sample.events or sample.exog) and sample.clock is None:
        return no_columns(sample.nobs)
    blocks = [sample.dummies.where(sample.is_shift).diff()]
    if sample.clock is not None:
        blocks.append(Columns(("gap",), np.diff(sample.clock)[:, None] - 1.0, 1, optional=True))
    return join(blocks, (1, sample.nobs)).padded(sample.nobs)


def with_lags(terms: Columns, lags: int) -> Columns:
    """`jumps` at lags 0 to `lags`, on all the rows."""
    return join([block.padded(terms.stop) for block in terms.lags(0, lags)]) if terms.names else terms
