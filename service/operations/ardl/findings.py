"""An ARDL model's verdict in words, and the reasons to doubt it."""

from collections.abc import Iterator
from itertools import compress

import numpy as np

from cointegrate.engine.checks.events import suspected_events
from cointegrate.engine.checks.orders import integration
from cointegrate.engine.core.errors import Note
from cointegrate.engine.core.rank import listed
from cointegrate.engine.core.recursion import largest_root
from cointegrate.engine.systems.ardl.dynamics import in_levels
from cointegrate.engine.systems.ardl.verdict import Verdict
from cointegrate.service.operations.agreement import CombinedDecision
from cointegrate.service.operations.ardl.model import Fitted
from cointegrate.service.operations.ardl.partial_sums import unseen_notes
from cointegrate.service.operations.ardl.schema import ArdlResult
from cointegrate.service.operations.cautions import event_note, growth_notes, order_notes, suggesting_a_trend
from cointegrate.service.reports import labels

_HEADLINES: dict[Verdict | None, str] = {
    "relation": "{y} has a long-run relation with {x}.",
    "no_relation": "There is no evidence that {y} has a long-run relation with {x}.",
    "no_error_correction": "{y} does not clearly correct its errors, so no long-run relation with {x} is shown.",
    "x_not_in_relation": "{y} returns to a level of its own, with no clear long-run effect of {x}.",
    None: "{y} on {x}, with no test of a long-run relation.",
}
_UNPROVEN = {
    "no_relation": "The tests find no long-run relation",
    "no_error_correction": "The F test rejects, but y does not clearly correct its own errors",
    "x_not_in_relation": "The F and t tests reject, but they would if y were stationary by itself",
}
_ROWS_FOR_EACH_TERM = 3
_CLEAR, _LIKELY = 3.0, 2.0  # t-ratios
_SUSPECT, _CUSUM = 0.01, 0.05  # p-values


def headline(fitted: Fitted, verdict: Verdict | None) -> str:
    transforms = fitted.prepared.fields["transform"]
    y, *each_x = (
        f"{transforms[name]}({name})" if name in transforms else name for name in fitted.view.levels.names
    )
    x = labels.listed(each_x)
    if verdict == "x_not_in_relation" and (exog := fitted.prepared.fields["exog"]):
        return f"{y} corrects its errors given {labels.listed(exog)}, with no clear long-run effect of {x}."
    return _HEADLINES[verdict].format(y=y, x=x)


def disagreement(fitted: Fitted, verdict: Verdict | None, combined: CombinedDecision | None) -> str:
    """A sentence to follow the headline, if the combined test decides otherwise, with the likely reason."""
    if not combined or not fitted.bootstrap or combined.reject == (verdict == "relation"):
        return ""
    y, x = fitted.names[0], fitted.view.x
    stationary = x.where(fitted.bootstrap.stationary_x).names
    moving = list(compress(fitted.sample.x.names, np.abs(fitted.bootstrap.feedback) > _LIKELY))
    if not combined.reject:
        reason = f"it does not assume that only {y} adjusts, which costs it power if that is so"
        if any(fitted.model.asymmetric):
            reason = "it seeks a symmetric relation"
        return f" The combined test finds none (p = {combined.p_value:.2g}): {reason}."
    if stationary:
        reason = f"it counts a series that looks stationary, here {labels.listed(stationary)}, as a relation"
    elif verdict == "x_not_in_relation":
        reason = f"it would also do so if {y} were stationary by itself"
    elif moving:
        reason = f"{labels.listed(moving)} seems to adjust, which one equation for {y} cannot see"
        if x.width > 1:
            reason += f", but the relation may also leave out {y}"
    elif x.width > 1:
        reason = f"it often has more power, and it also counts a relation that leaves out {y}"
    else:
        reason = "it often has more power, and needs one rejection where this verdict needs three"
    return f" The combined test does find one (p = {combined.p_value:.2g}): {reason}."


def about_the_data(fitted: Fitted) -> Iterator[Note]:
    """A stationary x is at home in this model; a stationary y is a degenerate case."""
    sample, frame = fitted.prepared.sample, fitted.prepared.frame
    y, *x = integration(sample, sample.levels.values[0]).orders
    yield from order_notes(sample.levels.names, [y, *("unclear" if each == "I(0)" else each for each in x)])
    yield from (event_note(event, frame) for event in suspected_events(fitted.model.reading(sample)))
    yield from growth_notes(sample, frame)
    yield from unseen_notes(fitted.request, fitted.prepared)
    if not fitted.bootstrap:
        return
    if names := list(compress(sample.x.names, np.abs(fitted.bootstrap.feedback) > _CLEAR)):
        message = (
            f"Deviations from the relation also move {listed(names)}. One equation then misses part of the "
            "adjustment, and its multipliers hold x fixed. A VECM models both."
        )
        reason = f"Fit a VECM, since {listed(names)} adjusts too."
        yield Note("x_adjusts", message).suggesting(reason, route="/v1/vecm")


def about_the_answer(fitted: Fitted, result: ArdlResult) -> Iterator[Note]:
    if result.verdict in _UNPROVEN:
        note = Note(result.verdict, f"{_UNPROVEN[result.verdict]}, so `long_run` may mean nothing.")
        yield note if fitted.request.case else suggesting_a_trend(note, fitted.prepared.sample)
    phi = in_levels(fitted.equation, fitted.equation.coefficients)[0, 0, 1:]
    if largest_root(phi[:, None, None]) >= 1:
        message = "The fitted equation is not stable, so the multipliers do not tend to `long_run`."
        yield Note("unstable_model", message)
    if names := [name for name, each in result.long_run.items() if None in each.conf_int]:
        message = f"The data set no bound on the long-run coefficient of {listed(names)}, since y adjusts too weakly. "
        yield Note("unbounded_set", message + "Read `confidence_set`; `std_error` understates the doubt.")
    if (check := result.diagnostics.breusch_godfrey) and check.p_value < _SUSPECT:
        message = "The innovations are autocorrelated, which the tests and intervals do not allow for. "
        note = Note("autocorrelated_residuals", message + "Raise `max_lags`, or the `orders`.")
        longer = {name: order + 1 for name, order in result.orders.items()}
        if result.nobs > _ROWS_FOR_EACH_TERM * (fitted.equation.width + len(longer)):
            reason = "Add a lag of each series, since the innovations are autocorrelated."
            note = note.suggesting(reason, orders=longer)
        yield note
    stability = (result.diagnostics.cusum, result.diagnostics.cusum_squares)
    if result.forecast and any(check and check.p_value < _CUSUM for check in stability):
        message = (
            "A CUSUM test finds that the coefficients or the variance changed, so the forecast and its "
            "interval may be off. Declare `breaks`, or set a later `start`."
        )
        yield Note("unstable_forecast", message)
    if result.search and result.search.method == "stepwise":
        message = (
            "There are too many sets of orders to try them all, so they were improved two at a time, from "
            "the lowest and the highest. That can miss the best."
        )
        yield Note("stepwise_search", message, "info")
    if skipped := [name for name, check in result.diagnostics if check is None]:
        message = (
            f"Too few rows are left for {listed(skipped)}. The recursive tests start after the last dummy."
        )
        yield Note("diagnostics_left_out", message, "info")
