"""Written from the schemas by `make generate`. Do not edit."""

from cointegrate.service.client.parts import Model


class Note(Model):
    code: str
    message: str
    severity: str | None = None
