import numpy as np

from benchmarks.awkward_designs import draw as awkward
from cointegrate.engine.checks.orders import integration


def test_noise_on_a_walk_that_a_partner_shares_is_not_called_stationary():
    sample = awkward("clean", 3, 300, 0.5)
    called = [integration(sample, pair).orders[0] == "I(0)" for pair in sample.levels.values]
    assert np.mean(called) < 0.03
