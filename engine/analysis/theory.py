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

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.columns import Columns, common_rows, join
from cointegrate.engine.core.lags import Lags, lags_for_cost, short_rule
from cointegrate.engine.core.linalg import qr_factor, small_qr_factor
from cointegrate.engine.core.regression import least_squares
from cointegrate.engine.core.sample import Sample, Shape
from cointegrate.engine.core.vecm import DEFAULT_CASE, System
from cointegrate.engine.core.volatility import row_scales
from cointegrate.engine.estimators.corrections import known_error
from cointegrate.engine.hypothesis.base import Outcome, StatisticalTest, Tail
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
        width = shape.regressors + 1
        return width * (lags_for_cost(self.lags, None, short_rule, shape.nobs, width) + 3)

    def under_null(self, sample: Sample) -> "KnownSpread":
        return self.model_copy(update={"beta": (0.0,) * sample.k})

    def joined(self, p_values: Mapping[str, Array], outcomes: Mapping[str, Array]) -> Array:
        groups = (SPREAD_FADES, SERIES_ADJUST)
        return np.asarray(
            np.max([-np.log([p_values[name] for name in each]).sum(axis=0) for each in groups], axis=0)
        )

    def compute(self, sample: Sample) -> Outcome:
        """Until a null ranks the components, `adjustment` stands in for the statistic."""
        spread = replace(known_error(sample, self.beta), names=("spread",))
        sample = replace(sample, y=spread, removed=None)
        system = System.of_case(sample, DEFAULT_CASE[sample.trend])
        scales = row_scales(sample.levels.diff(), system.outside(0))
        system = replace(system, scales=scales)
        lags = system.choose_lags(self.lags, system.largest_lag(self.lags, None, short_rule(sample.nobs)))
        detrended = _detrended(sample, scales)
        by_gls = System.of_case(sample.with_levels(detrended, trend="n"), 1)
        by_gls = replace(by_gls, scales=scales)

        others: dict[str, Array] = {}
        for order in np.unique(lags).tolist():
            members = np.flatnonzero(lags == order)
            plain, gls = system.members(members), by_gls.members(members)
            group = {"dickey_fuller_gls": _dickey_fuller(gls, order)}
            group["given_x"], group["adjustment"] = _correction(plain, order)
            group["given_x_gls"], group["adjustment_gls"] = _correction(gls, order)
            for name, values in group.items():
                others.setdefault(name, np.empty(sample.size))[members] = values
        statistic = np.where(np.isfinite(sum(others.values())), others["adjustment"], np.nan)
        return Outcome(statistic, sample.nobs - 1 - lags, {"lags": lags}, others)


def _detrended(sample: Sample, scales: Array) -> Columns:
    """The spread less its trend terms and breaks, fitted by GLS, and each x less its mean growth."""
    terms = sample.trend_terms(sample.trend)
    if not terms.names:
        return sample.levels
    terms = join([terms, sample.dummies.where(sample.is_shift & sample.is_lasting)])
    root = max(0.0, 1 - (7.0 if sample.trend == "c" else 13.5) / sample.nobs)
    growth = sample.trend_terms("ctt" if sample.trend == "ctt" else "ct")
    spread = gls_detrended(sample.y, terms, root, False, scales)
    return join([spread, gls_detrended(sample.x, growth, 1.0, False, scales)])


def _dickey_fuller(system: System, lags: int) -> Array:
    """The t-ratio of s_{t−1} in the regression of Δs on it and its own lags. s is the system's first series."""
    spread = system.levels.select(slice(1))
    blocks = [*spread.diff().lags(1, lags), spread.lag(1), spread.diff()]
    *regressors, change = (block.scaled(system.scales) for block in blocks)
    return least_squares(change, regressors, False).last_t_ratio()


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
