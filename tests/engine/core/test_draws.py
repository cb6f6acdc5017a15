"""The loop of draws, and the p-values, critical values and intervals that are read from it."""

import numpy as np
import pytest

from cointegrate.engine.core.draws import (
    Draws,
    Errors,
    PValue,
    Simulated,
    affordable_draws,
    joint_nulls,
    own_p_values,
)
from cointegrate.engine.core.errors import InputError
from cointegrate.engine.core.random import generator


def uniform(random, size):
    return random.random(size)


@pytest.mark.parametrize(("streams", "numbers"), [("by_block", (0, 1, 2)), ("by_first_draw", (0, 4, 8))])
@pytest.mark.parametrize("threads", ["1", "3"])
def test_each_block_has_its_own_stream_whatever_the_threads(monkeypatch, streams, numbers, threads):
    monkeypatch.setenv("COINTEGRATE_ENGINE_THREADS", threads)
    wanted = np.concatenate([generator(7, 1, 2, number).random(4) for number in numbers])[:10]
    np.testing.assert_array_equal(Draws(10, 7, (1,), 4, streams).keyed(2).collect(uniform), wanted)


def test_a_shared_stream_gives_named_arrays_that_do_not_depend_on_the_blocks():
    found = Draws(10, 7, (1,), 3, "shared").collect(lambda random, size: {"u": random.random(size)})
    np.testing.assert_array_equal(found["u"], generator(7, 1).random(10))


def test_only_a_plain_acceptance_stops_early():
    draws = Draws(999, block_size=100)
    assert draws.p_value(0.2, uniform).draws == 49
    assert Draws(999, stops_early=False).p_value(0.2, uniform).draws == 999
    assert draws.p_value(2.0, uniform) == PValue(1 / 1000, 999)
    both = draws.p_values(np.array([0.2, 2.0]), lambda random, size: random.random((size, 2)))
    assert [each.draws for each in both] == [999, 999]


@pytest.mark.parametrize("block_size", [10, 49, 500])
def test_the_draws_after_a_first_look_repeat_none_of_it(block_size):
    seen = []
    Draws(200, block_size=block_size).p_value(
        2.0, lambda random, size: seen.append(random.random(size)) or seen[-1]
    )
    assert len(set(np.concatenate(seen))) == 200


@pytest.mark.parametrize("extrapolated", [False, True])
def test_a_statistic_that_is_nan_has_no_p_value(extrapolated):
    null = Simulated.of(np.arange(199.0), "right", extrapolated)
    assert np.isnan([null.p_values(np.array(np.nan)), null.counted(np.array(np.nan))]).all()
    assert np.isnan(Draws(199).p_value(np.nan, uniform).value)


@pytest.mark.parametrize("tail", ["left", "right", "both"])
@pytest.mark.parametrize("extrapolated", [False, True])
@pytest.mark.parametrize("count", [19, 48, 99, 199, 2999])
def test_a_critical_value_agrees_with_the_p_value_at_every_significance(tail, extrapolated, count):
    """0.29 × 100 and 1/49 × 49 both fall just short of a whole number."""
    null = Simulated.of(generator(0).normal(size=count), tail, extrapolated)
    sign = -1 if tail == "left" else 1
    statistics = sign * np.concatenate([null.ordered, null.ordered + 1e-9, np.linspace(2, 9, 50)])
    p_values = null.p_values(statistics)
    for significance in (1e-4, 1 / 49, 1 - 0.9, *np.arange(1, 100) / 100):
        rejects = sign * statistics > sign * null.critical_value(significance)
        np.testing.assert_array_equal(rejects, p_values <= significance)


def test_a_test_leaves_failed_draws_out_unless_most_fail():
    null = Simulated.of(np.array([1, np.nan, 2, np.inf, 3]), "right")
    assert (null.draws, null.p_values(np.array(3.0))) == (3, 2 / 4)
    with pytest.raises(InputError, match="most draws"):
        Simulated.of(np.array([1, np.nan, np.nan]), "right")
    assert Draws(99).p_value(1.0, lambda _, size: np.full(size, np.nan)).draws == 0


def test_an_interval_counts_a_failed_draw_as_the_largest_error():
    errors = np.tile(-np.arange(1.0, 20)[:, None], 3)
    errors[:1, 1] = errors[:2, 2] = np.nan
    assert Errors.of(errors).bound(0.9).tolist() == [18, 19, np.inf]


def test_too_few_draws_for_a_level_are_refused_and_give_no_narrower_interval():
    assert Errors.of(np.arange(33.0)[:, None]).bound(0.97) == [32]
    with pytest.raises(InputError, match="at least 33"):
        Errors.of(np.arange(32.0)[:, None]).bound(0.97)


def test_several_statistics_are_ranked_among_the_draws_in_which_none_failed():
    statistics = {"left": np.array([1.0, 2, 3, 4]), "right": np.array([1, 2, np.nan, 4])}
    ranked = own_p_values(statistics, joint_nulls(statistics, lambda name: name))
    np.testing.assert_allclose(ranked["left"], [1 / 3, 2 / 3, np.nan, 1])
    np.testing.assert_allclose(ranked["right"], [1, 2 / 3, np.nan, 1 / 3])


def test_affordable_draws_fit_the_budget_within_their_range():
    assert [affordable_draws(seconds, 10) for seconds in (1e-6, 0.018, 1)] == [999, 499, 199]
