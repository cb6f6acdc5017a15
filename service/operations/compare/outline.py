"""The outline of several estimates side by side."""

from cointegrate.service.operations.compare.schema import Comparison
from cointegrate.service.operations.estimate.outline import (
    PRESUMED,
    forests,
    method_notes,
    records,
    side_by_side,
)
from cointegrate.service.operations.estimate.paper import methods_as_columns
from cointegrate.service.operations.estimate.schema import Estimate
from cointegrate.service.operations.facts import facts_of, regression
from cointegrate.service.reports.outline import Outline, Section


def outline(result: Comparison) -> Outline:
    fits = result.results
    fitted = [fit for fit in fits if isinstance(fit, Estimate)]
    level = fitted[0].level if fitted else 0.95
    charts, remark = forests(result, fits, level, leads=False)
    notes = method_notes(result, fits)
    sections = [Section("Estimates", PRESUMED + remark, [side_by_side(fits, level)], charts, notes=notes)]
    return Outline(
        "Comparison",
        regression(result),
        facts_of(result),
        sections,
        records(fits),
        paper=methods_as_columns(result, fits, PRESUMED),
    )
