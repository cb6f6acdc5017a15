"""The long-run coefficients as a DataFrame."""

import pandas as pd

from cointegrate.service.operations.base import Json


def frame(answer: Json) -> pd.DataFrame:
    rows = {
        name: {key: each[key] for key in ("estimate", "std_error", "t_stat")}
        | dict(zip(("low", "high"), each["conf_int"], strict=True))
        for name, each in answer["long_run"].items()
    }
    return pd.DataFrame.from_dict(rows, orient="index", dtype=float).rename_axis("term")
