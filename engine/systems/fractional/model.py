"""Fractional cointegration: the memory d of each series, the memory δ of the gap, and the slopes.

Δ^d is (1 − L)^d with zeros before the sample. A regression "at frequencies 1..m" is least squares on the real and
imaginary parts of the Fourier transforms at 2πj/T, j = 1..m. Arrays have the replications first.
"""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import fft, special

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.columns import Columns, join
from cointegrate.engine.core.convolution import fractional_difference
from cointegrate.engine.core.draws import hull
from cointegrate.engine.core.errors import InputError
from cointegrate.engine.core.level_terms import Procedure
from cointegrate.engine.core.linalg import remainder
from cointegrate.engine.core.long_memory import first_value_share, local_whittle
from cointegrate.engine.core.regression import (
    MIN_DEGREES_OF_FREEDOM,
    least_squares,
    projection_weights,
    purge,
)
from cointegrate.engine.core.sample import Sample, Shape
from cointegrate.engine.hypothesis.unit_root import terms_in_levels

FEWEST_FREQUENCIES = 3


@dataclass(frozen=True, slots=True)
class Memories:
    """The series and the gap, purged of the deterministic terms, with the memory of each."""

    series: Columns  # y, then x
    narrow_band: Array  # the slopes that leave the gap: (replications, k)
    gap: Columns
    orders: Array  # d: (replications, 1 + k)
    gap_order: Array  # δ: (replications,)

    @property
    def cointegration(self) -> Array:
        """The least d, less δ. Large values speak for a relation."""
        return np.asarray(self.orders.min(axis=1) - self.gap_order)

    @property
    def equal_memory(self) -> Array:
        """The greatest d, less the least."""
        return np.asarray(np.ptp(self.orders, axis=1))


class FractionalModel(Procedure):
    """One relation among series of any memory. Its methods take the `view` of a batch."""

    bandwidth: int

    exog_default = "levels"

    def check(self, sample: Sample) -> None:
        """Refuse a sample whose frequencies are too few for the bandwidth or for the regressors."""
        available = (sample.nobs - 1) // 2
        columns = 2 * sample.k + _low_frequency_terms(sample).width
        needed = max(FEWEST_FREQUENCIES, math.ceil((columns + MIN_DEGREES_OF_FREEDOM) / 2))
        if self.bandwidth > available:
            detail = f"A `bandwidth` of {self.bandwidth} needs {2 * self.bandwidth + 1} rows, but there are "
            detail += f"{sample.nobs}. Lower it to {available} or less, or add observations."
            raise InputError("too_few_observations", detail, "bandwidth")
        if self.bandwidth < needed:
            detail = (
                f"The slopes need a `bandwidth` of at least {needed}, and so {2 * needed + 1} rows. It is "
            )
            detail += (
                f"{self.bandwidth}, on {sample.nobs} rows. Raise it, add observations, or use fewer terms."
            )
            raise InputError("too_few_observations", detail, "bandwidth")
        if 2 * _narrow_bandwidth(sample.nobs) < sample.k + MIN_DEGREES_OF_FREEDOM:
            detail = (
                f"{sample.nobs} rows give a narrow band of {_narrow_bandwidth(sample.nobs)} frequencies, "
            )
            detail += f"too few for {sample.k} regressors. Add observations, or use fewer series."
            raise InputError("too_few_observations", detail, "series")

    def memories(self, sample: Sample) -> Memories:
        """δ is the memory of the residual of y on x at frequencies 1..⌊T^0.4⌋, once all are purged of D by OLS."""
        purged = purge(sample.levels, [sample.deterministic], sample.strict)
        low = _at_frequencies(purged, _narrow_bandwidth(sample.nobs))
        slopes = least_squares(low.select(slice(1)), [low.select(slice(1, None))], sample.strict).coefficients
        y, x = purged.select(slice(1)), purged.select(slice(1, None))
        gap = replace(remainder(y, [x], slopes[:, :, None], (0, sample.nobs)), names=("gap",))
        both = join([purged, gap])
        if sample.is_shift.any():
            both = self._without_shifts(sample, both)
        orders = memory(both.values, self.bandwidth)
        series, gap = both.select(slice(-1)), both.select(slice(-1, None))
        return Memories(series, slopes, gap, orders[:, :-1], orders[:, -1])

    def _without_shifts(self, sample: Sample, purged: Columns) -> Columns:
        """The series less the shifts in their levels, each estimated from the regression of Δ^d v on Δ^d D.

        A shift estimated from the levels leaves a false step in a series that wanders, and one estimated from the
        changes leaves it in a stationary series. Either passes for memory. The first d is that of the `purged` series.
        """
        terms, orders = sample.deterministic, np.nan_to_num(memory(purged.values, self.bandwidth))
        weights = np.empty((sample.size, terms.width, purged.width))
        for i in range(purged.width):
            both = _differenced(join([terms, purged.select(slice(i, i + 1))]), orders[:, i])
            regressors = replace(both.select(slice(-1)), optional=True)
            found = projection_weights(both.select(slice(-1, None)), [regressors], False, (0, sample.nobs))
            weights[:, :, i] = found[:, :, 0]
        series = remainder(purged, [terms], weights, (0, sample.nobs))
        return purge(series, [terms_in_levels(sample)], sample.strict)

    def slopes(self, sample: Sample, memories: Memories) -> tuple[Array, Array]:
        """β̂ and its classical standard errors, each (replications, k).

        Δ^δy is regressed on Δ^δx, Δ^δD and each Δ^d(x − μ) at frequencies 1..m. The last are the shocks of x, and
        remove the bias that their correlation with the gap's shocks would cause.
        """
        x, terms = memories.series.select(slice(1, None)), _low_frequency_terms(sample)
        levels = join([terms, x, memories.series.select(slice(1))])
        shocks = Columns(
            tuple(f"shocks of {name}" for name in x.names), shocks_of(x.values, memories.orders[:, 1:])
        )
        low = _at_frequencies(_differenced(levels, memories.gap_order), self.bandwidth)
        regressors = [
            replace(low.select(slice(terms.width)), optional=True),
            replace(low.select(slice(terms.width, -1)), optional=False),
            replace(_at_frequencies(shocks, self.bandwidth), optional=True),
        ]
        fit = least_squares(replace(low.select(slice(-1, None)), optional=False), regressors, sample.strict)
        variances = np.diagonal(fit.covariance(fit.ssr() / fit.df), axis1=1, axis2=2)
        of_x = slice(terms.width, terms.width + sample.k)
        return fit.coefficients[:, of_x], np.sqrt(variances[:, of_x])


def draw_seconds(shape: Shape) -> float:
    """The nominal time of one draw."""
    transforms = 2 * shape.regressors + 4 + shape.shifts * (shape.regressors + 3)
    return 1e-7 * shape.nobs * math.log(shape.nobs + 1) * transforms


def draw_floats(shape: Shape, bandwidth: int) -> int:
    """Roughly how many numbers one draw holds at once."""
    return (15 * shape.nobs + 200 * bandwidth) * (shape.regressors + 3) + 6 * shape.nobs * shape.shifts


def memory(series: Array, bandwidth: int) -> Array:
    """d̂ of each of the (replications, series, time) purged series."""
    flat = series.reshape(-1, series.shape[2])
    return local_whittle(flat, bandwidth, flat[:, 0]).reshape(series.shape[:2])


def memory_error(bandwidth: int) -> float:
    """1/(2√Σν_j²), where ν_j is log j less its mean. In small samples it exceeds the limit, 1/(2√m)."""
    logs = np.log(np.arange(1, bandwidth + 1))
    return float(0.5 / np.linalg.norm(logs - logs.mean()))


def memory_intervals(series: Array, bandwidth: int, level: float) -> Array:
    """The hull of the normal intervals at m and at min(m, ⌊√T⌋): (replications, series, 2).

    Autocorrelated shocks bias d̂ at m, which no bootstrap undoes. The narrower band has less of that bias.
    """
    counts = list({bandwidth, min(bandwidth, math.isqrt(series.shape[2]))})
    margins = special.ndtri((1 + level) / 2) * np.array([memory_error(count) for count in counts])
    return hull(np.array([memory(series, count) for count in counts]), margins[:, None, None])


def _differenced(columns: Columns, orders: Array) -> Columns:
    """Δ^d of all the columns, with one order for each replication."""
    return replace(columns, values=fractional_difference(columns.values, orders))


def each_differenced(series: Array, orders: Array) -> Array:
    """Δ^d of (replications, series, time) values, with an order for each of the (1 or replications, series)."""
    columns = [fractional_difference(series[:, [i]], orders[:, i]) for i in range(series.shape[1])]
    return np.concatenate(columns, axis=1)


def shocks_of(series: Array, orders: Array) -> Array:
    """Δ^d(v − μ) of purged series, where the level μ is that of the local Whittle estimate."""
    return each_differenced(series - first_value_share(orders)[:, :, None] * series[:, :, :1], orders)


def _narrow_bandwidth(nobs: int) -> int:
    return int(nobs**0.4 + 1e-9)


def _low_frequency_terms(sample: Sample) -> Columns:
    """D without the seasons, which have next to nothing at low frequencies."""
    return join([sample.trend_terms(sample.trend), sample.dummies.where(~sample.is_season)], (0, sample.nobs))


def _at_frequencies(series: Columns, count: int) -> Columns:
    """The real and imaginary parts at frequencies 1..count, as 2·count rows."""
    transforms = np.ascontiguousarray(fft.rfft(series.values)[:, :, 1 : count + 1])
    return replace(series, values=transforms.view(np.float64))
