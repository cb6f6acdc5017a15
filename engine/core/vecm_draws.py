"""New samples from a fitted error-correction model."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from cointegrate.engine.core.arrays import Array, dense
from cointegrate.engine.core.draws import Draw, Draws
from cointegrate.engine.core.lags import Criterion
from cointegrate.engine.core.recursion import largest_root, vector_autoregress
from cointegrate.engine.core.vecm import Canonical, Dynamics, System

Weights = Callable[[Array], Array]  # all the coefficients, given Π'

_MOST_GROWTH = 100  # over the sample, by a root above one
_STREAM = 1_000_033  # keeps these draws apart from those of a study with the same seed
_BLOCK_VALUES, _LARGEST_BLOCK = 2**19, 500


@dataclass(frozen=True, slots=True)
class Process:
    """A model of one sample. Its paths start from that sample's first rows, and keep its terms and gaps."""

    system: System
    matrices: Array  # of the VAR in levels
    given: Array  # (series, time): the first observations, then the deterministic part
    residuals: Array  # (series, rows)

    @staticmethod
    def of(system: System, solution: Canonical, weights: Array, terms: Array | None = None) -> "Process":
        """`terms` stands in for `system.terms`, on rows that may run past the sample."""
        dynamics, start = Dynamics.weighted(system, solution, weights), solution.rows[0]
        given = dynamics.terms[0] @ (system.terms(solution.lags).values[0] if terms is None else terms)
        given[:, :start] = system.levels.values[0, :, :start]
        return Process(system, dense(solution.matrices(weights)[0]), given, dynamics.residuals[0])

    @staticmethod
    def of_null(
        system: System, solution: Canonical, impact: Array, weights_of: Weights | None = None
    ) -> "Process":
        """A false null can make the fitted model explosive, and its draws useless. Its Π' is then scaled back."""
        for share in (1, 0.5, 0.25, 0.1, 0):
            weights = (weights_of or solution.weights)(share * impact)
            matrices = solution.matrices(weights)[0]
            if np.isfinite(matrices).all() and largest_root(matrices) <= _MOST_GROWTH ** (1 / solution.nobs):
                break
        return Process.of(system, solution, weights)

    def wild(self, random: np.random.Generator, size: int) -> Array:
        """The residuals in their own places, with random signs: (rows, series, draws)."""
        signs = random.integers(2, size=(self.residuals.shape[1], 1, size), dtype=bool) * 2.0 - 1
        return np.multiply(self.residuals.T[:, :, None], signs, order="C")

    def driven_by(self, shocks: Array) -> System:
        """Its levels run as far as the shocks do."""
        start = len(self.matrices)
        paths = np.empty((self.given.shape[1], *shocks.shape[1:]))
        paths[:start] = self.given.T[:start, :, None]
        np.add(self.given.T[start:, :, None], shocks, out=paths[start:])
        vector_autoregress(paths, self.matrices, start)
        return replace(self.system, levels=replace(self.system.levels, values=dense(paths.T)))

    def wild_draw(self, statistic: Callable[[Canonical], Array], lags: int | Criterion, top: int) -> Draw:
        """The `statistic` of wild samples. A criterion for `lags` chooses them again in each, up to `top`."""

        def draw(random: np.random.Generator, size: int) -> Array:
            drawn = self.driven_by(self.wild(random, size))
            return drawn.at_chosen_lags(lags, top, lambda solution, _: statistic(solution))

        return draw


def in_blocks(draws: Draws, like: Canonical) -> Draws:
    """The draws on the streams of these models, in blocks that suit samples `like` this one."""
    values = like.rows[1] * like.signal.shape[2] + like.factor[0].size
    size = min(max(_BLOCK_VALUES // values, 1), _LARGEST_BLOCK)
    return Draws(draws.count, draws.seed, (_STREAM, *draws.key), size, "by_first_draw")
