"""Requests and answers of /v1/kalman."""

from typing import Annotated

from pydantic import Field

from cointegrate.engine.kalman.likelihood import LARGEST_RHO
from cointegrate.service.operations.data import DataEcho, DataFields, Request, Response, Span
from cointegrate.service.operations.examples import example
from cointegrate.service.tables.periods import Date


class DriftParameters(Request):
    """Those of an answer can be given again as they are."""

    slope_variance: dict[str, Annotated[float, Field(ge=0, le=1e250)]] = Field(
        description="For each x, the variance of its slope's step in one period. Zero holds the slope constant."
    )
    error_variance: float = Field(gt=0, le=1e250, description="The variance of the error's shocks.")
    rho: float = Field(ge=-LARGEST_RHO, le=LARGEST_RHO, description="The error's autoregressive root.")


class KalmanRequest(DataFields):
    model_config = example(calibration_end=1999)

    calibration_end: Date | None = Field(
        None,
        description="The last period to which the parameters are fitted, or a row number. Only later figures are "
        "free of look-ahead. Default: the last.",
    )
    parameters: DriftParameters | None = Field(None, description="Default: those of maximum likelihood.")


class SlopePath(Response):
    """One entry for each period; null where the rows do not yet identify the slope."""

    estimate: list[float | None] = Field(description="The slope's mean.")
    std_error: list[float | None] = Field(description="Its standard deviation, with the parameters as known.")


class DriftingSlopes(DataEcho):
    calibration: Span = Field(description="The rows of the likelihood.")
    parameters: DriftParameters = Field(description="As given, or of maximum likelihood.")
    parameters_fitted: bool = Field(description="False if they were given.")
    log_likelihood: float = Field(description="With the terms and the first slopes exactly diffuse.")
    index: list[str] = Field(description="The periods.")
    filtered: dict[str, SlopePath] = Field(description="Each slope from the rows up to each period.")
    smoothed: dict[str, SlopePath] = Field(description="Each slope from all the rows, later ones included.")
    z_scores: list[float | None] = Field(
        description="The standardised error in predicting y from that period's x and the earlier rows. Null where "
        "a row is the first to tell of some coefficient."
    )
