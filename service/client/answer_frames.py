"""The main table of an answer as a DataFrame, for the operations whose CSV rows will not do."""

import math
from collections.abc import Callable, Sequence

import pandas as pd

from cointegrate.service.operations.base import Json


def ends(interval: Sequence[float | None] | None) -> Json:
    low, high = interval or (math.nan, math.nan)
    return {"conf_low": -math.inf if low is None else low, "conf_high": math.inf if high is None else high}


def _rows_of(coefficients: Json) -> list[Json]:
    figures = ("estimate", "std_error", "t_stat", "p_value")
    return [
        {"term": name, **{key: found[key] for key in figures}, **ends(found["conf_int"])}
        for name, found in coefficients.items()
    ]


def _side_by_side(fits: list[Json]) -> pd.DataFrame:
    rows: list[Json] = []
    for position, fit in enumerate(fits):
        head = {"position": position, "method": fit["method"]["name"]}
        if "error" in fit:
            rows.append(head | {"error": fit["error"]["detail"]})
            continue
        for row in _rows_of(fit["coefficients"]):
            found = (fit.get("calibration") or {}).get(row["term"])
            rows.append(head | row | ({"coverage": found["coverage"]} if found else {}))
    return pd.DataFrame(rows)


def _figures(summary: Json) -> Json:
    """The single numbers, and the quantiles as `t_quantiles/0.5`."""
    groups = (name for name in summary if name.endswith("quantiles"))
    quantiles = {f"{name}/{share}": value for name in groups for share, value in summary[name].items()}
    return {name: value for name, value in summary.items() if not isinstance(value, dict)} | quantiles


def _by_method(methods: list[Json]) -> list[Json]:
    return [
        {"position": i, "method": each["method"]["name"], "term": name, **_figures(found), **_figures(each)}
        for i, each in enumerate(methods)
        for name, found in each["coefficients"].items()
    ]


def _estimate(answer: Json) -> pd.DataFrame:
    """A row for each coefficient."""
    rows = _rows_of(answer["coefficients"]) + _rows_of(answer["deterministic"])
    return pd.DataFrame(rows).set_index("term").astype(float)


def _analyze(answer: Json) -> pd.DataFrame:
    """The estimates, with those marked that are a finding."""
    rows = _side_by_side(answer["estimates"])
    found = list(answer["relation"]["coefficients"]) if answer["relation"] else []
    return rows.assign(is_finding=bool(found) and (rows["position"] == 0) & rows["term"].isin(found))


def _test(answer: Json) -> pd.DataFrame:
    """One row, or one for each of Johansen's statistics."""
    by_rank = [
        {"rank": rank["rank"], "test": kind, **rank[kind]}
        for kind in ("trace", "max_eigenvalue")
        for rank in answer.get("ranks") or []
    ]
    rows = pd.DataFrame(by_rank or [answer | {"test": answer["test"]["name"]}])
    return rows.filter(["test", "rank", "statistic", "p_value", "p_value_asymptotic", "reject"])


def _vecm(answer: Json) -> pd.DataFrame:
    """A row for each element of β."""
    rows = [
        {"relation": j, "term": name, "estimate": each["estimate"], "std_error": each["std_error"]}
        | ends(each["conf_int"])
        for j, relation in enumerate(answer["relations"])
        for name, each in relation.items()
    ]
    columns = ["relation", "term", "estimate", "std_error", "conf_low", "conf_high"]
    return pd.DataFrame(rows, columns=columns).set_index(columns[:2]).astype(float)


def _ardl(answer: Json) -> pd.DataFrame:
    """The long-run coefficients."""
    rows = {
        name: {key: each[key] for key in ("estimate", "std_error", "t_stat")}
        | dict(zip(("low", "high"), each["conf_int"], strict=True))
        for name, each in answer["long_run"].items()
    }
    return pd.DataFrame.from_dict(rows, orient="index", dtype=float).rename_axis("term")


def _screen(answer: Json) -> pd.DataFrame:
    """The spreads come with a holdout. `pandas.DataFrame(result.to_dict()["pairs"])` always has every field."""
    columns = ["y", "x", "statistic", "p_value", "q_value", "beta", "half_life"]
    if answer.get("holdout"):
        columns += ["intercept", "spread_std", "z_score", "holdout_p_value", "z_score_holdout"]
    return pd.DataFrame(answer["pairs"], columns=columns)


def _batch(answer: Json) -> pd.DataFrame:
    """A row for each unit. The columns of a coefficient are named like `income/estimate`."""
    names = [*answer["x"], *answer["exog"]] if answer["method"] else []
    figures = ("estimate", "std_error", "conf_low", "conf_high")
    numbers = [f"{name}/{figure}" for name in names for figure in figures]
    numbers += ["statistic", "p_value", "q_value"] if answer["test"] else []
    rows = []
    for unit in answer["units"].values():
        row = unit | {"error": unit["error"] and unit["error"]["detail"]}
        for name, found in (unit["coefficients"] or {}).items():
            row |= {f"{name}/{figure}": value for figure, value in (found | ends(found["conf_int"])).items()}
        rows.append(row)
    frame = pd.DataFrame(rows, pd.Index(answer["units"], name="unit"), ["nobs", *numbers, "error"])
    return frame.astype({"nobs": "Int64"} | dict.fromkeys(numbers, "float64"))


def _rolling(answer: Json) -> pd.DataFrame:
    """A row for each window."""
    paths = {
        name: pd.DataFrame(map(ends, path["conf_int"]), answer["index"]).assign(
            estimate=path["estimate"], std_error=path["std_error"]
        )[["estimate", "std_error", "conf_low", "conf_high"]]
        for name, path in answer["coefficients"].items()
    }
    return pd.DataFrame(pd.concat(paths, axis=1), dtype=float)


def _monitor(answer: Json) -> pd.DataFrame:
    """A row for each period watched."""
    columns = {
        "spread": answer["spread"]["values"][answer["calibration"]["nobs"] :],
        "statistic": answer["statistics"],
        "threshold": answer["threshold"],
    }
    return pd.DataFrame(columns, answer["index"], dtype=float)


def _kalman(answer: Json) -> pd.DataFrame:
    """A row for each period."""
    columns = {
        (name, kind + suffix): answer[kind][name][figure]
        for name in answer["x"]
        for kind in ("filtered", "smoothed")
        for figure, suffix in (("estimate", ""), ("std_error", "_std_error"))
    }
    return pd.DataFrame(columns | {("z_score", ""): answer["z_scores"]}, answer["index"], dtype=float)


def _filter(answer: Json) -> pd.DataFrame:
    """A row for each period."""
    parts = {name: pd.DataFrame(answer[name], answer["index"], dtype=float) for name in ("trend", "cycle")}
    return pd.concat(parts, axis=1)


def _correlogram(answer: Json) -> pd.DataFrame:
    """A row for each lag."""
    return pd.DataFrame({"autocorrelation": answer["autocorrelation"]}, pd.Index(answer["lags"], name="lag"))


def _simulation(answer: Json) -> pd.DataFrame:
    """A row for each cell and coefficient or test."""
    rows = []
    for number, cell in enumerate(answer["cells"]):
        design = {f"design_{name}": value for name, value in cell["design"].items()}
        tests = [
            {"position": i, "test": each["test"]["name"], **_figures(each)}
            for i, each in enumerate(cell["tests"])
        ]
        rows += [{"cell": number} | design | row for row in _by_method(cell["methods"]) + tests]
    return pd.DataFrame(rows)


FRAMES: dict[str | None, Callable[[Json], pd.DataFrame]] = {
    "analyze": _analyze,
    "ardl": _ardl,
    "batch": _batch,
    "calibrate": lambda answer: pd.DataFrame(_by_method(answer["methods"])),
    "compare": lambda answer: _side_by_side(answer["results"]),
    "correlogram": _correlogram,
    "estimate": _estimate,
    "filter": _filter,
    "kalman": _kalman,
    "monitor": _monitor,
    "rolling": _rolling,
    "screen": _screen,
    "simulation": _simulation,
    "study": _simulation,
    "test": _test,
    "vecm": _vecm,
}
