"""The bootstraps that a request gets by default, settled by their nominal time, and its size."""

from dataclasses import dataclass, replace

import numpy as np

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.lags import lags_for_cost, short_rule
from cointegrate.engine.core.work import regression_seconds
from cointegrate.engine.hypothesis.combined import Combined
from cointegrate.engine.hypothesis.p_values import null_seconds
from cointegrate.engine.systems.vecm.diagnostics import MOST_ARCH_COLUMNS
from cointegrate.service.operations.agreement import deciding_test
from cointegrate.service.operations.ahead import LONGEST_HORIZON
from cointegrate.service.operations.base import Size
from cointegrate.service.operations.costs import Work, regressions, size_of
from cointegrate.service.operations.prepare import shape_of
from cointegrate.service.operations.vecm.request import MOST_SERIES, TestGroup, VecmRequest

DEFAULT_HORIZON = 12

_DRAWS, _FEWER_DRAWS = 399, 199
_BUDGET = 10.0  # estimated seconds


@dataclass(frozen=True, slots=True)
class Plan:
    draws: int
    further_draws: int  # for each of the many further tests
    tests: list[TestGroup]
    combined: Combined | None
    size: Size


def _periods_given(request: VecmRequest) -> int:
    """At most how far the future values go, in `future_exog` or in the rows where another series has ended."""

    def periods(name: str) -> int:
        if name in request.future_exog:
            return len(request.future_exog[name])
        return most_missing - _missing_at_the_end(request.series.get(name, np.empty(0)))

    most_missing = max(map(_missing_at_the_end, request.series.values()))
    return min(LONGEST_HORIZON, min(map(periods, (*request.exog, *request.restricted_exog)), default=0))


def _missing_at_the_end(values: Array) -> int:
    present = np.flatnonzero(~np.isnan(values))
    return len(values) - 1 - int(present[-1]) if len(present) else 0


def plan(request: VecmRequest) -> Plan:
    shape, exog = shape_of(request, request.restricted_exog), len(request.restricted_exog)
    width = len(request.variables) if request.variables else shape.regressors + 1
    width = min(width, MOST_SERIES)  # more are refused by name
    shape = replace(shape, regressors=width - 1)
    horizon = request.horizon or DEFAULT_HORIZON
    top = lags_for_cost(request.lags, request.max_lags, short_rule, shape.nobs, width)
    columns = width * (top + 2) + shape.shifts * (top + 1) + exog
    # A draw that chooses its lags also fits the longest model. Many tests stop early.
    share = 0.35 if isinstance(request.lags, int) else 0.5
    fit = share * regression_seconds(shape, columns) + 2e-8 * width**3
    rank = min(width, request.rank) if isinstance(request.rank, int) else width // 2
    search = 0.0
    if any(each.relation is not None for each in (*request.restrictions.beta, *request.restrictions.alpha)):
        search = 4e-4 + 2e-8 * (rank * (2 * width + exog)) ** 3
    lags, figures = min(request.diagnostic_lags, shape.nobs // width), 2 * (horizon + 1) * width**2
    arch = regression_seconds(shape, min((lags + 1) * width * (width + 1) / 2, MOST_ARCH_COLUMNS))
    fits = width + 2 + exog + (isinstance(request.rank, str) or shape.shifts > 0)
    each_draw = fit * fits + 2 * search + 3e-8 * figures
    groups: dict[TestGroup, float] = {
        "diagnostics": 3 * (fit + search) + regression_seconds(shape, columns + lags * width) + arch,
        "exclusion": (width + exog + 1) * fit,
        "weak_exogeneity": width * fit,
        "stationarity": width * (fit + 3e-7 * width**3),
        "causality": width * (width - 1) * fit,
    }
    draws = request.draws
    if draws is None:
        draws = _DRAWS if _DRAWS * each_draw <= _BUDGET / 2 else _FEWER_DRAWS
        draws = max(draws, round(2 / (1 - request.level)) - 1)
    further = _FEWER_DRAWS if request.draws is None else draws
    tests: list[TestGroup] = []
    added = 0.0
    for name, seconds in groups.items():
        is_cheap = _FEWER_DRAWS * (each_draw + added + seconds) <= _BUDGET
        if draws and (is_cheap if request.bootstrap_tests is None else name in request.bootstrap_tests):
            tests.append(name)
            added += seconds
    if "causality" in tests:  # with it come the tests of the short run, which play no part in the choice
        added += groups["causality"]
    if request.horizon is None:  # nor do future values that reach further ahead
        more_figures = 2 * max(_periods_given(request) - horizon, 0) * width**2
        figures, each_draw = figures + more_figures, each_draw + 3e-8 * more_figures
    seconds = fit + groups["diagnostics"] + draws * each_draw + further * added
    combined = None
    if draws and not exog:
        lags_given = request.lags if "lags" in request.model_fields_set else None
        combined = deciding_test(shape, lags_given, request.seed, request.draws)
        combined = combined.model_copy(update={"max_lags": request.max_lags})
        seconds += null_seconds(combined, shape)
    work = Work(seconds, regressions(shape, columns + lags * width, 1 + draws).values)
    size = size_of(shape, work, kept=3 * figures * draws, listed=10 * figures + 2 * shape.nobs * width)
    return Plan(draws, further, tests, combined, size)
