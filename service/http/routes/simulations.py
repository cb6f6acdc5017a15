"""Simulations and the papers' studies, which always run as jobs."""

from functools import partial

from fastapi import APIRouter, Request, Response
from pydantic import BaseModel

from cointegrate.engine.simulation.studies import STUDIES
from cointegrate.service.documents import to_json
from cointegrate.service.http.routes.described import (
    ACCEPTED,
    IDEMPOTENCY_KEY,
    add_bare_route,
    parameter,
    problems,
)
from cointegrate.service.http.runtime import runtime_of
from cointegrate.service.intake.limits import check_size
from cointegrate.service.intake.payload import Payload
from cointegrate.service.intake.validation import validate
from cointegrate.service.jobs.store import Submission
from cointegrate.service.operations.registry import CHUNKED
from cointegrate.service.operations.simulation.schema import StudyList, StudyOptions, StudyRequest
from cointegrate.service.operations.simulation.studies import list_studies
from cointegrate.service.problems import Refusal
from cointegrate.service.settings import Settings

router = APIRouter(tags=["simulations"])


def _submission(name: str, request: BaseModel, settings: Settings) -> Submission:
    operation = CHUNKED[name]
    check_size(operation.size(request), settings, as_job=True)
    operation.check(request)
    return Submission(name, to_json(request, as_sent=True), operation.plan(request))


def _simulation(payload: Payload) -> Submission:
    return _submission("simulation", payload.as_model(CHUNKED["simulation"].request), payload.settings)


def _study(name: str, payload: Payload) -> Submission:
    options = payload.as_model(StudyOptions, optional=True).model_dump(exclude_unset=True)
    return _submission("study", validate(StudyRequest, {"name": name, **options}), payload.settings)


async def _start_study(request: Request) -> Response:
    name = request.path_params["name"]
    if name not in STUDIES:
        raise Refusal(404, "study_not_found", f"No such study. Choose one of {', '.join(STUDIES)}.")
    return await runtime_of(request).handle(request, partial(_study, name))


@router.get("/v1/studies", operation_id="list_studies", responses=problems(401))
def studies() -> StudyList:
    """The papers' Monte Carlo experiments."""
    return list_studies()


add_bare_route(
    router,
    "/v1/simulations",
    lambda request: runtime_of(request).handle(request, _simulation),
    body=CHUNKED["simulation"].request,
    operation_id="start_simulation",
    summary="Start a Monte Carlo simulation",
    status_code=202,
    responses=ACCEPTED | problems(400, 401, 413, 415, 422, 429, 503),
    openapi_extra={"parameters": [IDEMPOTENCY_KEY]},
)
add_bare_route(
    router,
    "/v1/studies/{name}",
    _start_study,
    body=StudyOptions,
    body_required=False,
    operation_id="start_study",
    summary="Run one of the papers' experiments",
    status_code=202,
    responses=ACCEPTED | problems(400, 401, 404, 413, 415, 422, 429, 503),
    openapi_extra={
        "parameters": [
            parameter("path", "name", "The study.", type="string", enum=list(STUDIES)),
            IDEMPOTENCY_KEY,
        ]
    },
)
