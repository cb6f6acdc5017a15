"""Tests that y corrects toward a relation in no unit."""

from dataclasses import dataclass, replace
from typing import Literal, Self

import numpy as np
from pydantic import Field

from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.lags import check_order, choose_lags, lags_for_cost, largest_lag, short_rule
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


@dataclass(frozen=True, slots=True)
class _Terms:
    figures: Figures


class Westerlund(PooledTest):
    """Westerlund's (2007) four statistics on the coefficient of y_{t−1}, by the default rules of xtwest."""

    name: Literal["westerlund"] = "westerlund"
    leads: Order = Field(0, description="Leads of Δx.")
    lrv: PanelLongRun = None

    main = "Gt"
    scaled = ("Pt",)

    def columns(self, shape: Shape) -> float:
        width = shape.regressors + 1
        lags = lags_for_cost(self.lags or 0, self.max_lags, short_rule, shape.nobs, width)
        return (
            width * (lags + 3)
            + shape.regressors * lags_for_cost(self.leads, None, short_rule, shape.nobs)
            + 5
        )

    def _changes_of_x(self, sample: Sample, lags: int) -> list[Columns]:
        return sample.x.diff().lags(-self.leads, lags)

    def terms(self, sample: Sample) -> Figures:
        assert self.lags is not None
        k, rows, changes = sample.k, sample.nobs - 1, sample.levels.diff()
        columns = sample.deterministic.width + 2 * k + 1
        check_order("leads", self.leads, rows, columns, k + 1)
        top = largest_lag(
            self.lags,
            self.max_lags,
            short_rule(sample.nobs),
            rows - self.leads,
            columns + k * self.leads,
            k + 1,
        )
        always = [sample.deterministic, sample.x.lag(1), sample.y.lag(1), *self._changes_of_x(sample, 0)]
        return by_choice(
            sample, choose_lags(sample.y.diff(), always, changes, self.lags, top), self._terms
        ).figures

    def _terms(self, sample: Sample, lags: int) -> _Terms:
        assert self.lrv is not None
        change, terms = sample.y.diff(), sample.deterministic
        own = [sample.x.lag(1), *change.lags(1, lags), sample.y.lag(1)]
        regression = least_squares(change, [terms, *self._changes_of_x(sample, lags), *own], strict=False)
        fitted = regression.coefficients[:, :, None]
        weights = np.concatenate([fitted[:, : terms.width], fitted[:, -(sample.k + lags + 1) :]], axis=1)
        error = remainder(change, [terms, *own], weights, (lags + 1, sample.nobs))
        if sample.trend == "ct":
            change = replace(change, values=change.values - change.values.mean(axis=2, keepdims=True))
        above, below = (self.lrv.estimate(series, strict=False).omega[:, 0, 0] for series in (error, change))
        ratio, alpha, squares = np.sqrt(above / below), fitted[:, -1, 0], regression.root[:, -1, -1] ** -2
        return _Terms(
            {
                "statistic": regression.last_t_ratio(),
                "alpha": regression.df * alpha / ratio,
                "product": alpha * squares / ratio,
                "squares": squares,
                "ssr": regression.ssr() / ratio**2,
                "df": np.full(sample.size, float(regression.df)),
                "lags": np.full(sample.size, float(lags)),
            }
        )

    def pool(self, means: Figures) -> Figures:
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
        return super().settled(shape).model_copy(update={"m": self.m or default_gap(shape.nobs)})

    def _single(self) -> IvEcm:
        return IvEcm(lags=self.lags or 0, max_lags=self.max_lags, m=self.m)

    def columns(self, shape: Shape) -> float:
        return self._single().columns(shape) + 4

    def compute(self, panel: Panel) -> PanelOutcome:
        units = unit_statistics(panel, self._single())
        return PanelOutcome({self.main: units["statistic"].mean(axis=1)}, units)

    def published(self, panel: Panel, outcome: PanelOutcome) -> dict[str, Published]:
        return {
            self.main: Published.normal(
                float(outcome.statistics[self.main][0] * np.sqrt(panel.count)), "left"
            )
        }
