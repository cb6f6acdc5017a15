"""Agreement with arch, statsmodels and linearmodels, to a relative 1e-7 unless a test says otherwise."""

import numpy as np
import pytest
import statsmodels.api as sm
from arch.unitroot import cointegration
from linearmodels.iv import IV2SLS
from statsmodels.tsa.ardl import UECM
from statsmodels.tsa.vector_ar import vecm

from cointegrate.engine.core.columns import Columns
from tests.engine.formulas import assert_close
from tests.engine.samples import draw, fit, sample_of

Y, X, Z = draw(seed=11, nobs=150)
y, x, z = Y[0], X[0].T, Z[0].T
levels = np.column_stack([y, x])
TRENDS = ["n", "c", "ct", "ctt"]
# Our kernel and bandwidth, then arch's: its bandwidth is one less for all but the quadratic spectral.
KERNELS = [
    ("bartlett", 6, "bartlett", 5),
    ("parzen", 9, "parzen", 8),
    ("tukey_hanning", 5, "tukey-hanning", 4),
    ("quadratic_spectral", 3.5, "quadratic-spectral", 3.5),
]


@pytest.mark.parametrize("trend", TRENDS)
@pytest.mark.parametrize(("kernel", "width", "arch_kernel", "arch_width"), KERNELS)
@pytest.mark.parametrize(
    ("name", "peer"),
    [("fmols", cointegration.FullyModifiedOLS), ("ccr", cointegration.CanonicalCointegratingReg)],
)
def test_corrected_least_squares_matches_arch(name, peer, kernel, width, arch_kernel, arch_width, trend):
    ours = fit(sample_of(Y, X, trend=trend), name=name, lrv={"kernel": kernel, "bandwidth": width})
    theirs = peer(y, x, trend).fit(kernel=arch_kernel, bandwidth=arch_width, force_int=False)
    count = 2 if name == "ccr" else None  # arch's CCR restarts the trend at t = 2
    assert_close(ours.params[0, :count], theirs.params[:count], 1e-6)
    assert_close(ours.std_errors()[0, :count], theirs.std_errors[:count], 1e-6)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(("criterion", "arch_name"), [("aic", "aic"), ("bic", "bic"), ("hq", "hqic")])
@pytest.mark.parametrize("fixed", [{}, {"lags": 2}, {"leads": 1}])
def test_dols_chooses_the_orders_that_arch_does(fixed, criterion, arch_name, seed):
    y, x, _ = draw(seed, nobs=300)
    lrv = {"kernel": "bartlett", "bandwidth": 5}
    ours = fit(sample_of(y, x), name="dols", criterion=criterion, max_lags=5, max_leads=4, lrv=lrv, **fixed)
    model = cointegration.DynamicOLS(y[0], x[0].T, max_lag=5, max_lead=4, method=arch_name, **fixed)
    theirs = model.fit(bandwidth=4)
    assert (ours.choices["lags"], ours.choices["leads"]) == (theirs.lags, theirs.leads)
    assert_close(ours.params[0], theirs.params)
    assert_close(ours.std_errors()[0], theirs.std_errors)


@pytest.mark.parametrize(("kind", "peer_kind"), [("classical", "unadjusted"), ("hc0", "robust")])
def test_iv_matches_linearmodels(kind, peer_kind):
    ours = fit(sample_of(Y, X, Z), name="iv", instruments=["z1", "z2", "z3"], covariance=kind)
    theirs = IV2SLS(y, np.ones(len(y)), x, z).fit(cov_type=peer_kind, debiased=kind == "classical")
    assert_close(ours.params[0], theirs.params.iloc[[1, 2, 0]])
    assert_close(ours.std_errors()[0], theirs.std_errors.iloc[[1, 2, 0]])
    assert_close(ours.first_stage.strength()[0][0], theirs.first_stage.diagnostics["shea.rsquared"])


@pytest.mark.parametrize(("kind", "peer_kind"), [("classical", "nonrobust"), ("hc0", "HC0")])
def test_ols_with_exog_and_seasonals_matches_statsmodels(kind, peer_kind):
    time = np.arange(len(y))
    step = (time > 70) * 1.0
    sample = sample_of(Y, X, trend="ct", seasonal=4, exog=Columns(("step",), step[None, None]))
    seasons = [(time % 4 == season) - 0.25 for season in range(3)]
    theirs = sm.OLS(y, np.column_stack([x, time**0, time + 1, *seasons, step])).fit(cov_type=peer_kind)
    ours = fit(sample, name="ols", covariance=kind)
    assert_close(ours.params[0], theirs.params)
    assert_close(ours.covariance[0], theirs.cov_params(), 1e-6)


def test_ecm_matches_the_unrestricted_ecm_of_statsmodels():
    ours, theirs = fit(sample_of(Y, X), name="ecm", lags=2), UECM(y, 3, x, 3).fit()
    assert_close(ours.params[0], -theirs.ci_params[[2, 3, 0]])
    assert_close(ours.std_errors()[0], theirs.ci_bse[[2, 3, 0]])


@pytest.mark.parametrize("lags", [0, 2])
@pytest.mark.parametrize(("case", "terms"), [(1, "n"), (2, "ci"), (3, "co"), (4, "coli"), (5, "colo")])
def test_johansen_matches_statsmodels(case, terms, lags):
    ours = fit(sample_of(Y, X), name="johansen", case=case, lags=lags)
    theirs = vecm.VECM(levels, k_ar_diff=lags, deterministic=terms).fit()
    assert_close(ours.params[0, :2], -theirs.beta[1:, 0], 1e-6)
    assert_close(ours.std_errors()[0, :2], theirs.stderr_beta[1:, 0], 1e-6)
    assert_close(ours.adjustment[0], theirs.alpha[:, 0], 1e-6)
    assert_close(ours.adjustment_std_error[0], theirs.stderr_alpha[:, 0], 1e-6)
    if case in (2, 4):
        assert_close(ours.params[0, -1], -theirs.det_coef_coint[0, 0], 1e-6)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize(("criterion", "peer_name"), [("aic", "aic"), ("bic", "bic"), ("hq", "hqic")])
def test_johansen_chooses_the_lags_of_a_var_in_levels(criterion, peer_name, seed):
    y, x, _ = draw(seed)
    theirs = sm.tsa.VAR(np.column_stack([y[0], x[0].T])).select_order(5).selected_orders[peer_name]
    assert fit(sample_of(y, x), name="johansen", lags=criterion, max_lags=4).choices["lags"] == theirs - 1
