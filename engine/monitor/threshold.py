"""The threshold of an alarm: a quantile of a detector's largest statistic, in draws of a relation that holds.

The model is fitted to the calibration rows. With û the residual of y on (D, x),

    Δu*_t = α̃u*_{t−1} + Σ_{j=0..p} π_j'Δx*_{t−j} + Σ_{j=1..p} φ_j Δu*_{t−j} + e*_t,
    Δx*_t = Σ_j B_j Δx*_{t−j} + v*_t, plus the mean change of x,

where (e*, v*) resamples the rows of the two regressions' residuals. AIC chooses p, and it is at least one if the rows
allow, so that the draws show what a detector with too few lags does. No detector depends on β or on the coefficients
of D, so y* is u* itself.

Least squares overstates the adjustment α, which would make the threshold too low. So α̃ is α̂ less the bias that
α̂ shows in a first round of draws.

`cusum` is meant to stay quiet when only the volatility changes. Yet if the shocks to u triple, it passes its 5%
quantile in 10% to 13% of samples. So its threshold is also at least the quantile, at twice the significance, of
draws in which they triple after the calibration. `benchmarks.monitor` gives both rates, and the delay.
"""

from dataclasses import dataclass, replace

import numpy as np

from cointegrate.engine.core.arrays import Array, dense
from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.draws import Draws, Simulated
from cointegrate.engine.core.level_terms import jumps, net, with_lags
from cointegrate.engine.core.linalg import remainder
from cointegrate.engine.core.recursion import damped, largest_root, vector_autoregress
from cointegrate.engine.core.regression import Regression, least_squares, projection_weights, purge
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.monitor.detectors import AnyDetector, equation_lags, equation_rows
from cointegrate.engine.monitor.watch import Watch

BIAS_DRAWS = 100
BURN_IN = 50  # rows drawn and discarded, so that u* does not start from zero
_TURBULENCE = 3.0


def _error_regression(sample: Sample, lags: int) -> Regression:
    """Δû on D, x, then Δx at lags 0..p, Δû at lags 1..p, and last û_{t−1}."""
    error = purge(sample.y, [sample.deterministic, sample.x], sample.strict)
    static = [sample.deterministic, with_lags(jumps(sample), lags), sample.x]
    dynamic = [*sample.x.diff().lags(0, lags), *error.diff().lags(1, lags), error.lag(1)]
    return least_squares(error.diff(), [*static, *dynamic], sample.strict, (lags + 1, sample.nobs))


@dataclass(frozen=True, slots=True)
class StableRelation:
    """The model above as a VAR in w = (u, Δx less its mean): w_t = Σ_i A_i w_{t−i} + shock_t."""

    lags: int  # p
    adjustment: float  # α
    matrices: Array  # A_1..A_{p+1}, without α: (p + 1, 1 + k, 1 + k)
    shocks: Array  # (e + π_0'v, v), centred: (rows, 1 + k)
    drift: Array  # (k,)
    origin: Array  # the first row of x: (k,)

    @staticmethod
    def of(sample: Sample) -> "StableRelation":
        """Fitted to a batch of one that is net of its level terms."""
        k, lags = sample.k, int(equation_lags(sample, "aic")[0])
        if not lags and sample.nobs >= equation_rows(sample.shape, 1):
            lags = 1
        equation = _error_regression(sample, lags)
        dynamic = equation.coefficients[0, -(k + 1) * (lags + 1) :]
        pi, phi = dynamic[: k * (lags + 1)].reshape(lags + 1, k), dynamic[k * (lags + 1) : -1]

        order, changes = max(lags, 1), sample.x.diff()
        rows = (order + 1, sample.nobs)
        terms = replace(sample, trend="c").deterministic
        regressors = [terms, jumps(sample), *changes.lags(1, order)]
        weights = projection_weights(changes, regressors, False, rows)
        if not np.isfinite(weights).all():  # as when an x moves in the last row alone
            weights = np.zeros_like(weights)
        x_shocks = remainder(changes, regressors, weights, rows).values[0]

        matrices = np.zeros((lags + 1, k + 1, k + 1))
        matrices[:order, 1:, 1:] = weights[0, -order * k :].reshape(order, k, k).mT
        matrices[:, 0, 1:] = pi[0] @ matrices[:, 1:, 1:]
        matrices[:lags, 0, 1:] += pi[1:]
        matrices[0, 0, 0] = 1
        matrices[:lags, 0, 0] += phi
        matrices[1:, 0, 0] -= phi
        u_shocks = equation.residuals().rows(*rows)[0] + pi[0] @ x_shocks
        shocks = np.vstack([u_shocks, x_shocks]).T
        x = sample.x.values[0]
        drift = (x[:, -1] - x[:, 0]) / sample.periods[0, -1]
        shocks = shocks - shocks.mean(axis=0)
        return StableRelation(lags, float(dynamic[-1]), matrices, shocks, drift, x[:, 0])

    def _stationary_matrices(self) -> Array:
        """A_i with α, and with every root scaled down if the largest is above one."""
        matrices = self.matrices.copy()
        matrices[0, 0, 0] += self.adjustment
        return dense(damped(matrices, 1 / max(largest_root(matrices), 1)))

    def draw(self, design: Sample, random: np.random.Generator, size: int, turbulent_rows: int = 0) -> Sample:
        """`size` samples with the rows and terms of `design`. The shocks to u triple in the last `turbulent_rows`."""
        picks = random.integers(len(self.shocks), size=(len(self.matrices) + BURN_IN + design.nobs, size))
        paths = dense(self.shocks[picks].mT)
        paths[len(paths) - turbulent_rows :, 0] *= _TURBULENCE
        vector_autoregress(paths, self._stationary_matrices(), len(self.matrices))
        levels = dense(paths[-design.nobs :].T)
        trend = self.origin[:, None] + self.drift[:, None] * design.periods
        levels[:, 1:] = levels[:, 1:].cumsum(axis=2) + trend
        return design.with_levels(Columns(design.levels.names, levels), strict=False)

    def without_bias(self, calibration: Sample, draws: Draws) -> "StableRelation":
        """With α̂ less its mean error in these draws, and at most zero."""

        def estimates(random: np.random.Generator, size: int) -> Array:
            drawn = net(self.draw(calibration, random, size))
            return _error_regression(drawn, self.lags).coefficients[:, -1]

        bias = float(np.nanmean(draws.collect(estimates))) - self.adjustment
        return replace(self, adjustment=min(self.adjustment - bias, 0.0))


@dataclass(frozen=True, slots=True)
class Threshold:
    """The value that a statistic must pass, and the number of usable draws behind it."""

    value: float  # infinite if the draws are too few for the significance
    draws: int


def find_threshold(
    detector: AnyDetector, calibration: Sample, design: Sample, significance: float, draws: Draws
) -> Threshold:
    """From the detector's maximum over the horizon, in draws that are each calibrated anew.

    `calibration` is net of its level terms. `design` carries its terms on to the end of the horizon.
    """
    model = StableRelation.of(calibration)
    model = model.without_bias(calibration, replace(draws, count=BIAS_DRAWS).keyed(1))
    horizon = design.nobs - calibration.nobs

    def null(turbulent_rows: int) -> Simulated:
        def maxima(random: np.random.Generator, size: int) -> Array:
            watch = Watch(model.draw(design, random, size, turbulent_rows), calibration.nobs, horizon)
            return np.asarray(detector.path(watch.net()).statistics.max(axis=1))

        return Simulated.of(draws.keyed(0).collect(maxima), "right")

    steady = null(0)
    value = steady.critical_value(significance)
    if detector.withstands_volatility:
        value = max(value, null(horizon).critical_value(min(2 * significance, 0.9)))
    return Threshold(value, steady.draws)
