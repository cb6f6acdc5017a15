"""The bounds test of Pesaran, Shin and Smith (2001)."""

from dataclasses import replace
from typing import Literal

import numpy as np
from pydantic import Field

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.errors import InputError
from cointegrate.engine.core.lags import (
    Lags,
    MaxLags,
    search_lags,
    short_rule,
    top_for_cost,
)
from cointegrate.engine.core.level_terms import jumps
from cointegrate.engine.core.linalg import invert_upper
from cointegrate.engine.core.options import Order
from cointegrate.engine.core.regression import least_squares
from cointegrate.engine.core.sample import Sample, Shape, by_choice
from cointegrate.engine.core.vecm import Case, CaseOption, System, in_case
from cointegrate.engine.hypothesis.base import FittedRegression, Outcome, StatisticalTest, Tail
from cointegrate.engine.hypothesis.distributions import Simulated
from cointegrate.engine.hypothesis.error_correction import single_equation_half_life
from cointegrate.engine.hypothesis.null import NullModel, simulate

_UNRESTRICTED: dict[str, Case] = {"n": 1, "c": 3, "ct": 5}


class Bounds(StatisticalTest):
    """The F statistic of all the lagged levels, and the t-ratio of y's, in the conditional model.

    The p-value is the upper bound, which takes every x as I(1). By default no trend term is restricted.
    """

    name: Literal["bounds"] = "bounds"
    case: CaseOption = None
    lags: Lags = "aic"
    max_lags: MaxLags = None
    orders: tuple[Order, ...] | None = Field(
        None,
        description="ARDL orders (p, q₁, ..., q_k) in levels, in place of `lags`, which means lags + 1 for all.",
    )

    exog_default = "changes"
    models_changes = True

    def reading(self, sample: Sample) -> Sample:
        return in_case(super().reading(sample), self.case)

    def tail(self, other: str = "") -> Tail:
        return "left" if other == "t" else "right"

    def columns(self, shape: Shape) -> float:
        lags = max(self.orders) if self.orders else self.lags
        width = shape.regressors + 1
        return width * (top_for_cost(lags, self.max_lags, short_rule, shape.nobs, width) + 3)

    def nulls_needed(self, shape: Shape) -> float:
        return 2.0

    def hypotheses(self, sample: Sample) -> tuple[str, str]:
        subject = f"the levels of {sample.y.names[0]} and {', '.join(sample.x.names)}"
        return f"No long-run relation between {subject}.", f"There is a long-run relation between {subject}."

    def _system(self, sample: Sample) -> System:
        return System.of(sample, in_case(sample, self.case).trend, self.case in (2, 4), restrict_shifts=False)

    def half_life(self, sample: Sample, outcome: Outcome) -> Array:
        lags = outcome.choices["lags"] if self.orders is None else max(self.orders) - 1
        return single_equation_half_life(sample, replace(outcome, choices={"lags": lags}))

    def compute(self, sample: Sample) -> Outcome:
        if self.orders is not None:
            if len(self.orders) != sample.k + 1 or self.orders[0] < 1:
                detail = f"`orders` needs {sample.k + 1} values, for y and each x, and the first must be 1 or more."
                raise InputError("invalid_option", detail, "orders")
            self._check_orders(sample, self.orders)
            return self._at_orders(sample, self.orders)
        system = self._system(sample)
        changes = system.levels.diff()
        always = [system.free, system.restricted, system.levels.lag(1), changes.select(slice(1, None))]
        chosen = search_lags(
            changes.select(slice(1)), always, changes, system.jumps, self.lags, self.max_lags, sample.nobs - 1
        )

        def run(group: Sample, lags: int) -> Outcome:
            outcome = self._at_orders(group, (lags + 1,) * changes.width)
            return replace(outcome, choices=outcome.choices | {"lags": lags})

        return by_choice(sample, chosen, run)

    def _check_orders(self, sample: Sample, orders: tuple[int, ...]) -> None:
        spare = sample.nobs - sample.deterministic.width - sample.k - 3 - jumps(sample).width * max(orders)
        if sum(orders) + max(orders) > spare:
            detail = (
                f"The sum of `orders` plus the largest of them can be at most {max(spare, 0)} in this sample."
            )
            raise InputError("too_many_terms", detail, "orders")

    def _at_orders(self, sample: Sample, orders: tuple[int, ...]) -> Outcome:
        system, outcome = self._system(sample), sample.y.diff()
        dynamics = outcome.lags(1, orders[0] - 1)
        levels: list[Columns] = []
        for i, order in enumerate(orders[1:]):
            series = sample.x.select(slice(i, i + 1))
            dynamics += series.diff().lags(0, order - 1)
            levels.append(series.lag(min(order, 1)))  # with no Δx_t in the model, the level is dated t
        regressors = [system.outside(max(orders) - 1), *dynamics, system.restricted, *levels, sample.y.lag(1)]
        regression = least_squares(outcome, regressors, sample.strict)
        count, variance = system.restricted.width + sample.k + 1, regression.ssr() / regression.df
        explained = np.matvec(
            invert_upper(regression.root[:, -count:, -count:]), regression.coefficients[:, -count:]
        )
        speed = regression.coefficients[:, -1]
        return Outcome(
            (explained**2).sum(axis=1) / (count * variance),
            regression.nobs,
            {"case": self.case or _UNRESTRICTED.get(sample.trend)},
            others={"t": explained[:, -1] / np.sqrt(variance)},
            vector=-regression.coefficients[:, -sample.k - 1 : -1] / speed[:, None],
            fitted=FittedRegression(regression, regression.covariance(variance)),
        )

    def lower_bound(self, sample: Sample) -> dict[str, Simulated]:
        """The nulls with every x stationary."""
        upper = NullModel.of(sample, self)
        return simulate(replace(upper, law=replace(upper.law, x_order=0)))
