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
        description="The estimators to judge. Default: those of /v1/analyze, with few draws in the bootstrap.",
    )
    replications: Replications = 500
    seed: Seed = 0
    level: Level = 0.95


class Performance(Response):
    mean_bias: float | None
    median_bias: float | None
    rmse: float | None
    coverage: float | None = Field(description="How often the interval held the fitted model's true slope.")
    coverage_std_error: float | None
    median_length: float | None


class CalibratedMethod(Response):
    method: Method
    failed: int
    coefficients: dict[str, Performance]


class Calibration(DataEcho):
    model: FittedEcho = Field(description="The fitted model that stands in for the truth.")
    replications: int
    seed: int
    level: float
    methods: list[CalibratedMethod]
