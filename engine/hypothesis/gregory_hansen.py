"""Gregory and Hansen's (1996) test for cointegration with one break at an unknown date."""

from typing import Literal

import numpy as np
from pydantic import Field

from cointegrate.engine.core.arrays import Array, compiled, dense
from cointegrate.engine.core.columns import Columns, join
from cointegrate.engine.core.errors import InputError
from cointegrate.engine.core.lags import Lags, MaxLags, lags_for_cost, short_rule
from cointegrate.engine.core.linalg import add_multiple, cholesky_in_place, dot
from cointegrate.engine.core.regression import Regression, least_squares
from cointegrate.engine.core.sample import Sample, Shape
from cointegrate.engine.estimators.static import levels_regression
from cointegrate.engine.hypothesis.base import Outcome, StatisticalTest
from cointegrate.engine.hypothesis.dickey_fuller import adf_of_series, lag_search
from cointegrate.engine.hypothesis.residual_based import residual_half_life

MOST_DATES = 1500  # longer samples are searched on an even grid, which keeps the time linear in T


class GregoryHansen(StatisticalTest):
    """The smallest residual ADF t-ratio over all dates at which the relation may shift."""

    name: Literal["gregory_hansen"] = "gregory_hansen"
    shift: Literal["level", "regime"] = Field(
        "level",
        description="What shifts: the constant (models C and C/T), or slopes and trend too (C/S, C/S/T).",
    )
    trim: float = Field(
        0.15, ge=0.05, le=0.45, description="The share at each end in which no break may lie."
    )
    lags: Lags = "bic"
    max_lags: MaxLags = None

    exog_default = "levels"
    longest_null = 400

    def columns(self, shape: Shape) -> float:
        return 2 * shape.regressors + lags_for_cost(self.lags, self.max_lags, short_rule, shape.nobs) + 2

    def seconds(self, shape: Shape) -> float:
        width = self.columns(shape) + shape.deterministic
        return min(shape.nobs, MOST_DATES) * (6e-7 + 3e-10 * width * (shape.nobs + width**2))

    def hypotheses(self, sample: Sample) -> tuple[str, str]:
        null, alternative = super().hypotheses(sample)
        return null, f"{alternative[:-1]}, with or without one {self.shift} shift."

    def compute(self, sample: Sample) -> Outcome:
        nobs, static = sample.nobs, levels_regression(sample)
        if self.shift == "level":
            shifting = np.full((1, 1, nobs), nobs**-0.5)
        else:
            terms = sample.trend_terms("c" if sample.trend == "n" else sample.trend)
            shifting = least_squares(sample.y, [terms, sample.x], sample.strict).orthonormal()
        margin = max(int(self.trim * nobs), shifting.shape[1] + 1)
        if 2 * margin > nobs or np.min(static.df) < shifting.shape[1] + 2:
            detail = f"{nobs} observations are too few to fit the relation on both sides of a break."
            raise InputError("too_few_observations", detail, "series")
        stride = -(-(nobs - 2 * margin + 1) // MOST_DATES)
        search = lag_search(self.lags, self.max_lags, short_rule(nobs), nobs)
        series = (static.residuals().values, dense(static.orthonormal()), dense(shifting))
        statistic, chosen, row = _search(*series, margin, stride, *search)
        lags = chosen.astype(int)
        return Outcome(statistic, nobs - 1 - lags, {"lags": lags}, break_row=row.astype(int))

    def regimes(self, sample: Sample, outcome: Outcome) -> Regression:
        """OLS on (D, x) and then on what shifts at the break: the constant, then any other trend terms and x."""
        terms = sample.trend_terms("c" if self.shift == "level" or sample.trend == "n" else sample.trend)
        shifting = terms if self.shift == "level" else join([terms, sample.x])
        assert outcome.break_row is not None
        later = np.arange(sample.nobs) >= outcome.break_row[:, None, None]
        shifts = Columns(tuple(f"shift in {name}" for name in shifting.names), shifting.values * later)
        return least_squares(sample.y, [sample.deterministic, sample.x, shifts], False)

    def half_life(self, sample: Sample, outcome: Outcome) -> Array:
        return residual_half_life(sample, outcome, self.regimes(sample, outcome).residuals())


@compiled()
def _shift_coefficients(s_s: Array, s_q: Array, s_u: Array, work: Array, shift: Array) -> bool:
    """Solve (S'S − S'QQ'S)γ = S'û. Gives False if the shift is already among the regressors."""
    count = s_s.shape[0]
    for i in range(count):
        for j in range(i, count):
            work[i, j] = s_s[i, j] - dot(s_q[i], s_q[j])
    cholesky_in_place(work, count)
    for i in range(count):
        if not work[i, i] ** 2 > 1e-10 * s_s[i, i]:
            return False
        total = s_u[i]
        for j in range(i):
            total -= work[j, i] * shift[j]
        shift[i] = total / work[i, i]
    for i in range(count - 1, -1, -1):
        for j in range(i + 1, count):
            shift[i] -= work[i, j] * shift[j]
        shift[i] /= work[i, i]
    return True


@compiled("f8[:,::1](f8[:,:,::1], f8[:,:,::1], f8[:,:,::1], i8, i8, i8, f8)")
def _search(
    residuals: Array,
    basis: Array,
    shifting: Array,
    margin: int,
    stride: int,
    max_lag: int,
    lag_penalty: float,
) -> Array:
    """The smallest t-ratio, with its lags and break row: (3, replications).

    With Q the orthonormal regressors and S the shifting ones, zero before the break, the new residual is
    û − (S − QQ'S)γ. Moving the break back by one row adds one term to each of S'S, S'Q and S'û, which are
    `s_s`, `s_q` and `s_u`. Every `stride`-th row is tried, except for `margin` rows at each end.
    """
    size, width, nobs = basis.shape
    count = shifting.shape[1]
    results = np.full((3, size), np.nan)
    results[1:] = 0
    series, change, scratch = np.empty(nobs), np.empty(nobs - 1), np.zeros((3, max_lag + 2, max_lag + 2))
    work, shift = np.empty((count, count)), np.empty(count)
    for r in range(size):
        error, q = residuals[r, 0], basis[r]
        s = shifting[r if shifting.shape[0] > 1 else 0]
        s_s, s_q, s_u = np.zeros((count, count)), np.zeros((count, width)), np.zeros(count)
        for row in range(nobs - 1, margin - 1, -1):
            for i in range(count):
                s_u[i] += s[i, row] * error[row]
                for j in range(count):
                    s_s[i, j] += s[i, row] * s[j, row]
                for j in range(width):
                    s_q[i, j] += s[i, row] * q[j, row]
            if row > nobs - margin or (row - margin) % stride:
                continue
            if not _shift_coefficients(s_s, s_q, s_u, work, shift):
                continue
            for t in range(nobs):
                series[t] = error[t]
            for j in range(width):
                weight = 0.0
                for i in range(count):
                    weight += s_q[i, j] * shift[i]
                add_multiple(series, weight, q[j])
            for i in range(count):
                add_multiple(series[row:], -shift[i], s[i, row:])
            statistic, lags = adf_of_series(series, max_lag, lag_penalty, change, scratch)
            if statistic < results[0, r] or np.isnan(results[0, r]):
                results[0, r], results[1, r], results[2, r] = statistic, lags, row
    return results
