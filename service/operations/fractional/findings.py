"""The fractional model's finding in words, the reasons to doubt it, and when the analysis points to it."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import compress

import numpy as np

from cointegrate.engine.checks.events import suspected_events
from cointegrate.engine.core.deterministic import Trend
from cointegrate.engine.core.errors import InputError, Note, Suggestion
from cointegrate.engine.core.level_terms import net
from cointegrate.engine.core.long_memory import HIGHEST, LOWEST
from cointegrate.engine.core.persistence import drifts
from cointegrate.engine.core.rank import listed
from cointegrate.engine.systems.fractional.model import FractionalModel, Memories
from cointegrate.engine.systems.fractional.signs import merely_slow, plainly_fractional
from cointegrate.service.operations.cautions import event_note, growth_notes
from cointegrate.service.operations.data import DataFields
from cointegrate.service.operations.facts import term
from cointegrate.service.operations.fractional.schema import FractionalResult
from cointegrate.service.operations.prepare import Prepared, Roles, prepare
from cointegrate.service.reports import labels

_AT_A_BOUND = 1e-4


def headline(result: FractionalResult) -> str:
    y, x = term(result, result.y), labels.listed([term(result, name) for name in result.x])
    match result.tests.cointegration.reject:
        case None:
            return f"The memory of {y}, {x} and their gap, with no test of a relation."
        case True:
            return f"{y} is fractionally cointegrated with {x}."
    return f"There is no evidence that {y} is fractionally cointegrated with {x}."


def about_the_data(prepared: Prepared, model: FractionalModel, memories: Memories) -> Iterator[Note]:
    sample = prepared.sample
    yield from growth_notes(sample, prepared.frame)
    yield from (event_note(event, prepared.frame) for event in suspected_events(model.reading(sample)))
    levels = model.view(sample).levels
    if sample.trend == "c" and (names := list(compress(levels.names, drifts(levels)[0]))):
        message = (
            f"There seems to be a drift in {listed(names)}, which passes for memory, and which two series "
        )
        message += 'can share without any relation. Use `"trend": "ct"`.'
        yield Note("drift", message).suggesting("Allow for a linear trend.", trend="ct")
    if names := list(compress([*levels.names, "the gap"], merely_slow(memories, model.bandwidth))):
        message = (
            f"The memory of {labels.listed(names)} seems to be neither 0 nor 1, but an ordinary ARMA model of the "
            "levels or the changes fits about as well. A slow autoregression passes for long memory."
        )
        yield Note("may_be_short_memory", message, "info")
    if (sample.is_shift & sample.is_lasting).sum() > 1:
        message = (
            "Several shifts in level are taken out, and they take some of the slow movement with them. The "
            "estimates of memory are then too low, by about 0.1 with three breaks, and their intervals miss more often."
        )
        yield Note("memory_understated", message)
    if sample.clock is not None:
        yield Note("gaps_ignored", "Memory is measured as if the rows that remain were evenly spaced.")


def _is_unbalanced(result: FractionalResult) -> bool:
    """Whether the intervals of y and of the x with the most memory lie apart."""
    strongest = max((result.memory[name] for name in result.x), key=lambda each: each.estimate)
    (y_low, y_high), (x_low, x_high) = np.array([result.memory[result.y].conf_int, strongest.conf_int])
    return bool(y_low > x_high or x_low > y_high)


def about_the_answer(result: FractionalResult) -> Iterator[Note]:
    if result.tests.cointegration.reject is False:
        message = "The gap's memory is not clearly below that of the series, so the slopes are no finding."
        yield Note("no_relation", message)
    if result.tests.equal_memory.reject or _is_unbalanced(result):
        message = (
            "The series differ in memory. A relation needs y to have as much as the x with the most, and no more. "
            "A noisy gap or autocorrelated shocks can also cause this; compare a lower `bandwidth`."
        )
        yield Note("unequal_memory", message)
    estimates = [each.estimate for each in (*result.memory.values(), result.gap_memory)]
    if min(estimates) < LOWEST + _AT_A_BOUND or max(estimates) > HIGHEST - _AT_A_BOUND:
        message = (
            f"An estimate of memory lies at an end of the range that is searched, {LOWEST} to {HIGHEST}, so "
        )
        yield Note(
            "memory_at_bound", message + "its interval and the tests are unreliable. Check `transform`."
        )


def long_memory_suggestions(request: DataFields, roles: Roles, found_breaks: list[str]) -> list[Suggestion]:
    """For the analysis: this route, if the memory of a series or of the gap is plainly neither 0 nor 1.

    A break passes for long memory, so the memory must remain with a new level at each of the `found_breaks`.
    """
    request = request.model_copy(update={"breaks": [*request.breaks, *found_breaks]})
    with np.errstate(all="ignore"), suppress(InputError):
        sample = replace(prepare(request, roles).sample, exog_enters="levels")
        has_trend = sample.trend in ("ct", "ctt") or drifts(net(sample).levels).any()
        trend: Trend = "ct" if has_trend else "c"
        found = plainly_fractional(replace(sample, trend=trend))
        if names := list(compress([*sample.levels.names, "the gap"], found)):
            reason = f"Allow for long memory: that of {labels.listed(names)} is plainly neither 0 nor 1."
            options = {"trend": trend} if trend != sample.trend else {}
            seasons = (
                {"seasonal": sample.seasonal} if sample.seasonal else {}
            )  # the analysis may have added them
            return [Suggestion(reason, options | seasons, "/v1/fractional")]
    return []
