"""The models that the bootstrap draws from: one under the null β_j = b, for each slope j and each knot b.

With z = (y, x) of n = k + 1 series and p lags, each is a VECM of rank one:

    Δz*_t = c·α̃β̃'(restricted terms, z*_{t−1}) + Σ_{i≤p} Γ̃_i Δz*_{t−i} + Φ̃·(free terms)_t + ε*_t

1. β̃ maximises the likelihood under the null, and α̃ is the least-squares adjustment to it.
2. c = max(0, 1 − n/LR₀) corrects the bias of α̃, where LR₀ is the likelihood ratio of α = 0 given β̃. That ratio is
   roughly a noncentral χ² with n degrees of freedom, so it overstates the adjustment by about n. Without c, the
   draws would correct faster than the truth does, and the sets would be too short.
3. Γ̃ and Φ̃ are fitted by least squares given c·α̃β̃', and ε* resamples the centred residuals of that fit.
4. With a spare lag, steps 1 to 3 are repeated for the same β̃ and c with p + 1 lags. The model is then a weighted
   mean of the two, so that the draws show what a criterion that stops short does.

Every path starts from the first `max_lag` + 1 rows of the data. A model is stored as its VAR in levels,

    z*_t = Σ_i A_i z*_{t−i} + d_t + ε*_t,

and in the coordinates of `Whitened`. The likelihood ratio of the null is the same in any coordinates.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from cointegrate.engine.core.arrays import Array, IntArray, dense
from cointegrate.engine.core.linalg import invert_upper, left_out, qr_factor
from cointegrate.engine.core.recursion import levels_form
from cointegrate.engine.core.vecm import Canonical, Dynamics, System
from cointegrate.engine.estimators.bootstrap.inversion import KNOTS
from cointegrate.engine.estimators.bootstrap.profile import Profile

MOST_MODEL_VALUES = 2**20  # numbers in the models that are built together: more is faster, and takes memory

# The weight of the model with a spare lag. At 0, intervals cover too little in short samples; at 1, too much.
# `benchmarks.coverage` gives the coverage at this value.
_SPARE_SHARE = 0.4


@dataclass(frozen=True, slots=True)
class NullModels:
    """Some of one replication's models. The first four arrays have one entry a model."""

    matrices: Array  # A_i: (models, order, n, n)
    deterministic: Array  # the initial values, then d_t: (models, n, T)
    residuals: Array  # (models, n, rows)
    constraints: Array  # h, to which the null makes β's last n rows orthogonal: (models, n)
    terms: Array  # an orthonormal basis of the free terms, then of the restricted ones: (terms, T)
    free_terms: int


@dataclass(frozen=True, slots=True)
class Whitened:
    """A batch in the coordinates w = W'z, where W is upper triangular and makes the fitted shocks orthonormal.

    That keeps the draws' cross-products well conditioned. If x does not adjust, z is ordered (x, y). Then y enters
    only the last series of w, and the relation enters only the last equation.
    """

    system: System
    full: Canonical  # all the equations
    adjusting: Canonical  # those that hold the relation: all of them, or y's given the changes in x
    profile: Profile

    @staticmethod
    def of(system: System, lags: int, x_adjusts: bool) -> "Whitened":
        """From the system of (y, x). Unless it has no constant, the levels are measured from their first row."""
        n = system.levels.width
        shift = 0 if x_adjusts else 1
        levels = np.roll(system.levels.values, -shift, axis=1)
        system = replace(system, levels=replace(system.levels, values=levels))
        whitening = system.solve(lags, False).inverse[:, -n:, -n:]
        if system.trend != "n":
            levels = levels - levels[:, :, :1]
        system = replace(system, levels=replace(system.levels, values=whitening.mT @ levels))
        full = system.solve(lags, False)
        adjusting = full if x_adjusts else system.solve(lags, False, n - 1)
        # These turn a direction of `Profile` into coefficients of w, then of z, then of (y, x).
        loadings = whitening @ adjusting.inverse[:, adjusting.levels, adjusting.levels][:, -n:]
        return Whitened(system, full, adjusting, Profile.of(adjusting, np.roll(loadings, shift, axis=1)))

    def null_models(self, max_lag: int, spare_lag: bool) -> Iterator[list[NullModels]]:
        """The k·knots models of each replication, slope by slope, in blocks that bound their memory.

        Each block is a list with one entry a replication.
        """
        longer = self._with_another_lag() if spare_lag and self.full.lags < max_lag else None
        bases = self._term_bases(max_lag)
        replications, k = self.profile.estimate.shape
        nulls = np.indices((replications, k, len(KNOTS))).reshape(3, replications, -1)
        step = max(1, MOST_MODEL_VALUES // (self.system.levels.values.size + self.full.factor.size))
        for first in range(0, k * len(KNOTS), step):
            member, slope, knot = nulls[:, :, first : first + step].reshape(3, -1)
            arrays = self._fit(member, slope, KNOTS[knot], max_lag, longer)
            parts = zip(*(np.split(dense(each), replications) for each in arrays), strict=True)
            yield [
                NullModels(matrices, deterministic, residuals, constraints, *bases[r % len(bases)])
                for r, (matrices, deterministic, residuals, constraints) in enumerate(parts)
            ]

    def _fit(
        self, member: IntArray, slope: IntArray, angle: Array, max_lag: int, longer: "Whitened | None"
    ) -> tuple[Array, Array, Array, Array]:
        """Steps 1 to 4 for a list of nulls: each names a replication, a slope, and b as an angle of `Profile`."""
        n = self.system.levels.width
        adjusting = self.adjusting.members(member)
        beta = adjusting.vectors(self.profile.direction(member, slope, angle)[:, :, None])
        no_adjustment_ratio = self.profile.maximum[member] - self.profile.ratio(member, slope, angle)
        shrinkage = 1 - n / np.maximum(no_adjustment_ratio, n)
        matrices, deterministic, residuals = self._var_given(member, beta, shrinkage)
        if longer:
            # The longer model has one more matrix, and no residual in the first row.
            shorter = (np.pad(matrices, ((0, 0), (0, 1), (0, 0), (0, 0))), deterministic, residuals[:, :, 1:])
            pairs = zip(shorter, longer._var_given(member, beta, shrinkage), strict=True)
            matrices, deterministic, residuals = (own + _SPARE_SHARE * (other - own) for own, other in pairs)
        deterministic[:, :, : max_lag + 1] = self.system.levels.values[member, :, : max_lag + 1]
        # `Profile` states the null for the direction R₁₁β. The draws need it for the coefficients of the series.
        r_factor = adjusting.factor[:, adjusting.levels, adjusting.levels]
        constraints = np.vecmat(self.profile.normal(member, slope, angle), r_factor[:, :, -n:])
        return matrices, deterministic, residuals, constraints

    def _var_given(self, member: IntArray, beta: Array, shrinkage: Array) -> tuple[Array, Array, Array]:
        """Step 3: A_i, d_t and the centred residuals, for each β̃ and c."""
        system, full = self.system.members(member), self.full.members(member)
        impact = self.adjusting.members(member).impact(beta) * shrinkage[:, None, None]
        not_adjusting = system.levels.width - impact.shape[2]
        impact = np.pad(impact, ((0, 0), (0, 0), (not_adjusting, 0)))
        dynamics = Dynamics.weighted(system, full, full.weights(impact))
        matrices = levels_form(dynamics.impact, dynamics.short_run)
        deterministic = dynamics.terms @ system.terms(full.lags).values
        return matrices, deterministic, dynamics.residuals - dynamics.residuals.mean(axis=2, keepdims=True)

    def _with_another_lag(self) -> "Whitened":
        lags = self.full.lags + 1
        not_adjusting = self.system.levels.width - self.adjusting.signal.shape[2]
        full = self.system.solve(lags, False)
        adjusting = self.system.solve(lags, False, not_adjusting) if not_adjusting else full
        return replace(self, full=full, adjusting=adjusting)

    def _term_bases(self, max_lag: int) -> list[tuple[Array, int]]:
        """`NullModels.terms` and `free_terms`, less any dummy that adds nothing on the draws' rows.

        There is one entry if the replications share their terms, and else one for each.
        """
        terms = self.system.terms(max_lag)
        free = self.system.outside(max_lag).width
        inverse = invert_upper(qr_factor([terms], (max_lag + 1, self.system.levels.stop)))
        bases = zip(inverse.mT @ terms.values, ~left_out(inverse), strict=True)
        return [(dense(basis[is_used]), int(is_used[:free].sum())) for basis, is_used in bases]
