"""Excel workbooks and Stata files to cells."""

import io
import itertools
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import Any

import numpy as np
import openpyxl
import pandas as pd

from cointegrate.engine.core.errors import InputError, Note
from cointegrate.service.tables.cells import Cells, Limits, as_text, gather, too_large
from cointegrate.service.tables.wording import listed

_MOST_SHEETS_COMPARED = 20

# Styles and extensions that openpyxl skips do not touch the values.
warnings.filterwarnings("ignore", module=r"openpyxl\.")


@contextmanager
def _reading(kind: str) -> Iterator[None]:
    """The parsers raise nearly every kind of exception on a damaged file."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        detail = f"The {kind} is damaged or cut short. Save it again, or send it as CSV."
        raise InputError("unreadable_file", detail) from error


def read_workbook(content: bytes, sheet: str | None, limits: Limits, notes: list[Note]) -> Cells:
    with _reading("workbook"):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            # zipfile never yields more than the declared size, so the sum is a true bound.
            if sum(member.file_size for member in archive.infolist()) > limits.bytes:
                raise too_large(f"The workbook is larger than {limits.bytes:,} bytes once unpacked.")
            if "xl/workbook.xml" not in archive.namelist():
                detail = (
                    "The file is a zip archive but no xlsx workbook. Unpack it, or save it as xlsx or CSV."
                )
                raise InputError("unsupported_format", detail)
        book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True, keep_links=False)
        with closing(book):
            chosen = _choose_sheet(book.worksheets, sheet)
            if sheet is None and len(book.worksheets) > 1:
                message = f"Read sheet {chosen.title!r} of {listed(book.sheetnames)}. Set sheet for another."
                notes.append(Note("sheet_chosen", message))
            return gather(_filled_rows(chosen, limits), limits)


def _filled_rows(sheet: Any, limits: Limits) -> Iterator[list[str]]:
    """Formatting can stretch a sheet far below its data, so empty rows at the end do not count."""
    empty = 0
    for number, row in enumerate(_rows(sheet)):
        limits.check(number)
        if row.count(None) == len(row):
            empty += 1
        else:
            yield from itertools.repeat([], empty)
            empty = 0
            yield [as_text(value) for value in row]


def _rows(sheet: Any) -> Iterator[tuple[object, ...]]:
    sheet.reset_dimensions()  # many programs declare a wrong size
    yield from sheet.iter_rows(values_only=True)


def _choose_sheet(sheets: list[Any], wanted: str | None) -> Any:
    """The sheet asked for, or the first visible one that is not just a cover page."""
    titles = [sheet.title for sheet in sheets]
    if wanted is not None:
        for number, sheet in sorted(enumerate(sheets, 1), key=lambda pair: pair[1].title != wanted):
            if wanted.casefold() in (sheet.title.casefold(), str(number)):
                return sheet
        raise InputError(
            "unknown_sheet", f"There is no sheet {wanted!r}, only {listed(titles, 20)}.", "sheet"
        )
    visible = [sheet for sheet in sheets if sheet.sheet_state == "visible"][:_MOST_SHEETS_COMPARED] or sheets
    counts = [
        sum(isinstance(value, int | float) for row in itertools.islice(_rows(sheet), 60) for value in row)
        for sheet in visible
    ]
    return next(sheet for sheet, count in zip(visible, counts, strict=True) if count >= min(20, max(counts)))


def read_stata(content: bytes, limits: Limits) -> Cells:
    with _reading("Stata file"):
        with pd.read_stata(io.BytesIO(content), convert_categoricals=False, iterator=True) as reader:
            width = max(len(reader.variable_labels()), 1)
            most = min(limits.rows, limits.cells // width)
            frame = reader.read(most + 1)  # type: ignore[attr-defined]  # the stubs lack it
        limits.check(len(frame), width, margin=0)
        for name in frame.select_dtypes(np.float32):
            frame[name] = frame[name].to_numpy().astype(str).astype(float)  # 1.1, not 1.100000023841858
        rows = frame.astype(object).where(frame.notna(), None).itertuples(index=False, name=None)
        return gather(([as_text(value) for value in row] for row in itertools.chain([frame], rows)), limits)
