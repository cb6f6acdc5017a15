"""Files of many units, to `units`, `index` and `series`."""

import re
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd

from cointegrate.engine.core.errors import InputError, Note
from cointegrate.service.tables.cells import MARGIN_ROWS, Cells, Limits, Positions, Texts
from cointegrate.service.tables.dates.frequency import infer_grid, spell
from cointegrate.service.tables.formats.detect import read_cells, read_sheets
from cointegrate.service.tables.layouts.extract import Extract, extract
from cointegrate.service.tables.layouts.keys import UNIT_NAME
from cointegrate.service.tables.layouts.names import joint_names
from cointegrate.service.tables.layouts.panel_layout import LongTable, extract_long
from cointegrate.service.tables.layouts.several import under_captions
from cointegrate.service.tables.layouts.wide_panel import PLACES, from_tables
from cointegrate.service.tables.options import ReadOptions, Wanted
from cointegrate.service.tables.origins import Origin, origins_of
from cointegrate.service.tables.reader import Files, Table, as_table, no_dates_to_join, speaking_of, titles_of
from cointegrate.service.tables.sections import extract_tables
from cointegrate.service.tables.wording import listed

_SIGNS_OF_NO_UNITS = {"no_units", "no_dates", "duplicate_dates", "several_tables"}
_AGGREGATE = re.compile(
    r"(?:arab )?world|wld|oecd\b.*|euro(?: area|pean union)\b.*|e[au]\d\d(?:_\d{4})?|g7|g20|total\b.*"
    r"|(?:high|low|(?:upper |lower )?middle|low & middle) income.*|ida .*|ibrd .*|.*small states|.*dividend"
    r"|(?:east asia|south asia|north america|latin america|europe &|middle east|sub-saharan africa)\b.*",
    re.IGNORECASE,
)


def read_panel(files: Files, options: ReadOptions, wanted: Wanted, of_panel: Limits) -> Table:
    """Read long or wide files, and join them on their units and dates."""
    for option in ("table", "aggregate"):
        if getattr(options, option):
            raise InputError("invalid_option", f"`{option}` does not apply to a panel. Leave it out.", option)
    # A file with a row for each indicator has several times the rows of its panel.
    limits, notes = replace(of_panel, rows=max(of_panel.rows, of_panel.bytes // 24)), list[Note]()
    titles, parts = titles_of(files), []
    for title, (_, content) in zip(titles, files, strict=True):
        with speaking_of(title if len(files) > 1 else None, notes):
            parts.append(_long_table(content, options, wanted, limits, notes))
            if len(files) > 1 and parts[-1].rows.labels is None:
                raise no_dates_to_join()
        limits.check_cells(sum(part.rows.values.size for part in parts))
    units, unit_names = pd.factorize(np.concatenate([part.units for part in parts]))
    periods, labels = _periods(parts)
    slots, distinct = pd.factorize(units * (periods.max() + 1) + periods)
    names = joint_names([(title, part.rows.names) for title, part in zip(titles, parts, strict=True)], notes)
    of_panel.check(len(distinct), len(names), margin=0)
    values, files_in = np.full((len(distinct), len(names)), np.nan), np.zeros(len(distinct))
    row = column = 0
    origins: list[Origin] = []
    for title, part in zip(titles, parts, strict=True):
        long, own = part.rows, slots[row : row + len(part.units)]
        places = column + part.first_series[:, None] + np.arange(long.values.shape[1])
        values[own[:, None], places] = long.values
        files_in[own] += 1
        found = replace(long, values=values[:, column : column + len(long.names)])
        origins += origins_of(0, title, found, is_alone=True)  # as one source, so that no row is cut
        row, column = row + len(own), column + len(long.names)
    kept = np.flatnonzero(files_in >= (len(parts) if options.join == "inner" else 1))
    unit_of, period_of = np.divmod(distinct[kept], periods.max() + 1)
    message = (
        f"Read {len(unit_names):,} units from {parts[0].unit_column!r}, with the series {listed(names, 10)}."
    )
    notes.append(Note("panel_read", message, "info"))
    if aggregates := [name for name in unit_names.tolist() if _AGGREGATE.fullmatch(name)]:
        message = f"These look like totals of other units, which would count twice: {listed(aggregates)}. "
        notes.append(Note("aggregate_units", message + "Leave them out with `exclude_units`."))
    table = as_table(None if labels is None else labels[period_of].tolist(), names, values[kept], notes)
    table.units, table.origins = unit_names[unit_of].tolist(), dict(zip(names, origins, strict=True))
    return table


def _long_table(
    content: bytes, options: ReadOptions, wanted: Wanted, limits: Limits, notes: list[Note]
) -> LongTable:
    """Nearly every panel has a column of units, so they are sought elsewhere only where it has none."""
    cells, told = read_cells(content, options, limits, notes), options.unit_column
    has_sheets, known = bool(notes) and notes[-1].code == "sheet_chosen", len(notes)
    found: LongTable | InputError
    try:
        found = extract_long(replace(cells, text=cells.text.copy()), options, wanted, limits, notes)
        # The rows of a sheet with its dates across may as well be one unit's series.
        if told or not has_sheets or found.rows.names != ["value"] or UNIT_NAME.fullmatch(found.unit_column):
            return found
    except InputError as error:
        if (told not in PLACES) if told else (error.code not in _SIGNS_OF_NO_UNITS):
            raise
        found = error
    for kind in ("sheet", "above", "beside") if has_sheets else ("above", "beside"):
        remarks, tables = list[Note](), dict[str, Extract]()
        if kind == "beside":
            with suppress(InputError):
                tables = dict(extract_tables(cells, options, wanted, limits, remarks))
        else:
            grids = read_sheets(content, options, limits) if kind == "sheet" else under_captions(cells)
            tables = _each_table(grids, options, wanted, limits, remarks)
        place = "sheet" if kind == "sheet" else "caption"
        if panel := from_tables(tables, place, told, wanted, limits, remarks):
            first_replaced = known - 1 if kind == "sheet" else known  # no one sheet was chosen after all
            notes[first_replaced:] = dict.fromkeys(remarks)
            return panel
    if isinstance(found, InputError):
        raise found
    return found


def _each_table(
    grids: dict[str, Cells], options: ReadOptions, wanted: Wanted, limits: Limits, notes: list[Note]
) -> dict[str, Extract]:
    """By title, those that hold dated series. Nothing unless there are two."""
    tables, faults = {}, {}
    for title, cells in grids.items():
        try:
            with speaking_of(title, []):
                tables[title] = extract(cells, options, wanted, limits, notes)
        except InputError as error:
            faults[title] = error
    tables = {title: table for title, table in tables.items() if table.dates} or tables
    names = {name for table in tables.values() for name in table.names}
    for title, fault in faults.items():  # a page of notes need not be readable, but a unit's table must
        if fault.code != "no_data" and (not names or names & set(grids[title].text[:MARGIN_ROWS].ravel())):
            raise fault
    if others := [title for title in grids if title not in tables]:
        notes.append(Note("tables_left_out", f"Left out for holding no dated series: {listed(others)}."))
    return tables if len(tables) > 1 else {}


def _periods(parts: list[LongTable]) -> tuple[Positions, Texts | None]:
    """Each row's period, and the periods' labels. Files meet on their dates, however each spells them."""
    labels = [np.array(part.rows.labels, object) for part in parts if part.rows.labels is not None]
    if not labels:
        return np.arange(len(parts[0].units)), None
    dates = [part.rows.dates for part in parts if part.rows.dates is not None]
    if len(dates) < len(parts):
        return pd.factorize(np.concatenate(labels))
    if len({int(each.spans.max()) for each in dates}) > 1:
        raise InputError("mixed_frequencies", "The files differ in frequency. Convert them to one.")
    stamps, periods = np.unique(np.concatenate([each.stamps for each in dates]), return_inverse=True)
    return periods, np.array(spell(stamps, infer_grid(stamps, int(dates[0].spans.min())).frequency), object)
