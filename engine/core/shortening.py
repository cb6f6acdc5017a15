"""A long sample's dummies at the shorter length at which a null is simulated."""

import numpy as np

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.deterministic import polynomial, seasonal_dummies
from cointegrate.engine.core.rank import first_dependent_of
from cointegrate.engine.core.sample import Sample


def squeezed(series: Array, nobs: int) -> Array:
    """Means over equal stretches, which keep breaks and impulses at their place in the sample."""
    if series.shape[1] == nobs:
        return series
    edges = np.arange(nobs + 1) * series.shape[1] // nobs
    return np.asarray(np.add.reduceat(series, edges[:-1], axis=1) / np.diff(edges))


def dummies_at(sample: Sample, nobs: int) -> Array:
    """(dummies, nobs). Seasonals are built anew, since their means would alias into slow waves."""
    if nobs == sample.nobs:
        return np.asarray(sample.dummies.values[0])
    seasons = seasonal_dummies(sample.seasonal or 1, np.arange(nobs)[None]).values[0]
    dummies = np.vstack([seasons, squeezed(sample.dummies.values[0, len(seasons) :], nobs)])
    terms = polynomial(sample.trend, nobs)
    while len(dummies):  # squeezing can make two dummies alike
        redundant = first_dependent_of([terms, Columns(("",) * len(dummies), dummies[None])], nobs)[0]
        if redundant < 0:
            break
        dummies = np.delete(dummies, redundant - terms.width, axis=0)
    return dummies


def frozen_dummies(key: bytes, nobs: int) -> Columns:
    """Dummies back from the bytes in which they serve as a cache key."""
    values = np.frombuffer(key).reshape(1, -1, nobs)
    return Columns(("dummy",) * values.shape[1], values)
