"""Requests and answers of /v1/breaks."""

from typing import Annotated, Literal

from pydantic import Field

from cointegrate.engine.breaks.model import BreakDols, Shift
from cointegrate.engine.core.lags import Lags
from cointegrate.engine.core.options import Seed
from cointegrate.service.operations.data import DataEcho, DataFields, PValueDraws, Response, Significance
from cointegrate.service.operations.estimate.schema import Slope
from cointegrate.service.operations.examples import example

_MOST_BREAKS = 10


class BreaksRequest(DataFields):
    model_config = example(shift="level", draws=199)

    shift: Shift = Field(
        "regime", description="`level`: only the constant changes. `regime`: so do the trend and the slopes."
    )
    max_breaks: int = Field(3, ge=1, le=_MOST_BREAKS, description="The most breaks to look for.")
    trim: float = Field(0.15, ge=0.01, le=0.5, description="The least share of the rows in each regime.")
    count: Literal["test", "bic", "lwz"] | Annotated[int, Field(ge=0, le=_MOST_BREAKS)] = Field(
        "test",
        description="The number of breaks, or what chooses it. `bic` and `lwz` find many false breaks.",
    )
    dols: BreakDols | None = Field(None, description="Add leads and lags of Δx to the regression.")
    lags: Lags = Field(
        "bic", description="Lagged differences in the tests, or the criterion that chooses them."
    )
    level: float = Field(0.95, ge=0.5, le=0.99, description="The confidence level of the intervals.")
    significance: Significance = 0.05
    draws: Literal[0] | Annotated[int, Field(ge=19, le=99_999)] | None = Field(
        None,
        description="Bootstrap samples for each test, or 0 for none. Default: 199 to 999, by their cost.",
    )
    seed: Seed = 0


class Partition(Response):
    """The least-squares fit with a given number of breaks."""

    dates: list[str] = Field(description="The first period of each new regime.")
    ssr: float = Field(description="The sum of squared residuals.")
    bic: float = Field(description="Schwarz's criterion, with each date as a parameter.")
    lwz: float = Field(description="The same with a heavier penalty.")
    lr: float = Field(description="The gain over no break, once the error's dynamics are allowed for.")
    adjustment_t: float = Field(description="The t-ratio of last period's error. Far below zero, it returns.")
    coefficients: list[dict[str, float]] = Field(description="Each regime's constant, trend and slopes.")


class SearchTest(Response):
    """A bootstrap test in which every draw searches for its own dates."""

    p_value: float | None = Field(description="Null if the test failed on the data, or on most draws.")
    reject: bool = Field(description="Whether the null is rejected.")
    draws: PValueDraws


class Change(Response):
    at: str = Field(description="The first period of the new regime.")
    low: str = Field(description="The earliest date in its interval at `level`.")
    high: str = Field(description="The latest date in that interval.")
    shift: Shift = Field(description="Whether the `level` alone changes, or the whole `regime`.")
    jump: float = Field(
        description="How far the line moves at that date, in the units of y, by least squares."
    )


class BreakRegime(Response):
    start: str = Field(description="The first period.")
    end: str = Field(description="The last period.")
    nobs: int = Field(description="The number of rows.")
    coefficients: dict[str, Slope] = Field(
        description="By x, from `bootstrap_lr`. Under a `level` shift all regimes have the same."
    )


class BreakCharts(Response):
    """The data behind the report's plots, thinned to about 2,000 periods."""

    index: list[str] = Field(description="The periods that were kept.")
    residuals: list[float] = Field(description="Of least squares with the `count` breaks.")
    stable_residuals: list[float] = Field(description="Of least squares without them.")


class BreakSearch(DataEcho):
    count: int = Field(description="The number of breaks.")
    changes: list[Change] = Field(description="Their dates, each with its interval.")
    regimes: list[BreakRegime] = Field(description="The stretches between them: one more than `count`.")
    cointegration: SearchTest | None = Field(
        description="Of no relation, against one with or without breaks. Null without draws."
    )
    tests: list[SearchTest] = Field(description="Number m tests m breaks against more. Empty without draws.")
    partitions: list[Partition] = Field(description="Number m is the best fit with m breaks.")
    chosen_by: Literal["test", "bic", "lwz", "request"] = Field(description="What settled `count`.")
    shift: Shift = Field(description="What changes at a break.")
    nobs: int = Field(description="Rows in the regression.")
    shortest_regime: int = Field(description="The fewest rows that a regime may have.")
    grid_step: int = Field(description="1 if every date was tried. Else the rows between those tried first.")
    dols: BreakDols | None = Field(description="The leads and lags of Δx in the regression.")
    lags: int = Field(description="Lagged differences in the tests.")
    level: float = Field(description="The confidence level of the intervals.")
    significance: float = Field(description="The size of the tests.")
    draws: int = Field(description="Bootstrap samples for each test.")
    seed: int = Field(description="The seed of the random draws.")
    charts: BreakCharts = Field(description="The data behind the report's plots.")
