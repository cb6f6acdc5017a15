"""Maximum likelihood in a vector error-correction model."""

from dataclasses import replace
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from cointegrate.engine.core.arrays import Array, BoolArray
from cointegrate.engine.core.errors import InputError, Note
from cointegrate.engine.core.lags import Lags, MaxLags, system_columns
from cointegrate.engine.core.linalg import invert_upper, small_qr_factor
from cointegrate.engine.core.persistence import profile_half_life
from cointegrate.engine.core.rank import listed
from cointegrate.engine.core.relations import Relations, Space, unrestricted, within
from cointegrate.engine.core.sample import Sample, Shape, by_choice
from cointegrate.engine.core.vecm import (
    DEFAULT_CASE,
    Canonical,
    CaseOption,
    Dynamics,
    System,
    case_notes,
    in_case,
)
from cointegrate.engine.estimators.base import Estimator, Fit
from cointegrate.engine.estimators.terms import completed

RankOption = Annotated[
    int,
    Field(
        ge=1,
        le=1000,
        description="The number of relations among y and x. The first `rank` − 1 of x have relations of their "
        "own, and stay out of y's.",
    ),
]


class Johansen(Estimator):
    """Johansen's (1995) estimator of the relation that is normalised on y."""

    name: Literal["johansen"] = "johansen"
    lags: Lags = "aic"
    max_lags: MaxLags = None
    case: CaseOption = None
    rank: RankOption = 1

    exog_default = "changes"
    models_changes = True

    def reading(self, sample: Sample) -> Sample:
        return in_case(super().reading(sample), self.case)

    def columns(self, shape: Shape) -> float:
        return system_columns(shape, self.lags, self.max_lags, 4)

    def fit(self, sample: Sample) -> Fit:
        check_rank(self.rank, sample)
        case = self.case or DEFAULT_CASE[sample.trend]
        lags = System.of_case(sample, case).search_lags(self.lags, self.max_lags)

        def fit_order(group: Sample, order: int) -> Fit:
            system = System.of_case(group, case)
            solution = system.solve(order, group.strict)
            fit = first_relation(group, system, solution, on_first_series(system, solution, self.rank))
            notes = case_notes(sample, self.case) + rank_notes(sample, self.rank)
            return replace(fit, choices={"lags": order, "case": case}, notes=notes)

        return by_choice(sample, lags, fit_order)

    def half_life(self, sample: Sample, fit: Fit) -> Array:
        system, lags = System.of_case(self.view(sample), fit.choices["case"]), fit.choices["lags"]
        if self.rank == 1:
            return system.half_life(lags)
        solution = system.solve(lags, False)
        relations = on_first_series(system, solution, self.rank)
        model = Dynamics.weighted(system, solution, solution.weights(relations.impact))
        vector = relations.beta[:, system.restricted.width :, 0]
        return profile_half_life(model.impact, model.short_run, model.residuals, vector)


def check_rank(rank: int, sample: Sample) -> None:
    """Refuse a rank above k, at which the relation of y would hold no x."""
    if rank > sample.k:
        detail = f"`rank` is {rank}, but y keeps a regressor only up to a rank of {sample.k}."
        raise InputError("invalid_option", detail, "rank")


def rank_notes(sample: Sample, rank: int) -> tuple[Note, ...]:
    """Above rank one, a note that says which of the relations is reported."""
    if rank <= 1:
        return ()
    excluded = listed(sample.x.names[: rank - 1])
    message = f"This is the one of {rank} relations that holds y and none of {excluded}."
    return (Note("one_of_several", message + " /v1/vecm gives them all.", "info"),)


def on_first_series(system: System, solution: Canonical, rank: int) -> Relations:
    """The maximum-likelihood relations, with the identity in β's rows for the first `rank` series."""
    inside = system.restricted.width
    return unrestricted(solution, rank).normalised(list(range(inside, inside + rank)))


def corrected_by_y(system: System, solution: Canonical) -> Relations:
    """The rank-one fit with x weakly exogenous, α = (α₁, 0, ..., 0)', normalised on y."""
    inside, width = system.restricted.width, system.levels.width
    spaces = Space.without(inside + width, []), Space.without(width, range(1, width))
    return within(solution, 1, *spaces).normalised([inside])


def _first_of_inverse(matrices: Array) -> Array:
    """The first diagonal element of (A'A)⁻¹ for each A."""
    return np.asarray((invert_upper(small_qr_factor(matrices))[:, 0] ** 2).sum(axis=1))


def first_relation(sample: Sample, system: System, solution: Canonical, relations: Relations) -> Fit:
    """The relation that is normalised on y, as the fit of y = β'x + γ'D + u.

    β's free rows, which H picks, have covariance (α'Σ⁻¹α)⁻¹ ⊗ (H'S₁₁H)⁻¹/n (Johansen, 1995, 13.3), and α has
    Σ ⊗ (β'S₁₁β)⁻¹/n. `completed` estimates the terms of D that the relation does not hold.
    """
    inside, k, rank = system.restricted.width, sample.k, relations.beta.shape[2]
    levels = solution.factor[:, solution.levels, solution.levels]  # R₁₁, with R₁₁'R₁₁ = nS₁₁
    shock_root = solution.shock_root(relations.impact)
    variance = _first_of_inverse(invert_upper(shock_root.mT).mT @ relations.alpha)  # of α'Σ⁻¹α
    alpha_scale = _first_of_inverse(levels @ relations.beta)  # of nβ'S₁₁β
    # The restricted term stays first in the factorisation, where it centres the rest.
    free = [*range(inside), *range(inside + rank, inside + 1 + k)]
    root = np.zeros((len(levels), inside + 1 + k, len(free)))
    root[:, free] = invert_upper(small_qr_factor(levels[:, :, free]))
    # Beside shifts in the levels, the restricted trend term is estimated afresh along with them.
    model = replace(sample, trend=system.trend)
    known = np.zeros(model.deterministic.width, bool)
    if inside and not sample.is_shift.any():
        known[-sample.dummies.width - 1] = True
    order = [*range(inside + 1, inside + 1 + k), *range(known.sum())]
    slopes, root = 0.0 - relations.beta[:, order, 0], root[:, order]
    params, covariance = completed(model, known, slopes, variance[:, None, None] * (root @ root.mT))
    return Fit(
        params,
        covariance,
        variance,
        *solution.rows,
        trend=system.trend,
        adjustment=relations.alpha[:, :, 0],
        adjustment_std_error=np.linalg.norm(shock_root, axis=2) * np.sqrt(alpha_scale)[:, None],
        left_out=fixed_slopes(params, rank),
    )


def fixed_slopes(params: Array, rank: int) -> BoolArray | None:
    """Which parameters the normalisation sets to zero: the first rank − 1 slopes. None at rank one."""
    return np.tile(np.arange(params.shape[1]) < rank - 1, (len(params), 1)) if rank > 1 else None
