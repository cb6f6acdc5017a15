"""Requests and answers of /v1/calibrate."""

from pydantic import Field

from cointegrate.engine.core.options import Seed
from cointegrate.engine.estimators.registry import Method
from cointegrate.service.operations.data import DataEcho, DataFields, Level, Response
from cointegrate.service.operations.examples import example
from cointegrate.service.operations.simulation.schema import FittedEcho, Replications


class CalibrationRequest(DataFields):
    model_config = example(methods=["fmols", "taols"], replications=200)

    methods: list[Method] = Field(
        [],
        max_length=100,
        description="The estimators to judge, all of one `rank`, which the fitted model takes. "
        "Default: those of /v1/analyze, with few draws in the bootstrap.",
    )
    replications: Replications = 500
    seed: Seed = 0
    level: Level = 0.95


class Performance(Response):
    mean_bias: float | None = Field(description="The mean of estimate minus truth.")
    median_bias: float | None = Field(description="The median of estimate minus truth.")
    rmse: float | None = Field(description="The root mean squared error.")
    coverage: float | None = Field(description="How often the interval held the fitted model's true slope.")
    coverage_std_error: float | None = Field(description="The Monte Carlo standard error of `coverage`.")
    median_length: float | None = Field(description="Of the intervals. Null if most are unbounded.")


class CalibratedMethod(Response):
    method: Method = Field(description="The estimator with its options.")
    failed: int = Field(description="Replications with no estimate. The figures describe the others.")
    coefficients: dict[str, Performance] = Field(description="By x.")


class Calibration(DataEcho):
    model: FittedEcho = Field(description="The fitted model that stands in for the truth.")
    replications: int = Field(description="The number of samples drawn from `model`.")
    seed: int = Field(description="The seed of the random draws.")
    level: float = Field(description="The confidence level of the intervals.")
    methods: list[CalibratedMethod] = Field(description="How each estimator performed, in order.")
