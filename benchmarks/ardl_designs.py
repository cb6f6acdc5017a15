"""The processes on which the ARDL verdict and intervals are measured."""

from dataclasses import dataclass

import numpy as np

from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.sample import Sample

BURN_IN = 50


@dataclass(frozen=True)
class Design:
    """Δy = ρy₋₁ + π'x₋₁ + γΔy₋₁ + ωΔx1 + e + θe₋₁, and x = roots·x₋₁ + v, with independent N(0, 1) shocks.

    So the shocks of y and x1 are correlated through ω. x1 also gains feedback·Δy₋₁, and `adjusts` times the last
    deviation from the relation.
    """

    roots: tuple
    rho: float = 0.0
    pi: tuple = ()
    gamma: float = 0.3
    omega: float = 0.6
    theta: float = 0.0
    feedback: float = 0.0
    adjusts: float = 0.0
    drift: float = 0.0
    case: int = 3
    asymmetric: bool = False  # whether the model splits the first x
    late_scale: float = 1.0  # of y's shocks, in the last third of the sample and beyond it
    terms: bool = False  # seasons, a break, an outlier, four dropped rows, and shocks that double halfway

    @property
    def truth(self):
        return -self.pi[0] / self.rho

    def multiplier(self, horizon):
        """The change in y this long after a lasting unit rise in x1."""
        before, y = 0.0, self.omega
        for _ in range(horizon):
            before, y = y, y + self.rho * y + self.pi[0] + self.gamma * (y - before)
        return y

    def draw(self, random, nobs, ahead=0):
        """The last `ahead` of the rows lie beyond the sample."""
        k, length = len(self.roots), nobs + BURN_IN + 4 * self.terms
        roots, pi = np.array(self.roots), np.array(self.pi or (0.0,) * k)
        shocks = random.normal(size=(length, 1 + k))
        shocks[1:, 0] += self.theta * shocks[:-1, 0]
        shocks[-nobs // 2 :] *= 1 + self.terms
        shocks[-(nobs - ahead) // 3 - ahead :, 0] *= self.late_scale
        y, x = np.zeros(length), np.zeros((length, k))
        for t in range(2, length):
            change, pull = y[t - 1] - y[t - 2], self.rho * y[t - 1] + pi @ x[t - 1]
            x[t] = roots * x[t - 1] + self.drift + shocks[t, 1:]
            x[t, 0] += self.feedback * change + (self.adjusts and self.adjusts * pull / self.rho)
            short_run = self.gamma * change + self.omega * (x[t, 0] - x[t - 1, 0])
            y[t] = y[t - 1] + pull + short_run + self.drift + shocks[t, 0]
        levels, fields = np.column_stack([y, x])[BURN_IN:].T, {}
        if self.terms:
            clock = np.delete(np.arange(nobs + 4), nobs // 4 + np.array([0, 1, 2, nobs // 2]))
            events = np.array([np.arange(nobs) >= 0.6 * nobs, np.arange(nobs) == nobs // 2], float)
            levels = levels[:, clock] + 8 * events.sum(axis=0) + 3 * (clock % 4 == 1)
            fields = {
                "seasonal": 4,
                "clock": clock[None],
                "events": Columns(("b", "o"), events[None], 0, True),
            }
        levels, names = np.ascontiguousarray(levels)[None], tuple(f"x{j + 1}" for j in range(k))
        return Sample(Columns(("y",), levels[:, :1]), Columns(names, levels[:, 1:]), strict=True, **fields)
