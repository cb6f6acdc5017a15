"""Tests that y corrects toward a relation in no unit."""

from dataclasses import replace
from typing import Literal, Self

import numpy as np
from pydantic import Field

from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.lags import (
    check_order,
    choose_lags,
    lags_for_cost,
    largest_lag,
    short_rule,
    system_columns,
)
from cointegrate.engine.core.linalg import remainder
from cointegrate.engine.core.options import Order
from cointegrate.engine.core.regression import least_squares
from cointegrate.engine.core.sample import Sample, Shape, by_choice
from cointegrate.engine.hypothesis.error_correction import Gap, IvEcm, default_gap
from cointegrate.engine.panel.data import Figures, Panel, UnitShape
from cointegrate.engine.panel.hypothesis.base import (
    ChosenLags,
    PanelLongRun,
    PanelOutcome,
    Published,
    unit_statistics,
)
from cointegrate.engine.panel.hypothesis.pooled import PooledTest


class Westerlund(PooledTest):
    """Westerlund's (2007) four statistics on the coefficient of y_{t−1}, by the default rules of xtwest."""

    name: Literal["westerlund"] = "westerlund"
    leads: Order = Field(0, description="Leads of Δx.")
    lrv: PanelLongRun = None

    main = "Gt"
    scaled = ("Pt",)

    def columns(self, shape: Shape) -> float:
        """The levels, the lags and the leads, and an allowance for the long-run variances."""
        leads = lags_for_cost(self.leads, None, short_rule, shape.nobs)
        return system_columns(shape, self.lags or 0, self.max_lags, 3) + shape.regressors * leads + 5

    def _changes_of_x(self, sample: Sample, lags: int) -> list[Columns]:
        return sample.x.diff().lags(-self.leads, lags)

    def terms(self, sample: Sample) -> Figures:
        """Each unit's terms, at the number of lags p that is given or chosen for it. q is `leads`.

        On t = p + 2..T − q, Δy is regressed on D, y_{t−1}, x_{t−1}, Δy at lags 1..p and Δx_{t+j} for j = −p..q.
        α is the coefficient of y_{t−1}, `statistic` its t-ratio, and `df` the rows less the columns.
        u is Δy less all the fitted terms except those in Δx, on t = p + 2..T.
        g² is the long-run variance of u over that of Δy, which is centred for `ct` only.
        With ỹ for y_{t−1} purged of the other regressors, `squares` is Σỹ² and `product` is ΣỹΔy/g.
        `alpha` is df·α/g, and `ssr` is SSR/g².
        """
        assert self.lags is not None
        k, rows = sample.k, sample.nobs - 1
        columns = sample.deterministic.width + 2 * k + 1
        check_order("leads", self.leads, rows, columns, k + 1)
        rows -= self.leads
        columns += k * self.leads
        max_lag = largest_lag(self.lags, self.max_lags, short_rule(sample.nobs), rows, columns, k + 1)
        always = [sample.deterministic, sample.x.lag(1), sample.y.lag(1), *self._changes_of_x(sample, 0)]
        lags = choose_lags(sample.y.diff(), always, sample.levels.diff(), self.lags, max_lag)
        return by_choice(sample, lags, self._terms)

    def _terms(self, sample: Sample, lags: int) -> Figures:
        assert self.lrv is not None
        change = sample.y.diff()
        terms = sample.deterministic
        own = [sample.x.lag(1), *change.lags(1, lags), sample.y.lag(1)]
        regression = least_squares(change, [terms, *self._changes_of_x(sample, lags), *own], strict=False)
        fitted = regression.coefficients[:, :, None]
        weights = np.concatenate([fitted[:, : terms.width], fitted[:, -(sample.k + lags + 1) :]], axis=1)
        error = remainder(change, [terms, *own], weights, (lags + 1, sample.nobs))
        if sample.trend == "ct":
            change = replace(change, values=change.values - change.values.mean(axis=2, keepdims=True))
        omega_u = self.lrv.estimate(error, strict=False).omega[:, 0, 0]
        omega_y = self.lrv.estimate(change, strict=False).omega[:, 0, 0]
        ratio = np.sqrt(omega_u / omega_y)
        alpha = fitted[:, -1, 0]
        squares = regression.root[:, -1, -1] ** -2
        return {
            "statistic": regression.last_t_ratio(),
            "alpha": regression.df * alpha / ratio,
            "product": alpha * squares / ratio,
            "squares": squares,
            "ssr": regression.ssr() / ratio**2,
            "df": np.full(sample.size, float(regression.df)),
            "lags": np.full(sample.size, float(lags)),
        }

    def pool(self, means: Figures) -> Figures:
        """Gt and Ga are the means of the units' figures. Pt and Pa rest on the pooled α = Σproduct/Σsquares."""
        alpha = means["product"] / means["squares"]
        return {
            "Gt": means["statistic"],
            "Ga": means["alpha"],
            "Pt": alpha * np.sqrt(means["squares"] * means["df"] / means["ssr"]),
            "Pa": means["df"] * alpha,
        }


class PanelIvEcm(ChosenLags):
    """The mean of the units' `iv_ecm` t-ratios (Enders, Im and Lee). Its `z` takes each to be standard normal."""

    name: Literal["iv_ecm"] = "iv_ecm"
    m: Gap | None = Field(
        None, description="The gap in the instrument. Default: T/12 rounded, and at least 3."
    )

    main = "t_bar"

    def settled(self, shape: UnitShape) -> Self:
        """Also sets one gap m for all units, from the typical length."""
        return super().settled(shape).model_copy(update={"m": self.m or default_gap(shape.nobs)})

    def _single(self) -> IvEcm:
        return IvEcm(lags=self.lags or 0, max_lags=self.max_lags, m=self.m)

    def columns(self, shape: Shape) -> float:
        """Those of the single-series test, and an allowance for its first stage."""
        return self._single().columns(shape) + 4

    def compute(self, panel: Panel) -> PanelOutcome:
        """t̄ = Σt_i/N, where each unit estimates its own relation."""
        units = unit_statistics(panel, self._single())
        return PanelOutcome({self.main: units["statistic"].mean(axis=1)}, units)

    def published(self, panel: Panel, outcome: PanelOutcome) -> dict[str, Published]:
        """z = √N·t̄."""
        z = float(outcome.statistics[self.main][0] * np.sqrt(panel.count))
        return {self.main: Published.normal(z, "left")}
