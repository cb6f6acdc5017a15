"""The outline of an estimate, and the tables that set several side by side."""

from collections.abc import Iterator, Sequence
from typing import Any

from cointegrate.service.operations.estimate.paper import methods_as_columns
from cointegrate.service.operations.estimate.schema import Adjustment, Estimate, FailedEstimate
from cointegrate.service.operations.facts import facts_of, regression, term, warnings_of
from cointegrate.service.reports.cells import percent
from cointegrate.service.reports.labels import first_of, labels, options_of, spelled, tuning
from cointegrate.service.reports.outline import (
    ConfidenceSet,
    ForestChart,
    ForestRow,
    Outline,
    Row,
    Section,
    Table,
)

Fits = Sequence[Estimate | FailedEstimate]
_FIGURES = ("estimate", "std_error", "null", "t_stat", "p_value")
PRESUMED = "The estimates take for granted that the series are cointegrated; they do not test it."
_MOST_FORESTS, _MOST_FOREST_ROWS = 4, 30


def coefficient_rows(fits: Fits) -> list[Row]:
    """A row for each coefficient of each method, and one for each method that failed."""
    blank = dict.fromkeys(["method", "term", "role", *_FIGURES, "confidence_set", "coverage", "error"])
    rows: list[Row] = []
    for label, fit in zip(labels([fit.method for fit in fits]), fits, strict=True):
        if isinstance(fit, FailedEstimate):
            rows.append(blank | {"method": label, "error": fit.error.detail})
            continue
        calibration = getattr(fit, "calibration", None) or {}
        for group in (fit.coefficients, fit.deterministic):
            for name, found in group.items():
                role = "deterministic" if group is fit.deterministic else "x" if name in fit.x else "exog"
                row = blank | {"method": label, "term": name, "role": role}
                row |= {figure: getattr(found, figure) for figure in _FIGURES}
                row["confidence_set"] = ConfidenceSet(found.confidence_set)
                if (
                    None in found.conf_int
                ):  # a standard error would suggest a precision that such a set denies
                    row["std_error"] = row["t_stat"] = None
                if role == "x" and calibration:
                    row["coverage"] = calibration[name].coverage
                rows.append(row)
    return rows


def records(fits: Fits) -> Iterator[Row]:
    """The coefficients. Series that `include` asked for follow, in three further columns."""
    rows = coefficient_rows(fits)
    has_series = any(isinstance(fit, Estimate) and fit.index for fit in fits)
    further = dict.fromkeys(["series", "period", "value"] if has_series else [])
    yield from (row | further for row in rows)
    blank = dict.fromkeys(rows[0]) | further
    for label, fit in zip(labels([fit.method for fit in fits]), fits, strict=True):
        if isinstance(fit, FailedEstimate):
            continue
        for role, name, values in (
            ("residuals", "residuals", fit.residuals),
            ("fitted", "fitted", fit.fitted),
            *(("instruments", *each) for each in (fit.instruments or {}).items()),
        ):
            common = blank | {"method": label, "role": role, "series": name}
            for period, value in zip(fit.index or [], values or [], strict=False):
                yield common | {"period": period, "value": value}


def _without(rows: Sequence[Row], *keys: str) -> list[Row]:
    """A `null` column is of interest only if it is not all zeros."""
    hidden = {"role", "error", *keys, *([] if any(row["null"] for row in rows) else ["null"])}
    return [{key: value for key, value in row.items() if key not in hidden} for row in rows]


def side_by_side(fits: Fits, level: float, *hidden: str) -> Table:
    rows = coefficient_rows(fits)
    slopes = _without([row for row in rows if row["role"] in ("x", "exog")], *hidden)
    failures = [f"{row['method']} could not run: {row['error']}" for row in rows if row["error"]]
    choices = [f"{fit.method.name} ({tuning(fit.method)})" for fit in fits if isinstance(fit, Estimate)]
    chosen = ", ".join(choice for choice in choices if not choice.endswith("()"))
    if not slopes:
        return Table("No method could run", [{key: row[key] for key in ("method", "error")} for row in rows])
    note = " ".join([*failures, f"Settings: {chosen}." if chosen else ""])
    return Table(f"Coefficients with {percent(level)} intervals", slopes, note)


def forests(result: Any, fits: Fits, level: float, *, leads: bool) -> tuple[list[ForestChart], str]:
    """A chart for each slope, and a remark if some are left out."""
    rows, charts = [row for row in coefficient_rows(fits) if row["role"] == "x"], []
    for name in result.x[:_MOST_FORESTS] if rows else []:
        lines = [
            ForestRow(row["method"], row["estimate"], row["confidence_set"], row["coverage"])
            for row in rows
            if row["term"] == name
        ]
        charts.append(ForestChart(f"Slope on {term(result, name)}", lines[:_MOST_FOREST_ROWS], level, leads))
    return charts, first_of(_MOST_FORESTS, len(result.x), "slopes")


def adjustment_table(adjustment: Adjustment) -> Table:
    rows = [
        {"series": name, "speed": speed.estimate, "std_error": speed.std_error}
        for name, speed in adjustment.speed.items()
    ]
    note = "How each series changes in response to last period's deviation."
    if adjustment.half_life is not None:
        note += f" Half of a gap closes in {adjustment.half_life:.1f} periods."
    return Table("Adjustment", rows, note)


def outline(result: Estimate) -> Outline:
    rows, wald, found = coefficient_rows([result]), result.wald, result.diagnostics
    title = f"Coefficients with {percent(result.level)} intervals"
    settings = f"Settings: {spelled(options_of(result.method))}."
    diagnostics = [
        Table("Wald test", [wald.model_dump()], "Of the restrictions, or else that every slope is its null."),
    ]
    if found:
        residuals = {
            "std_deviation": found.residual_std,
            "persistence": found.residual_persistence,
            "half_life": found.half_life,
            "long_run_variance": result.long_run_variance,
        }
        diagnostics.append(Table("Residuals", [residuals]))
        if found.adjustment:
            diagnostics.append(adjustment_table(found.adjustment))
    sections = [
        Section("Estimates", tables=[Table(title, _without(rows, "method"), settings)]),
        Section("Diagnostics", tables=diagnostics),
    ]
    headline = f"{regression(result)}, by {result.method.name}"
    return Outline(
        "Estimate",
        headline,
        facts_of(result),
        sections,
        records([result]),
        PRESUMED,
        paper=methods_as_columns(result, [result], PRESUMED),
    )


def method_notes(result: Any, fits: Fits) -> list[str]:
    """The methods' own warnings, each given once."""
    shared = {note.message for note in result.warnings}
    raised_by: dict[str, dict[str, None]] = {}
    for fit in fits:
        for message in warnings_of(fit) if isinstance(fit, Estimate) else []:
            raised_by.setdefault(message, {})[fit.method.name] = None
    return [f"{', '.join(names)}: {text}" for text, names in raised_by.items() if text not in shared]
