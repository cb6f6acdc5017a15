"""The threshold VECM of Hansen and Seo (2002). In each of two regimes r of w_{t−1},

    Δz_t = c_r + α_r·w_{t−1} + Σ_{j≤p} Γ_{r,j} Δz_{t−j} + Φ·d_t + ε_t,        w = y − β'x.

w is not centred. β is given, or is Johansen's estimate in the linear model, and is not searched again. The terms
d_t, such as seasons, and the covariance Σ are the same in both regimes.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Self

import numpy as np

from cointegrate.engine.core.arrays import Array, BoolArray, dense
from cointegrate.engine.core.columns import Columns, join, names_of
from cointegrate.engine.core.lags import Criterion
from cointegrate.engine.core.linalg import qr_factor, remainder
from cointegrate.engine.core.rank import checked_inverse
from cointegrate.engine.core.regression import least_squares, projection_weights
from cointegrate.engine.core.sample import Sample, Shape
from cointegrate.engine.core.work import regression_seconds
from cointegrate.engine.systems.threshold.base import (
    Regimes,
    Speeds,
    TestName,
    ThresholdModel,
    each_series,
    spread,
)
from cointegrate.engine.systems.threshold.process import Equations, RegimeProcess, Relation
from cointegrate.engine.systems.threshold.vecm_search import determinants, lm_statistics

_Sweep = Callable[[Array, Array, int, BoolArray], Array]


class ThresholdVecm(ThresholdModel):
    """Standard errors are White's, with no correction for degrees of freedom."""

    tests = ("linearity",)
    models_changes = True

    def _switching_columns(self, series: int) -> int:
        return 2 + self.lags * series

    def _columns(self, shape: Shape) -> int:
        """Of the linear model."""
        return self._switching_columns(shape.regressors + 1) + shape.deterministic + shape.shifts * self.lags

    def least_rows(self, sample: Sample) -> int:
        return self._switching_columns(sample.k + 1) + sample.k + 1

    def seconds(self, shape: Shape) -> float:
        series, columns = shape.regressors + 1, self._columns(shape)
        switching = self._switching_columns(series)
        each_split = series**2 * columns**2 * switching + (series * switching) ** 3 / 6
        return 6 * regression_seconds(shape, 2 * columns) + 1e-9 * shape.nobs * each_split

    def floats(self, shape: Shape) -> int:
        series, columns = shape.regressors + 1, self._columns(shape)
        return 6 * shape.nobs * (columns + series) + 3 * (series * columns) ** 2

    def choose_lags(self, sample: Sample, lags: int | Criterion, max_lags: int | None) -> int:
        system = self.system(sample)
        return int(system.search_lags(lags, max_lags)[0])

    def relation(self, sample: Sample) -> Relation:
        """A lasting shift in the relation is taken out of w, which keeps the level that it had before."""
        system = self.system(sample)
        if self.beta:
            slopes, gap = self.known_spread(sample)
        else:
            vector = system.solve(self.lags, sample.strict).first_vector()[:, -sample.k - 1 :, 0]
            slopes = -vector[:, 1:] / vector[:, :1]
            gap = spread(sample, slopes)
        if system.restricted.names:
            rows = (0, sample.nobs)
            shifts = projection_weights(gap, [sample.trend_terms("c"), system.restricted], False, rows)[:, 1:]
            gap = remainder(gap, [system.restricted], shifts, rows)
        return Relation(slopes, gap)

    def for_draws(self, sample: Sample) -> Self:
        """A given threshold fixes β too. w is not centred, so another β would move all of it past the threshold."""
        if not self.thresholds:
            return self
        return self.model_copy(update={"beta": tuple(self.relation(sample).slopes[0].tolist())})

    def _switching_block(self, sample: Sample, gap: Columns, changes: Columns) -> Columns:
        """(1, w_{t−1}, lags of the changes)."""
        return join([sample.trend_terms("c"), gap.lag(1), *changes.lags(1, self.lags)], self.rows(sample))

    def _shared_terms(self, sample: Sample) -> Columns:
        """d_t."""
        return self.system(sample).outside(self.lags).select(slice(1, None))

    def _by_regime(self, sample: Sample, regimes: Regimes, changes: Columns) -> list[Columns]:
        """The block of each regime, which is zero outside it."""
        block = self._switching_block(sample, regimes.relation.gap, changes)
        return [replace(block, values=block.values * regimes.indicators[:, [regime]]) for regime in range(2)]

    def _highest(self, sample: Sample, relation: Relation, sweep: _Sweep, sign: int) -> tuple[Array, Array]:
        """The candidate at which sign·`sweep` is highest, and that value."""
        changes, rows = sample.levels.diff(), self.rows(sample)
        switching = self._switching_block(sample, relation.gap, changes)
        blocks = [switching, self._shared_terms(sample), changes]
        inverse = checked_inverse(qr_factor(blocks, rows), names_of(blocks), sample.strict, changes.width)
        splits = self.splits(sample, relation)
        if self.thresholds:
            splits = splits.only(self.thresholds[0])
        orthonormal = splits.sorted(inverse.mT @ join(blocks, rows).values).T
        basis, residuals = np.split(orthonormal, [-changes.width], axis=1)
        wanted = np.asarray(splits.allowed.any(axis=0))
        found = sweep(dense(basis), dense(residuals * len(residuals) ** 0.5), switching.width, wanted)
        return splits.best(sign * found.T)

    def search(self, sample: Sample, relation: Relation) -> Array:
        """By Gaussian likelihood."""
        return self._highest(sample, relation, determinants, -1)[0][:, None]

    def statistics(self, sample: Sample) -> dict[TestName, Array]:
        """The greatest LM statistic over the candidates, which is robust to heteroskedasticity."""
        return {"linearity": self._highest(sample, self.relation(sample), lm_statistics, 1)[1]}

    def _speeds(self, sample: Sample, regimes: Regimes, change: Columns) -> tuple[Array, Array]:
        below, above = self._by_regime(sample, regimes, sample.levels.diff())
        fit = least_squares(change, [below, above, self._shared_terms(sample)], sample.strict)
        variances = np.diagonal(fit.short_run_covariance("hc0"), axis1=1, axis2=2)
        of_gap = [1, below.width + 1]
        is_exact = np.asarray((variances[:, of_gap] <= 0).any(axis=1))
        detail = "The model fits one regime exactly, and leaves no error to study. Raise `trim`, or use fewer lags."
        return fit.coefficients[:, of_gap], np.sqrt(
            sample.masked(variances[:, of_gap], is_exact, "exact_fit", detail)
        )

    def rho(self, sample: Sample, regimes: Regimes, robust: bool = False) -> Speeds:
        """(1, −β')α."""
        return Speeds(*self._speeds(sample, regimes, spread(sample, regimes.relation.slopes).diff()))

    def adjustment(self, sample: Sample, regimes: Regimes) -> Speeds:
        """α."""
        found = [self._speeds(sample, regimes, change) for change in each_series(sample.levels.diff())]
        return Speeds(*np.stack(found, axis=-1))

    def fitted_process(self, sample: Sample, regimes: Regimes) -> RegimeProcess:
        changes = regimes.relation.state(sample).diff()
        blocks = self._by_regime(sample, regimes, changes)
        fit = Equations.of(changes, self._shared_terms(sample), blocks, self.rows(sample))
        weights = fit.weights.reshape(2, -1, changes.width)
        return RegimeProcess(
            sample, regimes.relation, regimes.thresholds[0], weights, fit.forcing, fit.residuals
        )

    def log_likelihood(self, sample: Sample, regimes: Regimes) -> float:
        """−N/2·(n·log 2π + log|Σ| + n) of a batch of one. (w, x) and z differ by a map of determinant one."""
        residuals = self.fitted_process(sample, regimes).residuals
        series, nobs = residuals.shape
        log_determinant = np.linalg.slogdet(residuals @ residuals.T / nobs)[1]
        return float(-nobs / 2 * (series * np.log(2 * np.pi) + log_determinant + series))
