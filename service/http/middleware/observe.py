"""Give each request an id, a log line and a place in the metrics, and answer for whatever it raises."""

import asyncio
import logging
import re
import secrets
import time

from starlette.datastructures import Headers
from starlette.requests import ClientDisconnect
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from cointegrate.service.http.metrics import Metrics
from cointegrate.service.logs import log, request_id
from cointegrate.service.problems import Refusal, problem_response, shutting_down

_USABLE_ID = re.compile(r"[\w.:-]{1,64}", re.ASCII)
_PROBES = ("/health", "/ready", "/metrics")
_CLIENT_LEFT = 499


class Observe:
    def __init__(self, app: ASGIApp, metrics: Metrics) -> None:
        self._app = app
        self._metrics = metrics

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        started = time.perf_counter()
        offered = Headers(scope=scope).get("x-request-id", "")
        identifier = offered if _USABLE_ID.fullmatch(offered) else secrets.token_hex(8)
        token = request_id.set(identifier)
        status = None

        async def send_labelled(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                added = [(b"x-request-id", identifier.encode()), (b"x-content-type-options", b"nosniff")]
                message["headers"] = [*message.get("headers", ()), *added]
            await send(message)

        try:
            await self._app(scope, receive, send_labelled)
        except ClientDisconnect:
            pass
        except asyncio.CancelledError:  # the server has stopped waiting for this request
            if status is not None:
                raise
            await problem_response(shutting_down())(scope, receive, send_labelled)
        except Exception as error:
            log("request crashed", logging.ERROR, error)
            if status is None:
                detail = f"The service met a fault of its own, logged under request id {identifier}."
                await problem_response(Refusal(500, "internal_error", detail))(scope, receive, send_labelled)
        finally:
            self._record(scope, status or _CLIENT_LEFT, time.perf_counter() - started)
            request_id.reset(token)

    def _record(self, scope: Scope, status: int, seconds: float) -> None:
        route = getattr(scope.get("route"), "path", "unmatched")
        self._metrics.observe(route, status, seconds)
        # The query string and the body hold the caller's names and values, and stay out of the log.
        fields = {"method": scope["method"], "path": scope["path"][:200], "status": status}
        if job := scope.get("state", {}).get("job"):
            fields["job"] = job
        level = logging.DEBUG if route in _PROBES and status == 200 else logging.INFO
        log("request", level, **fields, ms=round(seconds * 1000, 2))
