"""The null distribution of any test, simulated at the caller's own size and settings."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

import numpy as np

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.columns import Columns, join, no_columns
from cointegrate.engine.core.convolution import fractional_difference
from cointegrate.engine.core.deterministic import TREND_TERMS, Trend
from cointegrate.engine.core.errors import InputError
from cointegrate.engine.core.options import Options
from cointegrate.engine.core.parallel import parallel_map
from cointegrate.engine.core.random import generator, normals
from cointegrate.engine.core.recursion import autoregression
from cointegrate.engine.core.sample import Sample, Shape
from cointegrate.engine.core.shortening import dummies_at, frozen_dummies, squeezed
from cointegrate.engine.core.work import block_size
from cointegrate.engine.hypothesis.base import NullLaw, Outcome, StatisticalTest
from cointegrate.engine.hypothesis.distributions import Asymptotic, Distribution, Simulated, evidence
from cointegrate.engine.hypothesis.resampling import WildNull

MAIN = "statistic"

_STREAM = 1_000_003  # keeps these draws apart from those of a study with the same seed
_SCALED_OPTIONS = ("lags", "leads", "max_lags", "max_leads", "m", "orders", "bandwidth", "lrv", "one_sided")


@dataclass(frozen=True, slots=True)
class NullModel:
    """Everything that a simulated null depends on, and so its key in the cache."""

    test: StatisticalTest
    law: NullLaw
    nobs: int
    k: int
    trend: Trend
    dummies: bytes = b""  # the caller's own, held fixed
    instruments: bytes = b""  # likewise; if empty, any that the test needs are drawn as random walks

    @staticmethod
    def of(sample: Sample, test: StatisticalTest, nuisance: float = 0.0) -> "NullModel":
        test = test.under_null(sample)
        short, nobs = _shortened(test, sample.shape)
        dummies = dummies_at(sample, nobs)
        fixed = sample.named(() if sample.stream else test.series_needed(), "instruments").values[0]
        own = (dummies.tobytes(), squeezed(fixed, nobs).tobytes())
        return NullModel(
            short, test.law(nuisance), nobs, 0 if test.single_series else sample.k, sample.trend, *own
        )

    @property
    def draws(self) -> int:
        terms = len(TREND_TERMS[self.trend]) + len(self.dummies) // (8 * self.nobs)
        return self.test.draws or default_draws(self.test, Shape(self.nobs, self.k, terms))

    def draw(self, block: int, size: int) -> Sample:
        random = generator(self.test.seed, _STREAM, block)
        shocks, law = normals(random, size, 1 + self.k, self.nobs), self.law
        exog = frozen_dummies(self.dummies, self.nobs)
        if law.covariate:
            covariate = Columns(("covariate",), normals(random, size, 1, self.nobs))
            shocks[:, :1] += law.covariate * covariate.values
            exog = join([exog, covariate])
        if law.signal:
            shocks[:, 0] += law.signal * shocks[:, 1]
        if law.drift is not None:
            direction = drift_direction(self.nobs - 1, law.drift_power)
            shocks[:, :, 1:] -= (shocks[:, :, 1:] @ direction)[:, :, None] * direction
            shocks[:, 0, 1:] += law.drift * direction
        needed = self.test.series_needed()
        if self.instruments:
            instruments = np.frombuffer(self.instruments).reshape(-1, 1, self.nobs)
        else:
            instruments = np.cumsum(normals(random, len(needed), size, self.nobs), axis=2)
        names = tuple(f"x{j + 1}" for j in range(self.k))
        return Sample(
            Columns(("y",), _integrated(shocks[:, :1], law.y_order)),
            Columns(names, _integrated(shocks[:, 1:], law.x_order)) if self.k else no_columns(self.nobs),
            self.trend,
            exog=exog,
            instruments=dict(zip(needed, instruments, strict=True)),
        )


def drift_direction(nobs: int, power: int) -> Array:
    """The constant, or the centred linear trend, with length one."""
    term = (np.arange(nobs) - (nobs - 1) / 2) ** power
    return np.asarray(term / np.linalg.norm(term))


def _integrated(shocks: Array, order: float) -> Array:
    if order == 1:
        return autoregression(shocks)
    return fractional_difference(shocks, np.array([-order]))


def default_draws(test: StatisticalTest, shape: Shape) -> int:
    """20,000 while that is quick, then 10,000, and fewer only where a null would take many seconds."""
    seconds_each = test.seconds(shape) * test.nulls_needed(shape)
    if seconds_each < 6e-5:
        return 20_000
    return int(np.clip(round(8 / seconds_each, -2), 500, 10_000))


def null_seconds(test: StatisticalTest, shape: Shape) -> float:
    """The estimated time to simulate one null."""
    if test.p_value_method == "bootstrap":
        return 2e-3 + 1.3 * test.seconds(shape) * bootstrap_draws(test, shape)
    short, nobs = _shortened(test, shape)
    shape = replace(shape, nobs=nobs)
    return (
        short.seconds(shape)
        * (test.draws or default_draws(short, shape))
        * (test.p_value_method == "simulated")
    )


def _shortened(test: StatisticalTest, shape: Shape) -> tuple[StatisticalTest, int]:
    """The test and the length to simulate at. Long lags and bandwidths shrink along with T."""
    nobs = test.longest_null
    while nobs < shape.nobs:
        short: StatisticalTest = _scaled(test, nobs / shape.nobs)
        if 4 * (short.columns(replace(shape, nobs=nobs)) + shape.deterministic) <= nobs:
            return short, nobs
        nobs *= 2
    return test, shape.nobs


def _scaled(value: Any, ratio: float) -> Any:
    if isinstance(value, Options):
        options = (name for name in _SCALED_OPTIONS if name in type(value).model_fields)
        return value.model_copy(update={name: _scaled(getattr(value, name), ratio) for name in options})
    if isinstance(value, tuple):
        return tuple(_scaled(each, ratio) for each in value)
    if isinstance(value, int | float):
        # Short ones stay as they are: their own size matters more than their ratio to T.
        return max(min(value, 4), round(value * ratio))
    return value


@lru_cache(maxsize=128)
def simulate(model: NullModel) -> dict[str, Simulated]:
    return _tabulate(model.test, model.draws, model.nobs, model.draw)


def _bootstrap(sample: Sample, test: StatisticalTest) -> dict[str, Simulated]:
    """The null of a batch of one, from its own dynamics. It depends on the data, so it is not cached."""
    if not test.denies_cointegration:
        detail = 'Only tests whose null is "no cointegration" can be bootstrapped. Use "simulated".'
        raise InputError("invalid_option", detail, "p_value_method")
    with np.errstate(all="ignore"):
        model = WildNull.of(sample, test.drift_terms(sample))

    def draw(block: int, size: int) -> Sample:
        return model.draw(generator(test.seed, _STREAM, *sample.stream or (), block), size)

    return _tabulate(test, bootstrap_draws(test, sample.shape), sample.nobs, draw)


def bootstrap_draws(test: StatisticalTest, shape: Shape) -> int:
    return test.draws or min(2000, default_draws(test, shape))


def _tabulate(
    test: StatisticalTest, total: int, nobs: int, draw: Callable[[int, int], Sample]
) -> dict[str, Simulated]:
    """The null of the main statistic and of the others. Lags are chosen again in each draw."""
    size = block_size(nobs)

    def run(block: int) -> dict[str, Array]:
        outcome = test.statistics_only(draw(block, min(size, total - block * size)))
        return {MAIN: outcome.statistic} | outcome.others

    with np.errstate(all="ignore"):
        parts = parallel_map(run, range(-(-total // size)))
    nulls = {}
    for name in parts[0]:
        values = np.concatenate([part[name] for part in parts])
        values = values[np.isfinite(values)]
        if len(values) < total / 2:
            detail = "The test fails in most draws of its null at these settings. Use fewer lags or terms."
            raise InputError("degenerate", detail)
        tail = test.tail(name)
        nulls[name] = Simulated(np.sort(evidence(values, tail)), tail)
    return nulls


def asymptotic_null(sample: Sample, test: StatisticalTest) -> Asymptotic | None:
    surface = test.surface(sample)
    return Asymptotic(surface, test.tail()) if surface else None


def null_distributions(
    sample: Sample, test: StatisticalTest, nuisance: float = 0.0
) -> Mapping[str, Distribution]:
    """By the test's `p_value_method`. The main statistic's is under MAIN."""
    if test.p_value_method == "simulated":
        return simulate(NullModel.of(sample, test, nuisance))
    if test.p_value_method == "bootstrap":
        return _bootstrap(sample, test)
    if limit := asymptotic_null(sample, test):
        return {MAIN: limit}
    detail = 'No asymptotic p-value is published for this test with these terms. Use "simulated".'
    raise InputError("invalid_option", detail, "p_value_method")


def rejections(sample: Sample, test: StatisticalTest, outcome: Outcome, significance: float) -> Array:
    """1 where the test rejects, 0 where it does not, and NaN where it failed."""
    failed = np.isnan(outcome.statistic)
    nuisance = np.zeros(sample.size) if outcome.nuisance is None else outcome.nuisance
    critical = np.full(sample.size, np.nan)
    if test.p_value_method == "bootstrap":
        for i in np.flatnonzero(~failed).tolist():
            member = replace(sample.members(slice(i, i + 1)), stream=sample.stream and (*sample.stream, i))
            critical[i] = null_distributions(member, test)[MAIN].critical_value(significance)
    else:
        for value in np.unique(nuisance[~failed]):
            critical[nuisance == value] = null_distributions(sample, test, value)[MAIN].critical_value(
                significance
            )
    return np.where(
        failed, np.nan, evidence(outcome.statistic, test.tail()) > evidence(critical, test.tail())
    )
