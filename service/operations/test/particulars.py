"""The parts of an answer that only some tests have."""

from itertools import compress
from typing import Any

import numpy as np
from scipy import special

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.columns import names_of
from cointegrate.engine.core.draws import PValue, Simulated
from cointegrate.engine.core.linalg import left_out
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.hypothesis.base import Outcome, StatisticalTest
from cointegrate.engine.hypothesis.bounds import Bounds
from cointegrate.engine.hypothesis.distributions import Distribution
from cointegrate.engine.hypothesis.error_correction import InstrumentedTest
from cointegrate.engine.hypothesis.gregory_hansen import GregoryHansen
from cointegrate.engine.hypothesis.johansen import JohansenTest, weak_exogeneity
from cointegrate.engine.hypothesis.null import MAIN
from cointegrate.engine.hypothesis.p_values import Nulls
from cointegrate.service.operations.data import finite
from cointegrate.service.operations.test.judgement import judge, limit_of, run_and_judge
from cointegrate.service.operations.test.schema import (
    AtGap,
    BothBounds,
    BoundsOf,
    Component,
    LikelihoodRatio,
    Rank,
    Regime,
    Term,
    WeakExogeneity,
)
from cointegrate.service.tables.frame import Frame


def side_tables(
    sample: Sample,
    chosen: StatisticalTest,
    outcome: Outcome,
    frame: Frame,
    selected_rank: int,
    resample: bool,
) -> dict[str, Any]:
    """What lies behind the statistic. No decision of the test rests on it."""
    with np.errstate(all="ignore"):
        periods = chosen.half_life(sample, outcome)
    tables: dict[str, Any] = {
        "half_life": None if periods is None else finite(periods[0]),
        "regression": _regression(outcome),
    }
    if isinstance(chosen, GregoryHansen):
        tables["regimes"] = _regimes(sample, chosen, outcome, frame)
    if isinstance(chosen, JohansenTest):
        tables["weak_exogeneity"] = _exogeneity(sample, chosen, outcome, selected_rank, resample)
    return tables


def _regimes(sample: Sample, chosen: GregoryHansen, outcome: Outcome, frame: Frame) -> list[Regime]:
    assert outcome.break_row is not None
    row, k, count = int(outcome.break_row[0]), sample.k, sample.deterministic.width
    coefficients = chosen.regimes(sample, outcome).coefficients[0]
    constant, slopes, shifts = coefficients[0] * (sample.trend != "n"), *np.split(coefficients[count:], [k])
    later = slopes + (shifts[-k:] if chosen.shift == "regime" else 0)
    return [
        Regime(
            start=frame.label(first),
            end=frame.label(last),
            constant=finite(level),
            slopes=dict(zip(sample.x.names, map(finite, values), strict=True)),
        )
        for first, last, level, values in (
            (0, row - 1, constant, slopes),
            (row, -1, constant + shifts[0], later),
        )
    ]


def _regression(outcome: Outcome) -> list[Term] | None:
    if not outcome.fitted:
        return None
    regression, errors = outcome.fitted.regression, np.sqrt(np.diag(outcome.fitted.covariance[0]))
    rows = zip(names_of(regression.regressors), regression.coefficients[0], errors, strict=True)
    return [
        Term(term=name, estimate=finite(b), std_error=finite(s), t_stat=finite(b / s))
        for name, b, s in compress(rows, ~left_out(regression.root)[0])
    ]


def further_statistics(
    sample: Sample, chosen: StatisticalTest, outcome: Outcome, nulls: Nulls, significance: float
) -> dict[str, Any]:
    """Those of a test that has more than its main one."""
    if isinstance(chosen, JohansenTest):
        return _ranks(sample, chosen, outcome, nulls, significance)
    if chosen.joins_p_values:
        components = {name: _component(values, nulls[name]) for name, values in outcome.others.items()}
        return {"components": components}
    if isinstance(chosen, Bounds):
        return {"bounds": _bounds(sample, chosen, outcome, nulls, significance)}
    if isinstance(chosen, InstrumentedTest) and chosen.m_range:
        by_m = []
        for m in range(chosen.m_range[0], chosen.m_range[1] + 1):
            found = run_and_judge(sample, chosen.model_copy(update={"m": m}), significance)
            by_m.append(AtGap(m=m, **dict(found)))
        return {"by_m": by_m}
    return {}


def _component(statistic: Array, null: Distribution) -> Component:
    assert isinstance(null, Simulated)
    return Component(statistic=statistic[0], p_value=null.counted(statistic)[0])


def _ranks(
    sample: Sample, chosen: JohansenTest, outcome: Outcome, nulls: Nulls, significance: float
) -> dict[str, Any]:
    solution, has_limit = chosen.solution(sample, outcome), limit_of(sample, chosen) is not None
    ranks = [
        Rank(
            rank=rank,
            eigenvalue=-np.expm1(-row["max_eigenvalue"].value / solution.nobs),
            **{
                name: judge(each.value, each.null, each.limit if has_limit else None, significance)
                for name, each in row.items()
            },
        )
        for rank, row in enumerate(chosen.ranks(sample, outcome, nulls))
    ]
    selected = next((row.rank for row in ranks if not row.trace.reject), len(ranks))
    return {"ranks": ranks, "selected_rank": selected}


def _exogeneity(
    sample: Sample, chosen: JohansenTest, outcome: Outcome, selected_rank: int, resample: bool
) -> WeakExogeneity:
    solution = chosen.solution(sample, outcome)

    def ratio(rank: int, series: list[int]) -> LikelihoodRatio:
        statistic, df = weak_exogeneity(solution, rank, series)[0], rank * len(series)
        found = chosen.exogeneity_p_value(sample, solution, rank, series) if resample else PValue()
        p_value = found.value if found.draws else special.chdtrc(df, statistic)
        return LikelihoodRatio(statistic=statistic, df=df, p_value=p_value, p_value_draws=found.draws or None)

    rank = min(max(selected_rank, 1), sample.k)
    each = {name: ratio(rank, [i]) for i, name in enumerate(sample.y.names + sample.x.names)}
    return WeakExogeneity(rank=rank, joint=ratio(1, list(range(1, sample.k + 1))), each=each)


def _bounds(
    sample: Sample, chosen: Bounds, outcome: Outcome, nulls: Nulls, significance: float
) -> BothBounds:
    sides = (chosen.lower_bound(sample), nulls)

    def pair(key: str, statistic: float) -> BoundsOf:
        lower, upper = (judge(statistic, null[key], None, significance) for null in sides)
        verdict: Any = "relation" if upper.reject else "inconclusive" if lower.reject else "no_relation"
        return BoundsOf(lower=lower, upper=upper, verdict=verdict)

    t_ratio = None if chosen.case in (2, 4) else pair("t", outcome.others["t"][0])
    return BothBounds(f=pair(MAIN, outcome.statistic[0]), t=t_ratio)
