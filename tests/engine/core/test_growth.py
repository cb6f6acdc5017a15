"""The search for a shift in growth."""

import numpy as np
import pytest

from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.deterministic import polynomial
from cointegrate.engine.core.growth import likeliest_shift


def shift_in(changes):
    size, width, rows = changes.shape
    block = Columns(("",) * width, changes, 1)
    return likeliest_shift(block, polynomial("c", rows + 1), np.ones((size, 1, rows + 1)))


def test_it_equals_a_regression_at_each_date():
    change = np.random.default_rng(0).normal(size=120) + np.where(np.arange(120) < 70, 1.0, 0.2)
    deviation = change - change.mean()
    regressors = np.column_stack([np.ones(120), np.r_[0, deviation[:-1]], np.r_[0, 0, deviation[:-2]]])
    residual = change - regressors @ np.linalg.lstsq(regressors, change)[0]

    def robust_ratio(step):
        ssr = np.linalg.lstsq(np.column_stack([regressors, step]), change)[1][0]
        white_over_classical = np.average(residual**2, weights=(step - step.mean()) ** 2) / np.mean(
            residual**2
        )
        return 116 * np.log(residual @ residual / ssr) / white_over_classical

    ratios = {first: robust_ratio(np.arange(120) >= first) for first in range(18, 103)}
    best = max(ratios, key=ratios.get)
    shift = shift_in(change[None, None])
    assert shift.row[0] == best + 1
    assert shift.t_ratios[0, 0] == pytest.approx(-np.sqrt(ratios[best]))


@pytest.mark.parametrize(("width", "common"), [(1, 0), (2, 0), (2, 3), (5, 0.7)])
def test_its_p_value_holds_however_correlated_the_series_are(width, common):
    random = np.random.default_rng(1)
    changes = 0.4 + random.normal(size=(3000, width, 200)) + common * random.normal(size=(3000, 1, 200))
    assert 0.03 < (shift_in(changes).p_value < 0.05).mean() < 0.07
