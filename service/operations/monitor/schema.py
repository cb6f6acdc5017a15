"""Requests and answers of /v1/monitor."""

from typing import Annotated

from pydantic import Field

from cointegrate.engine.core.options import Seed
from cointegrate.engine.monitor.detectors import Cusum, Detector
from cointegrate.service.operations.data import DataEcho, DataFields, Response, Span
from cointegrate.service.operations.examples import example
from cointegrate.service.tables.periods import Date


class MonitorRequest(DataFields):
    model_config = example(calibration_end=1994, horizon=20, draws=199)

    calibration_end: Date = Field(
        description="The last period to which the relation is fitted, or a row number. Later rows are watched."
    )
    horizon: Annotated[int, Field(ge=1, le=10_000_000)] | None = Field(
        None, description="How many rows to watch, with those still to come. Default: as many as calibrate."
    )
    detector: Detector = Field(Cusum(), description="The statistic that is watched.")
    significance: float = Field(
        0.05, ge=0.001, le=0.5, description="The chance of any false alarm in the whole horizon."
    )
    draws: int = Field(
        999, ge=0, le=99_999, description="Behind the threshold. 0 gives the statistics alone."
    )
    seed: Seed = 0


class CalibratedSpread(Response):
    """The residual of the calibration's least-squares relation, in the calibration and after it."""

    slopes: dict[str, float] = Field(description="Of each x.")
    index: list[str] = Field(description="The periods.")
    values: list[float] = Field(description="y less the fitted relation and its terms.")


class Monitoring(DataEcho):
    detector: Detector = Field(description="The detector with its options, automatic ones as chosen.")
    calibration: Span = Field(description="The rows to which the relation was fitted.")
    cointegration_p_value: float | None = Field(
        description="Of the `combined` test on the calibration rows. Null if they are too few for it."
    )
    horizon: int = Field(description="How many rows are to be watched, with those still to come.")
    significance: float = Field(description="The chance of any false alarm in the whole horizon.")
    draws: int = Field(description="The usable draws behind the threshold.")
    seed: int = Field(description="The seed of the draws.")
    index: list[str] = Field(description="The periods watched so far.")
    statistics: list[float] = Field(description="One for each of them. Adding rows never changes one.")
    threshold: float | None = Field(description="It rests on the calibration rows alone. Null without draws.")
    alarm: str | None = Field(description="The first period whose statistic is above the threshold, or null.")
    spread: CalibratedSpread = Field(description="What a reader would look at beside the statistics.")
