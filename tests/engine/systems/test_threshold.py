"""The threshold searches against plain regressions at every candidate, and the draws against the data."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from statsmodels.regression.linear_model import OLS

from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.systems.threshold.inference import half_life, model_class

MODELS = ("kink", "tar", "mtar", "band", "vecm")
NOBS = 70


def pairs(size=3, **terms):
    shocks = np.random.default_rng(0).normal(size=(size, 2, NOBS + 1))
    x = shocks[:, 1:, 1:].cumsum(axis=2)
    y = 2 + x + shocks[:, :1, 1:] + 0.7 * shocks[:, :1, :-1]
    return Sample(Columns(("y",), y), Columns(("x",), x), **terms)


def with_terms(size=1):
    return pairs(size, seasonal=4, events=Columns(("break",), 1.0 * (np.arange(NOBS) >= 30)[None, None]))


def model_of(name, **options):
    return model_class(name)(name=name, **options)


def residuals_of(outcome, regressors):
    return outcome - regressors @ np.linalg.lstsq(regressors, outcome)[0]


@pytest.mark.parametrize("lags", [0, 2])
@pytest.mark.parametrize("name", MODELS[:4])
def test_a_model_of_the_gap_takes_the_least_ssr_of_all_candidates(name, lags):
    sample, model = pairs(), model_of(name, lags=lags)
    regimes, statistics = model.regimes(sample), model.statistics(sample)
    t = np.arange(max(lags + 1, 1 + (name == "mtar")), NOBS)
    for r, gap in enumerate(regimes.relation.gap.values[:, 0]):
        change, level = gap[t] - gap[t - 1], gap[t - 1]
        earlier = [gap[t - j] - gap[t - j - 1] for j in range(1, lags + 1)]
        switching, count = level - gap[t - 2] if name == "mtar" else level, 2 + (name == "band")
        ssr = {}
        for taus in combinations(np.sort(switching), count - 1):
            regime = np.searchsorted(taus, switching, side="right")
            fits = np.bincount(regime, minlength=count).min() >= int(0.15 * len(t))
            if fits and (name != "band" or taus[0] < 0 < taus[1]):
                pulls = [(level - taus[0] * (name == "kink")) * (regime == each) for each in range(count)]
                ssr[taus] = (residuals_of(change, np.column_stack(pulls + earlier)) ** 2).sum()
        best = min(ssr, key=ssr.get)
        variance = ssr[best] / (len(t) - count - lags)
        linear = (residuals_of(change, np.column_stack([level, *earlier])) ** 2).sum()
        none = (residuals_of(change, np.column_stack([0 * level, *earlier])) ** 2).sum()
        assert regimes.thresholds[r] == pytest.approx(best)
        assert statistics["linearity"][r] == pytest.approx((linear - ssr[best]) / (count - 1) / variance)
        assert statistics["cointegration"][r] == pytest.approx((none - ssr[best]) / count / variance)


@pytest.mark.parametrize("seasonal", [None, 4])
def test_the_vecm_takes_the_best_likelihood_and_the_greatest_lm(seasonal):
    model = model_of("vecm", lags=1)
    sample = model.view(pairs(seasonal=seasonal))
    regimes, statistics, t = model.regimes(sample), model.statistics(sample), np.arange(2, NOBS)
    for r, levels in enumerate(sample.levels.values.mT):
        gap, change = regimes.relation.gap.values[r, 0, t - 1], levels[t] - levels[t - 1]
        switching = np.column_stack([gap, np.ones(len(t)), levels[t - 1] - levels[t - 2]])
        linear = np.column_stack([switching, sample.dummies.values[0].T[t]])
        errors, determinants, lm = residuals_of(change, linear), {}, []
        for tau in np.sort(gap)[10:-9]:
            below = switching * (gap < tau)[:, None]
            left = residuals_of(change, np.column_stack([linear, below]))
            determinants[tau] = np.linalg.det(left.T @ left)
            scores = (errors[:, :, None] * residuals_of(below, linear)[:, None]).reshape(len(t), -1)
            lm.append(scores.sum(axis=0) @ np.linalg.solve(scores.T @ scores, scores.sum(axis=0)))
        assert regimes.thresholds[r, 0] == min(determinants, key=determinants.get)
        assert statistics["linearity"][r] == pytest.approx(max(lm))


class NoFlips:
    def integers(self, high, size):
        return np.ones(size, int)


@pytest.mark.parametrize("name", MODELS)
def test_with_no_sign_flipped_each_process_gives_back_the_data(name):
    model = model_of(name, lags=2)
    view = model.view(with_terms())
    regimes = model.regimes(view)
    # A row that lies on a threshold must not cross it by rounding.
    fitted = replace(model.fitted_process(view, regimes), thresholds=regimes.thresholds[0] - 1e-9)
    for process in (fitted, model.linear_process(view, regimes.relation)):
        np.testing.assert_allclose(process.draw(NoFlips(), 1).levels.values, view.levels.values, atol=1e-8)


@pytest.mark.parametrize("name", MODELS)
def test_a_replication_that_fails_leaves_the_others_alone(name):
    model, sample = model_of(name, lags=1), with_terms(3)
    sample.y.values[1] = np.nan
    with np.errstate(all="ignore"):
        found = model.statistics(model.view(sample))["linearity"]
    alone = model.statistics(model.view(sample.members(slice(2, 3))))["linearity"]
    assert np.isnan(found[1]) and found[2] == pytest.approx(alone[0])


def test_a_half_life_needs_a_gap_that_shrinks():
    assert [half_life(rho) for rho in (-0.5, -1.5, 0, 0.1, -1, -2)] == [1, 1, None, None, None, None]


def test_momentum_is_ranked_by_whites_wald_statistic():
    sample, model = pairs(1), model_of("mtar")
    regimes = model.regimes(sample)
    gap = regimes.relation.gap.values[0, 0]
    pulls = (gap[1:-1] * regimes.indicators[0]).T
    fit = OLS(np.diff(gap)[1:], pulls).fit(cov_type="HC0")
    wald = fit.wald_test([[1, -1]], scalar=True).statistic
    assert model.ranked_statistic(sample, "linearity")[0] == pytest.approx(wald)
