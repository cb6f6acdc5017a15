"""The outline of a search for breaks. The analysis shows its changes and regimes in the same way."""

from collections.abc import Sequence

from cointegrate.service.operations.breaks.schema import BreakRegime, BreakSearch, Change
from cointegrate.service.operations.data import DataEcho
from cointegrate.service.operations.facts import chance, facts_of, regression, term
from cointegrate.service.reports.cells import percent
from cointegrate.service.reports.outline import ConfidenceSet, Divide, LineChart, Outline, Row, Section, Table

SHADING = "A red line marks each break, amber the interval of its date, and grey every other regime."
_CHOSEN_BY = {"test": "the tests", "bic": "BIC", "lwz": "LWZ", "request": "the request"}


def divides(index: list[str], changes: Sequence[Change]) -> list[Divide]:
    return [Divide(*map(index.index, (each.at, each.low, each.high))) for each in changes]


def regime_rows(regimes: Sequence[BreakRegime]) -> list[Row]:
    return [
        {
            "regime": number,
            "start": regime.start,
            "end": regime.end,
            "term": name,
            "estimate": slope.estimate,
            "confidence_set": ConfidenceSet([slope.conf_int]),
        }
        for number, regime in enumerate(regimes, 1)
        for name, slope in regime.coefficients.items()
    ]


def change_tables(
    result: DataEcho, changes: Sequence[Change], regimes: Sequence[BreakRegime], level: float
) -> list[Table]:
    dates = [
        {"date": each.at, "earliest": each.low, "latest": each.high, "jump": each.jump} for each in changes
    ]
    meaning = f"A date is the first period of the new regime. The jump is in {term(result, result.y)}."
    slopes = [row | {"term": term(result, row["term"])} for row in regime_rows(regimes)]
    is_shared = any(each.shift == "level" for each in changes)
    sharing = "Only the level changes, so the regimes share their slopes." if is_shared else ""
    return [
        Table(f"Breaks, with {percent(level)} intervals for their dates", dates, meaning),
        Table(f"Slopes by regime, with {percent(level)} intervals", slopes, sharing),
    ]


def _headline(result: BreakSearch) -> str:
    if not result.changes:
        return f"{regression(result)}: no break{' was found' if result.chosen_by != 'request' else ''}"
    what = "level" if result.shift == "level" else "regime"
    return f"{regression(result)}: a new {what} from {', and from '.join(each.at for each in result.changes)}"


def _summary(result: BreakSearch) -> str:
    sentences = []
    if (test := result.cointegration) and test.p_value is not None:
        outcome = "finds" if test.reject else "does not find"
        sentences.append(f"Allowing for breaks, the test {outcome} cointegration ({chance(test.p_value)}).")
    if result.tests and (p_value := result.tests[0].p_value) is not None:
        outcome = "is rejected" if result.tests[0].reject else "is not rejected"
        sentences.append(f"A relation without breaks {outcome} ({chance(p_value)}).")
    if 0 < result.count < len(result.tests) and (p_value := result.tests[result.count].p_value) is not None:
        amount = "some" if result.tests[result.count].reject else "no clear"
        sentences.append(f"There is {amount} evidence of a further break ({chance(p_value)}).")
    return " ".join(sentences)


def _counts(result: BreakSearch) -> Section:
    p_values = {m: test.p_value for m, test in enumerate(result.tests)}
    rows = [
        {
            "breaks": m,
            "dates": ", ".join(each.dates),
            **each.model_dump(include={"ssr", "bic", "lwz", "lr"}),
            "t_stat": each.adjustment_t,
            "p_value": p_values.get(m),
        }
        for m, each in enumerate(result.partitions)
    ]
    meaning = "The t-ratio is that of the error's adjustment."
    if result.tests:
        meaning += " Each p-value tests that many breaks against more."
    table = Table("The best dates for each number of breaks", rows, meaning)
    return Section("How many breaks", tables=[table])


def outline(result: BreakSearch) -> Outline:
    data, name = result.charts, term(result, result.y)
    marks = divides(data.index, result.changes)
    errors = {"without breaks": data.stable_residuals}
    if marks:
        errors["with the breaks"] = data.residuals
    charts = [
        LineChart(f"Deviation of {name}, {which}", data.index, values, reference=0, divides=marks)
        for which, values in errors.items()
    ]
    text = "The distance from the least-squares relation. A break shows as a lasting move away from zero."
    caution = ""
    if result.cointegration and not result.cointegration.reject:
        caution = "No relation was established, so these dates and slopes are not a finding."
    tables = change_tables(result, result.changes, result.regimes, result.level)
    facts = {
        "Shortest regime": f"{result.shortest_regime:,} rows",
        "Count chosen by": _CHOSEN_BY[result.chosen_by],
    }
    return Outline(
        "Breaks",
        _headline(result),
        facts_of(result) | facts,
        [
            Section("Breaks and regimes", tables=tables, caution=caution),
            Section("The equilibrium error", f"{text} {SHADING}" if marks else text, charts=charts),
            _counts(result),
        ],
        regime_rows(result.regimes),
        summary=_summary(result),
    )
