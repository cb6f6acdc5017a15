"""Each panel method against a peer, or its formula written out for one unit at a time. Tolerance 1e-7."""

from itertools import combinations

import numpy as np
import pytest
from arch.unitroot import ADF
from arch.unitroot.cointegration import DynamicOLS, FullyModifiedOLS, engle_granger, phillips_ouliaris
from scipy import optimize

from cointegrate.engine.core.long_run import LongRun
from cointegrate.engine.estimators.inference import estimate
from cointegrate.engine.estimators.registry import method_named
from cointegrate.engine.panel.estimators.base import estimate_panel
from cointegrate.engine.panel.estimators.bewley import PooledBewley
from cointegrate.engine.panel.estimators.mean_group import MeanGroup
from cointegrate.engine.panel.estimators.pooled import DynamicFixedEffects, PooledMeanGroup
from cointegrate.engine.panel.estimators.short_run import unit_terms
from cointegrate.engine.panel.estimators.static import (
    CceMeanGroup,
    CcePooled,
    GroupDols,
    GroupFmols,
    PooledDols,
    PooledFmols,
)
from cointegrate.engine.panel.hypothesis.diagnostics import CrossDependence, SlopeHomogeneity
from cointegrate.engine.panel.hypothesis.error_correction import Westerlund
from cointegrate.engine.panel.hypothesis.factor_ecm import FactorEcm
from cointegrate.engine.panel.hypothesis.inference import run_panel_test
from cointegrate.engine.panel.hypothesis.kao import Kao
from cointegrate.engine.panel.hypothesis.pedroni import PRINTED, Pedroni
from cointegrate.engine.panel.hypothesis.pooled import PooledTest
from cointegrate.engine.panel.hypothesis.unit_root import Cips, FisherAdf, Ips
from tests.engine.formulas import long_run
from tests.engine.panel.panels import STARTS, levels, ols, panel_of

VALUES = levels()
PANEL, UNITS = panel_of(VALUES, STARTS), [unit[:, start:] for unit, start in zip(VALUES, STARTS, strict=True)]
PRESENT = np.arange(45) >= np.array(STARTS)[:, None]
BARTLETT = LongRun(kernel="bartlett", bandwidth=4)


def close(found, expected, tolerance=1e-7):
    np.testing.assert_allclose(found, expected, rtol=tolerance)


def statistics(test, panel=PANEL):
    return {name: each.statistic for name, each in run_panel_test(panel, test).statistics.items()}


every_trend = pytest.mark.parametrize("trend", ["c", "ct"])


def terms(trend, nobs):
    """D as columns."""
    return np.vander(np.arange(nobs), 2 if trend == "ct" else 1).astype(float)


def purged(values, *columns):
    design = np.column_stack(columns)
    return values - design @ np.linalg.lstsq(design, values)[0]


def bartlett(series):
    """The long-run variance that BARTLETT defines."""
    return long_run(series[:, None], (1, 0.75, 0.5, 0.25))[0].item()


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


def test_hausman_compares_the_mean_group_with_pmg_and_its_information():
    fit = estimate_panel(PANEL, PooledMeanGroup(orders=(1, 1, 1)))
    slopes, information = [], 0
    for change, level, x, steps in map(ardl, UNITS):
        change, level, x = (purged(each, steps, np.ones(len(steps))) for each in (change, level, x))
        free = ols(change, level, x)[0]
        slopes.append(-free[1:] / free[0])
        deviation = level - x @ fit.slopes
        (speed,), errors, _ = ols(change, deviation)
        information += speed**2 / np.mean(errors**2) * x.T @ purged(x, deviation)
    covariance = np.linalg.inv(information)
    gap = np.mean(slopes, axis=0) - fit.slopes
    excess = np.cov(np.transpose(slopes)) / 6 - covariance
    close(fit.covariance, covariance)
    assert np.linalg.eigvalsh(excess).min() > 0
    close(fit.hausman, gap @ np.linalg.solve(excess, gap))


def test_hausman_is_undefined_when_the_mean_group_seems_the_more_precise():
    twins = VALUES[:1] + 0.01 * VALUES  # the units' slopes barely differ
    assert np.isnan(estimate_panel(panel_of(twins), PooledMeanGroup(orders=(1, 1, 1))).hausman)


def test_the_short_run_of_pmg_is_each_unit_s_regression_on_the_common_deviation():
    fit = estimate_panel(PANEL, PooledMeanGroup(orders=(1, 1, 1)))
    found = unit_terms(PANEL, fit.model, fit.units.values)
    assert list(found) == ["Δa", "Δb", "const"]
    for i, (change, level, x, steps) in enumerate(map(ardl, UNITS)):
        expected, _, covariance = ols(change, steps, np.ones(len(x)), level - x @ fit.slopes)
        close([term.values[i] for term in found.values()], expected[:3])
        close([term.std_errors[i] for term in found.values()], np.sqrt(np.diag(covariance))[:3])


def bewley_moments(unit, rows):
    change, level, x, steps = (each[rows] for each in ardl(unit))
    ones = np.ones(len(x))
    fitted = change - purged(change, ones, level, x, steps)
    return purged(x, ones, steps, fitted).T @ np.column_stack([x, level + change])


def test_pooled_bewley_and_its_two_jackknives():
    moments = []
    for unit in UNITS:
        rows = unit.shape[1] - 1
        half = (rows + 1) // 2
        windows = [
            slice(None),
            *(slice(first, first + half) for first in (0, (rows - half) // 2, rows - half)),
        ]
        weight = 1 / np.prod((np.diff(unit) ** 2).mean(axis=1)) ** (1 / 3)
        moments.append([weight * bewley_moments(unit, window) for window in windows])
    moments = np.array(moments)
    leverage = [
        np.trace(np.linalg.solve(moments[:, 0, :, :2].sum(axis=0), own)) for own in moments[:, 0, :, :2]
    ]
    moments *= np.minimum(1, 3 * np.median(leverage) / leverage)[:, None, None, None]

    def corrected(kept):
        whole, *halves = (np.linalg.solve(each[:, :2], each[:, 2]) for each in kept.sum(axis=0))
        return 2 * whole - np.mean(halves, axis=0)

    close(
        estimate_panel(PANEL, PooledBewley(orders=(1, 1, 1), common_shocks="kept")).slopes, corrected(moments)
    )


def test_the_error_of_pooled_bewley_is_that_of_leaving_out_each_unit():
    values = levels(k=1, factor_u=False, drift=0, x_root=0.5)  # no unit's leverage reaches the cap
    method = PooledBewley(orders=(1, 1), common_shocks="kept")
    without = [estimate_panel(panel_of(np.delete(values, i, axis=0)), method).slopes for i in range(6)]
    close(estimate_panel(panel_of(values), method).covariance, 5 * np.var(without))


def test_factor_ecm_averages_the_t_ratios_at_own_and_at_pooled_slopes():
    own, parts = [], []
    for change, level, x, steps in map(ardl, UNITS):
        fit, errors, covariance = ols(change, level, x - steps, steps, np.ones(len(x)))
        own.append(fit[0] / np.sqrt(covariance[0, 0]))
        sigma = np.sqrt(errors @ errors / (len(x) - 6))
        parts.append(purged(np.column_stack([level, x - steps]), steps, np.ones(len(x))) / sigma)
    slopes = ols(np.vstack(parts)[:, 0], np.vstack(parts)[:, 1:])[0]
    pooled = []
    for change, level, x, steps in map(ardl, UNITS):
        fit, _, covariance = ols(change, level - (x - steps) @ slopes, steps, np.ones(len(x)))
        pooled.append(fit[0] / np.sqrt(covariance[0, 0]))
    found = statistics(FactorEcm(lags=0, common_shocks="kept", draws=19))
    expected = np.clip([own, pooled], -6, 3).mean(axis=1)
    close([found["t_own"], found["t_pooled"], found["t_bar"]], [*expected, expected.mean()])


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


@every_trend
def test_pooled_fmols_weights_the_fits_of_arch_by_the_variation_of_x(trend):
    peers = [FullyModifiedOLS(unit[0], unit[1:].T, trend).fit(bandwidth=3) for unit in UNITS]
    regressors = [purged(unit[1:, 1:].T, terms(trend, unit.shape[1] - 1)) for unit in UNITS]
    moments = np.array([x.T @ x for x in regressors])
    slopes = np.array([peer.params[:2] for peer in peers])
    covariances = np.array([peer.cov.iloc[:2, :2] for peer in peers])
    bread = np.linalg.inv(moments.sum(axis=0))
    fit = estimate_panel(panel_of(VALUES, STARTS, trend=trend), PooledFmols(lrv=BARTLETT))
    close(fit.slopes, bread @ np.matvec(moments, slopes).sum(axis=0))
    close(fit.covariance, bread @ (moments @ covariances @ moments).sum(axis=0) @ bread)


@every_trend
def test_group_dols_averages_the_fits_of_arch(trend):
    peers = [DynamicOLS(unit[0], unit[1:].T, trend, lags=2, leads=1).fit(bandwidth=3) for unit in UNITS]
    slopes = np.array([peer.params[:2] for peer in peers])
    between, model = (
        estimate_panel(
            panel_of(VALUES, STARTS, trend=trend), GroupDols(lags=2, leads=1, lrv=BARTLETT, covariance=kind)
        )
        for kind in ("between", "model")
    )
    close(between.slopes, slopes.mean(axis=0))
    close(between.covariance, np.cov(slopes.T) / 6)
    close(model.covariance, sum(peer.cov.to_numpy()[:2, :2] for peer in peers) / 36)


def test_pooled_dols_is_one_regression_with_each_unit_s_own_short_run():
    stacked = np.vstack([purged(u[:, 1:].T, np.ones(u.shape[1] - 1), np.diff(u[1:]).T) for u in UNITS])
    close(estimate_panel(PANEL, PooledDols(lags=0, leads=0)).slopes, ols(stacked[:, 0], stacked[:, 1:])[0])


def test_cce_adds_the_means_of_the_units_present():
    means = (VALUES * PRESENT[:, None]).sum(axis=0) / PRESENT.sum(axis=0)
    slopes = [ols(y, *x, *means[:, -len(y) :], np.ones(len(y)))[0][:2] for y, *x in UNITS]
    close(estimate_panel(PANEL, CceMeanGroup()).units.values, slopes)


@every_trend
def test_pooled_cce_is_one_regression_with_each_unit_s_own_loadings(trend):
    means = (VALUES * PRESENT[:, None]).sum(axis=0) / PRESENT.sum(axis=0)
    units = [purged(u.T, means[:, -u.shape[1] :].T, terms(trend, u.shape[1])) for u in UNITS]
    moments = np.array([unit[:, 1:].T @ unit[:, 1:] for unit in units])
    slopes = np.array([ols(*unit.T)[0] for unit in units])
    scores = np.matvec(moments, slopes - slopes.mean(axis=0))
    bread = np.linalg.inv(moments.sum(axis=0))
    fit = estimate_panel(panel_of(VALUES, STARTS, trend=trend), CcePooled())
    close(fit.slopes, ols(*np.vstack(units).T)[0])
    close(fit.covariance, 6 / 5 * bread @ scores.T @ scores @ bread)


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


def pedroni_terms(unit, trend):
    """The weight, then a, b and the variance of the PP form, then those of the ADF form with one lag."""
    nobs, steps = unit.shape[1], np.diff(unit)
    residuals = purged(unit[0], unit[1:].T, terms(trend, nobs))
    change, level = np.diff(residuals), residuals[:-1]
    shocks = purged(change, level)
    correction = (nobs - 1) * (bartlett(shocks) - np.mean(shocks**2)) / 2
    plain = (level @ change - correction) / nobs, level @ level / nobs**2, bartlett(shocks)
    change, level = purged(change[1:], change[:-1]), purged(level[1:], change[:-1])
    variance = (purged(change, level) ** 2).sum() / (len(change) - 2)
    drift = [np.ones(nobs - 1)] if trend == "ct" else []
    weight = 1 / bartlett(purged(steps[0], steps[1:].T, *drift))
    return weight, *plain, level @ change / nobs, level @ level / nobs**2, variance


@every_trend
def test_pedroni_s_seven_statistics(trend):
    w, a, b, variance, a_adf, b_adf, variance_adf = np.transpose([pedroni_terms(u, trend) for u in UNITS])
    expected = {
        "panel_v": 6**1.5 / (w @ b),
        "panel_rho": 6**0.5 * (w @ a) / (w @ b),
        "panel_pp": w @ a / np.sqrt(np.mean(w * variance) * (w @ b)),
        "panel_adf": w @ a_adf / np.sqrt(np.mean(w * variance_adf) * (w @ b_adf)),
        "group_rho": np.sum(a / b) / 6**0.5,
        "group_pp": np.sum(a / np.sqrt(variance * b)) / 6**0.5,
        "group_adf": np.sum(a_adf / np.sqrt(variance_adf * b_adf)) / 6**0.5,
    }
    ours = statistics(Pedroni(lags=1, lrv=BARTLETT, draws=0), panel_of(VALUES, STARTS, trend=trend))
    assert ours == pytest.approx(expected, rel=1e-7)


def test_the_simulated_moments_agree_with_those_that_pedroni_prints():
    simulated = PooledTest.moments(Pedroni(), panel_of(levels(k=1)))
    for name, (mean, variance) in PRINTED.items():
        assert simulated[name] == [pytest.approx(mean, rel=0.015), pytest.approx(variance, rel=0.05)]


def westerlund_terms(unit, trend, leads):
    """With one lag: α, its t-ratio, the degrees of freedom, g, Σỹ², Σỹd̃ and the SSR."""
    nobs, steps = unit.shape[1], np.diff(unit, prepend=np.nan)
    later, t = np.arange(2, nobs), np.arange(2, nobs - leads)
    own = np.column_stack([unit[:, later - 1].T, steps[0, later - 1], terms(trend, nobs)[later]])
    design = np.column_stack([own[: len(t)], *(steps[1:, t + j].T for j in range(-1, leads + 1))])
    fit, errors, covariance = ols(steps[0, t], design)
    with_changes_of_x = steps[0, later] - own @ fit[: own.shape[1]]
    change = steps[0, 1:] - (steps[0, 1:].mean() if trend == "ct" else 0)
    g = np.sqrt(bartlett(with_changes_of_x) / bartlett(change))
    level, df = purged(design[:, 0], design[:, 1:]), len(t) - len(fit)
    return (
        fit[0],
        fit[0] / covariance[0, 0] ** 0.5,
        df,
        g,
        level @ level,
        level @ steps[0, t],
        errors @ errors,
    )


@every_trend
@pytest.mark.parametrize("leads", [0, 2])
def test_westerlund_s_four_statistics(trend, leads):
    alpha, ratio, df, g, squares, product, ssr = np.transpose(
        [westerlund_terms(u, trend, leads) for u in UNITS]
    )
    pooled = np.sum(product / g) / squares.sum()
    expected = {
        "Gt": ratio.mean(),
        "Ga": np.mean(df * alpha / g),
        "Pt": pooled * np.sqrt(squares.sum() / np.mean(ssr / (df.mean() * g**2))),
        "Pa": df.mean() * pooled,
    }
    test = Westerlund(lags=1, leads=leads, lrv=BARTLETT, draws=0)
    assert statistics(test, panel_of(VALUES, STARTS, trend=trend)) == pytest.approx(expected, rel=1e-7)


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
