"""The order of integration of each series."""

from dataclasses import replace
from typing import Literal

import numpy as np

from cointegrate.engine.core.columns import Columns, join, no_columns
from cointegrate.engine.core.deterministic import Trend
from cointegrate.engine.core.errors import InputError
from cointegrate.engine.core.persistence import drifts
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.hypothesis.base import StatisticalTest, run_test
from cointegrate.engine.hypothesis.local_whittle import LocalWhittle
from cointegrate.engine.hypothesis.unit_root import Adf, Kpss, without_dummies
from cointegrate.service.operations.analyze.schema import Integration, Order

_LONGEST = 20_000  # the latest observations are ample, and arch's lag search is slow on millions


def _p_value(sample: Sample, test: StatisticalTest) -> float | None:
    surface = test.surface(sample)
    try:
        return surface(run_test(sample, test).statistic[0]) if surface else None
    except InputError:
        return None


def _classify(level: float | None, change: float | None, d: float) -> Order:
    """Two kinds of evidence must agree before a series is called stationary or I(2)."""
    if level is None or change is None:
        return "unclear"
    if level < 0.01 and d < 0.75:
        return "I(0)"
    if d > 1.75 or (change > 0.05 and d > 1.5):
        return "I(2)"
    return "I(1)" if level >= 0.05 >= change else "unclear"


def _examine(level: Columns) -> Integration:
    trend: Literal["c", "ct"] = "ct" if drifts(level) else "c"
    sample = Sample(level, no_columns(level.stop), trend, strict=True)
    change = Sample(replace(level.diff(), start=0), no_columns(level.stop - 1), "c", strict=True)
    memory = run_test(replace(sample, strict=False), LocalWhittle()).memory
    assert memory is not None
    in_level, in_change = _p_value(sample, Adf()), _p_value(change, Adf(lags="bic"))
    return Integration(
        order=_classify(in_level, in_change, memory[0, 0]),
        trend=trend,
        adf_p_value=in_level,
        adf_difference_p_value=in_change,
        kpss_p_value=_p_value(sample, Kpss()),
        d=memory[0, 0],
        d_std_error=memory[0, 1],
    )


def orders_of_integration(sample: Sample) -> dict[str, Integration]:
    """Of each series net of seasonals and exog, so that a known break is not mistaken for a unit root."""
    levels, model, found = join([sample.y, sample.x]), replace(sample, trend=_widened(sample)), {}
    for i, name in enumerate(levels.names):
        with np.errstate(all="ignore"):
            net = without_dummies(replace(model, y=levels.select(slice(i, i + 1))))
            found[name] = _examine(Columns((name,), net[:, None, -_LONGEST:]))
    return found


def _widened(sample: Sample) -> Trend:
    """A trend keeps a step dummy from standing in for drift, unless exog already spans it."""
    widened = replace(sample, trend="ct", strict=False)
    return sample.trend if np.isnan(without_dummies(widened)).any() else "ct"
