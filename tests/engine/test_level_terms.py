"""Adding γ'D to y or to any x changes no slope, statistic or p-value, and the terms' own sizes are right."""

from dataclasses import replace

import numpy as np
import pytest
import statsmodels.api as sm

from benchmarks.awkward_designs import autoregression
from benchmarks.awkward_designs import draw as awkward
from cointegrate.engine.checks.orders import integration
from cointegrate.engine.core.columns import Columns
from cointegrate.engine.estimators.inference import confidence_sets, contains, p_values
from cointegrate.engine.hypothesis.base import run_test
from cointegrate.engine.hypothesis.null import MAIN, NullModel
from cointegrate.engine.hypothesis.p_values import null_distributions, rejections, settled
from tests.engine.samples import METHODS, TESTS, check, draw, fit, label, outcome, sample_of

TIME = np.arange(120)


def columns(**terms):
    return Columns(tuple(terms), np.array(list(terms.values()), float)[None])


def with_terms(setting, options):
    """A sample with every kind of term, and the same with large effects of them added to y and x."""
    random = np.random.default_rng(7)
    clock = TIME + 15 * (TIME > 70) + (TIME > 20) if setting == "gaps" else TIME
    events = {"step": TIME >= 45, "spike": TIME == 30, "next": TIME == 31, "early": TIME == 1}
    events |= {"kink": np.maximum(clock - 84, 0)} if setting != "plain" else {}
    sample = sample_of(
        *draw(seed=3),
        trend="c" if setting == "plain" else "ct",
        seasonal=4,
        events=columns(**events),
        exog=columns(w=random.normal(size=120) + 2),
        exog_enters="levels",
        clock=clock[None] if setting == "gaps" else None,
        phases=(clock + (TIME > 100))[None] if setting == "holiday" else None,
    )
    terms = sample.deterministic.values[
        0, 1 if setting == "gaps" and "case" not in options else -sample.dummies.width :
    ]
    added = 10 * random.normal(size=(3, len(terms))) @ terms
    y, x = (
        replace(block, values=block.values + part)
        for block, part in ((sample.y, added[:1]), (sample.x, added[1:]))
    )
    return sample, replace(sample, y=y, x=x)


every_setting = pytest.mark.parametrize("setting", ["plain", "holiday", "gaps"])


@every_setting
@pytest.mark.parametrize("options", METHODS, ids=label)
def test_level_terms_move_no_slope(options, setting):
    def figures(sample):
        found = fit(sample, **options)
        with np.errstate(all="ignore"):
            tested = p_values(found, np.ones(found.params.shape[1]), 2)
        return [each[0, :2] for each in (found.params, found.std_errors(), tested)]

    np.testing.assert_allclose(*map(figures, with_terms(setting, options)), rtol=1e-6, atol=1e-9)


@every_setting
@pytest.mark.parametrize("options", TESTS, ids=label)
def test_level_terms_move_no_statistic_or_p_value(options, setting):
    test = check(options)
    test = test.model_copy(
        update={"draws": 30, "p_value_method": "auto" if test.single_series else "bootstrap"}
    )

    def figures(sample):
        sample = replace(sample, x=sample.x.select(slice(0))) if test.single_series else sample
        found = run_test(sample, test)
        null = null_distributions(sample, test)[MAIN]
        return [found.statistic[0], null.p_values(found.statistic)[0], null.critical_value(0.1)]

    np.testing.assert_allclose(*map(figures, with_terms(setting, options)), rtol=1e-6, atol=1e-9)


@pytest.mark.parametrize("options", METHODS, ids=label)
def test_a_term_added_to_y_moves_its_own_coefficient_by_its_size(options):
    sample, _ = with_terms("plain", options)
    sizes = np.arange(1.0, sample.dummies.width + 1)
    moved = replace(sample, y=replace(sample.y, values=sample.y.values + sizes @ sample.dummies.values[0]))
    change = fit(moved, **options).params - fit(sample, **options).params
    np.testing.assert_allclose(change[0, -len(sizes) :], sizes, rtol=1e-6)


def test_a_dynamic_regression_holds_the_change_in_a_step_at_each_lag():
    y, x, _ = draw(k=1)
    step = 1.0 * (TIME >= 50)
    y, x = y[0] + 8 * step, x[0, 0]
    dy, dx, jump = np.diff(y), np.diff(x), np.diff(step)
    regressors = np.c_[y[1:-1], x[1:-1], dx[1:], dx[:-1], dy[:-1], step[2:], jump[1:], jump[:-1]]
    expected = sm.OLS(dy[1:], sm.add_constant(regressors)).fit()
    sample = sample_of(y[None], x[None, None], events=columns(step=step))
    assert outcome(sample, name="adl", lags=1).statistic[0] == pytest.approx(expected.tvalues[1])
    assert outcome(sample, name="bounds", lags=1).statistic[0] == pytest.approx(
        expected.f_test("x1, x2").fvalue
    )


@pytest.mark.parametrize(
    "options", [{"name": "dols", "lags": 3, "leads": 1}, {"name": "piv", "lag": 4}], ids=label
)
def test_a_dummy_that_is_constant_on_the_rows_in_use_is_as_good_as_absent(options):
    options = options | {"covariance": "classical"}
    plain = sample_of(*draw())
    found, expected = fit(replace(plain, exog=columns(early=TIME >= 2)), **options), fit(plain, **options)
    assert found.left_out[0].tolist() == [False, False, False, True] and found.df == expected.df
    np.testing.assert_allclose(found.params[:, :3], expected.params)
    np.testing.assert_allclose(found.covariance[:, :3, :3], expected.covariance)


@pytest.mark.parametrize("root", [0.7, -0.6])
@pytest.mark.parametrize("name", ["fmols", "dols", "johansen"])
def test_the_interval_of_a_stationary_covariate_covers(name, root):
    sample = awkward("clean", 1, 800, root, nobs=200)
    covariate = np.random.default_rng(0).normal(size=200)
    y = replace(sample.y, values=sample.y.values + 2 * covariate)
    found = fit(replace(sample, y=y, exog=columns(w=covariate)), name=name)
    assert contains(confidence_sets(found, 0.95)[:, -1:], np.array([2.0])).mean() == pytest.approx(
        0.95, abs=0.03
    )


@pytest.mark.parametrize(
    ("name", "design", "root", "trend"),
    [
        ("johansen", "10σ shift", 1, "c"),
        ("johansen", "gap, drift", 1, "ct"),
        ("bounds", "10σ outlier", 1, "c"),
        ("adl", "covariate", 1, "c"),
        ("engle_granger", "gap, drift", 1, "c"),
        ("johansen", "σ falls", 1, "c"),
        ("phillips_ouliaris", "AR(−0.5)", 1, "c"),
        ("hansen_lc", "seasons", -0.5, "c"),
        ("hansen_lc", "seasons", 0.5, "c"),
        ("kpss", "gap, drift", 0, "ct"),
    ],
)
def test_defaults_hold_their_size(name, design, root, trend):
    sample, test = awkward(design, 2, 400, root, trend=trend), check({"name": name, "draws": 2000})
    if test.single_series:  # a line plus noise
        line = sample.y.values - sample.x.values + 0.5 * sample.clock
        sample = replace(sample, y=replace(sample.y, values=line), x=sample.x.select(slice(0)))
    assert 0.015 < rejections(sample, test, run_test(sample, test), 0.05).mean() < 0.085


def test_noise_on_a_walk_that_a_partner_shares_is_not_called_stationary():
    sample = awkward("clean", 3, 300, 0.5)
    called = [integration(sample, pair).orders[0] == "I(0)" for pair in sample.levels.values]
    assert np.mean(called) < 0.03


def test_the_default_null_follows_the_data():
    shocks = np.random.default_rng(0).normal(size=(100, 2, 150))

    def share_bootstrapped(changes):
        levels = changes.cumsum(axis=2)
        samples = (sample_of(each[:1], each[None, 1:]) for each in levels)
        return np.mean(
            [settled(each, check("engle_granger")).p_value_method == "bootstrap" for each in samples]
        )

    assert share_bootstrapped(shocks) < 0.25
    for changes in (autoregression(shocks, -0.4), shocks + 0.5, shocks * np.repeat([1, 3], 75)):
        assert share_bootstrapped(changes) > 0.95


@pytest.mark.parametrize(
    ("options", "k", "expected"),
    [
        ({"name": "local_whittle", "bandwidth": 50}, 1, {"bandwidth": 50, "nobs": 600}),
        ({"name": "iv_eg", "m": 4}, 3, {"m": 4, "nobs": 10_000}),
        ({"name": "iv_eg", "m": 50}, 3, {"m": 5, "nobs": 1000}),
        ({"name": "johansen", "lags": 4}, 10, {"lags": 0, "nobs": 1000}),
        ({"name": "engle_granger", "lags": 60}, 1, {"lags": 6, "nobs": 1000}),
    ],
)
def test_a_capped_null_keeps_what_its_distribution_depends_on(options, k, expected):
    model = NullModel.of(sample_of(*draw(nobs=10_000, k=k)), check(options))
    assert {name: getattr(model if name == "nobs" else model.test, name) for name in expected} == expected


def test_the_half_life_is_that_of_the_persistence_profile():
    error = np.random.default_rng(0).normal(size=(1, 50_000))
    error = autoregression(autoregression(error, 0.9), -0.6)  # Δu = −0.16u₋₁ − 0.54Δu₋₁ + ε
    x = np.random.default_rng(1).normal(size=(1, 1, 50_000)).cumsum(axis=2)
    sample = sample_of(x[:, 0] + error, x)
    for name in ("johansen", "adl", "bounds", "engle_granger"):
        test = check({"name": name, "lags": 1})
        # A unit shock leaves 0.3 after one period, where the root 0.84 alone would give four periods.
        assert test.half_life(sample, run_test(sample, test))[0] == pytest.approx(
            np.log(0.5) / np.log(0.3), rel=0.05
        )
    test = check({"name": "johansen", "lags": 0})
    found = fit(sample, name="johansen", lags=0)
    root = 1 + found.adjustment[0] @ [1, -found.params[0, 0]]
    assert test.half_life(sample, run_test(sample, test))[0] == pytest.approx(np.log(0.5) / np.log(root))
