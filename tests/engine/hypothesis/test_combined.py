"""The test that joins six statistics."""

from dataclasses import replace

import numpy as np
import pytest

from cointegrate.engine.core.random import generator
from cointegrate.engine.hypothesis.base import run_test
from cointegrate.engine.hypothesis.combined import Combined
from cointegrate.engine.hypothesis.johansen import JohansenTest
from cointegrate.engine.hypothesis.p_values import rejections
from cointegrate.engine.simulation.vecm import Vecm
from tests.engine.samples import draw, outcome, sample_of


def test_the_components_equal_the_tests_of_their_names():
    y, x, _ = draw()
    found = outcome(sample_of(y, x), name="combined", lags=2).others
    assert found["trace"] == pytest.approx(outcome(sample_of(y, x), name="johansen", lags=2).statistic)
    assert found["adl"] == pytest.approx(outcome(sample_of(y, x), name="adl", lags=2).statistic)
    turned = [sample_of(x[:, j], np.stack([y, x[:, 1 - j]], axis=1)) for j in (0, 1)]
    assert found["adl_of_x"] == pytest.approx(
        min(outcome(each, name="adl", lags=2).statistic for each in turned)
    )
    # With no terms there is nothing to detrend.
    found = outcome(sample_of(y, x, trend="n"), name="combined", lags=2).others
    plain = outcome(sample_of(y, x, trend="n"), name="engle_granger", lags=2).statistic
    assert found["engle_granger_gls"] == pytest.approx(plain)


def rate(test, alpha, size):
    design = Vecm(alpha=alpha, beta=(1,), gamma=[[[0.3, 0], [0, 0.3]]], nobs=80)
    sample = replace(design.draw(generator(1), size, "c"), stream=(1,))
    return rejections(sample, test, run_test(sample, test), 0.05).mean()


def test_it_holds_its_size():
    assert rate(Combined(), (0, 0), 400) == pytest.approx(0.05, abs=0.03)


@pytest.mark.parametrize(("alpha", "ratio"), [((-0.15, 0), 1.1), ((0, 0.15), 0.7)], ids=["y", "x"])
def test_it_finds_a_relation_whichever_series_adjusts(alpha, ratio):
    assert rate(Combined(), alpha, 150) > ratio * rate(JohansenTest(), alpha, 150)
