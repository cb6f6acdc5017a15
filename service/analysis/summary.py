"""The verdict, and what it means in plain English."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from engine.core.arrays import Array
from engine.core.errors import Note
from service.analysis.wording import duration, joined, p_value, to_precision
from service.operations.prepare import Prepared
from service.schemas.analysis import (
    CalibratedEstimate,
    Conclusion,
    Evidence,
    Integration,
    Order,
    Relation,
    Slope,
    Stability,
    Verdict,
)
from service.schemas.estimate import FailedEstimate

_SHORT_SAMPLE = 80
_NEARLY_I2 = 1.35
_POOR_COVERAGE = 0.1  # this far below the nominal level
_FURTHER_RELATION = 0.01  # the strength of evidence at which a second relation voids the first one's slopes


@dataclass(frozen=True, slots=True)
class Findings:
    prepared: Prepared
    integration: dict[str, Integration]
    tests: Evidence
    estimates: list[CalibratedEstimate | FailedEstimate]
    stability: Stability
    level: float

    @property
    def y(self) -> str:
        return self.prepared.sample.y.names[0]

    @property
    def subject(self) -> str:
        return joined(list(self.integration))

    @property
    def leader(self) -> CalibratedEstimate | None:
        return self.estimates[0] if isinstance(self.estimates[0], CalibratedEstimate) else None

    def of_order(self, order: Order) -> list[str]:
        return [name for name, found in self.integration.items() if found.order == order]

    def relations(self, significance: float) -> int:
        """The rank by the trace test, leaving aside full rank, which the unit-root tests speak to."""
        ranks = (self.tests.primary.ranks or [])[:-1]
        return next((row.rank for row in ranks if row.trace.p_value > significance), len(ranks))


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


def conclude(findings: Findings) -> Conclusion:
    primary, others = findings.tests.primary, findings.tests.others
    relation = None
    verdict: Verdict
    if notes := list(theory_notes(findings)):
        verdict, headline = (
            "not_applicable",
            "The data cannot tell: cointegration theory does not fit these series.",
        )
        sentences = [note.message for note in notes] + list(_remedies(findings))
    elif primary.reject:
        verdict, relation = "cointegrated", _relation(findings)
        headline, sentences = _found(findings, relation)
    elif primary.p_value <= 2 * primary.significance or 2 * sum(each.reject for each in others) > len(others):
        verdict, headline = (
            "inconclusive",
            f"The data cannot tell whether {findings.subject} share a long-run relation.",
        )
        sentences = [
            f"{_support(findings)} That is too little to claim a relation and too much to dismiss one.",
            "No long-run coefficient is reported as a finding. A longer span of data would help most.",
        ]
    else:
        verdict, headline = (
            "no_evidence",
            f"There is no evidence of cointegration between {findings.subject}.",
        )
        sentences = [
            _support(findings),
            "A regression of these levels on one another may be spurious, so no long-run coefficient is reported "
            "as a finding; model their changes instead.",
            "This does not prove that there is no relation: a slow or shifting one is easily missed.",
        ]
    if verdict != "not_applicable":
        sentences += _caveats(findings)
    summary = " ".join([headline, *sentences, *_log_hint(findings)])
    return Conclusion(
        verdict=verdict,
        cointegrated=verdict == "cointegrated",
        headline=headline,
        summary=summary,
        relation=relation,
    )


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
        yield f"Move {joined(stationary)} to `exog`, or leave {'it' if len(stationary) == 1 else 'them'} out, and run the analysis again."
    if smooth := findings.of_order("I(2)"):
        yield f"For {joined(smooth)}, try logs, growth rates (`transform`: `diff` or `log_diff`), or real values and ratios."


def _support(findings: Findings) -> str:
    primary, others = findings.tests.primary, findings.tests.others
    count = sum(each.reject for each in others)
    share = "none" if count == 0 else "each" if count == len(others) else str(count)
    outcome = "finds one" if primary.reject else "finds none"
    return (
        f"The test for a relation that was fixed in advance (Johansen's trace) {outcome} at the "
        f"{100 * primary.significance:g}% level ({p_value(primary.p_value)}), and {share} of the {len(others)} other "
        f"tests {'find' if 1 < count < len(others) else 'finds'} one."
    )


def _relation(findings: Findings) -> Relation | None:
    if not findings.leader or findings.relations(_FURTHER_RELATION) > 1:
        return None
    slopes, terms = {}, []
    for name in findings.leader.x:
        found = findings.leader.coefficients[name]
        low, high = found.conf_int
        if low is None or high is None:
            return None
        slopes[name] = Slope(estimate=found.estimate, conf_int=found.conf_int)
        terms.append(f"{to_precision(found.estimate, high - low)} × {_term(findings, name)}")
    terms += {"n": [], "c": ["constant"]}.get(findings.leader.trend, ["constant", "trend"])
    equation = f"{_term(findings, findings.y)} = {' + '.join(terms)}".replace("+ -", "− ")
    return Relation(equation=equation, coefficients=slopes)


def _term(findings: Findings, name: str) -> str:
    kind = findings.prepared.fields["transform"].get(name)
    return f"{kind}({name})" if kind else name


def _found(findings: Findings, relation: Relation | None) -> tuple[str, list[str]]:
    confirmed = 2 * sum(each.reject for each in findings.tests.others) >= len(findings.tests.others)
    strength = "evidence" if confirmed else "tentative evidence"
    count, sentences = findings.relations(_FURTHER_RELATION), [_support(findings)]
    if count > 1:
        sentences.append(
            "With more than one relation, any mix of them is also a relation, so the data cannot tell a single set of "
            "coefficients and none is reported as a finding. Analyse smaller groups, or screen the pairs."
        )
        return (
            f"There is {strength} that {findings.subject} are cointegrated, through at least {count} relations.",
            sentences,
        )
    if relation is None:
        sentences.append(
            "But the data cannot tell its size: the plausible coefficients have no bound, so none is reported as a "
            f"finding. That happens when adjustment is slow, or when {findings.y} plays little part in the relation."
        )
    else:
        sentences += [*_effects(findings, relation), *_dynamics(findings), *_doubts(findings)]
    return (
        f"There is {strength} that {findings.subject} share a long-run relation (are cointegrated).",
        sentences,
    )


def _effects(findings: Findings, relation: Relation) -> Iterator[str]:
    transforms, y, effects = findings.prepared.fields["transform"], findings.y, []
    for name, slope in relation.coefficients.items():
        low, high = (end or 0.0 for end in slope.conf_int)
        value, lower, upper = (to_precision(each, high - low) for each in (slope.estimate, low, high))
        interval = f"{100 * findings.level:g}% interval {lower} to {upper}"
        interval += ", which includes no effect" if low < 0 < high else ""
        if transforms.get(name) == transforms.get(y) == "log":
            effect = f"a 1% rise in {name} goes with a change of {value}% in {y}"
        else:
            rise = f"a rise of one unit in {_term(findings, name)}"
            effect = f"{rise} goes with a change of {value} in {_term(findings, y)}"
        effects.append(f"{effect} ({interval})")
    yield f"In the long run{', other things equal' if len(effects) > 1 else ''}, {'; '.join(effects)}."
    yield "This describes how the series move together, not what causes what."


def _dynamics(findings: Findings) -> Iterator[str]:
    adjustment = findings.leader and findings.leader.diagnostics.adjustment
    if adjustment and adjustment.half_life is not None:
        time = duration(adjustment.half_life, findings.prepared.frame.frequency)
        movers = [
            name for name, speed in adjustment.speed.items() if abs(speed.estimate) > 2 * speed.std_error
        ]
        through = f", with clear adjustment by {joined(movers)}" if movers else ""
        yield f"Half of a gap from the relation closes in {time}{through}."


def _doubts(findings: Findings) -> Iterator[str]:
    if (test := findings.stability.test) and test.reject:
        yield f"The relation does not look constant over the sample (Hansen's test, {p_value(test.p_value)}), so check it on recent data before relying on it."
    if findings.relations(findings.tests.primary.significance) > 1:
        yield "There are signs of a second relation; if it is real, these coefficients are one mix of the two."
    poor = [
        each.method.name
        for each in findings.estimates
        if isinstance(each, CalibratedEstimate)
        and any(
            (c.coverage or 0) < findings.level - _POOR_COVERAGE for c in (each.calibration or {}).values()
        )
    ]
    if poor:
        yield f"On simulated data like these, the intervals of {joined(poor)} were too narrow to trust."


def _caveats(findings: Findings) -> Iterator[str]:
    tests, nobs = findings.tests, findings.prepared.sample.nobs
    if tests.primary.reject and not any(each.reject for each in tests.others):
        smooth = [name for name, found in findings.integration.items() if (found.d or 0) > _NEARLY_I2]
        example = f" (here {joined(smooth)})" if smooth else ""
        yield (
            f"Treat a result that only one test supports with care: very smooth series{example}, breaks, or a "
            f"relation that leaves out {findings.y} can all produce it."
        )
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
    if growing := [name for name, values in rows if name not in transformed and _grows_in_proportion(values)]:
        yield f"The swings in {joined(growing)} grow with the level, so logs (`transform`) may suit better."
