"""The data fields that every route shares, and what every answer says about them."""

import math
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field

from cointegrate.engine.core.deterministic import Trend
from cointegrate.engine.core.errors import InputError, Note
from cointegrate.service.tables.frame import Missing, Transform

Level = Annotated[float, Field(ge=0.5, le=0.9999, description="The confidence level of the intervals.")]
Significance = Annotated[float, Field(ge=0.001, le=0.5, description="The size of the test.")]
Warnings = Annotated[list[Note], Field(description="What to know before relying on this answer.")]


class Request(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, serialize_by_alias=True)


class Response(BaseModel):
    model_config = ConfigDict(serialize_by_alias=True, json_schema_serialization_defaults_required=True)


def finite(value: Any) -> float | None:
    """JSON has no NaN or infinity, so they become null."""
    number = float(value)
    return number if math.isfinite(number) else None


class SeriesFields(Request):
    series: dict[str, Annotated[list[float | None], Field(fail_fast=True)]] = Field(
        min_length=1,
        description="Name to values, with null for missing. Series that are not used are ignored.",
    )
    index: Annotated[list[str | int | float], Field(fail_fast=True)] | None = Field(
        None, description="Dates or labels. Default: 1..T."
    )
    day_first: bool | None = Field(
        None, description="Whether 01/02/2024 in `index` is the first of February."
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


class DataEcho(SeriesEcho):
    y: str = Field(description="The series whose coefficient is normalised to one.")
    x: list[str] = Field(description="The integrated regressors.")
    trend: Trend = Field(description="The deterministic terms.")
    exog: list[str] = Field(description="The dummies and stationary covariates.")
    seasonal: int | None = Field(description="The period of the seasonal dummies, if any.")


class Failure(Response):
    """Why one part of an answer could not be computed."""

    code: str = Field(description="A stable name for the kind of failure.")
    detail: str = Field(description="The cause, and what to do about it.")

    @staticmethod
    def of(error: InputError) -> "Failure":
        return Failure(code=error.code, detail=error.detail)
