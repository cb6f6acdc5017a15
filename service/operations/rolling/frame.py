"""Rolling estimates as a DataFrame, with a row for each window."""

import pandas as pd

from cointegrate.service.operations.base import Json
from cointegrate.service.operations.estimate.frame import ends


def frame(answer: Json) -> pd.DataFrame:
    paths = {
        name: pd.DataFrame(map(ends, path["conf_int"]), answer["index"]).assign(
            estimate=path["estimate"], std_error=path["std_error"]
        )[["estimate", "std_error", "conf_low", "conf_high"]]
        for name, path in answer["coefficients"].items()
    }
    return pd.DataFrame(pd.concat(paths, axis=1), dtype=float)
