"""Warnings about a test's p-value and its result."""

from collections.abc import Iterator
from itertools import compress

import numpy as np

from cointegrate.engine.core.errors import Note
from cointegrate.engine.core.persistence import drifts
from cointegrate.engine.core.rank import listed
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.core.volatility import volatility_shifts
from cointegrate.engine.hypothesis.base import Outcome, StatisticalTest
from cointegrate.engine.hypothesis.error_correction import InstrumentedTest
from cointegrate.engine.hypothesis.irregularity import irregular, reverses
from cointegrate.engine.hypothesis.p_values import Nulls, can_bootstrap
from cointegrate.service.operations.events import left_out_note
from cointegrate.service.operations.test.schema import Finding

_PLAIN_SHIFT, _DECISIVE = 0.005, 0.003  # p-values


def _answered_by(method: str, note: Note) -> Note:
    reason = f"Take the {method} p-value, which holds its size better on these data."
    return note.suggesting(reason, test={"p_value_method": method})


def about_p_value(sample: Sample, asked: StatisticalTest, chosen: StatisticalTest) -> Iterator[Note]:
    if chosen.p_value_method == "asymptotic":
        if isinstance(chosen, InstrumentedTest):
            message = "The normal p-value of this test can reject a true null far too often. "
            yield _answered_by("simulated", Note("unsafe_p_value", message + "Prefer the simulated one."))
        elif sample.is_plain.any() or sample.is_lasting.any():
            message = "Asymptotic p-values ignore `exog` and `breaks`. Prefer a simulated one."
            yield _answered_by("simulated", Note("unsafe_p_value", message))
    if chosen.p_value_method == "bootstrap":
        return
    if chosen.single_series:
        if chosen.can_be_resampled and volatility_shifts(sample.y.diff(), _PLAIN_SHIFT)[0]:
            message = "The volatility shifts over the sample, which this p-value does not allow for. "
            message += 'Use `"p_value_method": "bootstrap"`.'
            yield _answered_by("bootstrap", Note("unsafe_p_value", message))
    elif asked.p_value_method == "auto":
        if not can_bootstrap(asked, sample.shape) and irregular(sample, asked)[0]:
            message = (
                "The data show dynamics, a drift or changing volatility, which this simulated null ignores. "
                'Ask for `"p_value_method": "bootstrap"`, as a job if need be.'
            )
            yield _answered_by("bootstrap", Note("unsafe_p_value", message))
    elif sample.trend == "c" and chosen.denies_cointegration and not chosen.allows_drift:
        levels = sample.levels
        if names := list(compress(levels.names, drifts(levels)[0])):
            message = f"There is a drift in {listed(names)}, which this p-value does not allow for. "
            note = Note("drift", message + 'Use `"trend": "ct"`, or `"p_value_method": "bootstrap"`.')
            note = note.suggesting(f"Add a trend, since there is a drift in {listed(names)}.", trend="ct")
            yield _answered_by("bootstrap", note) if chosen.can_be_resampled else note


def about_result(
    sample: Sample, chosen: StatisticalTest, finding: Finding, outcome: Outcome, nulls: Nulls
) -> Iterator[Note]:
    in_use = sample.dummies.values[0, :, sample.nobs - finding.nobs :]
    if sample.dummies.names and (names := list(compress(sample.dummies.names, np.ptp(in_use, axis=1) == 0))):
        yield left_out_note(names)
    if finding.reject and finding.p_value > _DECISIVE and chosen.denies_cointegration and reverses(sample):
        message = "The changes tend to reverse, as with noise on a random walk, "
        message += "which can pass for a relation. "
        if chosen.p_value_method == "bootstrap":
            message += "The bootstrap allows for most of that, but take this rejection as weak."
        else:
            message += 'This p-value ignores that. Use `"p_value_method": "bootstrap"`.'
        yield Note("unsafe_p_value", message)
    f_rejects = finding.bounds and finding.reject
    if f_rejects and nulls["t"].p_values(outcome.others["t"])[0] > finding.significance:
        message = (
            f"The F test rejects, but {sample.y.names[0]!r} does not clearly correct its own errors (t = "
            f"{outcome.others['t'][0]:.2f}). Its change may just follow the level of a stationary x, so this "
            "is no evidence of a long-run relation, and `vector` means little."
        )
        yield Note("no_error_correction", message)
