"""The Hodrick-Prescott filter and its one-sided and boosted forms.

The trend minimises Σ(y_t − τ_t)² + λΣ(Δ²τ_t)². The usual banded system loses all accuracy as λ nears 1e16,
so the same trend is found as the Kalman smoother of y_t = τ_t + ε_t, Δ²τ_t = η_t, var ε/var η = λ, with an
exact diffuse start (Harvey and Jaeger, 1993; Durbin and Koopman, 2012, section 4.5).
"""

from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from cointegrate.engine.core.arrays import Array, compiled, dense
from cointegrate.engine.core.errors import Note
from cointegrate.engine.filters.base import Decomposition, TrendFilter, assumed_frequency, period_at

_MOST_BOOSTS = 100


@compiled("f8[:,::1](f8, i8)")
def _gains(smoothing: float, nobs: int) -> Array:
    """Per period, the share of the forecast error that is noise and the share that moves the slope.

    They do not depend on the data, and the rows stop once they have settled.
    """
    noise, shock = smoothing / (1 + smoothing), 1 / (1 + smoothing)
    var_level, covariance, var_slope = noise, noise, 2 * noise  # of (τ₂, τ₂ − τ₁), given y₁ and y₂
    gains = np.zeros((nobs, 2))
    for t in range(2, nobs):
        var_level = var_level + 2 * covariance + var_slope + shock  # predict
        covariance = covariance + var_slope + shock
        var_slope = var_slope + shock
        gains[t, 0], gains[t, 1] = noise / (var_level + noise), covariance / (var_level + noise)
        if gains[t, 0] == gains[t - 1, 0] and gains[t, 1] == gains[t - 1, 1]:
            return gains[: t + 1].copy()
        var_level *= gains[t, 0]  # update on y_t
        var_slope -= covariance * gains[t, 1]
        covariance *= gains[t, 0]
    return gains


@compiled("f8[:,::1](f8[:,::1], f8[:,::1], b1)")
def _cycles(series: Array, gains: Array, two_sided: bool) -> Array:
    """y − τ of each (series, time) row: the Kalman filter forwards and, if `two_sided`, the smoother backwards."""
    count, nobs = series.shape
    last = gains.shape[0] - 1
    cycles = np.zeros((count, nobs))
    for i in range(count):
        y, cycle = series[i], cycles[i]
        slope = y[1] - y[0]
        for t in range(2, nobs):
            row = min(t, last)
            error = y[t] - y[t - 1] + cycle[t - 1] - slope
            cycle[t] = gains[row, 0] * error
            slope += gains[row, 1] * error
        if two_sided:
            on_level = on_slope = 0.0  # what the later errors say about the state
            for t in range(nobs - 1, 1, -1):
                row = min(t, last)
                cycle[t] -= (1 - gains[row, 0]) * on_level + gains[row, 1] * on_slope
                on_level += cycle[t]
                on_slope += on_level
            cycle[0], cycle[1] = on_slope, -on_level - on_slope
    return cycles


def hp_cycle(series: Array, smoothing: float, two_sided: bool = True) -> Array:
    """y − τ along the last axis, for λ = `smoothing`. One-sided, τ_t uses only the data up to t."""
    nobs = series.shape[-1]
    return _cycles(dense(series).reshape(-1, nobs), _gains(smoothing, nobs), two_sided).reshape(series.shape)


def default_smoothing(periods_per_year: float) -> float:
    """λ = 1600·(periods per year/4)⁴, the rule of Ravn and Uhlig (2002)."""
    return min(1600 * (periods_per_year / 4) ** 4, 1e26)


def _cutoff(smoothing: float, passes: Array | float = 1.0) -> Array:
    """The period of which half stays in the cycle after this many passes.

    One pass leaves the share λg²/(1 + λg²) of a wave in the cycle, where g = 4 sin²(π/period).
    """
    share = 0.5 ** (1 / passes)
    with np.errstate(divide="ignore"):
        return period_at(np.sqrt(np.divide(share / (1 - share), smoothing)))


class _Smoothed(TrendFilter):
    smoothing: Annotated[float, Field(ge=0, le=1e30)] | None = Field(
        None,
        alias="lambda",
        description="Smoothing. The default is 1600·(periods per year/4)⁴; `filter_iv` takes its own from the data.",
    )

    def _smoothing(self, periods_per_year: float | None) -> tuple[float, tuple[Note, ...]]:
        frequency, notes = assumed_frequency(periods_per_year, self.smoothing)
        return default_smoothing(frequency) if self.smoothing is None else self.smoothing, notes


class HodrickPrescott(_Smoothed):
    """The Hodrick-Prescott filter."""

    name: Literal["hp"] = "hp"

    def decompose(self, series: Array, periods_per_year: float | None) -> Decomposition:
        smoothing, notes = self._smoothing(periods_per_year)
        cycle, cutoff = hp_cycle(series, smoothing), _cutoff(smoothing)
        return Decomposition(cycle, choices={"lambda": smoothing}, notes=notes, cutoff=cutoff)


class OneSidedHodrickPrescott(_Smoothed):
    """At each date, the last point of the HP trend of the data up to that date."""

    name: Literal["hp_one_sided"] = "hp_one_sided"

    def decompose(self, series: Array, periods_per_year: float | None) -> Decomposition:
        smoothing, notes = self._smoothing(periods_per_year)
        return Decomposition(hp_cycle(series, smoothing, False), choices={"lambda": smoothing}, notes=notes)


class BoostedHodrickPrescott(_Smoothed):
    """The HP filter applied again and again to its own cycle (Phillips and Shi, 2021)."""

    name: Literal["hp_boosted"] = "hp_boosted"
    iterations: Annotated[int, Field(ge=1, le=1000)] | Literal["bic"] = Field(
        "bic",
        description="Passes of the filter, or `bic` to stop, series by series, when the criterion rises.",
    )

    def passes(self) -> float:
        return 2.0 * (_MOST_BOOSTS if self.iterations == "bic" else self.iterations)

    def decompose(self, series: Array, periods_per_year: float | None) -> Decomposition:
        smoothing, notes = self._smoothing(periods_per_year)
        cycle = hp_cycle(series, smoothing)
        if self.iterations == "bic":
            passes = _boost_by_bic(cycle, smoothing)
        else:
            passes = np.full(series.shape[:2], float(self.iterations))
            for _ in range(self.iterations - 1):
                cycle = hp_cycle(cycle, smoothing)
        cutoff = _cutoff(smoothing, passes)
        return Decomposition(cycle, 0, {"lambda": smoothing}, notes, {"iterations": passes}, cutoff)


def _boost_by_bic(cycle: Array, smoothing: float) -> Array:
    """Boost `cycle` in place while c_m'c_m/c₁'c₁ + log T·tr(I − (I − S)^m)/tr(I − S) falls; return each m.

    The traces use the free-beam frequencies π(j + ½)/T in place of the eigenvalues of a T×T matrix.
    """
    nobs = cycle.shape[2]
    roughness = smoothing * (2 * np.sin(np.pi * (np.arange(1, nobs - 1) + 0.5) / (2 * nobs))) ** 4
    response = roughness / (1 + roughness)
    penalty = np.log(nobs) / response.sum()
    remaining = response  # the eigenvalues of (I − S)^m
    first_ssr = (cycle**2).sum(axis=2)
    criterion = np.full(first_ssr.shape, 1 + penalty * (nobs - remaining.sum()))
    passes, active = np.ones(first_ssr.shape), np.ones(first_ssr.shape, bool)
    for _ in range(_MOST_BOOSTS - 1):
        candidate, remaining = hp_cycle(cycle, smoothing), remaining * response
        next_criterion = (candidate**2).sum(axis=2) / first_ssr + penalty * (nobs - remaining.sum())
        active &= next_criterion < criterion
        if not active.any():
            break
        cycle[active], criterion = candidate[active], next_criterion
        passes += active
    return passes
