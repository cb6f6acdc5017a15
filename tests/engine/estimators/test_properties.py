"""What holds for every estimator: batches, units, shifts, order and masked failures."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.errors import InputError
from cointegrate.engine.estimators.inference import confidence_sets, hull
from tests.engine.samples import METHODS, draw, fit, label, sample_of

every_method = pytest.mark.parametrize("options", METHODS, ids=label)
seeded = settings(max_examples=25, derandomize=True, deadline=None, database=None)
seeds = st.integers(0, 10_000)
units = st.lists(st.sampled_from([1e-12, 1e-3, 1.0, 7.0, 1e12]), min_size=3, max_size=3)
trends = st.sampled_from(["c", "ct"])


def figures(sample, options):
    """Per replication and slope: the estimate, its standard error and the ends of its interval."""
    found = fit(sample, **options)
    with np.errstate(all="ignore"):
        ends = hull(confidence_sets(found, 0.95))
    return np.dstack([found.params, found.std_errors(), ends])[:, : sample.k]


def with_dummies(sample):
    step = Columns(("step",), (np.arange(sample.nobs) > 50)[None, None] * 1.0)
    return replace(sample, exog=step, seasonal=4)


@every_method
@pytest.mark.parametrize("trend", ["n", "c", "ct", "ctt"])
def test_a_batch_of_fits_equals_its_members(options, trend):
    batch = with_dummies(sample_of(*draw(size=6), trend=trend))
    singly = [figures(batch.members(slice(i, i + 1)), options)[0] for i in range(6)]
    np.testing.assert_allclose(figures(batch, options), singly, rtol=1e-7)


@every_method
@seeded
@given(seeds, units, trends)
def test_estimates_follow_the_units(options, seed, scale, trend):
    y, x, z = draw(seed)
    plain = figures(sample_of(y, x, z, trend), options)
    scaled = figures(sample_of(y * scale[0], x * np.c_[scale[1:]], z * scale[1], trend), options)
    np.testing.assert_allclose(scaled * np.c_[scale[1:]] / scale[0], plain, rtol=1e-6)


@every_method
@seeded
@given(seeds, st.sampled_from([-50.0, 1e9]), trends)
def test_slopes_ignore_shifts_and_column_order(options, seed, shift, trend):
    options = options | {"origin": "first"} if options["name"] == "imols" else options
    y, x, z = draw(seed)
    moved = figures(sample_of(y - shift, x[:, ::-1] + shift, z + shift, trend), options)
    np.testing.assert_allclose(
        moved[:, ::-1], figures(sample_of(y, x, z, trend), options), rtol=1e-4, atol=1e-5
    )


@every_method
def test_a_degenerate_replication_is_masked_in_a_batch_and_named_alone(options):
    y, x, z = draw(size=3)
    x[1, 1] = 2 * x[1, 0]
    batch = sample_of(y, x, z, strict=False)
    found = figures(batch, options)
    assert np.isnan(found[1, :, 0]).all()
    np.testing.assert_allclose(found[[0, 2]], figures(batch.members(np.array([0, 2])), options), rtol=1e-7)
    with pytest.raises(InputError, match="x2"):
        fit(replace(batch.members(slice(1, 2)), strict=True), **options)
