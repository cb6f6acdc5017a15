"""Which null a test takes its p-value from."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Literal, TypeVar

import numpy as np

from cointegrate.engine.core.arrays import Array, BoolArray
from cointegrate.engine.core.draws import Simulated, evidence
from cointegrate.engine.core.errors import InputError
from cointegrate.engine.core.sample import Sample, Shape
from cointegrate.engine.hypothesis.base import Outcome, PValueMethod, StatisticalTest
from cointegrate.engine.hypothesis.distributions import Asymptotic, Distribution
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
Nulls = Mapping[str, Distribution]

_LONGEST_BOOTSTRAP = 12.0  # estimated seconds


def using(test: AnyTest, method: PValueMethod | Literal["auto"]) -> AnyTest:
    """The same test with this `p_value_method`."""
    return test.model_copy(update={"p_value_method": method})


def can_bootstrap(test: StatisticalTest, shape: Shape, count: int = 1) -> bool:
    """Whether `count` bootstraps may be run unasked. That goes by the shape alone, never by a clock."""
    is_offered = not test.single_series or shape.nobs < test.shortest_for_limit
    return is_offered and count * bootstrap_seconds(test, shape) <= _LONGEST_BOOTSTRAP


def _shared_method(sample: Sample, test: StatisticalTest) -> PValueMethod:
    """What `auto` takes unless the series themselves call for the bootstrap."""
    return "asymptotic" if test.limit_applies(sample) else "simulated"


def _wants_bootstrap(sample: Sample, test: StatisticalTest) -> BoolArray:
    if test.p_value_method == "auto" and can_bootstrap(test, sample.shape):
        return np.ones(sample.size, bool) if test.joins_p_values else irregular(sample, test)
    return np.full(sample.size, test.p_value_method == "bootstrap")


def sharing_a_null(sample: Sample, test: AnyTest) -> AnyTest:
    """The test with `auto` settled for many data sets at once, which rules out the bootstrap."""
    return using(test, _shared_method(sample, test)) if test.p_value_method == "auto" else test


def unchecked(test: AnyTest) -> AnyTest:
    """The test with `auto` settled without a look at the data: it takes the simulated null, which is cached."""
    return using(test, "simulated") if test.p_value_method == "auto" else test


def settled(sample: Sample, test: AnyTest) -> AnyTest:
    """The test with `auto` settled for a batch of one."""
    if test.p_value_method != "auto":
        return test
    return using(test, "bootstrap") if _wants_bootstrap(sample, test)[0] else sharing_a_null(sample, test)


def asymptotic_null(sample: Sample, test: StatisticalTest) -> Asymptotic | None:
    """The published limit, if there is one for this test and these terms."""
    surface = test.surface(sample)
    return Asymptotic(surface, test.tail()) if surface else None


def null_distributions(sample: Sample, test: StatisticalTest, nuisance: float = 0.0) -> Nulls:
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
    takes_the_limit = automatic and test.limit_serves(shape.nobs) and not shape.shifts
    if test.p_value_method == "asymptotic" or takes_the_limit:
        return 0.0
    resampling = bootstrap_seconds(test, shape) if automatic and can_bootstrap(test, shape) else 0.0
    return max(simulation_seconds(test, shape), resampling)


def for_decisions(test: StatisticalTest, significance: float) -> StatisticalTest:
    """The bootstrap of one replication. A rejection rate needs few draws, so `auto` takes few."""
    if test.p_value_method == "auto":
        test = test.model_copy(update={"draws": min(math.ceil(10 / significance), 2000) - 1})
    return using(test, "bootstrap")


def decision_seconds(test: StatisticalTest, shape: Shape, significance: float) -> float:
    """The estimated time that one replication of `rejections` may spend on a null of its own."""
    if test.p_value_method == "bootstrap" or (test.p_value_method == "auto" and can_bootstrap(test, shape)):
        return bootstrap_seconds(for_decisions(test, significance), shape)
    return 0.0


def statistics(
    test: StatisticalTest, outcome: Outcome, nulls: Nulls, members: BoolArray | slice = slice(None)
) -> Array:
    """The outcome's statistics, which for a test that joins p-values depend on the null."""
    if not test.joins_p_values:
        return outcome.statistic[members]
    drawn = {name: null for name, null in nulls.items() if isinstance(null, Simulated)}
    own = {name: values[members] for name, values in outcome.others.items()}
    joined = test.joined({name: drawn[name].counted(values) for name, values in own.items()}, own)
    return np.where(np.isnan(outcome.statistic[members]), np.nan, joined)


def _by_null(
    sample: Sample, test: StatisticalTest, outcome: Outcome, resampled: StatisticalTest
) -> Iterator[tuple[BoolArray, Nulls]]:
    """The replications that share a null, and that null. Those that failed are left out."""
    usable, own = ~np.isnan(outcome.statistic), _wants_bootstrap(sample, test)
    nuisance = np.zeros(sample.size) if outcome.nuisance is None else outcome.nuisance
    for i in np.flatnonzero(usable & own).tolist():
        member = replace(sample.members(slice(i, i + 1)), stream=sample.stream and (*sample.stream, i))
        yield np.arange(sample.size) == i, bootstrap(member, resampled)
    for value in np.unique(nuisance[usable & ~own]):
        members = usable & ~own & (nuisance == value)
        yield members, null_distributions(sample, sharing_a_null(sample, test), value)


def judged(sample: Sample, test: StatisticalTest, outcome: Outcome) -> Array:
    """The statistics of a batch and their p-values: (2, replications), with NaN where the test failed."""
    found = np.full((2, sample.size), np.nan)
    for members, nulls in _by_null(sample, test, outcome, using(test, "bootstrap")):
        values = statistics(test, outcome, nulls, members)
        found[:, members] = values, nulls[MAIN].p_values(values)
    return found


def decided(sample: Sample, test: StatisticalTest, outcome: Outcome, significance: float) -> Array:
    """The same with 1 for a rejection, and 0 for none, in place of the p-value."""
    found = np.full((2, sample.size), np.nan)
    for members, nulls in _by_null(sample, test, outcome, for_decisions(test, significance)):
        values, critical = statistics(test, outcome, nulls, members), nulls[MAIN].critical_value(significance)
        found[:, members] = values, evidence(values, test.tail()) > evidence(np.array(critical), test.tail())
    return found


def rejections(sample: Sample, test: StatisticalTest, outcome: Outcome, significance: float) -> Array:
    """For each replication: 1 for a rejection, 0 for none, and NaN where the test failed."""
    return np.asarray(decided(sample, test, outcome, significance)[1])
