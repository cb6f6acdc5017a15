"""The data fields of the panel routes, and what their answers say about them."""

from typing import Any

import numpy as np
from pydantic import ConfigDict, Field

from cointegrate.engine.core.random import generator
from cointegrate.engine.panel.design import PanelDesign
from cointegrate.service.operations.data import INDEX, DataEcho, DataFields, Failure, Response
from cointegrate.service.operations.values import RowLabels


class LongFields(DataFields):
    """The data of many units, one after another or in any order."""

    index: RowLabels | None = Field(None, description=INDEX)  # type: ignore[assignment]


class PanelFields(LongFields):
    units: RowLabels = Field(
        description="The country, firm or other unit of each row. `series` and `index` are long."
    )
    exclude_units: list[str | int | float] = Field([], description="Units to leave out, such as totals.")
    time_effects: bool = Field(
        False, description="Subtract from y and each x its mean over the units present at each date."
    )


class PanelSize(Response):
    units: int = Field(description="How many were analysed.")
    shortest: int = Field(description="The rows of the shortest unit.")
    longest: int = Field(description="The rows of the longest unit.")
    balanced: bool = Field(description="Whether all units have the same dates.")


class PanelEcho(DataEcho):
    time_effects: bool = Field(description="Whether each date's mean was subtracted.")
    panel: PanelSize = Field(description="The units behind `sample`, whose `nobs` counts the rows of all.")
    set_aside: dict[str, Failure] = Field(description="Each unit that could not be used, and why.")


class UnitSpan(Response):
    start: str = Field(description="The unit's first period.")
    end: str = Field(description="Its last period.")
    nobs: int = Field(description="Its number of rows.")


def panel_example(**fields: Any) -> ConfigDict:
    """Model settings with one request that works as it stands, on simulated data."""
    design = PanelDesign(units=6, nobs=25, rho=(0.2, 0.5))
    levels, years = design.levels(generator(0)).round(2), list(range(2000, 2000 + design.nobs))
    data: dict[str, Any] = {
        "series": {"y": levels[:, 0].ravel().tolist(), "x": levels[:, 1].ravel().tolist()},
        "units": np.repeat(list("ABCDEF"), design.nobs).tolist(),
        "index": years * design.units,
    }
    return ConfigDict(json_schema_extra={"examples": [data | fields]})
