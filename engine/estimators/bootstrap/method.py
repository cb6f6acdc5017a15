"""Confidence sets for the slopes by inverting a bootstrap likelihood-ratio test."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from pydantic import Field

from cointegrate.engine.core.arrays import Array, IntArray, dense
from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.errors import Note
from cointegrate.engine.core.lags import Lags, MaxLags, penalty, short_rule, top_for_cost
from cointegrate.engine.core.linalg import invert_upper, left_out, triangle
from cointegrate.engine.core.options import Seed
from cointegrate.engine.core.parallel import parallel_map
from cointegrate.engine.core.random import generator
from cointegrate.engine.core.recursion import levels_form
from cointegrate.engine.core.sample import Sample, Shape, by_choice
from cointegrate.engine.core.vecm import Canonical, Dynamics, System
from cointegrate.engine.estimators.base import Estimator, Fit
from cointegrate.engine.estimators.bootstrap.draws import bootstrap_ratios
from cointegrate.engine.estimators.bootstrap.inversion import KNOTS, Inversion
from cointegrate.engine.estimators.bootstrap.profile import Profile
from cointegrate.engine.estimators.bootstrap.subset import narrowed, widened
from cointegrate.engine.estimators.johansen import RankOption, check_rank, first_relation, rank_notes

_MOST_MODEL_VALUES = 2**20
_FAILED_DRAW = 1e6  # counts as extreme, which can only widen the set

_ASYMPTOTIC_PARTS = Note(
    "asymptotic_parts",
    "The slopes' p-values and confidence sets come from the bootstrap. Standard errors, t-ratios, `wald` and the other "
    "terms rest on large-sample theory, and are less reliable.",
)


def lag_rule(nobs: int) -> int:
    return min(max(4, short_rule(nobs)), 12)


def system_of(sample: Sample) -> System:
    return System.of(sample, sample.trend, restrict_last=sample.trend in ("ct", "ctt"))


class BootstrapLr(Estimator):
    """Rank-one maximum likelihood, with the set of slopes that a bootstrap likelihood-ratio test accepts.

    For each slope tested, the model is estimated under that null, new samples are generated from it, and their
    lags are chosen again. At a higher `rank` this is done without the x that have relations of their own, since
    y's is the only one among the rest.
    """

    name: Literal["bootstrap_lr"] = "bootstrap_lr"
    lags: Lags = "aic"
    max_lags: MaxLags = None
    rank: RankOption = 1
    draws: int = Field(499, ge=19, le=99_999, description="Bootstrap samples for each slope tested.")
    seed: Seed = 0
    resampling: Literal["wild", "iid"] = Field(
        "wild",
        description="Flip the residuals' signs in place, which keeps their volatility, or draw them at random.",
    )

    exog_default = "levels"
    models_changes = True

    def columns(self, shape: Shape) -> float:
        width = shape.regressors + 1
        return width * (top_for_cost(self.lags, self.max_lags, lag_rule, shape.nobs, width) + 2)

    def seconds(self, shape: Shape) -> float:
        width, series = self.columns(shape) + shape.deterministic, shape.regressors + 1
        draw = 1e-6 + 3e-10 * width**3 + 7e-10 * shape.nobs * width * series
        return shape.regressors * (5e-4 + len(KNOTS) * self.draws * draw)

    def fit(self, sample: Sample) -> Fit:
        check_rank(self.rank, sample)
        fit = widened(self._fit(narrowed(sample, self.rank)), self.rank)
        return replace(fit, notes=fit.notes + rank_notes(sample, self.rank))

    def _fit(self, sample: Sample) -> Fit:
        whole = system_of(sample)
        top = whole.largest_lag(self.lags, self.max_lags, lag_rule(sample.nobs))
        chosen = whole.choose_lags(self.lags, top)

        def point_estimate(group: Sample, lags: int) -> Fit:
            system = system_of(group)
            return replace(
                first_relation(group, system, system.solve(lags, group.strict)), choices={"lags": lags}
            )

        fit = by_choice(sample, chosen, point_estimate)
        profile = by_choice(sample, chosen, lambda group, lags: _Whitened.of(group, lags).profile)
        inversion = Inversion(profile, self.draws, lambda: self._table(sample, chosen, top))
        return replace(fit, inverted=inversion, notes=(_ASYMPTOTIC_PARTS,))

    def half_life(self, sample: Sample, fit: Fit) -> Array:
        return system_of(narrowed(self.view(sample), self.rank)).half_life(fit.choices["lags"])

    def _table(self, sample: Sample, chosen: IntArray, top: int) -> Array:
        """The sorted bootstrap ratios: (replications, k, knots, draws)."""
        table = np.empty((sample.size, sample.k * len(KNOTS), self.draws))
        step = max(1, _MOST_MODEL_VALUES // (table.shape[1] * (sample.k + 1) * sample.nobs))
        for lags in np.unique(chosen).tolist():
            group = np.flatnonzero(chosen == lags)
            for members in np.split(group, range(step, len(group), step)):
                with np.errstate(all="ignore"):
                    models = _Whitened.of(sample.members(members), lags).null_models(top)
                for member, model in zip(members.tolist(), models, strict=True):
                    table[member] = self._ratios(
                        model, (*sample.stream, member) if sample.stream else (), top
                    )
        table[~np.isfinite(table)] = _FAILED_DRAW
        return np.sort(table).reshape(sample.size, sample.k, len(KNOTS), self.draws)

    def _ratios(self, models: "_NullModels", key: tuple[int, ...], top: int) -> Array:
        _, width, nobs = models.given.shape
        rows, count = nobs - top - 1, models.residuals.shape[2]
        price = -1.0 if isinstance(self.lags, int) else penalty(self.lags, rows) * width**2 / rows
        shocks = np.concatenate([models.residuals, -models.residuals], axis=2)
        size = max(8, min(64, 2**15 // nobs))

        def tile(first: int) -> Array:
            random, shape = generator(self.seed, *key, first), (rows, min(size, self.draws - first))
            picks: IntArray = random.integers(count if self.resampling == "iid" else 2, size=shape)
            if self.resampling == "wild":
                picks = picks * count + np.arange(count - rows, count)[:, None]
            arrays = (models.matrices, models.given, shocks, models.constraints, picks, models.terms)
            return bootstrap_ratios(*arrays, models.free, top, price)

        return np.concatenate(parallel_map(tile, range(0, self.draws, size)), axis=1)


@dataclass(frozen=True, slots=True)
class _NullModels:
    """One replication's models, estimated under the null of each slope at each knot. See `bootstrap_ratios`."""

    matrices: Array
    given: Array
    residuals: Array
    constraints: Array
    terms: Array
    free: int


@dataclass(frozen=True, slots=True)
class _Whitened:
    """The system in coordinates where its shocks are orthonormal."""

    system: System
    solution: Canonical
    profile: Profile

    @staticmethod
    def of(sample: Sample, lags: int) -> "_Whitened":
        raw, width = system_of(sample), sample.k + 1
        mixing = raw.solve(lags, False).inverse[:, -width:, -width:]
        levels = raw.levels.values - raw.levels.values[:, :, :1] * (sample.trend != "n")
        system = replace(raw, levels=Columns(raw.levels.names, mixing.mT @ levels))
        solution = system.solve(lags, False)
        loadings = mixing @ solution.inverse[:, solution.levels, solution.levels][:, -width:]
        return _Whitened(system, solution, Profile.of(solution, loadings))

    def null_models(self, top: int) -> list[_NullModels]:
        size, k = self.profile.estimate.shape
        member, j, knot = np.indices((size, k, len(KNOTS))).reshape(3, -1)
        system, angle = self.system.members(member), KNOTS[knot]
        solution, profile = self.solution.members(member), self.profile
        # The likelihood ratio of α = 0 is roughly a noncentral χ² with k + 1 degrees of freedom, so α̂
        # overstates the adjustment by that much. Uncorrected, the draws would behave better than the data.
        strength = profile.maximum[member] - profile.ratio(member, j, angle)
        shrinkage = 1 - (k + 1) / np.maximum(strength, k + 1)
        dynamics = Dynamics.of(system, solution, profile.direction(member, j, angle), shrinkage[:, None])
        given, width = dynamics.terms @ system.terms(solution.lags).values, k + 1
        given[:, :, : top + 1] = system.levels.values[:, :, : top + 1]
        on_levels = solution.factor[:, solution.levels, solution.levels][:, :, -width:]
        arrays = (
            levels_form(dynamics.impact, dynamics.short_run),
            given,
            dynamics.residuals - dynamics.residuals.mean(axis=2, keepdims=True),
            np.vecmat(profile.normal(member, j, angle), on_levels),
        )
        matrices, given, residuals, constraints = (dense(a).reshape(size, -1, *a.shape[1:]) for a in arrays)
        bases, models = self._bases(top), []
        for r in range(size):
            terms, free = bases[r % len(bases)]
            padded = np.pad(constraints[r], ((0, 0), (len(terms) - free, 0)))
            models.append(_NullModels(matrices[r], given[r], residuals[r], padded, terms, free))
        return models

    def _bases(self, top: int) -> list[tuple[Array, int]]:
        """The terms of the draws' regressions, orthonormal on their rows, and how many are free."""
        outside, nobs = self.system.outside(top), self.system.levels.stop
        terms = self.system.terms(top)
        root = invert_upper(triangle([terms], (top + 1, nobs)))
        kept = zip(root.mT @ terms.values, ~left_out(root), strict=True)
        return [(dense(values[used]), int(used[: outside.width].sum())) for values, used in kept]
