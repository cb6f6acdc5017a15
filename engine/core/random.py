"""Seeded random streams."""

import numpy as np

from cointegrate.engine.core.arrays import Array, compiled


def generator(*key: int) -> np.random.Generator:
    """An independent stream for each key, the same on every machine and in any order of use."""
    return np.random.Generator(np.random.SFC64(np.random.SeedSequence(key[0], spawn_key=key[1:])))


@compiled("void(npy_rng, f8[::1])")
def _fill(random: np.random.Generator, values: Array) -> None:
    for i in range(values.shape[0]):
        values[i] = random.standard_normal()


def normals(random: np.random.Generator, *shape: int) -> Array:
    """The numbers that `random.standard_normal(shape)` gives, in well under half the time."""
    values = np.empty(shape)
    _fill(random, values.reshape(-1))
    return values


def random_signs(random: np.random.Generator, *shape: int) -> Array:
    """−1 or 1 with equal chance, for a wild bootstrap."""
    return 2.0 * random.integers(2, size=shape) - 1
