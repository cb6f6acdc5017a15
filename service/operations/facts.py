"""What the outline of any answer says about its data."""

from typing import Any

from cointegrate.service.operations.data import DataEcho, SeriesEcho, TermsEcho
from cointegrate.service.reports.cells import p_value
from cointegrate.service.reports.labels import listed

_TRENDS = {"n": "none", "c": "constant", "ct": "constant and trend", "ctt": "constant and quadratic trend"}


def term(result: SeriesEcho, name: str) -> str:
    kind = result.transform.get(name, "none")
    return name if kind == "none" else f"{kind}({name})"


def regression(result: DataEcho) -> str:
    return f"{term(result, result.y)} on {listed([term(result, name) for name in result.x])}"


def chance(value: float | None) -> str:
    """A p-value as it reads in a sentence."""
    return f"p = {p_value(value or 0)}".replace("= <", "< ")


def facts_of(result: SeriesEcho) -> dict[str, str]:
    span = result.sample
    facts = {
        "Sample": f"{span.start} to {span.end}",
        "Observations": f"{span.nobs:,} {span.frequency or ''}".replace("_", " ").strip(),
    }
    if isinstance(result, TermsEcho):
        events = [f"{each.kind} break at {each.at}" for each in result.breaks]
        events += [f"outlier at {date}" for date in result.outliers]
        seasons = [f"{result.seasonal} seasons"] if result.seasonal else []
        facts["Other terms"] = listed([_TRENDS[result.trend], *seasons, *events, *result.exog])
    if not getattr(result, "checks", True):
        facts["Checks of the data"] = "not run"
    return facts


def warnings_of(result: Any) -> list[str]:
    """The span of the dates is among the facts already, and the case for logs among the suggestions."""
    shown = [note for note in result.warnings if note.code not in ("dates_read", "proportional_changes")]
    return list(dict.fromkeys(note.message for note in shown))
