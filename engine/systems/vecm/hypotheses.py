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
from cointegrate.engine.core.linalg import solve_positive
from cointegrate.engine.core.relations import Relations, partial, shrunk
from cointegrate.engine.core.vecm import Canonical
from cointegrate.engine.core.vecm_draws import Process, in_blocks
from cointegrate.engine.hypothesis.johansen import with_zeros
from cointegrate.engine.systems.vecm.fit import FittedVecm
from cointegrate.engine.systems.vecm.model import Model

Estimate = Callable[[Canonical], Relations]

_MOST_SWITCHES = 200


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
    held = _one_within(model.solution, rank, rows, 1e-9)
    return _test(model, held, lambda drawn: _one_within(drawn, rank, rows, 1e-2), df, draws.keyed(4, series))


def _one_within(solution: Canonical, rank: int, rows: list[int], tolerance: float) -> Relations:
    """The first relation has only these `rows`, and the others are free.

    Each part has a closed form given the other, so they take turns (Johansen and Juselius, 1992).
    """
    count = solution.signal.shape[1]
    levels, changes = np.split(solution.block, [count], axis=2)
    own, rest = np.eye(count)[:, rows], np.delete(np.eye(count), rows[-1], axis=1)
    first = partial(solution, 1, levels[:, :, :0], levels @ own, changes)
    beta, gain = own @ first.beta, first.gain
    active = np.arange(len(beta) * (rank > 1))
    beta = np.concatenate([beta, np.zeros((len(beta), count, rank - 1))], axis=2)
    for turn in range(_MOST_SWITCHES):
        if not len(active):
            break
        some, z, dz, vector = solution.members(active), levels[active], changes[active], beta[active, :, :1]
        known = z @ vector
        others = rest @ partial(some, rank - 1, known, z @ rest, dz).beta
        others -= vector @ (known.mT @ z @ others) / (known.mT @ known)
        step = partial(some, 1, z @ others, z @ own, dz)
        total = partial(some, rank - 1, z[:, :, :0], z @ others, dz).gain + step.gain
        beta[active] = np.concatenate([own @ step.beta, others], axis=2)
        rising = total - gain[active] > tolerance if turn else np.full(len(active), len(rows) > 1)
        gain[active], active = total, active[rising]
    errors = levels @ beta
    return Relations(solve_positive(errors.mT @ errors, errors.mT @ changes).mT, beta, gain)
