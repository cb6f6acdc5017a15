"""A VECM as tables for a paper: its estimates, and its tests of the rank."""

from collections.abc import Iterator

from cointegrate.service.operations.facts import term
from cointegrate.service.operations.paper import TERMS, lines, normal_p_value, sample_note, stacked, statistic
from cointegrate.service.operations.vecm.schema import RankEvidence, VecmResult
from cointegrate.service.reports.cells import p_value
from cointegrate.service.reports.paper import STARS, Cell, Figure, Line, PaperTable

CASES = ("no constant", "restricted constant", "free constant", "restricted trend", "free trend")


def tables(result: VecmResult) -> list[PaperTable]:
    model = f"Case {result.case} ({CASES[result.case - 1]}); lagged differences: {result.lags}."
    notes = [sample_note(result), model]
    return [*_estimates(result, notes), _ranks(result, notes)]


def _estimates(result: VecmResult, notes: list[str]) -> Iterator[PaperTable]:
    """β above α, with a column for each relation. There is none at rank zero."""
    if not result.rank:
        return
    blank, series = [""] * result.rank, [*result.variables, *result.restricted_exog]
    body: list[Line] = [["Relation (β)", *blank]]
    for name in result.relations[0]:
        label = term(result, name) if name in series else TERMS.get(name, name)
        body += lines(label, [stacked(relation[name]) for relation in result.relations])
    body.append(["Adjustment (α)", *blank])
    for name in result.variables:
        speeds = [column[name] for column in result.adjustment]
        body += lines(f"Δ{term(result, name)}", [stacked(each, normal_p_value(each)) for each in speeds])
    foot: list[Line] = [
        ["N", Figure.of_count(result.nobs), *blank[1:]],
        ["Log-likelihood", statistic(result.log_likelihood), *blank[1:]],
    ]
    reading = (
        "Each sum weighted by β is stationary. Asymptotic standard errors in brackets; those of β understate the "
        f"doubt in short samples, so it has no stars. On α: {STARS}, two-sided, from the normal."
    )
    doubts = [
        note.message for note in result.warnings if note.code in ("weak_normalisation", "not_identified")
    ]
    headings = ["", *(f"Relation {j}" for j in range(result.rank))]
    title = "Vector error-correction model"
    yield PaperTable("estimates", title, headings, body, foot, [*notes, reading, *doubts])


def _ranks(result: VecmResult, notes: list[str]) -> PaperTable:
    def cells(test: RankEvidence) -> list[Cell]:
        chance = test.p_value if result.draws else test.p_value_asymptotic
        return [statistic(test.statistic, chance), "" if chance is None else Figure(chance, p_value(chance))]

    body = []
    for row, value in zip(result.ranks, result.eigenvalues, strict=True):
        null = f"r ≤ {row.rank}" if row.rank else "r = 0"
        body.append([null, statistic(value, decimals=4), *cells(row.trace), *cells(row.max_eigenvalue)])
    source = f"from a bootstrap of up to {result.draws:,} draws" if result.draws else "asymptotic"
    headings = ["Null", "Eigenvalue", "Trace", "p-value", "Max. eigenvalue", "p-value"]
    notes = [*notes, f"The p-values are {source}. {STARS}."]
    return PaperTable("ranks", "Tests of the cointegration rank", headings, body, [], notes)
