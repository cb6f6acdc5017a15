"""New samples from a fitted error-correction model,

    Δz*_t = Π·(restricted terms, z*_{t−1}) + Σ_{i≤p} Γ_i Δz*_{t−i} + Φ·(free terms)_t + ε*_t,

which runs as its VAR in levels, z*_t = Σ_{i≤p+1} A_i z*_{t−i} + d_t + ε*_t, from the first p + 1 rows of the data.
The caller chooses Π, usually under a null. Γ, Φ and the residuals ε̂ are then those of least squares given Π. In the
wild bootstrap, ε*_t = s_t·ε̂_t with one random sign s_t for all the series (Cavaliere, Rahbek and Taylor, 2014).
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from cointegrate.engine.core.arrays import Array, dense
from cointegrate.engine.core.draws import Draw, Draws
from cointegrate.engine.core.lags import Criterion
from cointegrate.engine.core.recursion import (
    largest_root,
    largest_usable_root,
    levels_form,
    made_stationary,
    vector_autoregress,
)
from cointegrate.engine.core.vecm import Canonical, Dynamics, System

Weights = Callable[[Array], Array]  # all the coefficients, given Π'

_STREAM = 1_000_033  # keeps these draws apart from those of a study with the same seed
_BLOCK_VALUES, _LARGEST_BLOCK = 2**19, 500


@dataclass(frozen=True, slots=True)
class Process:
    """A model of one sample. Its paths start from that sample's first rows, and keep its terms and gaps."""

    system: System
    matrices: Array  # A_i: (p + 1, series, series)
    deterministic: Array  # the initial values, then d_t: (series, time)
    residuals: Array  # (series, rows)

    @staticmethod
    def of(system: System, solution: Canonical, weights: Array, terms: Array | None = None) -> "Process":
        """The model with these coefficients, laid out as `Canonical.weights` gives them.

        `terms` (terms, time) stands in for `system.terms`, on rows that may run past the sample.
        """
        dynamics, start = Dynamics.weighted(system, solution, weights), solution.rows[0]
        if terms is None:
            terms = system.terms(solution.lags).values[0]
        deterministic = dynamics.terms[0] @ terms
        deterministic[:, :start] = system.levels.values[0, :, :start]
        return Process(system, dense(solution.matrices(weights)[0]), deterministic, dynamics.residuals[0])

    @staticmethod
    def of_null(
        system: System, solution: Canonical, impact: Array, weights_of: Weights | None = None
    ) -> "Process":
        """The model with Π' = `impact`, and the other coefficients from `weights_of` or by least squares.

        A false null can make that model explosive, and its draws useless. Π' is then scaled back until it is not.
        If it explodes even without Π', its short run is damped.
        """
        for share in (1, 0.5, 0.25, 0.1, 0):
            weights = (weights_of or solution.weights)(share * impact)
            matrices = solution.matrices(weights)[0]
            if np.isfinite(matrices).all() and largest_root(matrices) <= largest_usable_root(solution.nobs):
                return Process.of(system, solution, weights)
        short_run = made_stationary(solution.short_run(weights)[0])
        matrices = levels_form(np.zeros_like(matrices[0]), short_run)
        return replace(Process.of(system, solution, weights), matrices=dense(matrices))

    def wild(self, random: np.random.Generator, size: int) -> Array:
        """The residuals in their own places, with random signs: (rows, series, draws)."""
        signs = random.integers(2, size=(self.residuals.shape[1], 1, size), dtype=bool) * 2.0 - 1
        return np.multiply(self.residuals.T[:, :, None], signs, order="C")

    def driven_by(self, shocks: Array) -> System:
        """The batch of samples that these shocks produce. They are (rows, series, draws)."""
        start = len(self.matrices)
        paths = np.empty((self.deterministic.shape[1], *shocks.shape[1:]))
        paths[:start] = self.deterministic.T[:start, :, None]
        np.add(self.deterministic.T[start:, :, None], shocks, out=paths[start:])
        vector_autoregress(paths, self.matrices, start)
        return replace(self.system, levels=replace(self.system.levels, values=dense(paths.T)))

    def wild_draw(self, statistic: Callable[[Canonical], Array], lags: int | Criterion, max_lag: int) -> Draw:
        """The `statistic` of wild samples. A criterion for `lags` chooses them again in each, up to `max_lag`."""

        def draw(random: np.random.Generator, size: int) -> Array:
            drawn = self.driven_by(self.wild(random, size))
            return drawn.at_chosen_lags(lags, max_lag, lambda solution, _: statistic(solution))

        return draw


def in_blocks(draws: Draws, like: Canonical) -> Draws:
    """The draws on the streams of these models, in blocks that suit samples `like` this one."""
    values = like.rows[1] * like.signal.shape[2] + like.factor[0].size
    size = min(max(_BLOCK_VALUES // values, 1), _LARGEST_BLOCK)
    return replace(draws, key=(_STREAM, *draws.key), block_size=size, streams="by_first_draw")
