"""Panels with no cointegration that keep the dynamics, drifts, volatility and dependence of the data.

Each unit's differences follow a VAR. A draw gives the residuals of each period one random sign, the same
for all units, so whatever ties the units together on a date stays as it is.

A panel statistic adds up N units, and so magnifies by √N any error that their models share. Noise in the
fitted drifts and lags is such an error, because the statistic is not linear in them. Pilot draws therefore
measure the bias and the noise of the estimates; the bias is removed, and the units are drawn toward their
mean until they differ only as much as the noise cannot explain.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from cointegrate.engine.core.arrays import Array, IntArray, compiled, dense
from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.lags import short_rule
from cointegrate.engine.core.linalg import cross, finite_or_zero
from cointegrate.engine.core.random import generator
from cointegrate.engine.core.recursion import vector_autoregress
from cointegrate.engine.core.regression import projection_weights
from cointegrate.engine.panel.data import Figures, Group, Panel
from cointegrate.engine.panel.dummies import less_effects

PILOT_DRAWS = 24
_LARGEST_ROOT = 0.97
_STREAM = 1_000_033


@compiled("f8[:,:,:,::1](f8[:,:,::1], f8[:,::1], f8[:,:,:,::1], f8[:,::1], i8[::1])")
def _rebuild(levels: Array, drifts: Array, matrices: Array, signs: Array, starts: IntArray) -> Array:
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
                level = rebuilt[draw, unit, i, 0] = levels[unit, i, 0]
                for t in range(1, nobs):
                    level += drifts[unit, i] + paths[order + t, i, draw]
                    rebuilt[draw, unit, i, t] = level
    return rebuilt


@dataclass(frozen=True, slots=True)
class PanelNull:
    panel: Panel  # less the effect of its dummies
    drifts: Array  # (units, series)
    matrices: Array  # (units, lags, series, series)

    @staticmethod
    def of(panel: Panel, seed: int) -> "PanelNull":
        panel = replace(less_effects(panel, keep_dummies=True), strict=False)
        whiten = panel.by_unit(_whitening)["matrix"][0]
        colour, order = np.linalg.inv(whiten), sieve_order(panel.shape.nobs, panel.k)

        def null(drifts: Array, matrices: Array) -> PanelNull:
            stable = _stable(np.broadcast_to(matrices, (panel.count, *matrices.shape[-3:])))
            return PanelNull(panel, np.matvec(colour, drifts), colour[:, None] @ stable @ whiten[:, None])

        def estimates(data: Panel) -> Figures:
            return data.by_unit(lambda group: _fit(group, whiten[group.units], order))

        found = {name: values[0] for name, values in estimates(panel).items()}
        rows, mean_lags = (
            found["rows"][:, :, None, None],
            _centre(found["lags"], found["rows"][:, :, None, None]),
        )
        pilots = [
            estimates(less_effects(draws, keep_dummies=False))
            for draws in null(found["drift"], mean_lags).draws(PILOT_DRAWS, seed, 0)
        ]
        lag_errors = np.concatenate([pilot["lags"] for pilot in pilots]) - mean_lags
        matrices = _shrunk(found["lags"], lag_errors, rows) - _centre(lag_errors, rows).mean(axis=0)
        drifts = found["drift"]
        if panel.trend == "c":  # with a trend in the regressions, drifts change no statistic
            errors, rows = (
                np.concatenate([pilot["drift"] for pilot in pilots]) - drifts,
                panel.lengths[:, None],
            )
            mean, noise = _centre(drifts, rows), (_centre(errors, rows) ** 2).mean(axis=0)
            drifts = _shrunk(drifts, errors, rows) - mean * (1 - np.sqrt(np.fmax(1 - noise / mean**2, 0)))
        return null(drifts, matrices)

    def draws(self, total: int, *key: int) -> Iterator[Panel]:
        """Blocks of replications. The draws do not depend on the size of the blocks."""
        random, step = generator(key[0], _STREAM, *key[1:]), block_draws(self.panel)
        for first in range(0, total, step):
            signs = np.where(random.random((min(step, total - first), self.panel.periods)) < 0.5, -1.0, 1.0)
            yield self._signed(dense(signs.T))

    def _signed(self, signs: Array) -> Panel:
        def rebuilt(group: Group) -> Group:
            model = dense(self.drifts[group.units]), dense(self.matrices[group.units])
            return replace(group, values=_rebuild(dense(group.batch), *model, signs, dense(group.starts)))

        return self.panel.mapped(rebuilt)


def block_draws(panel: Panel) -> int:
    """Enough draws to hide Python's overhead on each group, within a bound on the memory of all of them."""
    cells = int(panel.lengths.sum()) * len(panel.names)
    return max(1, min(max(8, 2**17 * len(panel.groups) // cells), 2**24 // cells))


def sieve_order(nobs: int, k: int) -> int:
    """Schwert's short rule, while that leaves two thirds of the rows free."""
    return max(1, min(short_rule(nobs), nobs // (3 * (k + 2))))


def _whitening(group: Group) -> Figures:
    """W such that WΔz is white: Δx by its symmetric root, and Δy given Δx.

    In these coordinates units can be averaged, whatever their scale and the order of x.
    """
    changes = np.diff(group.batch)
    changes -= changes.mean(axis=2, keepdims=True)
    matrix = np.eye(changes.shape[1]) / np.sqrt((changes**2).mean(axis=2))[:, :, None]
    scaled = matrix @ changes
    correlation = cross(scaled, scaled) / changes.shape[2]
    roots, vectors = np.linalg.eigh(correlation[:, 1:, 1:])
    root = vectors / np.sqrt(np.maximum(roots, 1e-16))[:, None] @ vectors.mT
    matrix[:, 1:, 1:] = root @ matrix[:, 1:, 1:]
    matrix[:, :1, 1:] = -correlation[:, :1, 1:] @ root @ matrix[:, 1:, 1:]
    matrix[:, :1] /= (matrix[:, :1] @ changes).std(axis=2, keepdims=True)
    return {"matrix": matrix}


def _fit(group: Group, whiten: Array, order: int) -> Figures:
    """The mean and the VAR of the whitened differences. `rows` is zero for lags that a unit cannot bear."""
    changes = (whiten @ np.diff(group.values)).reshape(-1, whiten.shape[1], group.nobs - 1)
    size, width, nobs = changes.shape
    drift, own = changes.mean(axis=2), min(order, nobs // (2 * (width + 1)))
    lags, rows = np.zeros((size, order, width, width)), np.zeros((size, order))
    if own:
        centred = Columns(("",) * width, changes - drift[:, :, None])
        weights = projection_weights(centred, centred.lags(1, own), False, (own, nobs))
        lags[:, :own] = finite_or_zero(weights)[0].reshape(size, own, width, width).mT
        rows[:, :own] = nobs - own * (width + 1)
    return {"drift": drift, "lags": lags, "rows": rows}


def _centre(values: Array, rows: Array | IntArray) -> Array:
    """The mean over units, weighted by their rows. Any axis before those of `rows` is kept."""
    return np.asarray((values * rows).sum(axis=-rows.ndim) / np.maximum(rows.sum(axis=0), 1))


def _shrunk(estimates: Array, errors: Array, rows: Array | IntArray) -> Array:
    """Estimates drawn toward their mean, so that their variance is that of the true values (Louis, 1984)."""
    centre = _centre(estimates, rows)
    noise = _centre((errors - _centre(errors, rows)[:, None]) ** 2, rows).mean(axis=0)
    signal = np.maximum(_centre((estimates - centre) ** 2, rows) - noise, 0) * rows
    typical = rows.sum(axis=0) / np.maximum((rows > 0).sum(axis=0), 1)
    return np.asarray(
        centre + np.sqrt(np.fmax(signal / (signal + noise * typical), 0)) * (estimates - centre)
    )


def _stable(matrices: Array) -> Array:
    """Scale all the roots of a VAR down together, where the largest is too large."""
    count, order, width, _ = matrices.shape
    companion = np.tile(np.eye(order * width, k=-width), (count, 1, 1))
    companion[:, :width] = matrices.swapaxes(1, 2).reshape(count, width, -1)
    largest = np.abs(np.linalg.eigvals(finite_or_zero(companion)[0])).max(axis=1)
    factor = _LARGEST_ROOT / np.maximum(largest, _LARGEST_ROOT)
    return np.asarray(matrices * (factor[:, None] ** np.arange(1, order + 1))[:, :, None, None])
