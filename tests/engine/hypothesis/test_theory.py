"""Simulations that show the methods with no reference figure doing what their theory says.

Tolerances are about four Monte Carlo standard errors unless a comment says otherwise.
"""

import numpy as np
import pytest

from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.convolution import fractional_difference
from cointegrate.engine.core.draws import Simulated
from cointegrate.engine.core.layout import Layout
from cointegrate.engine.core.random import generator, normals
from cointegrate.engine.hypothesis.null import MAIN, NullModel, simulate
from cointegrate.engine.hypothesis.p_values import null_distributions, rejections
from cointegrate.engine.hypothesis.surfaces import gamma_surface
from cointegrate.engine.simulation.designs import Kremers
from cointegrate.engine.simulation.vecm import Vecm
from tests.engine.samples import check, draw, outcome, sample_of


@pytest.mark.parametrize("d", [0.2, 0.7, 1.0, 1.6])
def test_local_whittle_recovers_the_order_of_integration(d):
    series = fractional_difference(normals(generator(3), 200, 1, 500), np.array([-d]))[:, 0] + 100
    found = outcome(sample_of(series, series[:, None]), name="local_whittle").memory
    assert found[:, 0].mean() == pytest.approx(d, abs=0.03)
    assert found[:, 0].std() == pytest.approx(found[0, 1], rel=0.3)


def rejection_rate(design, trend="c", size=4000, p_value_method="simulated", **options):
    sample, test = design.draw(generator(9), size, trend), check(options | {"p_value_method": p_value_method})
    return rejections(sample, test, outcome(sample, **options), 0.05).mean()


@pytest.mark.parametrize(
    "name", ["iv_ecm", "iv_adl", "iv_eg", "adl", "phillips_ouliaris", "johansen", "bounds"]
)
def test_simulated_nulls_hold_their_size_in_a_small_sample(name):
    assert rejection_rate(Kremers(nobs=50, k=3, phi=0.5), "ct", name=name) == pytest.approx(0.05, abs=0.015)


@pytest.mark.parametrize("name", ["hansen_lc", "shin"])
def test_nulls_of_cointegration_hold_their_size_with_several_regressors(name):
    assert rejection_rate(Kremers(nobs=50, k=3, delta=-1), name=name) == pytest.approx(0.05, abs=0.015)


@pytest.mark.parametrize("s", [0.1, 2, 16])
def test_known_beta_null_follows_the_signal_noise_ratio(s):
    found = rejection_rate(Kremers(phi=0.5, s=s), name="ecm", beta=[1], lags=0)
    assert found == pytest.approx(0.05, abs=0.015)


@pytest.mark.parametrize("name", ["adl", "iv_ecm", "iv_eg"])
def test_the_null_allows_for_a_stationary_covariate_that_drives_y(name):
    covariate, noise, steps = normals(generator(4), 3, 3000, 200)
    exog = Columns(("w",), covariate[:, None])
    sample = sample_of(
        np.cumsum(covariate + 0.4 * noise, axis=1), np.cumsum(steps, axis=1)[:, None], exog=exog
    )
    test = check({"name": name, "lags": 0, "draws": 8000, "p_value_method": "simulated"})
    assert rejections(sample, test, test.compute(sample), 0.05).mean() == pytest.approx(0.05, abs=0.018)


@pytest.mark.parametrize("drift", [0, 0.2, 2])
def test_johansen_holds_its_size_with_and_without_drift(drift):
    design = Vecm(alpha=(0, 0), beta=(1,), intercept=(drift, 0))
    assert rejection_rate(design, name="johansen", lags=0, draws=8000) == pytest.approx(0.05, abs=0.016)


def test_the_default_mends_johansens_size_under_autocorrelation():
    design = Vecm(alpha=(0, 0, 0, 0), beta=(1, 1, 1), gamma=[(0.5 * np.eye(4)).tolist()], nobs=80)
    options = {"name": "johansen", "lags": 1, "size": 400}
    assert rejection_rate(design, **options, draws=2000) > 0.11
    assert rejection_rate(design, **options, p_value_method="auto") == pytest.approx(0.05, abs=0.04)


def test_a_null_simulated_at_a_capped_length_holds_in_a_long_sample():
    design = Kremers(nobs=4000)
    assert NullModel.of(design.draw(generator(0), 1, "c"), check("iv_eg")).nobs == 1000
    assert rejection_rate(design, size=2000, name="iv_eg", lags=0) == pytest.approx(0.05, abs=0.02)


@pytest.mark.parametrize("case", [1, 2, 3, 4, 5])
def test_published_johansen_surfaces_agree_with_simulation(case):
    test = check({"name": "johansen", "case": case, "lags": 0, "draws": 5000})
    for trends in (1, 2, 4):
        nulls = simulate(NullModel(test, test.law(30.0), trends - 1, Layout(600, "c")))
        for name, key in (("trace", MAIN), ("max_eigenvalue", "max_eigenvalue")):
            p_value = gamma_surface(name, case, trends)(nulls[key].critical_value(0.1))
            assert p_value == pytest.approx(0.1, abs=0.022)


@pytest.mark.parametrize(
    ("options", "k", "published"),
    [
        ({"name": "bounds", "lags": 0}, 1, 5.73),  # Pesaran, Shin and Smith (2001), table CI(iii)
        ({"name": "engle_granger", "lags": 0}, 1, -3.34),  # MacKinnon (2010)
    ],
)
def test_simulated_critical_values_agree_with_published_ones(options, k, published):
    null = null_distributions(
        sample_of(*draw(nobs=1000, k=k)), check(options | {"p_value_method": "simulated"})
    )[MAIN]
    assert null.critical_value(0.05) == pytest.approx(published, rel=0.025)


def test_p_values_and_critical_values_agree_and_the_far_tail_is_cautious():
    null = Simulated.of(normals(generator(0), 20_000), "right", extrapolated=True)
    for significance in (0.0001, 0.001, 0.01, 0.05, 0.1):
        critical = null.critical_value(significance)
        before, beyond = null.p_values(np.array([critical - 1e-9, critical + 1e-9]))
        assert before > significance >= beyond
    far = null.p_values(np.array([5.0, 6.0, 1e6]))
    assert 2.9e-7 < far[0] < 1e-4  # the normal tail at 5 is 2.87e-7
    assert far[0] > far[1] > far[2] > 0
