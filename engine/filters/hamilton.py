"""Hamilton's (2018) regression filter."""

from typing import Annotated, Literal

from pydantic import Field

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.deterministic import polynomial
from cointegrate.engine.core.lags import check_order
from cointegrate.engine.core.regression import purge
from cointegrate.engine.filters.base import Decomposition, TrendFilter, assumed_frequency


class Hamilton(TrendFilter):
    """The cycle is the residual of y_t on 1, y_{t−h}, ..., y_{t−h−p+1}. The first h + p − 1 rows are lost."""

    name: Literal["hamilton"] = "hamilton"
    horizon: Annotated[int, Field(ge=1, le=1_000_000)] | None = Field(
        None, description="h. Default: two years."
    )
    lags: Annotated[int, Field(ge=1, le=400)] | None = Field(
        None, description="p. Default: one year, but at most 12."
    )

    instrument_scale = 0.25

    def passes(self) -> float:
        return 3 + (self.lags or 12) ** 2 / 20

    def decompose(self, series: Array, periods_per_year: float | None) -> Decomposition:
        frequency, notes = assumed_frequency(periods_per_year, self.horizon, self.lags)
        horizon = self.horizon or max(1, round(2 * frequency))
        lags = self.lags or min(12, max(1, round(frequency)))
        size, width, nobs = series.shape
        check_order("horizon", horizon, nobs, 2, 1)
        check_order("lags", lags, nobs - horizon + 1, 1, 2)
        level = Columns(("the series",), series.reshape(-1, 1, nobs))
        past = [polynomial("c", nobs), *level.lags(horizon, horizon + lags - 1)]
        cycle = purge(level, past, strict=False)
        choices = {"horizon": horizon, "lags": lags}
        return Decomposition(cycle.values.reshape(size, width, -1), cycle.start, choices, notes)
