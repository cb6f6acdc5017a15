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

Criterion = Literal["aic", "bic", "hq"]
Lags = Annotated[
    Order | Criterion, Field(description="Lagged differences, or the criterion that chooses them.")
]
MaxLags = Annotated[
    Order | None, Field(description="The most lags that the criterion considers. By default it grows with T.")
]


def penalty(criterion: Criterion, nobs: int) -> float:
    """The price of one parameter in n·log σ² + price·parameters."""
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
    """The given lag, or the top of the search: by default the rule, but leaving half of the rows free."""
    if isinstance(lags, int):
        option, top = "lags", lags
    elif max_lags is not None:
        option, top = "max_lags", max_lags
    else:
        option, top = "lags", max(0, min(rule, (rows - 2 * columns) // (2 * per_lag + 1)))
    check_order(option, top, rows, columns, per_lag + 1)
    return top


def search_factor(blocks_at: Callable[[int], list[Columns]], top: int) -> tuple[Array, int, int]:
    """The factor of the longest model that is not singular, its lags and its rows.

    A long flat stretch can leave the rows of a long model with nothing to explain, or nothing to explain it by.
    Only the rows on which the last block, the outcome, moves can pay for a lag, and half of them stay free.
    """
    while True:
        blocks = blocks_at(top)
        outcome = blocks[-1].values
        if not outcome[0].all() and (most := np.count_nonzero(outcome, axis=2).min(axis=1).max() // 2) < top:
            top = int(most)
            continue
        start, stop = common_rows(blocks)
        factor = qr_factor(blocks, (start, stop))
        singular = first_dependent(factor[:1], invert_upper(factor[:1]))[0] >= 0
        if top == 0 or not singular or (first_dependent(factor, invert_upper(factor)) < 0).any():
            return factor, top, stop - start
        top -= 1


def choose_lags(
    outcome: Columns, always: Sequence[Columns], lagged: Columns, lags: int | Criterion, top: int
) -> IntArray:
    """Per replication, the number of lags of `lagged` that minimises the criterion on a common sample."""
    if isinstance(lags, int) or top == 0:
        return np.full(len(outcome.values), top)
    factor, top, rows = search_factor(lambda most: [*always, *lagged.lags(1, most), outcome], top)
    # The squares below row j in R's last column add up to the SSR of the first j regressors.
    tails = np.cumsum(factor[:, ::-1, -1] ** 2, axis=1)
    ssr = tails[:, top * lagged.width :: -lagged.width]
    price = penalty(lags, rows) * lagged.width
    return np.asarray(np.argmin(rows * np.log(ssr) + price * np.arange(top + 1), axis=1))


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
    """`choose_lags` for an error-correction equation, which has `rows` and `spare` more columns at lag zero."""
    columns = sum(block.width for block in always) + jumps.width + spare
    top = largest_lag(lags, max_lags, short_rule(outcome.stop), rows, columns, lagged.width + jumps.width)
    return choose_lags(outcome, [*always, with_lags(jumps, top)], lagged, lags, top)


def lags_for_cost(
    lags: int | Criterion, max_lags: int | None, rule: Callable[[int], int], nobs: int, per_lag: int = 1
) -> int:
    """The largest lag that a method will try. One that cannot be fitted is refused at once, and so costs nothing."""
    most = nobs // (per_lag + 1)
    asked = lags if isinstance(lags, int) else max_lags
    return min(rule(nobs), most // 2) if asked is None else asked if asked < most else 0
