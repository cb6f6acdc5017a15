"""How many lags a sample can bear, and their choice by an information criterion."""

import math
from collections.abc import Callable, Sequence
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from cointegrate.engine.core.arrays import Array, IntArray
from cointegrate.engine.core.columns import Columns, common_rows
from cointegrate.engine.core.errors import InputError
from cointegrate.engine.core.level_terms import with_lags
from cointegrate.engine.core.linalg import invert_upper, qr_factor
from cointegrate.engine.core.options import Order
from cointegrate.engine.core.rank import first_dependent
from cointegrate.engine.core.regression import MIN_DEGREES_OF_FREEDOM
from cointegrate.engine.core.sample import Shape

Criterion = Literal["aic", "bic", "hq"]
Lags = Annotated[
    Order | Criterion, Field(description="Lagged differences, or the criterion that chooses them.")
]
MaxLags = Annotated[
    Order | None, Field(description="The most lags that the criterion considers. By default it grows with T.")
]


def penalty(criterion: Criterion, nobs: int) -> float:
    """c in the criterion n·log σ² + c·parameters: 2 for AIC, log n for BIC, and 2·log log n for Hannan-Quinn."""
    return {"aic": 2.0, "bic": math.log(nobs), "hq": 2 * math.log(math.log(max(nobs, 3)))}[criterion]


def short_rule(nobs: int) -> int:
    """Schwert's ⌊4(T/100)^¼⌋, for models in which every lag adds several columns."""
    return int(4 * math.pow(nobs / 100, 0.25))


def long_rule(nobs: int) -> int:
    """Schwert's ⌈12(T/100)^¼⌉, the range that arch and statsmodels search."""
    return math.ceil(12 * math.pow(nobs / 100, 0.25))


def check_order(option: str, asked: int, rows: int, columns: int, cost: int) -> None:
    """Refuse an order that leaves no degrees of freedom, naming the most that would do.

    The model has `rows` and `columns` at order zero, and each step uses up `cost` degrees of freedom.
    """
    most = (rows - columns - MIN_DEGREES_OF_FREEDOM) // cost
    if most < 0:
        detail = f"The sample is too short for this model even with no {option}: add at least "
        detail += f"{columns + MIN_DEGREES_OF_FREEDOM - rows} more observations, or use fewer series."
        raise InputError("too_few_observations", detail, "series")
    if asked > most:
        detail = f"`{option}` is {asked}, but this sample can bear at most {most}."
        raise InputError("too_many_terms", detail, option)


def largest_lag(
    lags: int | Criterion, max_lags: int | None, rule: int, rows: int, columns: int, per_lag: int
) -> int:
    """The lag if it is a number, or else the largest that the criterion considers.

    That is `max_lags`, or by default `rule`, lowered until about half of the rows remain as degrees of freedom.
    The model has `rows` and `columns` at lag zero. Each lag adds `per_lag` columns and loses a row.
    """
    if isinstance(lags, int):
        option, max_lag = "lags", lags
    elif max_lags is not None:
        option, max_lag = "max_lags", max_lags
    else:
        option, max_lag = "lags", max(0, min(rule, (rows - 2 * columns) // (2 * per_lag + 1)))
    check_order(option, max_lag, rows, columns, per_lag + 1)
    return max_lag


def search_factor(blocks_at: Callable[[int], list[Columns]], max_lag: int) -> tuple[Array, int, int]:
    """R of the longest model that is not singular, with that model's lag and its number of rows.

    `blocks_at(p)` gives the regressors at lag p, then the outcome. Where the outcome is zero for a long stretch,
    as the change of a pegged rate is, the lag is at most half the number of its other rows. The lag is then lowered
    until at least one replication has independent columns.
    """
    while True:
        blocks = blocks_at(max_lag)
        outcome = blocks[-1].values
        if not outcome[0].all():
            moving_rows = int(np.count_nonzero(outcome, axis=2).min(axis=1).max())
            if moving_rows // 2 < max_lag:
                max_lag = moving_rows // 2
                continue
        start, stop = common_rows(blocks)
        factor = qr_factor(blocks, (start, stop))
        singular = first_dependent(factor[:1], invert_upper(factor[:1]))[0] >= 0
        if max_lag == 0 or not singular or (first_dependent(factor, invert_upper(factor)) < 0).any():
            return factor, max_lag, stop - start
        max_lag -= 1


def choose_lags(
    outcome: Columns, always: Sequence[Columns], lagged: Columns, lags: int | Criterion, max_lag: int
) -> IntArray:
    """For each replication, the p in 0..max_lag that minimises n·log SSR(p) + penalty·p·(columns of `lagged`).

    SSR(p) is that of `outcome` on `always` and lags 1..p of `lagged`. Every p uses the n rows of the longest model.
    If `lags` is a number, the answer is `max_lag` itself.
    """
    if isinstance(lags, int) or max_lag == 0:
        return np.full(len(outcome.values), max_lag)
    factor, max_lag, rows = search_factor(lambda most: [*always, *lagged.lags(1, most), outcome], max_lag)
    return best_order(factor, rows, lags, max_lag, lagged.width)


def best_order(factor: Array, rows: int, criterion: Criterion, max_order: int, width: int) -> IntArray:
    """How many of the last `max_order` groups of `width` regressors to keep, from R of (regressors, outcome)."""
    # The squares below row j in R's last column add up to the SSR of the first j regressors.
    tails = np.cumsum(factor[:, ::-1, -1] ** 2, axis=1)
    ssr = tails[:, max_order * width :: -width]
    penalties = penalty(criterion, rows) * width * np.arange(max_order + 1)
    return np.asarray(np.argmin(rows * np.log(ssr) + penalties, axis=1))


def search_lags(
    outcome: Columns,
    always: Sequence[Columns],
    lagged: Columns,
    jumps: Columns,
    lags: int | Criterion,
    max_lags: int | None,
    rows: int,
    spare: int = 0,
) -> IntArray:
    """`choose_lags` for an error-correction equation, up to `max_lags` or Schwert's short rule.

    At lag zero the equation has `rows` rows, and `spare` columns besides `always` and `jumps`.
    """
    columns = sum(block.width for block in always) + jumps.width + spare
    max_lag = largest_lag(lags, max_lags, short_rule(outcome.stop), rows, columns, lagged.width + jumps.width)
    return choose_lags(outcome, [*always, with_lags(jumps, max_lag)], lagged, lags, max_lag)


def lags_for_cost(
    lags: int | Criterion, max_lags: int | None, rule: Callable[[int], int], nobs: int, per_lag: int = 1
) -> int:
    """The largest lag that a method will try. One that cannot be fitted is refused at once, and so costs nothing."""
    most = nobs // (per_lag + 1)
    asked = lags if isinstance(lags, int) else max_lags
    if asked is None:
        return min(rule(nobs), most // 2)
    return asked if asked < most else 0


def system_columns(shape: Shape, lags: int | Criterion, max_lags: int | None, further: int) -> int:
    """The width of a regression on y and x at every lag that is tried, and on `further` columns for each of them."""
    width = shape.regressors + 1
    return width * (lags_for_cost(lags, max_lags, short_rule, shape.nobs, width) + further)
