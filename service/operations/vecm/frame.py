"""A VECM's relations as a DataFrame, with a row for each element of β."""

import pandas as pd

from cointegrate.service.operations.base import Json
from cointegrate.service.operations.estimate.frame import ends


def frame(answer: Json) -> pd.DataFrame:
    rows = [
        {"relation": j, "term": name, "estimate": each["estimate"], "std_error": each["std_error"]}
        | ends(each["conf_int"])
        for j, relation in enumerate(answer["relations"])
        for name, each in relation.items()
    ]
    columns = ["relation", "term", "estimate", "std_error", "conf_low", "conf_high"]
    return pd.DataFrame(rows, columns=columns).set_index(columns[:2]).astype(float)
