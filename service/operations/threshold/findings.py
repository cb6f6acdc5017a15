"""A threshold model's finding in words, and the reasons to doubt it."""

from collections.abc import Iterator
from itertools import compress

import numpy as np

from cointegrate.engine.checks.events import suspected_events
from cointegrate.engine.checks.orders import integration
from cointegrate.engine.core.errors import Note
from cointegrate.engine.systems.threshold.base import ThresholdModel
from cointegrate.service.operations.cautions import event_note, growth_notes, order_notes
from cointegrate.service.operations.facts import term
from cointegrate.service.operations.prepare import Prepared
from cointegrate.service.operations.threshold.schema import RegimeName, ThresholdResult
from cointegrate.service.reports.cells import number
from cointegrate.service.reports.labels import listed

_LEAST_TRIM = 0.05
_STICKY = 0.25  # the share of periods without a change, from which a series is sticky
_STEP_EXPLAINS = 1 / 3  # the share of the gap's variance, from which one step in it suggests a break
_BARELY_CLOSES = 1.5  # |ρ|·√N. The slopes' error moves the gap by about its inverse, in shocks
_SAME_SPEED = 2.0  # standard errors, within which the corrected speed is no news


def _level(value: float) -> str:
    return f"{value:.3g}".replace("-", "−")


def _is_centred(result: ThresholdResult) -> bool:
    return result.model != "vecm" and result.trend != "n"


def condition(result: ThresholdResult, regime: RegimeName) -> str:
    """When a regime is in force, as it reads after "when"."""
    subject = "the gap's last change" if result.model == "mtar" else "the gap"
    low, high = _level(result.thresholds[0]), _level(result.thresholds[-1])
    where = {"below": f"below {low}", "inside": f"between {low} and {high}", "above": f"{high} or above"}
    return f"{subject} is {where[regime]}"


def gap_definition(result: ThresholdResult) -> str:
    """The scale of the thresholds."""
    if _is_centred(result):
        return f"y − β'x less its deterministic terms, which average {_level(result.gap_offset)}"
    return "y − β'x, not centred"


def headline(result: ThresholdResult) -> str:
    y, x = term(result, result.y), listed([term(result, name) for name in result.x])
    cointegration, linearity = result.tests.cointegration, result.tests.linearity
    gap = f"gap between {y} and {x}"
    if linearity.reject is None:
        return f"The {gap} in {len(result.regimes)} regimes, with no test."
    if cointegration and not cointegration.reject:
        return f"There is no evidence that the {gap} closes."
    if not linearity.reject:
        return f"The {gap} {'closes, with' if cointegration else 'shows'} no clear sign of a threshold."
    if result.model == "vecm":  # its test may reject for the constants or the lags alone
        return f"{y} and {x} move in one way when {condition(result, 'below')}, and in another above that."

    scale = ", measured from its mean" if _is_centred(result) and result.model != "mtar" else ""
    left = {name: abs(1 + each.rho.estimate) for name, each in result.regimes.items()}  # after a period
    if result.model == "band" and max(left["below"], left["above"]) < min(left["inside"], 1):
        low, high = map(_level, result.thresholds)
        return f"The {gap} closes faster outside a band from {low} to {high}{scale}."
    fastest = min(left, key=left.__getitem__)
    if min(each.rho.estimate for each in result.regimes.values()) <= -2 or left[fastest] >= 1:
        return f"The {gap} moves differently by regime, but the fitted speeds do not show it closing."
    when = condition(result, fastest).replace("the gap is", "it is")
    return f"The {gap} closes fastest when {when}{scale}."


def about_the_data(prepared: Prepared, model: ThresholdModel) -> Iterator[Note]:
    sample = prepared.sample
    names, levels = sample.levels.names, sample.levels.values[0]
    yield from order_notes(names, integration(sample, levels).orders)
    yield from growth_notes(sample, prepared.frame)
    yield from (event_note(event, prepared.frame) for event in suspected_events(model.reading(sample)))
    sticky = list(compress(names, (np.diff(levels) == 0).mean(axis=1) >= _STICKY))
    if sticky and model.name != "vecm":
        message = (
            f"In many periods there is no change in {listed(sticky)}. A price that moves seldom, and then by a lot, "
            "can pass for one that adjusts asymmetrically. The test of the model `vecm` is not misled by that."
        )
        yield Note("sticky_series", message).suggesting("Check with a more robust test.", model="vecm")


def about_the_answer(result: ThresholdResult, model: ThresholdModel) -> Iterator[Note]:
    yield from _about_the_tests(result)
    yield from _about_the_speeds(result)
    slowest = max(result.regimes[name].corrected_rho for name in ("below", "above"))
    if (
        result.draws
        and not model.beta
        and model.name != "mtar"
        and slowest > -_BARELY_CLOSES / result.nobs**0.5
    ):
        message = (
            "On one side the gap barely closes, so the slopes are poorly estimated. That blurs the regimes: the other "
            "side may be faster than even its interval says. Give `beta` if you know it."
        )
        yield Note("blurred_regimes", message)
    unbounded = any(each.rho.conf_int and None in each.rho.conf_int for each in result.regimes.values())
    untested = any(
        test and test.p_value is None for test in (result.tests.cointegration, result.tests.linearity)
    )
    if result.draws and (unbounded or untested):
        message = (
            "Too many draws left a regime with too few rows, or exploded, so a p-value or the ends of the "
            "intervals are null. Use a lower `trim`, a more central `threshold`, or fewer lags."
        )
        yield Note("draws_failed", message)


def _about_the_tests(result: ThresholdResult) -> Iterator[Note]:
    cointegration, linearity = result.tests.cointegration, result.tests.linearity
    if cointegration is None:
        message = (
            "The threshold VECM takes the relation for granted. The model `kink`, or /v1/test, tests for one."
        )
        yield Note("relation_assumed", message, "info").suggesting("Test for a relation too.", model="kink")
    elif cointegration.reject is False:
        message = (
            "No relation is shown. The test of linearity presumes one, so it and the speeds may mean nothing."
        )
        yield Note("no_relation", message)
    if linearity.reject is False:
        message = (
            "Linearity is not rejected, which shows little: on a few hundred rows the test often misses even a "
            "large difference in speed. The threshold and the difference between the regimes may be chance."
        )
        note = Note("linearity_not_rejected", message, "info")
        is_related = not cointegration or cointegration.reject
        yield (
            note.suggesting("Study the relation with one speed.", route="/v1/analyze") if is_related else note
        )
    if linearity.reject and _explained_by_a_step(result.path.gap) > _STEP_EXPLAINS:
        message = (
            "The gap lies on one side of its mean for a long stretch at the start or the end of the sample. A shift "
            "in the relation looks like that, and can pass for a slow regime. Declare it in `breaks` if there is one."
        )
        yield Note("shift_or_threshold", message).suggesting("Search for a break.", route="/v1/breaks")


def _explained_by_a_step(gap: list[float]) -> float:
    """The R² of the best single shift in the gap's mean."""
    centred, before = np.subtract(gap, np.mean(gap)), np.arange(1, len(gap))
    explained = centred.cumsum()[:-1] ** 2 * len(gap) / (before * (len(gap) - before))
    return float(explained.max() / (centred @ centred))


def _about_the_speeds(result: ThresholdResult) -> Iterator[Note]:
    regimes, is_found = result.regimes, result.tests.linearity.reject
    outer = {
        name: regimes[name] for name in regimes if name != "inside"
    }  # inside a band, the speed is mostly noise
    differs = any(
        abs(each.corrected_rho - each.rho.estimate) > _SAME_SPEED * each.rho.std_error
        for each in outer.values()
    )
    is_tar = result.model == "tar"
    if _is_centred(result) and result.model != "kink" and (is_tar or (is_found and differs)):
        corrected = " and ".join(f"{number(each.corrected_rho, 2)} {name}" for name, each in outer.items())
        message = (
            f"`{result.model}` pulls the gap toward its mean, but with unequal speeds the gap rests elsewhere. That "
            f"biases the speeds, half-lives and adjustments. The corrected speeds are {corrected}. The intervals "
            "allow for the difference."
        )
        note = Note("biased_speeds", message)
        yield note.suggesting("Let the gap rest at a level of its own.", model="kink") if is_tar else note
    if result.model == "band":
        message = (
            "Each speed is the share of the whole gap that closes in a period. If the gap returns only to the edge "
            "of the band, the part beyond that edge closes much faster than these speeds and half-lives say."
        )
        yield Note("speeds_toward_zero", message, "info")
    smallest = min(each.nobs for each in regimes.values())
    if result.trim and is_found and smallest <= result.trim * result.nobs + 1:
        message = (
            "A regime has as few rows as `trim` allows. The true threshold may lie further out, and that "
            "regime's speed is then a blend of two."
        )
        note = Note("threshold_at_edge", message)
        yield note.suggesting("Search further out.", trim=_LEAST_TRIM) if result.trim > _LEAST_TRIM else note
