"""The outline of a panel analysis."""

from cointegrate.service.operations.facts import term
from cointegrate.service.operations.panel.analyze.schema import ComparedEstimate, PanelAnalysis
from cointegrate.service.operations.panel.estimate.outline import (
    figures_of,
    forest_within,
    records,
    short_run_table,
    slopes_table,
    unit_sections,
)
from cointegrate.service.operations.panel.estimate.paper import methods_as_columns
from cointegrate.service.operations.panel.estimate.schema import Hausman
from cointegrate.service.operations.panel.facts import panel_facts, set_aside_section
from cointegrate.service.operations.panel.test.outline import common_part_table, statistic_rows
from cointegrate.service.operations.panel.test.schema import PanelFinding
from cointegrate.service.reports.cells import interval, p_value, percent
from cointegrate.service.reports.labels import MOST_SERIES
from cointegrate.service.reports.outline import ConfidenceSet, ForestChart, Outline, Row, Section, Table


def _evidence(result: PanelAnalysis) -> list[Table]:
    figures, hausman = {"statistic", "p_value"}, result.homogeneity.hausman
    checks: list[Row] = [
        {"null": "Independent units (CD)"} | result.dependence.model_dump(include=figures),
        {"null": "Equal slopes (adjusted Δ)"} | result.homogeneity.model_dump(include=figures),
    ]
    if isinstance(hausman, Hausman) and hausman.statistic is not None:
        checks.append({"null": "Pooling does no harm (Hausman)"} | hausman.model_dump(include=figures))
    orders = [
        {"series": term(result, name)} | each.model_dump(exclude={"stationary_units"})
        for name, each in result.integration.items()
    ]
    findings = result.deciding_test, result.cointegration, result.error_correction
    tests = [each for each in findings if isinstance(each, PanelFinding)]
    rows = [row for test in tests for row in statistic_rows(test) if row.pop("decides")]
    note = "The first test decides. The asymptotic p-values assume independent units."
    return [
        Table("Unit roots", orders, "By ips, with a bootstrap that draws whole periods."),
        Table("Cointegration", rows, note),
        common_part_table(result.cointegration),
        Table("Dependence and homogeneity", checks),
    ]


def _by_method(result: PanelAnalysis, fits: dict[str, ComparedEstimate], x: str) -> ForestChart:
    """An interval that would dwarf the rest runs off the plot."""
    slopes = {name: fit.coefficients[x] for name, fit in fits.items()}
    low, high = result.estimate.coefficients[x].conf_int
    title = f"Slope of {term(result, x)}, by method"
    return forest_within(title, slopes, 2 * (high - low), result.estimate.level)


def _side_by_side(result: PanelAnalysis, caution: str) -> Section:
    fits = {name: each for name, each in result.estimates.items() if isinstance(each, ComparedEstimate)}
    if not fits:  # as in a result that an earlier release stored
        return Section("Other estimators")
    rows = [
        {"term": term(result, x), "method": name, **figures_of(fit.coefficients[x])}
        for x in result.x
        for name, fit in fits.items()
    ]
    notes = [
        f"{name}: {each.assumes if isinstance(each, ComparedEstimate) else each.detail}"
        for name, each in result.estimates.items()
    ]
    table = Table(f"Long-run slopes by method, with {percent(result.estimate.level)} intervals", rows)
    charts = [_by_method(result, fits, x) for x in result.x[:MOST_SERIES]]
    return Section("Other estimators", tables=[table], charts=charts, notes=notes, caution=caution)


def outline(result: PanelAnalysis) -> Outline:
    estimate, is_finding = result.estimate, result.verdict == "cointegrated"
    deciding = result.deciding_test or result.cointegration  # as in a result that an earlier release stored
    figures = {}
    if is_finding:
        for name, slope in estimate.coefficients.items():
            label = f"{percent(estimate.level)} interval, {term(result, name)}"
            figures[label] = interval(ConfidenceSet([slope.conf_int]), 3)
    caution = "" if is_finding else "Cointegration is not established, so these slopes may mean nothing."
    compared = [each for each in result.estimates.values() if isinstance(each, ComparedEstimate)]
    sections = [
        Section("The evidence", tables=_evidence(result), notes=result.details),
        Section("The estimate", tables=[slopes_table(estimate), short_run_table(estimate)], caution=caution),
        _side_by_side(result, caution),
        *unit_sections(estimate),
        set_aside_section(result),
    ]
    return Outline(
        "Panel analysis",
        result.headline,
        panel_facts(result),
        sections,
        (row | {"is_finding": is_finding} for row in records(estimate)),
        summary=result.summary.removeprefix(result.headline).strip(),
        verdict=result.verdict,
        key_figures=figures | {"p-value of the deciding test": p_value(deciding.p_value or 0)},
        paper=[methods_as_columns(result, compared or [estimate], caution)],
    )
