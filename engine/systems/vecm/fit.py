"""The model at one rank, with the large-sample covariances of its coefficients."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.cached import cached_property
from cointegrate.engine.core.errors import InputError
from cointegrate.engine.core.linalg import invert_upper, small_qr_factor
from cointegrate.engine.core.relations import Relations, Space
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.core.vecm import Canonical, Dynamics
from cointegrate.engine.systems.vecm.model import Model
from cointegrate.engine.systems.vecm.responses import forecasts
from cointegrate.engine.systems.vecm.restrictions import Restrictions


@dataclass(frozen=True)
class FittedVecm:
    """The maximum likelihood fit of one sample. Arrays keep a leading axis of one, unless a shape says otherwise."""

    model: Model
    restrictions: Restrictions
    relations: Relations
    converged: bool

    @staticmethod
    def of(model: Model, restrictions: Restrictions) -> "FittedVecm":
        """The fit under these restrictions. It is an error if their normalisation is singular."""
        with np.errstate(all="ignore"):
            relations, converged = restrictions.fit(model.solution)
        if not np.isfinite(relations.impact).all():
            detail = "The relations cannot be normalised as asked. Change the order of the series, or the restrictions."
            raise InputError("degenerate", detail)
        return FittedVecm(model, restrictions, relations, converged)

    @staticmethod
    def at(model: Model, rank: int) -> "FittedVecm":
        """Without restrictions, normalised on the first `rank` series."""
        return FittedVecm.of(model, Restrictions.of(rank, model.inside, model.width))

    @property
    def rank(self) -> int:
        """The number of relations."""
        return self.restrictions.rank

    @cached_property
    def weights(self) -> Array:
        """All the coefficients: (1, free terms + lags + restricted terms + n, n)."""
        return self.model.solution.weights(self.relations.impact)

    @cached_property
    def dynamics(self) -> Dynamics:
        """Π, Γ, the coefficients of the terms, and the residuals."""
        return Dynamics.weighted(self.model.system, self.model.solution, self.weights)

    @cached_property
    def matrices(self) -> Array:
        """The VAR in levels: (1, p + 1, n, n)."""
        return self.model.solution.matrices(self.weights)

    @cached_property
    def shock_root(self) -> Array:
        """The lower Cholesky factor of Σ: (1, n, n)."""
        return self.model.solution.shock_root(self.relations.impact)

    @property
    def beta(self) -> Array:
        """For the series as they came: (rows, rank)."""
        return np.asarray(self.model.with_shifts() @ self.relations.beta[0])

    @property
    def log_likelihood(self) -> float:
        """−N/2·(n·log 2πe + log|Σ|)."""
        per_row = self.model.width * np.log(2 * np.pi * np.e) / 2 + np.log(np.diag(self.shock_root[0])).sum()
        return float(-self.model.solution.nobs * per_row)

    def forecast(self, carried: Sample) -> Array:
        """On the rows by which the sample was carried forward, with its level terms put back: (h, series)."""
        model, nobs = self.model, self.model.sample.nobs
        deterministic = self.dynamics.terms @ model.terms_ahead(carried, model.solution.lags)[:, nobs:]
        means = forecasts(self.matrices, model.system.levels.values, deterministic)[0]
        if model.sample.removed is None:
            return np.asarray(means)
        terms = model.specification.reading(carried).deterministic.values[0, :, nobs:]
        return np.asarray(means + terms.T @ model.sample.removed[0])

    @property
    def beta_std_errors(self) -> Array:
        """NaN unless β is identified."""
        if not self.restrictions.identified:
            return np.full_like(self.beta, np.nan)
        return np.asarray(self.beta_errors(self.model.solution, self.relations, self.shock_root)[0])

    def beta_errors(self, solution: Canonical, relations: Relations, shock_root: Array) -> Array:
        """The standard errors of `beta` in these data or in draws, from H[H'(α'Σ⁻¹α ⊗ M)H]⁻¹H'."""
        speed = small_qr_factor(invert_upper(shock_root.mT).mT @ relations.alpha)
        levels, varying = solution.factor[:, solution.levels, solution.levels], self.restrictions.varying
        if self.restrictions.pivots:  # all the relations share H, so the Kronecker product comes apart
            basis = varying[0].basis
            root = self.model.with_shifts() @ basis @ invert_upper(small_qr_factor(levels @ basis))
            rows, columns = np.linalg.norm(root, axis=2), np.linalg.norm(invert_upper(speed), axis=2)
            return np.asarray(rows[:, :, None] * columns[:, None])
        return np.asarray(np.linalg.norm(self.model.with_shifts() @ _root(speed, levels, varying), axis=3).mT)

    @cached_property
    def alpha_root(self) -> Array:
        """A root of G[G'(β'Mβ ⊗ Σ⁻¹)G]⁻¹G': (rank, n, parameters)."""
        solution = self.model.solution
        spread = small_qr_factor(solution.factor[:, solution.levels, solution.levels] @ self.relations.beta)
        return np.asarray(_root(spread, invert_upper(self.shock_root.mT).mT, self.restrictions.alpha)[0])

    def short_run(self, solution: Canonical) -> tuple[Array, Array]:
        """The coefficients of the free terms and the lags, and their standard errors given β: each (columns, n)."""
        first = solution.levels.start
        inverse = solution.inverse[0, :first, :first]
        variance = np.outer((inverse**2).sum(axis=1), (self.shock_root[0] ** 2).sum(axis=1))
        through = inverse @ solution.factor[0, :first, solution.levels] @ self.relations.beta[0]
        variance += (np.tensordot(through, self.alpha_root, 1) ** 2).sum(axis=2)
        return solution.weights(self.relations.impact)[0, :first], np.sqrt(variance)


def _root(outer: Array, inner: Array, spaces: Sequence[Space]) -> Array:
    """H·R⁻¹ with R'R = H'(outer'outer ⊗ inner'inner)H, for H block-diagonal: (replications, rank, rows, parameters)."""
    size, rows = inner.shape[:2]
    if not spaces:
        return np.empty((size, 0, rows, 0))
    basis = np.hstack([space.basis for space in spaces])
    owner = np.repeat(range(len(spaces)), [len(space.free) for space in spaces])
    design = outer[:, :, None, owner] * (inner @ basis)[:, None]
    root = invert_upper(small_qr_factor(design.reshape(size, len(spaces) * rows, len(owner))))
    return np.asarray((basis * (owner == np.arange(len(spaces))[:, None, None])) @ root[:, None])
