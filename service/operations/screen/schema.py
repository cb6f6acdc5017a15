"""Requests and answers of /v1/screen."""

from typing import Annotated, Literal

from pydantic import Field

from cointegrate.engine.hypothesis.registry import Test
from cointegrate.engine.hypothesis.residual_based import EngleGranger
from cointegrate.service.operations.data import DataFields, Response, Span, TermsEcho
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
    weighted: bool = Field(
        True,
        description="Whether `engle_granger` takes the p-value of a spread whose volatility shifts from a regression "
        "that weights the rows by their precision. False gives the p-values of release 0.2.",
    )
    holdout: Annotated[float, Field(ge=0, le=0.9)] = Field(
        0,
        description="The share of the rows, at the end, that plays no part in picking the pairs. Each fixed spread "
        "is then tested on them.",
    )
    bootstrap_top: int = Field(
        5,
        ge=0,
        le=10_000,
        description="How many of the best pairs also get a bootstrap p-value. All do if `test` asks for the bootstrap.",
    )


class Pair(Response):
    y: str = Field(description="The series on the left.")
    x: str = Field(description="The series on the right.")
    statistic: float = Field(description="The test statistic.")
    p_value: float = Field(description="Of this pair alone, with no allowance for the search.")
    q_value: float = Field(description="The false-discovery rate of accepting this pair and all better ones.")
    beta: float | None = Field(description="The hedge ratio: y − beta·x is the spread.")
    half_life: float | None = Field(
        description="Periods for half of the spread to fade; null if it does not."
    )
    caution: Literal["stationary", "frozen"] | None = Field(
        None,
        description="Set if one of the two passes the test with any partner. Such pairs come last, with a "
        "q-value of 1.",
    )

    intercept: float | None = Field(
        None, description="The spread is y − beta·x − intercept, less any other terms."
    )
    spread_std: float | None = Field(None, description="Its standard deviation, apart from any holdout.")
    z_score: float | None = Field(None, description="The spread on the last row, over `spread_std`.")
    weighted_statistic: float | None = Field(
        None, description="Set if the rows were weighted. `p_value` is then of this, and not of `statistic`."
    )
    p_value_bootstrap: float | None = Field(
        None, description="Of `statistic`, from a null with this pair's own dynamics and volatility."
    )
    holdout_p_value: float | None = Field(
        None, description="Of an ADF test of the fixed spread on the rows held out. Picking does not bias it."
    )
    z_score_holdout: float | None = Field(
        None, description="The spread's mean on those rows, over `spread_std`. The test allows any mean."
    )


class SetAside(Response):
    series: list[str] = Field(description="One series, or the two of a pair.")
    reason: Literal["missing_values", "no_variation", "out_of_range", "exact_fit"] = Field(
        description="Why they were not tested."
    )


class Screening(TermsEcho):
    test: Test = Field(description="The test with its options.")
    direction: Literal["listed", "best"] = Field(description="How y was chosen in each pair.")
    weighted: bool = Field(
        False, description="Whether spreads whose volatility shifts had their rows weighted."
    )
    pairs: list[Pair] = Field(description="Best first.")
    pairs_tested: int = Field(description="How many pairs were tested, returned or not.")
    discoveries: int = Field(description="How many of all the pairs have a q-value of 0.05 or less.")
    holdout: Span | None = Field(None, description="The rows held out, which follow `sample`.")
    set_aside: list[SetAside] = Field(description="The series and pairs that could not be tested.")
