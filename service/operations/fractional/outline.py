"""The outline of a fractional model."""

from collections.abc import Iterable

from cointegrate.service.operations.bootstrapped import IntervalEstimate, tests_table
from cointegrate.service.operations.facts import facts_of, term
from cointegrate.service.operations.fractional.schema import FractionalResult
from cointegrate.service.reports.cells import number, percent
from cointegrate.service.reports.labels import MOST_SERIES, first_of
from cointegrate.service.reports.outline import (
    ConfidenceSet,
    ForestChart,
    ForestRow,
    LineChart,
    Outline,
    Section,
    Table,
)

_BADGES = {True: "cointegrated", False: "no_evidence", None: ""}


def _forest(title: str, estimates: Iterable[tuple[str, IntervalEstimate]], level: float) -> ForestChart:
    rows = [
        ForestRow(label, each.estimate, ConfidenceSet([each.conf_int] if each.conf_int else []), None)
        for label, each in estimates
    ]
    return ForestChart(title, rows, level, leads=True)


def outline(result: FractionalResult) -> Outline:
    level, tests = percent(result.level), result.tests
    memory = [
        ("The gap", result.gap_memory),
        *((term(result, name), each) for name, each in result.memory.items()),
    ]
    methods = dict([("fractional", result.coefficients), *result.pseudo_iv.items()])
    memory_rows = [{"series": label} | each.row() for label, each in memory]
    slope_rows = [
        {"method": method, "term": term(result, name)} | each.row()
        for method, slopes in methods.items()
        for name, each in slopes.items()
    ]
    slope_charts = [
        _forest(
            term(result, name), ((method, slopes[name]) for method, slopes in methods.items()), result.level
        )
        for name in result.x[:MOST_SERIES]
    ]
    nulls = {"No relation": tests.cointegration, "The series have equal memory": tests.equal_memory}
    sections = [
        Section("Is there a relation?", tables=[tests_table(nulls, result.significance)]),
        Section(
            "Memory",
            "At 0, shocks fade quickly. Below 0.5 a series is stationary. Below 1 shocks still fade, though slowly. "
            "At 1, as in a random walk, they last.",
            [Table(f"Memory with {level} intervals", memory_rows)],
            [
                _forest(f"Memory, with {level} intervals", memory[: 1 + MOST_SERIES], result.level),
                LineChart("The gap", result.index, result.gap, reference=0),
            ],
        ),
        Section(
            "Long-run slopes",
            "The intervals of piv and fm_piv presume short memory in the gap, and are too narrow if it has more."
            + first_of(MOST_SERIES, len(result.x), "slopes"),
            [Table(f"Slopes with {level} intervals", slope_rows)],
            slope_charts,
            caution="No relation is shown, so these are no finding."
            if tests.cointegration.reject is False
            else "",
        ),
    ]
    records = [{"figure": "memory", "term": label} | each.row() for label, each in memory]
    records += [{"figure": f"slope, {row['method']}"} | dict(list(row.items())[1:]) for row in slope_rows]
    least = min(each.estimate for each in result.memory.values())
    return Outline(
        "Long memory",
        result.headline,
        facts_of(result) | {"Bandwidth": f"{result.bandwidth:,} frequencies"},
        sections,
        records,
        key_figures={
            "Memory of the gap": number(result.gap_memory.estimate, 2),
            "Least of the series": number(least, 2),
        },
        verdict=_BADGES[tests.cointegration.reject],
    )
