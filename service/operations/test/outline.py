"""The outline of a test."""

from collections.abc import Iterator, Sequence

from cointegrate.service.operations.facts import chance, facts_of
from cointegrate.service.operations.test.schema import Finding, HypothesisResult, Judgement
from cointegrate.service.reports.cells import percent
from cointegrate.service.reports.labels import options_of, spelled
from cointegrate.service.reports.outline import Outline, Row, Section, Table


def _judged(found: Judgement, significance: float) -> Row:
    critical = {float(size): value for size, value in found.critical_values.items()}
    return {
        "statistic": found.statistic,
        "critical_value": critical.get(significance),
        "p_value": found.p_value,
        "p_value_asymptotic": found.p_value_asymptotic,
        "reject": found.reject,
    }


def findings_table(title: str, findings: Sequence[Finding], note: str = "") -> Table:
    rows = [{"test": each.test.name, **_judged(each, each.significance)} for each in findings]
    return Table(f"{title}, at the {percent(findings[0].significance)} level", rows, note)


def _parts(found: Finding) -> Iterator[tuple[str, Judgement]]:
    """The several statistics of a test that has them."""
    for rank in found.ranks or []:
        yield f"trace, rank ≤ {rank.rank}", rank.trace
    for rank in found.ranks or []:
        yield f"max eigenvalue, rank = {rank.rank}", rank.max_eigenvalue
    for gap in found.by_m or []:
        yield f"m = {gap.m}", gap
    for name, bounds in found.bounds or []:
        if bounds:
            yield f"{name}, if every x is stationary", bounds.lower
            yield f"{name}, if every x is integrated", bounds.upper


def parts_table(found: Finding) -> Table:
    rows = [{"case": name, **_judged(part, found.significance)} for name, part in _parts(found)]
    rows += [{"case": name, **part.model_dump()} for name, part in (found.components or {}).items()]
    note = "" if found.selected_rank is None else f"The trace test selects rank {found.selected_rank}."
    if found.bounds:
        note = f"The F bounds say: {found.bounds.f.verdict.replace('_', ' ')}."
    return Table(f"The statistics of {found.test.name}", rows, note)


def outline(result: HypothesisResult) -> Outline:
    main = findings_table("The test", [result], f"Settings: {spelled(options_of(result.test))}.")
    parts = parts_table(result)
    regimes = [
        {"start": each.start, "end": each.end, "term": name, "estimate": value}
        for each in result.regimes or []
        for name, value in (*each.slopes.items(), ("constant", each.constant))
    ]
    details = [
        Table("Long-run slopes", [{"term": k, "estimate": v} for k, v in (result.vector or {}).items()]),
        Table("Regimes", regimes),
        Table("Memory", [result.memory.model_dump()] if result.memory else []),
        Table("The test's regression", [term.model_dump() for term in result.regression or []]),
    ]
    facts = facts_of(result) | {"p-value": result.p_value_method.replace("_", " ")}
    if result.break_date:
        facts["Break"] = result.break_date
    outcome = "rejects" if result.reject else "does not reject"
    p_value = chance(result.p_value)
    sections = [
        Section("Result", tables=[main, parts]),
        Section("Behind the statistic", tables=details, is_detail=not (result.memory or regimes)),
    ]
    return Outline(
        "Test",
        f"{result.test.name} {outcome} its null at the {percent(result.significance)} level ({p_value}).",
        facts,
        sections,
        [
            dict.fromkeys(["test", "case", *main.rows[0]]) | {"test": result.test.name} | row
            for row in (*main.rows, *parts.rows)
        ],
        f"Null: {result.null} Alternative: {result.alternative}",
    )
