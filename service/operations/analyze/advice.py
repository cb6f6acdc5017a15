"""What to do next. The summary ends with the first step, and those with options become `suggestions`."""

from collections.abc import Iterator

import numpy as np

from cointegrate.engine.core.errors import Note, Suggestion
from cointegrate.engine.simulation.power import ENOUGH
from cointegrate.service.operations.analyze.findings import Findings
from cointegrate.service.operations.analyze.wording import joined
from cointegrate.service.operations.cautions import order_notes, suggesting_a_trend

Step = Suggestion | str  # words alone where no option applies it

_NEAR_ONE = (0.5, 2.0)  # slopes at which the series are in like units, so that one for one may be the theory
_SHORTEST_HALF = 40


def next_steps(findings: Findings) -> list[Step]:
    """Best first, and never empty."""
    if findings.answer.verdict == "not_applicable":
        return list(_if_not_applicable(findings))
    steps = [*_declare_events(findings), *_other_slopes(findings)]
    return [*steps, *(_if_found(findings) if findings.answer.cointegrated else _if_not_found(findings))]


def _take_logs(findings: Findings) -> Iterator[Step]:
    """Logs of some x alone are seldom the first thing to try."""
    advice = (
        each
        for note in findings.answer.warnings
        if note.code == "proportional_changes"
        for each in note.suggestions
    )
    yield from (each for each in advice if findings.answer.y in each.options["transform"])


def _if_not_applicable(findings: Findings) -> Iterator[Step]:
    names = findings.prepared.sample.levels.names
    orders = [findings.answer.integration[name].order for name in names]
    yield from _take_logs(findings)
    if "I(2)" in orders and not findings.answer.theory:
        yield from (each for note in order_notes(names, orders) for each in note.suggestions)
    if {"I(2)", "explosive"} & set(orders):
        yield "Try real values, ratios or growth rates."
    elif "I(0)" in orders:
        yield Suggestion("Fit an ARDL model, which can take stationary series.", {}, "/v1/ardl")
    else:
        yield "Leave out the frozen series, or cut the sample with `start` and `end`."


def _declare_events(findings: Findings) -> Iterator[Step]:
    """All at once, and ahead of other advice only if the verdict turns on them."""
    if findings.events and findings.grounds.overturned()[0]:
        options = findings.events.options
        dates = joined([date for each in options.values() for date in each])
        yield Suggestion(f"Declare what happened at {dates}, if you know the cause.", options)


def _other_slopes(findings: Findings) -> Iterator[Step]:
    theory, combined = findings.answer.theory, findings.answer.tests.combined
    if theory and combined and combined.reject and (theory.slopes_rejected or not theory.reject):
        yield Suggestion("Leave out `beta`, to see whether other slopes fit the data better.", {"beta": None})


def _test_a_theory(findings: Findings) -> Iterator[Step]:
    if findings.answer.theory:
        return
    sample = findings.prepared.sample
    if sample.k == 1:
        y, x = sample.levels.values[0]
        if _NEAR_ONE[0] < np.polyfit(x - x.mean(), y, 1)[0] < _NEAR_ONE[1]:
            reason = "If theory says that they move one for one, test that spread, which takes far less data."
            yield Suggestion(reason, {"beta": {sample.x.names[0]: 1.0}})
            return
    yield "If theory gives the slopes, test them with `beta`, which takes far less data."


def _if_found(findings: Findings) -> Iterator[Step]:
    answer, frame = findings.answer, findings.prepared.frame
    yield from _take_logs(findings)
    if not answer.relations and not answer.changes:
        yield from _test_a_theory(findings)
    half, test = len(frame.periods) // 2, answer.stability.test
    if test and test.reject and not answer.changes and half >= _SHORTEST_HALF:
        reason = "Check it on the later half of the sample, since it does not look constant."
        yield Suggestion(reason, {"start": frame.label(half)})
    if answer.changes:
        yield Suggestion(
            "Look at the breaks more closely, and at what happened on those dates.", {}, "/v1/breaks"
        )
    elif findings.derived:
        yield Suggestion("Fit an ARDL model to see how fast the effects arrive.", {}, "/v1/ardl")
    else:
        roles = {"y": answer.y, "x": answer.x} if findings.displaced_y else {}
        yield Suggestion("Fit a VECM for forecasts and responses to shocks.", roles, "/v1/vecm")


def _if_not_found(findings: Findings) -> Iterator[Step]:
    answer = findings.answer
    if answer.related_x:
        y, *x = answer.related_x
        reason = f"Analyse {findings.listed(*answer.related_x)} without {findings.y}."
        yield Suggestion(reason, {"y": y, "x": x})
    yield from _take_logs(findings)
    if answer.verdict == "no_evidence" and answer.power and answer.power.rate >= ENOUGH:
        yield Suggestion("Model the changes of these series, in a VECM of rank zero.", {}, "/v1/vecm")
    yield from _test_a_theory(findings)
    yield from suggesting_a_trend(Note("", ""), findings.prepared.sample).suggestions
    yield "Look for a longer sample, or for a series that the relation lacks."
