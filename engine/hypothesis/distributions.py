"""Published null distributions, with the same methods as the simulated ones of `engine.core.draws`."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.draws import Simulated, Tail
from cointegrate.engine.hypothesis.base import Surface


@dataclass(frozen=True, slots=True)
class Asymptotic:
    """A published p-value function. Critical values invert it, so that the two cannot disagree."""

    surface: Surface
    tail: Tail

    def p_value(self, statistic: float) -> float:
        """The p-value of a statistic, or NaN if it is not finite."""
        return self.surface(statistic) if math.isfinite(statistic) else math.nan

    def p_values(self, statistic: Array) -> Array:
        """The p-value of each statistic."""
        return np.array(list(map(self.p_value, statistic.tolist())))

    def critical_value(self, significance: float) -> float:
        """The statistic whose p-value is `significance`."""
        return _inverse(self.surface, self.tail, significance)


@lru_cache(512)
def _inverse(surface: Surface, tail: Tail, significance: float) -> float:
    from scipy.optimize import brentq

    bounds = (-1e4, 10.0) if tail == "left" else (1e-9, 1e5)
    return float(brentq(lambda value: surface(value) - significance, *bounds))


Distribution = Simulated | Asymptotic
