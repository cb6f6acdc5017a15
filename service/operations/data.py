"""The data fields that every route shares, and what every answer says about them."""

import math
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, model_validator

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.deterministic import Trend
from cointegrate.engine.core.errors import InputError, Note, Suggestion
from cointegrate.engine.core.sample import ExogEnters
from cointegrate.service.operations.orders import with_listed_orders
from cointegrate.service.operations.values import as_array, held_as
from cointegrate.service.tables.frame import Missing, Transform
from cointegrate.service.tables.periods import Date

Checks = Annotated[
    bool,
    Field(
        description="Whether to look at how the data suit the model. If false, side tables and diagnostics are null, "
        "and an `auto` p-value is simulated. Unusable data are refused either way."
    ),
]
Level = Annotated[float, Field(ge=0.5, le=0.9999, description="The confidence level of the intervals.")]
PValueDraws = Annotated[
    int | None,
    Field(
        description="The draws that `p_value` rests on, after any early stop or failures. Null if there are none."
    ),
]
Significance = Annotated[float, Field(ge=0.001, le=0.5, description="The size of the test.")]
Warnings = Annotated[list[Note], Field(description="What to know before relying on this answer.")]
INDEX = "Dates or labels. Default: 1..T."


class Request(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, serialize_by_alias=True)

    @model_validator(mode="before")
    @classmethod
    def _list_orders(cls, request: Any) -> Any:
        return with_listed_orders(request)


class Response(BaseModel):
    model_config = ConfigDict(serialize_by_alias=True, json_schema_serialization_defaults_required=True)


def finite(value: Any) -> float | None:
    """JSON has no NaN or infinity, so they become null."""
    number = float(value)
    return number if math.isfinite(number) else None


def finite_list(values: Array) -> list[float | None]:
    """`finite` of each value."""
    found: list[float | None] = values.tolist()
    for position in np.flatnonzero(~np.isfinite(values)):
        found[position] = None
    return found


Values = Annotated[Array, held_as(np.ndarray, list[float | None], as_array, finite_list)]  # NaN is missing


class Break(Request):
    at: Date = Field(description="The first period of the new regime.")
    kind: Literal["level", "trend"] = Field(
        "level", description="`level`: a new level begins. `trend`: a new level and a new slope."
    )


class SeriesFields(Request):
    series: dict[str, Values] = Field(
        min_length=1,
        description="Name to values, with null for missing. Series that are not used are ignored.",
    )
    index: Annotated[list[str | int | float], Field(fail_fast=True)] | None = Field(None, description=INDEX)
    day_first: bool | None = Field(
        None, description="Whether 01/02/2024 in `index` is the first of February."
    )
    start: Date | None = Field(
        None,
        description="The first period used, spelt as `index` allows, or a row number. Default: the first.",
    )
    end: Date | None = Field(
        None, description="The last period used. A coarser date covers its whole period. Default: the last."
    )
    transform: Transform | dict[str, Transform] = Field(
        "none", description="One transform for all but the `exog` series, or a map from name to transform."
    )
    missing: Missing = Field(
        "trim", description="Ragged ends are always cut. Inner gaps are refused, dropped or interpolated."
    )


class DataFields(SeriesFields):
    y: str | None = Field(None, description="The dependent series. Default: the first with no other role.")
    x: list[str] | None = Field(None, description="Integrated regressors. Default: all with no other role.")
    trend: Trend = Field("c", description="None, a constant, also a linear trend, or also a quadratic one.")
    exog: list[str] = Field([], description="Dummies or stationary covariates.")
    seasonal: Annotated[int, Field(ge=2, le=400)] | None = Field(
        None, description="The period of centred seasonal dummies."
    )
    breaks: list[Date | Break] = Field(
        [],
        max_length=100,
        description="Dates on which a new level begins, or objects that also give a `kind`.",
    )
    outliers: list[Date] = Field([], max_length=200, description="Dates that get a dummy of their own.")
    exog_enters: ExogEnters | None = Field(
        None,
        description="`levels`: `exog` shifts the series, as `breaks` and `outliers` do. `changes`: it enters the "
        "equations of the changes. By default each method follows its own convention.",
    )


class Span(Response):
    """The rows that were analysed, after trimming."""

    start: str = Field(description="The first period.")
    end: str = Field(description="The last period.")
    nobs: int = Field(description="The number of rows.")
    frequency: str | None = Field(description="Inferred from the dates; null without them.")


class SeriesEcho(Response):
    sample: Span = Field(description="The rows that were analysed.")
    transform: dict[str, Transform] = Field(description="The transforms that were applied.")
    missing: Missing = Field(description="How inner gaps were treated.")
    warnings: Warnings
    suggestions: list[Suggestion] = Field(
        [], description="What to try next, best first. Empty in a part of a larger answer."
    )


class DatedBreak(Response):
    at: str = Field(description="The first period of the new regime.")
    kind: Literal["level", "trend"] = Field(description="Whether the level alone changes, or the slope too.")


class TermsEcho(SeriesEcho):
    trend: Trend = Field(description="The deterministic terms.")
    exog: list[str] = Field(description="The dummies and stationary covariates.")
    seasonal: int | None = Field(description="The period of the seasonal dummies, if any.")
    seasons: dict[str, str] = Field(
        {}, description="What each season_j means. The last has no dummy: the others are measured against it."
    )
    breaks: list[DatedBreak] = Field([], description="The breaks that lie in the sample.")
    outliers: list[str] = Field([], description="The periods that have a dummy of their own.")
    exog_enters: ExogEnters | None = Field(
        None, description="How `exog` was taken. Null without it, or where it is a regressor like any other."
    )


class DataEcho(TermsEcho):
    y: str = Field(description="The series whose coefficient is normalised to one.")
    x: list[str] = Field(description="The integrated regressors.")


class Failure(Response):
    """Why one part of an answer could not be computed."""

    code: str = Field(description="A stable name for the kind of failure.")
    detail: str = Field(description="The cause, and what to do about it.")

    @staticmethod
    def of(error: InputError) -> "Failure":
        return Failure(code=error.code, detail=error.detail)
