"""DataFrames as the data fields of a request."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

Data = pd.DataFrame | Mapping[str, Any]


def data_fields(data: Data) -> dict[str, Any]:
    frame = pd.DataFrame(data).infer_objects()
    names = [str(name) for name in frame.columns]
    if len(set(names)) < len(names):
        raise ValueError("Two columns have the same name. Rename one.")
    series = {}
    for name, (_, column) in zip(names, frame.items(), strict=True):
        if column.dtype.kind not in "biuf":
            raise ValueError(
                f"Column {name!r} is not numeric. Drop it, or use set_index if it holds the dates."
            )
        series[name] = values = np.ascontiguousarray(column.to_numpy(float, na_value=np.nan))
        if np.isinf(values).any():  # JSON would pass it off as a missing value
            raise ValueError(f"Column {name!r} holds an infinite value.")
    return {"series": series, "index": _labels(frame.index)}


def _labels(index: "pd.Index[Any]") -> list[Any] | None:
    if isinstance(index, pd.MultiIndex):
        raise ValueError("The index has several levels. Unstack it, so that each column is one series.")
    if isinstance(index, pd.RangeIndex) and index.start == 0:
        return None
    if isinstance(index, pd.PeriodIndex) and index.freqstr.startswith("W"):
        index = index.to_timestamp()
    return list(index.tolist() if index.dtype.kind in "iuf" else index.astype(str))
