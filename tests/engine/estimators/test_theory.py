"""Simulations that show the methods with no reference figure doing what their theory says.

Tolerances are about four Monte Carlo standard errors unless a comment says otherwise.
"""

from dataclasses import replace

import pytest

from cointegrate.engine.core.random import generator
from cointegrate.engine.estimators import inference
from cointegrate.engine.simulation.designs import HansenPhillips, PhillipsLoretan
from cointegrate.engine.simulation.vecm import Vecm
from tests.engine.samples import fit


def coverage(design, size, trend="c", seed=1, **options):
    sample = replace(design.draw(generator(seed), size, trend), stream=(seed,))
    sets = inference.confidence_sets(fit(sample, **options), 0.95)[:, : sample.k]
    return inference.contains(sets, design.truth()).mean()


@pytest.mark.parametrize(("b", "kernel"), [(0.1, "bartlett"), (1, "bartlett"), (0.3, "quadratic_spectral")])
def test_fixed_b_imols_covers_at_any_bandwidth_under_endogeneity(b, kernel):
    design = PhillipsLoretan(nobs=400, sigma21=-0.5, burn_in=0)
    found = coverage(design, 3000, name="imols", inference="fixed_b", b=b, kernel=kernel)
    assert found == pytest.approx(0.95, abs=0.018)


def test_standard_imols_covers_in_large_samples_but_not_at_a_fixed_b_bandwidth():
    design = PhillipsLoretan(nobs=1000, sigma21=-0.5, burn_in=0)
    assert coverage(design, 1500, name="imols") == pytest.approx(0.95, abs=0.025)
    assert coverage(design, 1500, name="imols", lrv={"kernel": "bartlett", "bandwidth": 1000}) < 0.8


def test_bootstrap_covers_where_fmols_does_not():
    design = HansenPhillips(sigma=1, theta=0.5, rho=0.7)
    assert coverage(design, 800, "ct", name="bootstrap_lr", draws=39) == pytest.approx(0.95, abs=0.03)
    assert coverage(design, 800, "ct", name="fmols") < 0.7


def test_wild_bootstrap_covers_when_the_variance_shifts():
    design = Vecm(
        alpha=(-0.3, 0.1, 0), beta=(1, 0.5), errors={"name": "variance_shift", "ratio": 4, "at": 0.7}
    )
    assert coverage(design, 500, name="bootstrap_lr", draws=39, lags=0) == pytest.approx(0.95, abs=0.035)
