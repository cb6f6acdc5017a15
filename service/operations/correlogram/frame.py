"""A correlogram as a DataFrame, with a row for each lag."""

import pandas as pd

from cointegrate.service.operations.base import Json


def frame(answer: Json) -> pd.DataFrame:
    return pd.DataFrame({"autocorrelation": answer["autocorrelation"]}, pd.Index(answer["lags"], name="lag"))
