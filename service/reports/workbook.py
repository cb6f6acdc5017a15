"""An outline as an xlsx workbook. Numbers stay numbers, to 16 digits, and text is never a formula."""

import io
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import Any

from cointegrate.engine.core.checkpoint import checkpoint
from cointegrate.service.reports.cells import as_grid, one_line
from cointegrate.service.reports.outline import Outline, Table
from cointegrate.service.reports.paper import Figure
from cointegrate.service.reports.records import csv_rows, looks_like_formula
from cointegrate.service.reports.suggestions import as_json

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
MOST_RECORDS = 50_000  # a workbook is slow to write
_PRINTED = re.compile(r"(\(?)−?\d+\.(\d+)(e[+-]\d+)?([%)]?)")
_NOT_XML = re.compile(r"[\ud800-\udfff\ufffe\uffff]")
_NOT_IN_A_TAB = re.compile(r"[^\w ,%-]")
_LONGEST_TAB, _WIDEST_COLUMN, _NOTE_WIDTH = 28, 40, 90


def as_xlsx(outline: Outline) -> bytes:
    from openpyxl import Workbook  # slow to load, and most callers want JSON

    book = Workbook()
    book.remove(book.worksheets[0])

    def sheet(title: str) -> Any:
        return book.create_sheet(_NOT_IN_A_TAB.sub("", title.partition(":")[0])[:_LONGEST_TAB].strip())

    for paper in outline.paper:
        _ruled(sheet(paper.title), paper.title, [[paper.headings], paper.body, paper.foot], paper.note)
    _write(sheet("Summary"), _summary(outline))
    for section in outline.sections:
        for table in section.tables:
            _table(sheet(table.title), table, section.caution)
    _write(sheet("Data"), _records(outline))
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def _summary(outline: Outline) -> Iterator[Sequence[str]]:
    yield from ([text] for text in (outline.headline, outline.equation, outline.summary) if text)
    yield from {**outline.key_figures, **outline.facts}.items()
    notes = [note for section in outline.sections for note in (section.caution, *section.notes)]
    yield from (["Note", note] for note in (*outline.warnings, *notes) if note)
    yield from (["Try", each.reason, as_json(each)] for each in outline.suggestions)


def _records(outline: Outline) -> Iterator[Sequence[Any]]:
    rows = csv_rows(outline)
    yield from islice(rows, 1 + MOST_RECORDS)
    if next(rows, None):
        yield [f"These are the first {MOST_RECORDS:,} rows; the CSV has them all."]


def _table(sheet: Any, table: Table, caution: str) -> None:
    grid = as_grid(table)
    body = [
        [
            Figure(value, text) if isinstance(value, int | float) and not isinstance(value, bool) else text
            for value, text in zip(map(row.get, grid.keys), texts, strict=True)
        ]
        for row, texts in zip(table.rows, grid.rows, strict=False)
    ]
    _ruled(sheet, grid.title, [[grid.headings], body], f"{caution} {grid.note}".strip())


def _ruled(sheet: Any, title: str, parts: Sequence[Sequence[Sequence[Any]]], note: str) -> None:
    """The title, the parts with a rule under each, and the note."""
    from openpyxl.styles import Alignment, Border, Font, Side

    _write(sheet, [[title], *(line for part in parts for line in part), [note]])
    sheet["A1"].font = Font(bold=True)
    last, width = 1, len(parts[0][0])
    for length in (0, *map(len, parts)):
        last += length
        for cell in sheet[last]:
            cell.border = Border(bottom=Side("thin"))
    centred = Alignment(horizontal="center")
    for position, column in enumerate(sheet.iter_cols(min_row=2, max_row=last)):
        longest = max(len(cell.value) if cell.data_type == "s" else 0 for cell in column)
        sheet.column_dimensions[column[0].column_letter].width = min(max(longest + 2, 14), _WIDEST_COLUMN)
        for cell in column if position else ():
            cell.alignment = centred
    sheet.cell(last + 1, 1).alignment = Alignment(wrap_text=True, vertical="top")
    sheet.merge_cells(start_row=last + 1, end_row=last + 1, start_column=1, end_column=max(width, 7))
    sheet.row_dimensions[last + 1].height = min(15 * (1 + len(note) // _NOTE_WIDTH), 400)


def _write(sheet: Any, rows: Iterable[Iterable[Any]]) -> None:
    for row, values in enumerate(rows, 1):
        checkpoint()
        for column, value in enumerate(values, 1):
            if value not in (None, ""):
                _fill(sheet.cell(row, column), value)


def _fill(cell: Any, value: Any) -> None:
    if isinstance(value, Figure):
        cell.number_format = _number_format(value)
        value = value.value
    if isinstance(value, int | float) and math.isfinite(value):
        cell.value = value
    else:
        cell.value = _NOT_XML.sub(" ", one_line(str(value)))
        cell.data_type = "s"  # openpyxl takes "=A1" for a formula, and "#N/A" for an error
        if looks_like_formula(cell.value):
            cell.quotePrefix = True  # so that it stays text when someone edits it


def _number_format(figure: Figure) -> str:
    """Brackets and stars are part of the format, so the cell can still be used in a sum."""
    stars = f'"{figure.stars}"' if figure.stars else ""
    if figure.text.startswith("<"):
        return f'"{figure.text}"{stars}'
    if not (printed := _PRINTED.fullmatch(figure.text)):
        return "General"
    opening, decimals, exponent, closing = printed.groups()
    return f"{opening}0.{'0' * len(decimals)}{'E+00' if exponent else ''}{closing}{stars}"
