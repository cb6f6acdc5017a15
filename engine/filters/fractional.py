"""Fractional differencing."""

from typing import Literal

import numpy as np
from pydantic import Field

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.convolution import fractional_difference
from cointegrate.engine.filters.base import Decomposition, TrendFilter


class FractionalDifference(TrendFilter):
    """The cycle is (1 − L)^d y_t with zeros before the sample; the trend is the rest, a sum of past values."""

    name: Literal["fractional_difference"] = "fractional_difference"
    d: float = Field(1.0, ge=-2, le=3, description="The order of differencing.")

    def passes(self) -> float:
        return 12.0

    def decompose(self, series: Array, periods_per_year: float | None) -> Decomposition:
        return Decomposition(fractional_difference(series, np.array([self.d])))
