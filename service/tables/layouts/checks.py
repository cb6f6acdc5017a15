"""Refuse tables whose values would land under the wrong name or date."""

import re

import numpy as np

from cointegrate.engine.core.errors import InputError, Note
from cointegrate.service.tables.cells import Texts, has_heading, spread
from cointegrate.service.tables.layouts.date_labels import DATE_NAME, spelt_dates
from cointegrate.service.tables.layouts.layout import Layout
from cointegrate.service.tables.layouts.time_counts import is_run_of_years

_END_OF_BAR = re.compile(r"(?:close|end)[ _]?time", re.IGNORECASE)


def check_widths(layout: Layout, notes: list[Note]) -> None:
    """A row with a field too many has its values under the wrong names."""
    body = layout.body
    if body.transposed:
        return
    usual = int(np.median(body.widths))
    width = int(layout.above.widths.max(initial=0))
    if width < usual / 2 or width < 2 <= len(layout.above.widths) or not width:  # titles, but no header
        width = usual
    named = np.flatnonzero((layout.above.text != "").any(axis=0))
    beyond = (body.text[:, min(width, named[-1] + 1 if len(named) else width) :] != "").any(axis=1)
    faulty = (body.widths > width) & beyond if body.delimiter else np.zeros_like(beyond)
    short = body.widths < min(width, usual)
    if body.delimiter == " ":  # nothing shows which field is the absent one
        faulty |= short
    if faulty.any():
        row = int(np.argmax(faulty))
        detail = (
            f"There are {body.widths[row]} fields in {body.place(row)}, where {width} are expected. Put "
            f"numbers that contain the separator {body.delimiter!r} in quotation marks, or set delimiter."
        )
        raise InputError("ragged_rows", detail, "delimiter")
    if short.any() and body.delimiter:
        first = body.place(int(np.argmax(short)))
        message = f"Some rows end early, starting with {first}; their last values count as missing."
        notes.append(Note("short_rows", message))


def refuse_side_tables(layout: Layout, date_column: int, columns: list[int], numeric: list[int]) -> None:
    """Tables pasted side by side (date, a, date, b) may share the first dates only if theirs are the same."""
    body, headings = layout.body.text, layout.above.text
    numbers, sample = set(numeric), spread(len(body), 20)
    first_series = min((column for column in numeric if column > date_column), default=body.shape[1])
    for column in columns:
        heads_a_table = column > first_series and column + 1 in numbers
        if not heads_a_table or has_heading(headings[:, column], _END_OF_BAR):
            continue
        if column in numbers:
            repeated = (headings[:, column] == headings[:, date_column]).all()
            is_dates = bool(repeated) and has_heading(headings[:, column], DATE_NAME)
            is_dates |= _are_other_years(body[:, column], body[:, date_column])
        else:
            is_dates = 2 * len(set(spelt_dates(body[sample, column].tolist()))) > len(sample)
        differs = (body[:, column] != body[:, date_column]) & (body[:, column] != "")
        if is_dates and differs.any():
            row = np.argmax(differs)
            detail = (
                f"There are two columns of dates, with {body[row, date_column]!r} and {body[row, column]!r} "
                f"in {layout.body.place(row)}. Set table to 2 for the second table, or, if the first dates "
                "apply to all series, name the second column in ignore_columns."
            )
            raise InputError("several_tables", detail, "ignore_columns")


def _are_other_years(cells: Texts, dates: Texts) -> bool:
    """A year to each row, which is not the year of the row's date."""
    years = [cell for cell in cells[:1000] if cell]
    is_annual = bool(years) and len(years[0]) == 4 and len(set(years)) == len(years)
    return is_annual and is_run_of_years(cells) and any(a not in b for a, b in zip(cells, dates, strict=True))
