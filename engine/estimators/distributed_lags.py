"""The conditional error-correction equation behind `ecm`, `bounds` and the ARDL model."""

from dataclasses import dataclass, replace
from typing import Annotated

import numpy as np
from pydantic import Field

from cointegrate.engine.core.arrays import Array, IntArray
from cointegrate.engine.core.cached import cached_property
from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.errors import InputError
from cointegrate.engine.core.lags import Criterion, search_lags
from cointegrate.engine.core.linalg import small_qr_factor
from cointegrate.engine.core.options import OrderList
from cointegrate.engine.core.regression import MIN_DEGREES_OF_FREEDOM, Regression, least_squares
from cointegrate.engine.core.vecm import System

Orders = Annotated[
    OrderList | None,
    Field(
        description="ARDL orders (p, q₁, ..., q_k) in levels, as a list or by name, in place of `lags`, which "
        "means lags + 1 for all."
    ),
]


def spare_rows(system: System, orders: tuple[int, ...]) -> int:
    """The degrees of freedom that these orders leave, beyond the fewest that a regression needs."""
    fixed = system.free.width + system.restricted.width + system.levels.width - 1
    lags = sum(orders) + (1 + system.jumps.width) * max(orders)
    return system.levels.stop - fixed - lags - MIN_DEGREES_OF_FREEDOM


def check_orders(system: System, orders: tuple[int, ...]) -> None:
    """Refuse ARDL orders that are not one for each series, give y no lag, or leave too few rows."""
    width = system.levels.width
    if len(orders) != width or orders[0] < 1:
        detail = f"`orders` needs {width} values, for y and each x, and the first must be 1 or more."
        raise InputError("invalid_option", detail, "orders")
    if (spare := spare_rows(system, orders)) < 0:
        most = max(sum(orders) + max(orders) + spare, 0)
        detail = f"The sum of `orders` plus the largest of them can be at most {most} in this sample."
        raise InputError("too_many_terms", detail, "orders")


def common_lags(system: System, lags: int | Criterion, max_lags: int | None) -> IntArray:
    """For each replication, the number of lagged changes if all the series have the same."""
    changes, rows = system.levels.diff(), system.levels.stop - 1
    always = [system.free, system.restricted, system.levels.lag(1), changes.select(slice(1, None))]
    return search_lags(changes.select(slice(1)), always, changes, system.jumps, lags, max_lags, rows)


def _changes(orders: IntArray) -> list[tuple[int, int]]:
    """The series and the lag of each change that some replication holds. y's start at lag 1."""
    p, *q = orders.max(axis=0).tolist()
    of_y = [(0, lag) for lag in range(1, p)]
    return of_y + [(series, lag) for series, order in enumerate(q, 1) for lag in range(order)]


def regressors_at(system: System, orders: IntArray) -> list[Columns]:
    """The terms outside the relation, the changes, the restricted term, the levels of x, and y_{t−1}.

    `orders` is (1 or replications, 1 + k), with the same largest order in every row. A change that only some
    replications hold is zero in the rest, whose regressions leave it out.
    """
    changes, blocks = system.levels.diff(), [system.outside(int(orders.max()) - 1)]
    for series, lag in _changes(orders):
        block = changes.select(slice(series, series + 1))
        used = orders[:, series, None, None] > lag
        if not used.all():
            block = replace(block, values=block.values * used, optional=True)
        blocks.append(block.lag(lag))
    blocks.append(system.restricted)
    for i in (*range(1, changes.width), 0):
        level = system.levels.select(slice(i, i + 1))
        lagged = orders[:, i, None, None] > 0
        if lagged.any() and not lagged.all():
            level = Columns(level.names, np.where(lagged, level.values[..., :-1], level.values[..., 1:]), 1)
        blocks.append(level.lag(1) if lagged.all() else level)  # at order zero, the level is dated t
    return blocks


def wald(estimates: Array, root: Array) -> Array:
    """e'(root·root')⁻¹e for estimates (replications, count) and a root (replications, count, any)."""
    factor = small_qr_factor(root.mT)
    whitened = np.empty_like(estimates)
    for j in range(estimates.shape[1]):
        earlier = (factor[:, :j, j] * whitened[:, :j]).sum(axis=1)
        whitened[:, j] = (estimates[:, j] - earlier) / factor[:, j, j]
    return np.asarray((whitened**2).sum(axis=1))


@dataclass(frozen=True)
class Equation:
    """Δy_t = ρy_{t−1} + π'x_{t−1} + Σ_{j<p} γ_jΔy_{t−j} + Σ_i Σ_{j<q_i} ω_ijΔx_{i,t−j} + terms + e_t, by OLS.

    It is the ARDL(p, q₁, ..., q_k) in levels, rearranged (Pesaran, Shin and Smith, 2001).
    """

    system: System
    orders: IntArray
    regression: Regression

    @staticmethod
    def of(system: System, orders: IntArray | tuple[int, ...], strict: bool) -> "Equation":
        """Fit the equation at the orders (p, q₁, ..., q_k), which may have one row for each replication."""
        orders = np.atleast_2d(orders)
        outcome = system.levels.select(slice(1)).diff()
        return Equation(system, orders, least_squares(outcome, regressors_at(system, orders), strict))

    @property
    def k(self) -> int:
        """The number of x series."""
        return self.system.levels.width - 1

    @property
    def coefficients(self) -> Array:
        """(replications, regressors), in the order of `regressors_at`: π and then ρ come last."""
        return self.regression.coefficients

    @property
    def width(self) -> int:
        """The number of regressors."""
        return int(self.coefficients.shape[1])

    @property
    def changes(self) -> list[tuple[int, int, int]]:
        """The column, the series and the lag of each change among the regressors."""
        first = self.regression.regressors[0].width
        return [(column, *change) for column, change in enumerate(_changes(self.orders), first)]

    @cached_property
    def variance(self) -> Array:
        """σ̂² = SSR/df of each replication."""
        return np.asarray(self.regression.ssr() / self.regression.df)

    @cached_property
    def root(self) -> Array:
        """The classical covariance is root·root'."""
        return self.regression.root * np.sqrt(self.variance)[:, None, None]

    def slopes(self) -> Array:
        """The long-run coefficients θ = −π/ρ: (replications, k)."""
        return -self.coefficients[:, -self.k - 1 : -1] / self.coefficients[:, -1:]

    def ratios(self, weights: Array, root: Array) -> tuple[Array, Array]:
        """−w'b/ρ for each row w of `weights`, and the root of their covariance by the delta method."""
        speed = self.coefficients[:, -1:]
        values = -np.matvec(weights, self.coefficients) / speed
        return values, -(weights @ root + values[:, :, None] * root[:, -1:]) / speed[:, :, None]

    def f_statistic(self, columns: slice) -> Array:
        """The classical F statistic of the hypothesis that the coefficients in `columns` are zero."""
        chosen = self.coefficients[:, columns]
        return wald(chosen, self.root[:, columns, columns.start :]) / int(chosen.shape[1])

    def bounds_f(self) -> Array:
        """The F statistic of ρ = 0 and π = 0, and of a zero restricted term in cases 2 and 4."""
        return self.f_statistic(slice(-self.system.restricted.width - self.k - 1, None))

    def bounds_t(self) -> Array:
        """The t-ratio of ρ."""
        return np.asarray(self.coefficients[:, -1] / self.root[:, -1, -1])
