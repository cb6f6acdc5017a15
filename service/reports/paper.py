"""Tables as a journal prints them: figures with stars, and standard errors in brackets below them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from cointegrate.engine.core.errors import InputError

PaperName = Literal["estimates", "unit_roots", "ranks"]

_SIZES = (0.1, 0.05, 0.01)
STARS = ", ".join(f"{'*' * count} p < {size}" for count, size in enumerate(_SIZES, 1))


@dataclass(frozen=True, slots=True)
class Figure:
    """A workbook keeps `value`, and the other formats print `text`."""

    value: float
    text: str
    p_value: float | None = None

    @classmethod
    def of_count(cls, count: int) -> "Figure":
        return cls(count, str(count))

    @property
    def stars(self) -> str:
        return "" if self.p_value is None else "*" * sum(self.p_value < size for size in _SIZES)


Cell = str | Figure
Line = Sequence[Cell]


@dataclass(frozen=True, slots=True)
class PaperTable:
    """The first cell of each line is its label."""

    name: PaperName
    title: str
    headings: Sequence[str]
    body: Sequence[Line]
    foot: Sequence[Line]  # set off by a rule
    notes: Sequence[str]

    @property
    def note(self) -> str:
        return " ".join(["Notes:", *filter(None, self.notes)])


def table_named(tables: Sequence[PaperTable], name: str) -> PaperTable:
    for table in tables:
        if table.name == name:
            return table
    others = f", only {' and '.join(table.name for table in tables)}" if tables else ""
    raise InputError("unknown_table", f"This result has no table {name[:40]!r} for a paper{others}.")
