"""Run one test and judge its statistic."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import special

from cointegrate.engine.core.columns import join, names_of
from cointegrate.engine.core.errors import Note
from cointegrate.engine.core.persistence import drifts, half_life
from cointegrate.engine.core.rank import listed
from cointegrate.engine.core.sample import Sample, Shape
from cointegrate.engine.hypothesis.base import Outcome, StatisticalTest, run_test
from cointegrate.engine.hypothesis.bounds import Bounds
from cointegrate.engine.hypothesis.distributions import Asymptotic, Distribution, Simulated
from cointegrate.engine.hypothesis.error_correction import InstrumentedTest
from cointegrate.engine.hypothesis.johansen import JohansenTest, weak_exogeneity
from cointegrate.engine.hypothesis.null import (
    MAIN,
    NullModel,
    asymptotic_null,
    bootstrap_draws,
    null_distributions,
    null_seconds,
)
from cointegrate.service.operations.base import Size
from cointegrate.service.operations.data import finite
from cointegrate.service.operations.prepare import Prepared, assign_roles, blaming, prepare, shape_of, size_of
from cointegrate.service.operations.test.schema import (
    AtGap,
    BothBounds,
    BoundsOf,
    Finding,
    HypothesisRequest,
    HypothesisResult,
    Judgement,
    LikelihoodRatio,
    Memory,
    NullSimulation,
    Rank,
    Term,
    WeakExogeneity,
)

Nulls = Mapping[str, Distribution]


def run(request: HypothesisRequest) -> HypothesisResult:
    chosen, needed = request.test, request.test.series_needed()
    roles = assign_roles(request, needed, chosen.fewest_regressors)
    prepared = prepare(request, replace(roles, x=()) if chosen.single_series else roles, needed)
    with blaming("test"):
        finding, notes = examine(prepared, chosen, request.significance)
    return HypothesisResult(**prepared.echo(*notes), **dict(finding))


def seconds_of(chosen: StatisticalTest, shape: Shape) -> float:
    runs = 1.0
    if isinstance(chosen, InstrumentedTest) and chosen.m_range:
        runs += chosen.m_range[1] - chosen.m_range[0] + 1
    return runs * (chosen.seconds(shape) + chosen.nulls_needed(shape) * null_seconds(chosen, shape))


def size(request: HypothesisRequest) -> Size:
    shape = shape_of(request, request.test.series_needed())
    shape = replace(shape, regressors=0) if request.test.single_series else shape
    return size_of(shape, seconds_of(request.test, shape), request.test.columns(shape))


def judge(statistic: float, null: Distribution, limit: Asymptotic | None, significance: float) -> Judgement:
    value = np.array([statistic])
    p_value = float(null.p_values(value)[0])
    return Judgement(
        statistic=statistic,
        p_value=p_value,
        p_value_std_error=null.std_error(p_value) if isinstance(null, Simulated) else None,
        p_value_asymptotic=limit.p_values(value)[0] if limit else None,
        critical_values={
            f"{each:g}": null.critical_value(each) for each in sorted({0.01, 0.05, 0.1, significance})
        },
        reject=p_value <= significance,
    )


def _run(sample: Sample, chosen: StatisticalTest, significance: float) -> tuple[Outcome, Nulls, Judgement]:
    outcome = run_test(sample, chosen)
    nulls = null_distributions(sample, chosen, 0.0 if outcome.nuisance is None else outcome.nuisance[0])
    return (
        outcome,
        nulls,
        judge(outcome.statistic[0], nulls[MAIN], asymptotic_null(sample, chosen), significance),
    )


def run_and_judge(sample: Sample, chosen: StatisticalTest, significance: float) -> Judgement:
    return _run(sample, chosen, significance)[2]


def examine(prepared: Prepared, chosen: StatisticalTest, significance: float) -> tuple[Finding, list[Note]]:
    sample = prepared.sample
    outcome, nulls, judgement = _run(sample, chosen, significance)
    null, alternative = chosen.hypotheses(sample)
    vector = (
        None if outcome.vector is None else zip(sample.x.names, map(finite, outcome.vector[0]), strict=True)
    )
    finding = Finding(
        **dict(judgement),
        **_particulars(sample, chosen, outcome, nulls, significance),
        test=chosen.resolved(outcome.choices),
        null=null,
        alternative=alternative,
        tail=chosen.tail(),
        significance=significance,
        p_value_method=chosen.p_value_method,
        null_simulation=_simulation(sample, chosen),
        nobs=int(np.max(outcome.nobs)),
        vector=None if vector is None else dict(vector),
        half_life=None if outcome.root is None else finite(half_life(outcome.root)[0]),
        regression=_regression(outcome),
        break_date=None if outcome.break_row is None else prepared.frame.label(outcome.break_row[0]),
        memory=None
        if outcome.memory is None
        else Memory(d=outcome.memory[0, 0], std_error=outcome.memory[0, 1]),
    )
    return finding, [*outcome.notes, *_cautions(sample, chosen)]


def _simulation(sample: Sample, chosen: StatisticalTest) -> NullSimulation | None:
    if chosen.p_value_method == "simulated":
        model = NullModel.of(sample, chosen)
        return NullSimulation(draws=model.draws, nobs=model.nobs)
    if chosen.p_value_method == "bootstrap":
        return NullSimulation(draws=bootstrap_draws(chosen, sample.shape), nobs=sample.nobs)
    return None


def _cautions(sample: Sample, chosen: StatisticalTest) -> Iterator[Note]:
    if chosen.p_value_method == "asymptotic":
        if isinstance(chosen, InstrumentedTest):
            message = "The normal p-value of this test can reject a true null far too often. "
            yield Note("unsafe_p_value", message + "Prefer the simulated one.")
        elif sample.exog:
            yield Note("unsafe_p_value", "Asymptotic p-values ignore `exog`. Prefer a simulated one.")
    allows_drift = chosen.p_value_method == "bootstrap" or isinstance(chosen, JohansenTest)
    if sample.trend == "c" and chosen.denies_cointegration and not allows_drift:
        levels = join([sample.y, sample.x])
        if names := [name for i, name in enumerate(levels.names) if drifts(levels.select(slice(i, i + 1)))]:
            message = f"There is a drift in {listed(names)}, which this p-value does not allow for. "
            yield Note("drift", message + 'Use `"trend": "ct"`, or `"p_value_method": "bootstrap"`.')


def _regression(outcome: Outcome) -> list[Term] | None:
    if not outcome.fitted:
        return None
    regression, errors = outcome.fitted.regression, np.sqrt(np.diag(outcome.fitted.covariance[0]))
    rows = zip(names_of(regression.regressors), regression.coefficients[0], errors, strict=True)
    return [
        Term(term=name, estimate=finite(b), std_error=finite(s), t_stat=finite(b / s)) for name, b, s in rows
    ]


def _particulars(
    sample: Sample, chosen: StatisticalTest, outcome: Outcome, nulls: Nulls, significance: float
) -> dict[str, Any]:
    if isinstance(chosen, JohansenTest):
        return _ranks(sample, chosen, outcome, nulls, significance)
    if isinstance(chosen, Bounds):
        return {"bounds": _bounds(sample, chosen, outcome, nulls, significance)}
    if isinstance(chosen, InstrumentedTest) and chosen.m_range:
        variants = {
            m: chosen.model_copy(update={"m": m}) for m in range(chosen.m_range[0], chosen.m_range[1] + 1)
        }
        return {
            "by_m": [AtGap(m=m, **dict(run_and_judge(sample, v, significance))) for m, v in variants.items()]
        }
    return {}


def _ranks(
    sample: Sample, chosen: JohansenTest, outcome: Outcome, nulls: Nulls, significance: float
) -> dict[str, Any]:
    solution = chosen.solution(sample, outcome)
    ranks = [
        Rank(
            rank=rank,
            eigenvalue=-np.expm1(-row["max_eigenvalue"].value / solution.nobs),
            **{name: judge(each.value, each.null, each.limit, significance) for name, each in row.items()},
        )
        for rank, row in enumerate(chosen.ranks(sample, outcome, nulls))
    ]
    selected = next((row.rank for row in ranks if not row.trace.reject), len(ranks))

    def ratio(rank: int, series: list[int]) -> LikelihoodRatio:
        statistic, df = weak_exogeneity(solution, rank, series)[0], rank * len(series)
        return LikelihoodRatio(statistic=statistic, df=df, p_value=special.chdtrc(df, statistic))

    rank = min(max(selected, 1), sample.k)
    each = {name: ratio(rank, [i]) for i, name in enumerate(sample.y.names + sample.x.names)}
    exogeneity = WeakExogeneity(rank=rank, joint=ratio(1, list(range(1, sample.k + 1))), each=each)
    return {"ranks": ranks, "selected_rank": selected, "weak_exogeneity": exogeneity}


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
