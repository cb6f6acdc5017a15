"""Long-run covariances against their sums written out, and against the truth of a known process."""

import numpy as np
import pytest
from arch.covariance import kernel as arch_kernels
from scipy import linalg

from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.kernels import lag_weights
from cointegrate.engine.core.long_run import LARGEST_ROOT, LongRun
from tests.engine.formulas import assert_close, long_run
from tests.engine.samples import draw


@pytest.mark.parametrize("bandwidth", [0.3, 7.5, 400.0])
def test_quadratic_spectral_sums_every_lag(bandwidth):
    angle = 6 * np.pi * np.arange(1, 300) / (5 * bandwidth)
    weights = np.r_[1, 3 * (np.sin(angle) / angle - np.cos(angle)) / angle**2]
    series = np.diff(draw(nobs=301)[1])
    ours = LongRun(bandwidth=bandwidth).estimate(Columns(("a", "b"), series), True)
    np.testing.assert_allclose([ours.omega[0], ours.delta[0]], long_run(series[0].T, weights), rtol=1e-7)


def test_truncated_kernel_includes_the_lag_at_the_bandwidth():
    assert lag_weights("truncated", np.array([3.0, 1.5]), 50).tolist() == [[1, 1, 1, 1], [1, 1, 0, 0]]


@pytest.mark.parametrize(("rule", "arch_rule"), [("andrews", "andrews"), ("newey_west", "newey-west")])
@pytest.mark.parametrize(
    ("kernel", "peer"),
    [("bartlett", arch_kernels.Bartlett), ("quadratic_spectral", arch_kernels.QuadraticSpectral)],
)
def test_automatic_bandwidths_match_arch_on_unit_variance_columns(kernel, peer, rule, arch_rule):
    y, x, _ = draw(seed=11, nobs=150)
    changes = np.diff(np.c_[y[0], x[0].T], axis=0)
    options = LongRun(kernel=kernel, bandwidth=rule, prewhiten=False)
    ours = options.estimate(Columns(("a", "b", "c"), (changes * [1, 1e6, 1e-3]).T[None]), True)
    theirs = peer(changes / changes.std(axis=0), center=False, bandwidth_method=arch_rule)
    assert_close(ours.choices["bandwidth"][0], theirs.opt_bandwidth)


def var_with_ma_errors(transition, theta, size, nobs):
    """Draws of e_t = Ae_{t−1} + ε_t + θε_{t−1}, and their true Δ."""
    shocks = np.random.default_rng(1).normal(size=(nobs + 200, size, 2))
    series = shocks.copy()
    for t in range(1, len(series)):
        series[t] += series[t - 1] @ transition.T + shocks[t - 1] @ theta.T
    state, loading = np.block([[transition, theta], [np.zeros((2, 4))]]), np.vstack([np.eye(2)] * 2)
    variance = linalg.solve_discrete_lyapunov(state, loading @ loading.T)
    delta = (variance @ np.linalg.inv(np.eye(4) - state).T)[:2, :2]
    return Columns(("a", "b"), series[200:].transpose(1, 2, 0).copy()), delta, variance[:2, :2]


@pytest.mark.parametrize("theta", [np.zeros((2, 2)), np.array([[0.3, 0], [-0.4, 0.2]])])
def test_prewhitening_recolours_the_one_sided_covariance(theta):
    series, delta, variance = var_with_ma_errors(np.array([[0.8, 0.3], [0, 0.5]]), theta, 200, 4000)
    assert abs(delta[0, 1] - delta[1, 0]) > 0.1 * delta.max()  # so that a transposed Δ would fail
    found = LongRun(kernel="truncated", bandwidth=25, prewhiten=True).estimate(series, False)
    np.testing.assert_allclose(found.delta.mean(axis=0), delta, atol=0.03 * delta.max())
    np.testing.assert_allclose(found.omega.mean(axis=0), delta + delta.T - variance, atol=0.06 * delta.max())
    plain = LongRun(bandwidth=4).estimate(series, False)
    assert plain.delta.mean(axis=0)[0, 0] < 0.7 * delta[0, 0]


def test_a_capped_root_still_gives_the_right_covariances():
    series, delta, _ = var_with_ma_errors(np.array([[0.98, 0], [0.02, 0.3]]), np.zeros((2, 2)), 20, 20_000)
    found = LongRun(kernel="truncated", bandwidth=250, prewhiten=True).estimate(series, False)
    np.testing.assert_allclose(found.delta.mean(axis=0), delta, atol=0.15 * delta.max())
    np.testing.assert_allclose(
        found.omega, found.delta + found.delta.mT - found.gamma0, atol=0.02 * delta.max()
    )
    walk = draw(nobs=3000, k=1)[1]
    shocks = walk[0, 0, 1:] - LARGEST_ROOT * walk[0, 0, :-1]
    found = LongRun(bandwidth=0, prewhiten=True).estimate(Columns(("a",), walk), True)
    assert found.omega[0, 0, 0] == pytest.approx(np.mean(shocks**2) / (1 - LARGEST_ROOT) ** 2)
