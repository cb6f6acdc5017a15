"""A screen as a DataFrame, with a row for each pair."""

import pandas as pd

from cointegrate.service.operations.base import Json


def frame(answer: Json) -> pd.DataFrame:
    """The columns are fixed. `pandas.DataFrame(result.to_dict()["pairs"])` has the spreads too."""
    columns = ["y", "x", "statistic", "p_value", "q_value", "beta", "half_life"]
    return pd.DataFrame(answer["pairs"], columns=columns)
