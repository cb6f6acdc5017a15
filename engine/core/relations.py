"""α and β at any rank, free or within linear spaces that all the relations share (Johansen, 1995, 7.2 and 8.2).

Rows of β follow `Canonical.levels`: the restricted terms, then the series.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from cointegrate.engine.core.arrays import Array, IntArray
from cointegrate.engine.core.linalg import invert_upper, small_qr_factor
from cointegrate.engine.core.singular import left_singular
from cointegrate.engine.core.vecm import Canonical

_NEGLIGIBLE = 1e-10


@dataclass(frozen=True, slots=True)
class Space:
    """The vectors `basis` @ φ, whose elements at `free` are φ itself."""

    basis: Array
    free: IntArray

    @staticmethod
    def without(size: int, zeros: Sequence[int]) -> "Space":
        free = np.array([row for row in range(size) if row not in zeros], np.int64)
        return Space(np.eye(size)[:, free], free)

    @staticmethod
    def orthogonal_to(constraints: Array) -> "Space":
        """By elimination, which keeps zeros exact whatever the units of the elements."""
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
    alpha: Array  # (replications, n, rank)
    beta: Array  # (replications, restricted terms + n, rank)
    gain: Array  # twice the log-likelihood, less that of rank zero

    @property
    def impact(self) -> Array:
        """Π' = βα'."""
        return self.beta @ self.alpha.mT

    def normalised(self, rows: Sequence[int]) -> "Relations":
        """With the identity in these rows of β."""
        top = self.beta[:, rows]
        lengths = np.linalg.norm(top, axis=2, keepdims=True)
        root = invert_upper(small_qr_factor(top / lengths))
        beta = self.beta @ root @ ((top / lengths**2) @ root).mT
        beta[:, rows] = np.eye(len(rows))
        return Relations(self.alpha @ top.mT, beta, self.gain)


def unrestricted(solution: Canonical, rank: int) -> Relations:
    """With β'R₁'R₁β = I."""
    values, directions = left_singular(solution.signal if rank else solution.signal[:, :, :0])
    directions = directions[:, :, :rank]
    alpha = solution.factor[:, solution.levels, solution.levels.stop :].mT @ directions
    gain = solution.nobs * np.log1p(values[:, :rank] ** 2).sum(axis=1) * solution.failures
    return Relations(alpha, solution.vectors(directions), gain)


def partial(solution: Canonical, rank: int, given: Array, candidates: Array, outcomes: Array) -> Relations:
    """The reduced-rank regression of `outcomes` on `candidates`, both purged of `given`.

    All three are products of `solution.block`: they have its rows, and stand for combinations of its columns.
    """
    first, end = given.shape[2], given.shape[2] + candidates.shape[2]
    factor = small_qr_factor(np.concatenate([given, candidates, outcomes], axis=2))
    explained = factor[:, first:end, end:]
    values, directions = left_singular(explained @ invert_upper(factor[:, end:, end:]))
    directions = directions[:, :, :rank]
    gain = solution.nobs * np.log1p(values[:, :rank] ** 2).sum(axis=1) * solution.failures
    return Relations(
        explained.mT @ directions, invert_upper(factor[:, first:end, first:end]) @ directions, gain
    )


def within(solution: Canonical, rank: int, beta: Space, alpha: Space) -> Relations:
    """The maximum with β = Hφ and α = Gψ: the changes that cannot adjust are conditioned on."""
    levels, changes = np.split(solution.block, [len(beta.basis)], axis=2)
    found = partial(solution, rank, changes @ alpha.normals, levels @ beta.basis, changes[:, :, alpha.free])
    return Relations(alpha.basis @ found.alpha, beta.basis @ found.beta, found.gain)


def shrunk(solution: Canonical, relations: Relations, noise: float, rotate: bool = True) -> Relations:
    """With α corrected for its bias, as a model to draw from.

    The likelihood ratio of a relation's adjustment exceeds its noncentrality by about `noise`, so a fitted model
    corrects faster than the truth, and its draws behave better than the data. Each canonical relation is scaled
    back by that share. Unless `rotate`, each column of α is, which keeps restrictions on single columns.
    """
    alpha, beta = relations.alpha, relations.beta
    if not alpha.shape[2]:
        return relations
    root = small_qr_factor(solution.factor[:, solution.levels, solution.levels] @ beta)
    white = invert_upper(solution.shock_root(relations.impact).mT).mT @ alpha
    if rotate:
        values, turn = left_singular(root @ white.mT)
        alpha, beta = alpha @ root.mT @ turn, beta @ invert_upper(root) @ turn
    else:
        values = np.linalg.norm(white, axis=1) / np.linalg.norm(invert_upper(root), axis=2)
    strength = solution.nobs * np.log1p(values**2 / solution.nobs)
    return replace(relations, alpha=alpha * (1 - noise / np.maximum(strength, noise))[:, None], beta=beta)
