"""The maximum likelihood when each relation has restrictions of its own: β_j = H_jφ_j and α_j = G_jψ_j.

In the whitened coordinates of `engine.core.vecm`, u = R₁₁β and a = R₂₂'⁻¹α, the task is the least log|I + E'E| for
E = M − ua'. Newton's method with Levenberg's damping settles the parameters in tens of steps, where switching
between α and β takes thousands, and needs no identification. No relation is normalised during the search, since
a normalisation puts a pole between some starts and the maximum.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cointegrate.engine.core.arrays import Array, BoolArray, IntArray
from cointegrate.engine.core.linalg import invert_upper, ridge_factor, small_qr_factor, solve_positive
from cointegrate.engine.core.relations import Relations, Space
from cointegrate.engine.core.singular import left_singular
from cointegrate.engine.core.vecm import Canonical

_LEAST_DAMPING = 1e-11


@dataclass(frozen=True, slots=True)
class _Bases:
    """Orthonormal bases of each relation's space, side by side."""

    white: Array  # (replications, rows, parameters)
    raw: Array  # the same vectors in the units of the data
    owner: IntArray  # the relation of each parameter

    @staticmethod
    def of(whitening: Array, spaces: Sequence[Space]) -> "_Bases":
        raw = [space.basis @ invert_upper(small_qr_factor(whitening @ space.basis)) for space in spaces]
        joined = np.concatenate(raw, axis=2)
        return _Bases(whitening @ joined, joined, np.repeat(range(len(raw)), [each.shape[2] for each in raw]))

    def spread(self, parameters: Array) -> Array:
        """The parameters, each in the column of its relation."""
        return np.asarray(parameters[:, :, None] * np.eye(self.owner[-1] + 1)[self.owner])

    def nearest(self, white: Array) -> Array:
        return np.asarray((self.white * white[:, :, self.owner]).sum(axis=1))


def _closest(signal: Array, bases: _Bases) -> Array:
    """From the most restricted relation on, the vector nearest to what is left of the unrestricted span."""
    counts = np.bincount(bases.owner)
    span = left_singular(signal)[1][:, :, : len(counts)]
    start = np.empty_like(span)
    for j in np.argsort(counts, kind="stable"):
        basis = bases.white[:, :, bases.owner == j]
        start[:, :, j] = np.matvec(span, left_singular(span.mT @ basis)[1][:, :, 0])
        target = start[:, :, j, None]
        span = span - target @ (target.mT @ span)
    return start


def _loss(errors: Array) -> Array:
    return np.asarray(2 * np.log(np.diagonal(ridge_factor(errors), axis1=1, axis2=2)).sum(axis=1))


def _minimise(
    signal: Array, on_beta: _Bases, on_alpha: _Bases, start: Array, tolerance: float, most_steps: int
) -> tuple[Relations, BoolArray]:
    phi, count = on_beta.nearest(start), len(on_beta.owner)
    phi /= np.linalg.norm(on_beta.spread(phi), axis=1)[:, on_beta.owner]
    u = on_beta.white @ on_beta.spread(phi)
    point = np.concatenate([phi, on_alpha.nearest(solve_positive(u.mT @ u, u.mT @ signal).mT)], axis=1)
    paired = np.zeros((point.shape[1],) * 2)
    paired[:count, count:] = on_beta.owner[:, None] == on_alpha.owner

    def at(members: IntArray, values: Array) -> tuple[Array, Array, Array]:
        u = on_beta.white[members] @ on_beta.spread(values[:, :count])
        a = on_alpha.white[members] @ on_alpha.spread(values[:, count:])
        return u, a, signal[members] - u @ a.mT

    active = np.arange(len(point))
    loss = _loss(at(active, point)[2])
    damping = np.full(len(point), 1e-2)
    settled = np.zeros(len(point), bool)
    active = active[np.isfinite(loss)]
    for _ in range(most_steps):
        if not len(active):
            break
        # The derivative of ua' in parameter k is left_k right_k', so the Hessian is made of elementwise products.
        u, a, errors = at(active, point[active])
        root = invert_upper(ridge_factor(errors))
        left = np.concatenate([on_beta.white[active], u[:, :, on_alpha.owner]], axis=2)
        right = root.mT @ np.concatenate([a[:, :, on_beta.owner], on_alpha.white[active]], axis=2)
        along, squares = left.mT @ (errors @ root), right.mT @ right
        slopes, lengths = along @ right, left.mT @ left
        mixed, descent = slopes * paired, np.diagonal(slopes, axis1=1, axis2=2)
        hessian = (lengths - along @ along.mT) * squares - slopes * slopes.mT - mixed - mixed.mT
        scales = np.diagonal(lengths * squares, axis1=1, axis2=2) + 1e-12
        hessian += (damping[active, None] * scales)[:, None] * np.eye(len(paired))
        trial = point[active] + solve_positive(hessian, descent[:, :, None])[:, :, 0]
        moved = at(active, trial)[2]
        new = _loss(moved)
        better = new <= loss[active] + 1e-13
        point[active[better]], loss[active[better]] = trial[better], new[better]
        still = (np.abs(moved - errors).max(axis=(1, 2)) < tolerance) & (damping[active] < 1e-4)
        settled[active] = still
        damping[active] = np.maximum(damping[active] * np.where(better, 0.1, 8), _LEAST_DAMPING)
        active = active[~still & (damping[active] < 1e8)]
    beta = on_beta.raw @ on_beta.spread(point[:, :count])
    alpha = on_alpha.raw @ on_alpha.spread(point[:, count:])
    return Relations(alpha, beta, np.where(np.isnan(loss), -np.inf, _loss(signal) - loss)), settled


def search(
    solution: Canonical,
    beta: Sequence[Space],
    alpha: Sequence[Space],
    starts: Array,
    tolerance: float,
    most_steps: int,
) -> tuple[Relations, BoolArray]:
    """The best maximum from `starts` (each a β) and one start of its own, and whether its parameters settled."""
    size, tries = len(solution.signal), len(starts) + 1
    each = np.repeat(np.arange(size), tries)
    levels, width = solution.factor[:, solution.levels, solution.levels], solution.signal.shape[2]
    bases = _Bases.of(levels, beta), _Bases.of(solution.inverse[:, -width:, -width:].mT, alpha)
    first = np.concatenate([_closest(solution.signal, bases[0])[:, None], levels[:, None] @ starts], axis=1)
    on_beta, on_alpha = (_Bases(one.white[each], one.raw[each], one.owner) for one in bases)
    found, settled = _minimise(
        solution.signal[each], on_beta, on_alpha, first.reshape(-1, *first.shape[2:]), tolerance, most_steps
    )
    best = np.arange(size) * tries + (found.gain + tolerance * settled).reshape(size, tries).argmax(axis=1)
    gain = solution.nobs * found.gain[best] * solution.failures
    return Relations(found.alpha[best], found.beta[best], gain), settled[best]
