"""The account of the relations that the tests have found."""

from collections.abc import Iterator

from cointegrate.service.operations.analyze import change_wording, theory_wording
from cointegrate.service.operations.analyze.findings import Account, Findings, decisive_p_value
from cointegrate.service.operations.analyze.relations import is_discredited
from cointegrate.service.operations.analyze.schema import CalibratedEstimate, LongRunRelation
from cointegrate.service.operations.analyze.wording import METHODS, duration, joined, p_value, to_precision

_MOST_EFFECTS, _MOST_RELATIONS = 4, 4  # that are put into words


def account(findings: Findings) -> Account:
    """For the verdict `cointegrated`."""
    answer = findings.answer
    opening = f"There is {'evidence' if _is_confirmed(findings) else 'tentative evidence'}"
    chance, rank = decisive_p_value(findings), answer.rank or 0
    claim = f"{findings.subject} share a long-run relation"
    if answer.theory:
        claim = theory_wording.claim(findings)
    slopes, shifts = list(theory_wording.slopes(findings)), list(change_wording.level_shifts(findings))
    if any(change.shift == "regime" for change in answer.changes):
        headline = f"{opening} that {findings.subject} share a long-run relation, which changed over time ({chance})."
        *changed, last = change_wording.new_slopes(findings)
        return Account(headline, changed, [[last, *slopes, *_position(findings)]])
    if rank > 1:
        if not answer.theory:
            claim = f"{findings.subject} are cointegrated, through {rank} relations"
        sizes, remarks = list(_several(findings)), [*_about_several(findings, rank), *_position(findings)]
        return Account(f"{opening} that {claim} ({chance}).", sizes, [remarks])
    headline = f"{opening} that {claim} ({chance})."
    if not answer.relations:
        reason = "No coefficient is reported, since the plausible values have no bound. That happens when "
        reason += f"adjustment is slow, or when {findings.y} has only a small part in the relation."
        size = "They cannot bound the slopes by themselves." if slopes else "The data cannot tell its size."
        return Account(headline, [*slopes, size, *shifts], [[reason]])
    size = f"In the long run, {effects(findings, answer.relations[0])}."
    if isinstance(leader := answer.estimates[0], CalibratedEstimate) and is_discredited(leader):
        size = "Its size is in doubt: on simulated data like these, the interval missed too often to trust."
    meaning = "This describes how the series move together, not what causes what."
    essentials = [*slopes, size, *shifts, *_dynamics(findings)]
    return Account(headline, essentials, [[*_position(findings), meaning], list(_doubts(findings))])


def _is_confirmed(findings: Findings) -> bool:
    """The single tests must estimate the slopes, so they cast no doubt on a theory's spread."""
    answer = findings.answer
    checks = [answer.tests.primary, *answer.tests.others]
    doubted = any(note.code == "unsafe_p_value" for note in findings.cautions) or any(
        (answer.integration[name].adf_p_value or 0) < 0.05 for name in findings.of_order("unclear")
    )
    return not doubted and (
        answer.theory is not None or 2 * sum(each.reject for each in checks) >= len(checks)
    )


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


def _several(findings: Findings) -> Iterator[str]:
    if not (relations := findings.answer.relations):
        yield "The relations could not be estimated; try fewer `lags` or fewer series."
    for number, relation in zip(("first", "second", "third", "fourth"), relations, strict=False):
        yield f"In the {number} relation, {effects(findings, relation)}."


def _about_several(findings: Findings, rank: int) -> Iterator[str]:
    trends = findings.prepared.sample.k + 1 - rank
    driven = "one common trend drives" if trends == 1 else f"{trends} common trends drive"
    yield f"By the sequence of trace tests, {driven} the series."
    if not (relations := findings.answer.relations):
        return
    if relations[0].y != findings.answer.y:
        yield f"The part of {findings.y} is too weak to solve a relation for it."
    if rank > _MOST_RELATIONS:
        yield "The table has all the relations."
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
    if isinstance(leader := findings.answer.estimates[0], CalibratedEstimate) and not findings.derived:
        yield from (note.message for note in leader.warnings if note.code == "x_adjusts")
    poor = [
        METHODS[each.method.name]
        for each in findings.answer.estimates
        if isinstance(each, CalibratedEstimate) and is_discredited(each)
    ]
    if poor:
        whose = (
            joined(poor)
            if len(poor) < 4 or METHODS["bootstrap_lr"] in poor
            else "most of the other estimators"
        )
        yield f"On simulated data like these, the intervals of {whose} were too narrow to trust."
