"""The test of a known spread, against least squares written out."""

import numpy as np
import pytest

from cointegrate.engine.analysis.theory import KnownSpread
from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.core.volatility import row_scales
from cointegrate.engine.hypothesis.base import run_test

BETA = (1.0, -0.5)
LEVELS = np.random.default_rng(0).normal(size=(3, 80)).cumsum(axis=1)


def sample_of(levels):
    return Sample(Columns(("y",), levels[None, :1]), Columns(("a", "b"), levels[None, 1:]), "c")


def residuals(outcome, regressors):
    return outcome - regressors @ np.linalg.lstsq(regressors, outcome)[0]


def test_the_statistics_are_those_of_weighted_least_squares():
    z = np.vstack([LEVELS[0] - BETA @ LEVELS[1:], LEVELS[1:]])
    sample, changes = sample_of(z), np.diff(z).T
    scales = row_scales(sample.levels.diff(), sample.trend_terms("c"))[0, 0, 2:, None]
    now, spread = changes[1:] * scales, z[:1, 1:-1].T * scales
    short_run = np.column_stack([np.ones(78), changes[:-1]]) * scales
    without, full = (residuals(now, each) for each in (short_run, np.hstack([short_run, spread])))
    ratio = 78 * np.log(np.linalg.det(without.T @ without) / np.linalg.det(full.T @ full))
    given = np.hstack([short_run, now[:, 1:]])
    correlation = np.corrcoef(*(np.append(e := residuals(v, given), -e) for v in (now[:, :1], spread)))[0, 1]
    found = run_test(sample_of(LEVELS), KnownSpread(beta=BETA, lags=1)).others
    assert found["adjustment"][0] == pytest.approx(ratio)
    assert found["given_x"][0] == pytest.approx(correlation * np.sqrt((78 - 7) / (1 - correlation**2)))


def test_units_and_origins_change_no_statistic():
    moved = 1e6 * LEVELS + np.array([[3e7], [-1e8], [5e6]])
    one, other = (run_test(sample_of(each), KnownSpread(beta=BETA)).others for each in (LEVELS, moved))
    assert np.concatenate(list(one.values())) == pytest.approx(np.concatenate(list(other.values())))
