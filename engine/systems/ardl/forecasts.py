"""Forecasts of y given the future x, and their intervals."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.columns import join
from cointegrate.engine.core.draws import Errors
from cointegrate.engine.core.random import generator
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.estimators.distributed_lags import Equation, regressors_at
from cointegrate.engine.systems.ardl.draws import Bootstrap
from cointegrate.engine.systems.ardl.dynamics import in_levels
from cointegrate.engine.systems.ardl.effects import Covariance, covariance_root
from cointegrate.engine.systems.ardl.model import Ardl, taken_out
from cointegrate.engine.systems.vecm.volatility import Regimes


def _carried(equation: Equation, inputs: Array) -> Array:
    """v_h = input_h + Σφ_j v_{h−j} from rest, for inputs of shape (replications, columns, steps)."""
    phi = in_levels(equation, equation.coefficients)[:, :1, :0:-1]  # the longest lag first
    lags = phi.shape[2]
    paths = np.pad(inputs, ((0, 0), (0, 0), (lags, 0)))
    for h in range(inputs.shape[2]):
        paths[:, :, lags + h] += np.vecdot(phi, paths[:, :, h : lags + h])
    return paths[:, :, lags:]


@dataclass(frozen=True, slots=True)
class Forecaster:
    """`ahead` is the sample as it came, with further rows that hold the future x.

    Each replication goes on from its own last row, by the future changes of the regressors.
    """

    model: Ardl
    ahead: Sample
    covariance: Covariance

    def _path(self, equation: Equation, fitted: Sample, data: Sample) -> tuple[Array, Array]:
        """The forecasts from `data` by the equation of `fitted`, and the regressors on their rows."""
        ahead, last = self.model.reading(self.ahead), data.nobs - 1
        rows, future = (data.nobs, ahead.nobs), self.model.regressors(ahead.x).values[:, :, last:]
        past, removed = data.levels.values + taken_out(data, data), taken_out(fitted, ahead)
        levels = np.pad(past, ((0, 0), (0, 0), (0, rows[1] - rows[0])))
        levels[:, 1:, last:] = past[:, 1:, last:] + (future - future[:, :, :1])
        levels -= removed
        y, x = levels[:, :1], replace(data.x, values=levels[:, 1:])

        def regressors() -> Array:
            system = self.model.system(replace(ahead, y=replace(data.y, values=y), x=x))
            # Some terms are centred, and must keep the centre that they had in the fit.
            offset = equation.system.free.values[..., :1] - system.free.values[..., :1]
            free = replace(system.free, values=system.free.values + offset)
            return join(regressors_at(replace(system, free=free), equation.orders), rows).values

        y[:, :, rows[0] :] = 0
        known = equation.coefficients[:, None] @ regressors() + y[:, :, last:-1]
        y[:, :, rows[0] :] = _carried(equation, known)
        return (y + removed[:, :1])[:, 0, rows[0] :], regressors()

    def forecast(self, equation: Equation, sample: Sample) -> tuple[Array, Array]:
        """The means and their standard errors, each (replications, steps).

        The error counts the future shocks and, by the delta method, that of the coefficients. x is taken as known.
        """
        mean, regressors = self._path(equation, sample, sample)
        impulse = np.tile(np.eye(1, mean.shape[1]), (len(mean), 1, 1))
        of_shocks = equation.variance[:, None] * np.cumsum(_carried(equation, impulse)[:, 0] ** 2, axis=1)
        of_estimates = covariance_root(equation, self.covariance).mT @ _carried(equation, regressors)
        return mean, np.sqrt(of_shocks + (of_estimates**2).sum(axis=1))

    def _critical_values(self, bootstrap: Bootstrap, level: float) -> Array:
        """Of |y − forecast|/error at each step. The future shocks are residuals from the last regime of variance."""
        base, steps = bootstrap.base, self.ahead.nobs - bootstrap.sample.nobs

        def measure(of: Equation, draws: Sample) -> Array:
            mean, error = self.forecast(of, draws)
            return np.hstack([self._path(base, bootstrap.sample, draws)[0] - mean, error])

        misses, errors = np.hsplit(bootstrap.run(base.coefficients, measure, ahead=steps), 2)
        fit = base.regression
        regimes = Regimes.of(fit.residuals().values[0], fit.nobs - int(fit.df))
        latest = regimes.pool[regimes.edges[-2] :, 0]
        shocks = generator(bootstrap.seed, 0, 1).choice(np.concatenate([latest, -latest]), misses.shape)
        return Errors.of((misses + _carried(base, shocks[None])[0]) / errors).bound(level)

    def half_widths(
        self, equation: Equation, error: Array, level: float, bootstrap: Bootstrap | None
    ) -> Array:
        """A symmetric bootstrap of the t-ratio. Without draws, or if the path overflows, Student's t."""
        if bootstrap is None or not np.isfinite(error).all():
            return np.asarray(error * special.stdtrit(equation.regression.df, (1 + level) / 2))
        return error * self._critical_values(bootstrap, level)
