"""Tables as a journal prints them: figures with stars, and standard errors in brackets below them."""

from collections.abc import Sequence
from dataclasses import dataclass

_SIZES = (0.1, 0.05, 0.01)
STARS = ", ".join(f"{'*' * count} p < {size}" for count, size in enumerate(_SIZES, 1))


@dataclass(frozen=True, slots=True)
class Figure:
    """A workbook keeps `value`, and the other formats print `text`."""

    value: float
    text: str
    p_value: float | None = None

    @property
    def stars(self) -> str:
        return "" if self.p_value is None else "*" * sum(self.p_value < size for size in _SIZES)


Cell = str | Figure
Line = Sequence[Cell]


@dataclass(frozen=True, slots=True)
class PaperTable:
    """The first cell of each line is its label."""

    title: str
    headings: Sequence[str]
    body: Sequence[Line]
    foot: Sequence[Line]  # set off by a rule
    notes: Sequence[str]

    @property
    def note(self) -> str:
        return " ".join(["Notes:", *filter(None, self.notes)])
