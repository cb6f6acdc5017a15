"""An analysis as a DataFrame of its estimates, with those marked that are a finding."""

import pandas as pd

from cointegrate.service.operations.base import Json
from cointegrate.service.operations.estimate.frame import side_by_side


def frame(answer: Json) -> pd.DataFrame:
    rows = side_by_side(answer["estimates"])
    found = list(answer["relation"]["coefficients"]) if answer["relation"] else []
    return rows.assign(is_finding=bool(found) and (rows["position"] == 0) & rows["term"].isin(found))
