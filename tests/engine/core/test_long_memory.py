"""The local Whittle search, against the plain objective on a fine grid."""

import numpy as np
import pytest

from cointegrate.engine.core.convolution import fractional_difference
from cointegrate.engine.core.long_memory import default_bandwidth, first_value_share, local_whittle


def objective(series, orders, bandwidth):
    """R(d) of one series at each of the orders."""
    levels = series - first_value_share(orders)[:, None] * series[0]
    transforms = np.fft.rfft(fractional_difference(levels[:, None], orders)[:, 0])[:, 1 : bandwidth + 1]
    log_frequency = np.log(2 * np.pi * np.arange(1, bandwidth + 1) / len(series)).mean()
    return np.log((np.abs(transforms) ** 2).sum(axis=1)) - 2 * orders * log_frequency


def centred(seed, orders, nobs):
    series = fractional_difference(np.random.default_rng(seed).normal(size=(len(orders), 1, nobs)), -orders)[
        :, 0
    ]
    return series - series.mean(axis=1, keepdims=True)


def test_the_lowest_of_several_local_minima_is_found():
    series, grid = centred(0, np.linspace(0.4, 0.9, 150), 60), np.linspace(-0.5, 2.5, 1201)
    with_several = 0
    for each, found in zip(series, local_whittle(series, 14, series[:, 0]), strict=True):
        values = objective(each, grid, 14)
        with_several += ((values[1:-1] < values[:-2]) & (values[1:-1] < values[2:])).sum() > 1
        assert objective(each, np.array([found]), 14)[0] <= values.min() + 1e-7
    assert with_several >= 10


@pytest.mark.parametrize("nobs", [12, 241, 3000])  # the last is too long for stored weights
def test_the_estimate_is_a_minimum_to_five_digits_over_the_whole_range(nobs):
    series, bandwidth = (
        centred(1, np.array([-0.9, -0.2, 0.5, 0.65, 1, 1.5, 2.2, 3]), nobs),
        default_bandwidth(nobs),
    )
    for each, found in zip(series, local_whittle(series, bandwidth, series[:, 0]), strict=True):
        values = objective(each, np.clip(found + np.array([0, -2e-5, 2e-5]), -0.5, 2.5), bandwidth)
        assert values[0] <= values[1:].min() or min(found + 0.5, 2.5 - found) < 1e-6


def test_a_series_that_failed_gives_nan_and_leaves_the_others_alone():
    series = centred(2, np.ones(3), 100)
    alone = local_whittle(series[2:], 19, series[2:, 0])
    series[0], series[1] = np.nan, 0
    np.testing.assert_allclose(local_whittle(series, 19, series[:, 0]), [np.nan, np.nan, *alone], atol=1e-6)
