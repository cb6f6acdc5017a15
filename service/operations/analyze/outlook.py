"""What can still be said when no relation is established: the power of the test, and a working estimate."""

import math
from collections.abc import Iterator

from cointegrate.engine.simulation.power import ENOUGH
from cointegrate.service.operations.analyze.account import effects
from cointegrate.service.operations.analyze.findings import Findings
from cointegrate.service.operations.analyze.wording import METHODS, duration

_HOPELESS = 20  # times the sample
_ROUGH = 0.5  # coverage


def chances(findings: Findings) -> Iterator[str]:
    power, prepared = findings.answer.power, findings.prepared
    frequency, nobs = prepared.frame.frequency, prepared.sample.nobs
    if not power:
        yield "This does not prove that there is no relation: a slow or shifting one is easily missed."
        return
    chance = f"in {nobs:,} observations the test finds such a relation {power.rate:.0%} of the time"
    if power.half_life is None:
        yield "The best-fitting relation pulls the series together no more than chance does in unrelated series."
    else:
        speed = f"the best-fitting relation has a half-life of {duration(power.half_life, frequency)}"
        yield f"Allowing for the bias in its speed, {speed}, and {chance}."
    if power.rate >= ENOUGH:
        yield "So it is unlikely to have been missed, and it is safer to model the changes of these series."
        return
    if power.nobs_needed and power.nobs_needed <= _HOPELESS * nobs:
        yield f"Roughly {power.nobs_needed:,} observations would raise that to {ENOUGH:.0%}."
    if power.detectable_half_life is None:
        yield f"At no speed would such a relation have been found {ENOUGH:.0%} of the time, so none is ruled out."
    elif power.detectable_half_life < (power.half_life or math.inf):  # short-run roots can set both
        time = duration(power.detectable_half_life, frequency)
        yield f"A half-life of {time} or less would probably have shown; a slower relation is not ruled out."


def working_estimate(findings: Findings) -> Iterator[str]:
    if estimate := findings.answer.working_estimate:
        is_found = findings.answer.cointegrated
        condition = f"If {findings.y} is part of it" if is_found else "If theory says that a relation exists"
        yield f"{condition}, {METHODS[estimate.method]} gives a working estimate: {effects(findings, estimate)}."
        if estimate.coverage is None:
            yield "That is no finding, and the coverage of its interval could not be checked."
        elif estimate.coverage < _ROUGH:
            yield (
                "That is no finding, and only a rough guide: the system as a whole points to another relation, and on "
                f"data simulated from it such an interval held the truth {estimate.coverage:.0%} of the time."
            )
        else:
            yield (
                "That is no finding. On simulated data with the fitted relation, such an interval held the truth "
                f"{estimate.coverage:.0%} of the time; with a slower relation it may do worse."
            )
