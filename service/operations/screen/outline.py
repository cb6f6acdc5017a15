"""The outline of a screen."""

from cointegrate.service.operations.facts import facts_of
from cointegrate.service.operations.screen.schema import Screening
from cointegrate.service.reports.labels import listed
from cointegrate.service.reports.outline import Outline, Section, Table

_SPREAD = ("beta", "intercept", "spread_std", "z_score", "z_score_holdout", "half_life")


def outline(result: Screening) -> Outline:
    rows = [pair.model_dump() for pair in result.pairs]
    note = "q is the false-discovery rate of accepting a pair and all better ones."
    if any(pair.weighted_statistic is not None for pair in result.pairs):
        note += " Where a spread's volatility shifts, p and q are those of the weighted statistic."
    tests = [{key: row[key] for key in row if key not in _SPREAD} for row in rows]
    spreads = [{key: row[key] for key in ("y", "x", *_SPREAD)} for row in rows]
    aside = [
        {"names": listed(each.series), "reason": each.reason.replace("_", " ")} for each in result.set_aside
    ]
    tables = [
        Table(f"The best {len(rows):,} by {result.test.name}", tests, note),
        Table(
            "Their spreads",
            spreads,
            "The spread is y − beta·x − intercept. z is that of the last row.",
        ),
        Table("Set aside", aside),
    ]
    held = {"Held out": f"{result.holdout.start} to {result.holdout.end}"} if result.holdout else {}
    headline = f"Pairs with a q-value of 0.05 or less: {result.discoveries:,} of {result.pairs_tested:,}."
    sections = [Section("Pairs", tables=tables)]
    return Outline("Screen", headline, facts_of(result) | held, sections, rows)
