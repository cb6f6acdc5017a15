"""Let a refusal reach a caller that is still sending its body."""

import asyncio
from contextlib import suppress

from starlette.datastructures import Headers
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_LONGEST_LINGER = 5


class Linger:
    """Closing a socket with unread data resets it, and the caller sees the reset instead of the answer.

    So after an early answer under `Connection: close`, the rest of the body is read and thrown away.
    uvicorn does so itself on a connection that stays open.
    """

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope.get("method") != "POST" or Headers(scope=scope).get("connection", "").lower() != "close":
            return await self._app(scope, receive, send)
        unread = True

        async def receive_watched() -> Message:
            nonlocal unread
            message = await receive()
            unread = message.get("more_body", False)
            return message

        async def send_then_linger(message: Message) -> None:
            if unread and message["type"] == "http.response.body" and not message.get("more_body"):
                await send({**message, "more_body": True})
                with suppress(TimeoutError):
                    async with asyncio.timeout(_LONGEST_LINGER):
                        while unread:
                            await receive_watched()
                message = {"type": "http.response.body"}
            await send(message)

        return await self._app(scope, receive_watched, send_then_linger)
