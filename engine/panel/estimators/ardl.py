"""Each unit's ARDL model in error-correction form: Δy_t = φ(y_{t−1} − θ'x_t) + short-run terms + D + e."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from pydantic import Field

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.errors import InputError
from cointegrate.engine.core.lags import Criterion, lags_for_cost, penalty, short_rule
from cointegrate.engine.core.linalg import qr_factor
from cointegrate.engine.core.options import Order
from cointegrate.engine.core.regression import Regression
from cointegrate.engine.core.sample import Sample, Shape
from cointegrate.engine.panel.data import Panel
from cointegrate.engine.panel.estimators.base import Estimates, PanelEstimator, only
from cointegrate.engine.panel.pooling import purged_factor, solved

Orders = tuple[int, ...]


def log_likelihood(ssr: Array, rows: Array) -> Array:
    return np.asarray(-rows / 2 * (np.log(2 * np.pi * ssr / rows) + 1))


def long_run(coefficients: Array, root: Array) -> tuple[Array, Array]:
    """θ = −b/φ for coefficients that end in (b, φ), and its gradient times the rows of `root` that match them."""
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
    terms = sample.y.diff().lags(1, orders[0] - 1)
    for j, order in enumerate(orders[1:]):
        terms += sample.x.select(slice(j, j + 1)).diff().lags(0, order - 1)
    return terms


def long_run_terms(sample: Sample) -> list[Columns]:
    return [sample.x, sample.y.lag(1), sample.y.diff()]


@dataclass(frozen=True, slots=True)
class UnitModels:
    """The units' own least-squares fits."""

    factors: Array  # (units, k + 2, k + 2): R of (x_t, y_{t−1}, Δy_t), purged of the other terms
    rows: Array
    df: Array
    slopes: Estimates
    adjustment: Estimates
    log_likelihood: float

    @staticmethod
    def of(panel: Panel, orders: Orders) -> "UnitModels":
        def factor(sample: Sample) -> dict[str, Array]:
            return purged_factor(
                [sample.deterministic, *short_run_terms(sample, orders)], long_run_terms(sample)
            )

        found = only(panel.by_sample(factor))
        coefficients, root, ssr = solved(found["factor"])
        rows, df = found["rows"], found["rows"] - found["own"] - panel.k - 1
        theta, gradient = long_run(coefficients, root)
        deviation = np.sqrt(ssr / df)
        slopes = Estimates(theta, deviation[:, None] * np.linalg.norm(gradient, axis=2))
        adjustment = Estimates(coefficients[:, -1], deviation * root[:, -1, -1])
        return UnitModels(
            found["factor"], rows, df, slopes, adjustment, float(log_likelihood(ssr, rows).sum())
        )


class ArdlEstimator(PanelEstimator):
    orders: tuple[Order, ...] | Literal["aic", "bic", "hq"] = Field(
        "aic",
        description="(p, q₁..q_k), the lags in levels of y and of each x; or the criterion, summed over the units, "
        "that chooses one order for them all.",
    )

    def columns(self, shape: Shape) -> float:
        width, top = (
            shape.regressors + 1,
            self.orders if isinstance(self.orders, str) else max(self.orders, default=0),
        )
        return width * (lags_for_cost(top, None, short_rule, shape.nobs, 0) + 2)

    def chosen_orders(self, panel: Panel) -> Orders:
        if isinstance(self.orders, str):
            return (1 + _best_lags(panel, self.orders),) * len(panel.names)
        if len(self.orders) != len(panel.names) or self.orders[0] < 1:
            detail = f"`orders` needs {len(panel.names)} numbers: at least 1 for y, and then one for each x."
            raise InputError("invalid_option", detail, "orders")
        if max(self.orders) >= panel.lengths.max():
            detail = (
                f"`orders` reaches {max(self.orders)}, but no unit has more than {panel.lengths.max()} rows."
            )
            raise InputError("too_many_terms", detail, "orders")
        return self.orders


def _best_lags(panel: Panel, criterion: Criterion) -> int:
    """The lagged differences that minimise the summed criterion. Units too short for the search have no vote.

    The price of a lag is that of the corrected AIC (Hurvich and Tsai, 1989), since the plain one is too low at
    small T, and a sum over many units would follow that error every time.
    """
    shape, width = panel.shape, len(panel.names)
    top = max(
        0, min(short_rule(shape.nobs), (shape.nobs - 2 * (shape.deterministic + 2 * width)) // (3 * width))
    )
    scores = np.zeros(top + 1)
    for group in panel.groups:
        sample, rows = panel.sample(group), group.nobs - 1 - top
        columns = sample.deterministic.width + 2 * width - 1 + width * np.arange(top + 1)
        if top and rows > columns[-1] + 3:
            changes = sample.levels.diff()
            blocks = [sample.deterministic, sample.x, sample.y.lag(1), sample.x.diff(), *changes.lags(1, top)]
            last = qr_factor([*blocks, sample.y.diff()], (top + 1, group.nobs))[:, :, -1]
            ssr = np.cumsum(last[:, ::-1] ** 2, axis=1)[:, top * width :: -width]
            price = penalty(criterion, rows) * (columns + 1) * rows / (rows - columns - 2)
            scores += (rows * np.log(ssr[(ssr > 0).all(axis=1)]) + price).sum(axis=0)
    return int(np.argmin(scores))
