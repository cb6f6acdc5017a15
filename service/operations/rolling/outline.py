"""The outline of rolling estimates."""

from cointegrate.service.operations.facts import facts_of, regression, term
from cointegrate.service.operations.rolling.schema import RollingEstimates
from cointegrate.service.reports.cells import percent
from cointegrate.service.reports.labels import LATEST_ROWS, MOST_SERIES, WHOLE_IN_CSV, first_of
from cointegrate.service.reports.outline import ConfidenceSet, LineChart, Outline, Row, Section, Table


def outline(result: RollingEstimates) -> Outline:
    test = result.test

    def row(name: str, i: int) -> Row:
        path = result.coefficients[name]
        ends = path.conf_int[i]
        return {
            "term": name,
            "start": result.start[i],
            "end": result.index[i],
            "estimate": path.estimate[i],
            "std_error": path.std_error[i],
            "confidence_set": ends and ConfidenceSet([ends]),
        } | ({"statistic": test.statistic[i], "p_value": test.p_value[i]} if test else {})

    names, windows = list(result.coefficients), range(len(result.index))
    charts = [
        LineChart(f"Coefficient of {term(result, name)}", result.index, path.estimate, band=path.conf_int)
        for name, path in list(result.coefficients.items())[:MOST_SERIES]
    ]
    if any(score is not None for score in result.z_scores):
        charts.append(LineChart("z-score of the next period", result.index, result.z_scores, reference=0))
    if test:
        charts.append(LineChart(f"p-value of {test.test.name}", result.index, test.p_value, reference=0.05))
    text = f"Estimates with {percent(result.level)} intervals, by the last period of each window."
    text += " The band breaks where an interval is unbounded or the method failed."
    text += first_of(MOST_SERIES, len(names), "coefficients")
    latest_rows = [row(name, i) for name in names for i in windows[-LATEST_ROWS:]]
    latest = Table("The latest windows", latest_rows, WHOLE_IN_CSV)
    window = f"{'expanding from' if result.expanding else 'moving,'} {result.window:,}"
    return Outline(
        "Rolling estimates",
        f"{regression(result)}, by {result.method.name}",
        facts_of(result) | {"Window": window, "Failed windows": f"{result.failed:,} of {len(windows):,}"},
        [Section("The paths", text, [latest], charts)],
        (row(name, i) for name in names for i in windows),
    )
