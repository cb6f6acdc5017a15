"""A test as a DataFrame: one row, or one for each of Johansen's statistics."""

import pandas as pd

from cointegrate.service.operations.base import Json


def frame(answer: Json) -> pd.DataFrame:
    by_rank = [
        {"rank": rank["rank"], "test": kind, **rank[kind]}
        for kind in ("trace", "max_eigenvalue")
        for rank in answer.get("ranks") or []
    ]
    rows = pd.DataFrame(by_rank or [answer | {"test": answer["test"]["name"]}])
    return rows.filter(["test", "rank", "statistic", "p_value", "p_value_asymptotic", "reject"])
