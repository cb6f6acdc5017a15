"""Monte Carlo summaries, each with its standard error."""

from dataclasses import dataclass

import numpy as np

from cointegrate.engine.core.arrays import Array, BoolArray
from cointegrate.engine.core.draws import evidence
from cointegrate.engine.hypothesis.base import Tail

T_QUANTILES = (0.025, 0.05, 0.5, 0.95, 0.975)
TEST_QUANTILES = (0.01, 0.025, 0.05, 0.1, 0.5, 0.9, 0.95, 0.975, 0.99)
CONCENTRATION_RADIUS = 0.05
_DENSITY_POINTS = 81


@dataclass(frozen=True, slots=True)
class Figure:
    """A Monte Carlo estimate and its standard error."""

    value: float
    std_error: float


def mean(values: Array | BoolArray) -> Figure:
    """The mean of n independent replications, with the standard error s/√n."""
    return Figure(values.mean(), values.std() / np.sqrt(len(values) - 1))


def _at(ordered: Array, share: float) -> float:
    """The linearly interpolated quantile of sorted values, which may be infinite."""
    index, weight = divmod(min(max(share, 0), 1) * (len(ordered) - 1), 1)
    low = ordered[int(index)]
    return float(low if weight == 0 or np.isinf(low) else low + weight * (ordered[int(index) + 1] - low))


def quantile(ordered: Array, share: float) -> Figure:
    """A quantile of sorted values, interpolated linearly.

    Its standard error is a quarter of the span of the order statistics two binomial errors to each side.
    """
    reach = 2 * np.sqrt(share * (1 - share) / len(ordered))
    return Figure(_at(ordered, share), (_at(ordered, share + reach) - _at(ordered, share - reach)) / 4)


def _shape(values: Array) -> dict[str, Figure]:
    """Variance, skewness and excess kurtosis. The errors come from their influence functions."""
    variance = values.var()
    z = (values - values.mean()) / np.sqrt(variance)
    square = z * z
    cube, fourth = square * z, square * square
    skewness, kurtosis = cube.mean(), fourth.mean()
    kurtosis_influence = fourth - 4 * skewness * z - 2 * kurtosis * square
    return {
        "t_variance": Figure(variance, variance * mean(square).std_error),
        "t_skewness": Figure(skewness, mean(cube - 3 * z - 1.5 * skewness * square).std_error),
        "t_excess_kurtosis": Figure(kurtosis - 3, mean(kurtosis_influence).std_error),
    }


def coefficient_figures(error: Array, t_ratio: Array, covered: Array, length: Array) -> dict[str, Figure]:
    """The summaries of one coefficient over the replications that gave an estimate.

    Each argument is (replications,): the estimate less the truth, its t-ratio, whether the confidence set holds the
    truth, and the length of that set's hull.
    """
    ordered, ordered_t = np.sort(error), np.sort(t_ratio)
    mse = mean(error**2)
    low, high = quantile(ordered, 0.25), quantile(ordered, 0.75)
    # The two quartiles of a sample have a correlation of 1/3.
    spread = np.sqrt(low.std_error**2 + high.std_error**2 - 2 / 3 * low.std_error * high.std_error)
    return {
        "mean_bias": mean(error),
        "median_bias": quantile(ordered, 0.5),
        "mse": mse,
        "rmse": Figure(np.sqrt(mse.value), mse.std_error / (2 * np.sqrt(mse.value))),
        "iqr": Figure(high.value - low.value, spread),
        "concentration": mean(np.abs(error) <= CONCENTRATION_RADIUS),
        "coverage": mean(covered),
        "median_length": quantile(np.sort(length), 0.5),
        **{f"t_quantiles/{share}": quantile(ordered_t, share) for share in T_QUANTILES},
        "t_mean": mean(t_ratio),
        **_shape(t_ratio),
    }


def density(values: Array) -> tuple[Array, Array]:
    """A binned Gaussian kernel density with Silverman's bandwidth, on a grid that also spans N(0, 1)."""
    ordered = np.sort(values)
    low, lower, upper, high = (_at(ordered, share) for share in (0.002, 0.25, 0.75, 0.998))
    grid = np.linspace(min(low, -4), max(high, 4), _DENSITY_POINTS)
    step = grid[1] - grid[0]
    edges = np.linspace(grid[0] - step / 2, grid[-1] + step / 2, 4 * _DENSITY_POINTS + 1)
    counts = np.diff(np.searchsorted(ordered, edges))
    bandwidth = max(0.9 * (upper - lower) / 1.34 * len(values) ** -0.2, step / 4)
    distance = (grid[:, None] - (edges[1:] + edges[:-1]) / 2) / bandwidth
    return grid, np.exp(-(distance**2) / 2) @ counts / (len(values) * bandwidth * np.sqrt(2 * np.pi))


def share_beyond(statistic: Array, critical: float, tail: Tail) -> Figure:
    """The share of the statistics that lie strictly beyond `critical` in `tail`."""
    return mean(evidence(statistic, tail) > evidence(np.array(critical), tail))


def size_adjusted_power(statistic: Array, under_null: Array, tail: Tail, significance: float) -> Figure:
    """The rejection rate at the critical value of the same design without cointegration.

    Its error includes that of the critical value.
    """
    values = evidence(statistic, tail)
    critical = quantile(np.sort(evidence(under_null, tail)), 1 - significance)
    power = mean(values > critical.value)
    moved = np.mean(np.abs(values - critical.value) < critical.std_error) / 2
    return Figure(power.value, np.hypot(power.std_error, moved))
