"""Run one test and judge its statistic."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import compress
from typing import Any

import numpy as np
from scipy import special

from cointegrate.engine.checks.events import suspected_events
from cointegrate.engine.checks.orders import integration
from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.columns import names_of
from cointegrate.engine.core.errors import Note
from cointegrate.engine.core.linalg import left_out
from cointegrate.engine.core.persistence import drifts
from cointegrate.engine.core.rank import listed
from cointegrate.engine.core.sample import Sample, Shape
from cointegrate.engine.core.volatility import volatility_shifts
from cointegrate.engine.hypothesis.base import Outcome, StatisticalTest, run_test
from cointegrate.engine.hypothesis.bounds import Bounds
from cointegrate.engine.hypothesis.distributions import Asymptotic, Distribution, Simulated
from cointegrate.engine.hypothesis.error_correction import InstrumentedTest
from cointegrate.engine.hypothesis.gregory_hansen import GregoryHansen
from cointegrate.engine.hypothesis.irregularity import irregular, reverses
from cointegrate.engine.hypothesis.johansen import JohansenTest, weak_exogeneity
from cointegrate.engine.hypothesis.null import MAIN, NullModel, bootstrap_draws, simulation_seconds
from cointegrate.engine.hypothesis.p_values import (
    Nulls,
    asymptotic_null,
    can_bootstrap,
    null_distributions,
    null_seconds,
    settled,
    statistics,
)
from cointegrate.service.operations.base import Size
from cointegrate.service.operations.cautions import event_note, order_notes
from cointegrate.service.operations.data import finite
from cointegrate.service.operations.events import left_out_note
from cointegrate.service.operations.prepare import Prepared, assign_roles, blaming, prepare, shape_of, size_of
from cointegrate.service.operations.test.schema import (
    AtGap,
    BothBounds,
    BoundsOf,
    Component,
    Finding,
    HypothesisRequest,
    HypothesisResult,
    Judgement,
    LikelihoodRatio,
    Memory,
    NullSimulation,
    Rank,
    Regime,
    Term,
    WeakExogeneity,
)
from cointegrate.service.tables.frame import Frame

_PLAIN_SHIFT, _DECISIVE = 0.005, 0.003  # p-values


def run(request: HypothesisRequest) -> HypothesisResult:
    chosen, needed = request.test, request.test.series_needed()
    roles = assign_roles(request, needed, chosen.fewest_regressors)
    prepared = prepare(request, replace(roles, x=()) if chosen.single_series else roles, needed)
    with blaming("test"):
        finding, notes = examine(prepared, chosen, request.significance)
    if not chosen.single_series and (sample := prepared.sample).k:
        levels = sample.levels
        notes += order_notes(levels.names, integration(sample, levels.values[0]).orders)
    notes += [event_note(event, prepared.frame) for event in suspected_events(prepared.sample)]
    return HypothesisResult(**prepared.echo_for(chosen, *notes), **dict(finding))


def seconds_of(chosen: StatisticalTest, shape: Shape) -> float:
    runs = 1.0
    if isinstance(chosen, InstrumentedTest) and chosen.m_range:
        runs += chosen.m_range[1] - chosen.m_range[0] + 1
    further = (chosen.nulls_needed(shape) - 1) * simulation_seconds(chosen, shape)  # never bootstrapped
    further *= chosen.p_value_method != "asymptotic"
    return runs * (chosen.seconds(shape) + null_seconds(chosen, shape) + further)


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


def _limit(sample: Sample, chosen: StatisticalTest) -> Asymptotic | None:
    """No limit is published for a relation with breaks."""
    has_breaks = (sample.is_shift & sample.is_lasting).any() and not chosen.single_series
    return None if has_breaks and chosen.p_value_method != "asymptotic" else asymptotic_null(sample, chosen)


def _run(sample: Sample, chosen: StatisticalTest, significance: float) -> tuple[Outcome, Nulls, Judgement]:
    outcome = run_test(sample, chosen)
    nulls = null_distributions(sample, chosen, 0.0 if outcome.nuisance is None else outcome.nuisance[0])
    return (
        outcome,
        nulls,
        judge(statistics(chosen, outcome, nulls)[0], nulls[MAIN], _limit(sample, chosen), significance),
    )


def run_and_judge(sample: Sample, chosen: StatisticalTest, significance: float) -> Judgement:
    return _run(sample, chosen, significance)[2]


def examine(prepared: Prepared, asked: StatisticalTest, significance: float) -> tuple[Finding, list[Note]]:
    chosen = settled(prepared.sample, asked)
    outcome, nulls, judgement = _run(prepared.sample, chosen, significance)
    sample = chosen.view(prepared.sample)
    null, alternative = chosen.hypotheses(sample)
    with np.errstate(all="ignore"):
        periods = chosen.half_life(sample, outcome)
    vector = (
        None if outcome.vector is None else zip(sample.x.names, map(finite, outcome.vector[0]), strict=True)
    )
    finding = Finding(
        **dict(judgement),
        regimes=_regimes(sample, chosen, outcome, prepared.frame)
        if isinstance(chosen, GregoryHansen)
        else None,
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
        half_life=None if periods is None else finite(periods[0]),
        regression=_regression(outcome),
        break_date=None if outcome.break_row is None else prepared.frame.label(outcome.break_row[0]),
        memory=None
        if outcome.memory is None
        else Memory(d=outcome.memory[0, 0], std_error=outcome.memory[0, 1]),
    )
    return finding, [
        *outcome.notes,
        *_cautions(sample, asked, chosen),
        *_about_result(sample, chosen, finding, outcome, nulls),
    ]


def _simulation(sample: Sample, chosen: StatisticalTest) -> NullSimulation | None:
    if chosen.p_value_method == "simulated":
        model = NullModel.of(sample, chosen)
        return NullSimulation(draws=model.draws, nobs=model.nobs)
    if chosen.p_value_method == "bootstrap":
        return NullSimulation(draws=bootstrap_draws(chosen, sample.shape), nobs=sample.nobs)
    return None


def _cautions(sample: Sample, asked: StatisticalTest, chosen: StatisticalTest) -> Iterator[Note]:
    if chosen.p_value_method == "asymptotic":
        if isinstance(chosen, InstrumentedTest):
            message = "The normal p-value of this test can reject a true null far too often. "
            yield Note("unsafe_p_value", message + "Prefer the simulated one.")
        elif sample.is_plain.any() or sample.is_lasting.any():
            yield Note(
                "unsafe_p_value", "Asymptotic p-values ignore `exog` and `breaks`. Prefer a simulated one."
            )
    if chosen.p_value_method == "bootstrap":
        return
    if chosen.single_series:
        if chosen.can_be_resampled and volatility_shifts(sample.y.diff(), _PLAIN_SHIFT)[0]:
            message = "The volatility shifts over the sample, which this p-value does not allow for. "
            yield Note("unsafe_p_value", message + 'Use `"p_value_method": "bootstrap"`.')
    elif asked.p_value_method == "auto":
        if not can_bootstrap(asked, sample.shape) and irregular(sample, asked)[0]:
            message = (
                "The data show dynamics, a drift or changing volatility, which this simulated null ignores. "
            )
            yield Note(
                "unsafe_p_value", message + 'Ask for `"p_value_method": "bootstrap"`, as a job if need be.'
            )
    elif sample.trend == "c" and chosen.denies_cointegration and not chosen.allows_drift:
        levels = sample.levels
        if names := list(compress(levels.names, drifts(levels)[0])):
            message = f"There is a drift in {listed(names)}, which this p-value does not allow for. "
            yield Note("drift", message + 'Use `"trend": "ct"`, or `"p_value_method": "bootstrap"`.')


def _about_result(
    sample: Sample, chosen: StatisticalTest, finding: Finding, outcome: Outcome, nulls: Nulls
) -> Iterator[Note]:
    in_use = sample.dummies.values[0, :, sample.nobs - finding.nobs :]
    if sample.dummies.names and (names := list(compress(sample.dummies.names, np.ptp(in_use, axis=1) == 0))):
        yield left_out_note(names)
    if finding.reject and finding.p_value > _DECISIVE and chosen.denies_cointegration and reverses(sample):
        message = (
            "The changes tend to reverse, as with noise on a random walk. A true null is then rejected up to "
        )
        yield Note("unsafe_p_value", message + "four times too often, so take this rejection as weak.")
    if (
        finding.bounds
        and finding.reject
        and nulls["t"].p_values(outcome.others["t"])[0] > finding.significance
    ):
        message = (
            f"The F test rejects, but {sample.y.names[0]!r} does not clearly correct its own errors (t = "
        )
        message += (
            f"{outcome.others['t'][0]:.2f}). Its change may just follow the level of a stationary x, so this "
        )
        yield Note(
            "no_error_correction",
            message + "is no evidence of a long-run relation, and `vector` means little.",
        )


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


def _particulars(
    sample: Sample, chosen: StatisticalTest, outcome: Outcome, nulls: Nulls, significance: float
) -> dict[str, Any]:
    if isinstance(chosen, JohansenTest):
        return _ranks(sample, chosen, outcome, nulls, significance)
    if chosen.joins_p_values:
        return {
            "components": {name: _component(values, nulls[name]) for name, values in outcome.others.items()}
        }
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


def _component(statistic: Array, null: Distribution) -> Component:
    assert isinstance(null, Simulated)
    return Component(statistic=statistic[0], p_value=null.counted(statistic)[0])


def _ranks(
    sample: Sample, chosen: JohansenTest, outcome: Outcome, nulls: Nulls, significance: float
) -> dict[str, Any]:
    solution, has_limit = chosen.solution(sample, outcome), _limit(sample, chosen) is not None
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
