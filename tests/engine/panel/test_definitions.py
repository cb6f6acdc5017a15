"""Each panel method against a peer, or its formula written out for one unit at a time. Tolerance 1e-7."""

from itertools import combinations

import numpy as np
import pytest
from arch.unitroot import ADF
from arch.unitroot.cointegration import engle_granger, phillips_ouliaris
from scipy import optimize

from cointegrate.engine.core.long_run import LongRun
from cointegrate.engine.estimators.inference import estimate
from cointegrate.engine.estimators.registry import method_named
from cointegrate.engine.panel.estimators.base import estimate_panel
from cointegrate.engine.panel.estimators.mean_group import MeanGroup
from cointegrate.engine.panel.estimators.pooled import DynamicFixedEffects, PooledMeanGroup
from cointegrate.engine.panel.estimators.static import CceMeanGroup, GroupFmols, PooledDols
from cointegrate.engine.panel.hypothesis.diagnostics import CrossDependence, SlopeHomogeneity
from cointegrate.engine.panel.hypothesis.error_correction import Westerlund
from cointegrate.engine.panel.hypothesis.inference import run_panel_test
from cointegrate.engine.panel.hypothesis.kao import Kao
from cointegrate.engine.panel.hypothesis.pedroni import PRINTED, Pedroni
from cointegrate.engine.panel.hypothesis.pooled import PooledTest
from cointegrate.engine.panel.hypothesis.unit_root import Cips, FisherAdf, Ips
from tests.engine.panel.panels import STARTS, levels, ols, panel_of

VALUES = levels()
PANEL, UNITS = panel_of(VALUES, STARTS), [unit[:, start:] for unit, start in zip(VALUES, STARTS, strict=True)]
PRESENT = np.arange(45) >= np.array(STARTS)[:, None]
BARTLETT = LongRun(kernel="bartlett", bandwidth=4)


def close(found, expected, tolerance=1e-7):
    np.testing.assert_allclose(found, expected, rtol=tolerance)


def statistics(test, panel=PANEL):
    return {name: each.statistic for name, each in run_panel_test(panel, test).statistics.items()}


def ardl(unit):
    """Δy_t, y_{t−1}, x_t and Δx_t."""
    return np.diff(unit[0]), unit[0, :-1], unit[1:, 1:].T, np.diff(unit[1:]).T


def test_mean_group():
    fits = [ols(change, level, x, steps, np.ones(len(x)))[0] for change, level, x, steps in map(ardl, UNITS)]
    slopes = np.array([-fit[1:3] / fit[0] for fit in fits])
    found = estimate_panel(PANEL, MeanGroup(orders=(1, 1, 1)))
    close(found.units.values, slopes)
    close(found.covariance, np.cov(slopes.T) / 6)
    close(found.adjustment.values, np.mean([fit[0] for fit in fits]))


def test_pmg_reaches_the_maximum_that_a_general_optimiser_finds():
    def deviance(theta):
        errors = [ols(dy, level - x @ theta, dx, np.ones(len(x)))[1] for dy, level, x, dx in map(ardl, UNITS)]
        return sum(len(e) / 2 * (np.log(2 * np.pi * np.mean(e**2)) + 1) for e in errors)

    best = optimize.minimize(deviance, [1, 1], method="Nelder-Mead", options={"xatol": 1e-9, "fatol": 1e-12})
    found = estimate_panel(PANEL, PooledMeanGroup(orders=(1, 1, 1)))
    close(found.slopes, best.x, 1e-6)
    close(found.log_likelihood, -best.fun)


def test_dfe_is_one_regression_with_unit_dummies():
    change, level, x, steps = map(np.concatenate, zip(*map(ardl, UNITS), strict=True))
    dummies = np.repeat(np.eye(6), [unit.shape[1] - 1 for unit in UNITS], axis=0)
    fit, _, covariance = ols(change, level, x, steps, dummies)
    found = estimate_panel(PANEL, DynamicFixedEffects(orders=(1, 1, 1), covariance="model"))
    close(found.slopes, -fit[1:3] / fit[0])
    close(found.adjustment.std_errors, np.sqrt(covariance[0, 0]))


def test_group_fmols_averages_the_single_series_estimates():
    alone = [panel_of(unit[None]) for unit in UNITS]
    fits = [estimate(each.sample(each.groups[0]), method_named("fmols")) for each in alone]
    found = estimate_panel(PANEL, GroupFmols(covariance="model"))
    close(found.slopes, np.mean([fit.params[0, :2] for fit in fits], axis=0))
    close(found.covariance, sum(fit.covariance[0, :2, :2] for fit in fits) / 36)


def test_pooled_dols_is_one_regression_with_each_unit_s_own_short_run():
    def purged(unit):
        own = np.column_stack([np.ones(unit.shape[1] - 1), np.diff(unit[1:]).T])
        return unit[:, 1:].T - own @ np.linalg.lstsq(own, unit[:, 1:].T)[0]

    stacked = np.vstack([purged(unit) for unit in UNITS])
    close(estimate_panel(PANEL, PooledDols(lags=0, leads=0)).slopes, ols(stacked[:, 0], stacked[:, 1:])[0])


def test_cce_adds_the_means_of_the_units_present():
    means = (VALUES * PRESENT[:, None]).sum(axis=0) / PRESENT.sum(axis=0)
    slopes = [ols(y, *x, *means[:, -len(y) :], np.ones(len(y)))[0][:2] for y, *x in UNITS]
    close(estimate_panel(PANEL, CceMeanGroup()).units.values, slopes)


def test_ips_and_fisher_against_arch():
    peers, alone = [ADF(unit[0], lags=2) for unit in UNITS], PANEL.series([0])
    close(statistics(Ips(lags=2, draws=0), alone)["t_bar"], np.mean([peer.stat for peer in peers]))
    close(
        statistics(FisherAdf(lags=2, draws=0), alone)["chi_squared"],
        -2 * np.log([p.pvalue for p in peers]).sum(),
    )


def test_cips():
    terms = np.stack([np.diff(VALUES[:, 0]), VALUES[:, 0, :-1]], axis=1)
    means, ratios = (terms * PRESENT[:, None, :-1]).sum(axis=0) / PRESENT[:, :-1].sum(axis=0), []
    for (change, level), start in zip(terms, STARTS, strict=True):
        fit, _, covariance = ols(change[start:], level[start:], *means[:, start:], np.ones(44 - start))
        ratios.append(fit[0] / np.sqrt(covariance[0, 0]))
    close(statistics(Cips(lags=0, draws=0), PANEL.series([0]))["cips"], np.mean(ratios))


def test_pedroni_against_arch():
    found = statistics(Pedroni(lags=1, lrv=BARTLETT, draws=0))
    close(found["group_adf"], sum(engle_granger(unit[0], unit[1:].T, lags=1).stat for unit in UNITS) / 6**0.5)
    peers = [phillips_ouliaris(unit[0], unit[1:].T, test_type="Za", bandwidth=3).stat for unit in UNITS]
    close(found["group_rho"], sum(peers) / 6**0.5)


def test_the_simulated_moments_agree_with_those_that_pedroni_prints():
    simulated = PooledTest.moments(Pedroni(), panel_of(levels(k=1)))
    for name, (mean, variance) in PRINTED.items():
        assert simulated[name] == [pytest.approx(mean, rel=0.015), pytest.approx(variance, rel=0.05)]


def test_westerlund_s_mean_t_ratio():
    ratios = []
    for unit in UNITS:
        steps = np.diff(unit)
        fit, _, covariance = ols(
            steps[0, 1:], *unit[:, 1:-1], *steps[:, :-1], *steps[1:, 1:], np.ones(len(steps.T) - 1)
        )
        ratios.append(fit[0] / np.sqrt(covariance[0, 0]))
    close(statistics(Westerlund(lags=1, draws=0))["Gt"], np.mean(ratios))


def test_kao_s_pooled_root():
    within = (VALUES - VALUES.mean(axis=2, keepdims=True)).swapaxes(0, 1).reshape(3, -1)
    errors = ols(*within)[1].reshape(6, 45)
    gap = ols(np.diff(errors).ravel(), errors[:, :-1].ravel())[0][0]
    close(statistics(Kao(draws=0), panel_of(VALUES))["df_rho"], 6**0.5 * (45 * gap + 3) / 10.2**0.5)


def test_cd_centres_each_pair_on_its_own_dates():
    errors = [ols(*unit, np.ones(unit.shape[1]))[1] for unit in UNITS]
    pairs = [(a, b, min(len(a), len(b))) for a, b in combinations(errors, 2)]
    close(
        statistics(CrossDependence())["cd"],
        sum(n**0.5 * np.corrcoef(a[-n:], b[-n:])[0, 1] for a, b, n in pairs) / 15**0.5,
    )


def test_slope_homogeneity():
    within = [unit - unit.mean(axis=1, keepdims=True) for unit in UNITS]
    pooled = ols(*np.hstack(within))[0]
    weights = [u[1:] @ u[1:].T * (u.shape[1] - 1) / ((u[0] - pooled @ u[1:]) ** 2).sum() for u in within]
    slopes = [ols(*unit)[0] for unit in within]
    centre = np.linalg.solve(sum(weights), sum(map(np.matmul, weights, slopes)))
    distance = sum(
        (own - centre) @ weight @ (own - centre) for own, weight in zip(slopes, weights, strict=True)
    )
    close(statistics(SlopeHomogeneity())["delta"], (distance - 12) / 24**0.5)
