"""Workbooks, Parquet files and SAS files to rows of values, as a program of its own.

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
import time
from collections.abc import Iterable
from contextlib import suppress
from itertools import islice
from types import SimpleNamespace
from typing import Any

_MOST_SHEETS_COMPARED = 20
_COVER_PAGE = re.compile(r"index|(?:table of )?contents|inhalt|notes?|read ?me|meta ?data|legend|info", re.I)
_SAS_MEMBER = b"HEADER RECORD*******MEMBER  HEADER RECORD"
_SECONDS_TO_LOAD_PANDAS = 10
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
        chosen: Iterable[Any] = map(book.get_sheet_by_name, visible)
        if not task.every_sheet:
            chosen = [_past_cover_pages(book, visible[:_MOST_SHEETS_COMPARED] or titles)]
    else:
        numbered = sorted(enumerate(titles, 1), key=lambda pair: pair[1] != wanted)
        found = [title for number, title in numbered if wanted.casefold() in (title.casefold(), str(number))]
        chosen = map(book.get_sheet_by_name, found[:1])
    return {"titles": titles, "sheets": {sheet.name: _sheet(task, sheet) for sheet in chosen}}


def _sheet(task: SimpleNamespace, sheet: Any) -> dict[str, Any]:
    height, width = (last + 1 for last in sheet.end or (0, 0))
    _admit(task, height, width)
    rows = ([""] * (width - len(row)) + row for row in sheet.iter_rows())  # it skips empty first columns
    return {"cells": height * width, **_pickled(task, iter(lambda: list(islice(rows, _ROWS_A_BLOCK)), []))}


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
    _admit(task, height, len(fields))
    periods = {
        field.name: json.loads(field.metadata_str["ARROW:extension:metadata"])["freq"]
        for field in fields
        if field.metadata_str.get("ARROW:extension:name") == "pandas.period"
    }
    blocks = _pickled(task, (list(map(_values, batch.columns)) for batch in batches))
    return {"names": [field.name for field in fields], "periods": periods, **blocks}


def _sas(task: SimpleNamespace) -> dict[str, Any]:
    import pandas as pd
    from pandas.io.sas.sas_constants import sas_date_formats, sas_datetime_formats  # type: ignore[import-not-found]

    task.seconds += time.process_time()  # pandas is slow to load
    _set_deadline(task.seconds)
    content, is_transport = task.content, task.content.startswith(b"HEADER RECORD")
    if is_transport:  # of several data sets, the first
        content = _SAS_MEMBER.join(content.split(_SAS_MEMBER, 2)[:2])
        if len(content) % 80:
            raise EOFError
    kind: Any = "xport" if is_transport else "sas7bdat"
    reader: Any = pd.read_sas(
        io.BytesIO(content), format=kind, encoding="latin-1" if is_transport else "infer", iterator=True
    )
    if is_transport:  # pandas takes blank fields in the last rows for padding, and loses those rows
        reader.nobs = -(len(content[reader.record_start :].rstrip(b" ")) // -reader.record_length)
    height = reader.nobs if is_transport else reader.row_count
    _admit(task, height, len(reader.columns))
    frame = reader.read(height)
    if len(frame) < height:
        raise EOFError
    for name, field in zip(frame, reader.fields, strict=True) if is_transport else ():
        if field["ntype"] == "numeric":  # here pandas reads zero as 5e-79, and applies no date format
            frame[name] = frame[name].mask(frame[name].abs() < 1e-78, 0)
            if (form := field["nform"].decode()) in (*sas_date_formats, *sas_datetime_formats):
                unit: Any = "D" if form in sas_date_formats else "s"
                frame[name] = pd.to_datetime(frame[name], unit=unit, origin="1960")
    chunks = (frame[start : start + _ROWS_A_BLOCK] for start in range(0, height, _ROWS_A_BLOCK))
    blocks = (chunk.astype(object).where(chunk.notna(), None).to_numpy().T.tolist() for chunk in chunks)
    return {"names": list(frame), "periods": {}, **_pickled(task, blocks)}


def _values(array: Any) -> Any:
    from arro3.core import DataType

    if DataType.is_float32(array.type):  # 1.1, not 1.100000023841858
        array = array.cast(DataType.string()).cast(DataType.float64())
    elif DataType.is_decimal128(array.type):
        array = array.cast(DataType.float64())
    return array.to_pylist()


def _admit(task: SimpleNamespace, height: int, width: int) -> None:
    """A table within the limits uses up its cells, and earns the time to convert them."""
    _check_shape(task, height, width)
    task.cells -= height * width
    task.seconds += _SECONDS_A_CELL * height * width
    _set_deadline(task.seconds)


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
    task.bytes -= text
    return {"blocks": kept, "filled": filled}


def _set_deadline(seconds: float) -> None:
    """In processor time since the start. The signal ends the process even inside native code."""
    with suppress(AttributeError):  # on Windows there is only the parent's timeout
        signal.setitimer(signal.ITIMER_PROF, max(seconds - time.process_time(), 1e-3))


def _main() -> None:
    signal.signal(signal.SIGTERM, signal.SIG_IGN)  # a service that drains still wants the answer
    os.environ["RUST_BACKTRACE"] = "0"  # to print one when memory has run out is a deadlock
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # each thread's buffers would count against the cap
    task = pickle.load(sys.stdin.buffer)
    sys.path[:] = task.path
    with suppress(ImportError, ValueError, OSError):  # not every system has such a cap
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_DATA, (task.memory, task.memory))
    _set_deadline(task.seconds + _SECONDS_TO_LOAD_PANDAS * (task.kind == "SAS file"))
    read = {"Parquet file": _parquet, "SAS file": _sas}.get(task.kind, _workbook)
    answer, sys.stdout = sys.stdout.buffer, sys.stderr  # pandas prints some of its warnings
    pickle.dump(read(task), answer)


if __name__ == "__main__":
    _main()
