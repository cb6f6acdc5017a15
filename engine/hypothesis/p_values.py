"""Which null a test takes its p-value from."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import TypeVar

import numpy as np

from cointegrate.engine.core.arrays import Array, BoolArray
from cointegrate.engine.core.errors import InputError
from cointegrate.engine.core.sample import Sample, Shape
from cointegrate.engine.hypothesis.base import Outcome, PValueMethod, StatisticalTest
from cointegrate.engine.hypothesis.distributions import Asymptotic, Distribution, evidence
from cointegrate.engine.hypothesis.irregularity import irregular
from cointegrate.engine.hypothesis.null import (
    MAIN,
    NullModel,
    bootstrap,
    bootstrap_seconds,
    simulate,
    simulation_seconds,
)

AnyTest = TypeVar("AnyTest", bound=StatisticalTest)

_LONGEST_BOOTSTRAP = 12.0  # estimated seconds


def using(test: AnyTest, method: PValueMethod) -> AnyTest:
    return test.model_copy(update={"p_value_method": method})


def can_bootstrap(test: StatisticalTest, shape: Shape) -> bool:
    """Whether `auto` may choose the bootstrap. That goes by the shape alone, never by a clock."""
    return not test.single_series and bootstrap_seconds(test, shape) <= _LONGEST_BOOTSTRAP


def _shared_method(sample: Sample, test: StatisticalTest) -> PValueMethod:
    """What `auto` takes unless the series themselves call for the bootstrap."""
    return "asymptotic" if test.limit_is_good and not sample.is_lasting.any() else "simulated"


def _wants_bootstrap(sample: Sample, test: StatisticalTest) -> BoolArray:
    if test.p_value_method == "auto" and can_bootstrap(test, sample.shape):
        return irregular(sample, test)
    return np.full(sample.size, test.p_value_method == "bootstrap")


def sharing_a_null(sample: Sample, test: AnyTest) -> AnyTest:
    """The test with `auto` settled for many data sets at once, which rules out the bootstrap."""
    return using(test, _shared_method(sample, test)) if test.p_value_method == "auto" else test


def settled(sample: Sample, test: AnyTest) -> AnyTest:
    """The test with `auto` settled for a batch of one."""
    return using(test, "bootstrap") if _wants_bootstrap(sample, test)[0] else sharing_a_null(sample, test)


def asymptotic_null(sample: Sample, test: StatisticalTest) -> Asymptotic | None:
    surface = test.surface(sample)
    return Asymptotic(surface, test.tail()) if surface else None


def null_distributions(
    sample: Sample, test: StatisticalTest, nuisance: float = 0.0
) -> Mapping[str, Distribution]:
    """By the test's `p_value_method`. The main statistic's is under MAIN."""
    test = settled(sample, test)
    if test.p_value_method == "simulated":
        return simulate(NullModel.of(sample, test, nuisance))
    if test.p_value_method == "bootstrap":
        return bootstrap(sample, test)
    if limit := asymptotic_null(sample, test):
        return {MAIN: limit}
    detail = 'No sound asymptotic p-value is published for this test with these terms. Use "simulated".'
    raise InputError("invalid_option", detail, "p_value_method")


def null_seconds(test: StatisticalTest, shape: Shape) -> float:
    """The estimated time of one null: under `auto`, of the costliest that may be chosen."""
    if test.p_value_method == "bootstrap":
        return bootstrap_seconds(test, shape)
    automatic = test.p_value_method == "auto"
    if test.p_value_method == "asymptotic" or (automatic and test.limit_is_good and not shape.shifts):
        return 0.0
    resampling = bootstrap_seconds(test, shape) if automatic and can_bootstrap(test, shape) else 0.0
    return max(simulation_seconds(test, shape), resampling)


def _for_decisions(test: StatisticalTest, significance: float) -> StatisticalTest:
    """The bootstrap of one replication. A rejection rate needs few draws, so `auto` takes few."""
    if test.p_value_method == "auto":
        test = test.model_copy(update={"draws": min(math.ceil(10 / significance), 2000) - 1})
    return using(test, "bootstrap")


def decision_seconds(test: StatisticalTest, shape: Shape, significance: float) -> float:
    """The estimated time that one replication of `rejections` may spend on a null of its own."""
    if test.p_value_method == "bootstrap" or (test.p_value_method == "auto" and can_bootstrap(test, shape)):
        return bootstrap_seconds(_for_decisions(test, significance), shape)
    return 0.0


def rejections(sample: Sample, test: StatisticalTest, outcome: Outcome, significance: float) -> Array:
    """1 where the test rejects, 0 where it does not, and NaN where it failed."""
    failed, own = np.isnan(outcome.statistic), _wants_bootstrap(sample, test)
    nuisance = np.zeros(sample.size) if outcome.nuisance is None else outcome.nuisance
    critical, resampled = np.full(sample.size, np.nan), _for_decisions(test, significance)
    for i in np.flatnonzero(own & ~failed).tolist():
        member = replace(sample.members(slice(i, i + 1)), stream=sample.stream and (*sample.stream, i))
        critical[i] = bootstrap(member, resampled)[MAIN].critical_value(significance)
    for value in np.unique(nuisance[~own & ~failed]):
        null = null_distributions(sample, sharing_a_null(sample, test), value)[MAIN]
        critical[~own & (nuisance == value)] = null.critical_value(significance)
    return np.where(
        failed, np.nan, evidence(outcome.statistic, test.tail()) > evidence(critical, test.tail())
    )
