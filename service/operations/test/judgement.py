"""A statistic set against its null."""

from functools import lru_cache

from cointegrate.engine.core.draws import Simulated
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.hypothesis.base import Outcome, StatisticalTest, run_test
from cointegrate.engine.hypothesis.distributions import Asymptotic, Distribution
from cointegrate.engine.hypothesis.null import MAIN
from cointegrate.engine.hypothesis.p_values import Nulls, asymptotic_null, null_distributions, statistics
from cointegrate.service.operations.test.schema import Judgement


@lru_cache(16)
def _sizes(significance: float) -> list[tuple[str, float]]:
    return [(f"{size:g}", size) for size in sorted({0.01, 0.05, 0.1, significance})]


def judge(statistic: float, null: Distribution, limit: Asymptotic | None, significance: float) -> Judgement:
    statistic = float(statistic)
    p_value = null.p_value(statistic)
    return Judgement(
        statistic=statistic,
        p_value=p_value,
        p_value_draws=null.draws if isinstance(null, Simulated) else None,
        p_value_std_error=null.std_error(p_value) if isinstance(null, Simulated) else None,
        p_value_asymptotic=limit.p_value(statistic) if limit else None,
        critical_values={label: null.critical_value(size) for label, size in _sizes(significance)},
        reject=p_value <= significance,
    )


def limit_of(sample: Sample, chosen: StatisticalTest) -> Asymptotic | None:
    """No limit is published for a relation with breaks."""
    has_breaks = (
        sample.dummies.names and (sample.is_shift & sample.is_lasting).any() and not chosen.single_series
    )
    return None if has_breaks and chosen.p_value_method != "asymptotic" else asymptotic_null(sample, chosen)


def tested(sample: Sample, chosen: StatisticalTest, significance: float) -> tuple[Outcome, Nulls, Judgement]:
    outcome = run_test(sample, chosen)
    nulls = null_distributions(sample, chosen, 0.0 if outcome.nuisance is None else outcome.nuisance[0])
    return (
        outcome,
        nulls,
        judge(statistics(chosen, outcome, nulls)[0], nulls[MAIN], limit_of(sample, chosen), significance),
    )


def run_and_judge(sample: Sample, chosen: StatisticalTest, significance: float) -> Judgement:
    return tested(sample, chosen, significance)[2]
