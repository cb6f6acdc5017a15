"""What the client and the functions share: a call in, a typed result out."""

from abc import ABC, abstractmethod
from typing import Any, TypeVar

from cointegrate.service.client.requests import Call, call_of
from cointegrate.service.client.results import Result
from cointegrate.service.documents import as_plain
from cointegrate.service.operations.base import Json

ResultT = TypeVar("ResultT", bound=Result)


class Caller(ABC):
    @abstractmethod
    def _send(self, name: str, call: Call) -> Json:
        """The operation's answer, as plain JSON values."""

    def _ask(self, name: str, kind: type[ResultT], arguments: dict[str, Any]) -> ResultT:
        """`arguments` are all those of a generated method."""
        named = {key: value for key, value in arguments.items() if key not in ("self", "data", "options")}
        call = call_of(name, arguments["data"], named | arguments["options"])
        answer = self._send(name, call)
        if call.notes:
            answer["warnings"] = as_plain(call.notes) + answer["warnings"]
        return kind.model_validate(answer, context=call.index)
