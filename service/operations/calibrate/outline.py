"""The outline of a calibration."""

from cointegrate.service.operations.calibrate.schema import Calibration
from cointegrate.service.operations.facts import facts_of, regression
from cointegrate.service.reports.cells import percent
from cointegrate.service.reports.labels import labels
from cointegrate.service.reports.outline import Outline, Section, Table


def outline(result: Calibration) -> Outline:
    rows = [
        {"method": label, "term": name, **found.model_dump(), "failed": each.failed}
        for label, each in zip(labels([each.method for each in result.methods]), result.methods, strict=True)
        for name, found in each.coefficients.items()
    ]
    shown = [row | {"coverage_std_error": None} for row in rows]
    table = Table(f"Bias, and actual coverage of {percent(result.level)} intervals", shown)
    facts = facts_of(result) | {"Replications": f"{result.replications:,}", "Seed": str(result.seed)}
    sections = [Section("On simulated data like these", tables=[table])]
    return Outline("Calibration", regression(result), facts, sections, rows)
