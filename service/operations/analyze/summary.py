"""The verdict, and what it means in plain English."""

from collections.abc import Iterator

import numpy as np

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.errors import Note
from cointegrate.service.operations.analyze.findings import Findings, support
from cointegrate.service.operations.analyze.relation import account, relation_of
from cointegrate.service.operations.analyze.schema import (
    Conclusion,
    Verdict,
)
from cointegrate.service.operations.analyze.wording import joined, p_value

_SHORT_SAMPLE = 80
_NEARLY_I2 = 1.35


def _look(names: list[str]) -> str:
    return f"{joined(names)} {'looks' if len(names) == 1 else 'look'}"


def theory_notes(findings: Findings) -> Iterator[Note]:
    if names := findings.of_order("I(0)"):
        message = f"{_look(names)} stationary, so cointegration theory does not apply: it is about series that wander "
        yield Note("stationary_series", message + "without a fixed mean or trend line.")
    if names := findings.of_order("I(2)"):
        message = (
            f"{_look(names)} I(2): even the changes wander, as with a price level under shifting inflation. "
        )
        yield Note("i2_series", message + "The theory behind these methods does not apply to such series.")
    if names := findings.of_order("explosive"):
        message = (
            f"{_look(names)} explosive, growing faster than any random walk, and two such series pass for "
        )
        yield Note("explosive_series", message + "cointegrated whether or not they are related.")
    yield from (note for note in findings.prepared.notes if note.code == "frozen_series")


def conclude(findings: Findings) -> Conclusion:
    primary, relation = findings.tests.primary, None
    verdict: Verdict
    if notes := list(theory_notes(findings)):
        verdict, headline = (
            "not_applicable",
            "The data cannot tell: cointegration theory does not fit these series.",
        )
        sentences = [note.message for note in notes] + list(_remedies(findings))
    elif primary.reject and not _survives_events(findings):
        verdict = "inconclusive"
        headline = f"The data cannot tell whether {findings.subject} share a long-run relation."
        sentences = [
            support(findings),
            "That result rests on a few huge shocks, so no coefficient is reported.",
        ]
    elif primary.reject:
        verdict, relation = "cointegrated", relation_of(findings)
        headline, sentences = account(findings, relation)
    elif _mixed(findings):
        verdict, headline = (
            "inconclusive",
            f"The data cannot tell whether {findings.subject} share a long-run relation.",
        )
        sentences = [
            f"{support(findings)} That is too little to claim a relation and too much to dismiss one.",
            "No long-run coefficient is reported as a finding. A longer span of data would help most.",
        ]
    else:
        verdict, headline = (
            "no_evidence",
            f"There is no evidence of cointegration between {findings.subject}.",
        )
        sentences = [
            support(findings),
            "A regression of these levels on one another may be spurious, so no long-run coefficient is reported "
            "as a finding; model their changes instead.",
            "This does not prove that there is no relation: a slow or shifting one is easily missed.",
        ]
    sentences += _terms(findings)
    if verdict != "not_applicable":
        sentences += _caveats(findings)
    if verdict != "cointegrated":
        sentences += _log_hint(findings)
    summary = " ".join([headline, *sentences])
    return Conclusion(
        verdict=verdict,
        cointegrated=verdict == "cointegrated",
        headline=headline,
        summary=summary,
        relation=relation,
    )


def _survives_events(findings: Findings) -> bool:
    declared = findings.events.p_value if findings.events else None
    return declared is None or declared <= findings.tests.primary.significance


def _terms(findings: Findings) -> Iterator[str]:
    if any(note.code == "seasons_added" for note in findings.prepared.notes):
        period = findings.prepared.sample.seasonal
        yield f"The data have a seasonal pattern, so dummies for {period} seasons were added."
    if events := findings.events:
        yield from (note.message for note in events.notes)
        if events.p_value is not None:
            these = "it" if len(events.notes) == 1 else "these"
            yield f"With {these} declared, the deciding test gives {p_value(events.p_value)}."


def _textbook_rejects(findings: Findings) -> bool:
    primary = findings.tests.primary
    return primary.p_value_asymptotic is not None and primary.p_value_asymptotic <= primary.significance


def _mixed(findings: Findings) -> bool:
    """Whether "no evidence" would overstate a primary test that does not reject."""
    primary, dissent = findings.tests.primary, sum(each.reject for each in findings.tests.others)
    return primary.p_value <= 2 * primary.significance or dissent >= 2 or _textbook_rejects(findings)


def _remedies(findings: Findings) -> Iterator[str]:
    yield "The tests and estimates are therefore no finding."
    stationary = findings.of_order("I(0)")
    if len(stationary) == len(findings.integration):
        yield "An ordinary regression with lags suits these series."
    elif findings.y in stationary:
        yield f"Choose a wandering series as y, or explain {findings.y} by the changes in the others."
    elif len(stationary) == len(findings.integration) - 1:
        yield f"A stationary series cannot anchor {findings.y} in the long run; look for one that wanders too."
    elif stationary:
        yield f"Run the analysis again with {joined(stationary)} in `exog`, or left out."
    if smooth := findings.of_order("I(2)") + findings.of_order("explosive"):
        yield f"For {joined(smooth)}, try real values or ratios, or a `transform` to logs or growth rates."


def _caveats(findings: Findings) -> Iterator[str]:
    tests, nobs = findings.tests, findings.prepared.sample.nobs
    if tests.primary.reject and not any(each.reject for each in tests.others):
        smooth = [name for name, found in findings.integration.items() if (found.d or 0) > _NEARLY_I2]
        example = f" (here {joined(smooth)})" if smooth else ""
        yield (
            f"Treat a result that only one test supports with care: very smooth series{example}, breaks, or a "
            f"relation that leaves out {findings.y} can all produce it."
        )
    if not tests.primary.reject and _textbook_rejects(findings):
        textbook = p_value(tests.primary.p_value_asymptotic or 0)
        yield (
            f"The usual table for the main test would find a relation ({textbook}), "
            "but it ignores the length, short-run dynamics and volatility of these data."
        )
    if all(row.trace.p_value <= 0.01 for row in tests.primary.ranks or []):
        yield "The rank test also suggests that every series may be stationary, which would make this trivial."
    if unclear := findings.of_order("unclear"):
        verb = "wanders" if len(unclear) == 1 else "wander"
        yield f"It is unclear whether {joined(unclear)} {verb} like a random walk, as the methods assume."
    if tests.normalisation.matters:
        yield "The Engle-Granger verdict depends on which series is y; that of the main test does not."
    if nobs < _SHORT_SAMPLE:
        yield f"With only {nobs} observations, any conclusion is fragile."


def _grows_in_proportion(values: Array) -> bool:
    """Whether a positive series at least triples, and its changes grow with its level."""
    changes, high = np.abs(np.diff(values)), values[1:] > np.median(values[1:])
    tripled = 0 < 3 * values.min() < values.max()
    return bool(tripled and high.any() and changes[high].mean() > 1.5 * changes[~high].mean())


def _log_hint(findings: Findings) -> Iterator[str]:
    transformed = findings.prepared.fields["transform"]
    rows = zip(findings.integration, findings.prepared.frame.values, strict=False)
    growing = [name for name, values in rows if name not in transformed and _grows_in_proportion(values)]
    if len(growing) < len(
        findings.integration
    ):  # then it is more likely a rate than an amount, unless it drifts
        growing = [name for name in growing if findings.integration[name].trend == "ct"]
    if growing:
        yield f"The swings in {joined(growing)} grow with the level, so logs (`transform`) may suit better."
