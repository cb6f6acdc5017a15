"""Samples with no cointegration that keep the short-run dynamics and the volatility of the data."""

from dataclasses import dataclass, replace

import numpy as np

from cointegrate.engine.core.arrays import Array, dense
from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.deterministic import Trend
from cointegrate.engine.core.lags import short_rule
from cointegrate.engine.core.linalg import remainder
from cointegrate.engine.core.recursion import levels_form, vector_autoregress
from cointegrate.engine.core.regression import projection_weights, purge
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.core.vecm import System


@dataclass(frozen=True, slots=True)
class WildNull:
    """A VAR in differences whose residuals get random signs (Cavaliere, Rahbek and Taylor, 2014).

    The new shocks are purged of the deterministic terms, so every draw has the drift of the data, not a
    random one around it.
    """

    sample: Sample
    terms: Columns
    matrices: Array
    given: Array  # (series, time): the first observations, then the deterministic part
    residuals: Columns

    @staticmethod
    def of(sample: Sample, drift: Trend) -> "WildNull":
        """For a batch of one. `drift` gives the trend terms of the differences."""
        system = System.of(sample, drift, restrict_last=False)
        lags = int(system.choose_lags("aic", system.largest_lag("aic", None, short_rule(sample.nobs)))[0])
        changes, free, width = system.levels.diff(), system.free, system.levels.width
        regressors, rows = [free, *changes.lags(1, lags)], (lags + 1, sample.nobs)
        weights = projection_weights(changes, regressors, sample.strict, rows)
        given = weights[0, : free.width].T @ free.values[0]
        given[:, : lags + 1] = system.levels.values[0, :, : lags + 1]
        matrices = levels_form(
            np.zeros((width, width)), weights[0, free.width :].reshape(lags, width, width).mT
        )
        return WildNull(sample, free, dense(matrices), given, remainder(changes, regressors, weights, rows))

    def draw(self, random: np.random.Generator, size: int) -> Sample:
        residuals, sample = self.residuals, self.sample
        signs = 2.0 * random.integers(2, size=(size, 1, residuals.values.shape[2])) - 1
        shocks = purge(replace(residuals, values=signs * residuals.values), [self.terms], strict=False)
        paths = np.repeat(self.given.T[:, :, None], size, axis=2)
        paths[residuals.start :] += shocks.values.T
        vector_autoregress(paths, self.matrices, residuals.start)
        levels = dense(paths.T)
        y, x = Columns(sample.y.names, levels[:, :1]), Columns(sample.x.names, levels[:, 1:])
        return replace(sample, y=y, x=x, strict=False)
