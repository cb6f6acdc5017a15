"""The request and answer of /v1/threshold."""

from typing import Literal

from pydantic import Field

from cointegrate.engine.core.lags import Lags, MaxLags
from cointegrate.engine.core.options import Number
from cointegrate.engine.systems.threshold.base import ModelName
from cointegrate.service.operations.bootstrapped import (
    BootstrapEcho,
    BootstrapFields,
    BootstrapTest,
    IntervalEstimate,
)
from cointegrate.service.operations.data import Response
from cointegrate.service.operations.examples import example

RegimeName = Literal["below", "inside", "above"]


class ThresholdRequest(BootstrapFields):
    model_config = example(draws=199)

    model: ModelName = Field(
        "kink",
        description="`kink`: the gap returns to a level of its own, at one speed from below and another from "
        "above. `tar`: it returns to zero. `mtar`: its speed depends on whether it last rose or fell. `band`: it "
        "has a third speed near zero. `vecm`: every coefficient of a VECM switches.",
    )
    lags: Lags = "bic"
    max_lags: MaxLags = None
    beta: list[Number] | None = Field(None, description="Known slopes, one for each x. Default: estimated.")
    threshold: Number | list[Number] | None = Field(
        None,
        description="A known threshold; for `band` two, on either side of zero. It is measured from the gap's mean, "
        "unless `trend` is `n`. In `vecm` it is a level of y − β'x, so give `beta` too. Default: searched.",
    )
    trim: float = Field(
        0.15, gt=0, lt=0.5, description="The least share of rows that the search leaves in a regime."
    )


class ThresholdSlope(Response):
    estimate: float = Field(description="By OLS, or Johansen's in `vecm`; or the given `beta`.")


class ThresholdAdjustment(Response):
    estimate: float = Field(description="The series' change for each unit of the gap in the period before.")
    std_error: float = Field(description="Classical, or White's in `vecm`. It takes the threshold as known.")


class ThresholdRegime(Response):
    nobs: int = Field(description="The rows in this regime.")
    rho: IntervalEstimate = Field(description="The gap's speed: −0.2 closes a fifth of it in a period.")
    corrected_rho: float = Field(
        description="The speed once the level at which the gap rests is estimated, and a small regime may shrink "
        "below `trim`. It has less bias than `rho`, and the interval of `rho` is built around it."
    )
    half_life: float | None = Field(
        description="log ½/log|1 + ρ| periods, within this regime and without lags. Null unless the gap shrinks."
    )
    adjustment: dict[str, ThresholdAdjustment] = Field(description="Which series close the gap.")


class ThresholdTests(Response):
    cointegration: BootstrapTest | None = Field(description="Φ, of the null of no relation. Null in `vecm`.")
    linearity: BootstrapTest = Field(description="F, or sup-LM in `vecm`, of the null of one speed.")


class ThresholdPath(Response):
    """The rows of the regression."""

    index: list[str] = Field(description="The period of `gap`, which is t − 1.")
    gap: list[float] = Field(description="The gap at t − 1.")
    regime: list[RegimeName] = Field(description="The regime in force at t.")
    pull: list[float] = Field(description="The change in the gap at t that its level accounts for.")
    residuals: list[float] = Field(
        description="The change in the gap at t that the model leaves unexplained."
    )


class ThresholdResult(BootstrapEcho):
    model: ModelName = Field(description="The model that was fitted.")
    nobs: int = Field(description="N, the rows of the regression.")
    lags: int = Field(description="Lagged differences.")
    trim: float | None = Field(description="Null if the threshold was given.")
    coefficients: dict[str, ThresholdSlope] = Field(description="The long-run slopes.")
    gap_offset: float = Field(
        description="The mean of what was taken from y − β'x to leave the gap, such as its constant. Add it to a "
        "threshold to get a level of y − β'x."
    )
    thresholds: list[float] = Field(description="Ascending. A row at a threshold is in the regime above it.")
    ssr: float | None = Field(description="Of the gap's regression. Null in `vecm`.")
    log_likelihood: float | None = Field(description="Gaussian. Only in `vecm`.")
    tests: ThresholdTests = Field(
        description="Every draw repeats the search for the slopes and the thresholds."
    )
    regimes: dict[RegimeName, ThresholdRegime] = Field(description="`inside` is only in `band`.")
    path: ThresholdPath = Field(description="The gap and its regimes over time.")
