"""A bootstrap that draws whole periods.

For unit i with the series z_it, the differences less their drift, u_it = Δz_it − μ_i, follow a VAR with residuals ε̂:

    u*_it = Σ_l A_il u*_{i,t−l} + s_t·ε̂_it,        Δz*_it = μ_i + u*_it − Σ_τ w_iτ u*_iτ.

The random sign s_t is the same for all units. So whatever ties them together on a date stays as it is, and so does
the volatility of that date. The weights w are the `ties`: those by which μ_i was estimated, so that every draw has
the estimated drift of the data. Each path starts from the unit's first row.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from cointegrate.engine.core.arrays import Array, IntArray, compiled, dense
from cointegrate.engine.core.draws import Draws
from cointegrate.engine.core.recursion import vector_autoregress
from cointegrate.engine.panel.data import Figures, Group, Panel

_STREAM = 1_000_033  # keeps these draws apart from those of a study with the same seed


@compiled("f8[:,:,:,::1](f8[:,:,::1], f8[:,::1], f8[:,:,:,::1], f8[:,::1], f8[:,::1], i8[::1])")
def _rebuild(
    levels: Array, drifts: Array, matrices: Array, ties: Array, signs: Array, starts: IntArray
) -> Array:
    """(draws, units, series, time), for signs of shape (periods, draws). Signs of +1 give back `levels`."""
    count, width, nobs = levels.shape
    order, draws = matrices.shape[1], signs.shape[1]
    rebuilt = np.empty((draws, count, width, nobs))
    paths, changes = np.zeros((order + nobs, width, draws)), np.zeros((order + nobs, width))
    for unit in range(count):
        for t in range(1, nobs):
            for i in range(width):
                shock = levels[unit, i, t] - levels[unit, i, t - 1] - drifts[unit, i]
                changes[order + t, i] = shock
                for lag in range(order):
                    for j in range(width):
                        shock -= matrices[unit, lag, i, j] * changes[order + t - lag - 1, j]
                for draw in range(draws):
                    paths[order + t, i, draw] = shock * signs[starts[unit] + t, draw]
        vector_autoregress(paths, matrices[unit], order + 1)
        for draw in range(draws):
            for i in range(width):
                drift, level = drifts[unit, i], levels[unit, i, 0]
                for t in range(1, nobs):
                    drift -= ties[unit, t - 1] * paths[order + t, i, draw]
                rebuilt[draw, unit, i, 0] = level
                for t in range(1, nobs):
                    level += drift + paths[order + t, i, draw]
                    rebuilt[draw, unit, i, t] = level
    return rebuilt


@dataclass(frozen=True, slots=True)
class PanelNull:
    """Panels with no cointegration. Given `ties`, every draw has exactly the estimated drifts of the data."""

    panel: Panel  # less the effect of its dummies
    drifts: Array  # (units, series)
    matrices: Array  # (units, lags, series, series)
    ties: Mapping[int, Array] | None = None  # the weights of those estimates, by each group's first unit

    def collect(self, figures: Callable[[Panel], Figures], count: int, seed: int, stream: int = 0) -> Figures:
        """The `figures` of `count` new panels, which do not depend on the size of the blocks."""

        def draw(random: np.random.Generator, size: int) -> Figures:
            signs = np.where(random.random((size, self.panel.periods)) < 0.5, -1.0, 1.0)
            return figures(self._signed(dense(signs.T)))

        size = block_draws(int(self.panel.lengths.sum()) * len(self.panel.names), len(self.panel.groups))
        return Draws(count, seed, (_STREAM, stream), size, "shared").collect(draw)

    def _signed(self, signs: Array) -> Panel:
        def rebuilt(group: Group) -> Group:
            free = np.zeros((len(group.units), group.nobs - 1))
            ties = free if self.ties is None else self.ties[group.units[0]]
            model = dense(self.drifts[group.units]), dense(self.matrices[group.units]), dense(ties)
            return replace(group, values=_rebuild(dense(group.batch), *model, signs, group.starts))

        return self.panel.mapped(rebuilt)


def block_draws(cells: int, groups: int) -> int:
    """Enough draws to hide Python's overhead on each group, within a bound on the memory of all of them."""
    return max(1, min(max(8, 2**17 * groups // cells), 2**24 // cells))
