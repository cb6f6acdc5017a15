"""Numbers that keep a table's books and measure nothing: second dates, codes, row numbers and totals."""

import re
from collections.abc import Mapping

import numpy as np

from cointegrate.service.tables.cells import Texts
from cointegrate.service.tables.layouts.date_columns import DATE_NAME
from cointegrate.service.tables.layouts.time_counts import count_unit, runs_like_time
from cointegrate.service.tables.numbers import Column, Floats

TOTAL = re.compile(
    r"(?:grand |sub-?)?totals?:?|sum(?:me)?|(?:ins)?gesamt|totale|totaal|合计|总计", re.IGNORECASE
)
_CODE_NAME = re.compile(
    r"(?i:.*code|(?:.*[ _.])?(?:id|key)|permno|permco|gvkey|cusip|fips|units?|unit[ _]?mult\w*|multiplier"
    r"|decimals|scalar\w*|base[ _]?(?:year|per\w*)|ignore)|.*[a-z](?:ID|Id)"
)
_ROW_NAME = re.compile(
    r"unnamed: \d+|(?:row|line|obs|serial|s|sr|sl)[ _.]*(?:no|nr|num|number|id)\.?|row|line|no\.?|nr\.?|#|id",
    re.IGNORECASE,
)


def bookkeeping(
    columns: Mapping[str, tuple[Texts, Column]], dates: Texts | None, *, across: bool
) -> list[str]:
    """The columns that are surely no series."""
    values = {name: column.readings["."] for name, (_, column) in columns.items()}
    found = [name for name, (cells, _) in columns.items() if _keeps_books(name, cells, values[name], dates)]
    if across and len(values) > 2:
        whole = np.nansum(list(values.values()), axis=0)
        found += [
            name
            for name in filter(TOTAL.fullmatch, values)
            if name == list(values)[-1] or np.allclose(2 * np.nan_to_num(values[name]), whole, rtol=0.01)
        ]
    return found


def _keeps_books(name: str, cells: Texts, values: Floats, dates: Texts | None) -> bool:
    values = values[~np.isnan(values)]
    if len(values) < 2 or (values % 1).any():
        return False
    if _ROW_NAME.fullmatch(name) and (np.abs(np.diff(values)) == 1).all():
        return True
    if _CODE_NAME.fullmatch(name) and not np.ptp(values):
        return True
    if dates is None or values.min() < 1000:
        return False
    is_named = bool(DATE_NAME.fullmatch(re.sub(r" \(\d+\)$", "", name)))
    if is_named and ((cells == dates).all() or count_unit(values) not in (None, "days")):
        return True
    return runs_like_time(cells) and (is_named or values.min() >= 1e8 or cells[0] in dates[0])


def is_aside(name: str, values: Floats) -> bool:
    """Whether a series serves only when it is named: a count of the rows, or a code that varies."""
    values = values[~np.isnan(values)]
    if len(values) < 5 or (values % 1).any():
        return False
    counts = values.min() in (0, 1) and np.ptp(values) == len(values) - 1
    is_code = _CODE_NAME.fullmatch(name) and 2 * len(np.unique(values)) <= len(values)
    return bool(is_code or (counts and (np.abs(np.diff(values)) == 1).all()))
