"""Where a DataFrame keeps its dates and units. What its index and the call leave open goes to the file reader."""

import re
from collections.abc import Container
from typing import Any

import pandas as pd
from pandas.api.types import is_hashable

from cointegrate.service.client.frames import Fields, is_numeric, name_of
from cointegrate.service.client.indexes import has_dates_first, holds_row_numbers
from cointegrate.service.client.options import as_json
from cointegrate.service.tables.dates.parse import LIKELY_YEARS
from cointegrate.service.tables.layouts.date_labels import PERIOD_NAME, SURE_DATE_NAME
from cointegrate.service.tables.options import ReadOptions

_YEAR = re.compile(rb"(?<!\d)(?:1[6-9]|2[01])\d\d")
_ONLY_FOR_THE_READER = ReadOptions.model_fields.keys() - {"date_column", "unit_column", "day_first"}


def with_columns(frame: pd.DataFrame, date_column: Any, unit_column: Any) -> pd.DataFrame:
    """Either may name a level of the index, which a file would hold as a column."""
    for name in (date_column, unit_column):
        if name is None:
            continue
        if is_hashable(name) and name in frame:
            if frame[name].ndim > 1:
                raise ValueError(f"Several columns are called {name!r}. Rename all but one.")
        elif name in list(frame.index.names):
            frame = frame.reset_index(name)
        else:
            raise ValueError(f"There is no column {name!r}.")
    return frame


def without_repeats(frame: pd.DataFrame, named: Container[str]) -> pd.DataFrame:
    """A panel's units and dates are often columns as well as levels. They are series only if `named`."""
    levels = [name for name in frame.index.names if name in frame and name_of(name) not in named]
    return frame.drop(columns=levels) if levels else frame


def has_row_numbers(frame: pd.DataFrame) -> bool:
    """Rows 1900 to 1999 of a long table look like years, but its column of dates shows that they are not."""
    if frame.index.name is not None or frame.index.dtype.kind != "i":
        return False
    return holds_row_numbers(frame.index) or any(
        SURE_DATE_NAME.fullmatch(name_of(label)) and not is_numeric(dtype)
        for label, dtype in frame.dtypes.items()
    )


def needs_the_reader(frame: pd.DataFrame, options: Fields, *, is_panel: bool) -> bool:
    """Whether its dates or units are yet to be found, or the call has an option for reading files."""
    if options.keys() & _ONLY_FOR_THE_READER:
        return True
    if options.keys() & {"index", "units"}:
        return False
    return _is_open_panel(frame, options) if is_panel else _is_open_table(frame, options)


def _is_open_table(frame: pd.DataFrame, options: Fields) -> bool:
    if "unit_column" in options:
        return True  # the reader says which operations take a panel
    if "date_column" in options:
        return bool(frame[options["date_column"]].duplicated().any())  # a long table is to be spread
    if frame.index.nlevels > 1:
        return True
    has_dates = not has_row_numbers(frame) and frame.index.is_unique
    if has_dates or not frame.columns.is_unique:
        return False
    years = _years_in(frame)
    if _can_do_without_dates(options):
        years = [each for each in years if not each.is_monotonic_increasing]
    return _has_text(frame) or bool(years)


def _can_do_without_dates(options: Fields) -> bool:
    """Whether a call names all its series, so that years cannot become one, and names no period by its date."""
    has_roles = "variables" in options or {"y", "x"} <= options.keys()
    periods = [options.get(name) for name in ("start", "end", "breaks", "outliers")]
    return has_roles and not _YEAR.search(as_json(periods))


def _is_open_panel(frame: pd.DataFrame, options: Fields) -> bool:
    if "unit_column" not in options:
        return "date_column" in options or frame.index.nlevels != 2
    if "date_column" in options or not has_row_numbers(frame):
        return False
    others: pd.DataFrame = frame.drop(columns=options["unit_column"])
    return _has_text(frame) or any(  # only floats under other names are surely no dates
        dtype.kind != "f" or PERIOD_NAME.fullmatch(name_of(label)) for label, dtype in others.dtypes.items()
    )


def batch_dates(frame: pd.DataFrame, options: Fields) -> Fields:
    """A batch is long, so it is spared the reader where its units are named and its dates are typed or absent."""
    if "unit_column" not in options or not has_row_numbers(frame):
        return {}
    others: pd.DataFrame = frame.drop(columns=options["unit_column"])
    typed = list(others.select_dtypes(["datetime", "datetimetz"]))
    others = others.drop(columns=typed)
    if len(typed) > 1 or _has_text(others) or _years_in(others):
        return {}
    return {"date_column": typed[0] if typed else None}


def _has_text(frame: pd.DataFrame) -> bool:
    """Typed dates count as text."""
    return not all(map(is_numeric, frame.dtypes))


def _years_in(frame: pd.DataFrame) -> "list[pd.Series[Any]]":
    """The columns of numbers with the name and the look of dates. Years of schooling have only the name."""
    positions = [at for at, label in enumerate(frame.columns) if SURE_DATE_NAME.fullmatch(name_of(label))]
    named = [frame.iloc[:, at].dropna() for at in positions]
    return [
        each
        for each in named
        if is_numeric(each.dtype)
        and (each.is_monotonic_increasing or each.is_monotonic_decreasing or each.min() >= LIKELY_YEARS[0])
    ]


def indexed(frame: pd.DataFrame, date_column: Any, unit_column: Any) -> pd.DataFrame:
    """With the dates as its index, after the units if there are any. Either may be a column until now."""
    if date_column is not None:
        return frame.set_index(date_column if unit_column is None else [unit_column, date_column])
    if unit_column is not None:
        if holds_row_numbers(frame.index) and frame.index.is_unique:  # numbers that repeat are periods
            frame = frame.reset_index(drop=True)
        return frame.set_index(unit_column, append=True).swaplevel()
    index = frame.index
    return frame.swaplevel() if isinstance(index, pd.MultiIndex) and has_dates_first(index) else frame


def as_csv(frame: pd.DataFrame) -> bytes:
    """The frame as a file would hold it."""
    frame = frame.astype(dict.fromkeys(frame.select_dtypes(bool), float))
    return frame.to_csv(index=not has_row_numbers(frame)).encode()
