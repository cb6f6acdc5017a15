"""What the engine needs for its verdict, and why the theory may not apply."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from cointegrate.engine.analysis.verdict import MISFITS, Grounds
from cointegrate.engine.core.errors import Note
from cointegrate.service.operations.analyze.changes import History
from cointegrate.service.operations.analyze.schema import CalibratedEstimate, Evidence
from cointegrate.service.operations.analyze.terms import Setting, Suspicion
from cointegrate.service.operations.analyze.wording import looks, named
from cointegrate.service.operations.estimate.schema import FailedEstimate
from cointegrate.service.operations.test.schema import Judgement


def obstacles(setting: Setting) -> Iterator[Note]:
    """Why cointegration theory does not fit the series that are left in the relation."""
    prepared = setting.prepared
    reasons = {
        "I(0)": (
            "stationary_series",
            "stationary, and cointegration does not apply unless at least two series wander without a "
            "fixed mean or trend line.",
        ),
        "I(2)": (
            "i2_series",
            "I(2): even the changes wander, as with a price level under shifting inflation. The theory "
            "behind these methods does not apply to such series.",
        ),
        "explosive": (
            "explosive_series",
            "explosive, growing faster than any random walk, and two such series pass for cointegrated "
            "whether or not they are related.",
        ),
    }
    judged = [name for name in prepared.sample.levels.names if name not in setting.kept]
    for order in MISFITS:
        code, reason = reasons[order]
        if names := [name for name in judged if setting.integration[name].order == order]:
            yield Note(code, f"{looks([named(prepared, name) for name in names])} {reason}")
    yield from (note for note in prepared.notes if note.code == "frozen_series")


def grounds_of(
    setting: Setting, tests: Evidence, events: Suspicion | None, theory: Judgement | None
) -> Grounds:
    """As a batch of one, with NaN for None, before any slope is known."""
    assert tests.combined
    names = setting.prepared.sample.levels.names
    return Grounds(
        significance=tests.combined.significance,
        combined=np.array([tests.combined.p_value]),
        declared=np.array([events.p_value if events else None], float),
        trace=np.array([[row.trace.p_value for row in tests.primary.ranks or []]]),
        textbook=np.array([tests.primary.p_value_asymptotic], float),
        checks=np.array([[each.p_value for each in tests.others]]),
        adf=np.array([[setting.integration[name].adf_p_value for name in names]], float),
        zero_slopes=np.array([False]),
        unbounded=np.array([False]),
        applicable=np.array([not any(obstacles(setting))]),
        with_breaks=np.array([tests.with_breaks and tests.with_breaks.p_value], float),
        theory=theory.p_value if theory else np.nan,
        derived=len(setting.derived),
    )


def with_slopes(grounds: Grounds, leader: CalibratedEstimate | FailedEstimate, history: History) -> Grounds:
    """With what the leading estimate says, or after a change of slope, what every regime does."""
    slopes = [] if isinstance(leader, FailedEstimate) else [leader.coefficients[name] for name in leader.x]
    by_regime = [[each.confidence_set for each in slopes]]
    if history.changes_slope:
        by_regime = [[[each.conf_int] for each in regime.coefficients.values()] for regime in history.regimes]
    hold_zero = [
        any((low or 0) <= 0 <= (high or 0) for low, high in pieces) for sets in by_regime for pieces in sets
    ]
    unbounded = all(any(None in piece for pieces in sets for piece in pieces) for sets in by_regime)
    return replace(
        grounds, zero_slopes=np.array([bool(hold_zero) and all(hold_zero)]), unbounded=np.array([unbounded])
    )
