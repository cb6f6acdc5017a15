"""The null of no relation keeps what the data show, and no more."""

import numpy as np
import pytest

from benchmarks.no_relation import Design, batch_of, rate
from cointegrate.engine.core.random import generator
from cointegrate.engine.hypothesis.resampling import WildNull


def null_of(design, seed=0):
    sample = design.draw(generator(seed), 1)
    with np.errstate(all="ignore"):
        return sample, WildNull.unrelated(sample, "c")


def changes_of_draws(null, size=200):
    return np.diff(null.draw(generator(1), size).levels.values)


def test_a_drift_is_kept_only_where_the_data_show_one():
    kept = {
        drift: np.mean(
            ["const" in null_of(Design(growth=(drift, drift)), seed)[1].terms.names for seed in range(60)]
        )
        for drift in (0, 0.5)
    }
    assert kept[0] < 0.3
    assert kept[0.5] == 1


def test_every_draw_keeps_a_shift_in_growth():
    _, null = null_of(Design(400, growth=(1.5, 0.3)))
    changes = changes_of_draws(null)
    assert changes[:, :, :180].mean(axis=2) == pytest.approx(1.5, abs=0.3)
    assert changes[:, :, 220:].mean(axis=2) == pytest.approx(0.3, abs=0.3)


def test_each_series_keeps_its_own_reversal():
    _, null = null_of(Design(1000, ma=(-0.6, 0)))
    assert np.diag(null.theta) == pytest.approx([0.6, 0], abs=0.08)
    changes = changes_of_draws(null)
    autocorrelation = (changes[:, :, 1:] * changes[:, :, :-1]).mean(axis=(0, 2)) / changes.var(axis=(0, 2))
    assert autocorrelation == pytest.approx([-0.6 / 1.36, 0], abs=0.06)


def test_noise_in_the_gap_alone_is_kept_and_a_closing_gap_is_not_taken_for_noise():
    _, null = null_of(Design(1000, ma=(-0.6, 0), follows=2))
    assert np.array([1, -2]) @ null.theta == pytest.approx([0.6, -1.2], abs=0.15)
    assert not null_of(Design(1000, root=0.5))[1].theta.round(1).any()


def test_noisy_copies_of_one_walk_are_related():
    assert rate(Design(120, k=1, root=0, gap_scale=0, noise=1).draw(generator(5), 30), "combined") > 85


def test_a_gap_does_not_make_a_stationary_series_look_like_a_noisy_walk():
    noise = generator(6).normal(size=(1, 1, 160))
    noise[0, 0, 79:81] = 2, -2
    sample = batch_of(noise, clock=np.r_[:80, 100:180][None])
    with np.errstate(all="ignore"):
        assert not WildNull.unrelated(sample, "n").theta.any()


def test_the_draws_keep_the_volatility_on_its_dates():
    changes = changes_of_draws(null_of(Design(300, late_scale=4))[1])
    assert changes[:, :, 200:].std() / changes[:, :, :195].std() == pytest.approx(4, rel=0.2)


@pytest.mark.parametrize("rows", [[-1], [-2], [-2, -1], [0], [1], [50]], ids=str)
@pytest.mark.parametrize("series", [0, 1])
def test_a_spike_never_makes_the_draws_explode(rows, series):
    levels = Design(ar=(0.4, 0.4)).draw(generator(3), 1).levels.values
    levels[0, series, rows] += 60 * np.arange(1, len(rows) + 1) ** 2
    with np.errstate(all="ignore"):
        changes = changes_of_draws(WildNull.unrelated(batch_of(levels), "c"))
    assert np.abs(changes).max() < 10 * np.abs(np.diff(levels)).max()


@pytest.mark.parametrize(
    ("design", "test"),
    [
        (Design(160, growth=(1, 0.3)), "combined"),
        (Design(160, growth=(1, 0.3)), "johansen"),
        (Design(ma=(-0.7, -0.7)), "combined"),
        (Design(moves=0.1), "combined"),
        (Design(k=0, late_scale=4), "adf"),
    ],
    ids=["slowing-combined", "slowing-johansen", "reversing", "rare-moves", "volatile-adf"],
)
def test_the_size_holds(design, test):
    """A VAR with one drift rejects 24%, 90% and 26% of the first three. The bound is 2.5 standard errors."""
    assert rate(design.draw(generator(4), 150), test) < 9.5
