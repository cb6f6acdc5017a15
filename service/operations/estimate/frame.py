"""An estimate as a DataFrame, with a row for each coefficient."""

import math
from collections.abc import Sequence

import pandas as pd

from cointegrate.service.operations.base import Json


def ends(interval: Sequence[float | None] | None) -> Json:
    low, high = interval or (math.nan, math.nan)
    return {"conf_low": -math.inf if low is None else low, "conf_high": math.inf if high is None else high}


def rows_of(coefficients: Json) -> list[Json]:
    figures = ("estimate", "std_error", "t_stat", "p_value")
    return [
        {"term": name, **{key: found[key] for key in figures}, **ends(found["conf_int"])}
        for name, found in coefficients.items()
    ]


def side_by_side(fits: list[Json]) -> pd.DataFrame:
    rows: list[Json] = []
    for position, fit in enumerate(fits):
        head = {"position": position, "method": fit["method"]["name"]}
        if "error" in fit:
            rows.append(head | {"error": fit["error"]["detail"]})
            continue
        for row in rows_of(fit["coefficients"]):
            found = (fit.get("calibration") or {}).get(row["term"])
            rows.append(head | row | ({"coverage": found["coverage"]} if found else {}))
    return pd.DataFrame(rows)


def frame(answer: Json) -> pd.DataFrame:
    rows = rows_of(answer["coefficients"]) + rows_of(answer["deterministic"])
    return pd.DataFrame(rows).set_index("term").astype(float)
