"""Outlines of results that run along time or lags: rolling estimates, filters and correlograms."""

from cointegrate.service.operations.filter.schema import Correlogram, Filtered
from cointegrate.service.operations.rolling.schema import RollingEstimates
from cointegrate.service.reports.cells import percent
from cointegrate.service.reports.labels import facts_of, first_of, listed, regression, term, warnings_of
from cointegrate.service.reports.outline import ConfidenceSet, LineChart, Outline, Row, Section, Table

_MOST_SERIES, _LATEST = 8, 12
_WHOLE = "The CSV has every row."


def rolling(result: RollingEstimates) -> Outline:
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
        }

    names, windows = list(result.coefficients), range(len(result.index))
    charts = [
        LineChart(f"Coefficient of {term(result, name)}", result.index, path.estimate, band=path.conf_int)
        for name, path in list(result.coefficients.items())[:_MOST_SERIES]
    ]
    text = f"Estimates with {percent(result.level)} intervals, by the last period of each window."
    text += " The band breaks where an interval is unbounded or the method failed."
    text += first_of(_MOST_SERIES, len(names), "coefficients")
    latest = Table("The latest windows", [row(name, i) for name in names for i in windows[-_LATEST:]], _WHOLE)
    window = f"{'expanding from' if result.expanding else 'moving,'} {result.window:,}"
    return Outline(
        "Rolling estimates",
        f"{regression(result)}, by {result.method.name}",
        facts_of(result) | {"Window": window, "Failed windows": f"{result.failed:,} of {len(windows):,}"},
        warnings_of(result),
        [Section("The paths", text, [latest], charts)],
        (row(name, i) for name in names for i in windows),
    )


def filtered(result: Filtered) -> Outline:
    def row(name: str, i: int) -> Row:
        trend, cycle = result.trend[name][i], result.cycle[name][i]
        return {"series": name, "period": result.index[i], "trend": trend, "cycle": cycle}

    names, periods, charts = list(result.trend), range(len(result.index)), []
    for name in names[:_MOST_SERIES]:
        trend, cycle = result.trend[name], result.cycle[name]
        series = [None if a is None or b is None else a + b for a, b in zip(trend, cycle, strict=True)]
        charts += [
            LineChart(f"{term(result, name)} and its trend", result.index, trend, backdrop=series),
            LineChart(f"Cycle of {term(result, name)}", result.index, cycle, reference=0),
        ]
    latest = Table("The latest periods", [row(name, i) for name in names for i in periods[-_LATEST:]], _WHOLE)
    return Outline(
        "Filter",
        f"{listed([term(result, name) for name in names])}, by {result.filter.name}",
        facts_of(result),
        warnings_of(result),
        [
            Section(
                "Trends and cycles", first_of(_MOST_SERIES, len(names), "series").strip(), [latest], charts
            )
        ],
        (row(name, i) for name in names for i in periods),
    )


def correlogram(result: Correlogram) -> Outline:
    curves = [("autocorrelation", result.y, result.lags, result.autocorrelation)]
    for name, values in result.cross_correlation.items():
        curves.append(("cross_correlation", name, result.cross_lags, values))
        curves.append(("covariance_ratio", name, result.lags, result.covariance_ratio[name]))
    titles = {
        "autocorrelation": "Autocorrelation of the residuals of {}",
        "cross_correlation": "Correlation of the residuals with lags of Δ{}",
        "covariance_ratio": "Covariance ratio for {}, by lag",
    }
    charts = []
    for figure, name, lags, values in curves[: 2 * _MOST_SERIES + 1]:
        band = [(-result.band, result.band)] * len(lags) if figure != "covariance_ratio" else []
        charts.append(LineChart(titles[figure].format(name), lags, values, band=band))
    rows = [
        {"figure": figure, "term": name, "lag": lag, "value": value}
        for figure, name, lags, values in curves
        for lag, value in zip(lags, values, strict=True)
    ]
    text = "95% of the correlations of white noise fall in the band." + first_of(
        _MOST_SERIES, len(result.x), "x"
    )
    sections = [Section("Correlations by lag", text, [Table("The values", rows)], charts)]
    headline = f"{regression(result)}, by {result.method.name}"
    return Outline("Correlogram", headline, facts_of(result), warnings_of(result), sections, rows)
