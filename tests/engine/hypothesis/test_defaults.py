"""The default null distributions on awkward data, and the half-life that a test reports."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.awkward_designs import autoregression
from benchmarks.awkward_designs import draw as awkward
from cointegrate.engine.hypothesis.base import run_test
from cointegrate.engine.hypothesis.null import NullModel
from cointegrate.engine.hypothesis.p_values import rejections, settled
from tests.engine.samples import check, draw, fit, sample_of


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
