"""The account of a relation that the tests have found."""

from collections.abc import Iterator

from cointegrate.service.operations.analyze.findings import Findings, support
from cointegrate.service.operations.analyze.schema import (
    CalibratedEstimate,
    Relation,
    Slope,
)
from cointegrate.service.operations.analyze.wording import duration, joined, p_value, to_precision

_POOR_COVERAGE = 0.1  # this far below the nominal level
_FURTHER_RELATION = 0.01  # the strength of evidence at which a second relation voids the first one's slopes


def relation_of(findings: Findings) -> Relation | None:
    """The leading estimator's slopes, if they can stand as a finding."""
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
    terms += [kind for kind in ("seasons", "breaks", "outliers") if getattr(findings.leader, kind)]
    terms += [f"effect of {name}" for name in findings.leader.exog]
    equation = f"{_term(findings, findings.y)} = {' + '.join(terms)}".replace("+ -", "− ")
    return Relation(equation=equation, coefficients=slopes)


def _term(findings: Findings, name: str) -> str:
    kind = findings.prepared.fields["transform"].get(name)
    return f"{kind}({name})" if kind else name


def account(findings: Findings, relation: Relation | None) -> tuple[str, list[str]]:
    """The headline and the sentences that follow it."""
    confirmed = 2 * sum(each.reject for each in findings.tests.others) >= len(findings.tests.others)
    strength = "evidence" if confirmed else "tentative evidence"
    count, sentences = findings.relations(_FURTHER_RELATION), [support(findings)]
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
            "The plausible coefficients have no bound, so none is reported as a finding. That happens when "
            f"adjustment is slow, or when the relation leaves {findings.y} out."
        )
        doubt = f"the data cannot tell its size, or whether {findings.y} is part of it"
        return f"There is {strength} of a long-run relation among {findings.subject}, but {doubt}.", sentences
    sentences += [*_effects(findings, relation), *_dynamics(findings), *_doubts(findings)]
    headline = f"There is {strength} that {findings.subject} share a long-run relation (are cointegrated)."
    return headline, sentences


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
        yield f"The relation does not look constant over the sample (Hansen's test, {p_value(test.p_value)})."
        yield "Check it on recent data before relying on it."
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
