"""A fixed seasonal pattern that the model does not hold."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from cointegrate.engine.core.arrays import BoolArray, IntArray
from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.deterministic import seasonal_dummies
from cointegrate.engine.core.level_terms import jumps
from cointegrate.engine.core.linalg import retriangulate, triangle
from cointegrate.engine.core.sample import Sample

_LONGEST, _LAGS, _FEWEST_CYCLES = 2000, 2, 3
_SIGNIFICANCE = 0.002


@dataclass(frozen=True, slots=True)
class Pattern:
    period: int
    series: BoolArray  # those that show it by themselves; none, if only a combination does
    gain: float  # in Schwarz's criterion, by which periods are compared


def seasonal_pattern(model: Sample, levels: Columns, period: int, phases: IntArray) -> Pattern | None:
    """Test seasonal dummies in the regression of the changes on their lags and the other terms of `model`.

    Each series has an F test, and together they have Wilks' test with Bartlett's correction, which finds a pattern
    that is small beside the series but large beside their relation.
    """
    nobs, width, count = min(model.nobs, _LONGEST), levels.width, period - 1
    first = model.nobs - nobs
    changes = levels.since(first).diff()
    held = [model.trend_terms("c"), model.dummies, jumps(model)]
    spare = nobs - 1 - _LAGS - sum(block.width for block in held) - count - width
    lags = min(_LAGS, spare // (3 * width))
    if nobs < _FEWEST_CYCLES * period or spare < 8:
        return None
    seasons = Columns(("",) * count, seasonal_dummies(period, phases[:, first:]).values, first, optional=True)
    factor = triangle([*held, *changes.lags(1, lags), seasons, changes], (first + 1 + lags, model.nobs))
    tail = factor[:, -count - width :, -width:]
    df = nobs - 1 - lags - factor.shape[1] + width
    with np.errstate(all="ignore"):
        explained, left = (tail[0, :count] ** 2).sum(axis=0), (tail[0, count:] ** 2).sum(axis=0)
        own = special.fdtrc(count, df, explained / count / (left / df)) < _SIGNIFICANCE / width
        ratio = 2 * np.log(np.diagonal(retriangulate(tail)[0]) / np.diagonal(tail[0, count:])).sum()
        together = special.chdtrc(count * width, (df - (width - count + 1) / 2) * ratio) < _SIGNIFICANCE
    if not own.any() and not together:
        return None
    return Pattern(period, own, float(df * ratio - np.log(nobs) * count * max(own.sum(), 1)))
