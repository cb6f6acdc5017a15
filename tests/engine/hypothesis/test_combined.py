"""The test that joins several statistics."""

from dataclasses import replace

import numpy as np
import pytest
import statsmodels.api as sm
from scipy import stats

from benchmarks.no_relation import Design
from benchmarks.no_relation import rate as percent_rejected
from cointegrate.engine.core.random import generator
from cointegrate.engine.core.volatility import row_scales
from cointegrate.engine.hypothesis.base import run_test
from cointegrate.engine.hypothesis.combined import Combined
from cointegrate.engine.hypothesis.johansen import JohansenTest
from cointegrate.engine.hypothesis.p_values import rejections
from cointegrate.engine.simulation.vecm import Vecm
from tests.engine.samples import draw, outcome, sample_of


def test_the_components_equal_the_tests_of_their_names():
    y, x, _ = draw()
    found = outcome(sample_of(y, x), name="combined", lags=2, weighted=False).others
    assert found["trace"] == pytest.approx(outcome(sample_of(y, x), name="johansen", lags=2).statistic)
    assert found["adl"] == pytest.approx(outcome(sample_of(y, x), name="adl", lags=2).statistic)
    turned = [sample_of(x[:, j], np.stack([y, x[:, 1 - j]], axis=1)) for j in (0, 1)]
    assert found["adl_of_x"] == pytest.approx(
        min(outcome(each, name="adl", lags=2).statistic for each in turned)
    )
    # With no terms there is nothing to detrend.
    found = outcome(sample_of(y, x, trend="n"), name="combined", lags=2, weighted=False).others
    plain = outcome(sample_of(y, x, trend="n"), name="engle_granger", lags=2).statistic
    assert found["engle_granger_gls"] == pytest.approx(plain)


def weighted_t_ratio(target, regressors, scales):
    """Of the first regressor, with all the coefficients and the residual variance."""
    fit = sm.WLS(target, np.column_stack(regressors), weights=scales**2).fit()
    return fit.tvalues[0], fit.params, fit.scale, fit.ssr


def test_the_weighted_components_equal_weighted_least_squares():
    y, x, _ = draw(k=1)
    y[:, 80:] += 3 * np.random.default_rng(1).normal(size=40)
    sample = sample_of(y, x)
    found = outcome(sample, name="combined", lags=1).others
    w = row_scales(sample.levels.diff(), sample.trend_terms("c"))[0, 0]
    assert w[:70].mean() > 1.5 * w[90:].mean()
    y, x, nobs = y[0], x[0, 0], len(w)
    dy, dx, ones = np.diff(y), np.diff(x), np.ones(nobs - 2)

    own = [y[1:-1], ones, dy[:-1], dx[:-1]]
    adl, *_, ssr = weighted_t_ratio(dy[1:], [*own, x[1:-1], dx[1:]], w[2:])
    assert found["adl"] == pytest.approx(adl)
    ratio = (nobs - 2) * np.log(weighted_t_ratio(dy[1:], own, w[2:])[3] / ssr)
    assert found["without_x"] == pytest.approx(stats.chi2.sf(ratio, 2))

    def quasi_fit(root):
        target, *regressors = (np.r_[v[0], v[1:] - root * v[:-1]] for v in (y, np.ones(nobs), x))
        return weighted_t_ratio(target, regressors, w)

    root = 1 - 13 / nobs
    _, (constant, beta), _, ssr = quasi_fit(root)
    gap = y - constant - beta * x
    t_ratio, (_, gamma), variance, _ = weighted_t_ratio(
        np.diff(gap)[1:], [gap[1:-1], np.diff(gap)[:-1]], w[2:]
    )
    assert found["common_factor"] == pytest.approx(t_ratio)
    assert found["point_optimal"] == pytest.approx(
        (ssr - root * quasi_fit(1)[3]) * (1 - gamma) ** 2 / variance
    )


def test_weights_find_a_relation_that_a_turbulent_stretch_hides():
    sample = Design(150, root=0.87, late_scale=4).draw(generator(2), 80)
    weighted, equal = (
        percent_rejected(sample, {"name": "combined", "weighted": each}) for each in (True, False)
    )
    assert weighted > max(55, equal + 15)


def rate(test, alpha, size):
    design = Vecm(alpha=alpha, beta=(1,), gamma=[[[0.3, 0], [0, 0.3]]], nobs=80)
    sample = replace(design.draw(generator(1), size, "c"), stream=(1,))
    return rejections(sample, test, run_test(sample, test), 0.05).mean()


def test_it_holds_its_size():
    assert rate(Combined(), (0, 0), 400) == pytest.approx(0.05, abs=0.03)


@pytest.mark.parametrize(("alpha", "ratio"), [((-0.15, 0), 1.1), ((0, 0.15), 0.7)], ids=["y", "x"])
def test_it_finds_a_relation_whichever_series_adjusts(alpha, ratio):
    assert rate(Combined(), alpha, 150) > ratio * rate(JohansenTest(), alpha, 150)
