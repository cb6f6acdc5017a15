"""One file's cells to the observations of a panel: a unit, a date, a series and a value each."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from cointegrate.engine.core.errors import InputError, Note
from cointegrate.service.tables.cells import Cells, Limits, Positions, Texts, filled_forward, first_rows
from cointegrate.service.tables.layouts.bookkeeping import is_fixed
from cointegrate.service.tables.layouts.columns import by_numbered_periods, sort_columns
from cointegrate.service.tables.layouts.date_columns import locate_dates
from cointegrate.service.tables.layouts.date_parts import years_over_parts
from cointegrate.service.tables.layouts.dated_rows import split_dated
from cointegrate.service.tables.layouts.extract import Extract
from cointegrate.service.tables.layouts.keys import (
    INDICATOR_NAME,
    find_keys,
    find_units,
    first_repeat,
    group_rows,
    known,
)
from cointegrate.service.tables.layouts.layout import filled_rows
from cointegrate.service.tables.layouts.measures import VALUE_NAME, read_measures
from cointegrate.service.tables.layouts.names import crossed_names, made_distinct
from cointegrate.service.tables.numbers import kinds_of
from cointegrate.service.tables.options import ReadOptions, Wanted

_ID_NAME = re.compile(r"(?:.*[ _])?(?:id|code)|gvkey|permno|ccode", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class LongTable:
    unit_column: str
    units: Texts
    first_series: Positions  # for each row, the position among the names of its first value
    rows: Extract  # whose values are (rows, values in a row)


def extract_long(
    cells: Cells, options: ReadOptions, wanted: Wanted, limits: Limits, notes: list[Note]
) -> LongTable:
    cells = filled_rows(cells, options)
    years_over_parts(cells.text, notes)
    located, date_column = locate_dates(cells, options, limits, notes)
    if located.transposed:
        located, date_column = _melted(located, options, limits), 0
        options = options.model_copy(update={"header_row": None})
    columns = sort_columns(located, date_column, options, notes)
    if date_column is None and options.date_column != "none":
        columns = by_numbered_periods(columns)
    layout, labels, texts, codes = columns.layout, columns.labels, columns.texts, columns.codes
    indicator_columns = list(filter(INDICATOR_NAME.fullmatch, texts))
    if labels is None:
        if any(len(set(texts[name])) > 1 for name in indicator_columns):
            detail = "There are no dates to match the indicators on. Set date_column."
            raise InputError("no_dates", detail, "date_column")
        message = "No dates were found. Each unit's rows keep their order, taken as oldest first."
        notes.append(Note("no_dates", message))
    periods = np.arange(len(layout.body.text)) if columns.periods is None else columns.periods

    unit_column = options.unit_column or find_units(columns.periods, texts, codes, wanted)
    unit_key = {name: (texts | codes)[name] for name in known([unit_column], texts | codes, "unit_column")}
    groups, unit_names = group_rows(unit_key, periods, notes)
    slots = pd.factorize(groups * (periods.max() + 1) + periods)[0]
    keys = {}
    if options.name_column or slots.max() + 1 < len(slots):
        # A title that all the units share names a series better than a code that each has for itself.
        order = sorted(texts, key=lambda name: (name not in indicator_columns, _has_own(texts[name], groups)))
        varying = {
            name: texts[name] for name in order if options.name_column or not is_fixed(texts[name], groups)
        }
        keys = find_keys(slots, varying, codes, options.name_column)
    texts |= {name: codes.pop(name) for name in list(filter(_ID_NAME.fullmatch, codes))}
    measured, values = read_measures(columns, unit_key | keys, options, wanted, notes, is_long=bool(keys))
    naming = keys
    if not keys and len(measured) == 1 and VALUE_NAME.fullmatch(measured[0]):
        naming = {name: texts[name] for name in indicator_columns[:1]}  # a better name than `value`
    indicators, names = group_rows(naming, slots, notes)
    names = made_distinct(crossed_names(names, measured), notes) if naming else measured
    units = np.array(unit_names, object)[groups]
    if labels is not None and (row := first_repeat(slots, indicators)) is not None:
        detail = (
            f"{units[row]!r} has the date {labels[row]!r} again in {layout.body.place(row)}. Keep one row for each "
            "unit and date, name the units in unit_column, or name the indicators in name_column."
        )
        raise InputError("duplicate_dates", detail, "unit_column")
    described = [cells for cells in texts.values() if naming and is_fixed(cells, indicators)]
    aliases = [
        (*(cells[row] for cells in described), *columns.numeric[name].headings)
        for row in first_rows(indicators)
        for name in measured
    ]
    rows = Extract(names, values, None if labels is None else labels.tolist(), layout.dates, aliases)
    return LongTable(unit_column, units, indicators * len(measured), rows)


def _melted(turned: Cells, options: ReadOptions, limits: Limits) -> Cells:
    """A table with its dates across, as a row for each value."""
    layout = split_dated(turned, 0, options, [])
    keys, values = layout.above.text.T, layout.body.text.T
    if not keys.size:
        raise InputError("no_units", "The rows have no labels that could name their units.", "unit_column")
    if "\\" in keys[0, 0]:  # Eurostat packs the keys into one cell: freq,unit,geo\TIME_PERIOD
        heads = keys[0, 0].partition("\\")[0].split(",")
        packed = [(cell.split(",") + [""] * len(heads))[: len(heads)] for cell in keys[1:, 0]]
        keys = np.hstack([np.array([heads, *packed], object), keys[:, 1:]])
    has_numbers = kinds_of(values[1:])[0].any(axis=1, keepdims=True)  # a footnote has none
    rows, dates = np.nonzero((values[1:] != "") & has_numbers)
    limits.check_cells(len(rows) * (keys.shape[1] + 2))
    for labels in keys[1:].T[:-1]:  # a unit may be printed once, beside the first of its indicators
        if len(rows) and labels[rows[0]]:
            labels[:] = filled_forward(labels)
    body = np.column_stack([values[0, dates], keys[1:][rows], values[1:][rows, dates]])
    text = np.vstack([np.array(["date", *keys[0], "value"], object), body])
    assert turned.across is not None
    return turned.rebuilt(text, turned.across[np.r_[0, rows + 1]])


def _has_own(cells: Texts, units: Positions) -> bool:
    """Whether most of a column's values belong to few of the units."""
    pairs = len(pd.MultiIndex.from_arrays([cells, units]).unique())
    return bool(pairs <= 0.75 * len(pd.unique(cells)) * (units.max() + 1))
