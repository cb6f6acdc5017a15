"""The answers, with their main fields typed.

The service's own schemas would load the engine, and would refuse options that a later release adds. A test
keeps these in step with them.
"""

import math
from typing import Any

import pandas as pd
from pydantic import BaseModel, ConfigDict

Json = dict[str, Any]
Interval = tuple[float | None, float | None]


class _Part(BaseModel):
    model_config = ConfigDict(extra="allow", frozen=True)

    def __repr_args__(self) -> Any:
        """The single figures, since the lists can run to pages."""
        fields = ((name, getattr(self, name)) for name in type(self).model_fields)
        return [(name, value) for name, value in fields if not isinstance(value, list | dict)]


class Note(_Part):
    code: str
    message: str


class Result(_Part):
    """An answer of the service. Each of its JSON fields is an attribute."""

    warnings: list[Note]

    def to_dict(self) -> Json:
        """The whole answer as plain JSON values."""
        return self.model_dump(mode="json", exclude_unset=True)

    def to_frame(self) -> pd.DataFrame:
        """The main table of the answer."""
        raise NotImplementedError("This result is of a kind that a later release added. Use to_dict().")


class Slope(_Part):
    estimate: float
    conf_int: Interval


class Coefficient(Slope):
    std_error: float
    t_stat: float | None
    p_value: float | None
    confidence_set: list[Interval]


class Estimate(Result):
    method: Json
    nobs: int
    coefficients: dict[str, Coefficient]
    deterministic: dict[str, Coefficient]

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame(_coefficients(self)).set_index("term").astype(float)


class FailedEstimate(_Part):
    method: Json
    error: Json


def _ends(interval: Interval | None) -> Json:
    low, high = interval or (math.nan, math.nan)
    return {"conf_low": -math.inf if low is None else low, "conf_high": math.inf if high is None else high}


def _coefficients(fit: Estimate) -> list[Json]:
    figures = {"estimate", "std_error", "t_stat", "p_value"}
    return [
        {"term": name, **found.model_dump(include=figures), **_ends(found.conf_int)}
        for name, found in (*fit.coefficients.items(), *fit.deterministic.items())
    ]


def _side_by_side(fits: list[Estimate | FailedEstimate]) -> pd.DataFrame:
    rows: list[Json] = []
    for position, fit in enumerate(fits):
        head = {"position": position, "method": fit.method["name"]}
        if isinstance(fit, FailedEstimate):
            rows.append(head | {"error": fit.error["detail"]})
            continue
        calibration = getattr(fit, "calibration", None) or {}
        for row in _coefficients(fit)[: len(fit.coefficients)]:
            found = calibration.get(row["term"])
            rows.append(head | row | ({"coverage": found["coverage"]} if found else {}))
    return pd.DataFrame(rows)


class Comparison(Result):
    results: list[Estimate | FailedEstimate]

    def to_frame(self) -> pd.DataFrame:
        return _side_by_side(self.results)


class Relation(_Part):
    equation: str
    coefficients: dict[str, Slope]


class Analysis(Result):
    verdict: str
    cointegrated: bool
    headline: str
    summary: str
    relation: Relation | None
    estimates: list[Estimate | FailedEstimate]

    def to_frame(self) -> pd.DataFrame:
        frame = _side_by_side(self.estimates)
        found = list(self.relation.coefficients) if self.relation else []
        return frame.assign(is_finding=bool(found) and (frame["position"] == 0) & frame["term"].isin(found))


class HypothesisResult(Result):
    test: Json
    null: str
    statistic: float
    p_value: float
    critical_values: dict[str, float]
    reject: bool
    ranks: list[Json] | None = None

    def to_frame(self) -> pd.DataFrame:
        rows = [
            {"rank": rank["rank"], "test": kind, **rank[kind]}
            for kind in ("trace", "max_eigenvalue")
            for rank in self.ranks or []
        ]
        frame = pd.DataFrame(rows or [self.to_dict() | {"test": self.test["name"]}])
        return frame.filter(["test", "rank", "statistic", "p_value", "p_value_asymptotic", "reject"])


class Pair(_Part):
    y: str
    x: str
    statistic: float
    p_value: float
    q_value: float
    beta: float | None
    half_life: float | None


class Screening(Result):
    pairs: list[Pair]
    pairs_tested: int
    discoveries: int

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame([pair.model_dump() for pair in self.pairs], columns=list(Pair.model_fields))


class RollingEstimates(Result):
    index: list[str]
    coefficients: dict[str, Json]

    def to_frame(self) -> pd.DataFrame:
        paths = {
            name: pd.DataFrame(map(_ends, path["conf_int"]), self.index).assign(
                estimate=path["estimate"], std_error=path["std_error"]
            )[["estimate", "std_error", "conf_low", "conf_high"]]
            for name, path in self.coefficients.items()
        }
        return pd.concat(paths, axis=1).astype(float)


class Filtered(Result):
    index: list[str]
    trend: dict[str, list[float | None]]
    cycle: dict[str, list[float | None]]

    def to_frame(self) -> pd.DataFrame:
        parts = {"trend": self.trend, "cycle": self.cycle}
        return pd.concat(
            {name: pd.DataFrame(part, self.index, dtype=float) for name, part in parts.items()}, axis=1
        )


class Correlogram(Result):
    lags: list[int]
    autocorrelation: list[float | None]

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame({"autocorrelation": self.autocorrelation}, pd.Index(self.lags, name="lag"))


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


class Calibration(Result):
    replications: int
    methods: list[Json]

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame(_by_method(self.methods))


class SimulationResult(Result):
    replications: int
    seed: int
    cells: list[Json]

    def to_frame(self) -> pd.DataFrame:
        rows = []
        for number, cell in enumerate(self.cells):
            design = {f"design_{name}": value for name, value in cell["design"].items()}
            tests = [
                {"position": i, "test": each["test"]["name"], **_figures(each)}
                for i, each in enumerate(cell["tests"])
            ]
            rows += [{"cell": number} | design | row for row in _by_method(cell["methods"]) + tests]
        return pd.DataFrame(rows)


class StudyResult(SimulationResult):
    comparison: list[Json]
    differing: int


RESULTS: dict[str, type[Result]] = {
    "analyze": Analysis,
    "estimate": Estimate,
    "compare": Comparison,
    "test": HypothesisResult,
    "screen": Screening,
    "rolling": RollingEstimates,
    "calibrate": Calibration,
    "filter": Filtered,
    "correlogram": Correlogram,
    "simulation": SimulationResult,
    "study": StudyResult,
}
