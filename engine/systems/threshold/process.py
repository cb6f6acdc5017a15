"""New samples from a model with regimes. With g the gap and v = (g, x),

    Δv*_t = α_r·g*_{t−1} + c_r + Σ_{j≤p} Γ_{r,j} Δv*_{t−j} + Φ·d_t + s_t·ε̂_t,

where r is the regime of g*_{t−1}, or of Δg*_{t−1}, and s_t is one random sign for all the series. The terms d_t are
the same in every regime. A linear model has one regime. The first rows are those of the data, and y* = g* + β'x*
plus the deterministic part of the relation.
"""

from dataclasses import dataclass, replace

import numpy as np

from cointegrate.engine.core.arrays import Array, compiled, dense
from cointegrate.engine.core.columns import Columns, join
from cointegrate.engine.core.linalg import remainder
from cointegrate.engine.core.random import random_signs
from cointegrate.engine.core.regression import projection_weights
from cointegrate.engine.core.sample import Sample


@dataclass(frozen=True, slots=True)
class Relation:
    """The slopes β, as (replications, k), and the gap that they leave."""

    slopes: Array
    gap: Columns

    def state(self, sample: Sample) -> Columns:
        """v = (g, x)."""
        return join([self.gap, sample.x])


@dataclass(frozen=True, slots=True)
class Equations:
    """Least squares of some changes on terms d_t and other regressors, in a batch of one."""

    weights: Array  # of the other regressors: (regressors, equations)
    forcing: Array  # Φ·d_t: (equations, rows)
    residuals: Array  # (equations, rows)

    @staticmethod
    def of(changes: Columns, terms: Columns, others: list[Columns], rows: tuple[int, int]) -> "Equations":
        """The fit on `rows`."""
        weights = projection_weights(changes, [terms, *others], True, rows)
        residuals = remainder(changes, [terms, *others], weights, rows).values[0]
        forcing = weights[0, : terms.width].T @ terms.rows(*rows)[0]
        return Equations(weights[0, terms.width :], forcing, residuals)


@dataclass(frozen=True, slots=True)
class RegimeProcess:
    """The model at the top of this module, fitted to a batch of one."""

    sample: Sample
    relation: Relation
    thresholds: Array  # (regimes − 1,)
    weights: Array  # of (1, g_{t−1}, lags of Δv): (regimes, 2 + p·series, series)
    forcing: Array  # Φ·d_t on the rows of the regression: (series, rows)
    residuals: Array  # (series, rows)
    switches_on_change: bool = False

    def draw(self, random: np.random.Generator, size: int) -> Sample:
        """`size` new samples with the terms and the dates of the data."""
        sample, slopes = self.sample, self.relation.slopes
        state, rows = self.relation.state(sample).values, self.residuals.shape[1]
        signs = random_signs(random, size, 1, rows)
        paths = np.repeat(state, size, axis=0)
        paths[:, :, -rows:] = self.forcing + signs * self.residuals
        _recurse(
            paths, dense(self.weights), dense(self.thresholds), self.switches_on_change, sample.nobs - rows
        )
        paths[:, :1] += sample.y.values - state[:, :1] + slopes @ (paths[:, 1:] - state[:, 1:])
        return sample.with_levels(replace(sample.levels, values=paths), strict=False, removed=None)


@compiled("void(f8[:,:,::1], f8[:,:,::1], f8[::1], b1, i8)")
def _recurse(paths: Array, weights: Array, thresholds: Array, switches_on_change: bool, start: int) -> None:
    """Turn the (draws, series, time) shocks, from row `start` on, into the levels v* in place."""
    draws, width, nobs = paths.shape
    lags = (weights.shape[1] - 2) // width
    for draw in range(draws):
        path = paths[draw]
        for t in range(start, nobs):
            gap = path[0, t - 1]
            switching = gap - path[0, t - 2] if switches_on_change else gap
            regime = 0
            for threshold in thresholds:
                regime += switching >= threshold
            for i in range(width):
                change = weights[regime, 0, i] + weights[regime, 1, i] * gap
                for lag in range(lags):
                    for j in range(width):
                        earlier = path[j, t - lag - 1] - path[j, t - lag - 2]
                        change += weights[regime, 2 + lag * width + j, i] * earlier
                path[i, t] += path[i, t - 1] + change
