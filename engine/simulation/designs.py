"""The data-generating processes of the papers. Every series starts from zero, before the burn-in."""

from collections.abc import Mapping
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from cointegrate.engine.core.arrays import Array, compiled, dense
from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.convolution import fractional_difference
from cointegrate.engine.core.deterministic import TREND_TERMS, Trend
from cointegrate.engine.core.options import Options, Order
from cointegrate.engine.core.random import normals
from cointegrate.engine.core.recursion import autoregression, vector_autoregress
from cointegrate.engine.core.sample import Sample, Shape

Observations = Annotated[int, Field(ge=10, le=10_000_000, description="T, after the burn-in.")]
BurnIn = Annotated[Order, Field(description="Observations generated first and thrown away.")]
Correlation = Annotated[float, Field(gt=-1, lt=1)]
Moderate = Annotated[float, Field(ge=-1e6, le=1e6)]
Positive = Annotated[float, Field(ge=1e-6, le=1e6)]


class Design(Options):
    """A data-generating process for y and x. A subclass supplies `truth` and `draw`."""

    nobs: Observations = 100
    burn_in: BurnIn = 100

    @property
    def regressors(self) -> int:
        """k, the number of x."""
        return 1

    @property
    def length(self) -> int:
        """How many shocks each series needs."""
        return self.nobs + self.burn_in

    def truth(self) -> Array | None:
        """β, if there is exactly one relation."""
        raise NotImplementedError

    def is_cointegrated(self) -> bool:
        """Whether the process has a long-run relation at these parameters."""
        return True

    def draw(self, random: np.random.Generator, size: int, trend: Trend, cointegrated: bool = True) -> Sample:
        """`size` replications. Without `cointegrated`, the same shocks with the error correction switched off."""
        raise NotImplementedError

    def shape(self, trend: Trend) -> Shape:
        """The shape of one replication's sample, with these trend terms."""
        return Shape(self.nobs, self.regressors, len(TREND_TERMS[trend]))

    def _sample(self, y: Array, x: Array, trend: Trend, further: Mapping[str, Array] | None = None) -> Sample:
        """Cut the burn-in from y (replications, time), x (replications, k, time) and any instruments."""
        names = tuple(f"x{j + 1}" for j in range(self.regressors))
        x = dense(x[:, :, -self.nobs :])
        instruments = {name: series[:, -self.nobs :] for name, series in (further or {}).items()}
        instruments |= {name: x[:, j] for j, name in enumerate(names)}
        outcome = Columns(("y",), dense(y[:, None, -self.nobs :]))
        return Sample(outcome, Columns(names, x), trend, instruments=instruments)


def var_paths(forcing: Array, matrices: Array, start: int) -> Array:
    """Run z_t = Σ_j A_j z_{t−j} + forcing_t from row `start` on, and return (replications, series, time).

    `forcing` is (time, series, replications), and may be overwritten. Its rows before `start` are the initial values.
    `matrices` is (lags, series, series).
    """
    paths = dense(forcing)
    vector_autoregress(paths, dense(matrices), start)
    return paths.transpose(2, 1, 0)


@compiled("f8[:,:,::1](f8[:,:,::1], f8[:,::1], f8[:,::1])")
def _mix(shocks: Array, now: Array, before: Array) -> Array:
    """now·e_t + before·e_{t−1} for two series of shocks: (2, replications, time)."""
    mixed = np.empty_like(shocks)
    for r in range(shocks.shape[1]):
        first, second = shocks[0, r], shocks[1, r]
        for i in range(2):
            out = mixed[i, r]
            a, b = now[i, 0], now[i, 1]
            c, d = before[i, 0], before[i, 1]
            out[0] = a * first[0] + b * second[0]
            for t in range(len(out) - 1):
                out[t + 1] = a * first[t + 1] + b * second[t + 1] + c * first[t] + d * second[t]
    return mixed


def _correlated_pair(shocks: Array, correlation: float, theta: Array) -> Array:
    """ε_t + θε_{t−1}, where the two ε have unit variance and this correlation."""
    root = np.array([[1, 0], [correlation, np.sqrt(1 - correlation**2)]])
    return _mix(shocks, root, theta @ root)


class PhillipsLoretan(Design):
    """y = 2x + u₁ and Δx = u₂, with u_t = ε_t + θε_{t−1}: section 4 of Bårdsen and Haldrup."""

    name: Literal["phillips_loretan"] = "phillips_loretan"
    theta: tuple[tuple[Moderate, Moderate], tuple[Moderate, Moderate]] = Field(
        ((0.3, 0.4), (0.8, 0.6)), description="The moving-average matrix, by rows."
    )
    sigma21: Correlation = Field(0.5, description="The correlation of ε₁ and ε₂, which have unit variance.")

    def truth(self) -> Array:
        """β = 2."""
        return np.array([2.0])

    def draw(self, random: np.random.Generator, size: int, trend: Trend, cointegrated: bool = True) -> Sample:
        """`size` replications. Without `cointegrated`, u₁ is cumulated into a random walk."""
        errors = _correlated_pair(normals(random, 2, size, self.length), self.sigma21, np.array(self.theta))
        x = dense(autoregression(errors[1])[:, self.burn_in :])
        y = 2 * x
        y += (errors[0] if cointegrated else autoregression(errors[0]))[:, self.burn_in :]
        return self._sample(y, x[:, None], trend)


class HansenPhillips(Design):
    """y = 2x + u and x = z + u, with u an AR(1) and z a random walk: their (10). z is the instrument `z1`."""

    name: Literal["hansen_phillips"] = "hansen_phillips"
    sigma: Positive = Field(1.0, description="The standard deviation of Δz: the signal-noise ratio.")
    theta: Correlation = Field(0.5, description="The correlation of the shocks to u and z.")
    rho: float = Field(0.7, gt=-1, le=1, description="The root of u. At 1 there is no cointegration.")

    def truth(self) -> Array:
        """β = 2."""
        return np.array([2.0])

    def is_cointegrated(self) -> bool:
        """Whether u is stationary."""
        return self.rho < 1

    def draw(self, random: np.random.Generator, size: int, trend: Trend, cointegrated: bool = True) -> Sample:
        """`size` replications. Without `cointegrated`, ρ is 1."""
        shocks = _correlated_pair(normals(random, 2, size, self.length), self.theta, np.zeros((2, 2)))
        error = autoregression(shocks[0], self.rho if cointegrated else 1.0)
        walk = autoregression(self.sigma * shocks[1])
        x = walk + error
        return self._sample(2 * x + error, x[:, None], trend, {"z1": walk})


class FractionalEcm(Design):
    """y = x + u, u_t = (a − β)ε_t + (1 + b)u_{t−1} + η_t and Δ^d x = ε: (25) to (27) of Marmol et al."""

    name: Literal["fractional_ecm"] = "fractional_ecm"
    burn_in: BurnIn = 50
    a_minus_beta: Moderate = Field(-2.0, description="The short-run less the long-run effect of x.")
    b: float = Field(
        -0.2, gt=-2, le=0, description="The speed of adjustment. At 0 there is no cointegration."
    )
    d: float = Field(1.0, ge=0, le=2.5, description="The order of integration of x.")
    presample: Order = Field(0, description="Further past shocks that enter Δx when d is not 1.")

    @property
    def length(self) -> int:
        """How many shocks x needs, with those of the presample."""
        return super().length + self.presample

    def truth(self) -> Array:
        """β = 1."""
        return np.array([1.0])

    def is_cointegrated(self) -> bool:
        """Whether y adjusts."""
        return self.b < 0

    def draw(self, random: np.random.Generator, size: int, trend: Trend, cointegrated: bool = True) -> Sample:
        """`size` replications, with independent standard normal ε and η. Without `cointegrated`, b is 0."""
        shocks = normals(random, size, 1, self.length)
        noise = normals(random, size, self.length - self.presample)
        noise += self.a_minus_beta * shocks[:, 0, self.presample :]
        x = autoregression(fractional_difference(shocks, np.array([1 - self.d]))[:, :, self.presample :])
        return self._sample(x[:, 0] + autoregression(noise, 1 + self.b if cointegrated else 1.0), x, trend)


class Kremers(Design):
    """Δy_t = φΣΔx_t + δ(y − Σx)_{t−1} + v_t, with independent random walks x: (20) of Enders, Im and Lee."""

    name: Literal["kremers"] = "kremers"
    burn_in: BurnIn = 50
    k: int = Field(1, ge=1, le=1000, description="The number of regressors.")
    phi: Moderate = Field(1.0, description="The short-run effect of each x.")
    s: Positive = Field(1.0, description="The standard deviation of Δx; that of v is one.")
    delta: float = Field(
        0.0, gt=-2, le=0, description="The speed of adjustment. At 0 there is no cointegration."
    )

    @property
    def regressors(self) -> int:
        """k, the number of x."""
        return self.k

    def truth(self) -> Array:
        """Every slope is 1."""
        return np.ones(self.k)

    def is_cointegrated(self) -> bool:
        """Whether y adjusts."""
        return self.delta < 0

    def draw(self, random: np.random.Generator, size: int, trend: Trend, cointegrated: bool = True) -> Sample:
        """`size` replications, through u = y − Σx: u_t = (1 + δ)u_{t−1} + (φ − 1)ΣΔx_t + v_t.

        Without `cointegrated`, δ is 0.
        """
        steps = self.s * normals(random, size, self.k, self.length)
        noise = normals(random, size, self.length) + (self.phi - 1) * steps.sum(axis=1)
        x = autoregression(steps)
        error = autoregression(noise, 1 + self.delta if cointegrated else 1.0)
        return self._sample(x.sum(axis=1) + error, x, trend)
