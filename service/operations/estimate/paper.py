"""Estimates as a table for a paper, with a column for each method."""

from collections.abc import Iterator, Mapping, Sequence

from cointegrate.service.operations.data import DataEcho
from cointegrate.service.operations.estimate.schema import Coefficient, Estimate, FailedEstimate
from cointegrate.service.operations.facts import term
from cointegrate.service.operations.paper import TERMS, lines, sample_note, tested_against
from cointegrate.service.reports.cells import decimals_for, in_brackets, interval, number, percent
from cointegrate.service.reports.labels import options_of, spelled, tuning
from cointegrate.service.reports.outline import ConfidenceSet
from cointegrate.service.reports.paper import STARS, Cell, Figure, Line, PaperTable

_REMARKS = {
    "ols": "The errors and stars of ols are not valid if x is endogenous.",
    "bootstrap_lr": "The stars on the slopes of bootstrap_lr come from its likelihood-ratio test. So do its "
    "confidence sets, which are more reliable than its standard errors.",
}


def methods_as_columns(
    result: DataEcho, fits: Sequence[Estimate | FailedEstimate], caution: str
) -> list[PaperTable]:
    """One table, or none if no method could run."""
    fitted = [fit for fit in fits if isinstance(fit, Estimate)]
    if not fitted:
        return []
    names = [fit.method.name for fit in fitted]
    columns = {
        f"{name} ({position})" if names.count(name) > 1 else name: fit
        for position, (name, fit) in enumerate(zip(names, fitted, strict=True), 1)
    }
    body: list[Line] = []
    for name in dict.fromkeys(name for fit in fitted for name in fit.coefficients):
        body += lines(term(result, name), [_cells(fit.coefficients.get(name)) for fit in fitted])
    for name in dict.fromkeys(name for fit in fitted for name in fit.deterministic):
        cells = [_cells(fit.deterministic.get(name), bare=_is_unbounded(fit)) for fit in fitted]
        body += lines(TERMS.get(name, name), cells)
    terms = (each for fit in fitted for each in (*fit.coefficients.items(), *fit.deterministic.items()))
    against = tested_against(result, ((name, found.null) for name, found in terms))
    failures = [fit for fit in fits if isinstance(fit, FailedEstimate)]
    notes = [
        caution,
        sample_note(result),
        f"Standard errors in brackets. {STARS}, two-sided, against {against}.",
        *(remark for name, remark in _REMARKS.items() if name in names),
        *_confidence_sets(result, columns),
        _settings(columns),
        *(f"{fit.method.name} could not run: {fit.error.detail}" for fit in failures),
    ]
    foot: list[Line] = [["N", *(Figure.of_count(fit.nobs) for fit in fitted)]]
    title = f"Long-run estimates: {term(result, result.y)}"
    return [PaperTable("estimates", title, ["", *columns], body, foot, notes)]


def _is_unbounded(fit: Estimate) -> bool:
    return any(None in found.conf_int for found in fit.coefficients.values())


def _cells(found: Coefficient | None, *, bare: bool = False) -> tuple[Cell, Cell]:
    """A standard error would suggest a precision that an unbounded set denies.

    The constant moves with the slopes, so beside such a set it is `bare` of its error and stars too.
    """
    if found is None:
        return "", ""
    decimals = decimals_for(found.std_error)
    estimate = Figure(found.estimate, number(found.estimate, decimals), None if bare else found.p_value)
    if None in found.conf_int:
        return estimate, "unbounded"
    return estimate, "" if bare or not found.std_error else in_brackets(found.std_error, decimals)


def _confidence_sets(result: DataEcho, columns: Mapping[str, Estimate]) -> Iterator[str]:
    """Those that a reader could not work out from the standard errors."""
    for heading, fit in columns.items():
        for name, found in fit.coefficients.items():
            if None in found.conf_int or (fit.method.name == "bootstrap_lr" and name in result.x):
                pieces = interval(ConfidenceSet(found.confidence_set))
                yield f"The {percent(fit.level)} set of {heading} for {term(result, name)} is {pieces}."


def _settings(columns: Mapping[str, Estimate]) -> str:
    """Methods of one name may differ in any option, so theirs are given in full."""
    chosen = {
        heading: tuning(fit.method) if heading == fit.method.name else spelled(options_of(fit.method))
        for heading, fit in columns.items()
    }
    settings = [f"{heading}: {text}" for heading, text in chosen.items() if text]
    return f"Settings of {'; '.join(settings)}." if settings else ""
