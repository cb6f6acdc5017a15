"""A comparison as a DataFrame, with a row for each method and coefficient."""

import pandas as pd

from cointegrate.service.operations.base import Json
from cointegrate.service.operations.estimate.frame import side_by_side


def frame(answer: Json) -> pd.DataFrame:
    return side_by_side(answer["results"])
