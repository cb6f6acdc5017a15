"""A DataFrame or a mapping as the data fields of a request. Numbers stay in their arrays."""

from collections.abc import Collection, Mapping
from typing import Any, Protocol, TypeGuard

import numpy as np
import pandas as pd
from pandas.api.typing import DataFrameGroupBy, Resampler, SeriesGroupBy

from cointegrate.service.client.indexes import counts_rows, labels_of, long_labels
from cointegrate.service.tables.layouts.date_labels import SURE_DATE_NAME
from cointegrate.service.tables.numbers import Floats


class PolarsFrame(Protocol):
    def get_columns(self) -> Any: ...


class LazyFrame(Protocol):
    def collect_schema(self) -> Any: ...


Frame = pd.DataFrame | PolarsFrame | LazyFrame | Mapping[Any, Any]
Fields = dict[str, Any]


def name_of(label: Any) -> str:
    """A column's name in a request. The levels of a header are joined by spaces."""
    return " ".join(filter(None, map(str, label))) if isinstance(label, tuple) else str(label)


def is_numeric(dtype: Any) -> bool:
    return dtype.kind in "biuf"


def are_arrays(data: Any) -> TypeGuard[dict[Any, Any]]:
    """Whether this maps names to plain NumPy arrays of one length. A masked array needs help from pandas."""
    return (
        isinstance(data, dict)
        and all(type(each) is np.ndarray and is_numeric(each.dtype) for each in data.values())
        and [len(shape) for shape in {each.shape for each in data.values()}] == [1]
    )


def as_pandas(data: Any, options: Mapping[str, Any] | None = None) -> pd.DataFrame:
    """A `Frame`, or whatever else pandas makes a DataFrame of."""
    if isinstance(data, pd.DataFrame):
        return data
    if isinstance(data, DataFrameGroupBy | SeriesGroupBy | Resampler):
        raise ValueError("The data are still grouped. Aggregate them, or give `unit_column` to `batch`.")
    if hasattr(type(data), "get_columns"):
        return _from_polars(data.get_columns(), options or {})
    if hasattr(type(data), "collect_schema"):
        return as_pandas(data.collect(), options)
    return pd.DataFrame(data)


def _from_polars(columns: list[Any], options: Mapping[str, Any]) -> pd.DataFrame:
    """Polars has no index. Unless `date_column` is given, a column of dates or text becomes one."""
    frame = pd.DataFrame({each.name: _polars_values(each) for each in columns})
    others = [each for each in columns if each.name != options.get("unit_column")]
    named = [each for each in others if SURE_DATE_NAME.fullmatch(each.name)]
    temporal = [each for each in others if each.dtype.is_temporal()]
    texts = [each for each in named or others if each.dtype.to_python() is str]
    labels = next(iter(temporal + texts), None)
    if labels is None or "date_column" in options:
        return frame
    may_repeat = "unit_column" in options or "units" in options
    return frame.set_index(labels.name) if may_repeat or labels.n_unique() == len(labels) else frame


def _polars_values(column: Any) -> Any:
    """NumPy has no decimals, missing booleans, nested values or time zones."""
    if column.dtype.is_decimal() or column.dtype.to_python() is bool:
        return column.cast(float).to_numpy()
    if column.dtype.is_nested():
        return list(map(str, column.to_list()))
    if (zone := getattr(column.dtype, "time_zone", None)) not in (None, "UTC"):
        return pd.DatetimeIndex(column.to_numpy(), tz="UTC").tz_convert(zone)
    return column.to_numpy()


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
        series[name] = (
            _numbers(name, column) if is_numeric(column.dtype) else _texts(name, column, name in named)
        )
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
    return [
        None if is_missing else str(value) for value, is_missing in zip(column, column.isna(), strict=True)
    ]


def label_fields(index: "pd.Index[Any]", *, is_panel: bool = False) -> Fields:
    """`index`, and a panel's `units`."""
    if not isinstance(index, pd.MultiIndex):
        labels = None if counts_rows(index) else labels_of(index)
        if labels and index.hasnans:  # as JSON has them, so that a function and a service refuse them alike
            labels = [None if pd.isna(label) else label for label in labels]
        return {"index": labels}
    if not is_panel or index.nlevels != 2:
        raise ValueError("The index has several levels. Unstack it, so that each column is one series.")
    is_undated = len(index.levels[1]) == len(index) and index.droplevel(0).equals(pd.RangeIndex(len(index)))
    units = long_labels(index, 0, lambda distinct: list(map(str, distinct)))
    return {"units": units, "index": None if is_undated else long_labels(index, 1, labels_of)}
