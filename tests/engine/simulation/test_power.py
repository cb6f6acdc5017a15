import numpy as np
import pytest

from cointegrate.engine.core.draws import Draws
from cointegrate.engine.core.random import generator
from cointegrate.engine.hypothesis.combined import Combined
from cointegrate.engine.simulation.power import power
from cointegrate.engine.simulation.vecm import Vecm


def drawn(speed, size=1, seed=0, nobs=150):
    design = Vecm(nobs=nobs, alpha=(-speed, 0), beta=(1,), sigma=((1, 0.5), (0.5, 1)))
    return design.draw(generator(seed), size, "c")


def stated(speed):
    test = Combined(p_value_method="simulated", draws=500, lags=0)
    return [power(drawn(speed, seed=seed), test, 0.05, Draws(60)) for seed in range(15)]


def test_unrelated_series_are_credited_with_next_to_no_power():
    assert np.median([each.rate for each in stated(0)]) < 0.15


def test_the_corrected_half_life_and_the_length_needed_match_the_truth():
    found = stated(0.15)
    assert np.median([each.half_life for each in found]) == pytest.approx(np.log(0.5) / np.log(0.85), rel=0.3)
    assert all((each.nobs_needed > 150) == (each.rate < 0.8) for each in found if each.nobs_needed > 0)
