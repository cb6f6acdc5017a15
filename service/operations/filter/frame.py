"""Trends and cycles as a DataFrame, with a row for each period."""

import pandas as pd

from cointegrate.service.operations.base import Json


def frame(answer: Json) -> pd.DataFrame:
    parts = {name: pd.DataFrame(answer[name], answer["index"], dtype=float) for name in ("trend", "cycle")}
    return pd.concat(parts, axis=1)
