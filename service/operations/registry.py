"""Every piece of work that the service offers."""

from typing import Any

from service.operations import correlogram, estimate, filter
from service.operations.base import ChunkedOperation, Operation
from service.schemas.estimate import CompareRequest, Comparison, Estimate, EstimateRequest
from service.schemas.filter import Correlogram, CorrelogramRequest, Filtered, FilterRequest

_OPERATIONS: list[Operation[Any, Any]] = [
    Operation(
        "estimate",
        "Estimate a long-run relation",
        EstimateRequest,
        Estimate,
        estimate.size,
        estimate.estimate,
    ),
    Operation(
        "compare", "Fit several estimators", CompareRequest, Comparison, estimate.size, estimate.compare
    ),
    Operation(
        "filter",
        "Split series into trend and cycle",
        FilterRequest,
        Filtered,
        filter.size,
        filter.filter_series,
    ),
    Operation(
        "correlogram",
        "Correlograms of the residuals",
        CorrelogramRequest,
        Correlogram,
        correlogram.size,
        correlogram.correlogram,
    ),
]
_CHUNKED: list[ChunkedOperation[Any, Any]] = []

OPERATIONS = {operation.name: operation for operation in _OPERATIONS}
CHUNKED = {operation.name: operation for operation in _CHUNKED}


def warm_up() -> None:
    """Run one small request, so that the first real one finds everything loaded."""
    estimate.estimate(EstimateRequest.model_validate(EstimateRequest.model_json_schema()["examples"][0]))
