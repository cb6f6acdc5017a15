"""Autoregressive recursions for many paths at once."""

import numpy as np

from cointegrate.engine.core.arrays import Array, compiled, dense

_LARGEST_STATIONARY_ROOT = 0.98


@compiled("void(f8[:,::1], f8)")
def _autoregress(paths: Array, root: float) -> None:
    count, nobs = paths.shape
    for first in range(0, count, 8):  # eight independent chains keep the processor busy
        for t in range(1, nobs):
            for r in range(first, min(first + 8, count)):
                paths[r, t] += root * paths[r, t - 1]


def autoregression(shocks: Array, root: float = 1.0) -> Array:
    """v_t = root·v_{t−1} + shock_t along the last axis; by default a random walk. It may overwrite `shocks`."""
    paths = dense(shocks)
    _autoregress(paths.reshape(-1, paths.shape[-1]), root)
    return paths


@compiled("void(f8[:,:,::1], f8[:,:,::1], i8)")
def vector_autoregress(paths: Array, matrices: Array, start: int) -> None:
    """z_t += Σ_j A_j z_{t−j} in place from row `start`. Paths are (time, series, draws), which vectorises."""
    nobs, width, draws = paths.shape
    for t in range(start, nobs):
        for i in range(width):
            for lag in range(matrices.shape[0]):
                earlier = np.uint64(t - lag - 1)
                for j in range(width):
                    weight = matrices[lag, i, j]
                    for draw in range(draws):
                        paths[np.uint64(t), i, draw] += weight * paths[earlier, j, draw]


def levels_form(impact: Array, short_run: Array) -> Array:
    """A_1..A_{p+1} of the VAR in levels, from Π of shape (..., n, n) and Γ of shape (..., p, n, n).

    A_1 = I + Π + Γ_1, A_j = Γ_j − Γ_{j−1}, and A_{p+1} = −Γ_p.
    """
    first = (np.eye(impact.shape[-1]) + impact)[..., None, :, :]
    matrices = np.concatenate([first, -short_run], axis=-3)
    matrices[..., :-1, :, :] += short_run
    return matrices


def propagate(paths: Array, matrices: Array) -> None:
    """z_t += Σ_j A_j z_{t−j} in place, where each replication has its own A_j and as many starting rows.

    Paths are (replications, time, series, columns), and contiguous.
    """
    size, order, width, _ = matrices.shape
    stacked = matrices[:, ::-1].transpose(0, 2, 1, 3).reshape(size, width, order * width)
    for t in range(order, paths.shape[1]):
        paths[:, t] += stacked @ paths[:, t - order : t].reshape(size, order * width, -1)


def roots(matrices: Array) -> Array:
    """The moduli of the eigenvalues of the companion matrix of A_1..A_p, of shape (p, n, n), largest first."""
    order, width, _ = matrices.shape
    companion = np.eye(order * width, k=-width)
    companion[:width] = np.concatenate(matrices, axis=1)
    return np.asarray(np.sort(np.abs(np.linalg.eigvals(companion)))[::-1])


def largest_root(matrices: Array) -> float:
    """The largest modulus among the eigenvalues of the companion matrix."""
    return float(roots(matrices)[0])


def damped(matrices: Array, factor: float) -> Array:
    """A_j·factor^j for lags j = 1..p along the first axis, which multiplies every root of the VAR by `factor`."""
    return np.asarray(matrices * factor ** np.arange(1, len(matrices) + 1)[:, None, None])


def made_stationary(short_run: Array) -> Array:
    """Γ, damped just enough that the changes of a draw are stationary. A spike can make the fit explosive."""
    if not len(short_run) or not np.isfinite(short_run).all():
        return np.zeros_like(short_run)
    root = max(largest_root(short_run), _LARGEST_STATIONARY_ROOT)
    return damped(short_run, _LARGEST_STATIONARY_ROOT / root)


def largest_usable_root(nobs: int) -> float:
    """A root above this multiplies a path by more than 100 over the sample, and its draws are useless."""
    return float(100 ** (1 / nobs))
