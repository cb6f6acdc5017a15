"""The three tests of McNown, Sam and Goh (2018), each bootstrapped under its own null."""

from collections.abc import Mapping
from typing import Literal

import numpy as np

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.draws import Simulated
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.estimators.distributed_lags import Equation
from cointegrate.engine.hypothesis.base import Tail
from cointegrate.engine.systems.ardl.draws import Bootstrap

Verdict = Literal["relation", "no_relation", "no_error_correction", "x_not_in_relation"]

TAILS: dict[str, Tail] = {"f": "right", "t": "left", "f_x": "right"}
_IF_KEPT: dict[str, Verdict] = {"f": "no_relation", "t": "no_error_correction", "f_x": "x_not_in_relation"}


def statistics(equation: Equation, _: Sample | None = None) -> Array:
    """(replications, 3), in the order of TAILS."""
    of_x = equation.f_statistic(slice(-equation.k - 1, -1))
    return np.column_stack([equation.bounds_f(), equation.bounds_t(), of_x])


def null_of(bootstrap: Bootstrap, test: str) -> Simulated:
    """Where ρ = 0, the level of an integrated x is left out too, or y would be I(2)."""
    k, restricted = bootstrap.base.k, bootstrap.base.system.restricted.width
    stationary = bootstrap.stationary
    zero = {
        "f": [True] * (restricted + k + 1),
        "t": [not any(stationary)] * restricted + [not each for each in stationary] + [True],
        "f_x": [False] * restricted + [True] * k + [False],
    }[test]
    coefficients = bootstrap.restricted(np.eye(bootstrap.base.width)[-len(zero) :][zero])
    # A turbulent start has great leverage, so its residuals understate its shocks.
    figures = bootstrap.run(coefficients, statistics, feedback=False, by_leverage=True)
    return Simulated.of(figures[:, list(TAILS).index(test)], TAILS[test], extrapolated=True)


def verdict_of(rejects: Mapping[str, bool]) -> Verdict:
    """A relation needs all three to reject, so its size is at most that of the test whose null holds."""
    return next((verdict for test, verdict in _IF_KEPT.items() if not rejects[test]), "relation")
