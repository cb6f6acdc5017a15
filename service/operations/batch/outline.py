"""The outline of a batch."""

from cointegrate.engine.screen.ranking import DISCOVERY
from cointegrate.service.operations.batch.schema import Batch
from cointegrate.service.reports.cells import percent
from cointegrate.service.reports.labels import WHOLE_IN_CSV, listed
from cointegrate.service.reports.outline import ConfidenceSet, Outline, Row, Section, Table

_MOST_UNITS = 30


def _rows(result: Batch, label: str) -> list[Row]:
    """One for each of the unit's coefficients, or a single one if it has none."""
    unit = result.units[label]
    terms: list[Row] = [
        {
            "term": name,
            "estimate": each.estimate,
            "std_error": each.std_error,
            "confidence_set": ConfidenceSet([each.conf_int]),
        }
        for name, each in (unit.coefficients or {}).items()
    ]
    blank = dict.fromkeys(["term", "estimate", "std_error", "confidence_set"] if result.method else [])
    tested = unit.model_dump(include={"statistic", "p_value", "q_value"}) if result.test else {}
    error = unit.error.detail if unit.error else None
    return [{"unit": label, "nobs": unit.nobs, **term, **tested, "error": error} for term in terms or [blank]]


def outline(result: Batch) -> Outline:
    units, count = result.units, len(result.units)
    answered = [label for label, unit in units.items() if unit.nobs is not None]
    headline, title = f"Units with an estimate: {len(answered):,} of {count:,}.", "Units"
    notes = [f"The intervals are at {percent(result.level)}."] if result.method else []
    if result.test:
        answered.sort(key=lambda label: 2 if (p_value := units[label].p_value) is None else p_value)
        found = sum(unit.q_value is not None and unit.q_value <= DISCOVERY for unit in units.values())
        headline = f"Units in which {result.test.name} rejects with a q-value of 0.05 or less: {found:,} of {count:,}."
        title = "Units, by their p-values"
        notes.append("q is the false-discovery rate of rejecting in a unit and in all above it.")
    if len(answered) > _MOST_UNITS:
        notes.append(f"These are the first {_MOST_UNITS}. {WHOLE_IN_CSV}")
    shown = [
        {key: value for key, value in row.items() if key != "error"}
        for label in answered[:_MOST_UNITS]
        for row in _rows(result, label)
    ]
    failures = [{"unit": label, "error": unit.error.detail} for label, unit in units.items() if unit.error]
    tables = [
        Table(title, shown, " ".join(notes)),
        Table("Could not run", failures[:_MOST_UNITS], WHOLE_IN_CSV if len(failures) > _MOST_UNITS else ""),
    ]
    facts = {"Series": f"{result.y} on {listed(result.x)}" if result.x else result.y}
    if result.method:
        facts["Method"] = result.method.name
    if result.test:
        facts["p-value"] = result.test.p_value_method
    facts["Checks of the data"] = "not run"
    records = (row for label in units for row in _rows(result, label))
    return Outline("Batch", headline, facts, [Section("Units", tables=tables)], records)
