"""The one error base, the note that qualifies an answer, and the suggestion that answers either."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Annotated, Any, Literal

from pydantic import Field
from pydantic.json_schema import SkipJsonSchema


@dataclass(frozen=True, slots=True)
class Suggestion:
    """Something to try next, and the options that apply it."""

    reason: Annotated[str, Field(description="What to do, and why.")]
    options: Annotated[
        dict[str, Any], Field(description="Fields to put into the request, in place of any of the same name.")
    ]
    route: Annotated[
        str | None,
        Field(description="Another route that suits these data, such as `/v1/ardl`. Null for the same one."),
    ] = None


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
        self.suggestions: Sequence[Suggestion] = ()

    def suggesting(self, reason: str, **options: Any) -> "InputError":
        """This error, with options that get past it."""
        self.suggestions = (*self.suggestions, Suggestion(reason, options))
        return self


Severity = Literal["info", "warning"]

# Notes that only say what was done, and give no reason to doubt the answer.
_INFORMATIVE = """
asymptotic_parts columns_ignored columns_left_out conditional_on_model date_order date_parts_combined
dates_across dates_read dates_sorted dummies_assumed dummy_left_out empty_columns empty_dates_left_out
empty_rows files_joined header_found long_layout names_prefixed no_dates no_header null_is_cointegration
numeric_dates proportional_changes row_numbers sample_trimmed seasons_added
sheet_chosen times_in_utc
""".split()  # noqa: SIM905


@dataclass(frozen=True, slots=True)
class Note:
    """A warning or remark with a stable code."""

    code: Annotated[str, Field(description="A stable name for the kind of note.")]
    message: Annotated[str, Field(description="What was found, and what to do about it.")]
    severity: Annotated[
        Severity, Field(description="`info` says what was done; `warning` is a reason to doubt the answer.")
    ] = "warning"
    # An answer lists these apart from its notes.
    suggestions: SkipJsonSchema[Annotated[tuple[Suggestion, ...], Field(exclude=True)]] = field(
        default=(), compare=False, repr=False
    )

    def __post_init__(self) -> None:
        if self.code in _INFORMATIVE:
            object.__setattr__(self, "severity", "info")

    def suggesting(self, reason: str, route: str | None = None, **options: Any) -> "Note":
        """This note, with options that answer it, or with another route that does."""
        return replace(self, suggestions=(*self.suggestions, Suggestion(reason, options, route)))
