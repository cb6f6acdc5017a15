"""Each unit's ARDL(p, q₁..q_k) model in error-correction form, as in Pesaran, Shin and Smith (1999):

    Δy_t = φ(y_{t−1} − θ'x_t) + Σ_{j=1..p−1} λ_j Δy_{t−j} + Σ_m Σ_{j=0..q_m−1} δ_mj Δx_{m,t−j} + γ'D_t + e_t.

The level of x is dated t, which matters when some q is 0. The adjustment φ is negative in a stable model.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from pydantic import Field

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.errors import InputError
from cointegrate.engine.core.lags import Criterion, lags_for_cost, penalty, short_rule
from cointegrate.engine.core.linalg import qr_factor
from cointegrate.engine.core.options import OrderList
from cointegrate.engine.core.regression import Regression, least_squares
from cointegrate.engine.core.sample import Sample, Shape
from cointegrate.engine.panel.data import Group, Panel
from cointegrate.engine.panel.estimators.base import (
    Estimates,
    FittedModel,
    PanelEstimator,
    PanelFit,
    between,
    mean_of,
    only,
)
from cointegrate.engine.panel.pooling import purged_factor, solved

Orders = tuple[int, ...]


def log_likelihood(ssr: Array, rows: Array) -> Array:
    """−(n/2)(log(2π·SSR/n) + 1), the Gaussian likelihood of n = `rows` residuals at their best variance."""
    return np.asarray(-rows / 2 * (np.log(2 * np.pi * ssr / rows) + 1))


def long_run(coefficients: Array, root: Array) -> tuple[Array, Array]:
    """θ = −b/φ, and the root of its covariance by the delta method, up to the factor σ.

    `coefficients` is (batch, k + 1): b on x, and then φ on y_{t−1}.
    `root` is (batch, k + 1, columns): their rows of the root of (X'X)⁻¹.
    Returns θ, (batch, k), and its Jacobian times `root`, (batch, k, columns).
    """
    speed = coefficients[:, -1:]
    theta = -coefficients[:, :-1] / speed
    return theta, -(root[:, :-1] + theta[:, :, None] * root[:, -1:]) / speed[:, :, None]


def long_run_scores(regression: Regression, names: tuple[str, ...]) -> tuple[Array, Columns]:
    """θ̂ of a regression that ends in the x of these names and y_{t−1}, and each row's share of its error."""
    levels = slice(-len(names) - 1, None)
    theta, gradient = long_run(regression.coefficients[:, levels], regression.root[:, levels])
    values = gradient @ regression.orthonormal() * regression.residuals().values
    return theta, Columns(names, values, regression.rows[0])


def short_run_terms(sample: Sample, orders: Orders) -> list[Columns]:
    """Δy at lags 1..p − 1, and each Δx at lags 0..q − 1."""
    terms = sample.y.diff().lags(1, orders[0] - 1)
    for j, order in enumerate(orders[1:]):
        terms += sample.x.select(slice(j, j + 1)).diff().lags(0, order - 1)
    return terms


def long_run_terms(sample: Sample) -> list[Columns]:
    """x_t and y_{t−1}, and last the outcome Δy_t."""
    return [sample.x, sample.y.lag(1), sample.y.diff()]


def unit_scores(panel: Panel, group: Group, orders: Orders) -> Columns:
    """Each row's share of the error in its unit's θ̂: (batch, k, time)."""
    sample = panel.sample(group)
    *terms, change = long_run_terms(sample)
    regressors = [sample.deterministic, *short_run_terms(sample, orders), *terms]
    return long_run_scores(least_squares(change, regressors, strict=False), sample.x.names)[1]


@dataclass(frozen=True, slots=True)
class UnitModels:
    """The units' own least-squares fits."""

    factors: Array  # (units, k + 2, k + 2): R of (x_t, y_{t−1}, Δy_t), purged of the other terms
    model: FittedModel
    rows: Array  # (units,)
    df: Array  # (units,)
    slopes: Estimates  # θ_i: (units, k)
    adjustment: Estimates  # φ_i: (units,)
    log_likelihood: float

    @staticmethod
    def of(panel: Panel, orders: Orders, sizes: Array | None = None) -> "UnitModels":
        """OLS by unit, with σ_i² = SSR_i/(rows − columns), for a panel of one replication.

        If its series were divided by `sizes`, (units,), the likelihood is still in the units of the data.
        """

        def factor(sample: Sample) -> dict[str, Array]:
            own = [sample.deterministic, *short_run_terms(sample, orders)]
            return purged_factor(own, long_run_terms(sample))

        purged = only(panel.by_sample(factor))
        coefficients, root, ssr = solved(purged["factor"])
        rows = purged["rows"]
        df = rows - purged["own"] - panel.k - 1
        theta, gradient = long_run(coefficients, root)
        sigma = np.sqrt(ssr / df)
        slopes = Estimates(theta, sigma[:, None] * np.linalg.norm(gradient, axis=2))
        adjustment = Estimates(coefficients[:, -1], sigma * root[:, -1, -1])
        model = FittedModel(panel, orders, np.ones(panel.count) if sizes is None else sizes)
        likelihood = float(log_likelihood(ssr * model.sizes**2, rows).sum())
        return UnitModels(purged["factor"], model, rows, df, slopes, adjustment, likelihood)

    def mean_group(self) -> PanelFit:
        """The means of θ_i and φ_i, with `between` errors and N − 1 degrees of freedom (Pesaran and Smith, 1995).

        The pooled estimators start from this fit, and replace what they estimate otherwise.
        """
        return PanelFit(
            slopes=self.slopes.values.mean(axis=0),
            covariance=between(self.slopes.values),
            df=len(self.rows) - 1,
            units=self.slopes,
            rows=self.rows,
            unit_df=self.df,
            choices={"orders": list(self.model.orders)},
            adjustment=mean_of(self.adjustment.values),
            unit_adjustment=self.adjustment,
            log_likelihood=self.log_likelihood,
            model=self.model,
        )


class ArdlEstimator(PanelEstimator):
    """An estimator that gives every unit an ARDL model of the same orders."""

    orders: OrderList | Literal["aic", "bic", "hq"] = Field(
        "aic",
        description="(p, q₁..q_k), the lags in levels of y and of each x, as a list or by name; or the criterion, "
        "summed over the units, that chooses one order for them all.",
    )

    def columns(self, shape: Shape) -> float:
        """y and each x at every lag that is fitted or searched."""
        order = self.orders if isinstance(self.orders, str) else max(self.orders, default=0)
        return (shape.regressors + 1) * (lags_for_cost(order, None, short_rule, shape.nobs, 0) + 2)

    def chosen_orders(self, panel: Panel) -> Orders:
        """(p, q₁..q_k): those given, once checked, or the one order that the criterion picks for all."""
        if isinstance(self.orders, str):
            return (1 + best_lags(panel, self.orders),) * len(panel.names)
        if len(self.orders) != len(panel.names) or self.orders[0] < 1:
            detail = f"`orders` needs {len(panel.names)} numbers: at least 1 for y, and then one for each x."
            raise InputError("invalid_option", detail, "orders")
        longest = panel.lengths.max()
        if max(self.orders) >= longest:
            detail = f"`orders` reaches {max(self.orders)}, but no unit has more than {longest} rows."
            raise InputError("too_many_terms", detail, "orders")
        return self.orders


def best_lags(panel: Panel, criterion: Criterion) -> int:
    """The lagged differences that minimise the summed criterion. Units too short for the search have no vote.

    A unit with n rows and K columns scores n·log(SSR) + c(K + 1)·n/(n − K − 2), where c is the criterion's penalty.
    The last factor is that of the corrected AIC (Hurvich and Tsai, 1989). The plain penalty is too low at small T,
    and a sum over many units would follow that error every time.
    """
    shape, width = panel.shape, len(panel.names)
    bearable = (shape.nobs - 2 * (shape.deterministic + 2 * width)) // (3 * width)
    max_lag = max(0, min(short_rule(shape.nobs), bearable))
    scores = np.zeros(max_lag + 1)
    for group in panel.groups:
        sample = panel.sample(group)
        rows = group.nobs - 1 - max_lag
        columns = sample.deterministic.width + 2 * width - 1 + width * np.arange(max_lag + 1)
        if max_lag and rows > columns[-1] + 3:
            lagged = sample.levels.diff().lags(1, max_lag)
            blocks = [sample.deterministic, sample.x, sample.y.lag(1), sample.x.diff(), *lagged]
            projections = qr_factor([*blocks, sample.y.diff()], (max_lag + 1, group.nobs))[:, :, -1]
            ssr = np.cumsum(projections[:, ::-1] ** 2, axis=1)[:, max_lag * width :: -width]
            penalties = penalty(criterion, rows) * (columns + 1) * rows / (rows - columns - 2)
            scores += (rows * np.log(ssr[(ssr > 0).all(axis=1)]) + penalties).sum(axis=0)
    return int(np.argmin(scores))
