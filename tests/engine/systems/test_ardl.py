"""The ARDL engine against plain computations: its search, its batches, its draws and its sets."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats
from statsmodels.tsa.ardl.pss_critical_values import crit_vals

from cointegrate.engine.core.columns import Columns
from cointegrate.engine.estimators.distributed_lags import Equation
from cointegrate.engine.hypothesis.bounds import Bounds
from cointegrate.engine.systems.ardl import search
from cointegrate.engine.systems.ardl.draws import Bootstrap
from cointegrate.engine.systems.ardl.long_run import confidence_set
from cointegrate.engine.systems.ardl.model import Ardl
from cointegrate.engine.systems.ardl.published import published_bounds
from cointegrate.engine.systems.ardl.verdict import bounds_nulls, statistics
from tests.engine.samples import draw, fit, outcome, sample_of


def model_of(k=2, max_lags=3, **options):
    return Ardl(
        **{"case": 3, "asymmetric": (False,) * k, "orders": (None,) * (k + 1)} | options, max_lags=max_lags
    )


def plain_score(y, x, orders, top, price):
    lagged = [y[top - j : len(y) - j] for j in range(1, orders[0] + 1)]
    lagged += [v[top - j : len(y) - j] for v, q in zip(x, orders[1:], strict=True) for j in range(q + 1)]
    ssr = np.linalg.lstsq(np.c_[np.ones(len(y) - top), np.transpose(lagged)], y[top:])[1][0]
    return (len(y) - top) * np.log(ssr) + price * len(lagged)


@pytest.mark.parametrize(("criterion", "price"), [("aic", 2), ("bic", np.log(47))])
def test_the_search_finds_the_best_of_all_the_candidates(criterion, price):
    y, x, _ = draw(nobs=50, size=12)
    model = model_of(criterion=criterion)
    found = model.measured(sample_of(y, x, strict=False), lambda equation, _: equation.orders)
    every = list(itertools.product(range(1, 4), range(4), range(4)))
    for i, orders in enumerate(found):
        assert tuple(orders) == min(every, key=lambda each: plain_score(y[i], x[i], each, 3, price))


def test_the_shortcut_nearly_always_finds_the_same_orders(monkeypatch):
    sample, model = sample_of(*draw(k=4, size=100)[:2]), model_of(k=4)
    full = search.best_orders(model.system(sample), *model.ranges, "bic")
    monkeypatch.setattr(search, "MOST_CANDIDATES", 1)
    assert (search.best_orders(model.system(sample), *model.ranges, "bic") == full).all(axis=1).mean() > 0.85


@pytest.mark.parametrize("case", [1, 2, 3, 4, 5])
def test_a_batch_with_orders_of_its_own_equals_the_bounds_test_of_each_member(case):
    step = Columns(("step",), (np.arange(60) > 25)[None, None] * 1.0, optional=True)
    batch, model = sample_of(*draw(nobs=60, size=15)[:2], seasonal=4, events=step), model_of(case=case)
    found = model.measured(batch, lambda equation, _: np.c_[statistics(equation), equation.orders])
    assert len(np.unique(found[:, 3:], axis=0)) > 4
    for i, (f, t, _, *orders) in enumerate(found):
        alone = outcome(batch.members(slice(i, i + 1)), name="bounds", case=case, orders=orders)
        np.testing.assert_allclose([f, t], [alone.statistic[0], alone.others["t"][0]], rtol=1e-8)


def test_ecm_takes_orders():
    sample = sample_of(*draw()[:2])
    equation = Equation.of(model_of().system(sample), (2, 0, 3), True)
    np.testing.assert_allclose(fit(sample, name="ecm", orders=(2, 0, 3)).params[:, :2], equation.slopes())


def test_draws_centre_on_the_restricted_model_with_an_asymmetric_x():
    sample = sample_of(*draw(nobs=1500)[:2])
    model = model_of(asymmetric=(True, False), orders=(2, 2, 2, 1))
    bootstrap = Bootstrap(model, sample, model.fit(model.split(sample)), 60, 0)
    weights = np.zeros((1, bootstrap.base.width))
    weights[0, [-4, -1]] = 1, 1.05
    slopes = bootstrap.run(bootstrap.restricted(weights), lambda equation, _: equation.slopes())
    assert abs(bootstrap.base.slopes()[0, 0] - 1.05) > 0.02
    assert slopes[:, 0].mean() == pytest.approx(1.05, abs=0.005)


def test_f_keeps_its_size_after_a_turbulent_start():
    shocks = np.random.default_rng(0).normal(size=(300, 2, 80)) * np.where(np.arange(80) < 12, 5, 1)
    model, rejections = model_of(k=1), 0
    for seed, (y, x) in enumerate(shocks.cumsum(axis=2)):
        sample = sample_of(y[None], x[None, None])
        equation = model.fit(sample)
        null = bounds_nulls(Bootstrap(model, sample, equation, 19, seed))["f"]
        rejections += null.p_values(equation.bounds_f())[0] <= 0.05
    assert 0.02 < rejections / 300 < 0.09


def test_failed_draws_widen_a_set(monkeypatch):
    sample, model = sample_of(*draw()[:2]), model_of()
    equation = model.fit(sample)
    bootstrap = Bootstrap(model, sample, equation, 199, 0)
    ((low, high),) = confidence_set(equation, sample, 0, 0.9, bootstrap)
    measured = Ardl.measured

    def failing(*arguments):
        figures = measured(*arguments)
        figures[::16] = np.nan
        return figures

    monkeypatch.setattr(Ardl, "measured", failing)
    ((lower, higher),) = confidence_set(equation, sample, 0, 0.9, bootstrap)
    assert higher - lower > 1.1 * (high - low)


@pytest.mark.parametrize(("root", "pieces"), [(0.5, 1), (1.0, 2)])
def test_a_set_ends_where_the_t_test_of_its_restriction_rejects(root, pieces):
    y, x, _ = draw(seed=1, k=1, root=root)
    y[0, 1:] += (pieces - 1) * np.cumsum(0.1 * x[0, 0, :-1])  # x matters, and y does not correct
    sample, model = sample_of(y, x), model_of(k=1, orders=(1, 1))
    found = confidence_set(model.fit(sample), sample, 0, 0.999, None)
    assert len(found) == pieces
    for end in filter(np.isfinite, np.ravel(found)):
        moved = model.fit(replace(sample, y=replace(sample.y, values=y[:, None] - end * x)))
        assert statistics(moved)[0, 2] ** 0.5 == pytest.approx(stats.t.ppf(0.9995, moved.regression.df))


@pytest.mark.parametrize(("case", "k"), [(1, 2), (3, 1), (5, 4)])
def test_the_published_upper_bounds_are_those_of_long_random_walks(case, k):
    walks = np.random.default_rng(0).normal(size=(3000, k + 1, 300)).cumsum(axis=2)
    found = outcome(sample_of(walks[:, 0], walks[:, 1:]), **Bounds(case=case, lags=0).model_dump())
    assert np.quantile(found.statistic, 0.9) == pytest.approx(
        published_bounds("f", case, k)[0.1][1], rel=0.05
    )
    assert np.quantile(found.others["t"], 0.1) == pytest.approx(
        published_bounds("t", case, k)[0.1][1], abs=0.1
    )


@pytest.mark.parametrize("case", [1, 2, 3, 4, 5])
def test_the_published_f_bounds_agree_with_those_that_statsmodels_recomputed(case):
    for k in range(1, 11):
        theirs = np.transpose([crit_vals[k, case, is_integrated][:3] for is_integrated in (False, True)])
        np.testing.assert_allclose(list(published_bounds("f", case, k).values()), theirs, rtol=0.03)
