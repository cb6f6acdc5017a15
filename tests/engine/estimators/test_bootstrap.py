import numpy as np
import pytest
from scipy import linalg, optimize

from cointegrate.engine.core.columns import Columns, join
from cointegrate.engine.core.random import generator
from cointegrate.engine.core.regression import purge
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.core.vecm import System
from cointegrate.engine.estimators import inference
from cointegrate.engine.estimators.bootstrap.draws import bootstrap_ratios
from cointegrate.engine.estimators.bootstrap.method import BootstrapLr
from cointegrate.engine.estimators.ecm import Ecm
from cointegrate.engine.estimators.inference import confidence_sets, contains
from cointegrate.engine.simulation.designs import Kremers
from cointegrate.engine.simulation.vecm import Vecm
from tests.engine.samples import draw, fit, sample_of


def log_determinant(y, x, slopes, lags):
    """n·log|Σ̂| of the VECM with a constant and the given slopes, by least squares."""
    changes = np.diff(np.c_[y, x], axis=0)
    past = [changes[lags - j : len(changes) - j] for j in range(1, lags + 1)]
    regressors = np.column_stack([(y - x @ slopes)[lags:-1], np.ones(len(changes) - lags), *past])
    residuals = changes[lags:] - regressors @ np.linalg.lstsq(regressors, changes[lags:])[0]
    return len(residuals) * np.linalg.slogdet(residuals.T @ residuals)[1]


def test_closed_form_ratio_equals_numerical_maximisation():
    y, x, _ = draw(seed=5)
    found = fit(sample_of(y, x), name="bootstrap_lr", lags=1)
    profile, zero = found.inverted._profile, np.array([0])
    best = log_determinant(y[0], x[0].T, found.params[0, :2], 1)
    for slope in (0.7, 1.05, 1.6):

        def held(angle, slope=slope):
            return log_determinant(y[0], x[0].T, [slope, np.tan(angle)], 1)

        start = min(np.linspace(-1.57, 1.57, 300), key=held)
        lowest = optimize.minimize_scalar(held, (start - 0.01, start + 0.01)).fun
        ours = profile.ratio(zero, zero, profile.angle(np.array([slope, 0]))[:, 0])
        assert ours[0] == pytest.approx(lowest - best, rel=1e-6)


@pytest.mark.parametrize("k", [1, 3])
def test_compiled_draw_equals_the_estimator_on_the_same_path(k):
    top, width = 3, k + 1
    for seed in range(8):
        y, x, _ = draw(seed, nobs=80, k=k)
        system = System.of_case(sample_of(y, x), 4)
        lags = int(system.choose_lags("aic", top)[0])
        later = sample_of(y[:, top - lags :], x[:, :, top - lags :])
        solution = System.of_case(later, 4).solve(lags, True)
        # Holding the last coefficient at zero is the same as leaving that level out of the relation.
        *given, levels, changes = System.of_case(later, 4).blocks(lags)
        held = [given[-1], levels.select(slice(-1))]
        parts = (
            purge(block, given[:-1], True).values[0].T
            for block in (join(held, solution.rows), changes.since(lags + 1))
        )
        expected = solution.statistics()[0, 0] + solution.nobs * np.log(
            np.sin(linalg.subspace_angles(*parts).min()) ** 2
        )
        # With no dynamics and no shocks, the path is the given one.
        nothing = (np.zeros((1, 1, width, width)), system.levels.values, np.zeros((1, width, 1)))
        terms, rows = np.array([np.ones(80), np.arange(1.0, 81)]), 80 - top - 1
        constraint, picks = np.eye(width + 1)[-1:], np.zeros((rows, 1), int)
        ours = bootstrap_ratios(*nothing, constraint, picks, terms, 1, top, 2 * width**2 / rows, False)
        assert ours[0, 0] == pytest.approx(expected, rel=1e-5)
        # If only the last series adjusts, the ratio is that of two regressions of its change.
        others = [*given, changes.select(slice(-1)), levels.select(slice(-1))]
        without, full = (
            (purge(changes.since(lags + 1).select(slice(-1, None)), blocks, True).values ** 2).sum()
            for blocks in (others, [*others, levels.select(slice(-1, None))])
        )
        ours = bootstrap_ratios(*nothing, constraint, picks, terms, 1, top, 2 * width**2 / rows, True)
        assert ours[0, 0] == pytest.approx(rows * np.log(without / full), rel=1e-5)


@pytest.mark.parametrize("resampling", ["wild", "iid"])
def test_sets_hold_exactly_the_slopes_that_the_p_value_accepts(resampling):
    sample = Kremers(k=2, nobs=60, delta=-0.25).draw(generator(1), 40, "c")
    found = fit(sample, name="bootstrap_lr", draws=99, resampling=resampling)
    sets = confidence_sets(found, 0.9)[:, :2]
    pieces = (~np.isnan(sets[..., 0])).sum(axis=2)
    bounded = ~np.isinf(sets).any(axis=(2, 3))
    assert bounded.any() and (pieces == 2).any() and (~bounded & (pieces == 1)).any()
    for slope in (-1e6, -3, 0, 0.6, 0.9, 1, 1.2, 2, 40):
        slopes = np.full(2, float(slope))
        assert (contains(sets, slopes) == (found.inverted.p_values(slopes) > 0.1)).all()


def test_the_p_value_crosses_the_level_at_the_ends_of_the_interval():
    found = fit(sample_of(*draw(k=1)), name="bootstrap_lr")
    low, high = confidence_sets(found, 0.95)[0, 0, 0]
    nudge = 1e-6 * (high - low)
    p_values = [
        found.inverted.p_values(np.array([b]))[0, 0]
        for b in (low - nudge, low + nudge, high - nudge, high + nudge)
    ]
    assert [p > 0.05 for p in p_values] == [False, True, True, False]


def drawn(speed, size=1, seed=0, nobs=150):
    design = Vecm(nobs=nobs, alpha=(-speed, 0), beta=(1,), sigma=((1, 0.5), (0.5, 1)))
    return design.draw(generator(seed), size, "c")


def test_without_adjustment_by_x_the_estimate_is_the_single_equations():
    sample = drawn(0.3, size=4)
    own, single = (
        inference.estimate(sample, each) for each in (BootstrapLr(lags=1, x_adjusts=False), Ecm(lags=1))
    )
    assert own.params[:, 0] == pytest.approx(single.params[:, 0])


def test_stating_that_x_does_not_adjust_shortens_intervals_that_still_cover():
    sample, figures = drawn(0.3, size=400, nobs=60), []
    for x_adjusts in (True, False):
        fit = inference.estimate(sample, BootstrapLr(draws=99, x_adjusts=x_adjusts))
        sets = inference.confidence_sets(fit, 0.95)[:, :1]
        figures.append(
            (inference.contains(sets, np.ones(1)).mean(), np.median(np.diff(inference.hull(sets))))
        )
    (_, free), (coverage, stated_length) = figures
    assert coverage == pytest.approx(0.95, abs=0.035) and stated_length < free


def test_only_the_default_lags_keep_a_spare_one():
    assert [each.spare_lag for each in (BootstrapLr(), BootstrapLr(lags="bic"))] == [True, False]


@pytest.mark.parametrize(("nobs", "k", "criterion"), [(50, 1, "bic"), (100, 1, "aic"), (100, 3, "bic")])
def test_automatic_lags_are_aic_only_where_rows_are_plentiful(nobs, k, criterion):
    levels = Columns(
        tuple("yabc"[: k + 1]), np.random.default_rng(0).normal(size=(8, k + 1, nobs)).cumsum(axis=2)
    )
    sample = Sample(levels.select(slice(1)), levels.select(slice(1, None)))
    automatic, named = (
        BootstrapLr(draws=19, spare_lag=criterion == "bic", lags=lags)
        .fit(sample)
        .inverted.p_values(np.ones(k))
        for lags in ("auto", criterion)
    )
    assert BootstrapLr().lag_choice(sample) == criterion and (automatic == named).all()
