"""Adding γ'D to y or to any x changes no slope, statistic or p-value, and the terms' own sizes are right."""

from dataclasses import replace

import numpy as np
import pytest
import statsmodels.api as sm

from benchmarks.awkward_designs import draw as awkward
from cointegrate.engine.core.columns import Columns
from cointegrate.engine.estimators.inference import confidence_sets, contains, p_values
from cointegrate.engine.hypothesis.base import run_test
from cointegrate.engine.hypothesis.null import MAIN
from cointegrate.engine.hypothesis.p_values import null_distributions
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
