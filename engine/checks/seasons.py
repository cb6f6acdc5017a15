"""A fixed seasonal pattern that the model does not hold."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
from scipy import special

from cointegrate.engine.core.arrays import Array, BoolArray, IntArray, compiled
from cointegrate.engine.core.columns import Columns, names_of
from cointegrate.engine.core.deterministic import seasonal_dummies
from cointegrate.engine.core.level_terms import jumps
from cointegrate.engine.core.linalg import qr_factor, small_qr_factor
from cointegrate.engine.core.sample import Sample

_LONGEST = 2000  # only the latest rows are used, which bounds the time of the check
_LAGS, _FEWEST_CYCLES = 2, 3
_SIGNIFICANCE = 0.002  # higher would find fainter patterns, but warn more often of data that have none


@dataclass(frozen=True, slots=True)
class Pattern:
    """A seasonal pattern that was found significant at one period."""

    period: int
    series: BoolArray  # those that show it by themselves; none, if only a combination does
    gain: float  # in Schwarz's criterion, by which periods are compared


def seasonal_patterns(model: Sample, levels: Columns, phases: Mapping[int, IntArray]) -> Iterator[Pattern]:
    """For each period, test seasonal dummies in the regression of the changes on their lags and the model's terms.

    Each series has an F test, and together they have Wilks' test with Bartlett's correction, which finds a pattern
    that is small beside the series but large beside their relation.
    """
    nobs, width = min(model.nobs, _LONGEST), levels.width
    first = model.nobs - nobs
    changes, held = levels.since(first).diff(), [model.trend_terms("c"), model.dummies, jumps(model)]
    for period, phase in phases.items():
        count = period - 1
        spare = nobs - 1 - _LAGS - len(names_of(held)) - count - width
        if nobs < _FEWEST_CYCLES * period or spare < 8:
            continue
        lags = min(_LAGS, spare // (3 * width))
        dummies = seasonal_dummies(period, phase[:, first:])
        seasons = Columns(dummies.names, dummies.values, first, optional=True)
        factor = qr_factor([*held, *changes.lags(1, lags), seasons, changes], (first + 1 + lags, model.nobs))
        df = nobs - 1 - lags - factor.shape[1] + width
        gains = _gains(factor, count, width)
        own = special.fdtrc(count, df, gains[1:] * (df / count)) < _SIGNIFICANCE / width
        together = special.chdtrc(count * width, (df - (width - count + 1) / 2) * gains[0]) < _SIGNIFICANCE
        if together or own.any():
            yield Pattern(period, own, float(df * gains[0] - np.log(nobs) * count * max(own.sum(), 1)))


@compiled("f8[::1](f8[:,:,::1], i8, i8)")
def _gains(factor: Array, count: int, width: int) -> Array:
    """What the last `count` regressors do: the fall in log|Σ|, then each series' explained over residual squares."""
    tail = factor[:, -count - width :, -width:]
    without, gains = small_qr_factor(tail), np.zeros(1 + width)
    for i in range(width):
        explained = residual = 0.0
        for row in range(count):
            explained += tail[0, row, i] ** 2
        for row in range(count, count + width):
            residual += tail[0, row, i] ** 2
        gains[0] += 2 * np.log(without[0, i, i] / tail[0, count + i, i])
        gains[1 + i] = explained / residual
    return gains
