"""ARDL models whose long-run coefficients are common to all units."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from pydantic import Field

from cointegrate.engine.core.arrays import Array, BoolArray
from cointegrate.engine.core.columns import names_of
from cointegrate.engine.core.errors import InputError, Note
from cointegrate.engine.core.linalg import solve_positive
from cointegrate.engine.core.sample import Sample, Shape
from cointegrate.engine.panel.data import Figures, Panel
from cointegrate.engine.panel.estimators.ardl import (
    ArdlEstimator,
    UnitModels,
    log_likelihood,
    long_run,
    long_run_terms,
    short_run_terms,
)
from cointegrate.engine.panel.estimators.base import Estimates, PanelFit, mean_of, only, positive_inverse
from cointegrate.engine.panel.pooling import purged_factor, residuals_at, solved, stacked

_MOST_STEPS = 1000  # more give a flat likelihood time, but delay giving up on one with no maximum
_TOLERANCE = 1e-9  # of the change in θ, in standard errors
_START_QUANTILES = (0.5, 0.1, 0.25, 0.75, 0.9)  # more starts find more maxima, and take longer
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
        """For θ of shape (starts, k). Each unit regresses Δy on its deviation ξ, with σ_i² = SSR_i/rows.

        The arrays are (starts, units, k + 2), in the coordinates of the units' factors.
        """
        x, change = units.factors[..., :-2], units.factors[..., -1]
        xi = residuals_at(units.factors[..., :-1], theta[:, None])
        squares = (xi**2).sum(axis=2)
        speed = (xi * change).sum(axis=2) / squares
        errors = change - speed[..., None] * xi
        ssr = (errors**2).sum(axis=2)
        variance = ssr / units.rows
        purged = x - xi[..., None] * (np.vecmat(xi, x) / squares[..., None])[:, :, None]
        design = (purged * (speed / np.sqrt(variance))[..., None, None]).reshape(len(theta), -1, x.shape[2])
        score = -np.vecmat((errors / np.sqrt(variance)[..., None]).reshape(len(theta), -1), design)
        information = design.mT @ design
        step = solve_positive(information, score[..., None])[..., 0]
        likelihood = log_likelihood(ssr, units.rows).sum(axis=1)
        return _Profile(likelihood, step, information, speed, variance / squares)


def _climb(theta: Array, units: UnitModels) -> tuple[Array, BoolArray]:
    """From each start to a maximum, and whether it was reached. A step that goes downhill is halved."""
    profile = _Profile.at(theta, units)
    likelihood, step = profile.likelihood, profile.step
    done = np.zeros(len(theta), bool)
    for _ in range(_MOST_STEPS):
        moving = np.flatnonzero(~done & np.isfinite(step).all(axis=1))
        if not len(moving):
            break
        trial = _Profile.at(theta[moving] + step[moving], units)
        better = trial.likelihood >= likelihood[moving] - 1e-12 * units.rows.sum()
        length = (np.matvec(trial.information, step[moving]) * step[moving]).sum(axis=1)
        done[moving] = length < _TOLERANCE**2
        theta[moving[better]] += step[moving[better]]
        likelihood[moving[better]] = trial.likelihood[better]
        step[moving] = np.where(better[:, None], trial.step, step[moving] / 2)
    return theta, done


def with_common_slopes(units: UnitModels, theta: Array) -> PanelFit:
    """The mean group, with the slopes θ, (k,), and the speeds and the likelihood that go with them."""
    profile = _Profile.at(theta[None], units)
    return replace(
        units.mean_group(),
        slopes=theta,
        adjustment=mean_of(profile.speed[0]),
        unit_adjustment=Estimates(profile.speed[0], np.sqrt(profile.speed_variance[0])),
        log_likelihood=float(profile.likelihood[0] - units.rows @ np.log(units.model.sizes)),
        model=replace(units.model, slopes=theta),
    )


class PooledMeanGroup(ArdlEstimator):
    """The common θ of highest likelihood, with all else free by unit (Pesaran, Shin and Smith, 1999)."""

    name: Literal["pmg"] = "pmg"
    covariance: Literal["model"] = Field("model", description="The inverse of the information, as in xtpmg.")

    caveat = Note(
        "interval_unreliable",
        "The usual PMG interval is too narrow when adjustment is slow, and far too narrow when the slopes differ "
        "between units. Compare with `pooled_bewley`.",
    )

    def seconds(self, shape: Shape, count: int) -> float:
        """The units' regressions, and the climb from each start."""
        return super().seconds(shape, count) + 0.02 + 1e-4 * count * (shape.regressors + 2) ** 2

    def fit(self, panel: Panel) -> PanelFit:
        """Maximise the sum of the units' likelihoods from seven starts, and keep the highest maximum.

        The starts are the mean group, the fit with a common φ, and five quantiles of the units' θ̂_i.
        Hausman's statistic is d'(V_mg − V_pmg)⁻¹d for d = θ̂_mg − θ̂_pmg, and NaN unless V_mg − V_pmg is
        positive definite.
        """
        units = UnitModels.of(panel, self.chosen_orders(panel))
        mean_group = units.mean_group()
        coefficients, root, _ = solved(stacked(units.factors[None]))
        pooled = long_run(coefficients, root)[0]
        quantiles = np.quantile(units.slopes.values, _START_QUANTILES, axis=0)
        ends, reached = _climb(np.vstack([mean_group.slopes, pooled, quantiles]), units)
        if not reached.any():
            detail = "The likelihood has no maximum that any start reaches: the units may share no relation."
            raise InputError("not_converged", f"{detail} Use `mean_group`.")
        profile = _Profile.at(ends[reached], units)
        best = int(np.argmax(profile.likelihood))
        theta = ends[reached][best]
        covariance = positive_inverse(profile.information[best])
        gap = mean_group.slopes - theta
        return replace(
            with_common_slopes(units, theta),
            covariance=covariance,
            df=np.inf,
            hausman=float(gap @ positive_inverse(mean_group.covariance - covariance) @ gap),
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
        "Compare with `pooled_bewley`.",
    )

    def fit(self, panel: Panel) -> PanelFit:
        """OLS on all n rows, with K columns in all, those of every unit's D among them.

        `model` is SSR/(n − K)·(Z'Z)⁻¹. `cluster` is the sandwich by unit times N(n − 1)/((N − 1)(n − K)).
        """
        units = UnitModels.of(panel, self.chosen_orders(panel))

        def factor(sample: Sample) -> Figures:
            common = [*short_run_terms(sample, units.model.orders), *long_run_terms(sample)]
            return purged_factor([sample.deterministic], common)

        purged = only(panel.by_sample(factor))
        factors = purged["factor"]
        rows = purged["rows"].sum()
        coefficients, root, ssr = solved(stacked(factors[None]))
        df = rows - purged["own"].sum() - coefficients.shape[1]
        if self.covariance == "model":
            middle = ssr[0] / df * np.eye(coefficients.shape[1])
        else:
            scores = np.vecmat(residuals_at(factors, coefficients), factors[..., :-1]) @ root[0]
            middle = scores.T @ scores * panel.count * (rows - 1) / ((panel.count - 1) * df)
            df = panel.count - 1
        levels = slice(-len(panel.names), None)
        theta, gradient = long_run(coefficients[:, levels], root[:, levels])
        every = Estimates.of(coefficients[0], root[0] @ middle @ root[0].T)
        names = names_of(short_run_terms(panel.sample(panel.groups[0]), units.model.orders))
        short_run = {
            name: Estimates(every.values[[j]], every.std_errors[[j]]) for j, name in enumerate(names)
        }
        return replace(
            units.mean_group(),
            slopes=theta[0],
            covariance=gradient[0] @ middle @ gradient[0].T,
            df=df,
            adjustment=Estimates(every.values[-1:], every.std_errors[-1:]),
            model=replace(units.model, pooled_terms=short_run),
            log_likelihood=float(log_likelihood(ssr, rows)[0]),
        )
