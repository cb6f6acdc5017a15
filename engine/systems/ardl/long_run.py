"""Long-run coefficients, and confidence sets for them that hold in short samples.

θ = −π/ρ is a ratio, so the delta method fails when ρ is poorly determined. The set inverts the t-test of the linear
restriction π + θρ = 0 instead (Fieller, 1954). On each side of the estimate, the critical value is bootstrapped from
the model estimated under that restriction, at a θ near the end of the set.
"""

import numpy as np
from scipy import special

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.draws import Errors
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.estimators.distributed_lags import Equation
from cointegrate.engine.systems.ardl.draws import Bootstrap

_KNOT = 1.25  # the null is drawn where the t-ratio is this many times Student's critical value


def numerators(equation: Equation, sample: Sample) -> Array:
    """Weights w with θ = −w'b/ρ, for the restricted term and each regressor: (1 or replications, count, columns).

    They undo what was done to the series: the centring of dummies, and the trend taken out across gaps.
    """
    system, k = equation.system, equation.k
    weights = np.eye(equation.width)[None, -system.restricted.width - k - 1 : -1].copy()
    if system.restricted.names == ("const",):
        weights[:, 0, : system.free.width] = system.free.values[:, :, 0] - sample.dummies.values[:, :, 0]
    elif system.restricted.names and sample.removed is not None:
        weights = np.repeat(weights, len(sample.removed), axis=0)
        weights[:, 0, -k - 1 :] = -np.roll(sample.removed[:, 1], -1, axis=1)
    return weights


def t_ratio(equation: Equation, weights: Array, root: Array) -> Array:
    """Of w'b, for weights of shape (1 or replications, columns)."""
    spread = np.vecmat(weights, root)
    return np.asarray(np.vecdot(weights, equation.coefficients) / np.sqrt(np.vecdot(spread, spread)))


def confidence_set(
    equation: Equation, sample: Sample, term: int, level: float, bootstrap: Bootstrap | None
) -> list[tuple[float, float]]:
    """One interval, or two rays, or the whole line. Without a bootstrap the critical value is Student's."""

    def pair(of: Equation, data: Sample) -> Array:
        """The weights of the numerator and of ρ."""
        own = numerators(of, data)[:, term]
        return np.stack([own, np.broadcast_to(np.eye(of.width)[-1], own.shape)], axis=1)

    weights = pair(equation, sample)[0]
    whiten = np.linalg.inv(np.linalg.qr((weights @ equation.root[0]).T).R.T)
    along = whiten @ weights @ equation.coefficients[0]
    largest, across = np.hypot(*along), np.array([along[1], -along[0]])

    def restriction(t: float) -> Array:
        """The a for which a₀·numerator + a₁ρ has this t-ratio, or the nearest one. It says θ = a₁/a₀."""
        sine = np.clip(t / largest, -1, 1)
        return np.asarray((sine * along + np.sqrt(1 - sine**2) * across) @ whiten / largest)

    student = special.stdtrit(equation.regression.df, (1 + level) / 2)

    def critical(side: int) -> float:
        if bootstrap is None:
            return float(student)
        null = restriction(side * _KNOT * student)
        coefficients = bootstrap.restricted(null @ pair(bootstrap.base, sample))
        draws = bootstrap.run(
            coefficients, lambda of, data: t_ratio(of, null @ pair(of, data), of.root)[:, None]
        )
        return float(Errors.of(draws).bound(level)[0])

    points = {side: critical(side) for side in (-1, 1)}
    if min(points.values()) >= largest:
        return [(-np.inf, np.inf)]
    first, second = (restriction(side * point) for side, point in points.items())
    low, high = sorted((float(first[1] / first[0]), float(second[1] / second[0])))
    return [(low, high)] if first[0] * second[0] > 0 else [(-np.inf, low), (high, np.inf)]
