"""The model that the bootstrap draws from: each unit's VAR in differences, and its drifts.

With z_it = (y_it, x_it')' net of its dummies, unit i follows

    Δz_it − μ_i = Σ_{j=1..p} A_ij (Δz_i,t−j − μ_i) + e_it.

No level enters, so every series has a unit root and no unit is cointegrated. A draw replaces e_it by s_t·e_it,
where the sign s_t = ±1 is the same for all units. The drifts μ are (units, series), and the lag matrices A are
(units, p, series, series).

A panel statistic adds up N units, and so magnifies by √N any error that their models share. Bias in the fitted
lags is such an error. So is noise, because the statistic is not linear in them. Pilot draws therefore measure
both; the bias is removed, and only what stands out from the noise is kept.

The constants below were tuned. `benchmarks.panel_inference` measures the size and power that they give
together; no benchmark varies them one at a time.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.ndimage import uniform_filter1d

from cointegrate.engine.core.arrays import Array, BoolArray, IntArray
from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.lags import short_rule
from cointegrate.engine.core.linalg import cross, finite_or_zero
from cointegrate.engine.core.regression import projection_weights
from cointegrate.engine.panel.bootstrap import PanelNull
from cointegrate.engine.panel.data import Figures, Group, Panel
from cointegrate.engine.panel.dummies import less_effects
from cointegrate.engine.panel.factor import static_residuals
from cointegrate.engine.panel.means import date_sums

PILOT_DRAWS = 32  # in each round: more measure the bias and the noise better, but every test pays for them
_LARGEST_ROOT = 0.97  # of the VAR: a higher cap lets draws come near I(2), a lower one loses true persistence
# The factor by which the local variance of all units may differ from a unit's own, and still be used for it.
# A wider band gives less noisy weights, and a narrower one follows a unit whose volatility is unlike the others'.
_OWN_VARIANCE = 1.7
# In standard deviations of the pilot draws. Lower bars let noise into the model, and higher ones drop true terms.
_CLEAR_MEAN, _CLEAR_SPREAD = 2.5, 3.0


def sieve_order(nobs: int, k: int) -> int:
    """Schwert's short rule plus two, which moving averages need, while two thirds of the rows stay free."""
    return max(1, min(short_rule(nobs) + 2, nobs // (3 * (k + 2))))


def fitted_null(panel: Panel, seed: int) -> PanelNull:
    """Fit μ_i and A_ij of the model above to a panel of one replication. `seed` fixes the pilot draws."""
    panel = replace(less_effects(panel, keep_dummies=True), strict=False)
    whitened = _Whitened.of(panel)
    fitted = panel.by_unit(whitened.drifts)
    drifts = fitted["drifts"][0]
    matrices = _short_run(whitened, drifts, seed)
    # Estimated drifts would add their noise to every draw. So draws have none, unless the data plainly do;
    # then they are tied to those estimates, which is valid whatever the true drifts are, but costs some power.
    if panel.trend == "c":
        driftless = whitened.null(np.zeros_like(drifts), matrices)
        # The pilots start from the data less their drifts, whose size would otherwise pass for noise.
        centred = replace(driftless, panel=_less_drifts(panel, whitened.null(drifts, matrices).drifts))
        evidence = _Evidence.of(_pilots(centred, whitened.drifts, seed, 2)["ratios"], panel.lengths[:, None])
        if not evidence.stands_out(fitted["ratios"][0]).any():
            return driftless
    return replace(whitened.null(drifts, matrices), ties=whitened.weights)


def _less_drifts(panel: Panel, drifts: Array) -> Panel:
    """The panel less μ_i·t, for `drifts` of shape (units, series)."""
    return panel.mapped(
        lambda group: group.holding(group.batch - drifts[group.units, :, None] * np.arange(group.nobs))
    )


def _short_run(whitened: "_Whitened", drifts: Array, seed: int) -> Array:
    """The lag matrices in whitened coordinates, corrected for bias and shrunk: (units, p, series, series).

    Trailing lags that are zero in every unit are cut, though one always stays.
    """
    fitted = whitened.panel.by_unit(whitened.lags)
    estimates = fitted["lags"][0]
    rows = fitted["rows"][0, :, :, None, None]
    mean = _centre(estimates, rows)

    def pilot_errors(lags: Array) -> Array:
        return np.asarray(_pilots(whitened.null(drifts, lags), whitened.lags, seed, 1)["lags"] - lags)

    # The bias depends on the lags themselves, so it is measured again where the first round puts them.
    errors = pilot_errors(mean - _centre(pilot_errors(mean), rows).mean(axis=0))
    evidence = _Evidence.of(errors, rows)
    matrices = evidence.shrunk(estimates - _centre(errors, rows).mean(axis=0))
    # Error correction looks like a tail of small negative lags of Δy, and draws with that tail would hide it.
    # So such a tail stays only if negative lags also show in a regression that allows for error correction.
    beside_level = whitened.panel.by_unit(lambda group: whitened.lags(group, with_level=True))["lags"][0]
    if not (evidence.stands_out(beside_level) & (_centre(beside_level, rows) < 0))[:, 0, 0].any():
        matrices[:, 1:, 0, 0] *= _centre(matrices, rows)[1:, 0, 0] > 0
    return matrices[:, : 1 + np.flatnonzero(matrices.any(axis=(0, 2, 3))).max(initial=0)]


def _pilots(null: PanelNull, estimate: Callable[[Group], Figures], seed: int, stream: int) -> Figures:
    """`estimate` on each pilot draw from `null`: (draws, units, ...)."""
    return null.collect(
        lambda draws: less_effects(draws, keep_dummies=False).by_unit(estimate), PILOT_DRAWS, seed, stream
    )


@dataclass(frozen=True, slots=True)
class _Whitened:
    """Estimates in coordinates in which each unit's changes are white, so that units can be averaged."""

    panel: Panel
    matrices: Array  # (units, series, series)
    weights: dict[int, Array]  # of the changes in a drift, by each group's first unit: (units, time − 1)

    @staticmethod
    def of(panel: Panel) -> "_Whitened":
        """A change weighs by the local variance of all units, kept within a factor of its own unit's."""
        even = {group.units[0]: np.full((1, group.nobs - 1), 1 / (group.nobs - 1)) for group in panel.groups}
        whitened = _Whitened(panel, panel.by_unit(_whitening)["matrix"][0], even)
        window = 2 * max(1, panel.shape.nobs // 10) + 1

        def squares(group: Group) -> Columns:
            return Columns(("",), (whitened.centred(group).values ** 2).mean(axis=1, keepdims=True), 1)

        sums, counts = date_sums(panel, squares)
        common = uniform_filter1d(sums[0, 0], window) / uniform_filter1d(counts, window)
        weights = {}
        for group in panel.groups:
            own = uniform_filter1d(squares(group).values[:, 0], 3 * window // 2)
            variance = np.clip(common[group.periods[:, 1:]], own / _OWN_VARIANCE, own * _OWN_VARIANCE)
            precision = 1 / np.fmax(variance, 1e-2)
            weights[group.units[0]] = precision / precision.sum(axis=1, keepdims=True)
        return replace(whitened, weights=weights)

    def null(self, drifts: Array, lags: Array) -> PanelNull:
        """The model in the units of the data, W⁻¹μ and W⁻¹AW, from whitened drifts μ and lag matrices A."""
        colour = np.linalg.inv(self.matrices)
        stable = _stable(np.broadcast_to(lags, (self.panel.count, *lags.shape[-3:])))
        matrices = colour[:, None] @ stable @ self.matrices[:, None]
        return PanelNull(self.panel, np.matvec(colour, drifts), matrices)

    def _changes(self, group: Group) -> tuple[Array, Array]:
        """Of shape (batch, series, time − 1), and their weighted means."""
        changes = self.matrices[group.units] @ np.diff(group.values)
        means = np.matvec(changes, self.weights[group.units[0]])
        return changes.reshape(-1, *changes.shape[2:]), means.reshape(-1, changes.shape[2])

    def drifts(self, group: Group) -> Figures:
        """The weighted mean changes, and their `ratios` to the changes' spread: each (batch, series)."""
        changes, means = self._changes(group)
        return {"drifts": means, "ratios": means / changes.std(axis=2)}

    def centred(self, group: Group) -> Columns:
        """The whitened changes less their drifts: (batch, series, time − 1)."""
        changes, means = self._changes(group)
        return Columns(self.panel.names, changes - means[:, :, None], 1)

    def lags(self, group: Group, with_level: bool = False) -> Figures:
        """Each unit's VAR by OLS: `lags` is (batch, p, series, series), and `rows` is (batch, p).

        `rows` holds the degrees of freedom, and is zero for the lags that the unit is too short for.
        `with_level` adds the lagged static residual as a regressor, and so allows for error correction.
        """
        changes = self.centred(group)
        order = sieve_order(self.panel.shape.nobs, self.panel.k)
        size, width, nobs = changes.values.shape
        own_order = min(order, nobs // (2 * (width + 1)))
        lags, rows = np.zeros((size, order, width, width)), np.zeros((size, order))
        if own_order:
            level = [static_residuals(self.panel, group).lag(1)] if with_level else []
            regressors = [*level, *changes.lags(1, own_order)]
            weights = projection_weights(changes, regressors, False, (own_order + 1, group.nobs))
            on_lags = finite_or_zero(weights)[0][:, len(level) :]
            lags[:, :own_order] = on_lags.reshape(size, own_order, width, width).mT
            rows[:, :own_order] = nobs - own_order * (width + 1)
        return {"lags": lags, "rows": rows}


def _whitening(group: Group) -> Figures:
    """W such that WΔz is white: Δx by its symmetric root, and Δy given Δx. The order of x is immaterial."""
    changes = np.diff(group.batch)
    changes -= changes.mean(axis=2, keepdims=True)
    matrix = np.eye(changes.shape[1]) / np.sqrt((changes**2).mean(axis=2))[:, :, None]
    scaled = matrix @ changes
    correlation = cross(scaled, scaled) / changes.shape[2]
    eigenvalues, vectors = np.linalg.eigh(correlation[:, 1:, 1:])
    root = vectors / np.sqrt(np.maximum(eigenvalues, 1e-16))[:, None] @ vectors.mT
    matrix[:, 1:, 1:] = root @ matrix[:, 1:, 1:]
    matrix[:, :1, 1:] = -correlation[:, :1, 1:] @ root @ matrix[:, 1:, 1:]
    matrix[:, :1] /= (matrix[:, :1] @ changes).std(axis=2, keepdims=True)
    return {"matrix": matrix}


def _centre(values: Array, rows: Array | IntArray) -> Array:
    """The mean over units, weighted by their rows. Any axis before those of `rows` is kept."""
    return np.asarray((values * rows).sum(axis=-rows.ndim) / np.maximum(rows.sum(axis=0), 1))


def _spread(values: Array, rows: Array | IntArray) -> Array:
    """The variance over units around `_centre`, with the same weights."""
    return _centre((values - np.expand_dims(_centre(values, rows), -rows.ndim)) ** 2, rows)


@dataclass(frozen=True, slots=True)
class _Evidence:
    """How far noise alone moves the mean of the units' estimates, and their variance around it."""

    rows: Array | IntArray
    mean_error: Array  # the standard deviation, over the pilots, of the mean
    noise: Array  # the mean, over the pilots, of the variance
    noise_error: Array  # and its standard deviation

    @staticmethod
    def of(errors: Array, rows: Array | IntArray) -> "_Evidence":
        """From the pilots' estimation errors, (draws, units, ...), and the units' weights, (units, ...)."""
        spreads = _spread(errors, rows)
        return _Evidence(rows, _centre(errors, rows).std(axis=0), spreads.mean(axis=0), spreads.std(axis=0))

    def signal(self, estimates: Array) -> Array:
        """The variance of the true values, or zero where it is not clear that they differ."""
        excess = _spread(estimates, self.rows) - self.noise
        return np.where(excess > _CLEAR_SPREAD * self.noise_error, excess, 0)

    def stands_out(self, estimates: Array) -> BoolArray:
        """For each coefficient, whether its mean or its variance over units is more than noise."""
        clear_mean = np.abs(_centre(estimates, self.rows)) > _CLEAR_MEAN * self.mean_error
        return np.asarray(clear_mean | (self.signal(estimates) > 0))

    def shrunk(self, estimates: Array) -> Array:
        """Estimates drawn toward their mean until their variance is that of the true values (Louis, 1984)."""
        mean = _centre(estimates, self.rows)
        signal = self.signal(estimates) * self.rows
        typical = self.rows.sum(axis=0) / np.maximum((self.rows > 0).sum(axis=0), 1)
        share = np.sqrt(np.fmax(signal / (signal + self.noise * typical), 0))
        return np.where(self.stands_out(estimates), mean + share * (estimates - mean), 0)


def _stable(matrices: Array) -> Array:
    """Scale all the roots of a VAR down together, where the largest is too large."""
    count, order, width, _ = matrices.shape
    companion = np.tile(np.eye(order * width, k=-width), (count, 1, 1))
    companion[:, :width] = matrices.swapaxes(1, 2).reshape(count, width, -1)
    largest = np.abs(np.linalg.eigvals(finite_or_zero(companion)[0])).max(axis=1)
    factor = _LARGEST_ROOT / np.maximum(largest, _LARGEST_ROOT)
    return np.asarray(matrices * (factor[:, None] ** np.arange(1, order + 1))[:, :, None, None])
