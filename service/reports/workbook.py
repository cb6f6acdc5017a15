"""An outline as an xlsx workbook. Numbers stay numbers, to 16 digits, and text is never a formula."""

import io
import math
import re
import textwrap
from collections.abc import Iterable, Sequence
from copy import copy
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
_LONGEST_TAB = 28
_DEFAULT_WIDTH, _NARROWEST_COLUMN, _WIDEST_COLUMN, _NOTE_WIDTH = 8, 14, 40, 90  # in characters
_LINE_HEIGHT, _TALLEST_ROW = 15, 400  # in points
_NOTE_COLUMNS, _ROWS_MEASURED = 7, 200


def as_xlsx(outline: Outline) -> bytes:
    from openpyxl import Workbook  # slow to load, and most callers want JSON

    book = Workbook()
    book.remove(book.worksheets[0])

    def sheet(title: str) -> Any:
        made = book.create_sheet(_NOT_IN_A_TAB.sub("", title.partition(":")[0])[:_LONGEST_TAB].strip())
        made.sheet_properties.pageSetUpPr.fitToPage = True
        made.page_setup.fitToHeight = 0  # a page wide, and as long as it takes
        return made

    for paper in outline.paper:
        _ruled(sheet(paper.title), paper.title, [[paper.headings], paper.body, paper.foot], paper.note)
    _summary(sheet("Summary"), outline)
    for section in outline.sections:
        for table in section.tables:
            _table(sheet(table.title), table, section.caution)
    _data(sheet("Data"), outline)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def _summary(sheet: Any, outline: Outline) -> None:
    """Sentences across the sheet, then labels beside their text."""
    sentences = [
        text for text in (outline.headline, outline.equation, outline.summary, *outline.details) if text
    ]
    notes = [note for section in outline.sections for note in (section.caution, *section.notes)]
    labelled = [
        *{**outline.key_figures, **outline.facts}.items(),
        *(("Note", note) for note in (*outline.warnings, *notes) if note),
        *(("Try", f"{each.reason} {as_json(each)}") for each in outline.suggestions),
    ]
    _write(sheet, [*([text] for text in sentences), *labelled])
    _embolden(sheet["A1"])
    label_width = _fit_width(sheet["A"][len(sentences) :] or sheet["A"])
    sheet.column_dimensions["B"].width = _NOTE_WIDTH
    for row in range(1, sheet.max_row + 1):
        if row <= len(sentences):
            sheet.merge_cells(start_row=row, end_row=row, start_column=1, end_column=2)
            _wrap(sheet.cell(row, 1), label_width + _NOTE_WIDTH)
        else:
            _wrap(sheet.cell(row, 1), label_width)
            _wrap(sheet.cell(row, 2), _NOTE_WIDTH)


def _data(sheet: Any, outline: Outline) -> None:
    rows = csv_rows(outline)
    _write(sheet, islice(rows, 1 + MOST_RECORDS))
    for column in sheet.iter_cols(max_row=min(sheet.max_row, _ROWS_MEASURED)):
        _embolden(column[0])
        _fit_width(column)
    sheet.freeze_panes = "A2"
    if next(rows, None):
        sheet.append([f"These are the first {MOST_RECORDS:,} rows; the CSV has them all."])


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
    from openpyxl.styles import Alignment, Border, Side

    _write(sheet, [[title], *(line for part in parts for line in part), [note]])
    _embolden(sheet["A1"])
    last, width = 1, len(parts[0][0])
    for length in (0, *map(len, parts)):
        last += length
        for cell in sheet[last]:
            cell.border = Border(bottom=Side("thin"))
    left, centred = (Alignment(horizontal=side) for side in ("left", "center"))
    widths = []
    for position, column in enumerate(sheet.iter_cols(min_row=2, max_row=last)):
        widths.append(_fit_width(column))
        for cell in column:
            cell.alignment = centred if position else left
            if cell.data_type == "s" and len(cell.value) > widths[-1]:
                _wrap(cell, widths[-1])
    spanned = max(width, _NOTE_COLUMNS)
    _wrap(sheet.cell(last + 1, 1), sum(widths) + _DEFAULT_WIDTH * (spanned - len(widths)))
    sheet.merge_cells(start_row=last + 1, end_row=last + 1, start_column=1, end_column=spanned)


def _embolden(cell: Any) -> None:
    font = copy(cell.font)
    font.bold = True
    cell.font = font


def _fit_width(column: Sequence[Any]) -> int:
    """Widen a column to the longest text of these cells, and return its width in characters."""
    longest = max(len(cell.value) if cell.data_type == "s" else 0 for cell in column)
    width = min(max(longest + 2, _NARROWEST_COLUMN), _WIDEST_COLUMN)
    column[0].parent.column_dimensions[column[0].column_letter].width = width
    return width


def _wrap(cell: Any, width: int) -> None:
    """Spreadsheets do not heighten a row to fit a merged cell, so its lines are counted here."""
    from openpyxl.styles import Alignment

    cell.alignment = Alignment(wrap_text=True, vertical="top")
    row, lines = cell.parent.row_dimensions[cell.row], len(textwrap.wrap(cell.value or "", width))
    row.height = min(max(row.height or 0, _LINE_HEIGHT * max(lines, 1)), _TALLEST_ROW)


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
