"""The outline of any result."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, get_type_hints

from pydantic import BaseModel

from cointegrate.service.operations.analyze import outline as analyze
from cointegrate.service.operations.calibrate import outline as calibrate
from cointegrate.service.operations.compare import outline as compare
from cointegrate.service.operations.correlogram import outline as correlogram
from cointegrate.service.operations.estimate import outline as estimate
from cointegrate.service.operations.filter import outline as filter
from cointegrate.service.operations.rolling import outline as rolling
from cointegrate.service.operations.screen import outline as screen
from cointegrate.service.operations.simulation import outline as simulation
from cointegrate.service.operations.test import outline as test
from cointegrate.service.reports.outline import Outline

_OUTLINERS: tuple[Callable[[Any], Outline], ...] = (
    analyze.outline,
    estimate.outline,
    compare.outline,
    test.outline,
    calibrate.outline,
    screen.outline,
    rolling.outline,
    filter.outline,
    correlogram.outline,
    simulation.outline,
)


def outline_of(result: BaseModel) -> Outline:
    """Tables and sections with nothing in them are left out."""
    outline = next(make for make in _OUTLINERS if isinstance(result, get_type_hints(make)["result"]))(result)
    sections = (
        replace(section, tables=[table for table in section.tables if table.rows])
        for section in outline.sections
    )
    return replace(outline, sections=[section for section in sections if section.tables or section.charts])
