"""What a model implies for the levels ahead: responses to shocks, and forecasts."""

import numpy as np

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.recursion import propagate


def responses(matrices: Array, shock_root: Array, horizon: int) -> Array:
    """Θ_h = Ψ_hP for h = 0..`horizon`: (replications, h, response, shock)."""
    size, order, width, _ = matrices.shape
    paths = np.zeros((size, order + horizon, width, width))
    paths[:, order - 1] = shock_root
    propagate(paths, matrices)
    return paths[:, order - 1 :]


def generalised(orthogonal: Array, shock_root: Array) -> Array:
    """Ψ_hΣe_s/√Σ_ss (Pesaran and Shin, 1998): the response to each shock as if it came first."""
    rows = shock_root / np.linalg.norm(shock_root, axis=2, keepdims=True)
    return np.asarray(orthogonal.reshape(len(rows), -1, rows.shape[1]) @ rows.mT).reshape(orthogonal.shape)


def variance_shares(orthogonal: Array) -> Array:
    """Of the forecast errors at h = 1..`horizon`."""
    parts = np.cumsum(orthogonal[:, :-1] ** 2, axis=1)
    return np.asarray(parts / parts.sum(axis=3, keepdims=True))


def spreads(orthogonal: Array) -> Array:
    """The root of each series' squared responses up to h: (replications, h, series)."""
    return np.asarray(np.sqrt(np.cumsum(np.einsum("rhas,rhas->rha", orthogonal, orthogonal), axis=1)))


def forecast_errors(orthogonal: Array) -> Array:
    """The standard errors at h = 1..`horizon`, were the coefficients known."""
    return spreads(orthogonal)[:, :-1]


def persistence_profiles(orthogonal: Array, beta: Array) -> Array:
    """β'Ψ_hΣΨ_h'β/β'Σβ for each relation (Pesaran and Shin, 1996): (replications, h, rank)."""
    variances = ((beta.mT[:, None] @ orthogonal) ** 2).sum(axis=3)
    return np.asarray(variances / variances[:, :1])


def forecasts(matrices: Array, levels: Array, deterministic: Array) -> Array:
    """From the last rows of `levels`, with the `deterministic` part (replications, series, h) to come."""
    order = matrices.shape[1]
    paths = np.ascontiguousarray(np.concatenate([levels[:, :, -order:], deterministic], axis=2).mT)
    propagate(paths[..., None], matrices)
    return paths[:, order:]
