"""Samples under a test's null that keep the dynamics, the volatility, the growth and the gaps of the data.

The model of no relation, for the changes of z = (y, x), is

    Δz_t = v_t − Θ·v_{t−1},        v_t = μ'd_t + Σ_j Γ_j v_{t−j} + ε_t.

- ε_t keeps its size and its date, and gets a random sign (Cavaliere, Rahbek and Taylor, 2014).
- Θ is zero unless some combination of the changes reverses (`core.reversal`).
- d_t holds the seasons, any `exog` that enters the changes, a step at each shift in growth (`core.growth`), and a
  drift if the data show one.
- Γ is scaled back if need be, so that the changes are stationary.

The new shocks are purged of d_t, so every draw has the growth of the data, and not a random one around it. Without a
drift nothing is purged: the distance that the series travel is then evidence, and a test that uses it has more power.
Every fit weighs the rows by their volatility, or a wild stretch would set the drift of a calm one.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from cointegrate.engine.core.arrays import Array, dense
from cointegrate.engine.core.cached import cached_property
from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.deterministic import TREND_TERMS, Trend
from cointegrate.engine.core.level_terms import with_lags
from cointegrate.engine.core.linalg import orthonormalised, remainder
from cointegrate.engine.core.random import random_signs
from cointegrate.engine.core.recursion import largest_root, levels_form, made_stationary, vector_autoregress
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.core.vecm import System
from cointegrate.engine.estimators.static import levels_regression
from cointegrate.engine.hypothesis.gaps import Gaps
from cointegrate.engine.hypothesis.null_fit import (
    short_run_fit,
    system_of,
    weighted_fit,
    with_growth_shifts,
    without_needless_drift,
    without_reversal,
)

_SLOWEST = 3.0  # a relation under the null closes at least this share of a gap in √T periods


@dataclass(frozen=True)
class WildNull:
    """A null fitted to a batch of one, net of its level terms. A draw is `baseline` plus its response to shocks."""

    sample: Sample
    baseline: Array  # (series, T): the path on which every shock is zero
    matrices: Array  # (lags + 1, series, series): of the VAR in levels whose changes are v
    theta: Array  # Θ: (series, series)
    residuals: Columns  # ε
    terms: Columns  # d
    scales: Array  # (1, 1, T)
    gaps: Gaps

    @staticmethod
    def unrelated(
        sample: Sample, drift: Trend, covariates: Sequence[Columns] = (), keeps_a_lag: bool = False
    ) -> "WildNull":
        """The null of no relation, or of a unit root in a single series.

        `drift` is the most that d may hold of trend terms. `covariates` join d, and so are the same in every draw.
        With `keeps_a_lag`, a null that has no moving average has a lag at least, which mimics a faint one.
        """
        gaps = Gaps.of(sample, drift)
        system = system_of(sample.with_levels(gaps.closed(sample.levels)), drift, covariates)
        levels, terms = system.levels, system.free.width
        if drift != "n":
            is_as_scanned = not covariates and not len(gaps.rows)
            system = with_growth_shifts(
                system, sample.scans.get(("growth", drift)) if is_as_scanned else None
            )
        growth_shifts = system.free.width > terms
        # To take out what a stationary series did during a gap would put a step into it, which looks like wandering.
        as_observed = replace(levels, values=sample.levels.values - gaps.drift)
        theta, system = without_reversal(system, as_observed)
        # The levels are among the regressors of this search, so that lags do not stand in for error correction.
        lags = int(system.search_lags("hq", None)[0])
        if keeps_a_lag and not lags and not theta.any():
            lags = system.largest_lag("hq", None, 1)
        # A model with a trend term beyond the drift cannot see that drift, and its p-value must not either.
        if drift != "n" and not growth_shifts and not system.restricted.names:
            system = without_needless_drift(system, lags, TREND_TERMS[drift][-1])
        short_run = made_stationary(short_run_fit(system, lags, sample.strict)[0])
        impact = np.zeros((levels.width, levels.width))
        return WildNull._fitted(sample, levels, system, levels_form(impact, short_run), None, theta, gaps)

    @staticmethod
    def related(sample: Sample, drift: Trend) -> "WildNull":
        """The null of a relation, in which the OLS residual corrects itself. Its draws have that residual for y."""
        sample = replace(sample, y=levels_regression(sample).residuals())
        gaps = Gaps.of(sample, drift, first_wandering=1)
        system = system_of(sample.with_levels(gaps.closed(sample.levels)), drift)
        lags = int(system.search_lags("aic", None)[0])
        short_run, adjustment = short_run_fit(system, lags, sample.strict, corrects=True)
        fitted = levels_form(np.outer(adjustment, np.eye(sample.k + 1)[0]), short_run)
        matrices = _correcting(adjustment, short_run, sample.nobs)
        no_reversal = np.zeros_like(fitted[0])
        return WildNull._fitted(sample, system.levels, system, fitted, matrices, no_reversal, gaps)

    @staticmethod
    def _fitted(
        sample: Sample,
        levels: Columns,
        system: System,
        fitted: Array,
        drawn: Array | None,
        theta: Array,
        gaps: Gaps,
    ) -> "WildNull":
        """μ and ε given the `fitted` VAR of the system. Draws come from the VAR `drawn`, if that is another."""
        assert system.scales is not None
        start = len(fitted)
        rows = (start, sample.nobs)
        coefficients = np.concatenate(fitted, axis=1).T[None]
        unexplained = remainder(system.levels, system.levels.lags(1, start), coefficients, rows)
        regressors = [system.free, with_lags(system.jumps, start - 1)]
        mu = weighted_fit(unexplained, regressors, system.scales, sample.strict)
        residuals = remainder(unexplained, regressors, mu, rows)
        residuals.values[:, :, gaps.rows[gaps.rows >= start] - start] = 0

        matrices = dense(fitted if drawn is None else drawn)
        path = mu[0, : system.free.width].T @ system.free.values[0]
        path[:, :start] = system.levels.values[0, :, :start]
        path = dense(path.T[:, :, None])
        vector_autoregress(path, matrices, start)
        # The system's levels cumulate v. What sets the path apart from them reaches the series through Θ.
        baseline = levels.values[0] + _reversed(path.T - system.levels.values, theta)[0] + gaps.drift
        return WildNull(sample, baseline, matrices, theta, residuals, system.free, system.scales, gaps)

    def draw(self, random: np.random.Generator, size: int) -> Sample:
        """`size` new samples with the terms and the dates of the data."""
        sample, start = self.sample, self.residuals.start
        signs = random_signs(random, size, 1, sample.nobs)
        paths = np.zeros((sample.nobs, self.residuals.width, size))
        paths[start:] = self._purged(signs[:, :, start:] * self.residuals.values).T
        vector_autoregress(paths, self.matrices, start)
        levels = dense(_reversed(paths.T, self.theta) + self.baseline)
        if len(self.gaps.rows):
            levels += np.cumsum(signs * self.gaps.shocks, axis=2)
        return sample.with_levels(Columns(sample.levels.names, levels), strict=False, removed=None)

    @cached_property
    def _projection(self) -> tuple[Array, Array]:
        """A and B such that shocks·A·B is the fit of their weighted regression on d: (rows, terms), (terms, rows)."""
        rows, scales = (self.residuals.start, self.residuals.stop), self.scales[0, :, self.residuals.start :]
        basis = orthonormalised([self.terms.scaled(self.scales)], rows)[0]
        return (basis * scales).T, basis / scales

    def _purged(self, shocks: Array) -> Array:
        """The residuals of the weighted regression on d. All draws share its factor."""
        if not self.terms.names:
            return shocks
        to_coefficients, to_fit = self._projection
        flat = shocks.reshape(-1, shocks.shape[2])
        return np.asarray(flat - flat @ to_coefficients @ to_fit).reshape(shocks.shape)


def _reversed(paths: Array, theta: Array) -> Array:
    """s_t − Θ·s_{t−1} for paths of shape (draws, series, T) that start from zero."""
    if not theta.any():
        return paths
    return np.asarray(paths - theta @ np.pad(paths[:, :, :-1], ((0, 0), (0, 0), (1, 0))))


def _correcting(adjustment: Array, short_run: Array, nobs: int) -> Array:
    """The VAR in levels, sped up if it corrects too slowly: a null as slow as the data would never be rejected.

    The bound shrinks with √T, as in the rule of Sul, Phillips and Choi (2005), so the test stays consistent.
    """
    first = np.eye(len(adjustment))[0]
    least = min(_SLOWEST / nobs**0.5, 1.0)
    slowest = -least * (1 - short_run[:, 0, 0].sum())
    if adjustment[0] > slowest:
        adjustment = slowest * first
    matrices = levels_form(np.outer(adjustment, first), short_run)
    if np.isfinite(matrices).all() and largest_root(matrices) > 1 + 1e-6:
        return levels_form(-least * np.diag(first), np.zeros_like(short_run))
    return matrices
