"""The lasting effects of shocks, and each series' part in the one trend of a set of prices."""

import numpy as np

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.systems.vecm.fit import FittedVecm


def _complements(fitted: FittedVecm) -> tuple[Array, Array, Array]:
    """The shocks' standard deviations, and α⊥ and β⊥ for series in those units."""
    scale, width = np.linalg.norm(fitted.shock_root[0], axis=1)[:, None], fitted.model.width
    alpha, beta = fitted.relations.alpha[0] / scale, fitted.relations.beta[0, -width:] * scale
    alpha, beta = (np.linalg.qr(each, "complete")[0][:, fitted.rank :] for each in (alpha, beta))
    return scale, alpha, beta


def long_run_impact(fitted: FittedVecm) -> Array:
    """C = β⊥[α⊥'(I − ΣΓ_j)β⊥]⁻¹α⊥', or NaN for an I(2) model, which has none."""
    scale, alpha, beta = _complements(fitted)
    gamma = (np.eye(len(scale)) - fitted.dynamics.short_run[0].sum(axis=0)) * scale.T / scale
    try:
        return np.asarray(scale * (beta @ np.linalg.solve(alpha.T @ gamma @ beta, alpha.T)) / scale.T)
    except np.linalg.LinAlgError:
        return np.full(gamma.shape, np.nan)


def price_discovery(fitted: FittedVecm) -> Array:
    """At rank n − 1, for each series: Gonzalo and Granger's share, and the least and greatest of Hasbrouck's.

    An information share is what a shock adds to the R² of the trend's shock on those ordered before it. So the
    2ⁿ subsets stand in for the n! orderings.
    """
    scale, alpha, _ = _complements(fitted)
    weights, shocks = (alpha / scale)[:, 0], fitted.shock_root[0] / scale
    trend = alpha[:, 0] @ shocks
    loadings = np.vstack([shocks, trend / np.linalg.norm(trend)])
    left = loadings @ loadings.T
    for _ in weights:  # one more axis: without, and with, the next shock partialled out
        rest = left[..., 1:, 1:]
        left = np.stack([rest, rest - left[..., 1:, :1] * left[..., :1, 1:] / left[..., :1, :1]], axis=-3)
    added = (-np.diff(left, axis=series) for series in range(len(weights)))
    bounds = np.clip([(each.min(), each.max()) for each in added], 0, 1)
    return np.column_stack([weights / weights.sum(), bounds])
