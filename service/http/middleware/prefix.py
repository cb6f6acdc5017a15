"""Serve under the path prefix of a proxy."""

import re
from urllib.parse import urlsplit

from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from cointegrate.service.settings import PATH_PREFIX

_USABLE = re.compile(PATH_PREFIX)


class Prefix:
    """The prefix comes off the path, unless the proxy took it off, and goes on every `Location`.

    So the guard of the keys sees the very path that is routed. A `Location` names no scheme or host, since only
    the caller knows the proxy's.
    """

    def __init__(self, app: ASGIApp, configured: str) -> None:
        self._app = app
        self._configured = configured

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        if prefix := self._configured or scope.get("root_path", ""):
            if f"{scope['path']}/".startswith(f"{prefix}/"):
                scope["path"] = scope["path"].removeprefix(prefix)
            scope["root_path"] = ""
        elif _USABLE.fullmatch(forwarded := Headers(scope=scope).get("x-forwarded-prefix", "")):
            prefix = forwarded.rstrip("/")
        scope.setdefault("state", {})["prefix"] = prefix

        async def send_prefixed(message: Message) -> None:
            if message["type"] == "http.response.start" and message["status"] != 200:
                headers = MutableHeaders(scope=message)
                if location := headers.get("location"):
                    headers["location"] = prefix + urlsplit(location)._replace(scheme="", netloc="").geturl()
            await send(message)

        return await self._app(scope, receive, send_prefixed)
