"""What can still be said when no relation is established: the power of the test, and a working estimate."""

import math
from collections.abc import Iterator

from cointegrate.engine.analysis.verdict import COMBINED_SHARE
from cointegrate.engine.simulation.power import ENOUGH
from cointegrate.service.operations.analyze import change_wording, theory_wording
from cointegrate.service.operations.analyze.account import effects
from cointegrate.service.operations.analyze.findings import Account, Findings, decisive_p_value
from cointegrate.service.operations.analyze.wording import METHODS, duration, p_value

_HOPELESS = 20  # times the sample


def no_finding(findings: Findings) -> Account:
    """For the verdicts `no_evidence` and `inconclusive`."""
    answer, grounds, chance = findings.answer, findings.grounds, decisive_p_value(findings)
    claim = f"{findings.subject} share a long-run relation"
    if answer.theory:
        claim = theory_wording.claim(findings)
    cannot_tell, shifts = f"The data cannot tell whether {claim}", list(change_wording.level_shifts(findings))
    if grounds.overturned()[0]:
        declared = p_value(float(grounds.declared[0]))
        doubt = f"The result changes once the huge shocks are declared, from {chance} to {declared}."
        return Account(f"{cannot_tell}.", [doubt], [shifts])
    if grounds.leaves_out_y()[0]:
        return _without_y(findings, chance)
    if grounds.rejects()[0]:  # then only a series that may be stationary by itself stands in the way
        alone = findings.listed(findings.prepared.sample.levels.names[grounds.stationary_alone().argmax()])
        doubt = (
            f"The test rejects ({chance}), but {alone} may be stationary by itself, which would give the same "
            "result with any partner."
        )
        return Account(f"{cannot_tell}.", [doubt], [shifts])
    if answer.theory:
        return _spread_wanders(findings, f"{cannot_tell} ({chance}).", chance)
    essentials, paragraphs = [_reach(findings)], [list(_chances(findings))]
    if answer.verdict == "inconclusive":
        doubt = "The tests show too little to claim one and too much to dismiss it."
        if grounds.combined[0] <= grounds.significance:
            doubt = f"Since breaks were sought too, a finding needed p ≤ {COMBINED_SHARE * grounds.significance:g}."
        return Account(f"{cannot_tell} ({chance}).", [doubt, *essentials], paragraphs)
    headline = (
        f"No long-run relation between {findings.subject} was found ({chance}), but one may have been missed."
    )
    if answer.power and answer.power.rate >= ENOUGH:
        headline = f"There is no evidence of cointegration between {findings.subject} ({chance})."
    return Account(headline, essentials, paragraphs)


def _without_y(findings: Findings, chance: str) -> Account:
    x = findings.listed(*findings.answer.x)
    headline = f"The data cannot tell whether {findings.y} has a long-run relation with {x} ({chance})."
    if findings.answer.verdict == "no_evidence":
        headline = f"No long-run relation of {findings.y} with {x} was found ({chance})."
    if findings.derived:
        reason = f"The system shows only that {findings.listed(*findings.derived)} is tied to another x."
    elif related := findings.answer.related_x:
        reason = f"But {findings.listed(*related)} are related to one another."
    else:
        reason = "The system shows a relation, but it may lie among the x alone."
    method = (
        f"The combined test finds any relation at all, so {findings.y} was tested with x held as they are."
    )
    return Account(headline, [reason], [[method, "A slow relation of its own could have been missed."]])


def _spread_wanders(findings: Findings, cannot_tell: str, chance: str) -> Account:
    combined = findings.answer.tests.combined
    not_found = f"No return of {theory_wording.spread(findings)} was found ({chance})."
    if combined and combined.reject:
        other = (
            f"With the slopes left free, the combined test does find a relation ({p_value(combined.p_value)})"
        )
        other += f", though it may leave out {findings.y}." if len(findings.answer.x) > 1 else "."
        headline = (
            not_found if findings.answer.theory and findings.answer.theory.slopes_rejected else cannot_tell
        )
        return Account(headline, [other, *theory_wording.slopes(findings)], [])
    headline = not_found if findings.answer.verdict == "no_evidence" else cannot_tell
    return Account(headline, ["A slow return, or one to a level that shifts, is easily missed."], [])


def _reach(findings: Findings) -> str:
    """What the test could have found."""
    power = findings.answer.power
    if not power:
        return "A slow or shifting relation is easily missed."
    if power.rate >= ENOUGH:
        return f"The test finds a relation like the best-fitting one {power.rate:.0%} of the time."
    if power.detectable_half_life is None:
        return "With these data the test has little power at any speed of adjustment, so none is ruled out."
    if power.detectable_half_life >= (power.half_life or math.inf):  # short-run roots can set both
        return f"The test finds a relation like the best-fitting one only {power.rate:.0%} of the time."
    time = duration(power.detectable_half_life, findings.prepared.frame.frequency)
    time = time.removeprefix("less than ")
    return f"Gaps that halve within {time} would probably have shown; slower ones are not ruled out."


def _chances(findings: Findings) -> Iterator[str]:
    power, prepared = findings.answer.power, findings.prepared
    if not power:
        return
    if power.half_life is None:
        yield "The best-fitting relation pulls the series together no more than chance does in unrelated series."
    else:
        yield (
            "Allowing for the bias in its speed, the best-fitting relation has a half-life of "
            f"{duration(power.half_life, prepared.frame.frequency)}, and in {prepared.sample.nobs:,} observations "
            f"the test finds such a relation {power.rate:.0%} of the time."
        )
    if power.rate < ENOUGH and power.nobs_needed and power.nobs_needed <= _HOPELESS * prepared.sample.nobs:
        yield f"Roughly {power.nobs_needed:,} observations would raise that to {ENOUGH:.0%}."


def working_estimate(findings: Findings) -> Iterator[str]:
    if estimate := findings.answer.working_estimate:
        condition = (
            "As a rough guide" if findings.answer.cointegrated else "If theory says that a relation exists"
        )
        yield f"{condition}, {METHODS[estimate.method]} gives a working estimate: {effects(findings, estimate)}."
        yield "That is no finding, and its interval may be far too short."
