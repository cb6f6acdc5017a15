"""The account of the relations that the tests have found."""

from collections.abc import Iterator

from cointegrate.service.operations.analyze import change_wording
from cointegrate.service.operations.analyze.findings import Findings, support
from cointegrate.service.operations.analyze.schema import CalibratedEstimate, LongRunRelation
from cointegrate.service.operations.analyze.wording import METHODS, duration, joined, p_value, to_precision

_POOR_COVERAGE = 0.1  # this far below the nominal level
_MOST_EFFECTS, _MOST_RELATIONS = 4, 4  # that are put into words


def account(findings: Findings) -> tuple[str, list[str]]:
    """The headline and the sentences that follow it."""
    checks = [findings.answer.tests.primary, *findings.answer.tests.others]
    doubted = any(note.code == "unsafe_p_value" for note in findings.cautions) or any(
        (findings.answer.integration[name].adf_p_value or 0) < 0.05 for name in findings.of_order("unclear")
    )
    confirmed = 2 * sum(each.reject for each in checks) >= len(checks) and not doubted
    opening = f"There is {'evidence' if confirmed else 'tentative evidence'}"
    sentences = [
        support(findings),
        *change_wording.second_test(findings),
        *change_wording.level_shifts(findings),
    ]
    if any(change.shift == "regime" for change in findings.answer.changes):
        headline = f"{opening} that {findings.subject} share a long-run relation, which changed over time."
        return headline, [*sentences, *change_wording.new_slopes(findings), *_position(findings)]
    if (rank := findings.answer.rank or 0) > 1:
        headline = f"{opening} that {findings.subject} are cointegrated, through {rank} relations."
        return headline, [*sentences, *_several(findings, rank), *_position(findings)]
    if not findings.answer.relations:
        sentences.append(
            "The plausible coefficients have no bound, so none is reported as a finding. That happens when "
            f"adjustment is slow, or when the relation leaves {findings.y} out."
        )
        doubt = f"the data cannot tell its size, or whether {findings.y} is part of it"
        among = "between" if findings.prepared.sample.k == 1 else "among"
        return f"{opening} of a long-run relation {among} {findings.subject}, but {doubt}.", sentences
    sentences += [
        f"In the long run, {effects(findings, findings.answer.relations[0])}.",
        "This describes how the series move together, not what causes what.",
        *_dynamics(findings),
        *_position(findings),
        *_doubts(findings),
    ]
    return f"{opening} that {findings.subject} share a long-run relation (are cointegrated).", sentences


def effects(findings: Findings, relation: LongRunRelation) -> str:
    transforms, y, clauses, last = findings.prepared.fields["transform"], relation.y, [], ""
    for name, slope in list(relation.coefficients.items())[:_MOST_EFFECTS]:
        low, high = slope.conf_int
        if low is None or high is None:
            clauses.append(f"the effect of {findings.listed(name)} has no bound")
            continue
        width = 2 * min(slope.estimate - low, high - slope.estimate) or high - low  # a set can be lopsided
        size, lower, upper = (to_precision(each, width) for each in (slope.estimate, low, high))
        interval = f"{lower} to {upper}{', which includes zero' if low < 0 < high else ''}"
        if transforms.get(name) == transforms.get(y) == "log":
            rise, change, of = f"a 1% rise in {name}", f"{size}%", y
        else:
            rise, change, of = f"a unit rise in {findings.listed(name)}", size, findings.listed(y)
        if of == last:
            clauses.append(f"{rise} with {change} ({interval})")
        else:
            interval = f"{100 * findings.answer.level:g}% interval {interval}"
            clauses.append(f"{rise} goes with a change of {change} in {of} ({interval})")
        last = of
    more = len(relation.coefficients) - len(clauses)
    text = "; ".join(clauses + [f"the table has {more} more"] * bool(more))
    return text if len(relation.coefficients) == 1 else f"other things equal, {text}"


def _several(findings: Findings, rank: int) -> Iterator[str]:
    trends = findings.prepared.sample.k + 1 - rank
    driven = "one common trend drives" if trends == 1 else f"{trends} common trends drive"
    yield f"By the sequence of trace tests, {driven} the series."
    if not (relations := findings.answer.relations):
        yield "The relations could not be estimated; try fewer `lags` or fewer series."
        return
    if relations[0].y != findings.answer.y:
        yield f"{findings.y} has no clear part in any relation."
    for number, relation in zip(("first", "second", "third", "fourth"), relations, strict=False):
        yield f"In the {number} relation, {effects(findings, relation)}."
    if rank > _MOST_RELATIONS:
        yield "The table has the rest."
    yield "Any mix of these relations is a relation too, so this is one of many ways to write them."


def _dynamics(findings: Findings) -> Iterator[str]:
    adjustment = findings.answer.adjustment
    if adjustment and adjustment.half_life is not None:
        time = duration(adjustment.half_life, findings.prepared.frame.frequency)
        movers = [
            name for name, speed in adjustment.speed.items() if abs(speed.estimate) > 2 * speed.std_error
        ]
        through = f", with clear adjustment by {findings.listed(*movers)}" if movers else ""
        yield f"Half of a gap from the relation closes in {time}{through}."


def _position(findings: Findings) -> Iterator[str]:
    if (findings.answer.relations or findings.answer.changes) and (spread := findings.answer.spread):
        y = findings.answer.relations[0].y if findings.answer.relations else findings.answer.y
        frame, which = findings.prepared.frame, "the" if findings.answer.rank == 1 else "the first"
        when = f"In the last period ({frame.label(-1)})" if frame.frequency else "In the last period"
        side = "above" if spread.z_score > 0 else "below"
        place = (
            f"{abs(spread.z_score):.1f} standard deviations {side}" if abs(spread.z_score) >= 0.05 else "on"
        )
        yield f"{when}, {findings.listed(y)} stood {place} {which} relation."


def _doubts(findings: Findings) -> Iterator[str]:
    if (test := findings.answer.stability.test) and test.reject:
        yield f"The relation does not look constant over the sample (Hansen's Lc test, {p_value(test.p_value)})."
        yield "Check it on recent data before relying on it."
    if isinstance(leader := findings.answer.estimates[0], CalibratedEstimate):
        yield from (note.message for note in leader.warnings if note.code == "x_adjusts")
    least = findings.answer.level - _POOR_COVERAGE
    poor = [
        METHODS[each.method.name]
        for each in findings.answer.estimates
        if isinstance(each, CalibratedEstimate)
        and any((own.coverage or 0) < least for own in (each.calibration or {}).values())
    ]
    if poor:
        whose = (
            joined(poor)
            if len(poor) < 4 or METHODS["bootstrap_lr"] in poor
            else "most of the other estimators"
        )
        yield f"On simulated data like these, the intervals of {whose} were too narrow to trust."
