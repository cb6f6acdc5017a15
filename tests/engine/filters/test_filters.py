from fractions import Fraction
from itertools import accumulate

import numpy as np
import pytest
import statsmodels.api as sm
from pydantic import TypeAdapter
from scipy.special import binom

from cointegrate.engine.filters.hodrick_prescott import BoostedHodrickPrescott, HodrickPrescott
from cointegrate.engine.filters.local_level import LocalLevel
from cointegrate.engine.filters.registry import AnyFilter, Filter
from tests.engine.samples import draw, names_in

series = draw(seed=2, nobs=160)[0][0] + np.random.default_rng(2).normal(size=160) * 3


def decompose(values=series, periods_per_year=4, **options):
    return TypeAdapter(Filter).validate_python(options).decompose(np.array(values, ndmin=3), periods_per_year)


def cycle(values=series, **options):
    return decompose(values, **options).cycle[0, 0]


def exact_hp_trend(values, smoothing):
    """(I + λD'D)⁻¹y in rational arithmetic."""
    nobs = len(values)
    second = np.diff(np.eye(nobs, dtype=int), 2, axis=0).astype(object)
    system = np.eye(nobs, dtype=int).astype(object) + Fraction(smoothing) * second.T.dot(second)
    trend = np.array([Fraction(value) for value in values])
    downward = [(i, j) for i in range(nobs) for j in (i + 1, i + 2) if j < nobs]
    for pivot, row in [*downward, *((j, i) for i, j in sorted(downward, key=lambda pair: -pair[1]))]:
        factor = system[row, pivot] / system[pivot, pivot]
        system[row] -= factor * system[pivot]
        trend[row] -= factor * trend[pivot]
    return (trend / system.diagonal()).astype(float)


@pytest.mark.parametrize("smoothing", [0, 6.25, 1600, 1e9, 1e16])
def test_hp_equals_the_exact_solution(smoothing):
    values = series[:40]
    ours = values - cycle(values, name="hp", **{"lambda": smoothing})
    np.testing.assert_allclose(ours, exact_hp_trend(values, smoothing), atol=1e-10)


def test_hp_keeps_its_first_order_conditions_on_a_long_series_at_a_huge_lambda():
    walk = np.cumsum(np.random.default_rng(0).normal(size=200_000))
    ours = cycle(walk, name="hp", **{"lambda": 1e16})
    # c = λD'Dτ, so summing the cycle four times and dividing by λ gives the trend up to a line.
    rebuilt = np.cumsum(np.cumsum(np.cumsum(np.cumsum(ours))))[:-2] / 1e16
    trend = (walk - ours)[2:]
    gap = trend - rebuilt
    assert np.abs(gap - np.linspace(gap[0], gap[-1], len(gap))).max() < 1e-6 * np.ptp(trend)


@pytest.mark.parametrize(("frequency", "smoothing"), [(1, 6.25), (4, 1600), (12, 129600), (None, 1600)])
def test_default_lambda_follows_the_frequency(frequency, smoothing):
    parts = decompose(periods_per_year=frequency, name="hp")
    assert parts.choices["lambda"] == smoothing
    assert bool(parts.notes) == (frequency is None)


def test_one_sided_hp_is_the_end_of_each_two_sided_trend():
    expected = [sm.tsa.filters.hpfilter(series[:stop], 1600)[0][-1] for stop in (3, 10, 160)]
    np.testing.assert_allclose(cycle(name="hp_one_sided")[[2, 9, 159]], expected, atol=1e-9)


def test_boosting_stops_where_the_exact_criterion_does():
    second = np.diff(np.eye(160), 2, axis=0)
    residual_maker = np.eye(160) - np.linalg.inv(np.eye(160) + 1600 * second.T @ second)
    powers = list(accumulate([residual_maker] * 40, np.matmul))
    first = np.sum((residual_maker @ series) ** 2)
    price = np.log(160) / np.trace(residual_maker)
    criterion = [np.sum((power @ series) ** 2) / first + price * (160 - np.trace(power)) for power in powers]
    parts = decompose(name="hp_boosted")
    passes = int(parts.estimates["iterations"][0, 0])
    assert passes == np.argmin(criterion) + 1
    np.testing.assert_allclose(parts.cycle[0, 0], powers[passes - 1] @ series, atol=1e-8)


def test_local_level_matches_statsmodels():
    theirs = sm.tsa.UnobservedComponents(series, "llevel", use_exact_diffuse=True).fit(disp=False)
    parts = decompose(name="local_level")
    assert parts.estimates["signal_to_noise"][0, 0] == pytest.approx(
        theirs.params[1] / theirs.params[0], rel=1e-3
    )
    np.testing.assert_allclose(series - parts.cycle[0, 0], theirs.level.smoothed, atol=2e-3)


def test_band_pass_filters_match_statsmodels():
    np.testing.assert_allclose(cycle(name="baxter_king"), sm.tsa.filters.bkfilter(series), atol=1e-11)
    for drift in (True, False):
        theirs = sm.tsa.filters.cffilter(series, drift=drift)[0]
        np.testing.assert_allclose(cycle(name="christiano_fitzgerald", drift=drift), theirs, atol=1e-11)


def test_hamilton_is_the_error_of_a_two_year_forecast():
    past = np.column_stack([series[3 - lag : -8 - lag] for lag in range(4)])
    parts = decompose(name="hamilton")
    assert parts.start == 11
    np.testing.assert_allclose(
        parts.cycle[0, 0], sm.OLS(series[11:], sm.add_constant(past)).fit().resid, atol=1e-9
    )


@pytest.mark.parametrize("d", [0.4, 1, 2, -1])
def test_fractional_difference_is_the_binomial_expansion(d):
    lags = np.arange(160)
    weights = np.ones(160) if d == -1 else (-1.0) ** lags * binom(d, lags)
    np.testing.assert_allclose(
        cycle(name="fractional_difference", d=d), np.convolve(series, weights)[:160], atol=1e-9
    )


@pytest.mark.parametrize("name", names_in(AnyFilter))
def test_a_batch_equals_its_members(name):
    batch = draw(size=3)[1]
    together = decompose(batch, name=name).cycle
    for member, column in np.ndindex(3, 2):
        np.testing.assert_allclose(
            together[member, column], cycle(batch[member, column], name=name), atol=1e-9
        )


@pytest.mark.parametrize(
    "smoother",
    [
        HodrickPrescott(smoothing=1600),
        BoostedHodrickPrescott(smoothing=1600, iterations=3),
        LocalLevel(signal_to_noise=0.1),
    ],
)
def test_half_of_a_wave_at_the_cutoff_goes_to_the_cycle(smoother):
    period = np.ravel(smoother.decompose(draw(k=1)[1], None).cutoff)[0]
    wave = np.sin(2 * np.pi * np.arange(1000) / period)[None, None]
    np.testing.assert_allclose(
        smoother.decompose(wave, None).cycle[..., 400:600], wave[..., 400:600] / 2, atol=1e-6
    )
