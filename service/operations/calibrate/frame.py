"""A calibration as a DataFrame, with a row for each method and slope."""

import pandas as pd

from cointegrate.service.operations.base import Json
from cointegrate.service.operations.simulation.frame import by_method


def frame(answer: Json) -> pd.DataFrame:
    return pd.DataFrame(by_method(answer["methods"]))
