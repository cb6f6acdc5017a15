"""The test that a spread with known slopes returns, which is much stronger than any that must estimate them.

With s = y − β'x, the null is the one of no relation that `combined` draws from. All the statistics have the same
lags, and the rows are weighted as they are there.

| name | statistic |
|---|---|
| `dickey_fuller_gls` | the ADF t-ratio of s after GLS detrending |
| `given_x`, `given_x_gls` | the t-ratio of s_{t−1} in the regression of Δs on it, Δx and the lags of both |
| `adjustment`, `adjustment_gls` | the likelihood ratio of s_{t−1} in the equations of Δs and Δx together |
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Literal

import numpy as np

from cointegrate.engine.core.arrays import Array, IntArray
from cointegrate.engine.core.columns import Columns, common_rows, join
from cointegrate.engine.core.deterministic import with_a_line
from cointegrate.engine.core.lags import Lags, system_columns
from cointegrate.engine.core.linalg import qr_factor, small_qr_factor
from cointegrate.engine.core.sample import Sample, Shape, by_group
from cointegrate.engine.core.vecm import DEFAULT_CASE, System
from cointegrate.engine.estimators.corrections import known_error
from cointegrate.engine.hypothesis.base import Outcome, StatisticalTest, Tail
from cointegrate.engine.hypothesis.combined import fisher_sum
from cointegrate.engine.hypothesis.components import detrended_system, lasting_terms, weighted_adf
from cointegrate.engine.hypothesis.unit_root import gls_detrended

SPREAD_FADES = ("dickey_fuller_gls", "given_x", "given_x_gls")
SERIES_ADJUST = ("adjustment", "adjustment_gls", "given_x_gls")


class KnownSpread(StatisticalTest):
    """The larger of two Fisher sums −Σ log p: for a spread that fades by itself, and for one that is corrected."""

    name: Literal["known_spread"] = "known_spread"
    beta: tuple[float, ...]
    lags: Lags = "hq"

    exog_default = "levels"
    models_changes = True
    joins_p_values = True

    def tail(self, other: str = "") -> Tail:
        return "left" if other in SPREAD_FADES else "right"

    def columns(self, shape: Shape) -> float:
        return system_columns(shape, self.lags, None, 3)

    def under_null(self, sample: Sample) -> "KnownSpread":
        return self.model_copy(update={"beta": (0.0,) * sample.k})

    def joined(self, p_values: Mapping[str, Array], outcomes: Mapping[str, Array]) -> Array:
        return np.maximum(fisher_sum(p_values, SPREAD_FADES), fisher_sum(p_values, SERIES_ADJUST))

    def compute(self, sample: Sample) -> Outcome:
        """Until a null ranks the components, `adjustment` stands in for the statistic."""
        spread = replace(known_error(sample, self.beta), names=("spread",))
        sample = replace(sample, y=spread, removed=None)
        system = System.of_case(sample, DEFAULT_CASE[sample.trend]).weighted()
        lags = system.search_lags(self.lags, None)
        by_gls = detrended_system(sample, _detrended(sample, system.scales), system.scales)

        def at_lags(members: IntArray, order: int) -> dict[str, Array]:
            plain, gls = system.members(members), by_gls.members(members)
            group = {"dickey_fuller_gls": weighted_adf(gls.levels.select(slice(1)), order, gls.scales)[0]}
            group["given_x"], group["adjustment"] = _correction(plain, order)
            group["given_x_gls"], group["adjustment_gls"] = _correction(gls, order)
            return group

        others = by_group(lags, at_lags)
        statistic = np.where(np.isfinite(sum(others.values())), others["adjustment"], np.nan)
        return Outcome(statistic, sample.nobs - 1 - lags, {"lags": lags}, others)


def _detrended(sample: Sample, scales: Array | None) -> Columns:
    """The spread less its trend terms and breaks, fitted by GLS, and each x less its mean growth."""
    terms = lasting_terms(sample)
    if not terms.names:
        return sample.levels
    root = max(0.0, 1 - (7.0 if sample.trend == "c" else 13.5) / sample.nobs)
    growth = sample.trend_terms(with_a_line(sample.trend))
    spread = gls_detrended(sample.y, terms, root, False, scales)
    return join([spread, gls_detrended(sample.x, growth, 1.0, False, scales)])


def _correction(system: System, lags: int) -> tuple[Array, Array]:
    """The t-ratio of s_{t−1} in Δs given Δx, and the likelihood ratio of s_{t−1} in all the equations.

    Both follow from the factor of (Δx, s_{t−1}, Δs) once the terms and lags are partialled out.
    """
    *before, lagged, changes = system.blocks(lags)
    blocks = [*before, changes.select(slice(1, None)), lagged.select(slice(1)), changes.select(slice(1))]
    start, stop = common_rows(blocks)
    factor = qr_factor(blocks, (start, stop))
    t_ratio = factor[:, -2, -1] / factor[:, -1, -1] * np.sqrt(stop - start - factor.shape[1] + 1)
    tail = factor[:, -changes.width - 1 :, -changes.width - 1 :]
    # |Σ| falls by the share of s_{t−1} that the changes explain.
    unexplained = small_qr_factor(tail[:, -2:, [-1, -2]])[:, -1, -1] ** 2
    return t_ratio, (stop - start) * np.log((tail[:, :, -2] ** 2).sum(axis=1) / unexplained)
