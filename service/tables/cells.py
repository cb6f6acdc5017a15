"""The grid of text that every file format is first turned into, and the limits on its size."""

import datetime
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from cointegrate.engine.core.checkpoint import checkpoint
from cointegrate.engine.core.errors import InputError

Texts = NDArray[np.object_]
Mask = NDArray[np.bool_]
Positions = NDArray[np.intp]

MOST_COLUMNS = 20_000
BYTES_A_CELL = 6  # a number and its separator
MARGIN_ROWS = 100  # titles, headers and footnotes, which are no observations
_USUAL_COMPRESSION = 20  # tables pack to between a half and a tenth of their size


@dataclass(slots=True)
class Limits:
    """What the files of one request may turn into. Every format checks before it builds, or as it does."""

    bytes: int = 128 * 2**20
    rows: int = 2_000_000
    check_json: Callable[[str], object] = bool
    _inflation: int = 0

    @property
    def cells(self) -> int:
        """What a file of full size holds."""
        return self.bytes // BYTES_A_CELL

    def check(self, rows: int, columns: int = 1, *, margin: int = MARGIN_ROWS) -> None:
        if rows > self.rows + margin:
            raise too_large(f"The table has more than {self.rows:,} rows.")
        if columns > MOST_COLUMNS:
            raise too_large(f"The table has more than {MOST_COLUMNS:,} columns or series.")
        self.check_cells(rows * columns)

    def check_cells(self, count: int) -> None:
        if count > self.cells:
            raise too_large(f"The table has more than {self.cells:,} cells.")

    def check_bytes(self, count: int) -> None:
        if count > self.bytes:
            raise too_large(f"The data are larger than {self.bytes:,} bytes once unpacked.")

    def check_filled(self, filled: int, cells: int) -> None:
        """Empty cells take no room in a file, but as much time and memory to read as any others."""
        if cells > max(self.cells // 4, 100 * filled):
            cause = f"The table spans {cells:,} cells, of which only {filled:,} are filled."
            raise too_large(f"{cause} Look for a stray cell far below or beside the others.")

    def count_file(self, sent: int, unpacked: int) -> None:
        """Files share one limit on growth beyond the usual, or many small ones could each take the whole."""
        self._inflation += max(unpacked - _USUAL_COMPRESSION * sent, 0)
        self.check_bytes(self._inflation)


def too_large(cause: str) -> InputError:
    return InputError("too_large", f"{cause} Send only the series and dates that you need.")


@dataclass(frozen=True, slots=True)
class Cells:
    text: Texts  # (rows, columns) of trimmed strings
    lines: Positions  # each row's number in the file, from 1
    widths: Positions  # the fields that each row had before it was padded
    delimiter: str | None = None  # None unless the file was delimited text
    across: Positions | None = None  # in a table that was turned, each column's row in the file

    @property
    def transposed(self) -> bool:
        return self.across is not None

    def take(self, rows: Mask | Positions | slice) -> "Cells":
        return replace(self, text=self.text[rows], lines=self.lines[rows], widths=self.widths[rows])

    def filled(self) -> "Cells":
        """Without the empty rows."""
        return self.take((self.text != "").any(axis=1))

    def rebuilt(self, text: Texts, lines: Positions) -> "Cells":
        """Other rows, all of full width, that were made from these lines of the same file."""
        return Cells(text, lines, np.full(len(text), text.shape[1]), self.delimiter)

    def transpose(self) -> "Cells":
        return replace(self.rebuilt(self.text.T, np.arange(1, self.text.shape[1] + 1)), across=self.lines)

    def place(self, row: int | np.integer) -> str:
        """Where a row is in the file, for messages."""
        return f"{'column' if self.transposed else 'row'} {self.lines[row]}"


def gather(rows: Iterable[Sequence[str]], limits: Limits, delimiter: str | None = None) -> Cells:
    """Pad rows to one width, and stop as soon as they pass a limit."""
    flat: list[str] = []
    widths: list[int] = []
    widest, most_rows = 0, limits.rows
    for row in rows:
        widths.append(len(row))
        if len(row) > widest or len(widths) > most_rows:
            widest = max(widest, len(row))
            limits.check(len(widths), widest)
            most_rows = min(limits.rows, limits.cells // max(widest, 1))
        if not len(widths) % 256:
            checkpoint()
        flat += map(str.strip, row)
    limits.check_filled(len(flat), len(widths) * widest)
    counts = np.array(widths, np.intp)
    text = np.full((len(widths), widest), "", dtype=object)
    text[np.arange(widest) < counts[:, None]] = np.array(flat, dtype=object)
    return Cells(text, np.arange(1, len(widths) + 1), counts, delimiter)


def gather_values(rows: Iterable[Sequence[object]], limits: Limits) -> Cells:
    """Like `gather`, for typed values. A file may store a string once for many cells, so each use counts."""

    def spelt() -> Iterator[list[str]]:
        characters = 0
        for row in rows:
            characters += sum([len(value) for value in row if isinstance(value, str)])
            limits.check_bytes(characters)
            yield [as_text(value) for value in row]

    return gather(spelt(), limits)


def as_text(value: object) -> str:
    """A typed value, spelt so that reading it back is exact and unambiguous."""
    if isinstance(value, float):
        text = repr(float(value)).removesuffix(".0")
        return text + "0" if text[-4:-3] == "." else text  # 1.234 could pass for a thousand
    if value is None:
        return ""
    if isinstance(value, datetime.date):
        return value.isoformat().removesuffix("T00:00:00")
    return str(value).encode(errors="replace").decode()  # JSON can hold half a surrogate pair


def filled_forward(cells: Texts) -> Texts:
    """Each empty cell takes the one before it, as under a merged cell."""
    return cells[np.maximum.accumulate(np.arange(len(cells)) * (cells != ""))]


def first_rows(groups: Positions) -> Positions:
    """The first row of each group, in the order of the groups' numbers."""
    return np.unique(groups, return_index=True)[1]


def has_heading(column: Texts, name: re.Pattern[str]) -> bool:
    cells = (cell.strip("<>") for cell in column[:MARGIN_ROWS])  # <DATE>, as trading programs write it
    return any(name.fullmatch(cell) for cell in cells if cell[:1].isalpha() and len(cell) < 40)


def spread(count: int, most: int = 200) -> Positions:
    """Up to `most` positions, evenly spread from the first to the last."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(np.intp)
