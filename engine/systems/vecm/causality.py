"""Granger causality from one series to another."""

from dataclasses import replace

import numpy as np

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.draws import Draws
from cointegrate.engine.core.linalg import small_qr_factor, solve_positive
from cointegrate.engine.core.relations import unrestricted
from cointegrate.engine.core.vecm import Canonical
from cointegrate.engine.core.vecm_draws import Process, in_blocks
from cointegrate.engine.hypothesis.johansen import with_zeros
from cointegrate.engine.systems.vecm.hypotheses import ChiSquare, corrected_impact
from cointegrate.engine.systems.vecm.model import Model


def causality(model: Model, rank: int, cause: int, effect: int, draws: Draws) -> ChiSquare:
    """That no past value of `cause`, level or change, enters the equation of `effect`.

    The ratio is that of the equation at full rank, since one that takes β as known rejects a true null whenever
    `cause` is outside the relations (Toda and Phillips, 1993). The draws have the model's rank.
    """
    solution, width = model.solution, model.width
    first, end = solution.levels.start, solution.levels.stop
    lagged = [first - lag * width + cause for lag in range(solution.lags, 0, -1)]
    columns = [*lagged, end - width + cause]

    def ratio(data: Canonical) -> Array:
        root, outcome = data.inverse[:, columns, :end], data.factor[:, :, end + effect, None]
        factor = small_qr_factor(np.concatenate([root.mT, outcome[:, :end]], axis=2))
        lost = (factor[:, :-1, -1] ** 2).sum(axis=1)
        return np.asarray(data.nobs * np.log1p(lost / (outcome[:, end:] ** 2).sum(axis=(1, 2))))

    def without_lags(impact: Array) -> Array:
        weights = solution.weights(impact)
        covariance = solution.inverse[:, :first, :first] @ solution.inverse[:, lagged, :first].mT
        change = covariance @ solve_positive(covariance[:, lagged], weights[:, lagged, effect, None])
        weights[:, :first] -= change * _spillover(solution, impact, effect)
        return weights

    observed, df = float(ratio(solution)[0]), len(columns)
    if not draws.count:
        return ChiSquare(observed, df)
    null = Process.of_null(model.system, solution, _without_impact(model, rank, cause, effect), without_lags)
    draw = null.wild_draw(ratio, solution.lags, model.top)
    return ChiSquare(observed, df, in_blocks(draws.keyed(5, cause, effect), solution).p_value(observed, draw))


def _spillover(solution: Canonical, impact: Array, effect: int) -> Array:
    """How every equation moves with that of `effect`: the maximum keeps them as they are, given its change."""
    root = solution.shock_root(impact)[0]
    return np.asarray(root @ root[effect] / (root[effect] @ root[effect]))


def _without_impact(model: Model, rank: int, cause: int, effect: int) -> Array:
    """Π' with a zero for this pair: by the row of α, or by excluding `cause` from β, whichever fits better."""
    solution, row = model.solution, model.inside + cause
    free = unrestricted(solution, rank)
    if not rank:
        return free.impact
    weights = free.beta[0, row]
    change = weights * (weights @ free.alpha[0, effect]) / (weights @ weights)
    held = replace(free, alpha=free.alpha - np.outer(_spillover(solution, free.impact, effect), change))
    if rank < model.width:
        excluded = with_zeros(solution, rank, [row], [])
        held = min(
            held, excluded, key=lambda each: np.log(np.diag(solution.shock_root(each.impact)[0])).sum()
        )
    # To correct the bias of several relations, each by its own factor, would undo the zero.
    return corrected_impact(model, held) if rank == 1 else held.impact
