"""What to know before relying on a VECM."""

from collections.abc import Iterator
from dataclasses import replace
from typing import get_args

import numpy as np

from cointegrate.engine.checks.events import suspected_events
from cointegrate.engine.checks.normalisation import UNCLEAR, normalisation_p_value
from cointegrate.engine.checks.orders import integration
from cointegrate.engine.core.draws import Draws
from cointegrate.engine.core.errors import Note
from cointegrate.engine.core.rank import listed
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.core.vecm import case_notes
from cointegrate.engine.systems.vecm.feedback import feedback
from cointegrate.engine.systems.vecm.fit import FittedVecm
from cointegrate.engine.systems.vecm.model import Model
from cointegrate.engine.systems.vecm.rank import SIGNIFICANCE
from cointegrate.service.operations.ahead import trailing_note
from cointegrate.service.operations.cautions import event_note, growth_notes, order_notes, suggesting_a_trend
from cointegrate.service.operations.events import left_out_note
from cointegrate.service.operations.normalisation import weak_normalisation
from cointegrate.service.operations.prepare import Prepared
from cointegrate.service.operations.vecm.evidence import reported
from cointegrate.service.operations.vecm.reading import Future
from cointegrate.service.operations.vecm.request import TestGroup, VecmRequest
from cointegrate.service.operations.vecm.schema import RankEvidence, SystemTest, VecmResult

_ROWS_FOR_EACH_TERM = 3
_ROWS_TO_FIND_THE_RANK = 100
_FAR = 5  # times the range of a series


def best_p(test: SystemTest | RankEvidence) -> float:
    """The bootstrap's, or else the limit's."""
    return next((each for each in (test.p_value, test.p_value_asymptotic) if each is not None), np.nan)


def about_data(
    request: VecmRequest, prepared: Prepared, model: Model, future: Future | None
) -> Iterator[Note]:
    sample, solution = prepared.sample, model.solution
    yield from case_notes(sample, request.case)
    for event in suspected_events(model.specification.reading(sample)):
        yield event_note(event, prepared.frame)
    yield from growth_notes(sample, prepared.frame)
    constant = np.ptp(sample.dummies.rows(*solution.rows)[0], axis=1) == 0
    if constant.any():
        yield left_out_note(list(sample.dummies.where(constant).names))
    if solution.nobs < _ROWS_FOR_EACH_TERM * solution.levels.stop:
        message = f"Each equation has {solution.levels.stop} terms and only {solution.nobs} rows, which strains even "
        yield Note("many_terms", message + "the bootstrap. Use fewer lags or series.")
    if future:
        yield from _far_futures(future.sample, sample.nobs)
    if future and future.from_table:
        yield trailing_note(future.from_table)


def _far_futures(carried: Sample, nobs: int) -> Iterator[Note]:
    exog = zip(carried.exog.names, carried.exog.values[0], strict=True) if carried.exog else ()
    for name, values in (*exog, *((name, each[0]) for name, each in carried.instruments.items())):
        last, first = values[nobs - 1 : nobs + 1]
        if abs(first - last) > _FAR * np.ptp(values[:nobs]):
            message = (
                f"`future_exog` takes {name!r} from {last:.4g} to {first:.4g}, after any `transform`, which "
                "is far beyond its past. Give it in the units of `series`."
            )
            yield Note("future_values_far", message)


def about_orders(sample: Sample, result: VecmResult) -> Iterator[Note]:
    """No series is called stationary against the model's own test."""
    names, orders = sample.levels.names, integration(sample, sample.levels.values[0]).orders
    denied = [name for name, test in result.stationarity.items() if best_p(test) <= 0.05]
    orders = [
        "unclear" if order == "I(0)" and name in denied else order
        for name, order in zip(names, orders, strict=True)
    ]
    yield from order_notes(names, orders)


def about_feedback(sample: Sample, fitted: FittedVecm, draws: Draws) -> Iterator[Note]:
    tests = feedback(sample, fitted.model, fitted.rank, draws)
    if moving := [name for name, test in tests.items() if best_p(reported(test)) <= 0.05]:
        message = (
            f"{listed(moving)} adjusts to the relations, which `restricted_exog` must not. The tests and "
            "intervals are then too bold: move it to `variables`."
        )
        y, *x = *sample.levels.names, *moving
        kept = [name for name in tests if name not in moving]
        reason = f"Give {listed(moving)} an equation in the model, since it adjusts to the relations."
        yield Note("exog_adjusts", message).suggesting(reason, y=y, x=x, restricted_exog=kept)


def _is_weakly_normalised(model: Model, result: VecmResult, pivots: list[str]) -> bool:
    """One of these series may be in no relation, or one of several relations may hold none of them."""
    if any(best_p(result.exclusion[name]) > UNCLEAR for name in pivots if name in result.exclusion):
        return True
    rows = [result.variables.index(name) for name in pivots]
    return 1 < len(rows) < model.width and normalisation_p_value(model.system, model.solution, rows) > UNCLEAR


def about_model(request: VecmRequest, fitted: FittedVecm, result: VecmResult) -> Iterator[Note]:
    rank, names = result.rank, result.variables
    if rank == 0:
        message = "The model has no long-run relation: it is a VAR in the changes. Set `rank` to impose one."
        note = Note("rank_zero", message).suggesting("Impose one relation, if theory has it.", rank=1)
        yield note if request.case else suggesting_a_trend(note, fitted.model.sample)
    elif rank == len(names) and request.restricted_exog:
        message = (
            "At full rank every series has a relation of its own with `restricted_exog`, or is stationary."
        )
        yield Note("full_rank", message, "info")
    elif rank == len(names):
        yield Note("full_rank", "At full rank every series is stationary: this is a VAR in the levels.")
    if isinstance(request.rank, str) and rank < len(names) and result.nobs < _ROWS_TO_FIND_THE_RANK:
        message = (
            "In so few rows the tests often choose too low a rank, for which the bands do not fully allow. "
            "Give `rank` if theory has one."
        )
        yield Note("rank_uncertain", message)
    if result.selected_rank not in (None, rank):
        message = (
            f"`rank` is {rank}, but the tests choose {result.selected_rank}. Every figure assumes yours."
        )
        note = Note("rank_disputed", message)
        reason = f"Take the rank that the tests choose, {result.selected_rank}."
        yield note if result.restriction_test else note.suggesting(reason, rank=result.selected_rank)
    if (combined := result.combined) and combined.reject != (best_p(result.ranks[0].trace) <= SIGNIFICANCE):
        finds, misses = ("combined", "trace") if combined.reject else ("trace", "combined")
        message = (
            f"The {finds} test finds a relation and the {misses} test does not. The combined test has more power in "
            'most settings, so `"rank": "auto"` follows it. `"rank": "trace"` follows the trace tests alone.'
        )
        yield Note("tests_disagree", message, "info")
    if not result.converged:
        message = (
            "The search for the restricted maximum did not settle, as when the restrictions push two relations "
            "together. `restriction_test` may be too large, and β unreliable."
        )
        yield Note("not_converged", message)
    if not result.identified:
        message = (
            "The restrictions do not identify the relations, so `relations` and `adjustment` are one choice of "
            "many. `pi`, the tests, the forecasts and the responses are unique."
        )
        yield Note("not_identified", message)
    if result.restriction_test and best_p(result.restriction_test) <= 0.05:
        message = "The data reject the restrictions at 5%, but the model imposes them."
        yield Note("restrictions_rejected", message)
    pivots = [names[row - fitted.model.inside] for row in fitted.restrictions.pivots or ()]
    if pivots and pivots != names[:rank]:
        message = f"The restrictions rule out the usual normalisation, so β is solved for {listed(pivots)}."
        yield Note("normalised_elsewhere", message, "info")
    if pivots and _is_weakly_normalised(fitted.model, result, pivots):
        yield weak_normalisation(fitted.model.system, fitted.model.solution, pivots)
    if result.roots[0] > 1 + 1e-6:
        message = f"The model has a root of {result.roots[0]:.4f}, so its forecasts and responses grow without bound. "
        yield Note("explosive_model", message + "Try logs, another `case`, or a lower `rank`.")
    if result.diagnostics.autocorrelation and best_p(result.diagnostics.autocorrelation) <= 0.01:
        message = (
            "The residuals are autocorrelated, which no p-value or interval here allows for. Try more `lags`."
        )
        note = Note("autocorrelated_residuals", message)
        if result.nobs > _ROWS_FOR_EACH_TERM * (fitted.model.solution.levels.stop + len(names)):
            note = note.suggesting("Add a lag, since the residuals are autocorrelated.", lags=result.lags + 1)
        yield note


def about_answer(request: VecmRequest, result: VecmResult) -> Iterator[Note]:
    if not result.draws:
        message = "Without `draws` there are only asymptotic p-values, which reject too often."
        reason = "Run the bootstrap, whose p-values hold their size better."
        yield Note("unsafe_p_value", message).suggesting(reason, draws=399)
    elif request.bootstrap_tests is None and (
        costly := [name for name in get_args(TestGroup) if name not in result.bootstrap_tests]
    ):
        message = f"To save time, {listed(costly)} got only asymptotic p-values, which reject too often. Name those "
        note = Note("unsafe_p_value", message + "that you need in `bootstrap_tests`.")
        reason = "Bootstrap every test, which takes longer."
        yield note.suggesting(reason, bootstrap_tests=list(get_args(TestGroup)))
    tests: list[RankEvidence | SystemTest] = [row.trace for row in result.ranks]
    if result.restriction_test and result.restriction_test.df:
        tests.append(result.restriction_test)
    if result.draws and any(each.p_value is None for each in tests):
        message = (
            "Most draws of a bootstrap failed, so a test has only its asymptotic p-value. Use fewer lags."
        )
        yield Note("unsafe_p_value", message)
    if result.forecast is None and request.forecast is None:
        message = (
            "A forecast needs the future values of `exog`, in `future_exog` or in rows after the sample."
        )
        yield Note("no_forecast", message, "info")
    if result.forecast and result.draws and (shifts := result.diagnostics.variance_shifts):
        message = f"The variance of the shocks changes at {shifts[-1]}. The forecast intervals take it from there on."
        yield Note("variance_shift", message, "info")


def keeping_rank(note: Note, rank: int) -> Note:
    """With a break only the bootstrap can choose the rank, so without draws one is suggested at the present rank."""
    suggestions = (
        replace(each, options=each.options | {"rank": rank}) if "breaks" in each.options else each
        for each in note.suggestions
    )
    return replace(note, suggestions=tuple(suggestions))
