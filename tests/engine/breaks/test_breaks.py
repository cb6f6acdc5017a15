"""The search and its figures against plain least squares on every partition."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from scipy.signal import lfilter

from cointegrate.engine.breaks import bootstrap, search
from cointegrate.engine.breaks.model import BreakDols, Layout, Model, partition
from cointegrate.engine.breaks.regimes import changes
from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.draws import Draws
from cointegrate.engine.core.sample import Sample


def related(seed, nobs, k=1, size=1, root=0.6, shifts=(), **terms):
    random = np.random.default_rng(seed)
    x = random.normal(size=(size, k, nobs)).cumsum(axis=2)
    y = x.sum(axis=1, keepdims=True) + lfilter([1], [1, -root], random.normal(size=(size, 1, nobs)))
    for row, amount in shifts:
        y[:, :, row:] += amount
    return Sample(Columns(("y",), y), Columns(tuple(f"x{j}" for j in range(k)), x), **terms)


def first(sample):
    return sample.members(slice(0, 1))


def plain_design(sample, layout, dates):
    """Each regime has columns of its own."""
    time, x = np.arange(sample.nobs), sample.x.values[0].T
    terms = np.column_stack([time**0, *([time + 1] if sample.trend == "ct" else []), x])
    shifting = 1 if layout.shift == "level" else terms.shape[1]
    regime = np.searchsorted(dates, time, side="right")
    columns = [terms[:, :shifting] * (regime == j)[:, None] for j in range(len(dates) + 1)]
    columns += [terms[:, shifting:], *(time % 4 == j for j in range(3 if sample.seasonal else 0))]
    if dols := layout.dols:
        columns += [
            np.roll(np.diff(x, axis=0, prepend=0), j, axis=0) for j in range(-dols.leads, dols.lags + 1)
        ]
    return np.column_stack(columns)


def plain_residuals(sample, layout, dates):
    rows = slice(*layout.rows(sample.nobs))
    design, y = plain_design(sample, layout, dates)[rows], sample.y.values[0, 0, rows]
    return y - design @ np.linalg.lstsq(design, y)[0]


def plain_ssr(sample, layout, dates):
    return np.sum(plain_residuals(sample, layout, dates) ** 2)


def every_partition(model, nobs, count):
    start, stop = model.layout.rows(nobs)
    for dates in combinations(range(start + model.shortest, stop - model.shortest + 1), count):
        if (np.diff(dates) >= model.shortest).all():
            yield dates


@pytest.mark.parametrize(
    ("layout", "terms", "exact_up_to"),
    [
        (Layout("regime"), {}, 3),
        (Layout("regime"), {"trend": "ct", "k": 2}, 3),
        (Layout("level"), {"trend": "ct", "k": 2}, 2),
        (Layout("level"), {"seasonal": 4}, 2),
        (Layout("regime", dols=BreakDols(leads=1, lags=2)), {"seasonal": 4}, 2),
    ],
)
def test_each_replication_gets_the_least_ssr_of_all_partitions(layout, terms, exact_up_to):
    batch = related(0, 42, size=3, **terms)
    model = Model.of(first(batch), layout, 0)
    found = model.search(batch)
    for i in range(batch.size):
        sample = batch.members(slice(i, i + 1))
        for count in range(1, exact_up_to + 1):
            ssr = {dates: plain_ssr(sample, layout, dates) for dates in every_partition(model, 42, count)}
            assert tuple(found[count][i]) == min(ssr, key=ssr.get)
            assert partition(model, sample, found[count][i : i + 1]).ssr == pytest.approx(min(ssr.values()))


@pytest.mark.parametrize("seed", range(4))
def test_beyond_two_dates_no_single_move_lowers_the_ssr(seed):
    sample, layout = related(seed, 50, k=2, root=0.9), Layout("level", max_breaks=4, trim=0.1)
    model = Model.of(sample, layout, 0)
    for dates in (each[0].tolist() for each in model.search(sample)[3:]):
        moved = (sorted([*held, row]) for held in combinations(dates, len(dates) - 1) for row in range(50))
        allowed = [each for each in moved if np.diff([0, *each, 50]).min() >= model.shortest]
        assert min(allowed, key=lambda each: plain_ssr(sample, layout, each)) == dates


def test_a_coarse_grid_ends_on_the_rows_between_its_points():
    sample = related(1, 3000, shifts=[(1013, 4), (2087, -4)])
    arguments = (sample.deterministic, [sample.x], sample.y, (0, 3000), 450, 2)
    exact, coarse = (search.best_dates(*arguments, step)[2][0].tolist() for step in (1, 100))
    assert coarse == exact and exact == pytest.approx([1013, 2087], abs=2)


def test_a_coarse_grid_holds_the_only_partition_that_fits():
    sample = related(1, 92)
    dates = search.best_dates(sample.deterministic, [sample.x], sample.y, (0, 92), 23, 3, 10)
    assert dates[3].tolist() == [[23, 46, 69]]


def test_units_and_origins_move_no_date():
    sample = related(2, 80, trend="ct")
    moved = replace(
        sample,
        y=replace(sample.y, values=1e-9 * sample.y.values),
        x=replace(sample.x, values=sample.x.values + 1e7),
    )
    model = Model.of(sample, Layout())
    assert model.search(moved)[3].tolist() == model.search(sample)[3].tolist()


def test_the_error_regression_is_as_defined():
    sample, layout, date = related(3, 70, shifts=[(30, 3)]), Layout("regime"), 30
    dx = np.diff(sample.x.values[0, 0], prepend=np.nan)
    fits = []
    for dates in ([], [date]):
        u = plain_residuals(sample, layout, dates)
        du, t = np.diff(u, prepend=np.nan), np.arange(2, 70)
        static = plain_design(sample, layout, dates)[t]
        design = np.column_stack(
            [u[t - 1], static, dx[t], dx[t - 1], du[t - 1], *(t == each for each in dates)]
        )
        coefficients, (ssr,), *_ = np.linalg.lstsq(design, du[t])
        variance = ssr / (len(t) - design.shape[1]) * np.linalg.inv(design.T @ design)[0, 0]
        fits.append((ssr, coefficients[0] / variance**0.5))
    found = partition(Model.of(sample, layout, 1), sample, np.array([[date]]))
    assert (found.lr, found.adjustment_t) == pytest.approx((68 * np.log(fits[0][0] / fits[1][0]), fits[1][1]))


def test_an_interval_is_the_hull_of_the_dates_that_fit_nearly_as_well():
    sample, layout = related(4, 120, shifts=[(40, 2), (85, -2)]), Layout("level")
    model = Model.of(sample, layout, 0)
    early, late = dates = model.search(sample)[2][0]
    u = plain_residuals(sample, layout, dates)
    (root,), (ssr,), *_ = np.linalg.lstsq(u[:-1, None], u[1:])
    limit = u @ u - 2 * ssr / 118 / (1 - root) ** 2 * np.log(1 - 0.95**0.5)
    accepted = [row for row in range(18, late - 17) if plain_ssr(sample, layout, [row, late]) <= limit]
    found = changes(model, sample, dates, 0.95)[0]
    assert (found.low, found.at, found.high) == (accepted[0], early, accepted[-1]) and found.low < found.high


def test_a_stable_relation_seldom_gets_a_break_and_a_shifted_one_mostly_does():
    def share(shifts):
        samples = [related(seed, 80, shifts=shifts) for seed in range(60)]
        tests = (
            bootstrap.more_breaks([Model.of(each, Layout("level"))], each, 0, Draws(39)) for each in samples
        )
        return np.mean([test.value <= 0.05 for test in tests])

    assert share([]) <= 0.15 and share([(40, 5)]) >= 0.85


def test_the_count_is_the_first_number_that_is_kept():
    assert [bootstrap.first_kept(each, 0.05) for each in ([0.3, 0.01], [0.05, 0.2, 0.01], [0.01, 0.01])] == [
        0,
        1,
        2,
    ]
