"""What the client and the functions share: a call in, a typed result out."""

from abc import ABC, abstractmethod
from typing import Any, TypeVar

from cointegrate.service.client.requests import Parts, parts_of
from cointegrate.service.client.results import Result

ResultT = TypeVar("ResultT", bound=Result)


class Caller(ABC):
    @abstractmethod
    def _send(self, name: str, parts: Parts) -> bytes:
        """The operation's JSON answer to this request."""

    def _ask(self, name: str, kind: type[ResultT], arguments: dict[str, Any]) -> ResultT:
        """`arguments` are all those of a generated method."""
        named = {key: value for key, value in arguments.items() if key not in ("self", "data", "options")}
        parts, index = parts_of(name, arguments["data"], named | arguments["options"])
        return kind.model_validate_json(self._send(name, parts), context=index)
