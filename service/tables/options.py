"""What a caller can say about a file. Each option settles one thing that a file can leave open."""

from collections.abc import Container, Iterable
from dataclasses import dataclass
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field


def named_in(option: str | None, names: Container[str] = ()) -> list[str]:
    """The names that an option lists. It is not split if it is itself one of `names`, which may hold commas."""
    if not option:
        return []
    return [option] if option in names else [name.strip() for name in option.split(",")]


class ReadOptions(BaseModel):
    """How to read a file. Everything left out is inferred from the content."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    day_first: bool | None = Field(None, description="Whether 01/02/2024 is 1 February or January 2.")
    decimal: Literal[".", ",", "point", "comma"] | None = Field(
        None, description="The decimal mark, where numbers such as 1,234 leave it open."
    )
    encoding: str | None = Field(None, max_length=40, description="The text encoding, such as cp1251.")
    delimiter: str | None = Field(
        None,
        pattern=r'^(?:[^"\r\n\x00]|tab|space|comma|semicolon)$',
        description="The character between fields, or one of tab, space, comma and semicolon.",
    )
    sheet: str | None = Field(None, description="The worksheet, by name or by number from 1.")
    member: str | None = Field(None, description="The file in a zip archive, by name or by number from 1.")
    table: int | None = Field(
        None, ge=1, description="Of tables that are stacked or side by side, the one to read, from 1."
    )
    header_row: int | None = Field(
        None, ge=1, description="The row with the column names, counted from 1. Rows above it are skipped."
    )
    date_column: str | None = Field(
        None, description="The column of dates, by name or by number from 1; `none` reads rows as undated."
    )
    name_column: str | None = Field(
        None, description="In a long layout, the columns that tell the series apart, separated by commas."
    )
    unit_column: str | None = Field(
        None, description="For a panel, the column that names the countries, firms or other units."
    )
    ignore_columns: str | None = Field(None, description="Columns to leave out, separated by commas.")
    na_values: str | None = Field(
        None, description="Further marks of a missing value, separated by |, such as `-999|withheld`."
    )
    frequency: Literal["annual", "semiannual", "quarterly", "monthly"] | None = Field(
        None, description="The rows to take from a file that mixes frequencies. The default is the finest."
    )
    aggregate: Literal["last", "mean", "sum"] | None = Field(
        None, description="How to bring finer series to the coarsest file's frequency, or to `frequency`."
    )
    join: Literal["outer", "inner"] | None = Field(
        None, description="For several files: keep every date (outer, the default) or the shared ones."
    )


@dataclass(frozen=True, slots=True)
class Wanted:
    """What the request that a file comes with says about its series."""

    names: frozenset[str] = frozenset()
    are_all: bool = False  # whether it uses no series that it does not name
    related: frozenset[str] = frozenset()  # those given as y, x or variables, in lower case

    def relates_any(self, labels: Iterable[str]) -> bool:
        return not self.related.isdisjoint(map(str.casefold, labels))


ANY_SERIES = Wanted()
