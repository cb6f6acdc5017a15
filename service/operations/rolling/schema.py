"""Requests and answers of /v1/rolling."""

from typing import Annotated

from pydantic import Field, JsonValue

from cointegrate.engine.estimators.registry import Method, method_named
from cointegrate.engine.hypothesis.registry import Test
from cointegrate.service.operations.data import DataEcho, DataFields, Level, Response
from cointegrate.service.operations.estimate.schema import Interval
from cointegrate.service.operations.examples import example


class RollingRequest(DataFields):
    model_config = example(window=30, step=3)

    method: Method = Field(method_named("fmols"), description="The estimator.")
    window: Annotated[int, Field(ge=8, le=100_000_000)] | None = Field(
        None,
        description="Observations in each window, or in the first if `expanding`. Default: half of them.",
    )
    step: int = Field(1, ge=1, le=100_000_000, description="Observations between the ends of two windows.")
    expanding: bool = Field(False, description="Start every window at the first observation.")
    level: Level = 0.95
    test: Test | None = Field(None, description="A test to run on each window too.")


class Path(Response):
    """One entry for each window; null where the method failed."""

    estimate: list[float | None] = Field(description="The point estimates.")
    std_error: list[float | None] = Field(description="Their standard errors.")
    conf_int: list[Interval | None] = Field(description="An infinite end is null.")


class RollingTest(Response):
    """One entry for each window; null where the test failed."""

    test: Test = Field(description="The test with its options.")
    statistic: list[float | None] = Field(description="Its statistics.")
    p_value: list[float | None] = Field(
        description="Of each window alone. Of many, some are small by chance."
    )


class RollingEstimates(DataEcho):
    method: Method = Field(description="The estimator with its options.")
    window: int = Field(description="Observations in each window, or in the first if `expanding`.")
    step: int = Field(description="Observations between the ends of two windows.")
    expanding: bool = Field(description="Whether every window starts at the first observation.")
    level: float = Field(description="The confidence level of the intervals.")
    index: list[str] = Field(description="The last period of each window. No later data enter its estimate.")
    start: list[str] = Field(description="The first period of each window.")
    coefficients: dict[str, Path] = Field(description="Of x and exog.")
    deterministic: dict[str, Path] = Field(description="Of the constant, trends and seasons.")
    z_scores: list[float | None] = Field(
        [],
        description="The gap on the row after each window, by that window's fit, over the standard deviation of "
        "its residuals. Null if no row follows, or the method failed.",
    )
    z_scores_index: list[str | None] = Field(
        [], description="The period of each z-score, in which it becomes known. Null if no row follows."
    )
    choices: dict[str, list[JsonValue]] = Field(
        description="Automatic options in each window, by their path."
    )
    test: RollingTest | None = Field(None, description="If a `test` was asked for.")
    failed: int = Field(description="Windows with no estimate.")
