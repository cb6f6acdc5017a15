"""One method, one test or both on many independent data sets."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from cointegrate.engine.core.arrays import Array, IntArray
from cointegrate.engine.core.errors import Note
from cointegrate.engine.core.rank import listed
from cointegrate.engine.core.sample import Shape
from cointegrate.engine.screen.ranking import q_values
from cointegrate.service.operations.base import ChunkArrays, Size
from cointegrate.service.operations.batch.figures import PER_COEFFICIENT, Task, figures_of, remarks_in
from cointegrate.service.operations.batch.schema import Batch, BatchRequest
from cointegrate.service.operations.batch.stacks import LongTable
from cointegrate.service.operations.costs import Work, fits, null_of, runs, size_of
from cointegrate.service.operations.data import finite_list
from cointegrate.service.operations.prepare import Roles, assign_roles, series_used, shape_of, transforms_of
from cointegrate.service.operations.test.run import roles_in

# A worker reads the whole request for each chunk. So a chunk must outweigh that, and time stays linear in the rows
# only because their number is capped.
_CHUNK_SECONDS, _READING_SECONDS_A_ROW, _MOST_CHUNKS = 0.5, 5e-7, 32
_SECONDS_A_UNIT, _SECONDS_ALONE = 5e-5, 2e-3  # nominal, beside the arithmetic: in a stack, and by itself
_COPIES = 4  # of the long table, with its units and dates


def _instruments(request: BatchRequest) -> list[str]:
    return [name for each in request.procedures() if each for name in each.series_needed()]


def _roles(request: BatchRequest) -> Roles:
    """Those of the method if there is one. A test of one series has no x."""
    method, test = request.procedures()
    if test and not method:
        return roles_in(request, test, _instruments(request))
    return assign_roles(request, _instruments(request))


def _tasks(request: BatchRequest) -> list[Task]:
    """The method and the test share a table if they use the same series."""
    method, test = request.procedures()
    tasks = []
    if method:
        table = LongTable.of(request, _roles(request), method.series_needed())
        tasks.append(Task.estimating(table, method, request.level))
    if test:
        uses = (roles_in(request, test, _instruments(request)), test.series_needed())
        if not method or uses != (table.roles, table.instruments):
            table = LongTable.of(request, *uses)
        tasks.append(Task.testing(table, test))
    return tasks


def _typical_unit(request: BatchRequest) -> Shape:
    rows = shape_of(request, _instruments(request))
    return replace(rows, nobs=math.ceil(rows.nobs / max(len(request.split.labels), 1)))


def _work(request: BatchRequest) -> Work:
    """Every unit counts as one of the mean length. Units of one length and with the same terms share a null."""
    method, test = request.procedures()
    unit, count = _typical_unit(request), len(request.split.labels)
    are_alone = bool(request.exog or _instruments(request))
    work = Work(count * (_SECONDS_ALONE if are_alone else _SECONDS_A_UNIT))
    if method:
        work += fits([method], unit, count)
    if test:
        unit = replace(unit, regressors=0) if test.single_series else unit
        lengths = len(np.unique(np.minimum(request.split.lengths, test.longest_null)))
        nulls = count if are_alone or test.p_value_method == "bootstrap" else lengths
        work += runs(test, unit, count) + null_of(test, unit) * nulls
    return work


def size(request: BatchRequest) -> Size:
    unit, lengths = _typical_unit(request), request.split.lengths
    kept = _COPIES * len(request.units) * (unit.regressors + len(request.exog) + 3)
    listed_values = 10 * len(lengths) * (unit.regressors + len(request.exog) + 1)
    longest = replace(unit, nobs=int(lengths.max(initial=1)))
    return size_of(longest, _work(request), kept=kept, listed=listed_values)


def _chunks(request: BatchRequest) -> list[IntArray]:
    """The units of each chunk. They are sorted by length, so that few chunks simulate the same null."""
    lengths = request.split.lengths
    seconds_each = max(_CHUNK_SECONDS, 4 * _READING_SECONDS_A_ROW * len(request.units))
    count = min(math.ceil(_work(request).seconds / seconds_each), _MOST_CHUNKS, len(lengths))
    return np.array_split(np.argsort(lengths, kind="stable"), max(count, 1))


def plan(request: BatchRequest) -> list[int]:
    return [len(units) for units in _chunks(request)]


def check(request: BatchRequest) -> None:
    """A fault of the request is refused as a whole. Only a fault of a unit's data goes in its row."""
    _tasks(request)


def run_chunk(request: BatchRequest, index: int) -> ChunkArrays:
    return figures_of(_tasks(request), _chunks(request)[index])


def combine(request: BatchRequest, load: Callable[[int], ChunkArrays]) -> Batch:
    return _answer(request, [load(index) for index in range(len(_chunks(request)))])


def run(request: BatchRequest) -> Batch:
    """In the chunks of a job, so that both give one answer to the last digit."""
    tasks = _tasks(request)
    return _answer(request, [figures_of(tasks, units) for units in _chunks(request)])


def _answer(request: BatchRequest, chunks: list[ChunkArrays]) -> Batch:
    (method, test), roles, labels = request.procedures(), _roles(request), request.split.labels
    order = np.argsort(np.concatenate([chunk["units"] for chunk in chunks]))

    def gathered(name: str, width: int) -> Array:
        if name not in chunks[0]:
            return np.full((len(labels), width), np.nan)
        return np.concatenate([chunk[name] for chunk in chunks])[order]

    fitted, (tested_nobs, statistics, p_values) = gathered("method", 1), gathered("test", 3).T
    has_p_value = ~np.isnan(p_values)
    remarks = list(map(remarks_in, chunks))
    errors = dict(sorted(error for each in remarks for error in each.errors.items()))
    failures = {unit: {"code": code, "detail": detail} for unit, (code, detail) in errors.items()}
    columns = {
        "nobs": finite_list(np.where(np.isnan(fitted[:, 0]), tested_nobs, fitted[:, 0])),
        "coefficients": _coefficients(fitted, [*roles.x, *roles.exog]) if method else [None] * len(labels),
        "statistic": finite_list(statistics),
        "p_value": finite_list(p_values),
        "q_value": finite_list(
            np.where(has_p_value, q_values(p_values, has_p_value), np.nan) if test else p_values
        ),
        "error": list(map(failures.get, range(len(labels)))),
    }
    rows: list[Any] = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
    notes = [note for each in remarks for note in each.notes]
    return Batch(
        y=roles.y,
        x=list(roles.x),
        exog=list(roles.exog),
        trend=request.trend,
        seasonal=request.seasonal,
        transform=transforms_of(request, series_used(request, roles, _instruments(request)), roles.exog),
        missing=request.missing,
        method=method,
        test=test,
        level=request.level,
        units=dict(zip(labels, rows, strict=True)),
        failed=len(errors),
        warnings=[*_failure_notes(errors, labels), *_by_code(notes, labels)],
    )


def _coefficients(fitted: Array, names: list[str]) -> list[dict[str, Any] | None]:
    found: list[dict[str, Any] | None] = [
        None if failed else {} for failed in np.isnan(fitted[:, 0]).tolist()
    ]
    by_name = fitted[:, 1:].T.reshape(len(names), PER_COEFFICIENT, -1)
    for name, figures in zip(names, by_name, strict=True):
        for own, estimate, error, low, high in zip(found, *map(finite_list, figures), strict=True):
            if own is not None and estimate is not None:
                own[name] = {"estimate": estimate, "std_error": error, "conf_int": (low, high)}
    return found


def _failure_notes(errors: dict[int, tuple[str, str]], labels: list[str]) -> Iterator[Note]:
    if errors:
        first = min(errors)
        message = f"{len(errors):,} of {len(labels):,} units could not run: {listed([labels[i] for i in errors], 4)}. "
        yield Note("failed_units", f"{message}In {labels[first]!r}: {errors[first][1]}")


def _by_code(notes: Iterable[tuple[Note, list[int]]], labels: list[str]) -> Iterator[Note]:
    """One note of each kind, in the words of the first unit that has it."""
    first: dict[str, Note] = {}
    units: dict[str, set[int]] = {}
    for note, members in sorted(notes, key=lambda each: min(each[1])):
        first.setdefault(note.code, note)
        units.setdefault(note.code, set()).update(members)
    for code, note in first.items():
        others = len(units[code]) - 1
        alike = f", and likewise in {others:,} more" if others else ""
        yield replace(note, message=f"In {labels[min(units[code])]!r}{alike}: {note.message}")
