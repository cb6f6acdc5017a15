"""The outline of a panel test."""

from cointegrate.service.operations.facts import chance
from cointegrate.service.operations.panel.facts import panel_facts, set_aside_section
from cointegrate.service.operations.panel.test.schema import PanelFinding, PanelTestResult
from cointegrate.service.reports.cells import percent
from cointegrate.service.reports.labels import options_of, spelled
from cointegrate.service.reports.outline import Outline, Row, Section, Table


def statistic_rows(found: PanelFinding) -> list[Row]:
    return [
        {"test": found.test.name, "case": name, "decides": name == found.main}
        | each.model_dump(exclude={"critical_values"})
        for name, each in found.statistics.items()
    ]


def common_part_table(found: PanelFinding) -> Table:
    note = "The first principal component of the residuals. Its null is a unit root."
    return Table("The common part", [found.common_part.model_dump()] if found.common_part else [], note)


def outline(result: PanelTestResult) -> Outline:
    rows, level = statistic_rows(result), percent(result.significance)
    settings = spelled(options_of(result.test) | result.details)
    main = Table(f"The statistics, at the {level} level", rows, f"{settings}." if settings else "")
    units = [{"unit": unit} | each.model_dump() for unit, each in result.units.items()]
    sections = [
        Section("Result", tables=[main, common_part_table(result)]),
        Section("The units", tables=[Table("Each unit's figures", units)], is_detail=True),
        set_aside_section(result),
    ]
    outcome = "rejects" if result.reject else "does not reject"
    p_value = "" if result.p_value is None else f" ({chance(result.p_value)})"
    return Outline(
        "Panel test",
        f"{result.test.name} {outcome} its null at the {level} level{p_value}.",
        panel_facts(result) | {"p-value": result.p_value_method},
        sections,
        rows,
        f"Null: {result.null} Alternative: {result.alternative}",
    )
