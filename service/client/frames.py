"""A DataFrame or a mapping as the data fields of a request. Numbers stay in their arrays."""

from collections.abc import Collection, Mapping
from typing import Any, Protocol

import numpy as np
import pandas as pd

from cointegrate.service.client.indexes import (
    counts_rows,
    has_dates_first,
    holds_row_numbers,
    labels_of,
    long_labels,
)
from cointegrate.service.tables.layouts.date_labels import SURE_DATE_NAME
from cointegrate.service.tables.numbers import Floats


class PolarsFrame(Protocol):
    def get_columns(self) -> Any: ...


Frame = pd.DataFrame | PolarsFrame | Mapping[Any, Any]
Fields = dict[str, Any]
_NUMBERS = "biuf"  # NumPy's kinds


def name_of(label: Any) -> str:
    """A column's name in a request. The levels of a header are joined, as they are in a file."""
    return " ".join(filter(None, map(str, label))) if isinstance(label, tuple) else str(label)


def are_arrays(data: Any) -> bool:
    """Whether this maps names to NumPy arrays of one length, which need no help from pandas."""
    return (
        isinstance(data, dict)
        and all(isinstance(each, np.ndarray) and each.dtype.kind in _NUMBERS for each in data.values())
        and [len(shape) for shape in {each.shape for each in data.values()}] == [1]
    )


def as_pandas(data: Frame, date_column: Any = None, unit_column: Any = None) -> pd.DataFrame:
    """A Polars frame has no index. Unless `date_column` is given, it gets one from a column of dates or text."""
    if isinstance(data, pd.DataFrame):
        return data
    if not hasattr(type(data), "get_columns"):
        return pd.DataFrame(data)  # type: ignore[arg-type]
    columns = data.get_columns()  # type: ignore[union-attr]
    frame = pd.DataFrame(
        {each.name: (each.cast(float) if each.dtype.is_decimal() else each).to_numpy() for each in columns}
    )
    others = [each for each in columns if each.name != unit_column]
    named = [each for each in others if SURE_DATE_NAME.fullmatch(each.name)]
    temporal = [each for each in others if each.dtype.is_temporal()]
    texts = [each for each in named or others if each.dtype.to_python() is str]
    labels = next(iter(temporal + texts), None)
    if date_column is None and labels is not None and (unit_column or labels.n_unique() == len(labels)):
        return frame.set_index(labels.name)
    return frame


def indexed(frame: pd.DataFrame, date_column: Any, unit_column: Any) -> pd.DataFrame:
    """With the dates as its index, after the units if there are any. Either may be a column until now."""
    if unknown := [name for name in (date_column, unit_column) if name is not None and name not in frame]:
        raise ValueError(f"There is no column {unknown[0]!r}.")
    if date_column is not None:
        return frame.set_index(date_column if unit_column is None else [unit_column, date_column])
    if unit_column is not None:
        return frame.set_index(unit_column, append=True).swaplevel()
    index = frame.index
    return frame.swaplevel() if isinstance(index, pd.MultiIndex) and has_dates_first(index) else frame


def needs_the_reader(frame: pd.DataFrame, *, can_do_without_dates: bool, is_panel: bool) -> bool:
    """Whether its dates or units are yet to be found, which the file reader knows how to do.

    A call that `can_do_without_dates` keeps its numbered rows beside a column of years, if those are in order.
    """
    if frame.index.nlevels != (2 if is_panel else 1):
        return True
    if is_panel:
        return False
    has_dates = not holds_row_numbers(frame.index) and frame.index.is_unique
    if has_dates or not frame.columns.is_unique:
        return False
    if any(dtype.kind not in _NUMBERS for dtype in frame.dtypes):
        return True
    years = [frame[label] for label in frame.columns if SURE_DATE_NAME.fullmatch(name_of(label))]
    return any(not (can_do_without_dates and each.is_monotonic_increasing) for each in years)


def as_csv(frame: pd.DataFrame) -> bytes:
    """The frame as a file would hold it."""
    frame = frame.astype(dict.fromkeys(frame.select_dtypes(bool), float))
    return frame.to_csv(index=not holds_row_numbers(frame.index)).encode()


def series_of(data: pd.DataFrame | Mapping[Any, Any], named: Collection[str] = ()) -> Fields:
    """Numbers as arrays. Text goes as text, for the service to say what it leaves out, unless it is `named`."""
    if isinstance(data, pd.DataFrame) and all(dtype == np.float64 for dtype in data.dtypes):
        columns: Any = zip(data.columns, data.to_numpy().T, strict=True)  # much quicker than one by one
    else:
        columns = (data.infer_objects() if isinstance(data, pd.DataFrame) else data).items()
    series: Fields = {}
    for label, column in columns:
        if (name := name_of(label)) in series:
            raise ValueError("Two columns have the same name. Rename one.")
        is_numeric = column.dtype.kind in _NUMBERS
        series[name] = _numbers(name, column) if is_numeric else _texts(name, column, name in named)
    return series


def _numbers(name: str, column: "pd.Series[Any] | Floats") -> Floats:
    if isinstance(column, pd.Series):
        column = column.to_numpy(float, na_value=np.nan)
    values = np.ascontiguousarray(column, float)
    if np.isinf(values).any():  # JSON would pass it off as a missing value
        raise ValueError(f"Column {name!r} holds an infinite value.")
    return values


def _texts(name: str, column: "pd.Series[Any]", is_named: bool) -> list[str | None]:
    if is_named and pd.to_numeric(column.dropna().astype(str), errors="coerce").isna().any():
        raise ValueError(f"Column {name!r} is not numeric. Convert it with pandas.to_numeric.")
    return [None if pd.isna(value) else str(value) for value in column]


def label_fields(index: "pd.Index[Any]", *, is_panel: bool = False) -> Fields:
    """`index`, and a panel's `units`."""
    if not isinstance(index, pd.MultiIndex):
        return {"index": None if counts_rows(index) else labels_of(index)}
    if not is_panel or index.nlevels != 2:
        raise ValueError("The index has several levels. Unstack it, so that each column is one series.")
    is_undated = len(index.levels[1]) == len(index) and index.droplevel(0).equals(pd.RangeIndex(len(index)))
    return {"units": long_labels(index, 0), "index": None if is_undated else long_labels(index, 1)}
