"""The rank, by the sequential wild bootstrap of Cavaliere, Rahbek and Taylor (2012, 2014)."""

from dataclasses import dataclass

import numpy as np

from cointegrate.engine.core.arrays import Array, IntArray
from cointegrate.engine.core.draws import Draw, Draws
from cointegrate.engine.core.errors import InputError
from cointegrate.engine.core.level_terms import net
from cointegrate.engine.core.vecm import FREE_TERMS
from cointegrate.engine.core.vecm_draws import in_blocks
from cointegrate.engine.hypothesis.johansen import rank_draws
from cointegrate.engine.hypothesis.resampling import WildNull
from cointegrate.engine.hypothesis.surfaces import gamma_surface
from cointegrate.engine.systems.vecm.model import Model

SIGNIFICANCE = 0.05


@dataclass(frozen=True, slots=True)
class RankTests:
    """Arrays are (ranks, 2): the trace, then the largest eigenvalue. NaN marks what is not to be had."""

    statistics: Array
    p_values: Array
    asymptotic: Array
    draws: IntArray  # that each p-value rests on

    def selected(self, is_related: bool | None = None) -> int:
        """The first rank that the trace test keeps. Without draws, by its limit.

        `is_related` is the decision of a stronger test of rank zero, which overrules the trace test there.
        """
        if is_related is not None:
            return max(1, self.selected()) if is_related else 0
        p_values = np.where(np.isnan(self.p_values), self.asymptotic, self.p_values)[:, 0]
        rank = int(np.cumprod(p_values <= SIGNIFICANCE).sum())
        if rank < len(p_values) and np.isnan(p_values[rank]):
            detail = (
                "With breaks or `restricted_exog` only the bootstrap can choose the rank, and it gave no "
                "p-value. Give `rank`, or `draws` above zero."
            )
            error = InputError("invalid_option", detail, "rank")
            raise error if self.draws.any() else error.suggesting("Run the bootstrap.", draws=399)
        return rank


def _unrelated(model: Model) -> Draw:
    """The trace and the largest eigenvalue at rank zero, in draws from the null that /v1/test has: (draws, 2)."""
    options = model.specification
    null = WildNull.unrelated(net(model.sample), FREE_TERMS[model.case])

    def draw(random: np.random.Generator, size: int) -> Array:
        system = model.system_of(options.view(null.draw(random, size)))
        each = system.at_chosen_lags(options.lags, model.top, lambda solution, _: solution.statistics())
        return np.column_stack([each.sum(axis=1), each[:, 0]])

    return draw


def rank_tests(model: Model, draws: Draws) -> RankTests:
    """Both statistics at each rank 0..n − 1. Above zero, a rank has draws of the model fitted at that rank."""
    solution, width = model.solution, model.width
    each = solution.statistics()[0]
    statistics = np.column_stack([np.cumsum(each[::-1])[::-1], each])
    p_values, asymptotic = np.full((2, width, 2), np.nan)
    used = np.zeros((width, 2), np.int64)
    for rank in range(width):
        if draws.count:
            lags = model.specification.lags
            draw = rank_draws(model.system, solution, rank, lags, model.top) if rank else _unrelated(model)
            found = in_blocks(draws.keyed(0, rank), solution).p_values(statistics[rank], draw)
            p_values[rank], used[rank] = [each.value for each in found], [each.draws for each in found]
        if model.inside == model.shifts.start:  # no limit is published for further terms in the relations
            for i, name in enumerate(("trace", "max_eigenvalue")):
                asymptotic[rank, i] = gamma_surface(name, model.case, width - rank)(statistics[rank, i])
    return RankTests(statistics, p_values, asymptotic, used)
