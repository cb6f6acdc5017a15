"""Tests of what the usual panel methods assume: independent units, and equal slopes."""

from typing import Literal

import numpy as np

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.errors import InputError, Note
from cointegrate.engine.core.persistence import first_autocorrelation
from cointegrate.engine.core.regression import least_squares
from cointegrate.engine.core.sample import Sample, Shape
from cointegrate.engine.hypothesis.base import Tail
from cointegrate.engine.panel.data import Figures, Group, Panel
from cointegrate.engine.panel.factor import standardised, static_residuals
from cointegrate.engine.panel.hypothesis.base import PanelOutcome, PanelTest
from cointegrate.engine.panel.pooling import purged_factor, residuals_at, solved, stacked

_FEWEST_SHARED_DATES = 3  # on two dates, any correlation is ±1
_BLOCK_PAIRS = 2**19  # handled at once: more are faster, and fewer take less memory
_PERSISTENT = 0.25  # the autocorrelation that warns: lower warns needlessly, higher lets oversized tests pass
_UNSAFE_SHIFT = 0.3  # of a standard normal Δ, at which a 5% test rejects 9%


def _persistence(panel: Panel, consequence: str, is_unsafe: bool = False) -> tuple[Note, ...]:
    """A warning if the median first autocorrelation of the static residuals is high, or the test `is_unsafe`."""

    def figures(group: Group) -> Figures:
        return {"root": first_autocorrelation(static_residuals(panel, group).values)}

    if np.median(panel.by_unit(figures)["root"]) <= _PERSISTENT and not is_unsafe:
        return ()
    message = f"The errors are autocorrelated, so this test rejects too often. {consequence}"
    return (Note("persistent_residuals", message),)


def _shift_of_delta(panel: Panel) -> float:
    """About how far autocorrelated errors move Δ when the slopes are equal: √(2kN)·c/(1 − c).

    Errors and regressors with first autocorrelations ρ and r multiply each d_i by (1 + ρr)/(1 − ρr), and c is the
    mean of ρr. Fitting lowers the residuals' ρ by the sum of the orthonormal regressors' own, over the degrees of
    freedom. That hides much of it in a short panel, so it is added back.
    """

    def figures(sample: Sample) -> Figures:
        fit = least_squares(sample.y, [sample.deterministic, sample.x], strict=False)
        columns = fit.orthonormal()
        of_columns = (columns[:, :, 1:] * columns[:, :, :-1]).sum(axis=2)
        residuals = fit.residuals().values[:, 0]
        rho = np.vecdot(residuals[:, 1:], residuals[:, :-1]) / fit.ssr() + of_columns.sum(axis=1) / fit.df
        return {"product": rho * of_columns[:, -panel.k :].mean(axis=1)}

    product = min(float(panel.by_sample(figures)["product"].mean()), 0.99)
    return float(np.sqrt(2 * panel.k * panel.count) * product / (1 - product))


class CrossDependence(PanelTest):
    """Pesaran's (2004) CD: Σ√T_ij·ρ_ij/√P over the P pairs of units, for the residuals of y on x and D."""

    name: Literal["cd"] = "cd"

    main = "cd"
    fewest_regressors = 0

    def tail(self, statistic: str = "") -> Tail:
        """Correlation of either sign rejects."""
        return "both"

    def hypotheses(self, panel: Panel) -> tuple[str, str]:
        """Uncorrelated errors, against shared shocks."""
        return "The errors of different units are uncorrelated.", "The units share shocks."

    def seconds(self, shape: Shape, count: int) -> float:
        """The units' regressions, and a correlation for each pair."""
        return super().seconds(shape, count) + count**2 * (2e-8 + 3e-10 * shape.nobs)

    def compute(self, panel: Panel) -> PanelOutcome:
        """CD for one replication. ρ_ij is centred again on the T_ij dates that both units have.

        Sums over those dates are products with the 0/1 matrix `present`, (units, periods), a block of units at a time.
        """
        notes = _persistence(panel, 'Test the changes instead, with `transform` "diff".')
        sparse = standardised(panel, [static_residuals(panel, group) for group in panel.groups])
        values = sparse.toarray()
        squares = values**2
        starts, lengths = panel.spans
        time = np.arange(panel.periods)
        present = ((time >= starts[:, None]) & (time < (starts + lengths)[:, None])).astype(float)
        totals = np.zeros(4)
        step = max(1, _BLOCK_PAIRS // panel.count)
        for first in range(0, panel.count, step):
            i, j = slice(first, first + step), slice(first, None)
            shared = present[i] @ present[j].T
            sum_i, sum_j = values[i] @ present[j].T, present[i] @ values[j].T
            variation_i = squares[i] @ present[j].T - sum_i**2 / shared
            variation_j = present[i] @ squares[j].T - sum_j**2 / shared
            rho = (values[i] @ values[j].T - sum_i * sum_j / shared) / np.sqrt(variation_i * variation_j)
            pairs = np.triu((shared >= _FEWEST_SHARED_DATES) & np.isfinite(rho), 1)
            rho = rho[pairs]
            totals += len(rho), np.sqrt(shared[pairs]) @ rho, rho.sum(), np.abs(rho).sum()
        count, weighted, total, absolute = totals.tolist()
        if not count:
            detail = f"No two units share {_FEWEST_SHARED_DATES} dates, so no correlation can be measured."
            raise InputError("too_few_observations", detail, "series")
        details = {
            "pairs": count,
            "mean_correlation": total / count,
            "mean_absolute_correlation": absolute / count,
        }
        return PanelOutcome({self.main: np.array([weighted / np.sqrt(count)])}, details=details, notes=notes)


class SlopeHomogeneity(PanelTest):
    """Pesaran and Yamagata's (2008) Δ, from each unit's distance d_i to the weighted fixed-effects slopes."""

    name: Literal["slope_homogeneity"] = "slope_homogeneity"

    main = "delta_adj"

    def tail(self, statistic: str = "") -> Tail:
        """Large distances reject."""
        return "right"

    def hypotheses(self, panel: Panel) -> tuple[str, str]:
        """Equal slopes, against unequal ones."""
        return "Every unit has the same slopes.", "The slopes differ between units."

    def compute(self, panel: Panel) -> PanelOutcome:
        """`delta` = Σ(d_i − k)/√(2kN), and `delta_adj` = Σ(d_i − k)/√(v_i·N).

        With D purged, d_i = (b_i − b)'X_i'X_i(b_i − b)/σ_i², where b_i is the unit's OLS.
        b is the pooled estimate with weights 1/σ_i².
        σ_i² is the unit's SSR at the fixed-effects slopes over f_i, its rows less its terms in D.
        v_i = 2k(f_i − k)/(f_i + 2).
        """
        purged = panel.by_sample(lambda sample: purged_factor([sample.deterministic], [sample.x, sample.y]))
        factors, k = purged["factor"], panel.k
        df = purged["rows"] - purged["own"]
        variance = (_pooled_residuals(factors) ** 2).sum(axis=2) / df
        weighted = _pooled_residuals(factors / np.sqrt(variance)[:, :, None, None])
        distance = (weighted[:, :, :-1] ** 2).sum(axis=2)
        excess = (distance - k) / np.sqrt(panel.count)
        statistics = {
            "delta": excess.sum(axis=1) / np.sqrt(2 * k),
            "delta_adj": (excess / np.sqrt(2 * k * (df - k) / (df + 2))).sum(axis=1),
        }
        is_unsafe = _shift_of_delta(panel) > _UNSAFE_SHIFT
        notes = _persistence(panel, "It cannot show by itself that the slopes differ.", is_unsafe)
        return PanelOutcome(statistics, {"statistic": distance}, notes=notes)


def _pooled_residuals(factors: Array) -> Array:
    """Each unit's residuals at the pooled slopes, in its factor's coordinates: (replications, units, k + 1)."""
    return residuals_at(factors, solved(stacked(factors))[0][:, None])
