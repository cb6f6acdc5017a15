"""What holds for every panel method and test, and for the bootstrap."""

import numpy as np
import pytest

from cointegrate.engine.panel import bootstrap
from cointegrate.engine.panel.data import UnusableUnitsError
from cointegrate.engine.panel.design import PanelDesign
from cointegrate.engine.panel.estimators.base import estimate_panel
from cointegrate.engine.panel.estimators.bewley import PooledBewley
from cointegrate.engine.panel.estimators.robust import RobustMeanGroup
from cointegrate.engine.panel.hypothesis.diagnostics import SlopeHomogeneity
from cointegrate.engine.panel.hypothesis.factor_ecm import FactorEcm
from cointegrate.engine.panel.hypothesis.inference import run_panel_test
from cointegrate.engine.panel.hypothesis.kao import Kao
from cointegrate.engine.panel.hypothesis.pedroni import Pedroni
from cointegrate.engine.panel.null_model import fitted_null
from cointegrate.engine.panel.replication import PanelCell
from tests.engine.panel.panels import METHODS, STARTS, TESTS, levels, ols, panel_of

every_procedure = pytest.mark.parametrize("procedure", METHODS + TESTS, ids=lambda each: each.name)


def figures(procedure, values, dummies=None, **settings):
    """Those that ignore the units of measurement and the order of x."""
    panel = panel_of(values, None if procedure.name == "kao" else STARTS, dummies, **settings)
    if procedure in METHODS:
        fit = estimate_panel(panel, procedure)
        return np.sort(fit.conf_int(0.95).T / fit.estimates.std_errors)
    verdict = run_panel_test(panel.series([0]) if procedure.single_series else panel, procedure)
    return [(each.statistic, each.p_value) for each in verdict.statistics.values()]


@every_procedure
@pytest.mark.parametrize("time_effects", [False, True])
def test_adding_the_dummies_to_the_series_changes_nothing(procedure, time_effects):
    time_effects &= not procedure.adds_means
    random, time = np.random.default_rng(1), np.arange(45)
    dated = np.tile([time % 4 == 1, time >= 5, time >= 25, time == 12], (6, 1, 1))
    dummies = np.concatenate([dated, random.normal(size=(6, 1, 45))], axis=1)
    effects = 10 * random.normal(size=(6, 3, 5))
    effects[3, :, 1] = 0  # this unit starts after the first step, which would move its level and so the means
    plain, shifted = (
        figures(procedure, values, dummies, time_effects=time_effects)
        for values in (levels(), levels() + effects @ dummies)
    )
    np.testing.assert_allclose(shifted, plain, rtol=1e-6)


@every_procedure
def test_units_of_measurement_shifts_and_the_order_of_x_change_nothing(procedure):
    changed = (levels() * np.array([1e12, 1e-12, 1])[:, None] + np.array([0, 0, 1e6])[:, None])[:, [0, 2, 1]]
    np.testing.assert_allclose(figures(procedure, changed), figures(procedure, levels()), rtol=1e-5)


def test_under_a_trend_each_unit_s_drift_changes_nothing():
    tilted = levels() + np.random.default_rng(0).normal(size=(6, 3, 1)) * np.arange(45)
    test = Pedroni(draws=99)
    np.testing.assert_allclose(
        figures(test, tilted, trend="ct"), figures(test, levels(), trend="ct"), rtol=1e-7
    )


def test_a_unit_that_is_too_short_is_named():
    with pytest.raises(UnusableUnitsError) as caught:
        run_panel_test(panel_of(levels(), (0, 0, 33, 0, 0, 0)), Pedroni(lags=8))
    assert list(caught.value.reasons) == [2]


def drawn(null, total=12):
    return null.collect(lambda block: {"levels": block.groups[0].values}, total, 0)["levels"]


def test_draws_do_not_depend_on_their_blocks(monkeypatch):
    null = fitted_null(panel_of(levels()), 0)
    whole = drawn(null)
    monkeypatch.setattr(bootstrap, "block_draws", lambda *_: 5)
    np.testing.assert_allclose(drawn(null), whole)


def test_units_that_share_a_date_share_its_sign():
    panel = panel_of(levels(), STARTS)
    null = bootstrap.PanelNull(panel, np.zeros((6, 3)), np.zeros((6, 1, 3, 3)))
    batches = null.collect(lambda block: dict(enumerate(group.batch for group in block.groups)), 1, 0)
    pairs = zip(batches.values(), panel.groups, strict=True)
    signs = np.concatenate([(np.diff(new) / np.diff(old.batch))[..., -30:] for new, old in pairs])
    np.testing.assert_allclose(signs, np.broadcast_to(np.sign(signs[0, 0]), signs.shape))
    assert np.ptp(signs) > 1


def test_the_null_recovers_common_dynamics_and_adds_no_drift():
    null = fitted_null(
        panel_of(levels(units=60, nobs=60, k=1, rho=(1, 1), serial=0.5, drift=0, factor_u=False)), 0
    )
    np.testing.assert_allclose(null.matrices[:, 0].mean(axis=0), [[0.5, -0.5], [0, 0]], atol=0.06)
    assert not null.drifts.any()


@pytest.mark.parametrize(
    ("test", "settings"),
    [(Pedroni, {"drift": 0.5}), (Pedroni, {"factor_u": True}), (Kao, {"serial": 0.4, "factor_u": True})],
)
def test_the_bootstrap_holds_its_size_where_the_published_value_fails(test, settings):
    cell = PanelCell(PanelDesign(rho=(1, 1), **settings), "c", (), (test(draws=19),), significance=0.1)
    _, ours, _, published = cell.replicate(0, 200)["test_0"].mean(axis=1)
    assert 0.04 < ours < 0.17 < published  # three standard errors around 10%


def test_the_robust_interval_covers_under_a_common_trend():
    design = PanelDesign(endogeneity=0.5, factor_x=True, common_trend="u")
    assert PanelCell(design, "c", (RobustMeanGroup(),)).replicate(0, 150)["method_0"][2].mean() > 0.9


def test_the_robust_p_value_agrees_with_its_interval():
    fit = estimate_panel(panel_of(levels(endogeneity=0.8)), RobustMeanGroup())
    assert fit.bias[0] > 0
    for end in fit.conf_int(0.9).T:
        np.testing.assert_allclose(fit.p_values(end), 0.1)


@pytest.mark.parametrize(("by_y", "by_x"), [(0.2, 0.2), (0.3, 0.1)])
def test_the_robust_interval_covers_when_x_adjusts_too(by_y, by_x):
    values = np.random.default_rng(0).normal(size=(60, 20, 2, 40))
    for t in range(1, 40):
        before = values[..., t - 1]
        values[..., t] += before + (before[..., :1] - before[..., 1:]) * [-by_y, by_x]
    fits = [estimate_panel(panel_of(each), RobustMeanGroup()) for each in values]
    assert np.mean([fit.p_values(np.ones(1)) > 0.05 for fit in fits]) > 0.88
    assert np.mean([fit.slopes for fit in fits]) == pytest.approx(1, abs=0.06)


def test_correlated_shocks_in_many_units_do_not_pass_for_feedback():
    cell = PanelCell(PanelDesign(units=100, endogeneity=0.7, rho=(0.3, 0.6)), "c", ())
    assert sum(estimate_panel(cell.draw(i), RobustMeanGroup()).choices["feedback"] for i in range(20)) <= 2


def test_with_feedback_a_unit_s_slopes_are_johansen_s():
    values = levels()
    fit = estimate_panel(
        panel_of(values), RobustMeanGroup(common_shocks="kept", orders=(2, 2, 2), feedback=True)
    )
    for own, slopes in zip(values, fit.units.values, strict=True):
        changes = np.diff(own).T
        now, before = (ols(part, np.ones(43), changes[:-1])[1] for part in (changes[1:], own.T[1:-1]))
        roots, vectors = np.linalg.eig(np.linalg.lstsq(before, now)[0] @ np.linalg.lstsq(now, before)[0])
        vector = vectors[:, roots.argmax()]
        np.testing.assert_allclose(slopes, -vector[1:] / vector[0], rtol=1e-7)
    np.testing.assert_allclose(fit.slopes, np.median(fit.units.values, axis=0))


@pytest.mark.parametrize("method", [PooledBewley(), RobustMeanGroup()], ids=lambda each: each.name)
def test_the_sizes_of_the_units_do_not_change_the_estimate(method):
    values = levels(k=1, units=20, factor_x=True, common_trend="u")
    first, second = (
        estimate_panel(panel_of(values * sizes), method)
        for sizes in np.exp(1.5 * np.random.default_rng(0).normal(size=(2, 20, 1, 1)))
    )
    assert first.choices["common_shocks"] != "kept"
    np.testing.assert_allclose(first.conf_int(0.95), second.conf_int(0.95))


def test_a_shock_of_one_size_leaves_units_of_unequal_noise_whole():
    random = np.random.default_rng(0)
    values = levels(k=1, units=20) * np.exp(0.5 * random.normal(size=(20, 1, 1)))
    first, second = (
        estimate_panel(panel_of(values + walks), RobustMeanGroup(common_shocks="removed")).slopes
        for walks in 5 * random.normal(size=(2, 2, 45)).cumsum(axis=2)
    )
    np.testing.assert_allclose(first, second)


@pytest.mark.parametrize(
    "settings", [{"x_root": 0.5}, {"x_noise": 1}, {"factor_x": True, "common_trend": "u"}]
)
def test_the_default_interval_covers(settings):
    design = PanelDesign(rho=(0.4, 0.7), **settings)
    assert PanelCell(design, "c", (PooledBewley(),)).replicate(0, 100)["method_0"][2].mean() > 0.85


def test_two_wild_units_do_not_rule_the_default_estimate():
    values = levels(k=1, units=25, factor_x=True)
    wild = values.copy()
    wild[:2] = 30 * np.random.default_rng(0).normal(size=(2, 2, 45)).cumsum(axis=2)
    fit = estimate_panel(panel_of(wild), PooledBewley())
    assert fit.slopes == pytest.approx(estimate_panel(panel_of(values), PooledBewley()).slopes, abs=0.15)


def test_halves_that_are_too_short_are_not_used():
    panel = panel_of(levels(nobs=13))
    fit = estimate_panel(panel, PooledBewley())
    assert "interval_unreliable" in {note.code for note in fit.notes}
    np.testing.assert_allclose(fit.slopes, estimate_panel(panel, PooledBewley(jackknife=False)).slopes)


def test_a_stationary_x_does_not_pass_for_feedback():
    cell = PanelCell(PanelDesign(x_root=0.5, rho=(0.6, 0.8)), "c", ())
    assert not any(estimate_panel(cell.draw(i), RobustMeanGroup()).choices["feedback"] for i in range(10))


def test_the_test_given_factors_holds_its_size_and_finds_slow_relations():
    def rejections(rho, replications):
        design = PanelDesign(rho=rho, factor_x=True, common_trend="u")
        cell = PanelCell(design, "c", (), (FactorEcm(draws=19),), significance=0.1)
        return cell.replicate(0, replications)["test_0"][1].mean()

    assert rejections((1, 1), 100) < 0.19  # three standard errors above 10%
    assert rejections((0.7, 0.9), 20) > 0.7


@pytest.mark.parametrize(("rho", "fewest", "most"), [(0, 0, 10), (0.35, 28, 30)])
def test_equal_slopes_warn_of_the_persistence_that_a_short_sample_hides(rho, fewest, most):
    cell = PanelCell(PanelDesign(units=10, nobs=25, k=2, rho=(rho, rho)), "c", ())
    warned = sum(bool(run_panel_test(cell.draw(i), SlopeHomogeneity()).outcome.notes) for i in range(30))
    assert fewest <= warned <= most
