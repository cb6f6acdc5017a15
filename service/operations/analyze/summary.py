"""The verdict in plain English."""

from collections.abc import Iterator

import numpy as np

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.errors import Note
from cointegrate.service.operations.analyze import change_wording, outlook
from cointegrate.service.operations.analyze.account import account
from cointegrate.service.operations.analyze.findings import Findings, support
from cointegrate.service.operations.analyze.wording import joined, p_value

_SHORT_SAMPLE = 80
_NEARLY_I2 = 1.35


def summarise(findings: Findings, obstacles: list[Note]) -> tuple[str, str]:
    """The headline, and the summary that starts with it."""
    if obstacles:
        headline = "The data cannot tell: cointegration theory does not fit these series."
        sentences = [*(note.message for note in obstacles), *_remedies(findings), *_terms(findings)]
    else:
        headline, sentences = account(findings) if findings.answer.rank else _no_finding(findings)
        sentences = [
            *_covariates(findings),
            *sentences,
            *outlook.working_estimate(findings),
            *_terms(findings),
            *_caveats(findings),
        ]
    if not findings.answer.rank:
        sentences += _log_hint(findings)
    return headline, " ".join([headline, *sentences])


def _no_finding(findings: Findings) -> tuple[str, list[str]]:
    if findings.answer.verdict == "no_evidence":
        headline = f"There is no evidence of cointegration between {findings.subject}."
        return headline, [support(findings), *outlook.chances(findings)]
    headline = f"The data cannot tell whether {findings.subject} share a long-run relation."
    tested = [
        support(findings),
        *change_wording.second_test(findings),
        *change_wording.level_shifts(findings),
    ]
    rejects = findings.answer.tests.combined and findings.answer.tests.combined.reject
    if findings.grounds.overturned()[0]:
        shocks = (
            "rests on a few huge shocks"
            if rejects
            else "changes once the huge shocks named below are declared"
        )
        return headline, [support(findings), f"That result {shocks}."]
    if findings.grounds.rejects()[0]:  # then only a series that may be stationary by itself stands in the way
        names = findings.prepared.sample.levels.names
        alone = findings.listed(names[findings.grounds.stationary_alone().argmax()])
        doubt = f"But {alone} may be stationary by itself, which would give the same result with any partner."
        return headline, [*tested, doubt]
    doubt = "That is too little to claim a relation and too much to dismiss one."
    return headline, [*tested, doubt, *outlook.chances(findings)]


def _covariates(findings: Findings) -> Iterator[str]:
    yield from (
        note.message for note in findings.prepared.notes if note.code in ("stationary_series", "i2_series")
    )


def _terms(findings: Findings) -> Iterator[str]:
    if any(note.code == "seasons_added" for note in findings.prepared.notes):
        period = findings.prepared.sample.seasonal
        yield f"The data have a seasonal pattern, so dummies for {period} seasons were added."
    if events := findings.events:
        yield from (note.message for note in events.notes)
        if events.p_value is not None and findings.answer.verdict != "not_applicable":
            these = "it" if len(events.notes) == 1 else "these"
            yield f"With {these} declared, the combined test gives {p_value(events.p_value)}."


def _remedies(findings: Findings) -> Iterator[str]:
    yield "The tests and estimates are therefore no finding."
    stationary = findings.of_order("I(0)")
    wandering = [name for name in findings.answer.integration if name not in stationary]
    if not wandering:
        yield "An ordinary regression with lags suits these series."
    elif len(wandering) == 1:
        alone = findings.listed(*wandering)
        yield f"A stationary series cannot anchor {alone} in the long run."
        yield f"Look for one that wanders too, or use the changes in {alone}."
    if smooth := findings.of_order("I(2)") + findings.of_order("explosive"):
        yield f"For {joined(smooth)}, try real values or ratios, or a `transform` to logs or growth rates."


def _caveats(findings: Findings) -> Iterator[str]:
    tests, nobs = findings.answer.tests, findings.prepared.sample.nobs
    if findings.answer.rank and not findings.answer.changes and not any(each.reject for each in tests.others):
        smooth = [name for name, found in findings.answer.integration.items() if (found.d or 0) > _NEARLY_I2]
        example = f" (here {findings.listed(*smooth)})" if smooth else ""
        yield (
            f"Treat a result that no single-equation test supports with care: very smooth series{example}, "
            f"breaks, or a relation that leaves out {findings.y} can all produce it."
        )
    if findings.answer.rank:
        yield from (note.message for note in findings.cautions if note.code == "unsafe_p_value")
    elif not tests.primary.reject and findings.grounds.textbook[0] <= findings.grounds.significance:
        yield (
            f"The usual table for Johansen's test would find a relation "
            f"({p_value(tests.primary.p_value_asymptotic or 0)}), "
            "but it ignores the length, short-run dynamics and volatility of these data."
        )
    if all(row.trace.p_value <= 0.01 for row in tests.primary.ranks or []):
        yield "The rank test also suggests that every series may be stationary, which would make this trivial."
    if unclear := findings.of_order("unclear"):
        verb = "wanders" if len(unclear) == 1 else "wander"
        yield f"It is unclear whether {findings.listed(*unclear)} {verb} like a random walk, as the methods assume."
    yield from _other_sides(findings)
    if nobs < _SHORT_SAMPLE:
        yield f"With only {nobs} observations, any conclusion is fragile."


def _other_sides(findings: Findings) -> Iterator[str]:
    test, p_values = findings.answer.tests.combined, findings.answer.tests.normalisation.combined
    assert test
    if differing := {name: p for name, p in p_values.items() if (p <= test.significance) != test.reject}:
        name = max(differing, key=lambda name: abs(differing[name] - test.p_value))
        other = f"with {findings.listed(name)} there, the combined test gives {p_value(differing[name])}"
        yield f"The result depends on which series is on the left: {other}."


def _grows_in_proportion(values: Array) -> bool:
    """Whether a positive series at least triples, and its changes grow with its level."""
    changes, high = np.abs(np.diff(values)), values[1:] > np.median(values[1:])
    tripled = 0 < 3 * values.min() < values.max()
    return bool(tripled and high.any() and changes[high].mean() > 1.5 * changes[~high].mean())


def _log_hint(findings: Findings) -> Iterator[str]:
    transformed = findings.prepared.fields["transform"]
    names = findings.prepared.sample.levels.names
    rows = zip(names, findings.prepared.frame.values, strict=False)
    growing = [name for name, values in rows if name not in transformed and _grows_in_proportion(values)]
    if len(growing) < len(names):  # then it is more likely a rate than an amount, unless it drifts
        growing = [name for name in growing if findings.answer.integration[name].trend == "ct"]
    if growing:
        yield f"The swings in {joined(growing)} grow with the level, so logs (`transform`) may suit better."
