"""Tests of what the usual panel methods assume: independent units, and equal slopes."""

from typing import Literal

import numpy as np

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.errors import InputError, Note
from cointegrate.engine.core.persistence import first_autocorrelation
from cointegrate.engine.core.sample import Shape
from cointegrate.engine.hypothesis.base import Tail
from cointegrate.engine.panel.data import Panel
from cointegrate.engine.panel.factor import standardised, static_residuals
from cointegrate.engine.panel.hypothesis.base import PanelOutcome, PanelTest
from cointegrate.engine.panel.pooling import purged_factor, residuals_at, solved, stacked

_FEWEST_SHARED_DATES = 3
_BLOCK_PAIRS = 2**19
_PERSISTENT = 0.25


def _persistence(panel: Panel, consequence: str) -> tuple[Note, ...]:
    roots = panel.by_unit(
        lambda group: {"root": first_autocorrelation(static_residuals(panel, group).values)}
    )
    root = float(np.median(roots["root"]))
    message = (
        f"The residuals are autocorrelated (median {root:.2f}), so this test rejects too often. {consequence}"
    )
    return (Note("persistent_residuals", message),) if root > _PERSISTENT else ()


class CrossDependence(PanelTest):
    """Pesaran's (2004) CD: Σ√T_ij·ρ_ij/√P over the P pairs of units, for the residuals of y on x and D."""

    name: Literal["cd"] = "cd"

    main = "cd"
    fewest_regressors = 0

    def tail(self, statistic: str = "") -> Tail:
        return "both"

    def hypotheses(self, panel: Panel) -> tuple[str, str]:
        return "The errors of different units are uncorrelated.", "The units share shocks."

    def seconds(self, shape: Shape, count: int) -> float:
        return super().seconds(shape, count) + count**2 * (2e-8 + 3e-10 * shape.nobs)

    def compute(self, panel: Panel) -> PanelOutcome:
        notes = _persistence(panel, 'Test the changes instead, with `transform` "diff".')
        sparse = standardised(panel, [static_residuals(panel, group) for group in panel.groups])
        values, (starts, lengths), time = sparse.toarray(), panel.spans, np.arange(panel.periods)
        present = ((time >= starts[:, None]) & (time < (starts + lengths)[:, None])).astype(float)
        squares, totals, step = values**2, np.zeros(4), max(1, _BLOCK_PAIRS // panel.count)
        for first in range(0, panel.count, step):
            own, later = slice(first, first + step), slice(first, None)
            shared = present[own] @ present[later].T
            left, right = values[own] @ present[later].T, present[own] @ values[later].T
            spread = (squares[own] @ present[later].T - left**2 / shared) * (
                present[own] @ squares[later].T - right**2 / shared
            )
            rho = (values[own] @ values[later].T - left * right / shared) / np.sqrt(spread)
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
        return "right"

    def hypotheses(self, panel: Panel) -> tuple[str, str]:
        return "Every unit has the same slopes.", "The slopes differ between units."

    def compute(self, panel: Panel) -> PanelOutcome:
        found = panel.by_sample(lambda sample: purged_factor([sample.deterministic], [sample.x, sample.y]))
        factors, df, k = found["factor"], found["rows"] - found["own"], panel.k
        variance = (_pooled_residuals(factors) ** 2).sum(axis=2) / df
        distance = (_pooled_residuals(factors / np.sqrt(variance)[:, :, None, None])[:, :, :-1] ** 2).sum(
            axis=2
        )
        excess = (distance - k) / np.sqrt(panel.count)
        statistics = {
            "delta": excess.sum(axis=1) / np.sqrt(2 * k),
            "delta_adj": (excess / np.sqrt(2 * k * (df - k) / (df + 2))).sum(axis=1),
        }
        notes = _persistence(panel, "It cannot show by itself that the slopes differ.")
        return PanelOutcome(statistics, {"statistic": distance}, notes=notes)


def _pooled_residuals(factors: Array) -> Array:
    return residuals_at(factors, solved(stacked(factors))[0][:, None])
