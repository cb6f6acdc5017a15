"""The request and answer of /v1/filter."""

from pydantic import Field

from cointegrate.engine.filters.hodrick_prescott import HodrickPrescott
from cointegrate.engine.filters.registry import Filter
from cointegrate.service.operations.data import DataFields, SeriesEcho
from cointegrate.service.operations.examples import example


class FilterRequest(DataFields):
    """Filters every series, or just `y` and `x` if either is given. Of the model's other fields, only
    `breaks` and `outliers` play a part.
    """

    model_config = example(filter={"name": "hp", "lambda": 100})

    filter: Filter = Field(HodrickPrescott(), description="The filter.")


class Filtered(SeriesEcho):
    filter: Filter = Field(description="The filter with its defaults filled in.")
    index: list[str] = Field(description="The periods of `trend` and `cycle`.")
    trend: dict[str, list[float | None]] = Field(description="Null on rows that the filter loses.")
    cycle: dict[str, list[float | None]] = Field(description="The series minus its trend.")
    estimates: dict[str, dict[str, float | None]] = Field(description="Settings chosen for each series.")
    cutoff_period: dict[str, float | None] = Field(
        {},
        description="For each series, in rows: longer waves go mostly to the trend, and shorter ones to the cycle. "
        "Null if the filter has no such period.",
    )
