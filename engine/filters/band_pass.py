"""Approximations to the ideal band-pass filter. The trend is all that lies outside the band."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.convolution import moving_sum
from cointegrate.engine.core.errors import InputError, Note
from cointegrate.engine.core.lags import check_order
from cointegrate.engine.filters.base import Decomposition, TrendFilter, assumed_frequency

Period = Annotated[float, Field(ge=2, le=1e9)]


class _BandPass(TrendFilter):
    low: Period | None = Field(
        None,
        description="The shortest period in the cycle. Default: 1.5 years, or 2 in `filter_iv` if no setting is given.",
    )
    high: Period | None = Field(None, description="The longest period in the cycle. Default: 8 years.")

    def as_instrument(self, periods_per_year: float | None) -> tuple[Self, tuple[Note, ...]]:
        """With `low` at 2, the cycle takes all the short periods, and the trend is a low-pass filter."""
        low = self._low(assumed_frequency(periods_per_year)[0])
        if self.is_bare or low == 2:
            return self.model_copy(update={"low": 2.0}), ()
        message = (
            f"The trend keeps every period below `low` ({low:g}), and with them the noise that makes x "
            "endogenous. Set `low` to 2."
        )
        return self, (Note("noisy_instrument", message),)

    def _low(self, frequency: float) -> float:
        return self.low or max(2.0, 1.5 * frequency)

    def passes(self) -> float:
        return 20.0

    def _ideal_weights(self, frequency: float, count: int) -> tuple[Array, dict[str, float]]:
        """B₀ = (b − a)/π and B_j = (sin jb − sin ja)/(πj), where a = 2π/high and b = 2π/low."""
        low = self._low(frequency)
        high = self.high or max(4.0, 8 * frequency)
        if low >= high:
            raise InputError("invalid_option", f"`low` ({low:g}) must be below `high` ({high:g}).", "low")
        lags = np.arange(count)
        weights = 2 / low * np.sinc(2 * lags / low) - 2 / high * np.sinc(2 * lags / high)
        return weights, {"low": low, "high": high}


class BaxterKing(_BandPass):
    """Baxter and King (1999): the ideal weights cut at ±K and shifted to sum to zero. K rows go at each end."""

    name: Literal["baxter_king"] = "baxter_king"
    lags: Annotated[int, Field(ge=1, le=1_000_000)] | None = Field(
        None, description="K. Default: three years."
    )

    instrument_scale = 0.5

    def decompose(self, series: Array, periods_per_year: float | None) -> Decomposition:
        frequency, notes = assumed_frequency(periods_per_year, self.low, self.high, self.lags)
        lags = self.lags or max(1, round(3 * frequency))
        check_order("lags", lags, series.shape[2], 0, 2)
        half, band = self._ideal_weights(frequency, lags + 1)
        weights = np.concatenate([half[:0:-1], half])
        cycle = moving_sum(series - series[:, :, :1], (weights - weights.mean())[None])[:, :, 2 * lags :]
        return Decomposition(cycle, lags, band | {"lags": lags}, notes, cutoff=band["high"])


class ChristianoFitzgerald(_BandPass):
    """Christiano and Fitzgerald (2003): the ideal filter on the series extended as a random walk."""

    name: Literal["christiano_fitzgerald"] = "christiano_fitzgerald"
    drift: bool = Field(True, description="First remove the line through the first and last observations.")

    def decompose(self, series: Array, periods_per_year: float | None) -> Decomposition:
        frequency, notes = assumed_frequency(periods_per_year, self.low, self.high)
        nobs = series.shape[2]
        weights, band = self._ideal_weights(frequency, nobs)
        weights[0] /= 2  # the backward and the forward pass each take half of the current value
        level = series - series[:, :, :1]
        if self.drift:
            level = level - level[:, :, -1:] * np.linspace(0, 1, nobs)
        cycle = moving_sum(level, weights[None]) + moving_sum(level[:, :, ::-1], weights[None])[:, :, ::-1]
        # Each half sums to zero, which gives the weight on all the values beyond the sample.
        cycle -= level[:, :, -1:] * np.cumsum(weights)[::-1]
        return Decomposition(cycle, 0, band, notes, cutoff=band["high"])
