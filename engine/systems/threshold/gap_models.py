"""Threshold autoregressions of the gap e:

    Δe_t = Σ_r ρ_r·pull_t·1(regime r) + Σ_{j≤p} γ_j Δe_{t−j} + ε_t.

e is the OLS residual of y on x and D, or of y − β'x on D. The pull is e_{t−1}, or e_{t−1} − τ in `kink`. The regime
is that of e_{t−1}, or of Δe_{t−1} in `mtar`. `band` has three regimes, and the others two. There is no constant, but
the changes of any breaks and outliers join the lags.

The pull e_{t−1} takes the gap to rest at its mean, which is zero. With unequal speeds it lingers on the slow side, so
its mean is not where it rests, and ρ̂ is biased however long the sample. The `loosened` model puts e − μ for e
throughout, and estimates the rest point μ by least squares.
"""

from dataclasses import replace
from typing import Self

import numpy as np

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.lags import Criterion, search_lags
from cointegrate.engine.core.level_terms import jumps, with_lags
from cointegrate.engine.core.regression import Regression, least_squares, purge
from cointegrate.engine.core.sample import Sample, Shape
from cointegrate.engine.core.work import block_size_within_memory, regression_seconds
from cointegrate.engine.estimators.static import levels_regression
from cointegrate.engine.systems.threshold.base import Regimes, Speeds, TestName, ThresholdModel, each_series
from cointegrate.engine.systems.threshold.gap_search import best_band, best_threshold
from cointegrate.engine.systems.threshold.process import Equations, RegimeProcess, Relation

_LEAST_ROWS = 3
_REST_QUANTILES = np.linspace(0.05, 0.95, 37)  # of the gap: the candidates for μ, besides zero


class GapModel(ThresholdModel):
    """`kink`, `tar`, `mtar` or `band`. Standard errors are classical."""

    rest_point: float | None = None  # μ, where it has been estimated

    tests = ("cointegration", "linearity")

    @property
    def count(self) -> int:
        """R, the number of regimes."""
        return 3 if self.name == "band" else 2

    def least_rows(self, sample: Sample) -> int:
        return _LEAST_ROWS

    def seconds(self, shape: Shape) -> float:
        columns = self.lags + self.count + shape.shifts * (self.lags + 1)
        pairs = 1e-10 * shape.nobs**2 * columns if self.name == "band" and not self.thresholds else 0
        return 8 * regression_seconds(shape, columns + shape.regressors) + pairs

    def floats(self, shape: Shape) -> int:
        return 10 * shape.nobs * (self.lags + 3 + shape.shifts * (self.lags + 1) + shape.regressors)

    def choose_lags(self, sample: Sample, lags: int | Criterion, max_lags: int | None) -> int:
        gap = self.relation(sample).gap
        change, rows = gap.diff(), sample.nobs - 1
        return int(
            search_lags(change, [gap.lag(1)], change, jumps(sample), lags, max_lags, rows, self.count)[0]
        )

    def relation(self, sample: Sample) -> Relation:
        if self.beta:
            slopes, spread = self.known_spread(sample)
            gap = purge(spread, [sample.deterministic], sample.strict)
        else:
            fit = levels_regression(sample)
            slopes, gap = fit.coefficients[:, -sample.k :], fit.residuals()
        return Relation(slopes, Columns(("gap",), gap.values - (self.rest_point or 0.0)))

    def loosened(self, sample: Sample, regimes: Regimes) -> Self:
        """It also frees the rest point. In `kink` that is τ already, and without a constant it is known to be zero."""
        model = super().loosened(sample, regimes)
        if self.name == "kink" or sample.trend == "n":
            return model
        relation, lenient = regimes.relation, replace(sample, strict=False)

        def ssr_at(rest_points: Array) -> Array:
            gaps = replace(relation.gap, values=relation.gap.values - rest_points[:, None, None])
            return model.regression(lenient, model.regimes_of(lenient, replace(relation, gap=gaps))).ssr()

        candidates = np.append(0.0, np.quantile(relation.gap.values, _REST_QUANTILES))
        size = block_size_within_memory(self.floats(sample.shape))
        ssr = np.concatenate([ssr_at(candidates[i : i + size]) for i in range(0, len(candidates), size)])
        return model.model_copy(update={"rest_point": float(candidates[np.nanargmin(ssr)])})

    def _regression(self, sample: Sample, gap: Columns, *pulls: Columns) -> Regression:
        """Δe on its lags, and last on the `pulls`."""
        change = gap.diff()
        regressors = [with_lags(jumps(sample), self.lags), *change.lags(1, self.lags), *pulls]
        return least_squares(change, regressors, sample.strict, self.rows(sample))

    def _rest_points(self, regimes: Regimes) -> Array:
        """The gap at which the pull is zero: (replications, 1, 1)."""
        return regimes.thresholds[:, :1, None] * (self.name == "kink")

    def pulls(self, sample: Sample, regimes: Regimes) -> Columns:
        """The pull in each regime, and zero outside it."""
        rows = self.rows(sample)
        pull = regimes.relation.gap.lag(1).rows(*rows) - self._rest_points(regimes)
        names = tuple(f"pull in regime {number + 1}" for number in range(self.count))
        return Columns(names, pull * regimes.indicators, rows[0])

    def regression(self, sample: Sample, regimes: Regimes) -> Regression:
        """The model's regression. Its last coefficients are ρ."""
        return self._regression(sample, regimes.relation.gap, self.pulls(sample, regimes))

    def search(self, sample: Sample, relation: Relation) -> Array:
        linear = self._regression(sample, relation.gap, relation.gap.lag(1))
        basis, splits = linear.orthonormal(), self.splits(sample, relation)
        lagged, residuals = relation.gap.lag(1).rows(*linear.rows), linear.residuals().values
        if self.name == "band":
            return best_band(splits, lagged, residuals, basis)
        beyond_lags = residuals + _last_effect(linear)[:, None, None] * basis[:, -1:]
        return best_threshold(splits, lagged, beyond_lags, basis[:, :-1], self.name == "kink")

    def statistics(self, sample: Sample) -> dict[TestName, Array]:
        """Φ = (SSR₀ − SSR)/(R·s²) and F = (SSR₁ − SSR)/((R − 1)·s²).

        SSR₀ is that of the lags alone, and SSR₁ that of the lags and e_{t−1}. `kink` does not nest the latter
        exactly, so its F can fall a little below zero.
        """
        regimes = self.regimes(sample)
        gap = regimes.relation.gap
        fit, linear = self.regression(sample, regimes), self._regression(sample, gap, gap.lag(1))
        ssr, linear_ssr = fit.ssr(), linear.ssr()
        lags_ssr, variance = linear_ssr + _last_effect(linear) ** 2, ssr / fit.df
        return {
            "cointegration": (lags_ssr - ssr) / (self.count * variance),
            "linearity": (linear_ssr - ssr) / ((self.count - 1) * variance),
        }

    def ranked_statistic(self, sample: Sample, test: TestName) -> Array:
        """For linearity in `mtar`, it is the Wald statistic of ρ₁ = ρ₂ with White's covariance, in place of F.

        The last change often predicts the size of the next, as with sticky prices. The draws lose that link, so F
        would take it for momentum. The other models suffer less from this, and have less power to spare.
        """
        if (self.name, test) != ("mtar", "linearity"):
            return super().ranked_statistic(sample, test)
        fit, contrast = self.regression(sample, self.regimes(sample)), np.array([1.0, -1.0])
        variance = fit.short_run_covariance("hc0")[:, -2:, -2:] @ contrast @ contrast
        return np.asarray((fit.coefficients[:, -2:] @ contrast) ** 2 / variance)

    def rho(self, sample: Sample, regimes: Regimes, robust: bool = False) -> Speeds:
        pulls, gap = self.pulls(sample, regimes), regimes.relation.gap
        fit = self._regression(sample, gap, pulls)
        if robust and self.rest_point is not None:
            # One Gauss-Newton step in μ. The derivative of the fitted Δe_t is minus the speed in force at t.
            speed = fit.coefficients[:, None, -self.count :] @ regimes.indicators
            derivative = Columns(("rest point",), speed, pulls.start, optional=True)
            fit = self._regression(sample, gap, derivative, pulls)
        return Speeds(*self._speeds(fit, robust))

    def adjustment(self, sample: Sample, regimes: Regimes) -> Speeds:
        """From OLS of each series' change on the pulls, a constant and the lags of all the changes."""
        changes, terms = sample.levels.diff(), self.system(sample).outside(self.lags)
        regressors = [terms, *changes.lags(1, self.lags), self.pulls(sample, regimes)]
        fits = [least_squares(change, regressors, sample.strict) for change in each_series(changes)]
        return Speeds(*np.stack([self._speeds(fit) for fit in fits], axis=-1))

    def _speeds(self, fit: Regression, robust: bool = False) -> tuple[Array, Array]:
        variances = np.diagonal(fit.short_run_covariance("hc0" if robust else "classical"), axis1=1, axis2=2)
        return fit.coefficients[:, -self.count :], np.sqrt(variances[:, -self.count :])

    def fitted_process(self, sample: Sample, regimes: Regimes) -> RegimeProcess:
        """The gap follows the model's own equation, and x the equations of `adjustment`."""
        relation, rows, width = regimes.relation, self.rows(sample), sample.k + 1
        changes, pulls = relation.state(sample).diff(), self.pulls(sample, regimes)
        of_gap, of_x = changes.select(slice(1)), changes.select(slice(1, None))
        terms = self.system(sample).outside(self.lags)
        gap = Equations.of(
            of_gap, with_lags(jumps(sample), self.lags), [pulls, *of_gap.lags(1, self.lags)], rows
        )
        x = Equations.of(of_x, terms, [pulls, *changes.lags(1, self.lags)], rows)

        weights = np.zeros((self.count, 2 + self.lags * width, width))
        weights[:, 1] = np.column_stack([gap.weights[: self.count], x.weights[: self.count]])
        weights[:, 0] = -self._rest_points(regimes)[0] * weights[:, 1]
        weights[:, 2::width, :1] = gap.weights[self.count :]
        weights[:, 2:, 1:] = x.weights[self.count :]
        forcing, residuals = np.vstack([gap.forcing, x.forcing]), np.vstack([gap.residuals, x.residuals])
        thresholds = regimes.thresholds[0]
        return RegimeProcess(sample, relation, thresholds, weights, forcing, residuals, self.name == "mtar")


def _last_effect(fit: Regression) -> Array:
    """The outcome's product with the last regressor, once that is made orthonormal to the others."""
    return np.asarray(fit.coefficients[:, -1] / fit.root[:, -1, -1])
