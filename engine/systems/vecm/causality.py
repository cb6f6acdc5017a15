"""Granger causality from one series to another: at any horizon, and through the lagged changes alone."""

from collections.abc import Callable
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
    lagged, end = _lagged_changes(model, cause), solution.levels.stop
    columns = [*lagged, end - width + cause]

    def ratio(data: Canonical) -> Array:
        root, outcome = data.inverse[:, columns, :end], data.factor[:, :, end + effect, None]
        factor = small_qr_factor(np.concatenate([root.mT, outcome[:, :end]], axis=2))
        lost = (factor[:, :-1, -1] ** 2).sum(axis=1)
        return np.asarray(data.nobs * np.log1p(lost / (outcome[:, end:] ** 2).sum(axis=(1, 2))))

    def null() -> Process:
        return _null_process(model, _without_impact(model, rank, cause, effect), lagged, effect)

    return _test(model, ratio, len(columns), null, draws.keyed(5, cause, effect))


def short_run_causality(model: Model, rank: int, cause: int, effect: int, draws: Draws) -> ChiSquare:
    """That no lagged change of `cause` enters the equation of `effect`, in a model with at least one lag.

    Wald's statistic N·(SSR₀ − SSR)/SSR is χ²(lags). The equation holds the unrestricted relations of this rank, which
    are taken as known since they converge faster. `cause` may still act through them. Each draw estimates its own.
    """
    solution, lagged = model.solution, _lagged_changes(model, cause)
    others = [column for column in range(solution.levels.start) if column not in lagged]

    def wald(data: Canonical) -> Array:
        errors = data.factor[:, :, data.levels] @ unrestricted(data, rank).beta
        tested = data.factor[:, :, [*lagged, data.levels.stop + effect]]
        factor = small_qr_factor(np.concatenate([data.factor[:, :, others], errors, tested], axis=2))
        squares = factor[:, -len(lagged) - 1 :, -1] ** 2
        return np.asarray(data.nobs * squares[:, :-1].sum(axis=1) / squares[:, -1])

    def null() -> Process:
        return _null_process(model, corrected_impact(model, unrestricted(solution, rank)), lagged, effect)

    return _test(model, wald, len(lagged), null, draws.keyed(15, cause, effect))


def _test(
    model: Model, statistic: Callable[[Canonical], Array], df: int, null: Callable[[], Process], draws: Draws
) -> ChiSquare:
    """The statistic of the data, judged by wild draws from the `null` at the data's own lags."""
    observed = float(statistic(model.solution)[0])
    if not draws.count:
        return ChiSquare(observed, df)
    draw = null().wild_draw(statistic, model.solution.lags, model.top)
    return ChiSquare(observed, df, in_blocks(draws, model.solution).p_value(observed, draw))


def _lagged_changes(model: Model, series: int) -> list[int]:
    """Their columns in the regression, where they come just before the levels."""
    end = model.solution.levels.start
    return list(range(end - model.solution.lags * model.width + series, end, model.width))


def _null_process(model: Model, held: Array, lagged: list[int], effect: int) -> Process:
    """The model to draw from, with Π' `held` and with none of the `lagged` columns in the equation of `effect`."""
    solution, first = model.solution, model.solution.levels.start

    def without_lags(impact: Array) -> Array:
        weights = solution.weights(impact)
        covariance = solution.inverse[:, :first, :first] @ solution.inverse[:, lagged, :first].mT
        change = covariance @ solve_positive(covariance[:, lagged], weights[:, lagged, effect, None])
        weights[:, :first] -= change * _spillover(solution, impact, effect)
        return weights

    return Process.of_null(model.system, solution, held, without_lags)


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
