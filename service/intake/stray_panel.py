"""Tell the caller of a single-series route that the file holds a panel."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import pandas as pd

from cointegrate.engine.core.errors import InputError, Note
from cointegrate.service.settings import Settings
from cointegrate.service.tables.cells import Limits
from cointegrate.service.tables.formats.detect import read_cells
from cointegrate.service.tables.layouts.keys import UNIT_NAME
from cointegrate.service.tables.layouts.panel_layout import extract_long
from cointegrate.service.tables.options import ANY_SERIES, ReadOptions
from cointegrate.service.tables.reader import Files, Table

PANEL_ROUTES = "/v1/panel/analyze, /v1/panel/estimate or /v1/panel/test"


def warn_of_panel(
    table: Table, files: Files, options: ReadOptions, settings: Settings, *, all_are_x: bool
) -> None:
    """Add a note to a table that was spread into columns from several series of several units.

    One series of many countries can be meant that way, unless `all_are_x` sets one of them against the rest.
    """
    spread = sum(note.code in ("long_layout", "dates_across") for note in table.notes)
    if spread < len(files) or any(origin.has_bars for origin in table.origins.values()):
        return
    limits = Limits(settings.max_body_bytes, settings.max_observations)
    try:
        found = extract_long(read_cells(files[0][1], options, limits, []), options, ANY_SERIES, limits, [])
    except InputError:
        return
    count = len(pd.unique(found.units))
    if len(found.rows.names) * len(files) == 1 and not (
        all_are_x and count > 3 and UNIT_NAME.fullmatch(found.unit_column)
    ):
        return
    message = (
        f"This file is a panel of {count:,} units in {found.unit_column!r}, which this route takes as "
        f"{len(table.series):,} separate series. For a relation within the units, use {PANEL_ROUTES}."
    )
    table.notes.append(Note("panel_data", message))


@contextmanager
def pointing_to_panels(notes: Sequence[Note]) -> Iterator[None]:
    """A panel spread into columns often has too many of them to run, and an error carries no warnings."""
    try:
        yield
    except InputError as error:
        error.detail = " ".join(
            [error.detail, *(note.message for note in notes if note.code == "panel_data")]
        )
        raise
