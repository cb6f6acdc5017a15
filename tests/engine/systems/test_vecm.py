"""The parts of the VECM that have a truth of their own."""

from itertools import permutations

import numpy as np
import pytest

from cointegrate.engine.core.draws import Draws
from cointegrate.engine.core.vecm_draws import Process
from cointegrate.engine.hypothesis.base import run_test
from cointegrate.engine.hypothesis.johansen import JohansenTest
from cointegrate.engine.simulation.fitted import Fitted
from cointegrate.engine.simulation.vecm import Vecm
from cointegrate.engine.systems.vecm.causality import causality
from cointegrate.engine.systems.vecm.common_trends import price_discovery
from cointegrate.engine.systems.vecm.diagnostics import diagnostics
from cointegrate.engine.systems.vecm.fit import FittedVecm
from cointegrate.engine.systems.vecm.hypotheses import exclusion, stationarity, weak_exogeneity
from cointegrate.engine.systems.vecm.intervals import relation_intervals
from cointegrate.engine.systems.vecm.model import Model, Specification
from cointegrate.engine.systems.vecm.rank import rank_tests
from cointegrate.engine.systems.vecm.restrictions import Equation, Restrictions
from cointegrate.engine.systems.vecm.search import search
from cointegrate.engine.systems.vecm.volatility import Regimes

# y − x2 and x1 are stationary; x2 and x3 adjust to nothing, and x3 is in no relation and causes nothing.
SYSTEM = {"alpha": [[-0.5, 0.1], [0, -0.5], [0, 0], [0, 0]], "beta": [[1, 0], [0, 1], [-1, 0], [0, 0]]}


def models(count, nobs, **design):
    batch = Vecm(nobs=nobs, **SYSTEM | design).draw(np.random.default_rng(0), count, "c")
    return [Model.of(batch.members(slice(i, i + 1)), Specification(lags=1, case=2)) for i in range(count)]


@pytest.mark.parametrize(
    ("test", "true", "false"),
    [
        (exclusion, [4], [1]),
        (weak_exogeneity, [2], [0]),
        (stationarity, [1], [3]),
        (causality, [3, 0], [2, 0]),
    ],
)
def test_tests_by_name_hold_their_size_and_have_power(test, true, false):
    def share(sample, which):
        return np.mean(
            [test(model, 2, *which, Draws(19, i)).bootstrap.value <= 0.1 for i, model in enumerate(sample)]
        )

    sample = models(300, 90)
    assert 0.05 < share(sample, true) < 0.15  # three standard errors
    assert share(sample[:30], false) > 0.6


def test_rank_and_intervals_hold_after_a_variance_shift():
    sample, truth = (
        models(150, 200, errors={"name": "variance_shift", "at": 0.8}),
        np.array(SYSTEM["beta"])[2:],
    )
    assert np.mean([rank_tests(model, Draws(39, i)).selected() == 2 for i, model in enumerate(sample)]) > 0.8
    ends = np.array(
        [relation_intervals(FittedVecm.at(m, 2), Draws(39, i), 0.9)[3:] for i, m in enumerate(sample)]
    )
    assert 0.84 < ((ends[..., 0] <= truth) & (truth <= ends[..., 1])).mean() < 0.96


def test_johansens_test_bootstraps_every_rank():
    model = models(1, 200, errors={"name": "variance_shift", "at": 0.8, "ratio": 5})[0]

    def critical(method):
        test = JohansenTest(lags=1, case=2, p_value_method=method, draws=500)
        return test.ranks(model.sample, run_test(model.sample, test), {})[2]["trace"].null.critical_value(
            0.05
        )

    assert critical("bootstrap") > 1.25 * critical("simulated")


def test_information_shares_span_every_ordering():
    sigma = np.cov(np.random.default_rng(1).normal(size=(4, 8)))
    fitted = FittedVecm.at(models(1, 200, sigma=sigma.tolist())[0], 3)
    found, covariance = price_discovery(fitted), fitted.shock_root[0] @ fitted.shock_root[0].T
    shares = []
    for order in map(list, permutations(range(4))):
        parts = (found[order, 0] @ np.linalg.cholesky(covariance[np.ix_(order, order)])) ** 2
        shares.append(parts[np.argsort(order)] / parts.sum())
    np.testing.assert_allclose(found[:, 1:].T, [np.min(shares, axis=0), np.max(shares, axis=0)], atol=1e-10)
    np.testing.assert_allclose(found[:, 0] @ fitted.relations.alpha[0], 0, atol=1e-10)


def test_future_shocks_come_from_the_last_regime():
    random = np.random.default_rng(0)
    regimes = Regimes.of(random.normal(size=(2, 300)) * np.repeat([1, 4], [200, 100]), 0)
    shocks = regimes.draw(random, 310, 500)
    assert regimes.starts == [pytest.approx(200, abs=5)]
    assert (shocks[:190].std(), shocks[300:].std()) == pytest.approx((1, 4), rel=0.2)


def test_a_search_that_is_cut_short_says_so():
    model, unit = models(1, 100)[0], np.eye(5)
    rules = Restrictions.of(2, 1, 4, [Equation(unit[i], relation=i % 2) for i in (1, 2, 3, 4)])
    for steps, settled in ((2, False), (100, True)):
        assert (
            search(model.solution, rules.beta, rules.alpha, np.empty((0, 5, 2)), 1e-10, steps)[1][0]
            == settled
        )


def test_the_fitted_design_keeps_its_rank():
    design = Fitted.of(models(1, 2000)[0].sample, lags=0, rank=2)
    assert design.truth() == pytest.approx([0, 1, 0], abs=0.02)
    drawn = Model.of(design.draw(np.random.default_rng(0), 1, "c"), Specification(lags=0))
    assert (drawn.solution.statistics()[0] > 100).tolist() == [True, True, False, False]


def test_the_draws_for_autocorrelation_undo_the_leverage(monkeypatch):
    (model,) = models(1, 90, errors={"name": "variance_shift", "at": 0.3, "ratio": 0.3})
    fitted, z, pools, wild = FittedVecm.at(model, 2), model.system.levels.values[0].T, [], Process.wild
    monkeypatch.setattr(
        Process, "wild", lambda self, *rest: pools.append(self.residuals) or wild(self, *rest)
    )
    diagnostics(fitted, 2, Draws(19))
    regressors = np.column_stack([np.diff(z, axis=0)[:-1], fitted.beta[0] + z[1:-1] @ fitted.beta[1:]])
    leverage = np.diag(regressors @ np.linalg.pinv(regressors))
    np.testing.assert_allclose(pools[0] * (1 - leverage), fitted.dynamics.residuals[0])
