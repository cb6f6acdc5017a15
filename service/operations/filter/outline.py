"""The outline of trends and cycles."""

from cointegrate.service.operations.facts import facts_of, term
from cointegrate.service.operations.filter.schema import Filtered
from cointegrate.service.reports.labels import LATEST_ROWS, MOST_SERIES, WHOLE_IN_CSV, first_of, listed
from cointegrate.service.reports.outline import LineChart, Outline, Row, Section, Table


def outline(result: Filtered) -> Outline:
    def row(name: str, i: int) -> Row:
        trend, cycle = result.trend[name][i], result.cycle[name][i]
        return {"series": name, "period": result.index[i], "trend": trend, "cycle": cycle}

    names, periods, charts = list(result.trend), range(len(result.index)), []
    for name in names[:MOST_SERIES]:
        trend, cycle = result.trend[name], result.cycle[name]
        series = [None if a is None or b is None else a + b for a, b in zip(trend, cycle, strict=True)]
        charts += [
            LineChart(f"{term(result, name)} and its trend", result.index, trend, backdrop=series),
            LineChart(f"Cycle of {term(result, name)}", result.index, cycle, reference=0),
        ]
    latest = Table(
        "The latest periods", [row(name, i) for name in names for i in periods[-LATEST_ROWS:]], WHOLE_IN_CSV
    )
    cutoffs = list(dict.fromkeys(f"{period:,.1f}" for period in result.cutoff_period.values() if period))
    return Outline(
        "Filter",
        f"{listed([term(result, name) for name in names])}, by {result.filter.name}",
        facts_of(result) | ({"Cut-off": f"{listed(cutoffs)} periods"} if cutoffs else {}),
        [Section("Trends and cycles", first_of(MOST_SERIES, len(names), "series").strip(), [latest], charts)],
        (row(name, i) for name in names for i in periods),
    )
