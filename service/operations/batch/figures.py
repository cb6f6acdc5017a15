"""The figures of some units of a batch, as the arrays that a chunk of a job stores."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from pydantic import TypeAdapter

from cointegrate.engine.core.arrays import Array, IntArray
from cointegrate.engine.core.checkpoint import checkpoint
from cointegrate.engine.core.errors import InputError, Note
from cointegrate.engine.estimators import inference
from cointegrate.engine.estimators.base import Estimator
from cointegrate.engine.hypothesis.base import StatisticalTest, run_test
from cointegrate.engine.hypothesis.p_values import judged
from cointegrate.service.operations.base import ChunkArrays
from cointegrate.service.operations.batch.stacks import LongTable
from cointegrate.service.operations.prepare import Prepared

# A row of figures starts with the rows of the regression, and is NaN for a unit that could not run.
Figures = tuple[Array, Iterable[Note]]
PER_COEFFICIENT = 4  # its estimate, its standard error and the two ends of its interval


@dataclass(frozen=True, slots=True)
class Remarks:
    """What there is to say in words, by the position of a unit."""

    errors: dict[int, tuple[str, str]]  # the code and the detail
    notes: list[tuple[Note, list[int]]]


_REMARKS = TypeAdapter(Remarks)


def remarks_in(arrays: ChunkArrays) -> Remarks:
    return _REMARKS.validate_json(arrays["remarks"].tobytes())


@dataclass(frozen=True, slots=True)
class Task:
    """A method or a test, with the table that it reads."""

    name: str
    table: LongTable
    width: int
    compute: Callable[[Prepared], Figures]

    @staticmethod
    def estimating(table: LongTable, method: Estimator, level: float) -> "Task":
        """After the rows come the figures of each x and `exog`, which are NaN for a dummy that was left out."""
        names = (*table.roles.x, *table.roles.exog)

        def compute(prepared: Prepared) -> Figures:
            sample = prepared.sample
            fit = inference.estimate(sample, method)
            found = inference.tabulated(fit, level)
            exog = sample.exog.names if sample.exog else ()
            figures = np.full((sample.size, len(names), PER_COEFFICIENT), np.nan)
            figures[:, : sample.k] = found[:, : sample.k]
            figures[:, [names.index(name) for name in exog]] = found[:, found.shape[1] - len(exog) :]
            nobs = np.where(np.isnan(fit.params[:, 0]), np.nan, fit.stop - fit.start)
            return np.column_stack([nobs, figures.reshape(sample.size, -1)]), fit.notes

        return Task("method", table, 1 + PER_COEFFICIENT * len(names), compute)

    @staticmethod
    def testing(table: LongTable, test: StatisticalTest) -> "Task":
        """After the rows come the statistic and its p-value."""

        def compute(prepared: Prepared) -> Figures:
            outcome = run_test(prepared.sample, test)
            statistic, p_value = judged(prepared.sample, test, outcome)
            nobs = np.where(np.isnan(statistic), np.nan, outcome.nobs)
            return np.column_stack([nobs, statistic, p_value]), outcome.notes

        return Task("test", table, 3, compute)


def figures_of(tasks: list[Task], units: IntArray) -> ChunkArrays:
    """Each task's figures under its name, in the order of `units`, and the `remarks` as JSON."""
    place = np.empty(units.max() + 1, np.int64)
    place[units] = np.arange(len(units))
    found = {task.name: np.full((len(units), task.width), np.nan) for task in tasks}
    errors: dict[int, tuple[str, str]] = {}
    noted: dict[Note, list[int]] = {}

    def record(task: Task, members: IntArray, prepared: Prepared) -> None:
        figures, notes = task.compute(prepared)
        found[task.name][place[members]] = figures
        for note in (*prepared.notes, *notes):
            noted.setdefault(note, []).extend(members[~np.isnan(figures[:, 0])].tolist())

    with np.errstate(all="ignore"):
        for table in {id(task.table): task.table for task in tasks}.values():
            for group in table.groups(units):
                stack = None
                with suppress(InputError):  # each unit meets it again by itself, in words that fit it
                    stack = table.stacked(group)
                for task in (task for task in tasks if task.table is table):
                    if stack:
                        with suppress(InputError):
                            record(task, *stack)
                    for unit in group[np.isnan(found[task.name][place[group], 0])].tolist():
                        checkpoint()
                        try:
                            record(task, np.array([unit]), table.alone(unit))
                        except InputError as error:
                            errors.setdefault(unit, (error.code, error.detail))
    remarks = _REMARKS.dump_json(Remarks(errors, [(note, own) for note, own in noted.items() if own]))
    return found | {"units": units, "remarks": np.frombuffer(remarks, np.uint8)}
