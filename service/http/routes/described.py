"""Describe routes to OpenAPI, above all those that read their own body."""

from collections.abc import Awaitable, Callable
from inspect import Parameter, Signature
from typing import Any

from fastapi import APIRouter, Request, Response
from fastapi.routing import APIRoute
from pydantic import BaseModel

from cointegrate.service.http.negotiation import WRITERS
from cointegrate.service.intake.query import DATA_FIELDS
from cointegrate.service.jobs.schema import Job
from cointegrate.service.problems import PROBLEM_JSON
from cointegrate.service.reports.workbook import XLSX

Responses = dict[int | str, dict[str, Any]]
Handler = Callable[[Request], Awaitable[Response]]

_MEANINGS = {
    400: "The body cannot be read.",
    401: "The API key is missing or wrong.",
    404: "There is no such thing, or it belongs to another key.",
    406: "The result cannot be had in that format.",
    409: "The job has no result, or none yet.",
    413: "The request is over a size limit.",
    415: "The format is not supported.",
    422: "The data or the options cannot be used.",
    429: "The job queue is full.",
    503: "The service is overloaded or shutting down, or the job store is unavailable.",
}
_RETRY_AFTER = {"Retry-After": {"description": "Seconds to wait.", "schema": {"type": "integer"}}}
_BINARY = {"type": "string", "format": "binary"}
FILE_BODIES = {
    "application/octet-stream": {"schema": _BINARY},
    "multipart/form-data": {
        "schema": {
            "type": "object",
            "properties": {
                "file": {"type": "array", "items": _BINARY, "description": "Joined on their dates."}
            },
            "required": ["file"],
        }
    },
}
FORMATS: Responses = {
    200: {"content": {kind: {"schema": _BINARY if kind == XLSX else {"type": "string"}} for kind in WRITERS}}
}
ACCEPTED: Responses = {
    202: {
        "model": Job,
        "description": "The job is stored and will run.",
        "headers": {"Location": {"description": "Where to follow the job.", "schema": {"type": "string"}}},
    }
}


def problems(*statuses: int) -> Responses:
    content = {PROBLEM_JSON: {"schema": {"$ref": "#/components/schemas/Problem"}}}
    return {
        status: {"description": _MEANINGS[status], "content": content}
        | ({"headers": _RETRY_AFTER} if status in (429, 503) else {})
        for status in statuses
    }


def parameter(place: str, name: str, description: str, **schema: object) -> dict[str, Any]:
    described = {"name": name, "in": place, "description": description, "required": place == "path"}
    return described | {"schema": schema or {"type": "string"}}


IDEMPOTENCY_KEY = parameter(
    "header",
    "Idempotency-Key",
    "Sent again with the same request, it returns the first job and starts no other.",
)


def query_parameters(model: type[BaseModel]) -> list[dict[str, Any]]:
    fields = {field.alias or name: field for name, field in model.model_fields.items()}
    return [
        parameter("query", name, fields[name].description or "") for name in fields if name not in DATA_FIELDS
    ]


class _BareRoute(APIRoute):
    def get_route_handler(self) -> Any:
        return self.endpoint


def add_bare_route(
    router: APIRouter,
    path: str,
    handler: Handler,
    *,
    body: Any = None,
    body_required: bool = True,
    **details: Any,
) -> None:
    """Add a POST route that FastAPI documents but does not parse for.

    Its own parsing runs on the event loop and validates each response a second time.
    """

    async def endpoint(request: Request) -> Response:
        return await handler(request)

    default = Parameter.empty if body_required else None
    documented = [Parameter("body", Parameter.KEYWORD_ONLY, annotation=body, default=default)] if body else []
    endpoint.__signature__ = Signature(documented)  # type: ignore[attr-defined]
    router.add_api_route(path, endpoint, methods=["POST"], route_class_override=_BareRoute, **details)
