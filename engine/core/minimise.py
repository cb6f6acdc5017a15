"""One-dimensional minimisation for a whole batch at once."""

from collections.abc import Callable

import numpy as np

from cointegrate.engine.core.arrays import Array

_GOLDEN, _STEPS = (np.sqrt(5) - 1) / 2, 24


def minimise(objective: Callable[[Array], Array], grid: Array, size: int) -> Array:
    """The best point of `grid` for each replication, refined between its neighbours by golden section."""
    best = np.argmin([objective(np.full(size, point)) for point in grid], axis=0)
    low, high = grid[np.maximum(best - 1, 0)], grid[np.minimum(best + 1, len(grid) - 1)]
    inner = low + _GOLDEN * (high - low)
    value = objective(inner)
    for _ in range(_STEPS):
        probe = low + high - inner
        probed = objective(probe)
        better = probed < value
        inner, dropped = np.where(better, probe, inner), np.where(better, inner, probe)
        value = np.where(better, probed, value)
        low, high = np.where(dropped < inner, dropped, low), np.where(dropped < inner, high, dropped)
    return np.asarray(inner)
