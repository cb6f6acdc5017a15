"""Read request bodies within a limit for each and a limit for all together."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from starlette.requests import ClientDisconnect, Request

from cointegrate.service.http.board import Board
from cointegrate.service.http.pools import overloaded
from cointegrate.service.intake.limits import too_large
from cointegrate.service.intake.payload import Payload
from cointegrate.service.problems import Refusal
from cointegrate.service.settings import Settings

_FULL_BODIES_AT_ONCE = 4
_STALL_SECONDS = 30


class Receiver:
    def __init__(self, settings: Settings, board: Board) -> None:
        self._settings, self._board = settings, board

    @asynccontextmanager
    async def receive(self, request: Request) -> AsyncIterator[Payload]:
        """The body counts against the total until the block ends."""
        headers, limit = request.headers, self._settings.max_body_bytes
        if headers.get("content-encoding", "identity").lower() != "identity":
            raise Refusal(415, "unsupported_format", "Compressed bodies are not read. Send it uncompressed.")
        if (declared := int(headers.get("content-length", 0))) > limit:
            raise too_large(f"The body has {declared:,} bytes", limit, "max_body_bytes", "Send fewer series")
        pieces: list[bytes] = []
        size = 0
        try:
            more = True
            while more:
                piece, more = await _next_piece(request)
                if size + len(piece) > limit:
                    raise too_large(
                        "The body has too many bytes", limit, "max_body_bytes", "Send fewer series"
                    )
                if not self._board.take("body_bytes", _FULL_BODIES_AT_ONCE * limit, len(piece)):
                    raise overloaded()
                size += len(piece)
                pieces.append(piece)
            # Joining many megabytes takes long enough to show, and releases the interpreter's lock.
            body = await asyncio.to_thread(b"".join, pieces) if size > 2**23 else b"".join(pieces)
            pieces.clear()
            query = request.scope["query_string"].decode(errors="replace")
            yield Payload(body, headers.get("content-type", ""), query, self._settings)
        finally:
            self._board.give_back("body_bytes", size)


async def _next_piece(request: Request) -> tuple[bytes, bool]:
    try:
        async with asyncio.timeout(_STALL_SECONDS):
            message = await request.receive()
    except TimeoutError:
        raise Refusal(408, "body_stalled", f"Nothing of the body arrived for {_STALL_SECONDS} s.") from None
    if message["type"] == "http.disconnect":
        raise ClientDisconnect
    return message.get("body", b""), message.get("more_body", False)
