"""Workbooks and Parquet files to rows of values, as a program of its own.

Their readers are native code that allocates whatever a file asks for, and ends the process if it cannot:
one stray cell in a sheet's far corner is enough. So they run apart from the service, with a cap on
memory and a deadline. Rows are kept as pickled blocks, and handed over only once all are within the limits.
This file imports nothing from the package, which keeps its start to a few hundredths of a second.
"""

import io
import json
import os
import pickle
import re
import signal
import sys
from collections.abc import Iterable
from contextlib import suppress
from itertools import islice
from types import SimpleNamespace
from typing import Any

_MOST_SHEETS_COMPARED = 20
_COVER_PAGE = re.compile(r"index|(?:table of )?contents|inhalt|notes?|read ?me|meta ?data|legend|info", re.I)
_ROWS_A_BLOCK = 256
_BYTES_A_NUMBER = 12  # in a pickle, with a little to spare
_SECONDS_A_CELL = 3e-6  # several times what the slowest kind, a date, takes


def _workbook(task: SimpleNamespace) -> dict[str, Any]:
    from python_calamine import SheetTypeEnum, SheetVisibleEnum

    book, wanted = _open(task.content), task.sheet
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    titles = [sheet.name for sheet in sheets]
    if wanted is None:
        visible = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
        visible.sort(key=lambda title: bool(_COVER_PAGE.fullmatch(title)))
        chosen = _past_cover_pages(book, visible[:_MOST_SHEETS_COMPARED] or titles)
    else:
        numbered = sorted(enumerate(titles, 1), key=lambda pair: pair[1] != wanted)
        found = [title for number, title in numbered if wanted.casefold() in (title.casefold(), str(number))]
        if not found:
            return {"sheets": titles}
        chosen = book.get_sheet_by_name(found[0])
    height, width = (last + 1 for last in chosen.end or (0, 0))
    _check_shape(task, height, width)
    _set_deadline(task.seconds + _SECONDS_A_CELL * height * width)
    rows = ([""] * (width - len(row)) + row for row in chosen.iter_rows())  # it skips empty first columns
    blocks = _pickled(task, iter(lambda: list(islice(rows, _ROWS_A_BLOCK)), []))
    return {"sheets": titles, "sheet": chosen.name, "cells": height * width, **blocks}


def _open(content: bytes) -> Any:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        return CalamineWorkbook.from_filelike(io.BytesIO(content))
    except CalamineError:  # only for a file named .ods does it tell that there are too many cells
        from pathlib import Path
        from tempfile import TemporaryDirectory

        with TemporaryDirectory() as folder:
            path = Path(folder, "book.ods")
            path.write_bytes(content)
            return CalamineWorkbook.from_path(path)


def _past_cover_pages(book: Any, titles: list[str]) -> Any:
    """The first sheet with a fair count of numbers at its top, or else the one with the most."""
    best, most = None, -1
    for sheet in map(book.get_sheet_by_name, titles):
        count = sum(isinstance(value, int | float) for row in sheet.to_python(nrows=60) for value in row)
        if count >= 20:
            return sheet
        if count > most:
            best, most = sheet, count
    return best


def _parquet(task: SimpleNamespace) -> dict[str, Any]:
    from arro3.io import read_parquet

    reader = read_parquet(io.BytesIO(task.content), batch_size=_ROWS_A_BLOCK)
    fields = [reader.schema.field(number) for number in range(len(reader.schema.names))]
    batches, height, size = [], 0, 0
    for batch in reader:
        batches.append(batch)
        height += batch.num_rows
        size += batch.nbytes
        _check_shape(task, height, len(fields), size)
    _set_deadline(task.seconds + _SECONDS_A_CELL * height * len(fields))
    periods = {
        field.name: json.loads(field.metadata_str["ARROW:extension:metadata"])["freq"]
        for field in fields
        if field.metadata_str.get("ARROW:extension:name") == "pandas.period"
    }
    blocks = _pickled(task, (list(map(_values, batch.columns)) for batch in batches))
    return {"names": [field.name for field in fields], "periods": periods, **blocks}


def _values(array: Any) -> Any:
    from arro3.core import DataType

    if DataType.is_float32(array.type):  # 1.1, not 1.100000023841858
        array = array.cast(DataType.string()).cast(DataType.float64())
    elif DataType.is_decimal128(array.type):
        array = array.cast(DataType.float64())
    return array.to_pylist()


def _check_shape(task: SimpleNamespace, height: int, width: int, size: int = 0) -> None:
    if height > task.rows or height * width > task.cells or size > task.bytes:
        raise MemoryError


def _pickled(task: SimpleNamespace, blocks: Iterable[list[list[Any]]]) -> dict[str, Any]:
    """The blocks, whose text must stay within the limit on bytes, and the count of filled cells."""
    kept, filled, text = [], 0, 0
    for block in blocks:
        kept.append(pickle.dumps(block))
        count = sum(len(values) - values.count("") for values in block)
        filled += count
        text += max(len(kept[-1]) - _BYTES_A_NUMBER * count, 0)
        _check_shape(task, 0, 0, text)
    return {"blocks": kept, "filled": filled}


def _set_deadline(seconds: float) -> None:
    """In processor time from now. The signal ends the process even inside native code."""
    with suppress(AttributeError):  # on Windows there is only the parent's timeout
        signal.setitimer(signal.ITIMER_PROF, seconds)


def _main() -> None:
    signal.signal(signal.SIGTERM, signal.SIG_IGN)  # a service that drains still wants the answer
    os.environ["RUST_BACKTRACE"] = "0"  # to print one when memory has run out is a deadlock
    task = pickle.load(sys.stdin.buffer)
    sys.path[:] = task.path
    with suppress(ImportError, ValueError, OSError):  # not every system has such a cap
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_DATA, (task.memory, task.memory))
    _set_deadline(task.seconds)
    pickle.dump(_workbook(task) if task.kind == "workbook" else _parquet(task), sys.stdout.buffer)


if __name__ == "__main__":
    _main()
