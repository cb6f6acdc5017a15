"""Requests that are retried safely, and problems as exceptions."""

import os
import secrets
import time
from collections.abc import Sequence
from email.utils import parsedate_to_datetime
from typing import Any

import httpx
from pydantic import ValidationError

from cointegrate.engine.core.errors import Suggestion
from cointegrate.service.problem_schema import Problem
from cointegrate.service.reports.suggestions import as_python

TRY_AGAIN = (429, 502, 503, 504)
LOST = (httpx.NetworkError, httpx.TimeoutException, httpx.RemoteProtocolError)
_LONGEST_PAUSE = 120


class ProblemError(Exception):
    """The service refused a request, or a job failed. `errors` maps JSON pointers to what is wrong there."""

    suggestions: Sequence[Suggestion] = ()

    def __init__(self, status: int, code: str, detail: str, errors: dict[str, str]) -> None:
        super().__init__(status, code, detail, errors)
        self.status, self.code, self.detail, self.errors = status, code, detail, errors

    def __str__(self) -> str:
        advice = "".join(f"\nTry: {each.reason}\n  {as_python(each)}" for each in self.suggestions)
        return f"{self.detail} ({self.status} {self.code}){advice}"


def error_of(problem: Problem) -> ProblemError:
    errors = {error.pointer: error.detail for error in problem.errors}
    error = ProblemError(problem.status, problem.code, problem.detail, errors)
    error.suggestions = problem.suggestions
    return error


class Connection:
    def __init__(
        self,
        url: str,
        api_key: str | None,
        timeout: float | None = 120,
        retries: int = 4,
        transport: httpx.BaseTransport | None = None,
    ) -> None:
        key = (api_key or os.environ.get("COINTEGRATE_API_KEY", "")).strip()
        self._retries = retries
        self.http = httpx.Client(
            base_url=url if "://" in url else f"http://{url}",
            headers={b"Authorization": f"Bearer {key}".encode()} if key else None,
            timeout=timeout,
            transport=transport,
        )

    def send(
        self, method: str, path: str, *, computes: bool = False, once: bool = False, **parts: Any
    ) -> httpx.Response:
        """A request that `computes` while we wait is not repeated after a read timeout: it would take as long."""
        request = self.http.build_request(method, path, **parts)
        # Every attempt carries the same key, so a job whose answer was lost is not started again.
        if method == "POST":
            request.headers["Idempotency-Key"] = secrets.token_hex(16)
        for attempt in range(0 if once else self._retries):
            pause = 0.25 * 2**attempt
            try:
                response = self.http.send(request)
            except LOST as error:
                if computes and isinstance(error, httpx.ReadTimeout):
                    raise
            else:
                pause = _retry_after(response, pause)
                if response.status_code not in TRY_AGAIN or pause > _LONGEST_PAUSE:
                    return _checked(response)
            time.sleep(pause)
        return _checked(self.http.send(request))


def _retry_after(response: httpx.Response, default: float) -> float:
    value = response.headers.get("retry-after", "")
    try:
        return (
            int(value) if value.isdigit() else max(0, parsedate_to_datetime(value).timestamp() - time.time())
        )
    except ValueError:
        return default


def _checked(response: httpx.Response) -> httpx.Response:
    if response.is_success:
        return response
    try:
        error = error_of(Problem.model_validate_json(response.content))
    except ValidationError:  # from a proxy, or from another service altogether
        detail = f"{response.url.copy_with(query=None, userinfo=b'')} answered {response.reason_phrase}."
        error = ProblemError(response.status_code, "http_error", detail, {})
    raise error
