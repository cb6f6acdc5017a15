"""POST /v1/{name} for each operation in the registry, and POST /v1/tables."""

import re
from functools import partial
from typing import Any

from fastapi import APIRouter, Request, Response

from cointegrate.service.documents import dump_notes, to_json, with_notes
from cointegrate.service.http.lanes import Computation
from cointegrate.service.http.negotiation import represent, wants_json
from cointegrate.service.http.routes.described import (
    ACCEPTED,
    FILE_BODIES,
    FORMATS,
    IDEMPOTENCY_KEY,
    add_bare_route,
    parameter,
    problems,
    query_parameters,
)
from cointegrate.service.http.runtime import runtime_of
from cointegrate.service.intake.limits import check_size
from cointegrate.service.intake.payload import Payload
from cointegrate.service.intake.stray_panel import pointing_to_panels
from cointegrate.service.jobs.store import Submission
from cointegrate.service.operations.base import Operation
from cointegrate.service.operations.registry import OPERATIONS
from cointegrate.service.tables.reader import ReadOptions, Table

router = APIRouter(tags=["analysis"])

_RESPOND_ASYNC = re.compile(r"(^|,)\s*respond-async\s*($|[,;])", re.IGNORECASE)
_PREFER = parameter("header", "Prefer", "`respond-async` runs the request as a job.")
_READING = query_parameters(ReadOptions)


def _read(name: str, as_job: bool, accept: str, payload: Payload) -> Submission | Computation:
    operation = OPERATIONS[name]
    request, notes = payload.as_analysis(operation.request)
    size = operation.size(request)
    with pointing_to_panels(notes):
        check_size(size, payload.settings, as_job=as_job)
    if as_job:
        plan = [1]
        if operation.in_chunks:
            operation.in_chunks.check(request)
            plan = operation.in_chunks.plan(request)
        return Submission(name, to_json(request, as_sent=True), plan, dump_notes(notes))

    @pointing_to_panels(notes)
    def answer() -> Response:
        return represent(with_notes(operation.run(request), notes), accept)

    return Computation(answer, size, is_export=not wants_json(accept))


def _add_operation(operation: Operation[Any, Any]) -> None:
    async def handle(request: Request) -> Response:
        as_job = any(map(_RESPOND_ASYNC.search, request.headers.getlist("prefer")))
        read = partial(_read, operation.name, as_job, request.headers.get("accept", ""))
        response = await runtime_of(request).handle(request, read, reads_quickly=True)
        if response.status_code == 202:
            response.headers["Preference-Applied"] = "respond-async"
        return response

    options = {option["name"]: option for option in query_parameters(operation.request) + _READING}
    add_bare_route(
        router,
        f"/v1/{operation.name}",
        handle,
        body=operation.request,
        operation_id=operation.name.replace("/", "_"),
        summary=operation.summary,
        description="Send JSON, or send a file and put the options in the query string.",
        response_model=operation.response,
        responses=FORMATS | ACCEPTED | problems(400, 401, 406, 413, 415, 422, 429, 503),
        openapi_extra={
            "parameters": [_PREFER, IDEMPOTENCY_KEY, *options.values()],
            "requestBody": {"content": FILE_BODIES},
        },
    )


def _read_table(payload: Payload) -> Response:
    return Response(to_json(payload.as_table()), media_type="application/json")


for _operation in OPERATIONS.values():
    _add_operation(_operation)

add_bare_route(
    router,
    "/v1/tables",
    lambda request: runtime_of(request).handle(request, _read_table),
    operation_id="read_tables",
    summary="Read files into `index` and `series`",
    description="Takes text tables, workbooks, Parquet, Stata, gretl or JSON, packed or not. Several files are "
    "joined on their dates.",
    response_model=Table,
    responses=problems(400, 401, 413, 415, 422, 503),
    openapi_extra={"parameters": _READING, "requestBody": {"required": True, "content": FILE_BODIES}},
)
