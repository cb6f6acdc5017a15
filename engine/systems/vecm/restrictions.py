"""Linear restrictions on β and α: what they leave free, what they identify, and the maximum under them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.errors import InputError
from cointegrate.engine.core.random import generator
from cointegrate.engine.core.relations import Relations, Space, unrestricted, within
from cointegrate.engine.core.vecm import Canonical
from cointegrate.engine.systems.vecm.search import search

STARTS = 24


@dataclass(frozen=True, slots=True)
class Equation:
    """weights · column = value, in one relation or, with None, in all."""

    weights: Array
    value: float = 0.0
    relation: int | None = None


def _contradiction(matrix: Literal["alpha", "beta"], what: str) -> InputError:
    detail = f"The restrictions on {matrix} {what}. Remove one, or lower `rank`."
    return InputError("contradictory_restrictions", detail, f"restrictions/{matrix}")


def _of_relation(equations: Sequence[Equation], relation: int, size: int) -> tuple[Array, Array]:
    own = [each for each in equations if each.relation in (None, relation)]
    return np.reshape([each.weights for each in own], (-1, size)), np.array([each.value for each in own])


def _rank(matrix: Array) -> int:
    """Whatever the units of its rows."""
    lengths = np.linalg.norm(matrix, axis=1, keepdims=True)
    return int(np.linalg.matrix_rank(matrix / np.where(lengths > 0, lengths, 1), 1e-9)) if matrix.size else 0


def _random_point(spaces: Sequence[Space], size: int, key: int) -> Array:
    random = generator(0, key)
    return np.reshape([each.basis @ random.normal(size=len(each.free)) for each in spaces], (-1, size)).T


@dataclass(frozen=True, slots=True)
class Restrictions:
    """Each column of β and of α lies in a space, up to scale. A nonzero value only sets a relation's scale."""

    beta: tuple[Space, ...]
    alpha: tuple[Space, ...]
    scales: Array  # (rank, rows of β): each relation's weights, whose sum is one
    pivots: tuple[int, ...] | None  # the rows of β that hold the identity, where that is the normalisation
    varying: tuple[Space, ...]  # how each relation can move once it is normalised
    is_common: bool  # whether all the relations share their spaces, which gives a closed form
    alpha_is_common: bool  # the same for α alone
    df: int  # the parameters of αβ' that the restrictions remove
    identified: bool

    @staticmethod
    def of(
        rank: int,
        inside: int,
        width: int,
        on_beta: Sequence[Equation] = (),
        on_alpha: Sequence[Equation] = (),
    ) -> "Restrictions":
        """The spaces that these equations leave, for β with `inside` terms and `width` series.

        Ranks are judged at a random point of the spaces, where they are those of almost every point. A relation that
        no equation scales is normalised on its first series. If all share one space and none is scaled, the first
        independent rows of β hold the identity. It is an error if the equations leave fewer than `rank` relations.
        """
        size = inside + width
        scales, beta = np.zeros((rank, size)), []
        for j in range(rank):
            weights, values = _of_relation(on_beta, j, size)
            if values.any():
                k = np.flatnonzero(values)[0]
                scales[j] = weights[k] / values[k]
                fixed = np.outer(values, scales[j])
                weights = np.where(np.isclose(weights, fixed, 1e-12, 0), 0, weights - fixed)
            beta.append(Space.orthogonal_to(weights))
            reach = np.abs(scales[j] @ beta[j].basis) > 1e-10 * (np.abs(scales[j]) @ np.abs(beta[j].basis))
            if values.any() and not reach.any():
                raise _contradiction("beta", f"of relation {j} cannot all hold")
        alpha = [Space.orthogonal_to(_of_relation(on_alpha, j, width)[0]) for j in range(rank)]
        b, a = _random_point(beta, size, 0), _random_point(alpha, width, 1)
        if _rank(b[inside:]) < rank:
            raise _contradiction("beta", f"leave fewer than {rank} distinct relations among the series")
        if _rank(a) < rank:
            raise _contradiction(
                "alpha", f"leave fewer than {rank} relations with an adjustment of their own"
            )

        alpha_is_common = rank < 2 or all(each.relation is None for each in on_alpha)
        is_common = alpha_is_common and (rank < 2 or all(each.relation is None for each in on_beta))
        pivots: list[int] = []
        if by_identity := is_common and not scales.any():
            for row in range(inside, size):
                if _rank(b[[*pivots, row]]) > len(pivots):
                    pivots.append(row)
        for j in np.flatnonzero(~scales.any(axis=1)).tolist():
            scales[j, pivots[j] if by_identity else inside + np.flatnonzero(b[inside:, j])[0]] = 1
        varying = tuple(
            Space.orthogonal_to(np.vstack([space.normals.T, scales if by_identity else scales[j]]))
            for j, space in enumerate(beta)
        )
        parameters = sum(len(space.free) for space in (*beta, *alpha))
        moving = parameters - rank**2 if is_common else _jacobian_rank(beta, alpha, b, a)
        return Restrictions(
            tuple(beta),
            tuple(alpha),
            scales,
            tuple(pivots) if by_identity else None,
            varying,
            is_common,
            alpha_is_common,
            rank * (size + width - rank) - moving,
            by_identity or moving == parameters - rank,
        )

    @property
    def rank(self) -> int:
        """The number of relations."""
        return len(self.beta)

    def _closed_form(self, solution: Canonical) -> Relations:
        if not self.df:
            return unrestricted(solution, self.rank)
        return within(solution, self.rank, self.beta[0], self.alpha[0])

    def _normalised(self, relations: Relations) -> Relations:
        if self.pivots is not None:
            return relations.normalised(list(self.pivots))
        scale = (relations.beta * self.scales.T).sum(axis=1, keepdims=True)
        return Relations(relations.alpha * scale, relations.beta / scale, relations.gain)

    def fit(self, solution: Canonical) -> tuple[Relations, bool]:
        """The normalised maximum for a batch of one, from many starts, and whether the search settled."""
        if self.is_common:
            return self._normalised(self._closed_form(solution)), True
        directions = generator(0).normal(size=(STARTS, *self.scales.T.shape))
        # Half of the starts lie in the unrestricted span, and half anywhere.
        starts = solution.vectors(directions)
        starts[::2] = unrestricted(solution, self.rank).beta @ directions[::2, : self.rank]
        found, settled = search(solution, self.beta, self.alpha, starts, 1e-10, 500)
        return self._normalised(found), bool(settled[0])

    def refit(self, drawn: Canonical, truth: Relations) -> Relations:
        """The same for draws of a known model."""
        if self.is_common:
            return self._normalised(self._closed_form(drawn))
        return self._normalised(search(drawn, self.beta, self.alpha, truth.beta, 1e-4, 40)[0])


def _jacobian_rank(beta: Sequence[Space], alpha: Sequence[Space], b: Array, a: Array) -> int:
    """Of vec βα' in the free parameters, at the point (b, a)."""
    blocks = [np.kron(a[:, j, None], space.basis) for j, space in enumerate(beta)]
    blocks += [np.kron(space.basis, b[:, j, None]) for j, space in enumerate(alpha)]
    return _rank(np.hstack(blocks))
