"""Of a table's columns of numbers, those that are series."""

import re
from itertools import takewhile

import numpy as np

from cointegrate.engine.core.errors import Note
from cointegrate.service.tables.cells import Positions, Texts, spread
from cointegrate.service.tables.decimal_marks import settle
from cointegrate.service.tables.layouts.bookkeeping import bookkeeping, is_fixed
from cointegrate.service.tables.layouts.columns import SortedColumns
from cointegrate.service.tables.layouts.keys import Columns, series_of
from cointegrate.service.tables.layouts.layout import no_data
from cointegrate.service.tables.numbers import Column, Floats
from cointegrate.service.tables.options import ReadOptions, Wanted
from cointegrate.service.tables.prices import closing_prices, lone_close
from cointegrate.service.tables.wording import listed

VALUE_NAME = re.compile(r"(?:obs|observation)?[ _]?values?|obs_value:.*|wert|valeur|valor", re.IGNORECASE)
_DECIMALS = re.compile(r"[.,]0*[1-9]")


def read_measures(
    columns: SortedColumns,
    keys: Columns,
    options: ReadOptions,
    wanted: Wanted,
    notes: list[Note],
    *,
    is_long: bool,
) -> tuple[list[str], Floats]:
    """Their names and values. `keys` tell the rows of one date apart. A long table has a row for each value."""
    codes, numeric, layout = columns.codes, columns.numeric, columns.layout
    measured = [name for name in codes if name not in keys]
    values = [name for name in measured if VALUE_NAME.fullmatch(name)]
    series = series_of(keys, len(layout.body.text))
    ahead = (codes[name] for name in takewhile(lambda name: name not in values, measured))
    if len(values) == 1 and (
        values[0].upper().startswith("OBS_VALUE")
        or (is_long and not any(_is_measured(cells, series) for cells in ahead))
    ):
        measured = values  # the other numbers describe the value: its multiplier, decimals, base year
    elif keys or values:
        varying = [name for name in measured if name in wanted.names or not is_fixed(codes[name], series)]
        measured = varying or measured
    if unused := [name for name in (*columns.texts, *codes) if name not in keys and name not in measured]:
        notes.append(Note("columns_left_out", f"Left out as text or description: {listed(unused, 10)}."))
    if not measured:
        raise no_data("No column holds numbers.")
    measured = _without_unused_text({name: numeric[name] for name in measured}, wanted, notes)
    books = bookkeeping(measured, columns)
    if (books := [name for name in books if name not in wanted.names]) and len(books) < len(measured):
        message = f"Left out as codes, row numbers, totals or second dates: {listed(books, 10)}."
        notes.append(Note("columns_ignored", message))
        measured = [name for name in measured if name not in books]
    found = settle([(name, codes[name], numeric[name]) for name in measured], layout.body, options, notes)
    return measured, np.column_stack(found)


def _is_measured(cells: Texts, series: Positions) -> bool:
    """Decimals that vary. Ahead of a column `value`, they make it one measure of several, as a firm's value is."""
    sample = cells[spread(len(cells))]
    has_decimals = 2 * sum(bool(_DECIMALS.search(cell)) for cell in sample) > len(sample)
    return has_decimals and not is_fixed(cells, series)


def _without_unused_text(columns: dict[str, Column], wanted: Wanted, notes: list[Note]) -> list[str]:
    """Words among numbers are an error only in a column that the request may use."""
    names = list(columns)
    if not (wordy := [name for name in names if columns[name].words.any()]):
        return names
    loose = [name.casefold() for name in wanted.names if name not in columns and len(name) > 1]
    closes = closing_prices(names, np.column_stack([column.readings["."] for column in columns.values()]))
    # A file's name stands for its close, so no other column may be left to take that place.
    usual = closes or (lone_close(names) if wanted.are_all else range(len(names)))
    defaults = {names[column] for column in usual}

    def may_be_used(name: str) -> bool:
        called = [each.casefold() for each in (name, *columns[name].headings)]
        is_like = any(part in each or each in part for part in loose for each in called)
        return is_like or name in wanted.names or name in defaults

    unused = [name for name in wordy if not may_be_used(name)]
    if not unused or len(unused) == len(names):
        return names
    notes.append(Note("columns_left_out", f"Left out as unused, with words in them: {listed(unused, 10)}."))
    return [name for name in names if name not in unused]
