"""Requests and answers of /v1/test."""

from typing import Annotated, Literal

from pydantic import Field

from cointegrate.engine.hypothesis.base import PValueMethod, Tail
from cointegrate.engine.hypothesis.registry import Test
from cointegrate.engine.hypothesis.residual_based import EngleGranger
from cointegrate.service.operations.data import (
    Checks,
    DataEcho,
    DataFields,
    PValueDraws,
    Response,
    Significance,
)
from cointegrate.service.operations.examples import example

CriticalValues = Annotated[
    dict[str, float],
    Field(description='By significance: "0.01", "0.05", "0.1" and the one that was asked for.'),
]


class HypothesisRequest(DataFields):
    model_config = example(test={"name": "iv_adl"})

    test: Test = Field(EngleGranger(), description="The test. Those of one series examine y.")
    significance: Significance = 0.05
    checks: Checks = True


class Judgement(Response):
    statistic: float = Field(description="The test statistic.")
    p_value: float = Field(description="The chance of a statistic this extreme under the null.")
    p_value_draws: PValueDraws = None
    p_value_std_error: float | None = Field(
        description="The Monte Carlo error. Null if the p-value is asymptotic, or lies beyond the draws."
    )
    p_value_asymptotic: float | None = Field(
        description="From the published limit, where there is one that holds for these terms."
    )
    critical_values: CriticalValues
    reject: bool = Field(description="Whether the null is rejected at `significance`.")


class Term(Response):
    term: str = Field(description="The regressor.")
    estimate: float | None = Field(description="Its coefficient.")
    std_error: float | None = Field(description="The coefficient's standard error.")
    t_stat: float | None = Field(description="Their ratio, which need not be Student t.")


class AtGap(Judgement):
    m: int = Field(description="The gap in the instrument.")


class Rank(Response):
    rank: int = Field(description="The number of relations under the null.")
    eigenvalue: float = Field(description="The next largest squared canonical correlation.")
    trace: Judgement = Field(description="Against any higher rank.")
    max_eigenvalue: Judgement = Field(description="Against one more relation.")


class LikelihoodRatio(Response):
    statistic: float = Field(description="Twice the log of the likelihood ratio.")
    df: int = Field(description="Its degrees of freedom.")
    p_value: float = Field(description="By a bootstrap if it has `p_value_draws`, and else from χ².")
    p_value_draws: PValueDraws = None


class WeakExogeneity(Response):
    """Tests that a series does not adjust to the relations."""

    rank: int = Field(description="The rank that `each` assumes: the selected one, kept between 1 and k.")
    joint: LikelihoodRatio = Field(description="Of all x together, at rank one.")
    each: dict[str, LikelihoodRatio] = Field(description="Of each series alone.")


class BoundsOf(Response):
    lower: Judgement = Field(description="If every x is stationary.")
    upper: Judgement = Field(description="If every x is integrated.")
    verdict: Literal["relation", "no_relation", "inconclusive"] = Field(
        description="`inconclusive` if the two bounds disagree."
    )


class BothBounds(Response):
    f: BoundsOf = Field(description="The F test of the lagged levels.")
    t: BoundsOf | None = Field(description="Null in cases 2 and 4, for which it is not defined.")


class Memory(Response):
    d: float = Field(description="The estimated order of integration.")
    std_error: float = Field(description="Its standard error.")


class NullSimulation(Response):
    draws: int = Field(description="The number of samples drawn under the null.")
    nobs: int = Field(description="The length simulated, which is capped for long samples.")


class Component(Response):
    statistic: float = Field(description="The statistic.")
    p_value: float = Field(
        description="Its rank among the draws. It is no test by itself once others are seen."
    )


class Regime(Response):
    start: str = Field(description="Its first period.")
    end: str = Field(description="Its last period.")
    constant: float | None = Field(description="The intercept of the relation.")
    slopes: dict[str, float | None] = Field(description="β in y = β'x + ..., by OLS.")


class Finding(Judgement):
    test: Test = Field(description="The test with its automatic choices filled in.")
    null: str = Field(description="The null hypothesis, in words.")
    alternative: str = Field(description="The alternative, in words.")
    tail: Tail = Field(description="The side on which the statistic rejects.")
    significance: float = Field(description="The size of the test.")
    p_value_method: PValueMethod = Field(description="Where `p_value` and `critical_values` come from.")
    null_simulation: NullSimulation | None = Field(description="Null if the p-value is asymptotic.")
    nobs: int = Field(description="Rows in the test's regression.")
    vector: dict[str, float | None] | None = Field(description="β in y = β'x + ..., where the test has one.")
    half_life: float | None = Field(description="Periods for half of a deviation to fade.")
    regression: list[Term] | None = Field(description="The test's own regression.")
    break_date: str | None = Field(description="The first period of the second regime.")
    memory: Memory | None = Field(description="For `local_whittle`.")
    regimes: list[Regime] | None = Field(
        None, description="For `gregory_hansen`: before and after the break."
    )
    components: dict[str, Component] | None = Field(None, description="For `combined`.")
    by_m: list[AtGap] | None = Field(None, description="For an IV test with `m_range`.")
    ranks: list[Rank] | None = Field(None, description="For `johansen`.")
    selected_rank: int | None = Field(None, description="The first rank that the trace test does not reject.")
    weak_exogeneity: WeakExogeneity | None = Field(None, description="For `johansen`.")
    bounds: BothBounds | None = Field(None, description="For the bounds test.")


class HypothesisResult(DataEcho, Finding):
    checks: Checks = True
