"""Split a simulation into chunks, run one, and combine them all."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from cointegrate.engine.core.errors import InputError, Note
from cointegrate.engine.core.sample import Shape
from cointegrate.engine.estimators import inference
from cointegrate.engine.estimators.static import INSTRUMENT_IS_X, FilterIv
from cointegrate.engine.panel.design import PanelDesign
from cointegrate.engine.panel.replication import PanelCell
from cointegrate.engine.simulation.designs import Design
from cointegrate.engine.simulation.fitted import Fitted
from cointegrate.engine.simulation.replication import Cell, replicate, try_out
from cointegrate.service.operations.base import ChunkArrays, Size
from cointegrate.service.operations.costs import (
    RECORD_VALUES,
    Work,
    fits,
    null_of,
    regressions,
    size_of,
    total,
)
from cointegrate.service.operations.prepare import assign_roles, prepare, shape_of
from cointegrate.service.operations.simulation.panels import panel_cell
from cointegrate.service.operations.simulation.schema import FittedDesign, SimulationRequest, SimulationResult
from cointegrate.service.operations.simulation.summary import summarise

CONDITIONAL = Note(
    "conditional_on_model",
    "These figures hold for data like yours only as far as the fitted model, with its rank and independent "
    "shocks, describes them. Fitted models tend to overstate the speed of adjustment, and so the coverage.",
)


@dataclass(frozen=True, slots=True)
class Experiment:
    """Cells, each replicated the same number of times. Simulations and studies both come to this."""

    cells: Sequence[Cell | PanelCell]
    replications: int

    def size(self) -> Size:
        """A worker holds one block of one cell at a time."""
        work, nulls, records = Work(), set(), 0
        for cell in self.cells:
            shape = cell.design.shape(cell.trend)
            drawn = regressions(replace(shape, nobs=cell.design.length), 0, cell.block)
            work += Work(self.replications * cell.seconds(), drawn.values)
            records = max(records, 1 + shape.regressors * len(cell.methods) + len(cell.tests))
            if isinstance(cell, Cell):
                work += fits(cell.methods, shape)
                nulls |= {(test, shape) for test in cell.tests}
        work += total(null_of(test, shape) for test, shape in nulls)
        regressors = max(cell.design.shape(cell.trend).regressors for cell in self.cells)
        largest = Shape(max(cell.design.length for cell in self.cells), regressors, 0)
        return size_of(largest, work, kept=RECORD_VALUES * self.replications * records)

    def chunks(self) -> list[tuple[int, int, int]]:
        """(cell, first, last): a second or two each, but even a small job has a few to share among the cores."""
        each = [cell.seconds() for cell in self.cells]
        total = self.replications * sum(each)
        target = max(min(total / 4, 2.5), 0.05, total / 20_000)
        chunks = []
        for position, (cell, seconds) in enumerate(zip(self.cells, each, strict=True)):
            count = math.ceil(self.replications * seconds / target)
            # A multiple of four leaves no worker idle at the end on two or four cores.
            step = math.ceil(self.replications / (count if count <= 2 else 4 * math.ceil(count / 4)))
            step = math.ceil(step / cell.block) * cell.block if 2 * step > cell.block else step
            starts = range(0, self.replications, step)
            chunks += [(position, first, min(first + step, self.replications)) for first in starts]
        return chunks

    def plan(self) -> list[int]:
        return [last - first for _, first, last in self.chunks()]

    def run_chunk(self, index: int) -> ChunkArrays:
        position, first, last = self.chunks()[index]
        if isinstance(cell := self.cells[position], PanelCell):
            return cell.replicate(first, last)
        return replicate(cell, first, last, self.replications)

    def combine(self, load: Callable[[int], ChunkArrays]) -> dict[str, Any]:
        """The fields of a SimulationResult. Only one cell's records are in memory at a time."""
        chunks, cells = self.chunks(), []
        for position, cell in enumerate(self.cells):
            parts = [load(index) for index, chunk in enumerate(chunks) if chunk[0] == position]
            cells.append(summarise(cell, parts))
        notes = [CONDITIONAL] if any(isinstance(cell.design, Fitted) for cell in self.cells) else []
        items = [item for cell in cells for of_a_kind in (cell.methods, cell.tests) for item in of_a_kind]
        if failed := sum(item.failed for item in items):
            notes.append(Note("failed_replications", f"{failed} fits or tests gave no result; see `failed`."))
        notes += dict.fromkeys(note for cell in self.cells for note in _idle_filters(cell))
        first = self.cells[0]
        settings = {"seed": first.seed, "level": first.level, "significance": first.significance}
        return {"replications": self.replications, **settings, "cells": cells, "warnings": notes}


def _idle_filters(cell: Cell | PanelCell) -> Iterator[Note]:
    """The warning of any `filter_iv` that is no more than OLS on most of the first draws."""
    for method in cell.methods:
        if isinstance(cell, Cell) and isinstance(method, FilterIv):
            notes = inference.estimate(cell.draw(0, min(cell.block, 20)), method).notes
            yield from (note for note in notes if note.code == INSTRUMENT_IS_X)


def _design(position: int, design: Design | FittedDesign) -> Design:
    if isinstance(design, Design):
        return design
    try:
        sample = prepare(design, assign_roles(design)).sample
        return Fitted.of(sample, design.lags, design.nobs, design.burn_in, design.rank)
    except InputError as error:
        error.field = f"designs/{position}/{error.field or 'series'}"
        raise


def experiment(request: SimulationRequest) -> Experiment:
    procedures = (tuple(request.methods), tuple(request.tests))
    settings: Any = (*procedures, request.seed, request.level, request.significance)
    cells = [
        panel_cell(design, request.trend, *settings)
        if isinstance(design, PanelDesign)
        else Cell(_design(position, design), request.trend or getattr(design, "trend", "c"), *settings)
        for position, design in enumerate(request.designs)
    ]
    return Experiment(cells, request.replications)


def size(request: SimulationRequest) -> Size:
    for design in request.designs:  # fitting is work too, so a huge data set is judged by its shape alone
        if isinstance(design, FittedDesign) and (shape := shape_of(design)).nobs * shape.regressors**2 > 5e7:
            seconds = 1e-6 * shape.nobs * shape.regressors**2 * request.replications
            return Size(shape.nobs, shape.regressors, seconds, megabytes=0)
    return experiment(request).size()


def check_cell(cell: Cell | PanelCell) -> None:
    attempt: Any = cell.try_out if isinstance(cell, PanelCell) else partial(try_out, cell)
    for path, item in cell.items():
        try:
            attempt(item)
        except InputError as error:
            names_no_option = error.field in (None, "series", "trend", "level")
            error.field = path if names_no_option else f"{path}/{error.field}"
            raise


def check(request: SimulationRequest) -> None:
    for cell in experiment(request).cells:
        check_cell(cell)


def combine(request: SimulationRequest, load: Callable[[int], ChunkArrays]) -> SimulationResult:
    return SimulationResult(**experiment(request).combine(load))
