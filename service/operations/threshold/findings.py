"""A threshold model's finding in words, and the reasons to doubt it."""

from collections.abc import Iterator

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


def condition(result: ThresholdResult, regime: RegimeName, gap: str = "it") -> str:
    """When a regime is in force, as it reads after "when". `gap` is what to call the gap."""
    subject = "the gap's last change is" if result.model == "mtar" else f"{gap} is"
    low, high = (f"{value:.3g}".replace("-", "−") for value in (result.thresholds[0], result.thresholds[-1]))
    where = {"below": f"below {low}", "inside": f"between {low} and {high}", "above": f"{high} or above"}
    return f"{subject} {where[regime]}"


def headline(result: ThresholdResult) -> str:
    y, x = term(result, result.y), listed([term(result, name) for name in result.x])
    cointegration, linearity = result.tests.cointegration, result.tests.linearity
    if linearity.reject is None:
        return f"The gap between {y} and {x} in {len(result.regimes)} regimes, with no test."
    if cointegration and not cointegration.reject:
        return f"There is no evidence that the gap between {y} and {x} closes."
    if not linearity.reject:
        closes = " closes, with" if cointegration else " shows"
        return f"The gap between {y} and {x}{closes} no clear sign of a threshold."
    fastest = min(result.regimes, key=lambda name: result.regimes[name].rho.estimate)
    if result.model == "vecm":  # its test may reject for the constants or the lags alone
        speed = number(result.regimes[fastest].rho.estimate, 2)
        return f"{y} and {x} adjust in two regimes. The gap's speed is {speed} when {condition(result, fastest)}."
    return f"The gap between {y} and {x} closes fastest when {condition(result, fastest)}."


def about_the_data(prepared: Prepared, model: ThresholdModel) -> Iterator[Note]:
    sample = prepared.sample
    yield from order_notes(sample.levels.names, integration(sample, sample.levels.values[0]).orders)
    yield from growth_notes(sample, prepared.frame)
    yield from (event_note(event, prepared.frame) for event in suspected_events(model.reading(sample)))


def about_the_answer(result: ThresholdResult) -> Iterator[Note]:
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
    if result.model == "tar":
        message = (
            "`tar` pulls the gap toward its mean, but with unequal speeds the gap rests elsewhere. The speeds are "
            "then biased toward each other, and their intervals can miss badly. Prefer `kink`."
        )
        yield Note("biased_speeds", message).suggesting(
            "Let the gap rest at a level of its own.", model="kink"
        )
    smallest = min(each.nobs for each in result.regimes.values())
    if result.trim and linearity.reject and smallest <= result.trim * result.nobs + 1:
        message = (
            "A regime has as few rows as `trim` allows. The true threshold may lie further out, and that "
            "regime's speed is then a blend of two."
        )
        note = Note("threshold_at_edge", message)
        yield note.suggesting("Search further out.", trim=_LEAST_TRIM) if result.trim > _LEAST_TRIM else note
    unbounded = any(each.rho.conf_int and None in each.rho.conf_int for each in result.regimes.values())
    untested = any(test and test.p_value is None for test in (cointegration, linearity))
    if result.draws and (unbounded or untested):
        message = (
            "Too many draws left a regime with too few rows, or exploded, so a p-value or the ends of the "
            "intervals are null. Use a more central `threshold`, or fewer lags."
        )
        yield Note("draws_failed", message)
