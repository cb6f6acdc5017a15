"""Estimators that no peer has, against their formulas written out directly for one sample."""

import numpy as np
import pytest
import statsmodels.api as sm

from cointegrate.engine.core.columns import Columns
from tests.engine.formulas import long_run, two_stage
from tests.engine.samples import draw, fit, sample_of

Y, X, Z = draw(seed=4, nobs=90)
y, x, z = Y[0], X[0].T, Z[0].T
T = len(y)
ones, dy, dx = np.ones((T, 1)), np.diff(y), np.diff(x, axis=0)
LRV = {"kernel": "bartlett", "bandwidth": 5}
solve = np.linalg.solve


def assert_fit(ours, params, covariance):
    count = len(params)
    np.testing.assert_allclose(ours.params[0, :count], params, rtol=1e-7)
    np.testing.assert_allclose(ours.covariance[0, :count, :count], covariance, rtol=1e-6)


def test_filter_iv_is_iv_with_the_hp_trend():
    trends = np.column_stack([sm.tsa.filters.hpfilter(column, 1600)[1] for column in x.T])
    params, bread = two_stage(y, np.c_[x, ones], np.c_[trends, ones])
    omega, _ = long_run((y - np.c_[x, ones] @ params)[:, None])
    assert_fit(
        fit(sample_of(Y, X), name="filter_iv", filter={"name": "hp", "lambda": 1600}, lrv=LRV),
        params,
        omega * bread,
    )


def test_fm_piv_corrects_y_and_has_no_one_sided_term():
    regressors, instruments = np.c_[x, ones][3:], np.c_[x, ones][:-3]
    residuals = y - np.c_[x, ones] @ two_stage(y[3:], regressors, instruments)[0]
    omega, _ = long_run(np.c_[residuals[1:], dx])
    slopes = solve(omega[1:, 1:], omega[1:, 0])
    params, bread = two_stage(y[3:] - dx[2:] @ slopes, regressors, instruments)
    ours = fit(sample_of(Y, X), name="fm_piv", lag=3, lrv=LRV)
    assert_fit(ours, params, (omega[0, 0] - omega[0, 1:] @ slopes) * bread)


@pytest.mark.parametrize("correction", ["bias", "fully_modified"])
def test_corrected_iv_with_a_known_first_stage_and_one_sided_weights(correction):
    residuals = y - x.sum(axis=1)
    eta = np.c_[(residuals - residuals.mean())[1:], dx, np.diff(z, axis=0)]
    omega, delta = long_run(eta)[0], long_run(eta, np.ones(4))[1]
    slopes = solve(omega[1:3, 1:3], omega[1:3, 0]) * (correction == "fully_modified")
    regressors, instruments = np.c_[x, ones][1:], np.c_[z, ones][1:]
    params, bread = two_stage(y[1:] - dx @ slopes, regressors, instruments)
    first_stage = np.linalg.lstsq(instruments, regressors)[0][:3]
    params -= (T - 1) * bread @ first_stage.T @ (delta[3:, 0] - delta[3:, 1:3] @ slopes)
    options = {"lrv": LRV | {"one_sided": {"kernel": "truncated", "bandwidth": 3}}, "correction": correction}
    options |= {"instruments": ["z1", "z2", "z3"], "first_stage": {"name": "known", "beta": [1, 1]}}
    assert_fit(
        fit(sample_of(Y, X, Z), name="iv", **options), params, (omega[0, 0] - omega[0, 1:3] @ slopes) * bread
    )


def test_iv_whose_instruments_are_the_regressors_is_fmols():
    same = fit(sample_of(Y, X, X), name="iv", instruments=["z1", "z2"], correction="fully_modified", lrv=LRV)
    plain = fit(sample_of(Y, X), name="fmols", lrv=LRV)
    assert_fit(same, plain.params[0], plain.covariance[0])


def test_taols_is_least_squares_on_the_projected_series():
    cosines = np.cos(np.pi * np.outer(np.arange(T - 1) + 0.5, np.arange(1, 11)) / (T - 1))
    trend = np.c_[ones, np.arange(T)][1:]
    basis = np.linalg.qr(cosines - trend @ np.linalg.lstsq(trend, cosines)[0])[0]
    theirs = sm.OLS(basis.T @ y[1:], basis.T @ np.c_[x[1:], dx]).fit()
    ours = fit(sample_of(Y, X, trend="ct"), name="taols", basis_size=10)
    assert_fit(ours, theirs.params[:2], theirs.cov_params()[:2, :2])
    assert ours.df == 6


def test_imols_has_the_sandwich_covariance():
    sums = np.c_[np.cumsum(np.c_[x, ones], axis=0), x]
    reversed_sums = np.cumsum(sums[::-1], axis=0)[::-1]
    omega, _ = long_run(np.c_[sm.OLS(y, np.c_[x, ones]).fit().resid[1:], dx])
    params, bread = two_stage(np.cumsum(y), sums, sums)
    covariance = bread @ reversed_sums.T @ reversed_sums @ bread / np.linalg.inv(omega)[0, 0]
    assert_fit(fit(sample_of(Y, X), name="imols", lrv=LRV), params[:3], covariance[:3, :3])


def test_long_samples_are_factored_in_tiles_without_changing_the_answer():
    long_y, long_x, _ = draw(nobs=5000)
    late_dummy = (np.arange(5000) > 4500) * 1.0  # zero throughout the first tiles
    sample = sample_of(long_y, long_x, exog=Columns(("late",), late_dummy[None, None]))
    theirs = sm.OLS(long_y[0], np.c_[long_x[0].T, np.ones(5000), late_dummy]).fit()
    assert_fit(fit(sample, name="ols", covariance="classical"), theirs.params, theirs.cov_params())
