"""The outline of a panel estimate."""

from collections.abc import Iterator, Mapping

import numpy as np

from cointegrate.service.operations.facts import regression
from cointegrate.service.operations.panel.estimate.paper import methods_as_columns
from cointegrate.service.operations.panel.estimate.schema import (
    PanelEstimate,
    PanelFindings,
    UnitCoefficient,
    UnitEstimate,
)
from cointegrate.service.operations.panel.facts import panel_facts, set_aside_section
from cointegrate.service.reports.cells import percent
from cointegrate.service.reports.labels import MOST_SERIES, options_of, spelled
from cointegrate.service.reports.outline import (
    ConfidenceSet,
    ForestChart,
    ForestRow,
    Outline,
    Row,
    Section,
    Table,
)

_MOST_UNITS_DRAWN = 60


def figures_of(found: UnitCoefficient) -> Row:
    return {
        "estimate": found.estimate,
        "std_error": found.std_error,
        "confidence_set": ConfidenceSet([found.conf_int]),
    }


def records(found: PanelFindings) -> Iterator[Row]:
    """The panel's slopes, which have no `unit`, and then each unit's."""
    parts: list[tuple[str | None, PanelFindings | UnitEstimate]] = [(None, found), *found.units.items()]
    for unit, own in parts:
        speed = own.adjustment and own.adjustment.estimate
        for name, slope in own.coefficients.items():
            low, high = slope.conf_int
            figures = {"estimate": slope.estimate, "std_error": slope.std_error, "low": low, "high": high}
            yield {"unit": unit, "term": name, **figures, "adjustment": speed}


def slopes_table(found: PanelFindings) -> Table:
    rows = [
        {
            "term": name,
            **figures_of(slope),
            "null": slope.null or None,
            "p_value": slope.p_value,
            "group_t": slope.group_t,
        }
        for name, slope in found.coefficients.items()
    ]
    rows += [{"term": "(adjustment)", **found.adjustment.model_dump()}] if found.adjustment else []
    note = f"{found.method.name} with {spelled(options_of(found.method))}."
    return Table(f"Long-run slopes, with {percent(found.level)} intervals", rows, note)


def short_run_table(found: PanelFindings) -> Table:
    rows = [{"term": name, **figures_of(term)} for name, term in found.short_run.items()]
    note = "Changes and trend terms are those of the equation for Δy. A dummy's figure is its effect on y, given x."
    title = "The other terms" if found.method.name == "dfe" else "The other terms, as means over units"
    return Table(title, rows, note)


def forest_within(
    title: str, slopes: Mapping[str, UnitCoefficient], reach: float, level: float
) -> ForestChart:
    """The first slope leads. Any other interval runs off the plot where it ends over `reach` beyond the estimates."""
    estimates = [slope.estimate for slope in slopes.values()]
    least, most = min(estimates) - reach, max(estimates) + reach
    rows: list[ForestRow] = []
    for label, slope in slopes.items():
        low, high = slope.conf_int
        ends = (low if low >= least else None, high if high <= most else None) if rows else (low, high)
        rows.append(ForestRow(label, slope.estimate, ConfidenceSet([ends]), None))
    return ForestChart(title, rows, level, leads=True)


def _forest(found: PanelFindings, name: str) -> ForestChart:
    """Units in the order of their slopes."""
    slopes = [(unit, own.coefficients[name]) for unit, own in found.units.items()]
    slopes.sort(key=lambda pair: pair[1].estimate)
    positions = np.unique(np.linspace(0, len(slopes) - 1, _MOST_UNITS_DRAWN).round().astype(int))
    shown = dict(slopes[i] for i in positions)
    reach = 2 * float(np.median([slope.conf_int[1] - slope.conf_int[0] for slope in shown.values()]))
    rows = {"All units": found.coefficients[name], **shown}
    return forest_within(f"Slope of {name}", rows, reach, found.level)


def unit_sections(found: PanelFindings) -> list[Section]:
    text = "Each unit's own regression, with the usual interval, which is too narrow in short samples."
    if len(found.units) > _MOST_UNITS_DRAWN:
        text += f" The plots show {_MOST_UNITS_DRAWN} of {len(found.units):,} units, evenly spread by slope."
    slopes: list[Row] = []
    others: list[Row] = []
    for unit, own in found.units.items():
        rest = {"adjustment": own.adjustment and own.adjustment.estimate, "start": own.start, "end": own.end}
        for name, slope in own.coefficients.items():
            slopes.append({"unit": unit, "term": name, **figures_of(slope), **rest})
        others += [{"unit": unit, "term": name, **figures_of(term)} for name, term in own.short_run.items()]
    tables = [Table("Each unit's slopes", slopes), Table("Each unit's other terms", others)]
    charts = [_forest(found, name) for name in list(found.coefficients)[:MOST_SERIES]]
    return [Section("The units", text, charts=charts), Section("Unit by unit", tables=tables, is_detail=True)]


def outline(result: PanelEstimate) -> Outline:
    test = result.hausman
    hausman = Table("Hausman's test of pooling", [test.model_dump()] if test and not test.reason else [])
    why_not = [f"There is no Hausman test. {test.reason}"] if test and test.reason else []
    tables = [slopes_table(result), short_run_table(result), hausman]
    sections = [
        Section("The estimate", tables=tables, notes=why_not),
        *unit_sections(result),
        set_aside_section(result),
    ]
    headline = f"{regression(result)}, by {result.method.name}"
    return Outline(
        "Panel estimate",
        headline,
        panel_facts(result),
        sections,
        records(result),
        paper=[methods_as_columns(result, [result])],
    )
