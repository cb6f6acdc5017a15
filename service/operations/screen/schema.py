"""Requests and answers of /v1/screen."""

from typing import Literal

from pydantic import Field

from cointegrate.engine.core.deterministic import Trend
from cointegrate.engine.hypothesis.registry import Test
from cointegrate.engine.hypothesis.residual_based import EngleGranger
from cointegrate.service.operations.data import DataFields, Response, SeriesEcho
from cointegrate.service.operations.examples import example

MOST_SERIES = 2000


class ScreenRequest(DataFields):
    """All pairs, or `y` against each other series. `x` narrows the candidates."""

    model_config = example(top=10)

    test: Test = Field(EngleGranger(), description="Any test of a pair. `engle_granger` is much the fastest.")
    top: int = Field(50, ge=1, le=2_000_000, description="How many of the best pairs to return.")
    direction: Literal["listed", "best"] = Field(
        "listed",
        description="`listed`: the earlier series is y, a choice that the data play no part in. `best`: test "
        "both ways, keep the stronger and double its p-value.",
    )


class Pair(Response):
    y: str
    x: str
    statistic: float
    p_value: float
    q_value: float = Field(description="The false-discovery rate of accepting this pair and all better ones.")
    beta: float | None = Field(description="The hedge ratio: y − beta·x is the spread.")
    half_life: float | None


class SetAside(Response):
    series: list[str] = Field(description="One series, or the two of a pair.")
    reason: Literal["missing_values", "no_variation", "out_of_range", "exact_fit"]


class Screening(SeriesEcho):
    test: Test
    trend: Trend
    exog: list[str]
    seasonal: int | None
    direction: Literal["listed", "best"]
    pairs: list[Pair] = Field(description="Best first.")
    pairs_tested: int
    discoveries: int = Field(description="How many of all the pairs have a q-value of 0.05 or less.")
    set_aside: list[SetAside]
