"""The models that the bootstrap draws from: one under the null of each slope at each knot."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from cointegrate.engine.core.arrays import Array, IntArray, dense
from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.linalg import invert_upper, left_out, qr_factor
from cointegrate.engine.core.recursion import levels_form
from cointegrate.engine.core.vecm import Canonical, Dynamics, System
from cointegrate.engine.estimators.bootstrap.inversion import KNOTS
from cointegrate.engine.estimators.bootstrap.profile import Profile

MOST_MODEL_VALUES = 2**20  # in the series and factors of the models that are built together

_SPARE_SHARE = 0.4  # in short samples, none covers too little and the whole lag too much


@dataclass(frozen=True, slots=True)
class NullModels:
    """One replication's models, estimated under the null of each slope at each knot. See `bootstrap_ratios`."""

    matrices: Array
    given: Array
    residuals: Array
    constraints: Array
    terms: Array
    free: int


@dataclass(frozen=True, slots=True)
class Whitened:
    """The system in coordinates where its shocks are orthonormal. If x does not adjust, y comes last in them."""

    system: System
    solution: Canonical
    partial: Canonical  # the equations that hold the relation: all of them, or y's given the changes in x
    profile: Profile

    @staticmethod
    def of(raw: System, lags: int, x_adjusts: bool) -> "Whitened":
        width, turn = raw.levels.width, int(not x_adjusts)
        raw = replace(raw, levels=replace(raw.levels, values=np.roll(raw.levels.values, -turn, axis=1)))
        mixing = raw.solve(lags, False).inverse[:, -width:, -width:]
        levels = raw.levels.values - raw.levels.values[:, :, :1] * (raw.trend != "n")
        system = replace(raw, levels=Columns(raw.levels.names, mixing.mT @ levels))
        solution = system.solve(lags, False)
        partial = solution if x_adjusts else system.solve(lags, False, given=width - 1)
        loadings = mixing @ partial.inverse[:, partial.levels, partial.levels][:, -width:]
        return Whitened(system, solution, partial, Profile.of(partial, np.roll(loadings, turn, axis=1)))

    def null_models(self, top: int, spare: bool) -> Iterator[list[NullModels]]:
        """Each replication's models, in blocks that bound their memory.

        If `spare`, they lean towards those with one more lag, to show what a criterion that stops short does.
        """
        longer, bases = self._longer() if spare and self.solution.lags < top else None, self._bases(top)
        size, k = self.profile.estimate.shape
        places = np.indices((size, k, len(KNOTS))).reshape(3, size, -1)
        step = max(1, MOST_MODEL_VALUES // (self.system.levels.values.size + self.solution.factor.size))
        for first in range(0, places.shape[2], step):
            yield self._block(places[:, :, first : first + step].reshape(3, -1), top, longer, bases)

    def _block(
        self, places: IntArray, top: int, longer: "Whitened | None", bases: list[tuple[Array, int]]
    ) -> list[NullModels]:
        (size, k), (member, j, knot) = self.profile.estimate.shape, places
        partial, profile, angle = self.partial.members(member), self.profile, KNOTS[knot]
        # The likelihood ratio of α = 0 is roughly a noncentral χ² with k + 1 degrees of freedom, so α̂
        # overstates the adjustment by that much. Uncorrected, the draws would behave better than the data.
        strength = profile.maximum[member] - profile.ratio(member, j, angle)
        shrinkage = 1 - (k + 1) / np.maximum(strength, k + 1)
        beta = partial.vectors(profile.direction(member, j, angle)[:, :, None])
        matrices, given, residuals = self._process(member, beta, shrinkage)
        if longer:
            shorter = np.pad(matrices, ((0, 0), (0, 1), (0, 0), (0, 0))), given, residuals[:, :, 1:]
            pairs = zip(shorter, longer._process(member, beta, shrinkage), strict=True)
            matrices, given, residuals = (own + _SPARE_SHARE * (other - own) for own, other in pairs)
        given[:, :, : top + 1] = self.system.levels.values[member, :, : top + 1]
        on_levels = partial.factor[:, partial.levels, partial.levels][:, :, -k - 1 :]
        arrays = matrices, given, residuals, np.vecmat(profile.normal(member, j, angle), on_levels)
        matrices, given, residuals, constraints = (dense(a).reshape(size, -1, *a.shape[1:]) for a in arrays)
        models = []
        for r in range(size):
            terms, free = bases[r % len(bases)]
            padded = np.pad(constraints[r], ((0, 0), (len(terms) - free, 0)))
            models.append(NullModels(matrices[r], given[r], residuals[r], padded, terms, free))
        return models

    def _longer(self) -> "Whitened":
        lags, given = self.solution.lags + 1, self.system.levels.width - self.partial.signal.shape[2]
        solution = self.system.solve(lags, False)
        return replace(
            self, solution=solution, partial=self.system.solve(lags, False, given) if given else solution
        )

    def _process(self, member: IntArray, beta: Array, shrinkage: Array) -> tuple[Array, Array, Array]:
        """The VAR matrices, deterministic part and residuals for each β, with α multiplied by `shrinkage`."""
        system, solution = self.system.members(member), self.solution.members(member)
        impact = self.partial.members(member).impact(beta) * shrinkage[:, None, None]
        impact = np.pad(impact, ((0, 0), (0, 0), (system.levels.width - impact.shape[2], 0)))
        dynamics = Dynamics.weighted(system, solution, solution.weights(impact))
        return (
            levels_form(dynamics.impact, dynamics.short_run),
            dynamics.terms @ system.terms(solution.lags).values,
            dynamics.residuals - dynamics.residuals.mean(axis=2, keepdims=True),
        )

    def _bases(self, top: int) -> list[tuple[Array, int]]:
        """The terms of the draws' regressions, orthonormal on their rows, and how many are free."""
        outside, nobs = self.system.outside(top), self.system.levels.stop
        terms = self.system.terms(top)
        root = invert_upper(qr_factor([terms], (top + 1, nobs)))
        kept = zip(root.mT @ terms.values, ~left_out(root), strict=True)
        return [(dense(values[used]), int(used[: outside.width].sum())) for values, used in kept]
