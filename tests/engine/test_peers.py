"""Agreement with arch, statsmodels and linearmodels, to a relative 1e-7 unless a test says otherwise."""

import numpy as np
import pytest
import statsmodels.api as sm
from arch import unitroot
from arch.covariance import kernel as arch_kernels
from arch.unitroot import cointegration
from linearmodels.iv import IV2SLS
from statsmodels.tsa.ardl import UECM
from statsmodels.tsa.vector_ar import vecm

from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.long_run import LongRun
from cointegrate.engine.hypothesis.johansen import weak_exogeneity
from tests.engine.samples import check, draw, fit, outcome, sample_of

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


def assert_close(ours, theirs, rtol=1e-7):
    np.testing.assert_allclose(ours, np.asarray(theirs), rtol=rtol)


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


@pytest.mark.parametrize(("rule", "arch_rule"), [("andrews", "andrews"), ("newey_west", "newey-west")])
@pytest.mark.parametrize(
    ("kernel", "peer"),
    [("bartlett", arch_kernels.Bartlett), ("quadratic_spectral", arch_kernels.QuadraticSpectral)],
)
def test_automatic_bandwidths_match_arch_on_unit_variance_columns(kernel, peer, rule, arch_rule):
    changes = np.diff(levels, axis=0)
    options = LongRun(kernel=kernel, bandwidth=rule, prewhiten=False)
    ours = options.estimate(Columns(("a", "b", "c"), (changes * [1, 1e6, 1e-3]).T[None]), True)
    theirs = peer(changes / changes.std(axis=0), center=False, bandwidth_method=arch_rule)
    assert_close(ours.choices["bandwidth"][0], theirs.opt_bandwidth)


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


def test_rank_statistics_match_statsmodels():
    sample, test = sample_of(Y, X), check({"name": "johansen", "lags": 2, "p_value_method": "asymptotic"})
    ours, theirs = test.ranks(sample, test.compute(sample), {}), vecm.coint_johansen(levels, 0, 2)
    assert_close([row["trace"].value for row in ours], theirs.trace_stat)
    assert_close([row["max_eigenvalue"].value for row in ours], theirs.max_eig_stat)
    # Doornik's gamma approximation against the tables of MacKinnon, Haug and Michelis.
    for name, table in (
        ("trace", theirs.trace_stat_crit_vals),
        ("max_eigenvalue", theirs.max_eig_stat_crit_vals),
    ):
        assert_close([row[name].null.critical_value(0.05) for row in ours], table[:, 1], 0.015)


def test_weak_exogeneity_is_the_likelihood_ratio_of_the_conditional_model():
    sample, test = sample_of(Y, X), check({"name": "johansen", "lags": 0})
    changes, lagged = np.diff(levels, axis=0), sm.add_constant(levels[:-1])
    conditional = sm.OLS(changes[:, 0], np.column_stack([lagged, changes[:, 1:]])).fit()
    marginal = sm.tsa.VAR(changes[:, 1:]).fit(0)
    free = vecm.VECM(levels, k_ar_diff=0, deterministic="co").fit()
    ours = weak_exogeneity(test.solution(sample, test.compute(sample)), 1, [1, 2])
    assert_close(ours[0], 2 * (free.llf - conditional.llf - marginal.llf))


@pytest.mark.parametrize("trend", TRENDS)
@pytest.mark.parametrize("lags", [0, 1, 5, "aic", "bic"])
def test_engle_granger_matches_arch(lags, trend):
    ours = outcome(sample_of(Y, X, trend=trend), name="engle_granger", lags=lags)
    theirs = cointegration.engle_granger(y, x, trend, **{"lags" if isinstance(lags, int) else "method": lags})
    assert ours.choices["lags"][0] == theirs.lags
    assert_close(ours.statistic[0], theirs.stat)


@pytest.mark.parametrize("trend", TRENDS)
@pytest.mark.parametrize("statistic", ["Zt", "Za", "Pu", "Pz"])
def test_phillips_ouliaris_matches_arch(statistic, trend):
    sample = sample_of(Y, X, trend=trend)
    test = check(
        {"name": "phillips_ouliaris", "statistic": statistic, "lrv": {"kernel": "bartlett", "bandwidth": 6}}
    )
    theirs = cointegration.phillips_ouliaris(y, x, trend, test_type=statistic, bandwidth=5)
    ours = test.compute(sample).statistic[0]
    assert_close(ours, theirs.stat)
    assert_close(test.surface(sample)(ours), theirs.pvalue, 1e-5)


@pytest.mark.parametrize("case", [2, 3])
def test_bounds_statistic_matches_statsmodels(case):
    ours = outcome(sample_of(Y, X), name="bounds", orders=[2, 2, 2], case=case)
    assert_close(ours.statistic[0], UECM(y, 2, x, 2).fit().bounds_test(case).statistic)


@pytest.mark.parametrize("trend", ["c", "ct"])
@pytest.mark.parametrize(
    ("name", "peer"),
    [
        ("adf", unitroot.ADF),
        ("dfgls", unitroot.DFGLS),
        ("phillips_perron", unitroot.PhillipsPerron),
        ("kpss", unitroot.KPSS),
        ("zivot_andrews", unitroot.ZivotAndrews),
    ],
)
def test_single_series_tests_are_those_of_arch(name, peer, trend):
    sample, test, theirs = sample_of(Y, X, trend=trend), check(name), peer(y, trend=trend)
    ours = test.compute(sample).statistic[0]
    assert_close([ours, test.surface(sample)(ours)], [theirs.stat, theirs.pvalue], 1e-6)


def test_break_date_of_zivot_andrews_is_the_first_period_after_the_break():
    series = np.random.default_rng(3).normal(size=(1, 150)) + 10 * (np.arange(150) >= 60)
    assert outcome(sample_of(series, X), name="zivot_andrews", lags=0).break_row[0] == 60
