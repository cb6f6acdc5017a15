"""P-values and confidence sets from one table of bootstrap draws, so that the two always agree.

As in Hansen's (1999) grid bootstrap, the null is drawn at a few values of the slope, with common random numbers,
and its quantiles are interpolated between them.
"""

from collections.abc import Callable

import numpy as np

from cointegrate.engine.core.arrays import Array, BoolArray, IntArray
from cointegrate.engine.core.cached import cached_property
from cointegrate.engine.core.draws import draws_beyond, rank_p_value
from cointegrate.engine.estimators.bootstrap.profile import Profile

# Where the ratio is about 1, 5, 12 and 30 on each side, and where it is largest.
KNOTS = np.radians([-90.0, -66, -55, -42, -25, 25, 42, 55, 66])

GRID_POINTS, _BISECTIONS = 91, 30


class Inversion:
    """`draw` gives the sorted bootstrap ratios: (replications, k, knots, draws). It runs on first use."""

    def __init__(self, profile: Profile, draws: int, draw: Callable[[], Array]) -> None:
        self._profile, self._draws, self._draw = profile, draws, draw

    @cached_property
    def _table(self) -> Array:
        return self._draw()

    @staticmethod
    def _interpolate(table: Array, member: IntArray, j: IntArray, angle: Array) -> Array:
        """The rows of `table` at each angle, linear between the knots, which wrap around at π."""
        knots = [*(KNOTS - KNOTS[0]), np.pi]
        position = np.interp((angle - KNOTS[0]) % np.pi, knots, np.arange(len(knots)))
        left = np.minimum(np.nan_to_num(position).astype(int), len(KNOTS) - 1)
        share = (position - left)[..., None]
        right = (left + 1) % len(KNOTS)
        return np.asarray((1 - share) * table[member, j, left] + share * table[member, j, right])

    def p_values(self, slopes: Array) -> Array:
        """Of β_j = slopes[j] for each j, or NaN where the fit failed: (replications, k)."""
        angle = self._profile.angle(slopes)
        member, j = np.arange(len(angle))[:, None], np.arange(len(slopes))
        ratio, draws = self._profile.ratio(member, j, angle), self._interpolate(self._table, member, j, angle)
        extreme = (draws >= ratio[..., None]).sum(axis=2)
        return np.where(np.isnan(ratio), np.nan, rank_p_value(extreme, self._draws))

    def check_level(self, level: float) -> int:
        """The rank from the top of the critical value. It is an error if the draws are too few for `level`."""
        return draws_beyond(level, self._draws)

    def confidence_sets(self, level: float) -> Array:
        """The slopes whose p-value exceeds 1 − level: (replications, k, pieces, 2), padded with NaN.

        A grid over the half circle finds where the test turns from rejecting to accepting, or back. Bisection then
        places each of those edges.
        """
        rank = self.check_level(level)
        critical, profile = self._table[:, :, :, -rank, None], self._profile

        def accepts(member: IntArray, j: IntArray, angle: Array) -> BoolArray:
            return profile.ratio(member, j, angle) <= self._interpolate(critical, member, j, angle)[..., 0]

        # One turn, from a slope of −∞ to +∞. The critical value bends at the knots, so they are tried too.
        start = profile.angle_of_infinity()[:, :, None]
        even = start + np.linspace(0, np.pi, GRID_POINTS)
        grid = np.sort(np.concatenate([even, start + (KNOTS - start) % np.pi], axis=2))
        size, k, points = grid.shape
        inside = accepts(np.arange(size)[:, None, None], np.arange(k)[:, None], grid)
        edges = np.diff(inside, axis=2, prepend=False, append=False)
        member, j, after = np.nonzero(edges)
        before = np.maximum(after - 1, 0)
        low, high = grid[member, j, before], grid[member, j, np.minimum(after, points - 1)]
        for _ in range(_BISECTIONS):
            middle = (low + high) / 2
            same = accepts(member, j, middle) == inside[member, j, before]
            low, high = np.where(same, middle, low), np.where(same, high, middle)
        ends = np.select([after == 0, after == points], [-np.inf, np.inf], profile.slope(member, j, low))
        order = np.cumsum(edges, axis=2)[member, j, after] - 1
        sets = np.full((size, k, order.max(initial=1) + 1), np.nan)
        sets[member, j, order] = ends
        return sets.reshape(size, k, -1, 2)
