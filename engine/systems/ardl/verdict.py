"""The three tests of McNown, Sam and Goh (2018), each bootstrapped under its own null."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Literal

import numpy as np

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.draws import Simulated
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.estimators.distributed_lags import Equation
from cointegrate.engine.hypothesis.base import Tail
from cointegrate.engine.hypothesis.resampling import WildNull
from cointegrate.engine.systems.ardl.draws import Bootstrap

Verdict = Literal["relation", "no_relation", "no_error_correction", "x_not_in_relation"]

TAILS: dict[str, Tail] = {"f": "right", "t": "left", "f_x": "right"}
_IF_KEPT: dict[str, Verdict] = {"f": "no_relation", "t": "no_error_correction", "f_x": "x_not_in_relation"}


def statistics(equation: Equation, _: Sample | None = None) -> Array:
    """(replications, 3), in the order of TAILS."""
    of_x = equation.f_statistic(slice(-equation.k - 1, -1))
    return np.column_stack([equation.bounds_f(), equation.bounds_t(), of_x])


def bounds_nulls(bootstrap: Bootstrap) -> dict[str, Simulated]:
    """The null of each test, by name.

    Under F and t, y wanders with no relation to the integrated x, which is the null that /v1/test draws from. Under
    t alone, a stationary x may still move y by its level. Under F_x, y returns to a level of its own if the
    data show that. Else it wanders too, which gives F_x the larger critical value.
    """
    without_levels = _unrelated_draws(bootstrap, with_stationary_levels=False)
    of_t = _unrelated_draws(bootstrap, True) if bootstrap.stationary_x.any() else without_levels
    without_x = without_levels
    if bootstrap.y_returns:
        levels_of_x = np.eye(bootstrap.base.width)[-bootstrap.base.k - 1 : -1]
        without_x = bootstrap.run(bootstrap.restricted(levels_of_x), statistics, feedback=False)
    draws = {"f": without_levels[:, 0], "t": of_t[:, 1], "f_x": without_x[:, 2]}
    return {test: Simulated.of(draws[test], tail, extrapolated=True) for test, tail in TAILS.items()}


def _unrelated_draws(bootstrap: Bootstrap, with_stationary_levels: bool) -> Array:
    """The three statistics in draws of no relation: (draws, 3). A stationary x is the same in all of them."""
    view, is_held = bootstrap.view, bootstrap.stationary_x
    model = bootstrap.model.dated_like(bootstrap.chosen_orders)
    held = replace(view.x.where(is_held), optional=True)
    covariates = held.diff().lags(0, bootstrap.base.regression.rows[0] - 1)
    if with_stationary_levels:
        covariates.append(held.lag(1))
    null = WildNull.unrelated(
        replace(view, x=view.x.where(~is_held), removed=None),
        "n" if model.case == 1 else "c",
        [block.padded(view.nobs) for block in covariates],
        # The search can let the levels stand in for a lag. Without it, `benchmarks.ardl` doubles one size.
        keeps_a_lag=bool(bootstrap.base.orders.max() > 1),
    )

    def draw(random: np.random.Generator, size: int) -> Array:
        drawn = null.draw(random, size)
        x = np.repeat(view.x.values, size, axis=0)
        x[:, ~is_held] = drawn.x.values
        return model.measured(replace(drawn, x=replace(view.x, values=x)), statistics)

    return bootstrap.in_blocks().collect(draw)


def verdict_of(rejects: Mapping[str, bool]) -> Verdict:
    """A relation needs all three to reject, so its size is at most that of the test whose null holds."""
    return next((verdict for test, verdict in _IF_KEPT.items() if not rejects[test]), "relation")
