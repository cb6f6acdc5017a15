"""Workbooks, Parquet, SAS and Stata files to cells."""

import io
import itertools
import pickle
import re
import signal
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd

from cointegrate.engine.core.checkpoint import Stopped, checkpoint
from cointegrate.engine.core.errors import InputError, Note
from cointegrate.service.tables.cells import MARGIN_ROWS, Cells, Limits, gather_values, too_large
from cointegrate.service.tables.formats import native
from cointegrate.service.tables.wording import listed

_OUT_OF_MEMORY = re.compile(
    rb"MemoryError|memory allocation|capacity overflow|exceeds max|limit exceeded|pointer is null", re.I
)
_LEAST_SECONDS, _SECONDS_A_BYTE = 2, 0.25e-6  # the slowest format, bzip2, takes a third of that
_LEAST_MEMORY = 2**29


@dataclass(frozen=True, slots=True)
class File:
    """A file out of its archive, and what its sizes entitle a reader to."""

    content: bytes
    sent: int  # bytes, with its archive
    unpacked: int  # bytes, with a workbook's parts inflated

    @property
    def memory(self) -> int:
        """calamine takes up to 16 bytes for each that it parses. Filler that packs to nothing earns none."""
        return _LEAST_MEMORY + min(16 * self.unpacked, 200 * self.sent)


def _seconds_for(size: int) -> float:
    return _LEAST_SECONDS + _SECONDS_A_BYTE * size


def _too_slow() -> InputError:
    return too_large("The file takes far longer to read than its size explains.")


class TimedStream(io.BytesIO):
    """Gives a deadline, in processor time, to a library that reads from it in this process."""

    def __init__(self, content: bytes, sent: int) -> None:
        super().__init__(content)
        self._deadline = time.thread_time() + _seconds_for(20 * sent)

    def read(self, size: int | None = -1, /) -> bytes:
        checkpoint()
        if time.thread_time() > self._deadline:
            raise _too_slow()
        return super().read(size)


@contextmanager
def reading(kind: str) -> Iterator[None]:
    """The parsers raise nearly every kind of exception on a damaged file."""
    try:
        yield
    except (InputError, Stopped):
        raise
    except Exception as error:
        detail = (
            f"The {kind} is damaged, cut short or locked by a password. Save it again, or send it as CSV."
        )
        raise InputError("unreadable_file", detail) from error


def _read_apart(kind: str, file: File, limits: Limits, **choice: object) -> Any:
    task = SimpleNamespace(kind=kind, content=file.content, path=sys.path, **choice)
    task.rows, task.cells, task.bytes = limits.rows + MARGIN_ROWS, limits.cells, limits.bytes
    task.memory, task.seconds = file.memory, _seconds_for(file.unpacked)
    command = [sys.executable, "-P", native.__file__]
    timeout = 120 + 10 * task.seconds  # by the clock, so with room for a busy machine
    try:
        done = subprocess.run(command, input=pickle.dumps(task), capture_output=True, timeout=timeout)
    except subprocess.TimeoutExpired:
        raise _too_slow() from None
    if -done.returncode == getattr(signal, "SIGPROF", None):
        raise _too_slow()
    if done.returncode and _OUT_OF_MEMORY.search(done.stderr):
        most = f"{limits.rows:,} rows, {limits.cells:,} cells or {limits.bytes:,} bytes"
        raise too_large(f"The {kind} is too large once unpacked. It may span {most}, stray cells included.")
    with reading(kind):
        done.check_returncode()
        return pickle.loads(done.stdout)


def read_workbook(
    file: File, sheet: str | None, limits: Limits, notes: list[Note], *, every_sheet: bool = False
) -> dict[str, Cells]:
    """By title, the sheet asked for, every visible one, or else the first that holds data."""
    book = _read_apart("workbook", file, limits, sheet=sheet, every_sheet=every_sheet)
    titles, sheets = book["titles"], book["sheets"]
    if sheet is not None and not sheets:
        raise InputError("unknown_sheet", f"There is no sheet {sheet!r}, only {listed(titles, 20)}.", "sheet")
    if sheet is None and len(titles) > 1:
        message = f"Read sheet {listed(list(sheets))} of {listed(titles)}. Set sheet for another."
        notes.append(Note("sheet_chosen", message))
    limits.check_filled(*(sum(each[count] for each in sheets.values()) for count in ("filled", "cells")))
    return {
        title: gather_values((row for block in each["blocks"] for row in pickle.loads(block)), limits)
        for title, each in sheets.items()
    }


def read_columns(kind: str, file: File, limits: Limits) -> Cells:
    """A Parquet file or a SAS file."""
    found = _read_apart(kind, file, limits)
    with reading(kind):
        return gather_values(_rows(found), limits)


def _rows(found: dict[str, Any]) -> Iterator[Sequence[object]]:
    unnamed = "__index_level_0__"  # pandas puts an index that has no name last
    names = found["names"]
    order = sorted(range(len(names)), key=lambda column: names[column] != unnamed)
    yield ["" if names[column] == unnamed else names[column] for column in order]
    for columns in map(pickle.loads, found["blocks"]):
        for column, name in enumerate(names):
            if frequency := found["periods"].get(name):  # pandas stores a period as a count from 1970
                ordinals = [pd.NaT.value if value is None else value for value in columns[column]]
                columns[column] = list(pd.PeriodIndex.from_ordinals(ordinals, freq=frequency).to_timestamp())
        yield from zip(*(columns[column] for column in order), strict=True)


def read_stata(file: File, limits: Limits) -> Cells:
    with reading("Stata file"):
        stream = TimedStream(file.content, file.sent)
        with pd.read_stata(stream, convert_categoricals=False, iterator=True) as reader:
            width = max(len(reader.variable_labels()), 1)
            most = min(limits.rows, limits.cells // width)
            frame = reader.read(most + 1)  # type: ignore[attr-defined]  # the stubs lack it
        limits.check(len(frame), width, margin=0)
        for name in frame.select_dtypes(np.float32):
            frame[name] = frame[name].to_numpy().astype(str).astype(float)  # 1.1, not 1.100000023841858
        rows = frame.astype(object).where(frame.notna(), None).itertuples(index=False, name=None)
        return gather_values(itertools.chain([list(frame)], rows), limits)
