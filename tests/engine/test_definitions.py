"""Methods that no peer has, against their formulas written out directly for one sample."""

import numpy as np
import pytest
import statsmodels.api as sm
from statsmodels.tsa.stattools import adfuller

from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.kernels import lag_weights
from cointegrate.engine.core.long_run import LongRun
from tests.engine.samples import draw, fit, outcome, sample_of

Y, X, Z = draw(seed=4, nobs=90)
y, x, z = Y[0], X[0].T, Z[0].T
T = len(y)
ones, dy, dx = np.ones((T, 1)), np.diff(y), np.diff(x, axis=0)
LRV = {"kernel": "bartlett", "bandwidth": 5}
solve = np.linalg.solve


def long_run(e, weights=(1, 0.8, 0.6, 0.4, 0.2)):
    delta = sum(w * e[: len(e) - j].T @ e[j:] for j, w in enumerate(weights)) / len(e)
    return delta + delta.T - e.T @ e / len(e), delta


def two_stage(outcome, regressors, instruments):
    projected = instruments @ np.linalg.lstsq(instruments, regressors)[0]
    return solve(projected.T @ projected, projected.T @ outcome), np.linalg.inv(projected.T @ projected)


def assert_fit(ours, params, covariance):
    count = len(params)
    np.testing.assert_allclose(ours.params[0, :count], params, rtol=1e-7)
    np.testing.assert_allclose(ours.covariance[0, :count, :count], covariance, rtol=1e-6)


@pytest.mark.parametrize("bandwidth", [0.3, 7.5, 400.0])
def test_quadratic_spectral_sums_every_lag(bandwidth):
    angle = 6 * np.pi * np.arange(1, 300) / (5 * bandwidth)
    weights = np.r_[1, 3 * (np.sin(angle) / angle - np.cos(angle)) / angle**2]
    series = np.diff(draw(nobs=301)[1])
    ours = LongRun(bandwidth=bandwidth).estimate(Columns(("a", "b"), series), True)
    np.testing.assert_allclose([ours.omega[0], ours.delta[0]], long_run(series[0].T, weights), rtol=1e-7)


def test_truncated_kernel_includes_the_lag_at_the_bandwidth():
    assert lag_weights("truncated", np.array([3.0, 1.5]), 50).tolist() == [[1, 1, 1, 1], [1, 1, 0, 0]]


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


def test_long_samples_are_factored_in_tiles_without_changing_the_answer():
    long_y, long_x, _ = draw(nobs=5000)
    late_dummy = (np.arange(5000) > 4500) * 1.0  # zero throughout the first tiles
    sample = sample_of(long_y, long_x, exog=Columns(("late",), late_dummy[None, None]))
    theirs = sm.OLS(long_y[0], np.c_[long_x[0].T, np.ones(5000), late_dummy]).fit()
    assert_fit(fit(sample, name="ols", covariance="classical"), theirs.params, theirs.cov_params())
