"""An ARDL model as a table for a paper: the long run, the equation of the changes, and the bounds tests."""

from cointegrate.service.operations.ardl.schema import ArdlLongRun, ArdlResult, ArdlTerm
from cointegrate.service.operations.ardl.terms import BOUNDS_TESTS, coefficients
from cointegrate.service.operations.facts import term
from cointegrate.service.operations.paper import TERMS, sample_note, stacked, statistic
from cointegrate.service.reports.cells import decimals_for, interval, percent
from cointegrate.service.reports.outline import ConfidenceSet
from cointegrate.service.reports.paper import STARS, Figure, Line, PaperTable


def _line(label: str, found: ArdlTerm) -> Line:
    """A long-run coefficient has its set in place of stars, which would rest on the less reliable standard error."""
    label = TERMS.get(label, label)
    if isinstance(found, ArdlLongRun):
        pieces = interval(ConfidenceSet(found.confidence_set), decimals_for(found.std_error))
        return [label, *stacked(found), pieces]
    return [label, *stacked(found, found.p_value_asymptotic), ""]


def table(result: ArdlResult) -> PaperTable:
    terms, y = coefficients(result), term(result, result.y)
    body: list[Line] = []
    titles = {"long_run": "Long run", "shifts": "Shifts", "error_correction": f"Equation of Δ{y}"}
    for part, title in titles.items():
        if terms[part]:
            body += [[title, "", "", ""], *(_line(label, found) for label, found in terms[part].items())]
    tests = {label: getattr(result.bounds, name) for name, label in BOUNDS_TESTS.items()}
    foot: list[Line] = [
        [label, statistic(test.statistic, test.p_value), "", ""] for label, test in tests.items()
    ]
    foot.append(["N", Figure.of_count(result.nobs), "", ""])
    source = f"on the coefficients and from {result.draws:,} bootstrap draws on the tests."
    notes = [
        "" if result.verdict == "relation" else result.headline,
        sample_note(result),
        f"Case {result.case}. Standard errors ({result.covariance}) in brackets. {STARS}, from Student's t",
        source if result.draws else "alone.",
    ]
    title = f"ARDL({', '.join(map(str, result.orders.values()))}) estimates: {y}"
    headings = ["", "Estimate", "Std. error", f"{percent(result.level)} interval"]
    return PaperTable("estimates", title, headings, body, foot, notes)
