"""The outline of an ARDL model."""

from collections.abc import Iterator
from itertools import starmap

from cointegrate.service.operations.ardl import paper
from cointegrate.service.operations.ardl.schema import (
    ArdlForecast,
    ArdlLongRun,
    ArdlMultipliers,
    ArdlResult,
    ArdlStability,
    ArdlTerm,
)
from cointegrate.service.operations.ardl.terms import BOUNDS_TESTS, coefficients, label
from cointegrate.service.operations.estimate.schema import Interval
from cointegrate.service.operations.facts import facts_of, term
from cointegrate.service.reports.cells import number, percent
from cointegrate.service.reports.labels import MOST_SERIES, first_of
from cointegrate.service.reports.outline import ConfidenceSet, LineChart, Outline, Row, Section, Table

_BADGES = {"relation": "cointegrated", "no_relation": "no_evidence", None: ""}
_CHECKS = {
    "breusch_godfrey": "Autocorrelation (Breusch-Godfrey)",
    "breusch_pagan": "Heteroskedasticity (Breusch-Pagan)",
    "arch": "ARCH",
    "jarque_bera": "Normality (Jarque-Bera)",
    "reset": "Linearity (RESET)",
    "cusum": "CUSUM",
    "cusum_squares": "CUSUM of squares",
}


def _row(name: str, found: ArdlTerm) -> Row:
    row = {"term": name} | found.model_dump(include=set(ArdlTerm.model_fields))
    if isinstance(found, ArdlLongRun):
        row["confidence_set"] = ConfidenceSet(found.confidence_set)
    return row


def _tests(result: ArdlResult) -> Table:
    rows: list[Row] = []
    for name, title in BOUNDS_TESTS.items():
        test = getattr(result.bounds, name)
        bounds = (test.published or {}).get(str(result.significance))
        published = bounds and f"{number(bounds.lower, 2)}, {number(bounds.upper, 2)}"
        figures = test.model_dump(include={"statistic", "p_value", "critical_value", "reject"})
        rows.append({"test": title} | figures | {"published_bounds": published})
    note = "A relation needs all three to reject. The published bounds, for I(0) and I(1) x, are for long samples."
    return Table(f"Tests at {percent(result.significance)}", rows, note)


def _band(path: ArdlMultipliers | ArdlForecast | ArdlStability) -> list[Interval]:
    return list(zip(path.low, path.high, strict=True))


def _chart(title: str, path: ArdlMultipliers) -> LineChart:
    return LineChart(title, list(range(len(path.estimate))), path.estimate, band=_band(path), reference=0)


def _multipliers(result: ArdlResult) -> Section:
    charts = [
        _chart(f"After a rise in {label(result, name)}", path) for name, path in result.multipliers.items()
    ]
    charts += [_chart(f"{name}+ less {name}-", each.multipliers) for name, each in result.asymmetry.items()]
    rows = [
        {"series": name, "symmetry": run.replace("_", " ")} | getattr(each, run).model_dump()
        for name, each in result.asymmetry.items()
        for run in ("long_run", "short_run")
    ]
    text = f"The change in {term(result, result.y)}, by period, after a lasting rise of one unit, with "
    text += f"{percent(result.level)} bands." + first_of(2 * MOST_SERIES, len(charts), "paths")
    return Section("Multipliers", text, [Table("Tests of symmetry", rows)], charts[: 2 * MOST_SERIES])


def _forecast(result: ArdlResult) -> Iterator[Section]:
    if found := result.forecast:
        band, title = _band(found), f"{term(result, result.y)}, given x"
        rows = [
            {"period": period, "forecast": mean, "std_error": error, "confidence_set": ConfidenceSet([ends])}
            for period, mean, error, ends in zip(found.index, found.mean, found.std_error, band, strict=True)
        ]
        chart = LineChart(title, found.index, found.mean, band=band)
        table = Table(f"With {percent(result.level)} intervals", rows)
        yield Section("Forecast", tables=[table], charts=[chart])


def _diagnostics(result: ArdlResult) -> Section:
    checks = {_CHECKS[name]: check for name, check in result.diagnostics if check}
    rows = [
        {"test": name} | check.model_dump(include={"statistic", "df", "p_value"})
        for name, check in checks.items()
    ]
    charts = [
        LineChart(f"{name}, with 5% lines", each.index, each.path, band=_band(each))
        for name, each in checks.items()
        if isinstance(each, ArdlStability)
    ]
    charts.append(LineChart("Innovations", result.index, result.residuals, reference=0))
    fit = result.model_dump(include={"r_squared", "r_squared_changes", "residual_std", "aic", "bic"})
    names = ("R², levels", "R², changes", "Std. deviation of the innovations", "AIC", "BIC")
    summary = [{"measure": name, "value": value} for name, value in zip(names, fit.values(), strict=True)]
    tables = [Table("Tests of the model", rows), Table("Fit", summary)]
    return Section("Diagnostics", tables=tables, charts=charts)


def outline(result: ArdlResult) -> Outline:
    tables = {part: list(starmap(_row, terms.items())) for part, terms in coefficients(result).items()}
    y = term(result, result.y)
    note = (
        "The standard errors are the delta method's. The intervals come from a test, and are the safer guide."
    )
    long_run = [
        Table(f"Coefficients with {percent(result.level)} intervals", tables["long_run"], note),
        Table(f"Shifts in {y}", tables["shifts"]),
    ]
    sections = [
        Section("Is there a long-run relation?", tables=[_tests(result)]),
        Section("The long run", tables=long_run),
        Section("The short run", tables=[Table(f"The equation of Δ{y}", tables["error_correction"])]),
        Section("In levels", tables=[Table(f"The equation of {y}", tables["levels"])], is_detail=True),
        _multipliers(result),
        *_forecast(result),
        _diagnostics(result),
    ]
    chosen = f", by {result.search.criterion.upper()}" if result.search else ""
    model = f"ARDL({', '.join(map(str, result.orders.values()))}){chosen}, case {result.case}"
    figures = {"Adjustment": number(result.adjustment.estimate, 3)}
    if result.half_life is not None:
        figures["Half-life"] = f"{result.half_life:.1f} periods"
    records = [
        {"table": name} | row | {"confidence_set": row.get("confidence_set")}
        for name, rows in tables.items()
        for row in rows
    ]
    return Outline(
        "ARDL",
        result.headline,
        facts_of(result) | {"Model": model, "Standard errors": result.covariance},
        sections,
        records,
        verdict=_BADGES.get(result.verdict, "inconclusive"),
        key_figures=figures if result.verdict == "relation" else {},
        paper=[paper.table(result)],
    )
