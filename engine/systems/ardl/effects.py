"""Multipliers with their bands, and the tests of whether rises and falls have the same effect."""

from typing import Literal

import numpy as np
from scipy import special

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.draws import Errors, Simulated
from cointegrate.engine.core.linalg import qr_factor
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.estimators.distributed_lags import Equation
from cointegrate.engine.systems.ardl.draws import Bootstrap
from cointegrate.engine.systems.ardl.dynamics import levels_map, multipliers
from cointegrate.engine.systems.ardl.long_run import t_ratio
from cointegrate.engine.systems.ardl.model import Ardl, parts_of

Covariance = Literal["classical", "hc0", "hc1"]
Run = Literal["long_run", "short_run"]


def covariance_root(equation: Equation, kind: Covariance) -> Array:
    """A matrix whose square is the covariance: classical, White's (1980), or his times N/(N − K)."""
    if kind == "classical":
        return equation.root
    regression = equation.regression
    scores = Columns(("",) * equation.width, regression.orthonormal() * regression.residuals().values)
    root = regression.root @ qr_factor([scores], (0, regression.nobs)).mT
    return root if kind == "hc0" else root * np.reshape(regression.nobs / regression.df, (-1, 1, 1)) ** 0.5


def differences(model: Ardl) -> Array:
    """For each asymmetric x, the weights on the regressors that give its rises less its falls."""
    sources, signs = np.array(parts_of(model.asymmetric)).T
    return np.asarray(1.0 * signs * (sources == np.flatnonzero(model.asymmetric)[:, None]))


def multiplier_bands(
    equation: Equation, contrasts: Array, horizon: int, level: float, bootstrap: Bootstrap | None
) -> tuple[Array, Array]:
    """The multipliers, and the half-widths of their pointwise bands: a symmetric bootstrap of the t-ratio."""

    def at(of: Equation) -> tuple[Array, Array]:
        return multipliers(of, of.root, contrasts, horizon)

    values, errors = at(equation)
    if bootstrap is None:
        return values[0], errors[0] * special.stdtrit(equation.regression.df, (1 + level) / 2)
    truth, _ = at(bootstrap.base)

    def measure(of: Equation, _: Sample) -> Array:
        found, spread = at(of)
        return np.asarray((found - truth) / spread).reshape(len(found), -1)

    points = Errors.of(bootstrap.run(bootstrap.base.coefficients, measure)).bound(level)
    return values[0], errors[0] * points.reshape(values.shape[1:])


def _symmetry(equation: Equation, difference: Array, run: Run) -> Array:
    """The linear restriction: on Σb in the long run, and on the sum of the coefficients of Δx in the short run.

    With the level dated t − 1, that sum is b₀ − Σ_{j>1} (j − 1)b_j.
    """
    lags = np.einsum("k,rklw->rlw", difference, levels_map(equation)[:, 1:])
    return np.asarray((1 - np.arange(lags.shape[1]) * (run == "short_run")) @ lags)


def symmetry_statistic(equation: Equation, difference: Array, run: Run, kind: Covariance) -> Array:
    """A Wald statistic, χ²(1) in the limit. That of the long run is of θ⁺ = θ⁻, by the delta method."""
    weights, root = _symmetry(equation, difference, run), covariance_root(equation, kind)
    if run == "short_run":
        return t_ratio(equation, weights, root) ** 2
    gap, spread = equation.ratios(weights[:, None], root)
    return np.asarray(gap[:, 0] ** 2 / (spread**2).sum(axis=(1, 2)))


def symmetry_null(bootstrap: Bootstrap, difference: Array, run: Run, kind: Covariance) -> Simulated:
    """The null of `symmetry_statistic`, from draws of the equation estimated under that symmetry."""
    coefficients = bootstrap.restricted(_symmetry(bootstrap.base, difference, run))
    draws = bootstrap.run(coefficients, lambda of, _: symmetry_statistic(of, difference, run, kind)[:, None])
    return Simulated.of(draws[:, 0], "right", extrapolated=True)
