"""The outline of any result."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, get_type_hints

from pydantic import BaseModel

from cointegrate.service.operations.analyze import outline as analysis
from cointegrate.service.operations.estimate import outline as estimates
from cointegrate.service.operations.rolling import outline as paths
from cointegrate.service.operations.simulation import outline as simulations
from cointegrate.service.operations.test import outline as hypotheses
from cointegrate.service.reports.outline import Outline

_OUTLINERS: tuple[Callable[[Any], Outline], ...] = (
    analysis.analysis,
    estimates.estimate,
    estimates.comparison,
    estimates.calibration,
    hypotheses.test,
    hypotheses.screening,
    paths.rolling,
    paths.filtered,
    paths.correlogram,
    simulations.simulation,
)


def outline_of(result: BaseModel) -> Outline:
    """Tables and sections with nothing in them are left out."""
    outline = next(make for make in _OUTLINERS if isinstance(result, get_type_hints(make)["result"]))(result)
    sections = (
        replace(section, tables=[table for table in section.tables if table.rows])
        for section in outline.sections
    )
    return replace(outline, sections=[section for section in sections if section.tables or section.charts])
