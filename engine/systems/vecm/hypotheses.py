"""Likelihood-ratio tests on β and α, each with a wild bootstrap of the model fitted under its own null.

The statistic is N·log(|Σ̃|/|Σ̂|) at the same rank, with Σ̃ under the null. The draws come from the `Process` of
`engine.core.vecm_draws` with Π = α̃β̃', once α̃ is corrected for its bias. Each is fitted with and without the null.
"""

import functools
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np
from scipy import special

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.draws import Draws, PValue
from cointegrate.engine.core.relations import Relations, one_within, shrunk
from cointegrate.engine.core.vecm import Canonical
from cointegrate.engine.core.vecm_draws import Process, in_blocks
from cointegrate.engine.hypothesis.johansen import with_zeros
from cointegrate.engine.systems.vecm.fit import FittedVecm
from cointegrate.engine.systems.vecm.model import Model

Estimate = Callable[[Canonical], Relations]


@dataclass(frozen=True, slots=True)
class ChiSquare:
    """A statistic whose limit is χ²(df), and its bootstrap p-value, which is NaN without draws."""

    statistic: float
    df: int
    bootstrap: PValue = field(default_factory=PValue)

    @property
    def asymptotic(self) -> float:
        """The p-value from the limit."""
        return float(special.chdtrc(self.df, self.statistic))


def corrected_impact(model: Model, relations: Relations, rotate: bool = True) -> Array:
    """Π' of a model to draw from: these relations, with α corrected for its bias."""
    return shrunk(model.solution, relations, model.width, rotate).impact


def _ratio(solution: Canonical, held: Relations) -> Array:
    """The likelihood ratio of `held` against the free model of the same rank."""
    free = solution.statistics()[:, : held.beta.shape[2]].sum(axis=1)
    return np.asarray(np.maximum(free - held.gain, 0))


def _test(
    model: Model, held: Relations, estimate: Estimate, df: int, draws: Draws, rotate: bool = True
) -> ChiSquare:
    """The test of the null under which the data give `held`, and a draw gives `estimate`."""
    observed = float(_ratio(model.solution, held)[0])
    if not draws.count:
        return ChiSquare(observed, df)
    null = Process.of_null(model.system, model.solution, corrected_impact(model, held, rotate))
    draw = null.wild_draw(lambda drawn: _ratio(drawn, estimate(drawn)), model.specification.lags, model.top)
    return ChiSquare(observed, df, in_blocks(draws, model.solution).p_value(observed, draw))


def restriction_test(fitted: FittedVecm, draws: Draws) -> ChiSquare:
    """That the model's own restrictions hold. This test never stops early."""
    rules, held = fitted.restrictions, fitted.relations
    if not rules.df:
        return ChiSquare(0.0, 0)
    draws = replace(draws.keyed(1), stops_early=False)
    refit = functools.partial(rules.refit, truth=held)
    return _test(fitted.model, held, refit, rules.df, draws, rules.alpha_is_common)


def exclusion(model: Model, rank: int, row: int, draws: Draws) -> ChiSquare:
    """That this row of β is zero."""
    estimate = functools.partial(with_zeros, rank=rank, in_beta=[row], in_alpha=[])
    return _test(model, estimate(model.solution), estimate, rank, draws.keyed(2, row))


def weak_exogeneity(model: Model, rank: int, series: int, draws: Draws) -> ChiSquare:
    """That this row of α is zero."""
    estimate = functools.partial(with_zeros, rank=rank, in_beta=[], in_alpha=[series])
    return _test(model, estimate(model.solution), estimate, rank, draws.keyed(3, series))


def stationarity(model: Model, rank: int, series: int, draws: Draws) -> ChiSquare:
    """That one relation holds only this series, the case's term and the shifts."""
    rows = [*range(model.shifts.stop), model.inside + series]
    df = model.inside + model.width - rank - len(rows) + 1
    held = one_within(model.solution, rank, rows, 1e-9)
    return _test(model, held, lambda drawn: one_within(drawn, rank, rows, 1e-2), df, draws.keyed(4, series))
