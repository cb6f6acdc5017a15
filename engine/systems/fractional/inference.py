"""The two bootstraps of the fractional model. Every draw estimates everything again. Both draw series v from

    Δ^{d_i} v_{i,t} = u_{i,t},        u_t = Σ_{j≤p} A_j u_{t−j} + s_t·ε̂_t,

with zeros before the sample, p ≤ 3 by BIC, and one random sign s_t for all the series.

- No relation: v = (y, x), and every d_i is the mean of their estimates.
- The fitted relation: v = (gap, x), each at its own estimate, and y = β'x + gap. β is the corrected slope, since
  the narrow-band one is biased and would hide part of the correlation between the shocks.
"""

from dataclasses import dataclass, replace

import numpy as np

from cointegrate.engine.core.arrays import Array, dense
from cointegrate.engine.core.columns import Columns, join
from cointegrate.engine.core.draws import Draws, Errors, PValue, Simulated, hull
from cointegrate.engine.core.lags import penalty
from cointegrate.engine.core.linalg import qr_factor, remainder
from cointegrate.engine.core.random import random_signs
from cointegrate.engine.core.recursion import vector_autoregress
from cointegrate.engine.core.regression import projection_weights
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.core.var_order import best_lags
from cointegrate.engine.core.work import block_size_within_memory
from cointegrate.engine.systems.fractional.model import (
    FractionalModel,
    Memories,
    draw_floats,
    each_differenced,
    memory_error,
    shocks_of,
)

_MOST_LAGS = 3


@dataclass(frozen=True, slots=True)
class FractionalProcess:
    """The model at the top of this module, fitted to a batch of one."""

    sample: Sample
    slopes: Array  # that x adds to the first series, to make y: (1, k)
    orders: Array  # (1, series)
    matrices: Array  # A_j: (p, series, series)
    residuals: Array  # (series, time)

    @staticmethod
    def unrelated(sample: Sample, memories: Memories) -> "FractionalProcess":
        """Series of equal memory, with no relation."""
        orders = np.full_like(memories.orders, memories.orders.mean())
        return FractionalProcess._fitted(sample, memories.series, orders, np.zeros((1, sample.k)))

    @staticmethod
    def related(sample: Sample, memories: Memories, slopes: Array) -> "FractionalProcess":
        """The relation at these `slopes`."""
        x = memories.series.select(slice(1, None))
        gap = remainder(memories.gap, [x], (slopes - memories.narrow_band)[:, :, None], (0, sample.nobs))
        orders = np.column_stack([memories.gap_order, memories.orders[:, 1:]])
        return FractionalProcess._fitted(sample, join([gap, x]), orders, slopes)

    @staticmethod
    def _fitted(sample: Sample, series: Columns, orders: Array, slopes: Array) -> "FractionalProcess":
        shocks = replace(series, values=shocks_of(series.values, orders))
        width, nobs, rows = shocks.width, sample.nobs, (0, sample.nobs)
        max_lag = min(_MOST_LAGS, nobs // (3 * width))
        lagged = [block.padded(nobs) for block in shocks.lags(1, max_lag)]
        factor = qr_factor([*lagged, shocks], rows)
        lags = int(best_lags(factor, width, 0, max_lag, penalty("bic", nobs) * width**2 / nobs)[0])
        weights = projection_weights(shocks, lagged[:lags], True, rows) if lags else np.zeros((1, 0, width))
        residuals = remainder(shocks, lagged[:lags], weights, rows).values[0]
        return FractionalProcess(
            sample, slopes, orders, dense(weights.reshape(lags, width, width).mT), residuals
        )

    def draw(self, random: np.random.Generator, size: int) -> Sample:
        """`size` new samples with the terms and the dates of the data."""
        sample, lags = self.sample, len(self.matrices)
        signs = random_signs(random, sample.nobs, 1, size)
        shocks = np.zeros((lags + sample.nobs, sample.k + 1, size))
        shocks[lags:] = self.residuals.T[:, :, None] * signs
        vector_autoregress(shocks, self.matrices, lags)
        levels = each_differenced(shocks[lags:].T, -self.orders)
        levels[:, :1] += self.slopes @ levels[:, 1:]
        return sample.with_levels(replace(sample.levels, values=levels), strict=False, removed=None)


@dataclass(frozen=True, slots=True)
class Inference:
    """The p-values of both tests, and the slopes' intervals."""

    cointegration: PValue
    equal_memory: PValue
    intervals: Array  # (k, 2)


def _in_blocks(draws: Draws, stream: int, model: FractionalModel, sample: Sample) -> Draws:
    size = block_size_within_memory(draw_floats(sample.shape, model.bandwidth))
    return replace(draws.keyed(stream), block_size=size)


def draws_without_relation(
    model: FractionalModel, sample: Sample, memories: Memories, draws: Draws
) -> dict[str, Array]:
    """Both statistics in each draw."""
    process = FractionalProcess.unrelated(sample, memories)

    def draw(random: np.random.Generator, size: int) -> dict[str, Array]:
        found = model.memories(model.view(process.draw(random, size)))
        return {"cointegration": found.cointegration, "equal_memory": found.equal_memory}

    return _in_blocks(draws, 1, model, sample).collect(draw)


def draws_with_relation(
    model: FractionalModel, sample: Sample, memories: Memories, draws: Draws
) -> dict[str, Array]:
    """The statistic of equal memory, and the (draws, k) t-ratios of the slopes."""
    process = FractionalProcess.related(sample, memories, model.slopes(sample, memories)[0])

    def draw(random: np.random.Generator, size: int) -> dict[str, Array]:
        drawn = model.view(process.draw(random, size))
        found = model.memories(drawn)
        slopes, std_errors = model.slopes(drawn, found)
        return {"equal_memory": found.equal_memory, "t_ratios": (slopes - process.slopes) / std_errors}

    return _in_blocks(draws, 2, model, sample).collect(draw)


def p_value(observed: Array, drawn: Array) -> PValue:
    """The right-tailed p-value of the statistic of a batch of one."""
    null = Simulated.of(drawn, "right")
    return PValue(float(null.p_values(observed)[0]), null.draws)


def infer(
    model: FractionalModel,
    sample: Sample,
    memories: Memories,
    draws: Draws,
    significance: float,
    level: float,
) -> Inference:
    """For the view of a batch of one.

    A noisy gap lowers the estimate of y's memory. So once a relation is found, `equal_memory` is judged against the
    draws of that relation, in which y takes its memory from x. Several x get their mean d in those draws.
    """
    unrelated = draws_without_relation(model, sample, memories, draws)
    related = draws_with_relation(model, sample, memories, draws)
    cointegration = p_value(memories.cointegration, unrelated["cointegration"])
    null = related if cointegration.value <= significance else unrelated
    if null is related and sample.k > 1:
        equal_orders = np.full_like(memories.orders, memories.orders[:, 1:].mean())
        null = draws_with_relation(model, sample, replace(memories, orders=equal_orders), draws)
    equal_memory = p_value(memories.equal_memory, null["equal_memory"])
    critical = Errors.of(related["t_ratios"]).bound(level)
    return Inference(cointegration, equal_memory, _slope_intervals(model, sample, memories, critical))


def _slope_intervals(model: FractionalModel, sample: Sample, memories: Memories, critical: Array) -> Array:
    """The hull of β̂ ± critical·error at δ̂, and of the same with δ one standard error higher.

    The slopes are read only where a relation is found, and those are the samples whose δ̂ errs low. There the first
    interval alone is too short: it covers about 80% if the gap is large and slow.
    """
    slower = replace(memories, gap_order=memories.gap_order + memory_error(model.bandwidth))
    slopes, std_errors = np.concatenate([model.slopes(sample, each) for each in (memories, slower)], axis=1)
    return hull(slopes, critical * std_errors)
