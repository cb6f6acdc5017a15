"""A relation whose coefficients change at m dates, and the regression that judges its error.

The static regression is y_t = δ_j'z_t + γ'w_t + u_t in regime j. Under a `level` shift z is the constant, and under a
`regime` shift it is the trend terms and x. w holds all else, and under `dols` Δx_{t+j} for j = −lags..leads.

The error regression takes û from the static one without those Δx. With p = `lags`, on t = p + 2..T,

    Δû_t = α·û_{t−1} + (the static regression's columns) + Σ_{j=0..p} b_j'Δx_{t−j} + Σ_{j=1..p} g_j·Δû_{t−j}
           + (an impulse on each date) + e_t.

Its SSR, S_m, measures the fit without the persistence of u, which makes a static SSR fall at any date. The t-ratio
of α says whether the error returns. Δx is net of the declared terms, whose jumps join in (`core.level_terms`).
"""

import math
from bisect import bisect_left
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from pydantic import Field

from cointegrate.engine.breaks import search
from cointegrate.engine.core.arrays import Array, IntArray
from cointegrate.engine.core.columns import Columns, join
from cointegrate.engine.core.deterministic import TREND_TERMS, Trend
from cointegrate.engine.core.errors import InputError
from cointegrate.engine.core.lags import Criterion, search_lags
from cointegrate.engine.core.level_terms import jumps, net, with_lags
from cointegrate.engine.core.options import Options, Order
from cointegrate.engine.core.regression import MIN_DEGREES_OF_FREEDOM, Regression, least_squares
from cointegrate.engine.core.sample import Sample, Shape
from cointegrate.engine.core.work import regression_seconds

Shift = Literal["regime", "level"]

# The most points in the grid of a search with three columns. A wider search takes fewer, to cost no more.
_POINTS, _POINTS_IN_TESTS, _FEWEST_POINTS = 20_000, 200, 50


class BreakDols(Options):
    """The differences Δx_{t+j}, j = −lags..leads, whose coefficients are common to all regimes."""

    leads: Order = Field(0, description="Leads of Δx.")
    lags: Order = Field(0, description="Lags of Δx.")


@dataclass(frozen=True, slots=True)
class Layout:
    """What may change, and how often. It settles every dimension of a search from the shape of a sample."""

    shift: Shift = "regime"
    max_breaks: int = 3
    trim: float = 0.15
    dols: BreakDols | None = None

    def rows(self, nobs: int) -> tuple[int, int]:
        """The half-open range of the static regression."""
        return (self.dols.lags + 1, nobs - self.dols.leads) if self.dols else (0, nobs)

    def shifting(self, shape: Shape, trend: Trend) -> int:
        """q, the number of coefficients that change at a date."""
        return 1 if self.shift == "level" else len(TREND_TERMS[trend]) + shape.regressors

    def columns(self, shape: Shape) -> int:
        """The width of the static regression without breaks."""
        differences = self.dols.lags + self.dols.leads + 1 if self.dols else 0
        return shape.deterministic + shape.regressors * (1 + differences)

    def shortest(self, shape: Shape, trend: Trend) -> int:
        """h = max(⌊trim·N⌋, q + 2), the fewest rows in a regime."""
        start, stop = self.rows(shape.nobs)
        share = math.floor(self.trim * (stop - start) + 1e-9)  # 0.29 × 100 falls just short of 29
        return max(share, self.shifting(shape, trend) + 2)

    def most_breaks(self, shape: Shape, trend: Trend, lags: int) -> int:
        """min(`max_breaks`, ⌊N/h⌋ − 1), or fewer if a regression would run out of degrees of freedom."""
        start, stop = self.rows(shape.nobs)
        static = stop - start - self.columns(shape)
        # The draws' error regression has one lag more than the statistic's.
        per_lag = shape.regressors + shape.shifts + 1
        error = shape.nobs - (lags + 2) * (per_lag + 1) - shape.deterministic - shape.regressors
        by_freedom = (min(static, error) - MIN_DEGREES_OF_FREEDOM) // (self.shifting(shape, trend) + 1)
        return min(self.max_breaks, (stop - start) // self.shortest(shape, trend) - 1, by_freedom)

    def require(self, breaks: int, shape: Shape, trend: Trend, lags: int) -> None:
        """Refuse a sample that cannot hold this many breaks, with the least that would."""
        if self.most_breaks(shape, trend, lags) >= breaks:
            return
        if self.trim * (breaks + 1) > 1:
            detail = f"{breaks + 1} regimes cannot each hold {self.trim:g} of the rows. "
            raise InputError("invalid_option", detail + f"`trim` can be at most 1/{breaks + 1}.", "trim")

        def breaks_in(nobs: int) -> int:
            return self.most_breaks(replace(shape, nobs=nobs), trend, lags)

        least = bisect_left(range(2**40), breaks, shape.nobs, key=breaks_in)
        detail = f"There are {shape.nobs} usable observations, and {breaks + 1} regimes need at least "
        detail += f"{least}. Add observations, or use fewer terms or lags"
        detail += ', or set `shift` to "level".' if self.shift == "regime" else "."
        raise InputError("too_few_observations", detail, "series")

    def step(self, shape: Shape, in_tests: bool = False) -> int:
        """The rows between the points of the search's grid. The tests search in every draw, so theirs is coarser."""
        points = _POINTS_IN_TESTS if in_tests else _POINTS
        return math.ceil(shape.nobs / max(_FEWEST_POINTS, points * 3 / (self.columns(shape) + 1)))

    def seconds(self, shape: Shape, trend: Trend, in_tests: bool = False) -> float:
        """The nominal time of one search, with the regressions at each number of breaks."""
        width, breaks = self.columns(shape) + 1, self.max_breaks
        candidates = breaks * (shape.nobs / self.step(shape, in_tests)) ** 2 / 8 + breaks**2 * shape.nobs
        widest = 2 * width + breaks * (self.shifting(shape, trend) + 1)
        return candidates * (4e-9 + 1e-10 * width**3) + 2 * breaks * regression_seconds(shape, widest)


def _net_changes(sample: Sample) -> Columns:
    """Δx net of the declared terms, which a test's view has had removed already."""
    return (net(sample) if sample.removed is None else sample).x.diff()


@dataclass(frozen=True, slots=True)
class Model:
    """A layout settled for one data set, and so for its draws. `dates` are rows: (replications, m)."""

    layout: Layout
    shortest: int
    most_breaks: int
    lags: int

    @staticmethod
    def of(sample: Sample, layout: Layout, lags: int | Criterion = "bic", fewest_breaks: int = 1) -> "Model":
        """For a batch of one. A criterion chooses the lags of the error regression without breaks."""
        if sample.trend == "n":
            detail = 'A break shifts the constant, so the model needs one. Set `trend` to "c" or "ct".'
            raise InputError("invalid_option", detail, "trend")
        shape, trend = sample.shape, sample.trend
        given_lags = lags if isinstance(lags, int) else 0
        layout.require(fewest_breaks, shape, trend, given_lags)
        model = Model(layout, layout.shortest(shape, trend), layout.most_breaks(shape, trend, given_lags), 0)
        static = model.static(sample, np.zeros((1, 0), np.int64))
        error, changes = static.residuals(), _net_changes(sample)
        always = [*static.regressors, changes, error.lag(1)]
        lagged = join([changes, error.diff()])
        added = model.most_breaks * (layout.shifting(shape, trend) + 1)
        chosen = search_lags(error.diff(), always, lagged, jumps(sample), lags, None, sample.nobs - 1, added)
        return replace(model, lags=int(chosen[0]))

    def _terms(self, sample: Sample, with_dols: bool) -> tuple[Columns, list[Columns]]:
        """z and w. Either way their columns start with the trend terms and x."""
        leading = join([sample.trend_terms(sample.trend), sample.x])
        shifting = self.layout.shifting(sample.shape, sample.trend)
        common = [leading.select(slice(shifting, None)), sample.dummies]
        if with_dols and (dols := self.layout.dols):
            common += _net_changes(sample).lags(-dols.leads, dols.lags)
        return leading.select(slice(shifting)), common

    def search(self, sample: Sample, in_tests: bool = False) -> list[IntArray]:
        """The dates of least SSR for m = 0..most_breaks.

        The tests pass series that are net of their seasons, and search without those dummies, which cost much time.
        """
        if in_tests:
            sample = replace(sample, seasonal=None, trending=None)
        z, w = self._terms(sample, with_dols=True)
        rows, step = self.layout.rows(sample.nobs), self.layout.step(sample.shape, in_tests)
        return search.best_dates(z, w, sample.y, rows, self.shortest, self.most_breaks, step)

    def ssr_by_date(self, sample: Sample, held: IntArray) -> Array:
        """For a single sample, the SSR with the dates `held` and one more at each row: (T,), infinite if barred."""
        z, w = self._terms(sample, with_dols=True)
        rows, ssr = self.layout.rows(sample.nobs), np.full(sample.nobs, np.inf)
        ssr[slice(*rows)] = search.ssr_by_date(z, w, sample.y, rows, self.shortest, held)
        return ssr

    def static(self, sample: Sample, dates: IntArray, with_dols: bool = False) -> Regression:
        """y on z, w, and z from each date on. The last coefficients are thus the changes, date by date."""
        z, w = self._terms(sample, with_dols)
        is_after = np.arange(sample.nobs) >= dates[:, :, None]
        values = (is_after[:, :, None] * z.values[:, None]).reshape(len(dates), -1, sample.nobs)
        names = tuple(f"{name} after break {j + 1}" for j in range(dates.shape[1]) for name in z.names)
        return least_squares(sample.y, [z, *w, Columns(names, values, optional=True)], sample.strict)

    def error_regression(self, sample: Sample, dates: IntArray, spare_lags: int = 0) -> Regression:
        """The regression of the module's docstring. Its last columns are Δû at lags 1..p, and then û_{t−1}."""
        static, lags = self.static(sample, dates), self.lags + spare_lags
        error = static.residuals()
        names = tuple(f"impulse at break {j + 1}" for j in range(dates.shape[1]))
        impulses = Columns(names, 1.0 * (np.arange(sample.nobs) == dates[:, :, None]), optional=True)
        changes = _net_changes(sample)
        regressors = [
            *static.regressors,
            impulses,
            with_lags(jumps(sample), lags),
            *replace(changes, optional=True).lags(0, lags),
            *error.diff().lags(1, lags),
            error.lag(1),
        ]
        return least_squares(error.diff(), regressors, sample.strict)


@dataclass(frozen=True, slots=True)
class Partition:
    """The fit of one sample at m dates. With N rows, K counts the coefficients and the dates."""

    dates: IntArray  # (m,)
    ssr: float
    bic: float  # log(SSR/N) + K·log N/N
    lwz: float  # log(SSR/(N − K)) + 0.299·K·(log N)^2.1/N
    lr: float  # n·log(S_0/S_m), on the n rows of the error regression
    adjustment_t: float
    coefficients: Array  # (m + 1, trend terms + k): each regime's own, shifted or not


def partition(model: Model, sample: Sample, dates: IntArray) -> Partition:
    """The figures of a batch of one at these dates: (1, m)."""
    static, error = model.static(sample, dates, with_dols=True), model.error_regression(sample, dates)
    stable = model.error_regression(sample, dates[:, :0])
    breaks, nobs, ssr = dates.shape[1], static.nobs, float(static.ssr()[0])
    parameters = nobs - int(static.df) + breaks
    shifting, estimates = static.regressors[0].width, static.coefficients[0]
    changes = estimates[len(estimates) - breaks * shifting :].reshape(breaks, shifting)
    coefficients = np.tile(estimates[: len(TREND_TERMS[sample.trend]) + sample.k], (breaks + 1, 1))
    coefficients[1:, :shifting] += changes.cumsum(axis=0)
    return Partition(
        dates=dates[0],
        ssr=ssr,
        bic=math.log(ssr / nobs) + parameters * math.log(nobs) / nobs,
        lwz=math.log(ssr / (nobs - parameters)) + 0.299 * parameters * math.log(nobs) ** 2.1 / nobs,
        lr=error.nobs * math.log(stable.ssr()[0] / error.ssr()[0]),
        adjustment_t=float(error.last_t_ratio()[0]),
        coefficients=coefficients,
    )
