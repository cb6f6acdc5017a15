"""Bearer keys. Each request leaves here with an owner, which scopes its jobs."""

import hashlib
import hmac
from collections.abc import Sequence

from pydantic import SecretStr
from starlette.datastructures import Headers
from starlette.types import ASGIApp, Receive, Scope, Send

from cointegrate.service.problems import Refusal, problem_response

PROTECTED = ("/v1/", "/metrics")
_ANYONE = ""


def _owner_of(key: bytes) -> str:
    """A slow hash, so that a copy of the database does not give away even a weak key."""
    return hashlib.pbkdf2_hmac("sha256", key, b"cointegrate job owner", 100_000).hex()


class Authenticate:
    def __init__(self, app: ASGIApp, keys: Sequence[SecretStr]) -> None:
        self._app = app
        secrets = [key.get_secret_value().encode() for key in keys]
        self._owners = [(hashlib.sha256(key).digest(), _owner_of(key)) for key in secrets]

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "http" and scope["path"].startswith(PROTECTED):
            owner = self._identify(scope) if self._owners else _ANYONE
            if owner is None:
                detail = "Send a valid API key in the header `Authorization: Bearer KEY`."
                refusal = Refusal(401, "unauthorized", detail, headers={"WWW-Authenticate": "Bearer"})
                return await problem_response(refusal)(scope, receive, send)
            scope.setdefault("state", {})["owner"] = owner
        return await self._app(scope, receive, send)

    def _identify(self, scope: Scope) -> str | None:
        scheme, _, key = Headers(scope=scope).get("authorization", "").partition(" ")
        # Digests of one length, all compared, so the time taken tells nothing about any key.
        offered = hashlib.sha256(key.strip().encode("latin-1")).digest()
        matches = [owner for digest, owner in self._owners if hmac.compare_digest(digest, offered)]
        return matches[0] if matches and scheme.lower() == "bearer" else None
