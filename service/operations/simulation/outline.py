"""Outlines of simulations and of the papers' studies."""

import json
from collections.abc import Iterator
from dataclasses import dataclass

from cointegrate.service.operations.simulation.schema import (
    CoefficientSummary,
    PrintedFigure,
    RejectionSummary,
    SimulationResult,
    StudyResult,
)
from cointegrate.service.reports.cells import percent
from cointegrate.service.reports.labels import distinctions, first_of, labels, options_of, spelled
from cointegrate.service.reports.outline import Beside, DensityChart, Outline, Row, Section, Table

_MOST_PANELS, _MOST_CURVES = 20, 16
_ACCURACY = ("mean_bias", "median_bias", "rmse", "coverage", "median_length")
_DENSITIES = {
    "methods": (
        "Densities of the t-ratios",
        "A method's intervals hold when the density of its t-ratio lies on the shaded N(0, 1).",
    ),
    "tests": (
        "Densities of the test statistics",
        "Under the null, a normal p-value holds when the density lies on the shaded N(0, 1). Only the IV tests "
        "claim that limit.",
    ),
}


@dataclass(frozen=True, slots=True)
class _Entry:
    """One coefficient of one method, or one test, in one cell."""

    cell: int
    kind: str
    position: int
    name: str
    label: str
    coefficient: str | None
    failed: int
    summary: CoefficientSummary | RejectionSummary

    def figures(self, *, std_errors: bool = False) -> dict[str, float | None]:
        """By name, with nested ones as `t_quantiles/0.5`."""
        errors = self.summary.std_errors
        found: dict[str, float | None] = {}
        for name in type(errors).model_fields:
            value = getattr(errors if std_errors else self.summary, name)
            if isinstance(value, dict):
                found |= {f"{name}/{key}": each for key, each in value.items()}
            else:
                found[name] = value
        return found


def _entries(result: SimulationResult) -> Iterator[_Entry]:
    for i, cell in enumerate(result.cells):
        names = labels([each.method for each in cell.methods])
        for j, each in enumerate(cell.methods):
            for coefficient, summary in each.coefficients.items():
                yield _Entry(i, "methods", j, each.method.name, names[j], coefficient, each.failed, summary)
        names = labels([test.test for test in cell.tests])
        for j, test in enumerate(cell.tests):
            yield _Entry(i, "tests", j, test.test.name, names[j], None, test.failed, test)


def _printed(result: SimulationResult) -> dict[tuple[int, str, int, str], PrintedFigure]:
    comparison = result.comparison if isinstance(result, StudyResult) else []
    return {(each.cell, each.kind, each.position, each.figure): each for each in comparison}


def _tidy(result: SimulationResult, entries: list[_Entry]) -> Iterator[Row]:
    """One figure a row, with a column for each parameter of the designs."""
    designs = [options_of(cell.design) for cell in result.cells]
    parameters, printed = dict.fromkeys(key for design in designs for key in design), _printed(result)
    for entry in entries:
        cell, errors = result.cells[entry.cell], entry.figures(std_errors=True)
        design = {k: json.dumps(v) if isinstance(v, list) else v for k, v in designs[entry.cell].items()}
        shared: Row = {"cell": entry.cell, "design": cell.design.name}
        shared |= {f"design_{key}": design.get(key) for key in parameters} | {"trend": cell.trend}
        shared |= {
            key: getattr(entry, key) for key in ("kind", "position", "name", "label", "coefficient", "failed")
        }
        for figure, value in entry.figures().items():
            row = shared | {"figure": figure, "value": value, "std_error": errors.get(figure)}
            if isinstance(result, StudyResult):
                paper = printed.get((entry.cell, entry.kind, entry.position, figure))
                paper = paper if entry.coefficient in (None, "x1") else None
                row |= {"printed": paper and paper.printed, "differs": paper and paper.differs}
            yield row


def _design_labels(result: SimulationResult) -> list[str]:
    designs = [cell.design for cell in result.cells]
    is_one_family = len({design.name for design in designs}) == 1
    names = distinctions(designs) if is_one_family else labels(designs)
    if len({cell.trend for cell in result.cells}) > 1:
        names = [f"{name}, trend={cell.trend}" for name, cell in zip(names, result.cells, strict=True)]
    return [name.removeprefix(", ") for name in names]


def _facts(result: SimulationResult) -> dict[str, str]:
    facts = {"Replications": f"{result.replications:,}", "Seed": str(result.seed)}
    first, *others = (options_of(cell.design) | {"trend": cell.trend} for cell in result.cells)
    shared = {key: value for key, value in first.items() if all(each.get(key) == value for each in others)}
    names = ", ".join(dict.fromkeys(cell.design.name for cell in result.cells))
    return facts | {"Design": f"{names} ({spelled(shared)})" if shared else names}


def _densities(result: SimulationResult, entries: list[_Entry], designs: list[str], kind: str) -> Section:
    entries = [entry for entry in entries if entry.kind == kind]
    legend = list(dict.fromkeys(entry.label for entry in entries))
    panels: dict[tuple[int, str | None], dict[str, tuple[list[float], list[float]]]] = {}
    for entry in entries:
        summary = entry.summary
        if curve := summary.t_density if isinstance(summary, CoefficientSummary) else summary.density:
            panels.setdefault((entry.cell, entry.coefficient), {})[entry.label] = (curve.t, curve.density)
    has_several = len({coefficient for _, coefficient in panels}) > 1
    charts = [
        DensityChart(
            ": ".join(filter(None, [designs[cell], name if has_several else ""]))
            or result.cells[cell].design.name,
            [curves.get(label) for label in legend[:_MOST_CURVES]],
        )
        for (cell, name), curves in list(panels.items())[:_MOST_PANELS]
    ]
    title, text = _DENSITIES[kind]
    text += first_of(_MOST_PANELS, len(panels), "cases") + first_of(_MOST_CURVES, len(legend), kind)
    return Section(title, text, charts=charts, legend=legend[:_MOST_CURVES])


def outline(result: SimulationResult) -> Outline:
    entries, designs, printed = list(_entries(result)), _design_labels(result), _printed(result)
    has_several = any(entry.coefficient == "x2" for entry in entries)
    accuracy, ratios, rejections, beside = [], [], [], []
    for entry in entries:
        figures, failed = entry.figures(), {"failed": entry.failed or None}
        head: Row = {"design": designs[entry.cell], entry.kind.removesuffix("s"): entry.label}
        head["term"] = entry.coefficient if has_several else None
        if entry.kind == "methods":
            accuracy.append(head | {key: figures[key] for key in _ACCURACY} | failed)
            ratios.append(head | {key: value for key, value in figures.items() if key.startswith("t_q")})
        else:
            rates = {key: value for key, value in figures.items() if "/" not in key}
            rejections.append(head | rates | failed)
        papers = (printed.get((entry.cell, entry.kind, entry.position, figure)) for figure in figures)
        pairs = {paper.figure: Beside(paper.ours, paper.printed, paper.differs) for paper in papers if paper}
        if pairs and entry.coefficient in (None, "x1"):
            beside.append(head | pairs)

    note = (
        "The paper's figures are in brackets. * marks a gap of over three Monte Carlo errors plus rounding."
    )
    estimators = [
        Table(f"Accuracy, and actual coverage of {percent(result.level)} intervals", accuracy),
        Table("Quantiles of the t-ratios", ratios, "Those of N(0, 1) are −1.96, −1.64, 0, 1.64 and 1.96."),
    ]
    tests = [Table(f"Rejections at the {percent(result.significance)} level", rejections)]
    sections = [
        *(_densities(result, entries, designs, kind) for kind in _DENSITIES),
        Section("Beside the paper", tables=[Table("Simulated and printed figures", beside, note)]),
        Section("The estimators", tables=estimators, is_detail=bool(beside)),
        Section("The tests", tables=tests),
    ]
    rest = (_facts(result), sections, _tidy(result, entries))
    if not isinstance(result, StudyResult):
        count = len(result.cells)
        headline = f"{result.replications:,} replications of {count} design{'s' * (count > 1)}"
        return Outline("Simulation", headline, *rest)
    study, total = result.study, len(result.comparison)
    agreement = {"Printed figures matched within Monte Carlo error": f"{total - result.differing} of {total}"}
    summary = f"{study.source}. {study.remarks}".strip()
    return Outline(f"Study {study.name}", study.title, *rest, summary, key_figures=agreement)
