"""A data-generating process for panels, with the features that break the usual methods."""

from typing import Annotated, Literal

import numpy as np
from pydantic import AfterValidator, Field

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.columns import no_columns
from cointegrate.engine.core.deterministic import TREND_TERMS, Trend
from cointegrate.engine.core.options import Options
from cointegrate.engine.core.random import normals
from cointegrate.engine.core.recursion import autoregression
from cointegrate.engine.panel.assembly import grouped
from cointegrate.engine.panel.data import Panel, PanelTrend, UnitShape
from cointegrate.engine.simulation.designs import BurnIn, Correlation, Moderate, Observations, Positive


def _ascending(pair: tuple[float, float]) -> tuple[float, float]:
    if pair[0] > pair[1]:
        raise ValueError("give the lower end first")
    return pair


Root = Annotated[float, Field(gt=-1, le=1)]
Ascending = AfterValidator(_ascending)


class PanelDesign(Options):
    """y_it = β_i Σx_it + u_it, with Δx = drift + v + γ_i h and u_t = ρ_i u_{t−1} + ε_t.

    v and e belong to a unit, and h and f are common; all are N(0, 1). With c for `endogeneity`, ε is an AR(1) in
    c(v + λ_i h) + √(1 − c²)(e + λ_i f). The loadings γ_i and λ_i, and β_i and ρ_i, are drawn in each replication.
    The first Δx also gets `feedback`·(1 − ρ_i)u_{t−1}. `x_root`, `x_noise` and `common_serial` depart from this.
    """

    name: Literal["panel"] = "panel"
    units: int = Field(20, ge=2, le=100_000, description="N.")
    nobs: Observations = 40
    burn_in: BurnIn = 50
    k: int = Field(1, ge=1, le=50, description="The number of regressors.")
    rho: Annotated[tuple[Root, Root], Ascending] = Field(
        (0.7, 0.9), description="The range of the uniform ρ_i. At (1, 1) there is no cointegration."
    )
    serial: Correlation = Field(0.0, description="The autoregressive coefficient of ε.")
    endogeneity: Correlation = Field(0.0, description="The correlation of ε with the shocks of the first x.")
    feedback: float = Field(
        0.0,
        ge=0,
        le=1,
        description="The share of each correction of u that the first x makes, in place of y.",
    )
    drift: Moderate = Field(0.0, description="The mean change of each x.")
    x_root: Root = Field(1.0, description="The autoregressive root of each x. Below 1, x is stationary.")
    x_noise: float = Field(
        0.0, ge=0, le=1e6, description="The standard deviation of an error with which each x is measured."
    )
    slope: Moderate = Field(1.0, description="The mean of β_i. At 0, x is irrelevant.")
    slope_spread: float = Field(0.0, ge=0, le=1e6, description="The standard deviation of β_i.")
    factor_x: bool = Field(False, description="Whether x has the common shock γ_i h.")
    factor_u: bool = Field(False, description="Whether ε has the common shocks λ_i h and λ_i f.")
    common_trend: Literal["none", "u", "both"] = Field(
        "none", description="Add the random walk λ_i Σf to u, or to both u and x."
    )
    common_serial: Correlation = Field(
        0.0, description="Makes h and f smooth: an AR(1) in their shocks, with this coefficient."
    )
    loadings: Annotated[tuple[Moderate, Moderate], Ascending] = Field(
        (0.5, 1.5), description="The range of the uniform γ_i and λ_i."
    )
    variance_shift: Positive = Field(
        1.0, description="Multiplies every shock in the second half of the dates."
    )
    ragged: float = Field(
        0.0, ge=0, le=0.35, description="Each unit loses up to this share of the dates at each end."
    )
    time_effects: bool = Field(
        False, description="Whether each date's mean is subtracted before any method runs."
    )

    @property
    def length(self) -> int:
        """How many shocks each series needs."""
        return self.units * (self.nobs + self.burn_in)

    def truth(self) -> Array:
        """The mean slopes, which are all `slope`: (k,)."""
        return np.full(self.k, self.slope)

    def shape(self, trend: Trend) -> UnitShape:
        """The shape of a unit that loses no dates."""
        return UnitShape(self.nobs, self.k, len(TREND_TERMS[trend]))

    def levels(self, random: np.random.Generator) -> Array:
        """One replication of the process above, after the burn-in: (units, y and x, time).

        Along the second axis of the shocks, position 0 holds e or f, and the others v or h for each x.
        """
        count = self.units
        length = self.nobs + self.burn_in
        scale = np.where(np.arange(length) < length - self.nobs // 2, 1.0, self.variance_shift)
        idiosyncratic = normals(random, count, 1 + self.k, length) * scale
        common = autoregression(normals(random, 1 + self.k, length) * scale, self.common_serial)
        loadings = random.uniform(*self.loadings, (count, 1 + self.k, 1))
        mixed = idiosyncratic[:, :2] + self.factor_u * loadings[:, :1] * common[:2]
        errors = self.endogeneity * mixed[:, 1] + np.sqrt(1 - self.endogeneity**2) * mixed[:, 0]
        errors = autoregression(errors, self.serial)
        roots = random.uniform(*self.rho, count)
        for t in range(1, length):
            errors[:, t] += roots * errors[:, t - 1]
        common_walk = loadings[:, :1] * np.cumsum(common[0])
        shocks_to_x = self.drift + idiosyncratic[:, 1:] + self.factor_x * loadings[:, 1:] * common[1:]
        x = autoregression(shocks_to_x, self.x_root)
        x[:, 0, 1:] += self.feedback * (1 - roots[:, None]) * np.cumsum(errors[:, :-1], axis=1)
        x += (self.common_trend == "both") * common_walk
        slopes = self.slope + self.slope_spread * normals(random, count, 1)
        y = slopes * x.sum(axis=1) + errors + (self.common_trend != "none") * common_walk[:, 0]
        if self.x_noise:
            x += self.x_noise * normals(random, *x.shape)
        return np.concatenate([y[:, None], x], axis=1)[:, :, -self.nobs :]

    def draw(self, random: np.random.Generator, trend: PanelTrend) -> Panel:
        """One replication as a panel, in which each unit has lost its `ragged` ends."""
        levels = self.levels(random)
        time = np.arange(self.nobs)
        early, late = random.integers(int(self.ragged * self.nobs) + 1, size=(2, self.units))
        present = (time >= early[:, None]) & (time < self.nobs - late[:, None])
        rows = levels.swapaxes(0, 1)[:, present]
        starts, lengths = early - early.min(), present.sum(axis=1)
        groups = grouped(rows, starts, lengths, lambda rows: no_columns(rows.shape[1]))
        return Panel(("y", *(f"x{j + 1}" for j in range(self.k))), tuple(groups), trend, self.time_effects)
