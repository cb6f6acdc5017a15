"""Seeded data for the engine's tests."""

from typing import get_args

import numpy as np
from pydantic import TypeAdapter

from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.estimators.inference import estimate
from cointegrate.engine.estimators.registry import AnyMethod, Method
from cointegrate.engine.hypothesis.base import run_test
from cointegrate.engine.hypothesis.registry import AnyTest
from cointegrate.engine.hypothesis.registry import Test as Choice

method = TypeAdapter(Method).validate_python
check = TypeAdapter(Choice).validate_python


def names_in(union):
    return [member.model_fields["name"].default for member in get_args(union)]


METHODS = [
    *({"name": name} for name in names_in(AnyMethod) if name not in ("iv", "bootstrap_lr")),
    {"name": "bootstrap_lr", "draws": 39},
    {"name": "iv", "instruments": ["z1", "z2", "z3"], "correction": "fully_modified"},
    {"name": "iv", "instruments": ["z1", "z2", "z3"], "covariance": "hc0"},
    {"name": "fmols", "first_stage": "dols", "lrv": {"kernel": "parzen", "bandwidth": "newey_west"}},
    {"name": "johansen", "case": 2},
    *({"name": "filter_iv", "filter": name} for name in ("hamilton", "baxter_king", "fractional_difference")),
]
TESTS = [
    *({"name": name} for name in names_in(AnyTest)),
    {"name": "phillips_ouliaris", "statistic": "Pz"},
    {"name": "gregory_hansen", "shift": "regime"},
]


def label(options):
    return "-".join(str(value) for value in options.values())


def draw(seed=0, nobs=120, k=2, size=1, root=0.6):
    """y, x and three instruments, with endogenous x and autocorrelated errors: y = Σx + u."""
    random = np.random.default_rng(seed)
    shocks = random.normal(size=(size, k + 4, nobs))
    shocks[:, :, 1:] += 0.4 * shocks[:, :, :-1]
    error = shocks[:, 0] + 0.5 * shocks[:, 1]
    for t in range(1, nobs):
        error[:, t] += root * error[:, t - 1]
    walks = np.cumsum(shocks[:, 1:], axis=2)
    x = walks[:, :k]
    return x.sum(axis=1) + error + 3, x, 0.3 * walks[:, k:] + x[:, np.arange(3) % k]


def sample_of(y, x, z=None, trend="c", strict=True, **fields):
    instruments = {} if z is None else {f"z{i + 1}": z[:, i] for i in range(z.shape[1])}
    regressors = Columns(tuple(f"x{j + 1}" for j in range(x.shape[1])), x)
    return Sample(
        Columns(("y",), y[:, None]), regressors, trend, instruments=instruments, strict=strict, **fields
    )


def fit(sample, **options):
    return estimate(sample, method(options))


def outcome(sample, **options):
    return run_test(sample, check(options))
