"""Choose among the tables of one file."""

from contextlib import suppress

import numpy as np
import pandas as pd

from cointegrate.engine.core.errors import InputError, Note
from cointegrate.service.tables.cells import Cells, Limits
from cointegrate.service.tables.dates.frequency import MONTHS_IN, frequency_of
from cointegrate.service.tables.layouts.date_parts import years_over_parts
from cointegrate.service.tables.layouts.extract import Extract, end_to_end, extract
from cointegrate.service.tables.layouts.several import (
    caption_of,
    side_by_side,
    under_headers,
    under_rows_of_dates,
)
from cointegrate.service.tables.options import ANY_SERIES, ReadOptions, Wanted
from cointegrate.service.tables.wording import listed

# What a second table under the first looks like to a reader that expects one.
_SIGNS_OF_STACKING = {"several_tables", "duplicate_dates", "unreadable_dates", "ragged_rows", "not_a_number"}


def extract_tables(
    cells: Cells, options: ReadOptions, wanted: Wanted, limits: Limits, notes: list[Note]
) -> list[tuple[str, Extract]]:
    """One table, or those that stand side by side with their captions."""
    cells = cells.take(cells.lines >= (options.header_row or 1))
    beside = {0: cells}
    if options.date_column != "none" and cells.text.size:
        years_over_parts(cells.text, notes)
        beside = side_by_side(cells, options.ignore_columns or "", surely=options.table is not None)
    if len(beside) == 1:
        return [("", _one_of_stack(cells, options, wanted, limits, notes))]
    number = options.table
    if options.date_column and options.date_column.isdecimal():
        number = number or max(1, sum(start < int(options.date_column) for start in beside))
    plain = options.model_copy(update={"date_column": None, "table": None})
    tables = list(beside.values())
    if number:
        return [("", _one_of_stack(_numbered(tables, number), plain, wanted, limits, notes))]
    remarks: list[list[Note]] = [[] for _ in tables]
    found = [
        _one_of_stack(each, plain, wanted, limits, own) for each, own in zip(tables, remarks, strict=True)
    ]
    lengths = list(map(_months_a_row, found))
    length = MONTHS_IN.get(options.frequency or "", -1)
    length = length if length in lengths else min(lengths)
    kept = _overlapping(found, [at for at, own in enumerate(lengths) if options.aggregate or own == length])
    message = (
        f"The file has {len(tables)} tables side by side, each with its own dates. Read "
        f"{'all' if len(kept) == len(tables) else 'number ' + ' and '.join(str(at + 1) for at in kept[:10])}; "
        "set table to choose one."
    )
    notes += [Note("table_chosen", message), *dict.fromkeys(note for at in kept for note in remarks[at])]
    return [(caption_of(tables[at]) or f"table {at + 1}", found[at]) for at in kept]


def _overlapping(tables: list[Extract], candidates: list[int]) -> list[int]:
    """The first, and those that can be joined to it."""
    kept, start, end = [], np.datetime64("0001", "us"), np.datetime64("9999", "us")
    for at in candidates:
        if (dates := tables[at].dates) and dates.stamps.min() <= end and dates.stamps.max() >= start:
            start, end = max(start, dates.stamps.min()), min(end, dates.stamps.max())
            kept.append(at)
    return kept or candidates[:1]


def _numbered(tables: list[Cells], number: int) -> Cells:
    if number > len(tables):
        raise InputError("unknown_table", f"There is no table {number}; found {len(tables)}.", "table")
    return tables[number - 1]


def _months_a_row(table: Extract) -> int:
    """0 for dates finer than months."""
    return MONTHS_IN.get(frequency_of(table.dates), 0) if table.dates else 0


def _one_of_stack(
    cells: Cells, options: ReadOptions, wanted: Wanted, limits: Limits, notes: list[Note]
) -> Extract:
    """The table asked for, the first of the frequency asked for, or the first."""
    tables = under_rows_of_dates(cells) if options.date_column is None and cells.text.size else [cells]
    if len(tables) > 1 and (continued := _continued(tables, options, wanted, limits, notes)):
        return continued
    if len(tables) == 1 and options.table and cells.text.size:
        tables = under_headers(cells)
    elif len(tables) == 1:
        # Nearly every file is one table, so the search for more waits until reading it as one has gone amiss.
        known = len(notes)
        try:
            whole = extract(cells, options, wanted, limits, notes)
            skips_rows = any(note.code == "rows_left_out" for note in notes[known:])  # perhaps another header
            if not (skips_rows or _repeats_dates(whole)) or len(tables := under_headers(cells)) == 1:
                return whole
        except InputError as error:
            if error.code not in _SIGNS_OF_STACKING or len(tables := under_headers(cells)) == 1:
                raise
        del notes[known:]
    number = options.table or _first_of_frequency(tables, options, limits)
    if number > 1:
        options = options.model_copy(update={"header_row": None})
    if not options.table:
        captions = [caption for table in tables if (caption := caption_of(table))]
        message = f"The file has {len(tables)} tables{f' ({listed(captions)})' * bool(captions)}. "
        notes.append(Note("table_chosen", message + f"Read number {number}; set table for another."))
    return extract(_numbered(tables, number), options, wanted, limits, notes)


def _continued(
    tables: list[Cells], options: ReadOptions, wanted: Wanted, limits: Limits, notes: list[Note]
) -> Extract | None:
    """Tables with their dates across as one, if each has the same series for further dates."""
    remarks: list[Note] = []
    with suppress(InputError):
        parts = [extract(table, options, wanted, limits, remarks) for table in tables]
        are_alike = len({(*part.names, _months_a_row(part)) for part in parts}) == 1
        if are_alike and not options.table and not _repeats_dates(whole := end_to_end(parts)):
            message = f"{len(parts)} tables continue each other, and were read as one."
            notes += [*dict.fromkeys(remarks), Note("tables_joined", message)]
            return whole
    return None


def _repeats_dates(table: Extract) -> bool:
    return table.dates is not None and not pd.Index(table.dates.stamps).is_unique


def _first_of_frequency(tables: list[Cells], options: ReadOptions, limits: Limits) -> int:
    for number, table in enumerate(tables if options.frequency else [], 1):
        with suppress(InputError):
            found = extract(table, options, ANY_SERIES, limits, [])
            if _months_a_row(found) == MONTHS_IN[str(options.frequency)]:
                return number
    return 1
