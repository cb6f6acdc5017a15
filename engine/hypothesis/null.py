"""The null distribution of any test, simulated or bootstrapped at the caller's own size and settings.

The simulated null draws independent standard normal e_t, v_t (k of them) and w_t, and with the test's `NullLaw` sets

    Δ^{y_order} y_t = e_t + signal·v_{1t} + covariate·w_t,        Δ^{x_order} x_t = v_t.

The caller's own terms and gaps are laid around those series. It depends on no data, so it is cached. The bootstrap
draws from a model fitted to the data, which `resampling.py` describes.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.columns import Columns, join
from cointegrate.engine.core.convolution import fractional_difference
from cointegrate.engine.core.draws import Draws, Simulated, joint_nulls, own_p_values
from cointegrate.engine.core.errors import InputError
from cointegrate.engine.core.layout import Layout, squeezed
from cointegrate.engine.core.random import normals
from cointegrate.engine.core.recursion import autoregression
from cointegrate.engine.core.sample import Sample, Shape
from cointegrate.engine.core.work import block_size
from cointegrate.engine.hypothesis.base import NullLaw, StatisticalTest
from cointegrate.engine.hypothesis.resampling import WildNull

MAIN = "statistic"

_STREAM = 1_000_003  # keeps these draws apart from those of a study with the same seed


@dataclass(frozen=True, slots=True)
class NullModel:
    """Everything that a simulated null depends on, and so its key in the cache."""

    test: StatisticalTest
    law: NullLaw
    k: int
    layout: Layout  # the caller's own terms and gaps, held fixed
    instruments: bytes = b""  # likewise; if empty, any that the test needs are drawn as random walks

    @staticmethod
    def of(sample: Sample, test: StatisticalTest, nuisance: float = 0.0) -> "NullModel":
        """The simulated null of `test` for samples like this one, shortened if they are long."""
        sample = test.reading(sample)
        test = test.under_null(sample)
        if test.p_value_method != "simulated":
            test = test.model_copy(update={"p_value_method": "simulated"})
        short, nobs = shortened(test, sample.shape)
        k = 0 if test.single_series else sample.k
        instruments = b""
        if test.series_needed() and not sample.stream:
            given = sample.named(test.series_needed(), "instruments")
            instruments = squeezed(given.values[0], nobs).tobytes()
        return NullModel(short, test.law(nuisance), k, Layout.of(sample, nobs), instruments)

    @property
    def nobs(self) -> int:
        """The length of each simulated sample."""
        return self.layout.nobs

    @property
    def draws(self) -> int:
        """Those that the test asks for, or else the default."""
        return self.test.draws or default_draws(self.test, self.layout.shape(self.k))

    def draw(self, random: np.random.Generator, size: int) -> Sample:
        """A batch of `size` samples under the null."""
        law = self.law
        shocks = normals(random, size, 1 + self.k, self.nobs)
        covariate = None
        if law.covariate:
            covariate = Columns(("covariate",), normals(random, size, 1, self.nobs))
            shocks[:, :1] += law.covariate * covariate.values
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
        if law.y_order == law.x_order or not self.k:
            y, x = np.split(self._integrated(shocks, law.y_order), [1], axis=1)
        else:
            y, x = self._integrated(shocks[:, :1], law.y_order), self._integrated(shocks[:, 1:], law.x_order)
        sample = self.layout.around(y, x if self.k else x[:1])
        if covariate:
            exog = join([sample.exog, covariate]) if sample.exog else covariate
            sample = replace(sample, exog=exog, trending=(*self.layout.trending, False))
        return replace(sample, instruments=dict(zip(needed, instruments, strict=True)))

    def _integrated(self, shocks: Array, order: float) -> Array:
        if order != 1:
            return fractional_difference(shocks, np.array([-order]))
        if self.layout.clock:  # a walk goes on during a gap
            shocks = shocks * np.sqrt(np.diff(np.frombuffer(self.layout.clock, np.int64), prepend=-1))
        return autoregression(shocks)


@lru_cache(4)
def drift_direction(nobs: int, power: int) -> Array:
    """The constant, or the centred linear trend, with length one. The array is shared, so it must not be changed."""
    term = (np.arange(nobs) - (nobs - 1) / 2) ** power
    direction: Array = term / np.linalg.norm(term)
    direction.flags.writeable = False
    return direction


def default_draws(test: StatisticalTest, shape: Shape) -> int:
    """20,000 while that is quick, then 10,000, and fewer only where a null would take many seconds."""
    seconds_each = test.seconds(shape) * test.nulls_needed(shape)
    if seconds_each < 6e-5:
        return 20_000
    return min(max(int(round(8 / seconds_each, -2)), 500), 10_000)


def simulation_seconds(test: StatisticalTest, shape: Shape) -> float:
    """The nominal time of one simulated null."""
    short, nobs = shortened(test, shape)
    shape = replace(shape, nobs=nobs)
    return short.seconds(shape) * (test.draws or default_draws(short, shape))


def bootstrap_seconds(test: StatisticalTest, shape: Shape) -> float:
    """The nominal time of one bootstrap: its fit, and draws that cost a little more than simulated ones."""
    return 2e-3 + 1.3 * test.seconds(shape) * bootstrap_draws(test, shape)


def shortened(test: StatisticalTest, shape: Shape) -> tuple[StatisticalTest, int]:
    """The test and the length to simulate at."""
    nobs = test.simulated_length(shape.nobs)
    while nobs < shape.nobs:
        short = test.shrunk(nobs / shape.nobs, shape.regressors)
        if 4 * (short.columns(replace(shape, nobs=nobs)) + shape.deterministic + 5 * shape.shifts) <= nobs:
            return short, nobs
        nobs *= 2
    return test, shape.nobs


@lru_cache(maxsize=128)
def simulate(model: NullModel) -> dict[str, Simulated]:
    """The null of each statistic, by name. The main one is under MAIN."""
    draws = Draws(model.draws, model.test.seed, (_STREAM,), block_size(model.nobs))
    return _tabulate(model.test, draws, model.draw)


def bootstrap(sample: Sample, test: StatisticalTest) -> dict[str, Simulated]:
    """The null of a batch of one, from its own dynamics. It depends on the data, so it is not cached."""
    if not test.can_be_resampled:
        detail = 'This test cannot be bootstrapped. Use "simulated".'
        raise InputError("invalid_option", detail, "p_value_method")
    fit = WildNull.related if test.law(0.0).y_order == 0 else WildNull.unrelated
    with np.errstate(all="ignore"):
        model = fit(test.view(sample), test.drift_terms(sample))
    key = (_STREAM, *(sample.stream or ()))
    draws = Draws(bootstrap_draws(test, sample.shape), test.seed, key, block_size(sample.nobs))
    return _tabulate(test, draws, model.draw)


def bootstrap_draws(test: StatisticalTest, shape: Shape) -> int:
    """Those that the test asks for, or else 2,000, or fewer if they are costly."""
    return test.draws or min(2000, default_draws(test, shape))


def _tabulate(
    test: StatisticalTest, draws: Draws, new_samples: Callable[[np.random.Generator, int], Sample]
) -> dict[str, Simulated]:
    """The null of the main statistic and of the others. Lags are chosen again in each draw."""

    def draw(random: np.random.Generator, size: int) -> dict[str, Array]:
        outcome = test.statistics_only(test.view(new_samples(random, size)))
        return {MAIN: outcome.statistic} | outcome.others

    statistics = draws.collect(draw)
    nulls = joint_nulls(statistics, test.tail, extrapolated=True)
    if test.joins_p_values:
        joined = test.joined(own_p_values(statistics, nulls), statistics)
        nulls[MAIN] = Simulated.of(joined, test.tail(), extrapolated=True)
    return nulls
