"""The one error base, and the note that qualifies an answer."""

from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import Field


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


Severity = Literal["info", "warning"]

# Notes that only say what was done, and give no reason to doubt the answer.
_INFORMATIVE = """
asymptotic_parts columns_ignored columns_left_out conditional_on_model date_order date_parts_combined
dates_across dates_read dates_sorted dummies_assumed dummy_left_out empty_columns empty_dates_left_out
empty_rows files_joined header_found long_layout names_prefixed no_dates no_header null_is_cointegration
numeric_dates row_numbers sample_trimmed seasons_added sheet_chosen times_in_utc
""".split()  # noqa: SIM905


@dataclass(frozen=True, slots=True)
class Note:
    """A warning or remark with a stable code."""

    code: Annotated[str, Field(description="A stable name for the kind of note.")]
    message: Annotated[str, Field(description="What was found, and what to do about it.")]
    severity: Annotated[
        Severity, Field(description="`info` says what was done; `warning` is a reason to doubt the answer.")
    ] = "warning"

    def __post_init__(self) -> None:
        if self.code in _INFORMATIVE:
            object.__setattr__(self, "severity", "info")
