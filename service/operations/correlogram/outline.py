"""The outline of a correlogram."""

from cointegrate.service.operations.correlogram.schema import Correlogram
from cointegrate.service.operations.facts import facts_of, regression
from cointegrate.service.reports.labels import MOST_SERIES, first_of
from cointegrate.service.reports.outline import LineChart, Outline, Section, Table


def outline(result: Correlogram) -> Outline:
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
    for figure, name, lags, values in curves[: 2 * MOST_SERIES + 1]:
        band = [(-result.band, result.band)] * len(lags) if figure != "covariance_ratio" else []
        charts.append(LineChart(titles[figure].format(name), lags, values, band=band))
    rows = [
        {"figure": figure, "term": name, "lag": lag, "value": value}
        for figure, name, lags, values in curves
        for lag, value in zip(lags, values, strict=True)
    ]
    text = "95% of the correlations of white noise fall in the band."
    text += first_of(MOST_SERIES, len(result.x), "x")
    sections = [Section("Correlations by lag", text, [Table("The values", rows)], charts)]
    headline = f"{regression(result)}, by {result.method.name}"
    return Outline("Correlogram", headline, facts_of(result), sections, rows)
