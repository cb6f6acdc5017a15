"""Kernel estimates of the long-run covariance."""

from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np
from pydantic import Field

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.convolution import moving_sum
from cointegrate.engine.core.kernels import BandwidthRule, Kernel, automatic_bandwidth, lag_weights
from cointegrate.engine.core.linalg import cross, invert, remainder, solve_positive
from cointegrate.engine.core.options import Options
from cointegrate.engine.core.regression import projection_weights
from cointegrate.engine.core.sample import Sample

# The cap of Andrews and Monahan (1992). Nearer 1, (I − A)⁻¹ magnifies noise; lower, less persistence is removed.
LARGEST_ROOT = 0.97


class LagWindow(Options):
    """Weights w(j/b) for the autocovariances."""

    kernel: Kernel = Field("quadratic_spectral", description="The weight function w.")
    bandwidth: Annotated[float, Field(ge=0, le=1e9)] | BandwidthRule = Field(
        "andrews",
        description="b, or the rule that picks it. Newey-West with l lags is Bartlett with b = l + 1.",
    )

    def one_sided_sum(self, series: Array) -> tuple[Array, Array]:
        """Σ_{j≥0} w(j/b)Γ_j and b, where Γ_j = Σ_t e_{t−j}e_t'/n is not centred."""
        nobs = series.shape[2]
        if isinstance(self.bandwidth, str):
            bandwidth = automatic_bandwidth(series, self.kernel, self.bandwidth)
        else:
            bandwidth = np.array([self.bandwidth])
        smoothed = moving_sum(series, lag_weights(self.kernel, bandwidth, nobs))
        return cross(smoothed, series) / nobs, bandwidth.repeat(len(series) // len(bandwidth))


@dataclass(frozen=True, slots=True)
class LongRunCovariance:
    """Ω, Δ and Γ₀, each (replications, columns, columns), and the bandwidths that were chosen."""

    omega: Array  # Δ + Δ' − Γ₀
    delta: Array  # Σ_{j≥0} E e_{t−j}e_t'
    gamma0: Array
    choices: dict[str, Any]

    def conditional(self, sample: Sample, k: int = 0) -> tuple[Array, Array]:
        """g = Ω_xx⁻¹ω_xu and ω_uu − ω_ux g, where u is the first column and x the next k.

        The shapes are (replications, k, 1) and (replications,). With k = 0 the variance is ω_uu itself.
        """
        x = slice(1, 1 + k)
        slopes = solve_positive(self.omega[:, x, x], self.omega[:, x, :1])
        variance = self.omega[:, 0, 0] - (self.omega[:, :1, x] @ slopes)[:, 0, 0]
        detail = (
            "The estimated long-run covariance is not positive definite. The truncated and Tukey-Hanning "
            "kernels allow that, as does a very wide bandwidth; change `lrv`."
        )
        faulty = ~(variance > 1e-12 * np.abs(self.omega[:, 0, 0]))
        return slopes, sample.masked(variance, faulty, "indefinite_covariance", detail)


class LongRun(LagWindow):
    """How to estimate the long-run covariance."""

    prewhiten: bool | None = Field(
        None, description="Filter by a VAR(1) first. The default is true unless the bandwidth is a number."
    )
    one_sided: LagWindow | None = Field(None, description="Separate weights for the one-sided sum Δ.")

    def estimate(self, columns: Columns, strict: bool) -> LongRunCovariance:
        """Ω and Δ of the columns; Andrews (1991), with the prewhitening of Andrews and Monahan (1992).

        With e_t = Ae_{t−1} + v_t and B = (I − A)⁻¹: Ω = BΩ_vB' and Δ = Γ₀B' + B(Δ_v − Γ₀ᵥ − AC)B'.
        C = E e_{t−1}v_t' is zero unless a root of A was capped.
        """
        series, nobs = columns.values, columns.values.shape[2]
        prewhiten = isinstance(self.bandwidth, str) if self.prewhiten is None else self.prewhiten
        gamma0 = cross(series, series) / nobs
        if not prewhiten:
            omega, delta, choices = self._smooth(series, gamma0)
            return LongRunCovariance(omega, delta, gamma0, choices | {"prewhiten": False})
        rows, lagged = (columns.start + 1, columns.stop), [columns.lag(1)]
        scale = np.sqrt(gamma0.diagonal(0, 1, 2))
        units = scale[:, :, None] / scale[:, None, :]
        unitless = _cap_roots(projection_weights(columns, lagged, strict, rows).mT / units)
        transition = unitless * units  # A
        recolour = invert(np.eye(columns.width) - unitless) * units  # B
        shocks = remainder(columns, lagged, transition.mT, rows).values
        variance = cross(shocks, shocks) / (nobs - 1)
        omega, delta, choices = self._smooth(shocks, variance)
        leak = transition @ cross(series[:, :, :-1], shocks) / (nobs - 1)
        delta = (gamma0 + recolour @ (delta - variance - leak)) @ recolour.mT
        return LongRunCovariance(recolour @ omega @ recolour.mT, delta, gamma0, choices | {"prewhiten": True})

    def _smooth(self, series: Array, gamma0: Array) -> tuple[Array, Array, dict[str, Any]]:
        delta, bandwidth = self.one_sided_sum(series)
        omega = delta + delta.mT - gamma0
        choices: dict[str, Any] = {"bandwidth": bandwidth}
        if self.one_sided:
            delta, bandwidth = self.one_sided.one_sided_sum(series)
            choices["one_sided"] = {"bandwidth": bandwidth}
        return omega, delta, choices


LongRunOption = Annotated[
    LongRun, Field(description="Long-run covariance. Default: quadratic spectral, Andrews, prewhitened.")
]


def _cap_roots(transition: Array) -> Array:
    """Pull the eigenvalues beyond LARGEST_ROOT back to it. Unlike singular values they ignore units."""
    flat = transition.reshape(len(transition), -1)
    norms = np.vecdot(flat, flat)  # no squared root exceeds the squared Frobenius norm
    (suspects,) = ((norms > LARGEST_ROOT**2) & (norms < np.inf)).nonzero()
    if len(suspects):
        roots, vectors = np.linalg.eig(transition[suspects])
        excess = roots * (1 - LARGEST_ROOT / np.maximum(np.abs(roots), LARGEST_ROOT))
        capped = excess.any(axis=1) & (np.linalg.det(vectors) != 0)
        vectors = vectors[capped]
        transition[suspects[capped]] -= ((vectors * excess[capped, None, :]) @ np.linalg.inv(vectors)).real
    return transition
