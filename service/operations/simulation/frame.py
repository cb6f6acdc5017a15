"""A simulation as a DataFrame, with a row for each cell and coefficient or test."""

import pandas as pd

from cointegrate.service.operations.base import Json


def _figures(summary: Json) -> Json:
    """The single numbers, and the quantiles as `t_quantiles/0.5`."""
    groups = (name for name in summary if name.endswith("quantiles"))
    quantiles = {f"{name}/{share}": value for name in groups for share, value in summary[name].items()}
    return {name: value for name, value in summary.items() if not isinstance(value, dict)} | quantiles


def by_method(methods: list[Json]) -> list[Json]:
    return [
        {"position": i, "method": each["method"]["name"], "term": name, **_figures(found), **_figures(each)}
        for i, each in enumerate(methods)
        for name, found in each["coefficients"].items()
    ]


def frame(answer: Json) -> pd.DataFrame:
    rows = []
    for number, cell in enumerate(answer["cells"]):
        design = {f"design_{name}": value for name, value in cell["design"].items()}
        tests = [
            {"position": i, "test": each["test"]["name"], **_figures(each)}
            for i, each in enumerate(cell["tests"])
        ]
        rows += [{"cell": number} | design | row for row in by_method(cell["methods"]) + tests]
    return pd.DataFrame(rows)
