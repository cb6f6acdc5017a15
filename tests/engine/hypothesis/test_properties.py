"""What holds for every test: batches, units, shifts, order and masked failures."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cointegrate.engine.core.columns import Columns
from tests.engine.samples import TESTS, check, draw, label, outcome, sample_of

every_test = pytest.mark.parametrize("options", TESTS, ids=label)
seeded = settings(max_examples=25, derandomize=True, deadline=None, database=None)
seeds = st.integers(0, 10_000)
units = st.lists(st.sampled_from([1e-12, 1e-3, 1.0, 7.0, 1e12]), min_size=3, max_size=3)
trends = st.sampled_from(["c", "ct"])


def with_dummies(sample):
    step = Columns(("step",), (np.arange(sample.nobs) > 50)[None, None] * 1.0)
    return replace(sample, exog=step, seasonal=4)


@every_test
def test_a_batch_of_tests_equals_its_members(options):
    batch = with_dummies(sample_of(*draw(size=6), trend="ct"))
    singly = [outcome(batch.members(slice(i, i + 1)), **options).statistic[0] for i in range(6)]
    np.testing.assert_allclose(outcome(batch, **options).statistic, singly, rtol=1e-7)


@every_test
@seeded
@given(seeds, units, st.sampled_from([0.0, 1e9]), trends)
def test_statistics_ignore_units_shifts_and_column_order(options, seed, scale, shift, trend):
    y, x, _ = draw(seed)
    moved = sample_of((y + shift) * scale[0], (x[:, ::-1] + shift) * np.c_[scale[1:]], trend=trend)
    expected = outcome(sample_of(y, x, trend=trend), **options).statistic
    np.testing.assert_allclose(outcome(moved, **options).statistic, expected, rtol=1e-4, atol=1e-3)


@every_test
def test_a_degenerate_replication_of_a_test_is_masked(options):
    y, x, _ = draw(size=3)
    y[1] = 5.0 if check(options).single_series else x[1, 0]
    assert np.isnan(outcome(sample_of(y, x, strict=False), **options).statistic).tolist() == [
        False,
        True,
        False,
    ]
