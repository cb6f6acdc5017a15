"""The request and answer of /v1/fractional."""

from typing import Literal

from pydantic import Field

from cointegrate.engine.systems.fractional.model import FEWEST_FREQUENCIES
from cointegrate.service.operations.bootstrapped import (
    BootstrapEcho,
    BootstrapFields,
    BootstrapTest,
    IntervalEstimate,
)
from cointegrate.service.operations.data import Response
from cointegrate.service.operations.examples import example

PseudoIv = Literal["piv", "fm_piv"]


class FractionalRequest(BootstrapFields):
    model_config = example(trend="ct", draws=199)

    bandwidth: int | None = Field(
        None,
        ge=FEWEST_FREQUENCIES,
        le=1_000_000,
        description="m, the number of low frequencies that are used. Default: T^0.65, rounded down.",
    )


class FractionalTests(Response):
    cointegration: BootstrapTest = Field(
        description="The least memory of the series, less the gap's. The null is that there is no relation."
    )
    equal_memory: BootstrapTest = Field(
        description="The greatest memory of the series, less the least. The null is that all are equal."
    )


class FractionalResult(BootstrapEcho):
    nobs: int = Field(description="T, the number of rows. None is lost to differencing.")
    bandwidth: int = Field(description="m, the number of frequencies.")
    memory: dict[str, IntervalEstimate] = Field(
        description="Each series' order of integration d: 0 for short memory, 1 for a random walk."
    )
    gap_memory: IntervalEstimate = Field(description="δ, the memory of `gap`. Shocks to it fade if δ < 1.")
    narrow_band: dict[str, float] = Field(
        description="The first-stage slopes, from the T^0.4 lowest frequencies."
    )
    coefficients: dict[str, IntervalEstimate] = Field(
        description="The long-run slopes, corrected for the gap's memory and for correlated shocks."
    )
    pseudo_iv: dict[PseudoIv, dict[str, IntervalEstimate]] = Field(
        description="The slopes of `piv` and `fm_piv`, for comparison. Their intervals presume short memory in "
        "the gap. A method that cannot be fitted is left out."
    )
    tests: FractionalTests = Field(description="Every draw estimates everything again.")
    index: list[str] = Field(description="The periods of `gap`.")
    gap: list[float] = Field(
        description="What the `narrow_band` slopes and the deterministic terms leave of y."
    )
