"""Tests that no peer has, against their formulas written out directly for one sample."""

import numpy as np
import pytest
import statsmodels.api as sm
from statsmodels.tsa.stattools import adfuller

from tests.engine.formulas import long_run, two_stage
from tests.engine.samples import draw, fit, outcome, sample_of

Y, X, Z = draw(seed=4, nobs=90)
y, x, z = Y[0], X[0].T, Z[0].T
T = len(y)
ones, dy, dx = np.ones((T, 1)), np.diff(y), np.diff(x, axis=0)
LRV = {"kernel": "bartlett", "bandwidth": 5}
solve = np.linalg.solve


@pytest.mark.parametrize("name", ["iv_ecm", "iv_adl", "iv_eg", "iv_eg_plus"])
def test_iv_tests_follow_enders_im_and_lee(name):
    m, p = 5, 1
    error = sm.OLS(y, np.c_[x, ones]).fit().resid
    levels = np.c_[y, x] if name == "iv_adl" else error[:, None]
    change = np.diff(error if "eg" in name else y, prepend=np.nan)
    t, x_change = np.arange(m + p + 1, T), np.diff(x, axis=0, prepend=np.nan)
    others = np.c_[ones[t], change[t - 1]]
    others = others if name == "iv_eg" else np.c_[others, x_change[t], x_change[t - 1]]
    regressors = np.c_[levels[t - 1], others]
    params, bread = two_stage(change[t], regressors, np.c_[levels[t - 1] - levels[t - 1 - m - p], others])
    expected = params[0] / np.sqrt(np.mean((change[t] - regressors @ params) ** 2) * bread[0, 0])
    assert outcome(sample_of(Y, X), name=name, m=m, lags=p).statistic[0] == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("shift", ["level", "regime"])
def test_gregory_hansen_is_the_smallest_adf_over_the_break_dates(shift):
    statistics = {}
    for row in range(int(0.15 * T), T - int(0.15 * T) + 1):
        after = (np.arange(T) >= row)[:, None] * (ones if shift == "level" else np.c_[ones, x])
        residuals = sm.OLS(y, np.c_[ones, x, after]).fit().resid
        statistics[row] = adfuller(residuals, maxlag=3, regression="n", autolag="BIC", result_object=False)[0]
    ours = outcome(sample_of(Y, X), name="gregory_hansen", shift=shift, max_lags=3)
    assert ours.break_row[0] == min(statistics, key=statistics.get)
    assert ours.statistic[0] == pytest.approx(min(statistics.values()), rel=1e-8)


def test_hansen_lc_cumulates_the_fully_modified_scores():
    omega, delta = long_run(np.c_[sm.OLS(y, np.c_[x, ones]).fit().resid[1:], dx])
    slopes, regressors = solve(omega[1:, 1:], omega[1:, 0]), np.c_[x, ones][1:]
    residuals = y[1:] - dx @ slopes - regressors @ fit(sample_of(Y, X), name="fmols", lrv=LRV).params[0]
    sums = np.cumsum(
        regressors * residuals[:, None] - np.r_[delta[1:, 0] - delta[1:, 1:] @ slopes, 0], axis=0
    )
    expected = (
        np.trace(solve(regressors.T @ regressors, sums.T @ sums)) * np.linalg.inv(omega)[0, 0] / (T - 1)
    )
    assert outcome(sample_of(Y, X), name="hansen_lc", lrv=LRV).statistic[0] == pytest.approx(
        expected, rel=1e-7
    )


def test_shin_is_kpss_on_the_dols_residuals():
    residuals = sm.OLS(y[1:], np.c_[x[1:], ones[1:], dx]).fit().resid
    expected = (np.cumsum(residuals) ** 2).sum() / (T - 1) ** 2 / long_run(residuals[:, None])[0].item()
    ours = outcome(sample_of(Y, X), name="shin", lags=0, leads=0, lrv=LRV)
    assert ours.statistic[0] == pytest.approx(expected, rel=1e-8)


def test_x_lags_dates_each_level_and_its_instrument():
    y, x, _ = (each[0] for each in draw())
    t, m = np.arange(9, 120), 8
    levels = np.c_[y[t - 1], x[0, t], x[1, t - 1], np.ones(len(t))]
    instruments = levels - np.c_[y[t - 1 - m], x[0, t - m], x[1, t - 1 - m], np.zeros(len(t))]
    weights, change = np.linalg.solve(instruments.T @ levels, instruments.T), y[t] - y[t - 1]
    expected = weights[0] @ change / np.linalg.norm(weights[0] * (change - levels @ weights @ change))
    found = outcome(sample_of(y[None], x[None]), name="iv_adl", m=m, lags=0, x_lags=(0, 1), covariance="hc0")
    assert found.statistic[0] == pytest.approx(expected)
