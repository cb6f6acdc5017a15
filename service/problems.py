"""Errors as application/problem+json."""

from collections.abc import Mapping, Sequence
from http import HTTPStatus

from starlette.responses import Response

from cointegrate.engine.core.errors import InputError
from cointegrate.service.problem_schema import FieldError, Problem

PROBLEM_JSON = "application/problem+json"
_STATUS_OF_CODE = {"too_large": 413, "unsupported_format": 415, "unreadable_file": 400}
_LONGEST_DETAIL = 2000


class Refusal(InputError):
    """An error with an HTTP status of its own."""

    def __init__(
        self,
        status: int,
        code: str,
        detail: str,
        *,
        errors: Sequence[FieldError] = (),
        headers: Mapping[str, str] | None = None,
    ) -> None:
        super().__init__(code, detail)
        self.status = status
        self.errors = errors
        self.headers = headers


def try_later(status: int, code: str, detail: str, seconds: int) -> Refusal:
    return Refusal(status, code, detail, headers={"Retry-After": str(seconds)})


def shutting_down() -> Refusal:
    return try_later(503, "shutting_down", "The service is shutting down. Try again shortly.", 5)


def as_problem(error: InputError) -> Problem:
    detail = error.detail[:_LONGEST_DETAIL]
    if isinstance(error, Refusal):
        status, errors = error.status, list(error.errors)
    else:
        status = _STATUS_OF_CODE.get(error.code, 422)
        errors = [FieldError(pointer=f"/{error.field}"[:200], detail=detail)] if error.field else []
    title = HTTPStatus(status).phrase
    return Problem(
        type="about:blank",
        title=title,
        status=status,
        code=error.code,
        detail=detail,
        errors=errors,
        suggestions=list(error.suggestions),
    )


def problem_response(error: InputError) -> Response:
    problem = as_problem(error)
    headers = error.headers if isinstance(error, Refusal) else None
    return Response(problem.model_dump_json(), problem.status, headers, PROBLEM_JSON)
