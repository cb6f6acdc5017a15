"""Reduced-rank regression for Δz_t = αβ'(z_{t−1}, restricted terms) + ΣΓ_jΔz_{t−j} + free terms + ε_t.

Johansen (1995), chapter 6, worked through triangular factors. With [[R₁₁, R₁₂], [0, R₂₂]] the factor of the
levels and of Δz once the rest is partialled out, the singular values s of M = R₁₂R₂₂⁻¹ give the eigenvalues
λ = s²/(1 + s²), and R₁₁⁻¹ times the left singular vectors gives β.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from cointegrate.engine.core.arrays import Array, IntArray
from cointegrate.engine.core.columns import Columns, common_rows, join, names_of
from cointegrate.engine.core.deterministic import Trend
from cointegrate.engine.core.errors import Note
from cointegrate.engine.core.lags import Criterion, largest_lag, penalty, search_factor, short_rule
from cointegrate.engine.core.level_terms import jumps, with_lags
from cointegrate.engine.core.linalg import (
    finite_or_zero,
    invert_upper,
    qr_factor,
    remainder,
    ridge_factor,
    small_qr_factor,
)
from cointegrate.engine.core.persistence import error_half_life
from cointegrate.engine.core.rank import checked_inverse
from cointegrate.engine.core.recursion import levels_form
from cointegrate.engine.core.sample import Sample, by_group
from cointegrate.engine.core.singular import left_singular
from cointegrate.engine.core.var_order import best_lags
from cointegrate.engine.core.volatility import row_scales

Case = Literal[1, 2, 3, 4, 5]
CaseOption = Annotated[
    Case | None,
    Field(
        description="1: no constant; 2: restricted constant; 3: free constant; 4: restricted trend; 5: free "
        "trend. It overrides `trend`, from which the default comes."
    ),
]

CASE_TREND: dict[Case, Trend] = {1: "n", 2: "c", 3: "c", 4: "ct", 5: "ct"}
FREE_TERMS: dict[Case, Trend] = {1: "n", 2: "n", 3: "c", 4: "c", 5: "ct"}  # those outside the relation
DEFAULT_CASE: dict[Trend, Case] = {"n": 1, "c": 3, "ct": 4, "ctt": 5}


def in_case(sample: Sample, case: Case | None) -> Sample:
    """The sample with the trend terms of a `case` that overrides its own."""
    return replace(sample, trend=CASE_TREND[case]) if case and CASE_TREND[case] != sample.trend else sample


def case_notes(sample: Sample, case: Case | None) -> tuple[Note, ...]:
    """A warning if a quadratic `trend` became case 5, whose relation has no quadratic term."""
    if case or sample.trend != "ctt":
        return ()
    message = (
        "`ctt` gives case 5: the series may have quadratic trends, but the relation has only a linear one."
    )
    return (Note("trend_replaced", message),)


@dataclass(frozen=True, slots=True)
class System:
    """The series z = (y, x), and the deterministic terms outside and inside the relation.

    Lasting shifts in the levels lie inside it, and their changes outside (Johansen, Mosconi and Nielsen, 2000).
    """

    levels: Columns
    free: Columns
    restricted: Columns
    trend: Trend
    jumps: Columns  # they enter with as many lags as Δz
    scales: Array | None = None  # (replications, 1, T): what each row is multiplied by, in a weighted fit

    @staticmethod
    def of(sample: Sample, trend: Trend, restrict_last: bool, restrict_shifts: bool = True) -> "System":
        """The system of a sample, with the terms of `trend`.

        `restrict_last` puts the highest power of t inside the relation, and `restrict_shifts` the lasting shifts.
        """
        terms, dummies, rows = sample.trend_terms(trend), sample.dummies, (0, sample.nobs)
        split = terms.width - 1 if restrict_last else terms.width
        free, restricted = terms.select(slice(split)), terms.select(slice(split, None))
        if dummies.names:
            inside = sample.is_shift & sample.is_lasting & restrict_shifts
            # The usual level of a passing shift must not stand in for a constant that the case leaves out.
            is_passing = sample.is_shift & ~sample.is_lasting
            usual = np.median(dummies.values, axis=2, keepdims=True) * is_passing[:, None]
            free = join([free, replace(dummies, values=dummies.values - usual).where(~inside)], rows)
            restricted = join([restricted, dummies.where(inside)], rows)
        return System(sample.levels, free, restricted, trend, jumps(sample))

    @staticmethod
    def of_case(sample: Sample, case: Case, restrict_shifts: bool = True) -> "System":
        """The system in one of Johansen's five cases. Cases 2 and 4 restrict their last term to the relation."""
        return System.of(sample, CASE_TREND[case], case in (2, 4), restrict_shifts)

    def members(self, replications: IntArray) -> "System":
        """The system of these replications alone."""
        parts = (self.levels, self.free, self.restricted, self.jumps)
        levels, free, restricted, own_jumps = (part.members(replications) for part in parts)
        scales = None if self.scales is None else self.scales[replications]
        return System(levels, free, restricted, self.trend, own_jumps, scales)

    def outside(self, lags: int) -> Columns:
        """All the terms outside the relation, in a model with this many lags."""
        return join([self.free, with_lags(self.jumps, lags)]) if self.jumps.names else self.free

    def terms(self, lags: int) -> Columns:
        """The terms outside, then inside, the relation."""
        return join([self.outside(lags), self.restricted], (0, self.levels.stop))

    def blocks(self, lags: int) -> list[Columns]:
        """The columns of the regression: free terms, lags of Δz, restricted terms, z_{t−1}, and last Δz_t."""
        changes = self.levels.diff()
        blocks = [self.outside(lags), *changes.lags(1, lags), self.restricted, self.levels.lag(1), changes]
        return [block.scaled(self.scales) for block in blocks]

    def weighted(self) -> "System":
        """With each row scaled by the inverse of the volatility around it."""
        return replace(self, scales=row_scales(self.levels.diff(), self.outside(0)))

    def largest_lag(self, lags: int | Criterion, max_lags: int | None, rule: int | None = None) -> int:
        """`lags.largest_lag` for this system, which must keep enough rows for Σ to have full rank.

        The default `rule` is Schwert's short one.
        """
        rule = short_rule(self.levels.stop) if rule is None else rule
        width, n_jumps = self.levels.width, self.jumps.width
        columns = self.free.width + self.restricted.width + n_jumps + 2 * width - 1
        return largest_lag(lags, max_lags, rule, self.levels.stop - 1, columns, width + n_jumps)

    def choose_lags(self, lags: int | Criterion, max_lag: int) -> IntArray:
        """The order that minimises the criterion in the unrestricted VAR, on a common sample."""
        if isinstance(lags, int):
            return np.full(len(self.levels.values), max_lag)
        factor, max_lag, rows = search_factor(self.blocks, max_lag)
        width = self.levels.width
        penalty_per_lag = penalty(lags, rows) * width**2 / rows
        return best_lags(factor, width, width + self.restricted.width, max_lag, penalty_per_lag)

    def search_lags(self, lags: int | Criterion, max_lags: int | None, rule: int | None = None) -> IntArray:
        """`choose_lags` up to the `largest_lag`."""
        return self.choose_lags(lags, self.largest_lag(lags, max_lags, rule))

    def solve(self, lags: int, strict: bool, n_exogenous: int = 0) -> "Canonical":
        """Factor the regression with `lags` lagged differences, from which the fit at every rank follows.

        The first `n_exogenous` series are weakly exogenous: their changes are regressors, and have no equations.
        """
        blocks = self.blocks(lags)
        width = self.levels.width - n_exogenous
        if n_exogenous:
            *before, restricted, lagged, changes = blocks
            exogenous, modelled = changes.select(slice(n_exogenous)), changes.select(slice(n_exogenous, None))
            blocks = [*before, exogenous, restricted, lagged, modelled]
        rows = common_rows(blocks)
        factor = qr_factor(blocks, rows)
        inverse = checked_inverse(factor, names_of(blocks), strict, outcomes=width)
        stop = factor.shape[1] - width
        levels = slice(stop - self.levels.width - self.restricted.width, stop)
        signal = factor[:, levels, -width:] @ inverse[:, -width:, -width:]
        return Canonical(factor, inverse, levels, rows, *finite_or_zero(signal))

    def at_chosen_lags(
        self, lags: int | Criterion, max_lag: int, figures: Callable[["Canonical", IntArray], Array]
    ) -> Array:
        """The `figures` of each replication at the lags that it chooses, from each group's solution and members."""
        if isinstance(lags, int):
            return figures(self.solve(lags, False), np.arange(len(self.levels.values)))
        chosen = self.choose_lags(lags, max_lag)
        return by_group(chosen, lambda group, order: figures(self.members(group).solve(order, False), group))

    def half_life(self, lags: int) -> Array:
        """The half-life of a shock to the relation of the largest eigenvalue, for each replication."""
        solution = self.solve(lags, False)
        vector = solution.first_vector()
        error = Columns(("error",), vector.mT @ join([self.restricted, self.levels]).values)
        return error_half_life(error, self.levels.select(slice(1, None)), [self.outside(lags)], lags)


@dataclass(frozen=True, slots=True)
class Canonical:
    """The factored regression of a `System` at one lag order, in the notation at the top of this module."""

    factor: Array  # of (free terms, lags, restricted terms, z_{t−1}, Δz_t)
    inverse: Array
    levels: slice  # where (restricted terms, z_{t−1}) lie in the factor
    rows: tuple[int, int]
    signal: Array  # M, or zero where the replication failed
    failures: Array  # 1, or NaN where it failed

    @property
    def nobs(self) -> int:
        """The number of rows in the regression."""
        return self.rows[1] - self.rows[0]

    @property
    def lags(self) -> int:
        """The number of lagged differences."""
        return self.rows[0] - 1

    @property
    def block(self) -> Array:
        """[[R₁₁, R₁₂], [0, R₂₂]]: the factor of (levels, Δz_t) once the free terms and lags are partialled out."""
        return self.factor[:, self.levels.start :, self.levels.start :]

    def members(self, replications: IntArray) -> "Canonical":
        """The solution of these replications alone."""
        factor, inverse = self.factor[replications], self.inverse[replications]
        signal, failures = self.signal[replications], self.failures[replications]
        return Canonical(factor, inverse, self.levels, self.rows, signal, failures)

    def statistics(self, signal: Array | None = None) -> Array:
        """The maximum-eigenvalue statistics −nobs·log(1 − λ_i), largest first: (replications, equations).

        Their sum from position r on is the trace statistic of rank r. `signal` replaces M, as under a restriction.
        """
        values = left_singular(self.signal if signal is None else signal)[0]
        return np.asarray(self.nobs * np.log1p(values**2) * self.failures[:, None])

    def correlations(self) -> Array:
        """C = M(I + M'M)^(−½). The likelihood of any unit direction u is −n/2·log(1 − |C'u|²)."""
        return self.signal @ invert_upper(ridge_factor(self.signal))

    def directions(self) -> Array:
        """The left singular vectors of M, as columns."""
        return np.asarray(np.linalg.svd(self.signal)[0] * self.failures[:, None, None])

    def vectors(self, directions: Array) -> Array:
        """The cointegrating vectors, as columns over (restricted terms, z)."""
        return self.inverse[:, self.levels, self.levels] @ directions

    def first_vector(self) -> Array:
        """The cointegrating vector of the largest eigenvalue: (replications, restricted terms + n, 1)."""
        return self.vectors(left_singular(self.signal)[1][:, :, :1] * self.failures[:, None, None])

    def impact(self, beta: Array) -> Array:
        """Π' = βα' for one given β, a column, with α by least squares."""
        error = self.factor[:, self.levels, self.levels] @ beta  # R₁₁β
        changes = self.factor[:, self.levels, self.levels.stop :]  # R₁₂
        return np.asarray(beta @ (error.mT @ changes) / (error.mT @ error))

    def weights(self, impact: Array) -> Array:
        """All the coefficients, given Π' = βα': (replications, free terms + lags + restricted terms + z, equations)."""
        first, end = self.levels.start, self.levels.stop
        explained = [self.factor[:, :first, end:], self.factor[:, self.levels, self.levels] @ impact]
        weights = self.inverse[:, :first, :end] @ np.concatenate(explained, axis=1)
        return np.concatenate([weights, impact], axis=1)

    def shock_root(self, impact: Array) -> Array:
        """The lower Cholesky factor of Σ, given Π'."""
        count = impact.shape[1]
        residuals = self.block[:, :, count:] - self.block[:, :, :count] @ impact
        return np.asarray(small_qr_factor(residuals).mT / self.nobs**0.5)

    def short_run(self, weights: Array) -> Array:
        """Γ_j among the `weights`: (replications, lags, n, n)."""
        first, width = self.levels.start, weights.shape[2]
        return weights[:, first - self.lags * width : first].reshape(len(weights), self.lags, width, width).mT

    def matrices(self, weights: Array) -> Array:
        """A_1..A_{lags+1} of the VAR in levels, from the `weights`: (replications, lags + 1, n, n)."""
        return levels_form(weights[:, -weights.shape[2] :].mT, self.short_run(weights))

    def terms(self, weights: Array) -> Array:
        """The coefficients of `System.terms` among the `weights`: (replications, n, terms)."""
        first, width = self.levels.start, weights.shape[2]
        return np.concatenate([weights[:, : first - self.lags * width], weights[:, first:-width]], axis=1).mT


@dataclass(frozen=True, slots=True)
class Dynamics:
    """A fitted system of any rank, in the form that generates new paths."""

    impact: Array  # Π = αβ': (replications, n, n)
    short_run: Array  # Γ_j: (replications, lags, n, n)
    terms: Array  # the coefficients of the terms outside, then inside, the relation: (replications, n, terms)
    residuals: Array  # (replications, n, rows)

    @staticmethod
    def weighted(system: System, solution: Canonical, weights: Array) -> "Dynamics":
        """The system with these coefficients, as `Canonical.weights` orders them, and the residuals they leave."""
        *regressors, changes = system.blocks(solution.lags)
        residuals = remainder(changes, regressors, weights, solution.rows).values
        impact = weights[:, -changes.width :].mT
        return Dynamics(impact, solution.short_run(weights), solution.terms(weights), residuals)
