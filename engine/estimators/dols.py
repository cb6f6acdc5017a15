"""Dynamic OLS."""

from typing import Literal

import numpy as np
from pydantic import Field

from cointegrate.engine.core.arrays import Array, IntArray, compiled
from cointegrate.engine.core.columns import Columns, common_rows
from cointegrate.engine.core.errors import InputError
from cointegrate.engine.core.lags import Criterion, check_order, lags_for_cost, long_rule, penalty
from cointegrate.engine.core.linalg import qr_factor
from cointegrate.engine.core.long_run import LongRun, LongRunOption
from cointegrate.engine.core.options import Options, Order
from cointegrate.engine.core.regression import Regression, least_squares
from cointegrate.engine.core.sample import Sample, Shape, by_choice
from cointegrate.engine.estimators.base import CovarianceKind, Estimator, Fit, static_fit

_LONGEST_SEARCH = 24  # keeps the search linear in T


class LeadsAndLags(Options):
    """The differences Δx_{t+j}, j = −lags..leads, that absorb the endogeneity of x (Saikkonen, 1991)."""

    lags: Order | Criterion | None = Field(None, description="Lags of Δx. By default `criterion` chooses.")
    leads: Order | Criterion | None = Field(None, description="Leads of Δx. By default `criterion` chooses.")
    criterion: Criterion = Field("bic", description="Chooses whichever of `lags` and `leads` is no number.")
    max_lags: Order | None = Field(None, description="The most lags searched. By default it grows with T.")
    max_leads: Order | None = Field(None, description="The most leads searched. By default it grows with T.")

    def _rule(self, nobs: int) -> int:
        return min(long_rule(nobs), _LONGEST_SEARCH)

    def _sides(self) -> dict[str, tuple[int | Criterion, int | None]]:
        return {
            "lags": (self.criterion if self.lags is None else self.lags, self.max_lags),
            "leads": (self.criterion if self.leads is None else self.leads, self.max_leads),
        }

    def columns(self, shape: Shape) -> float:
        """The width of the largest regression in the search, apart from D."""
        k = shape.regressors
        orders = sum(lags_for_cost(*side, self._rule, shape.nobs, k) for side in self._sides().values())
        return k * (orders + 3) + 2

    def _max_orders(self, sample: Sample) -> tuple[int, int]:
        """The largest lag and lead to try. By default they are capped so that about half of the rows stay free."""
        rows, columns, k = sample.nobs - 1, sample.deterministic.width + 2 * sample.k, sample.k
        check_order("lags", 0, rows, columns, k + 1)
        settled = {}
        for side, (order, most) in self._sides().items():
            option, max_order = (side, order) if isinstance(order, int) else (f"max_{side}", most)
            if max_order is not None:
                check_order(option, max_order, rows, columns, k + 1)
                settled[side] = max_order
                rows -= max_order
                columns += k * max_order
        room = max(0, (rows - 2 * columns) // (2 * k + 1)) // max(1, 2 - len(settled))
        default = min(self._rule(sample.nobs), room)
        return settled.get("lags", default), settled.get("leads", default)

    def choose(self, sample: Sample) -> IntArray:
        """For each replication, the orders that minimise n·log SSR + penalty·k·(lags + leads) on a common sample.

        They are packed into one integer, lags·T + leads, so that `by_choice` can group the replications.
        """
        max_lag, max_lead = self._max_orders(sample)
        criteria = {order for order, _ in self._sides().values() if not isinstance(order, int)}
        if not criteria:
            return np.full(sample.size, max_lag * sample.nobs + max_lead)
        if len(criteria) > 1:
            raise InputError("invalid_option", "`lags` and `leads` must use the same criterion.", "leads")
        blocks = [*_regressors(sample, max_lag, max_lead), sample.y]
        start, stop = common_rows(blocks)
        factor, k = qr_factor(blocks, (start, stop)), sample.k
        penalty_per_term = penalty(criteria.pop(), stop - start) * k
        terms = np.arange(max_lag + 1)[:, None] + np.arange(max_lead + 1)
        ssr = _squared_residuals(factor, k, max_lag, max_lead)
        scores = (stop - start) * np.log(ssr) + penalty_per_term * terms
        if isinstance(self.lags, int):
            scores[:, :-1] = np.inf
        if isinstance(self.leads, int):
            scores[:, :, :-1] = np.inf
        lags, leads = np.divmod(scores.reshape(sample.size, -1).argmin(axis=1), max_lead + 1)
        return np.asarray(lags * sample.nobs + leads)

    @staticmethod
    def regress(sample: Sample, packed: int) -> tuple[Regression, dict[str, int]]:
        """OLS of y on D, x and Δx_{t+j} at the orders that `choose` packed, and those orders by name."""
        lags, leads = divmod(packed, sample.nobs)
        regression = least_squares(sample.y, _regressors(sample, lags, leads), sample.strict)
        return regression, {"lags": lags, "leads": leads}


@compiled("f8[:,:,::1](f8[:,:,::1], i8, i8, i8)")
def _squared_residuals(factor: Array, k: int, max_lag: int, max_lead: int) -> Array:
    """The SSR at each lag and lead. Dropping a lag adds its rows to the factor of the leads and y, by rotations."""
    size, width, _ = factor.shape
    ssr = np.empty((size, max_lag + 1, max_lead + 1))
    first = width - max_lead * k - 1  # the column of the first lead
    for r in range(size):
        own = factor[r]
        for lag in range(max_lag, -1, -1):
            total = 0.0
            for row in range(width - 1, first - 1, -1):
                total += own[row, width - 1] ** 2
                if (row - first) % k == 0:
                    ssr[r, lag, (row - first) // k] = total
            end = first - (max_lag - lag) * k
            for row in range(end - k if lag else end, end):
                _fold(own, row, first)
    return ssr


@compiled()
def _fold(factor: Array, row: int, first: int) -> None:
    """Givens rotations of one row into the triangle that starts at `first`."""
    for j in range(first, len(factor)):
        length = np.sqrt(factor[j, j] ** 2 + factor[row, j] ** 2)
        if length:
            cosine, sine = factor[j, j] / length, factor[row, j] / length
            for i in range(np.uint64(j), np.uint64(len(factor))):
                upper, lower = factor[j, i], factor[row, i]
                factor[j, i], factor[row, i] = cosine * upper + sine * lower, cosine * lower - sine * upper


def _regressors(sample: Sample, lags: int, leads: int) -> list[Columns]:
    change = sample.x.diff()
    return [sample.deterministic, sample.x, *change.lags(0, lags), *change.lags(-leads, -1)[::-1]]


class DynamicOls(LeadsAndLags, Estimator):
    """OLS of y on x, D and leads and lags of Δx (Davidson and MacKinnon, 2004, (14.56))."""

    name: Literal["dols"] = "dols"
    covariance: CovarianceKind = "long_run"
    lrv: LongRunOption = LongRun()

    def fit(self, sample: Sample) -> Fit:
        return by_choice(sample, self.choose(sample), self._fit_orders)

    def _fit_orders(self, sample: Sample, packed: int) -> Fit:
        regression, orders = self.regress(sample, packed)
        return static_fit(sample, regression, self.covariance, self.lrv, **orders)
