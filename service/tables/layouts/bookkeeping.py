"""Numbers that keep a table's books and measure nothing: second dates, codes, row numbers and totals."""

import re

import numpy as np

from cointegrate.service.tables.cells import Positions, Texts, first_rows
from cointegrate.service.tables.dates.parse import LIKELY_YEARS
from cointegrate.service.tables.layouts.columns import SortedColumns
from cointegrate.service.tables.layouts.date_labels import DATE_NAME, SURE_DATE_NAME
from cointegrate.service.tables.layouts.time_counts import count_unit, runs_like_time, steps_by_one
from cointegrate.service.tables.numbers import Floats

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


def bookkeeping(names: list[str], columns: SortedColumns) -> list[str]:
    """Those of the columns that are surely no series."""
    layout, codes = columns.layout, columns.codes
    values = {name: columns.numeric[name].readings["."] for name in names}
    found = [name for name in names if _keeps_books(name, codes[name], values[name], columns.labels)]
    if layout.dates is not None and columns.periods is not None:
        years = layout.dates.years
        found += [name for name in names if name not in found and _spells_dates(name, values[name], years)]
        counters = [name for name in filter(DATE_NAME.fullmatch, names) if not np.nansum(values[name] % 1)]
        found += [name for name in counters if name not in found and is_fixed(codes[name], columns.periods)]
    if layout.body.transposed and len(values) > 2:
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
    if _ROW_NAME.fullmatch(name) and steps_by_one(values):
        return True
    if _CODE_NAME.fullmatch(name) and not np.ptp(values):
        return True
    if dates is None or values.min() < 1000:
        return False
    is_named = bool(DATE_NAME.fullmatch(re.sub(r" \(\d+\)$", "", name)))
    if is_named and ((cells == dates).all() or count_unit(values) not in (None, "days")):
        return True
    return runs_like_time(cells) and (is_named or values.min() >= 1e8 or cells[0] in dates[0])


def _spells_dates(name: str, values: Floats, years: Positions) -> bool:
    """Whether numbers are the rows' dates again, as 1990.04, 199001 or 19900131. A fiscal year may be one off."""
    is_named = bool(re.search("date|year", name, re.IGNORECASE))
    if not (is_named or np.ptp(years) >= 2):
        return False
    return any(
        (np.abs(values // scale - years) <= is_named).all()
        for scale in (1, 100, 10_000)
        if abs(values[0] // scale - years[0]) <= 1
    )


def is_fixed(cells: Texts, groups: Positions) -> bool:
    """Whether a column never changes within a group of rows, as a country's code does within the country."""
    if len(cells) < 3 * (groups.max() + 1):
        return False
    return bool((cells == cells[first_rows(groups)][groups]).all())


def is_aside(name: str, values: Floats) -> bool:
    """Whether a series serves only when it is named: a count of the rows or periods, years, or a code."""
    if len(values) and values[-1] % 1 > 0:  # nearly every series shows at once that it is no whole number
        return False
    values = values[~np.isnan(values)]
    if len(values) < 5 or (values % 1).any():
        return False
    if SURE_DATE_NAME.fullmatch(name) and values.min() >= LIKELY_YEARS[0]:
        return True
    distinct = np.unique(values)
    # The rows may have been sorted since they were numbered.
    counts = steps_by_one(distinct if len(distinct) == len(values) >= 20 else values)
    is_code = _CODE_NAME.fullmatch(name) and 2 * len(distinct) <= len(values)
    return bool(counts or is_code or len(distinct) == 1)
