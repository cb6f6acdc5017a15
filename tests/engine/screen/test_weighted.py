"""The screen's weighted regression, against statsmodels and on a market in crisis."""

import numpy as np
import pytest
from statsmodels.regression.linear_model import WLS

from benchmarks.screen import CALM, SEED, TEST, Design, discoveries
from cointegrate.engine.screen.testing import screen
from cointegrate.engine.screen.weighted import weighted_t_ratios


@pytest.mark.parametrize("lags", [0, 1, 3])
def test_the_t_ratio_is_that_of_weighted_least_squares(lags):
    shocks = np.random.default_rng(0).normal(size=(2, 101))
    shocks[:, :30] *= 4
    levels = shocks.cumsum(axis=1)
    spread = levels[0] - 0.7 * levels[1]
    change = np.diff(spread)
    blocks = np.pad((change**2).reshape(20, 5).mean(axis=1), 1, mode="edge")
    variance = np.repeat(np.convolve(blocks, [0.25, 0.5, 0.25], "valid"), 5) + 0.05 * np.mean(change**2)
    regressors = np.column_stack([spread[lags:-1], *(change[lags - j : -j] for j in range(1, lags + 1))])
    expected = WLS(change[lags:], regressors, weights=1 / variance[lags:]).fit().tvalues[0]
    found = weighted_t_ratios(levels, np.array([0]), np.array([1]), np.array([0.7]), np.array([lags]))
    assert found == pytest.approx([expected])


def test_a_calm_market_keeps_nearly_all_of_its_p_values():
    pairs = Design(CALM, nobs=250).draw(np.random.default_rng(SEED))
    weighted, plain = screen(pairs, TEST, weighted=True), screen(pairs, TEST)
    steady = np.isnan(weighted.weighted_statistic)
    assert steady.mean() > 0.95
    assert (weighted.p_value[steady] == plain.p_value[steady]).all()


def test_a_crisis_brings_false_discoveries_only_without_the_weights():
    random, design = np.random.default_rng(SEED), Design()
    samples = [design.draw(random) for _ in range(40)]
    (false, true), (false_before, true_before) = (
        np.transpose([discoveries(each, 5, weighted) for each in samples]) for weighted in (True, False)
    )
    assert np.mean(false / np.maximum(1, false + true)) < 0.12 and true.mean() > 4.3
    assert np.mean(false_before / np.maximum(1, false_before + true_before)) > 0.3
