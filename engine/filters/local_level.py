"""The local-level model: a random walk observed with white noise (Harvey, 1989)."""

from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from cointegrate.engine.core.arrays import Array, compiled, dense
from cointegrate.engine.core.minimise import minimise
from cointegrate.engine.filters.base import Decomposition, TrendFilter, period_at


@compiled("f8[::1](f8[:,::1], f8[::1], f8[:,::1])")
def _smooth(series: Array, ratios: Array, noise: Array) -> Array:
    """Fill `noise` with the smoothed irregular, and return −2 log L with the scale concentrated out."""
    count, nobs = series.shape
    deviance, noise_share = np.empty(count), np.empty(nobs)
    for i in range(count):
        y, cycle = series[i], noise[i]
        cycle[0] = squares = log_variances = log_variance = 0.0
        noise_share[0] = 0.0
        for t in range(1, nobs):
            variance = 2 - noise_share[t - 1] + ratios[i]
            noise_share[t] = 1 / variance
            if noise_share[t] != noise_share[t - 1]:
                log_variance = np.log(variance)
            error = y[t] - y[t - 1] + cycle[t - 1]
            cycle[t] = noise_share[t] * error
            squares += error * cycle[t]
            log_variances += log_variance
        deviance[i] = (nobs - 1) * np.log(squares) + log_variances
        later = 0.0
        for t in range(nobs - 1, -1, -1):
            cycle[t] -= (1 - noise_share[t]) * later
            later += cycle[t]
    return deviance


class LocalLevel(TrendFilter):
    """The smoothed level of y_t = μ_t + ε_t, Δμ_t = η_t, as Bårdsen and Haldrup suggest."""

    name: Literal["local_level"] = "local_level"
    signal_to_noise: Annotated[float, Field(ge=0, le=1e12)] | None = Field(
        None, description="var η / var ε. By default each series gets its maximum-likelihood value."
    )

    def passes(self) -> float:
        return 80.0

    def decompose(self, series: Array, periods_per_year: float | None) -> Decomposition:
        flat = dense(series).reshape(-1, series.shape[2])
        cycle = np.empty_like(flat)
        if self.signal_to_noise is None:
            grid = np.linspace(-18.0, 18.0, 19)
            log_ratios = minimise(lambda log_ratio: _smooth(flat, np.exp(log_ratio), cycle), grid, len(flat))
            ratios = np.exp(log_ratios)
        else:
            ratios = np.full(len(flat), self.signal_to_noise)
        _smooth(flat, ratios, cycle)
        ratios = ratios.reshape(series.shape[:2])
        estimates = {"signal_to_noise": ratios}
        return Decomposition(cycle.reshape(series.shape), estimates=estimates, cutoff=period_at(ratios))
