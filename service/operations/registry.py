"""Every piece of work that the service offers."""

from typing import Any

from service.operations import correlogram, estimate, filter, simulate, studies, test
from service.operations.base import ChunkedOperation, Operation
from service.schemas.estimate import CompareRequest, Comparison, Estimate, EstimateRequest
from service.schemas.filter import Correlogram, CorrelogramRequest, Filtered, FilterRequest
from service.schemas.simulation import SimulationRequest, SimulationResult, StudyRequest, StudyResult
from service.schemas.test import HypothesisRequest, HypothesisResult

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
    Operation(
        "test",
        "Test for cointegration or a unit root",
        HypothesisRequest,
        HypothesisResult,
        test.size,
        test.test,
    ),
]
_CHUNKED: list[ChunkedOperation[Any, Any]] = [
    ChunkedOperation(
        name, request, response, module.size, module.check, module.plan, module.run_chunk, module.combine
    )
    for name, request, response, module in (
        ("simulation", SimulationRequest, SimulationResult, simulate),
        ("study", StudyRequest, StudyResult, studies),
    )
]

OPERATIONS = {operation.name: operation for operation in _OPERATIONS}
CHUNKED = {operation.name: operation for operation in _CHUNKED}


def warm_up() -> None:
    """Run one small request, so that the first real one finds everything loaded."""
    estimate.estimate(EstimateRequest.model_validate(EstimateRequest.model_json_schema()["examples"][0]))
