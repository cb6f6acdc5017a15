"""A statistic set against its null."""

import numpy as np

from cointegrate.engine.core.draws import Simulated
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.hypothesis.base import Outcome, StatisticalTest, run_test
from cointegrate.engine.hypothesis.distributions import Asymptotic, Distribution
from cointegrate.engine.hypothesis.null import MAIN
from cointegrate.engine.hypothesis.p_values import Nulls, asymptotic_null, null_distributions, statistics
from cointegrate.service.operations.test.schema import Judgement


def judge(statistic: float, null: Distribution, limit: Asymptotic | None, significance: float) -> Judgement:
    value = np.array([statistic])
    p_value = float(null.p_values(value)[0])
    return Judgement(
        statistic=statistic,
        p_value=p_value,
        p_value_draws=null.draws if isinstance(null, Simulated) else None,
        p_value_std_error=null.std_error(p_value) if isinstance(null, Simulated) else None,
        p_value_asymptotic=limit.p_values(value)[0] if limit else None,
        critical_values={
            f"{each:g}": null.critical_value(each) for each in sorted({0.01, 0.05, 0.1, significance})
        },
        reject=p_value <= significance,
    )


def limit_of(sample: Sample, chosen: StatisticalTest) -> Asymptotic | None:
    """No limit is published for a relation with breaks."""
    has_breaks = (sample.is_shift & sample.is_lasting).any() and not chosen.single_series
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
