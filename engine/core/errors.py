"""The one error base, and the note that qualifies an answer."""

from dataclasses import dataclass


class InputError(Exception):
    """Data or options that cannot be used.

    `code` is stable, `detail` names the cause and the remedy, and `field` is the path of the request
    field at fault, such as `method/lags`.
    """

    def __init__(self, code: str, detail: str, field: str | None = None) -> None:
        super().__init__(detail)
        self.code = code
        self.detail = detail
        self.field = field


@dataclass(frozen=True, slots=True)
class Note:
    """A warning or remark with a stable code."""

    code: str
    message: str
