"""The outline of a whole analysis: the verdict first, then the evidence for it."""

from cointegrate.service.operations.analyze.paper import unit_roots
from cointegrate.service.operations.analyze.schema import Analysis, Charts
from cointegrate.service.operations.breaks.outline import SHADING, change_tables, divides
from cointegrate.service.operations.estimate.outline import (
    adjustment_table,
    coefficient_rows,
    forests,
    method_notes,
    side_by_side,
)
from cointegrate.service.operations.estimate.paper import methods_as_columns
from cointegrate.service.operations.estimate.schema import Slope
from cointegrate.service.operations.facts import chance, facts_of, term
from cointegrate.service.operations.test.outline import findings_table, parts_table
from cointegrate.service.reports.cells import decimals_for, interval, p_value, percent
from cointegrate.service.reports.labels import first_of
from cointegrate.service.reports.outline import ConfidenceSet, LineChart, Outline, Row, Section, Table

_MOST_SERIES, _MOST_SENSITIVE_SLOPES, _MOST_EQUATIONS = 8, 3, 3
_ORDER_COLUMNS = {"order", "adf_p_value", "adf_difference_p_value", "kpss_p_value", "d", "d_std_error"}
_NO_FINDING = (
    "These estimates are not a finding. The analysis did not establish one long-run relation with bounded "
    "slopes, and without one the numbers here can be spurious, however narrow their intervals."
)
_ONE_OF_SEVERAL = (
    "These estimates presume a single relation. With several, they are some mix of them, and no finding."
)


def outline(result: Analysis) -> Outline:
    leader = result.estimates[0].method.name if result.relation else None
    records = (
        row | {"is_finding": row["method"] == leader and row["role"] == "x"}
        for row in coefficient_rows(result.estimates)
    )
    return Outline(
        "Cointegration analysis",
        result.headline,
        facts_of(result),
        [
            Section(
                "Breaks and regimes",
                tables=change_tables(result, result.changes, result.regimes, result.level),
            ),
            *_relations(result),
            *_plots(result),
            *(part(result) for part in (_estimates, _sensitivity, _tests, _dynamics)),
        ],
        records,
        summary=result.summary.removeprefix(result.headline).strip(),
        details=result.details,
        verdict=result.verdict,
        equation=result.relation.equation
        if result.relation
        else "; ".join(each.equation for each in result.relations[:_MOST_EQUATIONS]),
        key_figures=_key_figures(result),
        paper=[*methods_as_columns(result, result.estimates, _caution(result)), *unit_roots(result)],
    )


def _key_figures(result: Analysis) -> dict[str, str]:
    figures = {"Relations": str(result.rank)} if len(result.relations) > 1 else {}
    shown = result.relation or result.working_estimate
    for name, slope in shown.coefficients.items() if shown else ():
        low, high = slope.conf_int
        decimals = decimals_for((high or 0) - (low or 0)) - 1
        heading = f"{percent(result.level)} interval, {term(result, name)}"
        heading += "" if result.relation else ", if a relation exists"
        figures[heading] = interval(ConfidenceSet([slope.conf_int]), decimals)
    if result.changes:
        figures["Changed at"] = ", ".join(change.at for change in result.changes)
    if not figures and not result.theory:
        figures = {"Long-run coefficients": "None to report"}
    if result.power and not result.cointegrated:
        figures["Chance of finding the fitted relation"] = f"{result.power.rate:.0%}"
    if (result.relations or result.changes) and result.spread:
        figures["Latest spread, in deviations"] = f"{result.spread.z_score:.1f}"
    if result.theory:
        return figures | {"p-value of the theory's spread": p_value(result.theory.p_value)}
    if (part := result.tests.part_of_y) and not part.reject:
        return figures | {f"p-value of a part for {term(result, result.y)}": p_value(part.p_value)}
    if (test := result.tests.with_breaks) and test.reject and test.p_value:
        return figures | {"p-value, allowing for breaks": p_value(test.p_value)}
    if combined := result.tests.combined:
        return figures | {"p-value of the combined test": p_value(combined.p_value)}
    return figures | {"p-value of Johansen's test": p_value(result.tests.primary.p_value)}


def _figures(slope: Slope) -> Row:
    return {"estimate": slope.estimate, "confidence_set": ConfidenceSet([slope.conf_int])}


def _relations(result: Analysis) -> list[Section]:
    """A single relation is in the headline already."""
    working = result.working_estimate
    if not working and len(result.relations) < 2:
        return []
    rows = [
        {"relation": term(result, each.y), "term": term(result, name)} | _figures(slope)
        for each in ([working] if working else result.relations)
        for name, slope in each.coefficients.items()
    ]
    title = f"Slopes with {percent(result.level)} intervals"
    if not working:
        return [
            Section(
                "The relations",
                "From the VECM, each solved for one series.",
                [Table(title, rows)],
            )
        ]
    table = Table(title, rows, f"By {working.method}.")
    return [Section("A working estimate", working.equation, [table], caution=working.note)]


def _plots(result: Analysis) -> list[Section]:
    return [_series(result, result.charts), _error(result, result.charts)] if result.charts else []


def _series(result: Analysis, data: Charts) -> Section:
    marks = divides(data.index, result.changes)
    charts = [
        LineChart(term(result, name), data.index, data.trends[name], backdrop=values, divides=marks)
        for name, values in list(data.series.items())[:_MOST_SERIES]
    ]
    text = "Each series, with its Hodrick-Prescott trend as the darker line."
    text += f" {SHADING}" if marks else ""
    return Section("The series", text + first_of(_MOST_SERIES, len(data.series), "series"), charts=charts)


def _error(result: Analysis, data: Charts) -> Section:
    which = "first" if len(result.relations) > 1 else "long-run"
    text = f"The distance from the {which} relation. Under cointegration it keeps returning to zero."
    if result.changes and result.cointegrated:
        text = "The distance from each regime's own relation. Under cointegration it keeps returning to zero."
    elif not (result.relation or result.relations):
        text = "The distance from the best-fitting relation: an equilibrium error only if that one is real."
    chart = LineChart(
        f"Deviation of {term(result, result.relations[0].y if result.relations else result.y)}",
        data.index,
        data.equilibrium_error,
        reference=0,
        divides=divides(data.index, result.changes),
    )
    return Section("The equilibrium error", text, charts=[chart])


def _estimates(result: Analysis) -> Section:
    charts, remark = forests(result, result.estimates, result.level, leads=bool(result.relation))
    text = "Coverage was not calibrated, so these intervals may hold the truth less often than they claim."
    if basis := result.calibration:
        text = (
            f"Coverage is how often each method's {percent(result.level)} interval held the truth in "
            f"{basis.replications:,} simulated samples like this one. {basis.note}"
        )
        if not result.cointegrated:
            text += (
                " Those samples hold a relation. These data show none, so no coverage is claimed for them."
            )
    table = side_by_side(result.estimates, result.level, "t_stat", "p_value")
    notes = method_notes(result, result.estimates)
    return Section("The estimates", text + remark, [table], charts, notes=notes, caution=_caution(result))


def _caution(result: Analysis) -> str:
    if any(change.shift == "regime" for change in result.changes):
        return (
            f"The slopes changed, so these estimates use the last regime alone, from {result.changes[-1].at}."
        )
    return "" if result.relation else _ONE_OF_SEVERAL if result.relations else _NO_FINDING


def _sensitivity(result: Analysis) -> Section:
    found = result.sensitivity
    paths = {"smoothing λ": found.smoothing, "lag τ": found.tau, "bandwidth": found.bandwidth}
    charts = [
        LineChart(
            f"Slope on {term(result, name)}: {path.method} by {constant}",
            path.values,
            [slope.estimate for slope in path.coefficients[name]],
            band=[slope.conf_int for slope in path.coefficients[name]],
            is_tuning=True,
        )
        for name in result.x[:_MOST_SENSITIVE_SLOPES]
        for constant, path in paths.items()
        if path.values
    ]
    if found.m.values:
        title, size = f"p-value of {found.m.test} by gap m", result.significance
        charts.append(LineChart(title, found.m.values, found.m.p_values, reference=size, is_tuning=True))
    text = "How the answers move with the tuning constants. A flat line means that the choice hardly matters."
    text += "" if result.relation else " Like the estimates, these slopes are not a finding."
    if result.changes:
        text += " These allow for the breaks that were found, so a p-value here is no evidence of a relation."
    text += first_of(_MOST_SENSITIVE_SLOPES, len(result.x), "slopes")
    return Section("Sensitivity", text, charts=charts)


def _tests(result: Analysis) -> Section:
    tests = result.tests
    failures = " ".join(f"{each.name} could not run: {each.error.detail}" for each in tests.failed)
    orders = [
        {"series": term(result, name), **found.model_dump(include=_ORDER_COLUMNS)}
        for name, found in result.integration.items()
    ]
    meaning = "A small p speaks for stationarity in ADF, and against it in KPSS. d estimates the order."
    tables = [
        findings_table(
            "Tests of no cointegration",
            [*filter(None, [tests.combined]), tests.primary, *tests.others],
            failures,
        ),
        *([parts_table(tests.primary)] if len(result.x) > 1 else []),
        Table("Order of integration", orders, meaning),
    ]
    text = f"The first test decides the verdict, and the others check it. {tests.note}"
    if result.theory:
        text = f"The test of the theory's spread decides the verdict ({chance(result.theory.p_value)}). "
        text += "These tests leave the slopes free."
    if tests.with_breaks and tests.with_breaks.p_value:
        text += f" A test that allows for breaks can declare a relation too ({chance(tests.with_breaks.p_value)})."
    return Section("The tests", text, tables)


def _dynamics(result: Analysis) -> Section:
    stability = result.stability
    halves = [
        {"half": half, "term": name} | _figures(slope)
        for half, slopes in zip(("first", "second"), stability.halves, strict=False)
        for name, slope in slopes.items()
    ]
    tables = [
        *([adjustment_table(result.adjustment)] if result.adjustment else []),
        *([findings_table("Test of a constant relation", [stability.test])] if stability.test else []),
        Table("Slopes by taols in each half of the sample", halves),
    ]
    caution = "" if result.relation else "These figures presume a relation, and are not a finding."
    return Section("Adjustment and stability", tables=tables, caution=caution, is_detail=True)
