"""What the tables for a paper share."""

from collections.abc import Iterable, Sequence
from typing import Protocol

from scipy import special

from cointegrate.service.operations.data import SeriesEcho
from cointegrate.service.operations.facts import facts_of, term
from cointegrate.service.reports.cells import decimals_for, in_brackets, number
from cointegrate.service.reports.paper import Cell, Figure, Line

TERMS = {"const": "Constant", "trend": "Trend", "trend_squared": "Trend squared"}
Stacked = tuple[Cell, Cell]  # an estimate, and what stands below it


class Estimated(Protocol):
    @property
    def estimate(self) -> float: ...
    @property
    def std_error(self) -> float | None: ...


def sample_note(result: SeriesEcho) -> str:
    facts = facts_of(result)
    return f"Sample: {facts['Sample']} ({facts['Observations']} observations)."


def stacked(found: Estimated | None, p_value: float | None = None) -> Stacked:
    """A coefficient that is fixed has no error and no stars."""
    if found is None:
        return "", ""
    decimals = decimals_for(found.std_error)
    if not found.std_error:
        return statistic(found.estimate, None, decimals), ""
    return statistic(found.estimate, p_value, decimals), in_brackets(found.std_error, decimals)


def tested_against(result: SeriesEcho, nulls: Iterable[tuple[str, float]]) -> str:
    """What the stars test, from the name and the null of each coefficient."""
    named = dict.fromkeys(f"{null:g} for {term(result, name)}" for name, null in nulls if null)
    return f"{', '.join(named)} and zero for any other term" if named else "zero"


def normal_p_value(found: Estimated) -> float | None:
    return float(2 * special.ndtr(-abs(found.estimate / found.std_error))) if found.std_error else None


def lines(label: str, cells: Sequence[Stacked]) -> list[Line]:
    estimates, errors = zip(*cells, strict=True)
    return [[label, *estimates], ["", *errors]]


def statistic(value: float, p_value: float | None = None, decimals: int = 2) -> Figure:
    return Figure(value, number(value, decimals), p_value)
