"""ARDL models whose long-run coefficients are common to all units."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from pydantic import Field

from cointegrate.engine.core.arrays import Array, BoolArray
from cointegrate.engine.core.errors import InputError, Note
from cointegrate.engine.core.linalg import solve_positive
from cointegrate.engine.core.sample import Shape
from cointegrate.engine.panel.data import Panel
from cointegrate.engine.panel.estimators.ardl import (
    ArdlEstimator,
    UnitModels,
    log_likelihood,
    long_run,
    long_run_terms,
    short_run_terms,
)
from cointegrate.engine.panel.estimators.base import (
    Estimates,
    PanelFit,
    between,
    mean_of,
    only,
    positive_inverse,
)
from cointegrate.engine.panel.pooling import purged_factor, residuals_at, solved, stacked

_MOST_STEPS = 1000
_TOLERANCE = 1e-9  # of the change in θ, in standard errors
_START_QUANTILES = (0.5, 0.1, 0.25, 0.75, 0.9)
_SEVERAL_MAXIMA = Note(
    "several_maxima", "The likelihood has more than one maximum. The highest of those found is reported."
)


@dataclass(frozen=True, slots=True)
class _Profile:
    """The likelihood at several θ, with φ_i and σ_i² concentrated out. The first axis is that of the θ."""

    likelihood: Array
    step: Array  # of Gauss and Newton
    information: Array  # Σ(φ_i²/σ_i²)(x'x − x'ξ(ξ'ξ)⁻¹ξ'x), with ξ = y_{t−1} − θ'x
    speed: Array  # φ_i
    speed_variance: Array

    @staticmethod
    def at(theta: Array, units: UnitModels) -> "_Profile":
        x, change = units.factors[..., :-2], units.factors[..., -1]
        gap = residuals_at(units.factors[..., :-1], theta[:, None])
        squares = (gap**2).sum(axis=2)
        speed = (gap * change).sum(axis=2) / squares
        errors = change - speed[..., None] * gap
        ssr = (errors**2).sum(axis=2)
        variance = ssr / units.rows
        purged = x - gap[..., None] * (np.vecmat(gap, x) / squares[..., None])[:, :, None]
        design = (purged * (speed / np.sqrt(variance))[..., None, None]).reshape(len(theta), -1, x.shape[2])
        score = -np.vecmat((errors / np.sqrt(variance)[..., None]).reshape(len(theta), -1), design)
        information = design.mT @ design
        step = solve_positive(information, score[..., None])[..., 0]
        return _Profile(
            log_likelihood(ssr, units.rows).sum(axis=1), step, information, speed, variance / squares
        )


def _climb(theta: Array, units: UnitModels) -> tuple[Array, BoolArray]:
    """From each start to a maximum, and whether it was reached. A step that goes downhill is halved."""
    profile = _Profile.at(theta, units)
    height, step, done = profile.likelihood, profile.step, np.zeros(len(theta), bool)
    for _ in range(_MOST_STEPS):
        moving = np.flatnonzero(~done & np.isfinite(step).all(axis=1))
        if not len(moving):
            break
        trial = _Profile.at(theta[moving] + step[moving], units)
        better = trial.likelihood >= height[moving] - 1e-12 * units.rows.sum()
        length = (np.matvec(trial.information, step[moving]) * step[moving]).sum(axis=1)
        done[moving] = length < _TOLERANCE**2
        theta[moving[better]] += step[moving[better]]
        height[moving[better]] = trial.likelihood[better]
        step[moving] = np.where(better[:, None], trial.step, step[moving] / 2)
    return theta, done


class PooledMeanGroup(ArdlEstimator):
    """The common θ of highest likelihood, with all else free by unit (Pesaran, Shin and Smith, 1999)."""

    name: Literal["pmg"] = "pmg"
    covariance: Literal["model"] = Field("model", description="The inverse of the information, as in xtpmg.")

    caveat = Note(
        "interval_unreliable",
        "The usual PMG interval is too narrow when adjustment is slow, and far too narrow when the slopes differ "
        "between units. Compare with `robust_mean_group`.",
    )

    def seconds(self, shape: Shape, count: int) -> float:
        return super().seconds(shape, count) + 0.02 + 1e-4 * count * (shape.regressors + 2) ** 2

    def fit(self, panel: Panel) -> PanelFit:
        orders = self.chosen_orders(panel)
        units = UnitModels.of(panel, orders)
        own = units.slopes.values
        pooled = long_run(*solved(stacked(units.factors[None]))[:2])[0]
        ends, reached = _climb(
            np.vstack([own.mean(axis=0), pooled, np.quantile(own, _START_QUANTILES, axis=0)]), units
        )
        if not reached.any():
            detail = "The likelihood has no maximum that any start reaches: the units may share no relation."
            raise InputError("not_converged", f"{detail} Use `mean_group`.")
        profile = _Profile.at(ends[reached], units)
        best = int(np.argmax(profile.likelihood))
        theta, covariance = ends[reached][best], positive_inverse(profile.information[best])
        gap = own.mean(axis=0) - theta
        return PanelFit(
            theta,
            covariance,
            np.inf,
            units.slopes,
            units.rows,
            units.df,
            {"orders": list(orders)},
            adjustment=mean_of(profile.speed[best]),
            unit_adjustment=Estimates(profile.speed[best], np.sqrt(profile.speed_variance[best])),
            log_likelihood=float(profile.likelihood[best]),
            hausman=float(gap @ positive_inverse(between(own) - covariance) @ gap),
            notes=(_SEVERAL_MAXIMA,) if np.ptp(profile.likelihood) > 1e-3 else (),
        )


class DynamicFixedEffects(ArdlEstimator):
    """One ARDL regression for all units, with only D free by unit. θ's covariance is by the delta method."""

    name: Literal["dfe"] = "dfe"
    covariance: Literal["cluster", "model"] = Field(
        "cluster", description="The sandwich by unit, or the classical covariance."
    )

    caveat = Note(
        "interval_unreliable",
        "Dynamic fixed effects is biased if the units differ in their slopes or speeds, however large the panel. "
        "Compare with `robust_mean_group`.",
    )

    def fit(self, panel: Panel) -> PanelFit:
        orders, count = self.chosen_orders(panel), panel.count
        units = UnitModels.of(panel, orders)
        found = only(
            panel.by_sample(
                lambda sample: purged_factor(
                    [sample.deterministic], [*short_run_terms(sample, orders), *long_run_terms(sample)]
                )
            )
        )
        factors, rows = found["factor"], found["rows"].sum()
        coefficients, root, ssr = solved(stacked(factors[None]))
        df = rows - found["own"].sum() - coefficients.shape[1]
        if self.covariance == "model":
            middle = ssr[0] / df * np.eye(coefficients.shape[1])
        else:
            scores = np.vecmat(residuals_at(factors, coefficients), factors[..., :-1]) @ root[0]
            middle, df = scores.T @ scores * count * (rows - 1) / ((count - 1) * df), count - 1
        levels = slice(-len(panel.names), None)
        theta, gradient = long_run(coefficients[:, levels], root[:, levels])
        return PanelFit(
            theta[0],
            gradient[0] @ middle @ gradient[0].T,
            df,
            units.slopes,
            units.rows,
            units.df,
            {"orders": list(orders)},
            adjustment=Estimates.of(coefficients[0, -1:], root[0, -1:] @ middle @ root[0, -1:].T),
            unit_adjustment=units.adjustment,
            log_likelihood=float(log_likelihood(ssr, rows)[0]),
        )
