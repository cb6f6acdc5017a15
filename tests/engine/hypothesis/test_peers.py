"""Agreement with arch and statsmodels, to a relative 1e-7 unless a test says otherwise."""

import numpy as np
import pytest
import statsmodels.api as sm
from arch import unitroot
from arch.unitroot import cointegration
from statsmodels.tsa.ardl import UECM
from statsmodels.tsa.vector_ar import vecm

from cointegrate.engine.core.columns import Columns, no_columns
from cointegrate.engine.core.errors import InputError
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.hypothesis.johansen import weak_exogeneity
from tests.engine.formulas import assert_close
from tests.engine.samples import check, draw, outcome, sample_of

Y, X, Z = draw(seed=11, nobs=150)
y, x, z = Y[0], X[0].T, Z[0].T
levels = np.column_stack([y, x])
TRENDS = ["n", "c", "ct", "ctt"]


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


@pytest.mark.parametrize("lags", [None, 0, 7])
@pytest.mark.parametrize("nobs", [30, 90, 700])
def test_kpss_of_a_batch_has_archs_lags_and_statistics(nobs, lags):
    shocks = np.random.default_rng(nobs).normal(size=(3, nobs + 1))
    rows = np.array([shocks[0, 1:], shocks[1, 1:].cumsum(), shocks[2, 1:] + 0.5 * shocks[2, :-1]])
    found = check({"name": "kpss", "lags": lags}).compute(
        Sample(Columns(("y",), rows[:, None]), no_columns(nobs), "ct")
    )
    theirs = [unitroot.KPSS(row, lags, "ct") for row in rows]
    assert_close(found.statistic, [each.stat for each in theirs], 1e-9)
    assert found.choices["lags"].tolist() == [each.lags for each in theirs]


def test_kpss_asks_for_lags_where_the_rule_has_no_positive_variance():
    zigzag = (-1.0) ** np.arange(20) + np.random.default_rng(0).normal(0, 0.1, 20)
    sample = Sample(Columns(("y",), zigzag[None, None]), no_columns(20), "c", strict=True)
    with pytest.raises(InputError, match="Give `lags`"):
        check("kpss").compute(sample)


def test_break_date_of_zivot_andrews_is_the_first_period_after_the_break():
    series = np.random.default_rng(3).normal(size=(1, 150)) + 10 * (np.arange(150) >= 60)
    assert outcome(sample_of(series, X), name="zivot_andrews", lags=0).break_row[0] == 60
