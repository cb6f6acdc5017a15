"""DataFrames as the data fields of a request, and an answer's periods back on their index."""

from collections.abc import Mapping, Sequence
from typing import Any, Protocol

import numpy as np
import pandas as pd


class PolarsFrame(Protocol):
    def get_columns(self) -> Any: ...


Frame = pd.DataFrame | PolarsFrame | Mapping[str, Any]
_YEARS = range(1600, 2200)


def as_pandas(data: Frame, date_column: str | None = None, unit_column: str | None = None) -> pd.DataFrame:
    """The series as columns. The index holds the dates, after the units if there are any."""
    if hasattr(type(data), "get_columns"):
        columns = data.get_columns()  # type: ignore[union-attr,operator]
        labels = [each for each in columns if each.dtype.is_temporal()] or [
            each for each in columns if each.dtype.to_python() is str and each.name != unit_column
        ]
        date_column = date_column or (labels[0].name if labels else None)
        data = {
            each.name: (each.cast(float) if each.dtype.is_decimal() else each).to_numpy() for each in columns
        }
    frame = pd.DataFrame(data).infer_objects()  # type: ignore[arg-type]
    if unknown := [name for name in (date_column, unit_column) if name is not None and name not in frame]:
        raise ValueError(f"There is no column {unknown[0]!r}.")
    if date_column is not None:
        frame = frame.set_index(date_column)
    return frame if unit_column is None else frame.set_index(unit_column, append=True).swaplevel()


def is_as_read(frame: pd.DataFrame, *, has_roles: bool) -> bool:
    """Whether any dates are still in a column, as `read_csv` leaves them. The file reader can find them.

    A column of years is a mere number to a call that names its y and x, and would be one of them otherwise.
    """
    has_text = any(dtype.kind not in "biuf" for dtype in frame.dtypes)
    has_years = not has_roles and any(str(name).lower() in ("year", "date") for name in frame.columns)
    is_flat = frame.columns.nlevels == 1 and frame.columns.is_unique
    # Rows that were filtered or sorted keep their old numbers.
    counts = frame.index.name is None and frame.index.dtype.kind == "i" and not frame.index.isin(_YEARS).all()
    return (has_text or has_years) and is_flat and counts


def data_fields(frame: pd.DataFrame, named: Sequence[Any] = (), *, is_panel: bool = False) -> dict[str, Any]:
    """Text goes as text, but a series that is `named` must hold numbers. The service says what it leaves out."""
    names = [str(name) for name in frame.columns]
    if len(set(names)) < len(names):
        raise ValueError("Two columns have the same name. Rename one.")
    series: dict[str, Any] = {}
    for name, (_, column) in zip(names, frame.items(), strict=True):
        if column.dtype.kind not in "biuf":
            series[name] = [None if pd.isna(value) else str(value) for value in column]
            if name in named and pd.to_numeric(column.dropna().astype(str), errors="coerce").isna().any():
                raise ValueError(f"Column {name!r} is not numeric. Convert it with pandas.to_numeric.")
            continue
        series[name] = values = np.ascontiguousarray(column.to_numpy(float, na_value=np.nan))
        if np.isinf(values).any():  # JSON would pass it off as a missing value
            raise ValueError(f"Column {name!r} holds an infinite value.")
    if is_panel and frame.index.nlevels == 2:
        units, dates = map(frame.index.get_level_values, (0, 1))
        index = None if dates.equals(pd.RangeIndex(len(dates))) else labels_of(dates)
        return {"series": series, "units": list(map(str, units)), "index": index}
    return {"series": series, "index": None if _counts_rows(frame.index) else labels_of(frame.index)}


def _counts_rows(index: "pd.Index[Any]") -> bool:
    return isinstance(index, pd.RangeIndex) and index.start == 0


def labels_of(index: "pd.Index[Any]") -> list[Any]:
    if isinstance(index, pd.MultiIndex):
        raise ValueError("The index has several levels. Unstack it, so that each column is one series.")
    if isinstance(index, pd.PeriodIndex) and index.freqstr.startswith("W"):
        index = index.to_timestamp()
    return list(index.tolist() if index.dtype.kind in "iuf" else index.astype(str))


def positions_in(index: "pd.Index[Any]", periods: Sequence[str]) -> "np.ndarray[Any, Any]":
    """Where an answer's periods stand in the index that was sent; -1 for one that it skips."""
    labels = range(1, len(index) + 1) if _counts_rows(index) else labels_of(index)
    spelt = [label if isinstance(label, str) else str(label).removesuffix(".0") for label in labels]
    return pd.Index(spelt).get_indexer(pd.Index(periods))
