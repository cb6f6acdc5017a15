"""The one error body (RFC 9457)."""

from pydantic import BaseModel, Field

from cointegrate.engine.core.errors import Suggestion


class FieldError(BaseModel):
    """One field at fault."""

    pointer: str = Field(description="JSON pointer into the request, such as `/method/lags`.")
    detail: str = Field(description="What is wrong with the field.")


class Problem(BaseModel):
    """Why a request or a job failed."""

    type: str = Field(description="Always `about:blank`; `code` tells problems apart.")
    title: str = Field(description="The name of the HTTP status.")
    status: int = Field(description="The HTTP status.")
    code: str = Field(description="A stable name for the kind of problem.")
    detail: str = Field(description="The cause, and what to do about it.")
    errors: list[FieldError] = Field(description="The fields at fault, where the cause lies in any.")
    suggestions: list[Suggestion] = Field([], description="Options that get past the problem, best first.")
