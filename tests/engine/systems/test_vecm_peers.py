"""The VECM's variance decomposition and residual tests on the Danish money data, to a relative 1e-6.

The fit is that of statsmodels. A figure that statsmodels lacks is worked out from that fit by its definition.
"""

import numpy as np
import pytest
import statsmodels.api as sm
from scipy import stats
from statsmodels.datasets import danish_data
from statsmodels.tsa.vector_ar.vecm import VECM

import cointegrate

NAMES = ["lrm", "lry", "ibo"]
DANISH = danish_data.load().data[NAMES]
HORIZON = 6


@pytest.fixture(scope="module", params=[(1, 2, "ci"), (2, 3, "co")], ids=["rank 1", "rank 2"])
def fits(request):
    rank, case, terms = request.param
    options = {"lags": 1, "rank": rank, "case": case, "horizon": HORIZON, "diagnostic_lags": 2, "draws": 0}
    theirs = VECM(DANISH.to_numpy(), k_ar_diff=1, coint_rank=rank, deterministic=terms).fit()
    return cointegrate.vecm(DANISH.to_dict("list"), **options).to_dict(), theirs


def assert_chi_square(ours, statistic, df):
    assert ours["df"] == df
    assert ours["statistic"] == pytest.approx(statistic, rel=1e-6)
    assert ours["p_value_asymptotic"] == pytest.approx(stats.chi2.sf(statistic, df), rel=1e-4)


def residual_products(outcome, regressors):
    residuals = outcome - regressors @ np.linalg.lstsq(regressors, outcome)[0]
    return residuals.T @ residuals


def test_the_variance_decomposition_divides_the_forecast_error_among_the_shocks(fits):
    ours, theirs = fits
    explained = np.cumsum(theirs.orth_ma_rep(HORIZON - 1) ** 2, axis=0)
    variance = np.cumsum(
        [np.diag(psi @ theirs.sigma_u @ psi.T) for psi in theirs.ma_rep(HORIZON - 1)], axis=0
    )
    shares = [[ours["variance_decomposition"][series][shock] for shock in NAMES] for series in NAMES]
    np.testing.assert_allclose(np.transpose(shares, (2, 0, 1)), explained / variance[:, :, None], rtol=1e-6)


def test_normality_matches_statsmodels(fits):
    ours, theirs = fits
    assert_chi_square(ours["diagnostics"]["normality"], theirs.test_normality().test_statistic, 6)


def test_autocorrelation_is_the_lm_test_given_the_relations(fits):
    ours, theirs = fits
    levels, errors = DANISH.to_numpy(), theirs.resid
    relations = levels[1:-1] @ theirs.beta + theirs.det_coef_coint.sum(axis=0)  # with any restricted constant
    if theirs.deterministic == "co":
        relations = sm.add_constant(relations)
    past = sm.tsa.lagmat(errors, 2)  # with zeros before the sample
    left = residual_products(errors, np.column_stack([relations, np.diff(levels, axis=0)[:-1], past]))
    expected = len(errors) * (3 - np.trace(np.linalg.solve(errors.T @ errors, left)))
    assert_chi_square(ours["diagnostics"]["autocorrelation"], expected, 2 * 3**2)


def test_arch_regresses_the_products_of_the_residuals_on_their_lags(fits):
    ours, theirs = fits
    errors = theirs.resid - theirs.resid.mean(axis=0)
    products = np.column_stack([errors[:, i] * errors[:, j] for i in range(3) for j in range(i + 1)])
    past, present = sm.tsa.lagmat(products, 2, trim="both", original="sep")
    total = residual_products(present, np.ones((len(present), 1)))
    left = residual_products(present, sm.add_constant(past))
    expected = len(present) * (6 - np.trace(np.linalg.solve(total, left)))
    assert_chi_square(ours["diagnostics"]["arch"], expected, 2 * 6**2)
