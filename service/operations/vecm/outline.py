"""The outline of a VECM."""

from collections.abc import Iterator, Mapping

from cointegrate.service.operations.facts import facts_of, term
from cointegrate.service.operations.vecm import paper
from cointegrate.service.operations.vecm.outline_ahead import (
    ahead_records,
    forecast_section,
    response_sections,
)
from cointegrate.service.operations.vecm.schema import SystemCoefficient, SystemTest, VecmResult
from cointegrate.service.reports.cells import number, percent
from cointegrate.service.reports.labels import MOST_SERIES, first_of, listed
from cointegrate.service.reports.outline import ConfidenceSet, LineChart, Outline, Row, Section, Table


def _coefficient(each: SystemCoefficient) -> Row:
    return {"estimate": each.estimate, "std_error": each.std_error or None}


def _relation_rows(result: VecmResult) -> list[Row]:
    return [
        {"relation": str(j), "term": name}
        | _coefficient(each)
        | {"confidence_set": ConfidenceSet([each.conf_int]) if each.conf_int and each.std_error else None}
        for j, relation in enumerate(result.relations)
        for name, each in relation.items()
    ]


def _adjustment_rows(result: VecmResult) -> list[Row]:
    return [
        {"series": name, "term": f"relation {j}"} | _coefficient(column[name])
        for name in result.variables
        for j, column in enumerate(result.adjustment)
    ]


def _short_run_rows(result: VecmResult) -> list[Row]:
    def terms(name: str) -> Iterator[tuple[str, SystemCoefficient]]:
        for lag, matrix in enumerate(result.short_run, 1):
            yield from ((f"Δ{other}[t-{lag}]", each) for other, each in matrix[name].items())
        yield from result.deterministic[name].items()

    return [
        {"series": name, "term": key} | _coefficient(each)
        for name in result.variables
        for key, each in terms(name)
    ]


def _equation(result: VecmResult, relation: Mapping[str, SystemCoefficient]) -> str:
    """Solved for the first element whose weight is one."""
    weights = {term(result, name): each.estimate for name, each in relation.items() if each.estimate}
    left = next((name for name, weight in weights.items() if abs(weight - 1) < 1e-9), "0")

    def part(name: str, weight: float) -> str:
        sign, size = "−" if weight > 0 else "+", f"{abs(weight):.4g}"
        if name == "const" and name not in result.variables:
            return f"{sign} {size}"
        return f"{sign} {name}" if size == "1" else f"{sign} {size} × {name}"

    right = " ".join(part(name, weight) for name, weight in weights.items() if name != left)
    return f"{left} = {right.removeprefix('+ ') or '0'}"


def _relations(result: VecmResult) -> Section:
    charts = [
        LineChart(f"Equilibrium error of relation {j}", result.paths.index, errors)
        for j, errors in enumerate(result.paths.equilibrium_errors[:MOST_SERIES])
    ]
    lives = [
        f"Half of a shock to relation {j} fades in {number(each.half_life, 1)} periods."
        for j, each in enumerate(result.persistence_profiles)
        if each.half_life
    ]
    note = f"Each weighted sum is stationary. The {percent(result.level)} intervals are the bootstrap's."
    tables = [
        Table("Relations (β)", _relation_rows(result), note),
        Table("Adjustment (α)", _adjustment_rows(result)),
    ]
    text = first_of(MOST_SERIES, result.rank, "relations").strip()
    return Section("The long run", text, tables, charts, notes=lives)


def _tests(title: str, key: str, tests: Mapping[str, SystemTest | None], note: str) -> Table:
    return Table(title, [{key: name} | dict(each) for name, each in tests.items() if each], note)


def _causes(title: str, tests: Mapping[str, Mapping[str, SystemTest]], null: str) -> Table:
    pairs = {f"{cause} → {effect}": each for cause, row in tests.items() for effect, each in row.items()}
    return _tests(title, "direction", pairs, f"The null: {null}.")


def _test_sections(result: VecmResult) -> list[Section]:
    ranks = [
        {"rank": row.rank, "eigenvalue": value} | dict(row.trace)
        for row, value in zip(result.ranks, result.eigenvalues, strict=True)
    ]
    largest = [{"rank": row.rank} | dict(row.max_eigenvalue) for row in result.ranks]
    checks = {name: getattr(result.diagnostics, name) for name in ("autocorrelation", "normality", "arch")}
    main = [
        Table("Combined test", [dict(result.combined)] if result.combined else [], "The null: no relation."),
        Table("Trace tests", ranks, "The null: at most this many relations."),
        Table("Maximum-eigenvalue tests", largest, "The null: this many relations, against one more."),
        _tests("Restrictions", "null", {"They all hold": result.restriction_test}, ""),
        _tests("Residuals", "test", checks, "A small p-value speaks against the model."),
    ]
    by_name = [
        _tests("Exclusion", "term", result.exclusion, "The null: it is in no relation."),
        _tests("Weak exogeneity", "series", result.weak_exogeneity, "The null: it adjusts to no relation."),
        _tests("Stationarity", "series", result.stationarity, "The null: it is a relation by itself."),
        _causes(
            "Granger causality", result.granger_causality, "the first does not help to predict the second"
        ),
        _causes("Short-run causality", result.short_run_causality, "the first's lagged changes play no part"),
    ]
    details = Section("Tests by name", tables=by_name, is_detail=True)
    return [Section("Tests of the model", tables=main), details]


def _details(result: VecmResult) -> Section:
    effects = [
        {"series": name, "term": key, "estimate": value}
        for name, own in result.level_effects.items()
        for key, value in own.items()
    ]
    criteria = [dict(row) for row in result.lag_criteria]
    tables = [
        Table("Equations of the changes", _short_run_rows(result)),
        Table("Effects on the levels", effects),
        Table("Lag criteria", criteria, "The least in a column is its choice."),
    ]
    largest = ", ".join(number(root, 3) for root in result.roots[: len(result.variables) + 2])
    return Section("The short run", tables=tables, notes=[f"The largest roots: {largest}."], is_detail=True)


def _records(result: VecmResult) -> Iterator[Row]:
    blank = dict.fromkeys(("part", "series", "term", "period", "estimate", "std_error", "confidence_set"))
    for row in _relation_rows(result):
        yield blank | {"part": "relation", "series": f"relation {row.pop('relation')}"} | row
    for part, rows in (("adjustment", _adjustment_rows(result)), ("short_run", _short_run_rows(result))):
        yield from (blank | {"part": part} | row for row in rows)
    yield from (blank | row for row in ahead_records(result))


def outline(result: VecmResult) -> Outline:
    in_words = {0: "No long-run relation", 1: "One long-run relation"}
    count = in_words.get(result.rank, f"{result.rank} long-run relations")
    facts = {
        "Case": f"{result.case}, {paper.CASES[result.case - 1]}",
        "Lags": str(result.lags),
        "Log-likelihood": number(result.log_likelihood, 2),
        "Bootstrap draws": f"{result.draws:,}",
    }
    return Outline(
        "Vector error-correction model",
        f"{count} among {listed([term(result, name) for name in result.variables])}",
        facts_of(result) | facts,
        [
            _relations(result),
            *_test_sections(result),
            forecast_section(result),
            *response_sections(result),
            _details(result),
        ],
        _records(result),
        summary="; ".join(_equation(result, relation) for relation in result.relations[:MOST_SERIES]),
        paper=paper.tables(result),
    )
