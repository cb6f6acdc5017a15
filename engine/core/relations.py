"""α and β at any rank, free or within linear spaces that all the relations share (Johansen, 1995, 7.2 and 8.2).

Rows of β follow `Canonical.levels`: the restricted terms, then the series.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from cointegrate.engine.core.arrays import Array, IntArray
from cointegrate.engine.core.linalg import invert_upper, small_qr_factor, solve_positive
from cointegrate.engine.core.singular import left_singular
from cointegrate.engine.core.vecm import Canonical

_NEGLIGIBLE = 1e-10
_MOST_SWITCHES = 200


@dataclass(frozen=True, slots=True)
class Space:
    """The vectors `basis` @ φ, whose elements at `free` are φ itself."""

    basis: Array
    free: IntArray

    @staticmethod
    def without(size: int, zeros: Sequence[int]) -> "Space":
        """The vectors of length `size` that are zero at the positions `zeros`."""
        free = np.array([row for row in range(size) if row not in zeros], np.int64)
        return Space(np.eye(size)[:, free], free)

    @staticmethod
    def orthogonal_to(constraints: Array) -> "Space":
        """The vectors v with `constraints` @ v = 0.

        Gauss-Jordan elimination finds them, because it keeps zeros exact whatever the units of the elements.
        """
        size = constraints.shape[1]
        rows, solved = constraints.copy(), {}
        for i, row in enumerate(rows):
            if row.any():
                pivot = int(np.abs(row).argmax())
                row /= row[pivot]
                change = np.outer(rows[:, pivot] * (np.arange(len(rows)) != i), row)
                rows -= change
                rows[np.abs(rows) < _NEGLIGIBLE * np.abs(change)] = 0
                solved[pivot] = i
        space = Space.without(size, list(solved))
        space.basis[list(solved)] = 0.0 - rows[list(solved.values())][:, space.free]
        return space

    @property
    def normals(self) -> Array:
        """Columns that span the orthogonal complement."""
        gaps = np.eye(len(self.basis))
        gaps[self.free] -= self.basis.T
        return np.delete(gaps, self.free, axis=1)


@dataclass(frozen=True, slots=True)
class Relations:
    """The estimates of Π = αβ' at one rank, and their likelihood."""

    alpha: Array  # (replications, n, rank)
    beta: Array  # (replications, restricted terms + n, rank)
    gain: Array  # twice the log-likelihood, less that of rank zero

    @property
    def impact(self) -> Array:
        """Π' = βα'."""
        return self.beta @ self.alpha.mT

    def normalised(self, rows: Sequence[int]) -> "Relations":
        """The same Π, with the identity in these rows of β: β(c'β)⁻¹ and α(c'β)', where c selects the rows."""
        pivot_rows = self.beta[:, rows]
        lengths = np.linalg.norm(pivot_rows, axis=2, keepdims=True)
        root = invert_upper(small_qr_factor(pivot_rows / lengths))
        beta = self.beta @ root @ ((pivot_rows / lengths**2) @ root).mT
        beta[:, rows] = np.eye(len(rows))
        return Relations(self.alpha @ pivot_rows.mT, beta, self.gain)


def _gain(solution: Canonical, singular_values: Array) -> Array:
    """−n·Σlog(1 − λ_i), where λ = s²/(1 + s²)."""
    return np.asarray(solution.nobs * np.log1p(singular_values**2).sum(axis=1) * solution.failures)


def unrestricted(solution: Canonical, rank: int) -> Relations:
    """The maximum-likelihood α and β at this rank, scaled so that β'R₁₁'R₁₁β = I (Johansen, 1995, chapter 6)."""
    values, directions = left_singular(solution.signal if rank else solution.signal[:, :, :0])
    directions = directions[:, :, :rank]
    alpha = solution.factor[:, solution.levels, solution.levels.stop :].mT @ directions
    return Relations(alpha, solution.vectors(directions), _gain(solution, values[:, :rank]))


def partial(solution: Canonical, rank: int, controls: Array, candidates: Array, outcomes: Array) -> Relations:
    """The reduced-rank regression of `outcomes` on `candidates`, both purged of `controls`.

    All three are products of `solution.block`: they have its rows, and stand for combinations of its columns.
    """
    first, end = controls.shape[2], controls.shape[2] + candidates.shape[2]
    factor = small_qr_factor(np.concatenate([controls, candidates, outcomes], axis=2))
    explained = factor[:, first:end, end:]
    values, directions = left_singular(explained @ invert_upper(factor[:, end:, end:]))
    directions = directions[:, :, :rank]
    beta = invert_upper(factor[:, first:end, first:end]) @ directions
    return Relations(explained.mT @ directions, beta, _gain(solution, values[:, :rank]))


def within(solution: Canonical, rank: int, beta: Space, alpha: Space) -> Relations:
    """The maximum likelihood under β = Hφ and α = Gψ, where H and G are the bases of the two spaces.

    The combinations G⊥'Δz do not adjust, so the regression conditions on them (Johansen, 1995, 8.2).
    """
    levels, changes = np.split(solution.block, [len(beta.basis)], axis=2)
    fit = partial(solution, rank, changes @ alpha.normals, levels @ beta.basis, changes[:, :, alpha.free])
    return Relations(alpha.basis @ fit.alpha, beta.basis @ fit.beta, fit.gain)


def shrunk(solution: Canonical, relations: Relations, noise: float, rotate: bool = True) -> Relations:
    """The relations with α corrected for its bias, as a model to draw from.

    A fitted model corrects errors faster than the true one, so its draws behave better than the data. The likelihood
    ratio LR of a relation's adjustment exceeds its noncentrality by about `noise`, so its α is multiplied by
    max(0, 1 − noise/LR). With `rotate` this is done to the canonical relations. Without, it is done to each column
    of α as it stands, which keeps restrictions on single columns.
    """
    alpha, beta = relations.alpha, relations.beta
    if not alpha.shape[2]:
        return relations
    root = small_qr_factor(solution.factor[:, solution.levels, solution.levels] @ beta)
    white_alpha = invert_upper(solution.shock_root(relations.impact).mT).mT @ alpha
    if rotate:
        values, rotation = left_singular(root @ white_alpha.mT)
        alpha, beta = alpha @ root.mT @ rotation, beta @ invert_upper(root) @ rotation
    else:
        values = np.linalg.norm(white_alpha, axis=1) / np.linalg.norm(invert_upper(root), axis=2)
    likelihood_ratio = solution.nobs * np.log1p(values**2 / solution.nobs)
    kept_share = 1 - noise / np.maximum(likelihood_ratio, noise)
    return replace(relations, alpha=alpha * kept_share[:, None], beta=beta)


def one_within(solution: Canonical, rank: int, rows: list[int], tolerance: float) -> Relations:
    """The first relation has only these `rows`, and the others are free.

    Each part has a closed form given the other, so they take turns (Johansen and Juselius, 1992).
    """
    count = solution.signal.shape[1]
    levels, changes = np.split(solution.block, [count], axis=2)
    own, rest = np.eye(count)[:, rows], np.delete(np.eye(count), rows[-1], axis=1)
    first = partial(solution, 1, levels[:, :, :0], levels @ own, changes)
    beta, gain = own @ first.beta, first.gain
    active = np.arange(len(beta) if rank > 1 else 0)  # a single relation has no other to take turns with
    beta = np.concatenate([beta, np.zeros((len(beta), count, rank - 1))], axis=2)
    for turn in range(_MOST_SWITCHES):
        if not len(active):
            break
        some, z, dz, vector = solution.members(active), levels[active], changes[active], beta[active, :, :1]
        known = z @ vector
        others = rest @ partial(some, rank - 1, known, z @ rest, dz).beta
        others -= vector @ (known.mT @ z @ others) / (known.mT @ known)
        step = partial(some, 1, z @ others, z @ own, dz)
        total = partial(some, rank - 1, z[:, :, :0], z @ others, dz).gain + step.gain
        beta[active] = np.concatenate([own @ step.beta, others], axis=2)
        rising = total - gain[active] > tolerance if turn else np.full(len(active), len(rows) > 1)
        gain[active], active = total, active[rising]
    errors = levels @ beta
    return Relations(solve_positive(errors.mT @ errors, errors.mT @ changes).mT, beta, gain)
