"""Tests that y has a unit root in every unit."""

from functools import lru_cache
from typing import Literal

import numpy as np
from scipy import special

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.columns import Columns, join
from cointegrate.engine.core.deterministic import polynomial
from cointegrate.engine.core.draws import rank_p_value
from cointegrate.engine.core.lags import check_order, lags_for_cost, short_rule
from cointegrate.engine.core.random import generator, normals
from cointegrate.engine.core.recursion import autoregression
from cointegrate.engine.core.regression import least_squares
from cointegrate.engine.core.sample import Shape
from cointegrate.engine.hypothesis.base import Tail
from cointegrate.engine.hypothesis.surfaces import adf_p_values
from cointegrate.engine.hypothesis.unit_root import Adf
from cointegrate.engine.panel.data import Figures, Group, Panel, PanelTrend
from cointegrate.engine.panel.hypothesis.base import (
    BootstrapTest,
    ChosenLags,
    CommonLags,
    PanelOutcome,
    Published,
    unit_statistics,
)
from cointegrate.engine.panel.means import date_means, on_dates

_STREAM = 1_000_037  # keeps these walks apart from other draws with seed 0
# Draws, and caps on the sizes simulated, for the published p-values. More are more exact, but slow the first call.
_MOMENT_DRAWS = 20_000
_LONGEST_MOMENTS = 150
_CIPS_DRAWS = 1000
_LARGEST_CIPS = 70
_SMALLEST_P_VALUE = 1e-300


class UnitRootTest(BootstrapTest):
    """A test of y alone, whose null is a unit root in every unit."""

    single_series = True
    denies_cointegration = False
    fewest_regressors = 0

    def hypotheses(self, panel: Panel) -> tuple[str, str]:
        """A unit root in every unit, against stationarity in some."""
        name = panel.names[0]
        around = "a mean" if panel.trend == "c" else "a line"
        null = f"{name} has a unit root in every unit."
        return null, f"{name} is stationary around {around} in at least some units."


def _walks(key: int, count: int, nobs: int, trend: PanelTrend) -> Panel:
    """A balanced panel of independent Gaussian random walks, fixed by `key`."""
    return Panel.balanced(autoregression(normals(generator(0, _STREAM, key), count, 1, nobs)), trend)


class _Separate(UnitRootTest, ChosenLags):
    def single(self) -> Adf:
        """The ADF test that each unit gets."""
        return Adf(lags=self.lags or 0, max_lags=self.max_lags)

    def columns(self, shape: Shape) -> float:
        """Those of that ADF regression, and a small allowance."""
        return self.single().columns(shape) + 2


class Ips(_Separate):
    """t-bar, the mean of the units' ADF t-ratios (Im, Pesaran and Shin, 2003). Its `z` is their W."""

    name: Literal["ips"] = "ips"

    main = "t_bar"

    def compute(self, panel: Panel) -> PanelOutcome:
        """t̄ = Σt_i/N, not standardised."""
        units = unit_statistics(panel, self.single())
        return PanelOutcome({self.main: units["statistic"].mean(axis=1)}, units)

    def published(self, panel: Panel, outcome: PanelOutcome) -> dict[str, Published]:
        """W = (t̄ − mean E[t_i])·√(N/mean Var[t_i]), with the moments simulated for these lags and lengths."""
        lengths = panel.lengths
        # The moments are smooth in 1/T, so a few lengths stand for all.
        longest = max(lengths.min(), min(lengths.max(), _LONGEST_MOMENTS + 4 * self.columns(panel.shape)))
        nodes = np.unique(np.geomspace(lengths.min(), longest, 4).round())
        moments = np.array([_moments(int(nobs), self.single(), panel.trend) for nobs in nodes])
        mean, variance = (np.interp(-1 / lengths, -1 / nodes, column).mean() for column in moments.T)
        z = (outcome.statistics[self.main][0] - mean) * np.sqrt(panel.count / variance)
        return {self.main: Published.normal(float(z), "left")}


@lru_cache(maxsize=256)
def _moments(nobs: int, test: Adf, trend: PanelTrend) -> tuple[float, float]:
    """The mean and variance of the ADF t-ratio of a Gaussian random walk."""
    count = max(200, min(_MOMENT_DRAWS, _MOMENT_DRAWS * _LONGEST_MOMENTS // nobs))
    ratios = unit_statistics(_walks(0, count, nobs, trend), test)["statistic"]
    return float(np.nanmean(ratios)), float(np.nanvar(ratios))


class FisherAdf(_Separate):
    """−2Σ log p_i over the units' ADF tests (Maddala and Wu, 1999), published as χ² with 2N degrees of freedom."""

    name: Literal["fisher_adf"] = "fisher_adf"

    main = "chi_squared"

    def tail(self, statistic: str = "") -> Tail:
        """Small p-values make a large sum."""
        return "right"

    def compute(self, panel: Panel) -> PanelOutcome:
        """The p_i are asymptotic, and have a floor that keeps their logarithms finite."""
        units = unit_statistics(panel, self.single())
        p_values = np.maximum(adf_p_values(units["statistic"], panel.trend), _SMALLEST_P_VALUE)
        return PanelOutcome({self.main: -2 * np.log(p_values).sum(axis=1)}, units | {"p_value": p_values})

    def published(self, panel: Panel, outcome: PanelOutcome) -> dict[str, Published]:
        """The χ²(2N) p-value, and z = (statistic − 2N)/√(4N)."""
        statistic = float(outcome.statistics[self.main][0])
        df = 2 * panel.count
        z = (statistic - df) / np.sqrt(2 * df)
        return {self.main: Published(z, float(special.chdtrc(df, statistic)))}


class Cips(UnitRootTest):
    """The mean ADF t-ratio, with the means over units of every term added (Pesaran, 2007). It is not truncated."""

    name: Literal["cips"] = "cips"
    lags: CommonLags = None

    main = "cips"
    adds_means = True

    def columns(self, shape: Shape) -> float:
        """The ADF terms and their means."""
        return 6 + 2 * lags_for_cost(self.lags or 0, None, short_rule, shape.nobs, 2)

    def compute(self, panel: Panel) -> PanelOutcome:
        """Regress each unit's Δy_t on D, y_{t−1}, the lagged Δy, and the means of all these series and of Δy_t.

        Each mean is over the units that have a regression row at that date. The t-ratios of y_{t−1} are averaged.
        """
        lags = self.lags or 0

        def terms(group: Group) -> Columns:
            level = Columns(panel.names, group.batch)
            return join([*level.diff().lags(0, lags), level.lag(1)])

        def check(group: Group) -> Figures:
            check_order("lags", lags, group.nobs - 1, panel.shape.deterministic + 3, 3)
            return {}

        panel.by_unit(check)
        means = date_means(panel, terms)

        def regress(group: Group) -> Figures:
            own = terms(group)
            common = Columns(own.names, on_dates(means, group))
            regressors = [polynomial(panel.trend, group.nobs), common, own.select(slice(1, None))]
            return {"statistic": least_squares(own.select(slice(1)), regressors, strict=False).last_t_ratio()}

        units = panel.by_unit(regress)
        return PanelOutcome({self.main: units["statistic"].mean(axis=1)}, units)

    def published(self, panel: Panel, outcome: PanelOutcome) -> dict[str, Published]:
        """Pesaran tabulates independent random walks. His values barely move beyond the sizes simulated here."""
        nobs = min(panel.shape.nobs, _LARGEST_CIPS + 4 * (self.lags or 0))
        null = _cips_null(min(panel.count, _LARGEST_CIPS), nobs, self.lags, panel.trend)
        extreme = (null <= outcome.statistics[self.main][0]).sum()
        return {self.main: Published(None, float(rank_p_value(extreme, len(null))))}


@lru_cache(maxsize=64)
def _cips_null(count: int, nobs: int, lags: int, trend: PanelTrend) -> Array:
    test = Cips(lags=lags)
    return np.concatenate(
        [test.compute(_walks(draw, count, nobs, trend)).statistics[test.main] for draw in range(_CIPS_DRAWS)]
    )
