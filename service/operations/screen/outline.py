"""The outline of a screen."""

from cointegrate.service.operations.facts import facts_of, warnings_of
from cointegrate.service.operations.screen.schema import Screening
from cointegrate.service.reports.labels import listed
from cointegrate.service.reports.outline import Outline, Section, Table


def outline(result: Screening) -> Outline:
    rows = [pair.model_dump() for pair in result.pairs]
    note = "q is the false-discovery rate of accepting a pair and all better ones. The spread is y − beta·x."
    aside = [
        {"names": listed(each.series), "reason": each.reason.replace("_", " ")} for each in result.set_aside
    ]
    tables = [Table(f"The best {len(rows):,} by {result.test.name}", rows, note), Table("Set aside", aside)]
    headline = f"Pairs with a q-value of 0.05 or less: {result.discoveries:,} of {result.pairs_tested:,}."
    sections = [Section("Pairs", tables=tables)]
    return Outline("Screen", headline, facts_of(result), warnings_of(result), sections, rows)
