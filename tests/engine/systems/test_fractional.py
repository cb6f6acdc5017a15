"""The fractional model against its formulas, and its draws against the data."""

from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from scipy.signal import lfilter

from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.long_memory import first_value_share
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.systems.fractional.inference import FractionalProcess
from cointegrate.engine.systems.fractional.model import FractionalModel, memory_error
from cointegrate.engine.systems.fractional.signs import plainly_fractional


def differenced(series, order):
    weights = np.cumprod([1, *((j - 1 - order) / j for j in range(1, len(series)))])
    return lfilter(weights, 1, series)


def pair(nobs, root=0.0):
    own, shared = lfilter([1], [1, -root], np.random.default_rng(0).normal(size=(2, nobs)))
    x = differenced(shared, -0.9)
    return np.array([2 * x + differenced(own + 0.8 * shared, -0.3), x])


def sample_of(y, x, trend="c"):
    return Sample(Columns(("y",), y[None, None]), Columns(("x",), x[None, None]), trend)


def at_frequencies(columns, count):
    transforms = np.fft.fft(np.column_stack(columns), axis=0)[1 : count + 1]
    return np.vstack([transforms.real, transforms.imag])


def test_the_slopes_follow_their_formulas():
    (y, x), time, model = pair(200), np.arange(200.0), FractionalModel(bandwidth=30)
    sample = sample_of(y, x, "ct")
    memories = model.memories(sample)
    y, x = (series - np.polyval(np.polyfit(time, series, 1), time) for series in (y, x))
    low = at_frequencies([x, y], 8)
    assert memories.narrow_band[0, 0] == pytest.approx(low[:, 0] @ low[:, 1] / (low[:, 0] @ low[:, 0]))

    delta, d = memories.gap_order[0], memories.orders[0, 1]
    shocks = differenced(x - first_value_share(d) * x[0], d)
    low = at_frequencies([shocks, *(differenced(each, delta) for each in (x, time**0, time, y))], 30)
    coefficients, (ssr,), *_ = np.linalg.lstsq(low[:, :-1], low[:, -1])
    variance = ssr / (60 - 4) * np.linalg.inv(low[:, :-1].T @ low[:, :-1])[1, 1]
    assert np.ravel(model.slopes(sample, memories)) == pytest.approx([coefficients[1], variance**0.5])


def test_a_long_sample_gives_the_true_memories_and_slope():
    sample, model = sample_of(*pair(20_000)), FractionalModel(bandwidth=624)
    memories = model.memories(sample)
    assert [*memories.orders[0], *memories.gap_order] == pytest.approx(
        [0.9, 0.9, 0.3], abs=4 * memory_error(624)
    )
    slope, std_error = np.ravel(model.slopes(sample, memories))
    assert abs(slope - 2) < 4 * std_error < 0.05


class NoFlips:
    def integers(self, high, size):
        return np.ones(size, int)


@pytest.mark.parametrize(
    "fitted", [FractionalProcess.unrelated, partial(FractionalProcess.related, slopes=np.array([[1.9]]))]
)
def test_with_no_sign_flipped_each_process_gives_back_the_data(fitted):
    sample = sample_of(*pair(300, root=0.6))
    process = fitted(sample, FractionalModel(bandwidth=12).memories(sample))
    assert len(process.matrices) > 0
    drawn = process.draw(NoFlips(), 1).levels.values
    np.testing.assert_allclose(np.diff(drawn), np.diff(sample.levels.values), atol=1e-8)


def test_long_memory_is_told_from_a_slow_autoregression():
    own, steps = np.random.default_rng(0).normal(size=(2, 1000))
    x = steps.cumsum()
    assert not plainly_fractional(sample_of(x + lfilter([1], [1, -0.9], own), x)).any()
    assert plainly_fractional(sample_of(x + differenced(own, -0.5), x))[1:].tolist() == [False, True]


def test_a_walk_plus_a_slow_gap_does_not_pass_for_long_memory():
    """Taken alone, such a y does in about one sample in seven."""
    random, alarms = np.random.default_rng(0), 0
    for _ in range(40):
        own, steps = random.normal(size=(2, 1000))
        gap = lfilter([1, -0.3], [1, -0.8], 0.8 * own + 0.6 * steps)
        alarms += plainly_fractional(sample_of(steps.cumsum() + gap, steps.cumsum())).any()
    assert alarms <= 2


@pytest.mark.parametrize("order", [0, 0.3, 1])
def test_a_declared_break_adds_no_memory(order):
    shocks = np.random.default_rng(0).normal(size=(2, 100, 1, 250))
    y, x = (
        Columns((name,), np.apply_along_axis(differenced, 2, each, -order))
        for name, each in zip("yx", shocks, strict=True)
    )
    plain, model = Sample(y, x), FractionalModel(bandwidth=36)
    broken = replace(plain, events=Columns(("break",), 1.0 * (np.arange(250) >= 125)[None, None]))
    without, declared = (model.memories(model.view(each)).orders.mean() for each in (plain, broken))
    assert declared == pytest.approx(without, abs=0.06)
