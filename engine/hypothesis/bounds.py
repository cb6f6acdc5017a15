"""The bounds test of Pesaran, Shin and Smith (2001)."""

from dataclasses import replace
from typing import Literal

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.draws import Simulated
from cointegrate.engine.core.lags import Lags, MaxLags, system_columns
from cointegrate.engine.core.sample import Sample, Shape, by_choice
from cointegrate.engine.core.vecm import Case, CaseOption, System, in_case
from cointegrate.engine.estimators.distributed_lags import Equation, Orders, check_orders, common_lags
from cointegrate.engine.hypothesis.base import FittedRegression, Outcome, StatisticalTest, Tail
from cointegrate.engine.hypothesis.error_correction import single_equation_half_life
from cointegrate.engine.hypothesis.null import NullModel, simulate

UNRESTRICTED_CASE: dict[str, Case] = {"n": 1, "c": 3, "ct": 5}


class Bounds(StatisticalTest):
    """The F statistic of all the lagged levels, and the t-ratio of y's, in the conditional model.

    The p-value is the upper bound, which takes every x as I(1). By default no trend term is restricted.
    """

    name: Literal["bounds"] = "bounds"
    case: CaseOption = None
    lags: Lags = "aic"
    max_lags: MaxLags = None
    orders: Orders = None

    exog_default = "changes"
    models_changes = True

    def reading(self, sample: Sample) -> Sample:
        return in_case(super().reading(sample), self.case)

    def tail(self, other: str = "") -> Tail:
        return "left" if other == "t" else "right"

    def columns(self, shape: Shape) -> float:
        return system_columns(shape, max(self.orders) if self.orders else self.lags, self.max_lags, 3)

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
            check_orders(self._system(sample), self.orders)
            return self._at_orders(sample, self.orders)
        chosen = common_lags(self._system(sample), self.lags, self.max_lags)

        def run(group: Sample, lags: int) -> Outcome:
            outcome = self._at_orders(group, (lags + 1,) * (sample.k + 1))
            return replace(outcome, choices=outcome.choices | {"lags": lags})

        return by_choice(sample, chosen, run)

    def _at_orders(self, sample: Sample, orders: tuple[int, ...]) -> Outcome:
        equation = Equation.of(self._system(sample), orders, sample.strict)
        regression = equation.regression
        return Outcome(
            equation.bounds_f(),
            regression.nobs,
            {"case": self.case or UNRESTRICTED_CASE.get(sample.trend)},
            others={"t": equation.bounds_t()},
            vector=equation.slopes(),
            fitted=FittedRegression(regression, regression.covariance(equation.variance)),
        )

    def lower_bound(self, sample: Sample) -> dict[str, Simulated]:
        """The simulated nulls of F and t with every x stationary, which give the I(0) bounds."""
        upper = NullModel.of(sample, self)
        return simulate(replace(upper, law=replace(upper.law, x_order=0)))
