"""The units or dates of a long table, in which few labels repeat over many rows."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import overload

import numpy as np
import pandas as pd

from cointegrate.service.tables.cells import Positions
from cointegrate.service.tables.dates.calendar import Label, spelt


@dataclass(frozen=True, slots=True, eq=False)
class Labels(Sequence[str]):
    """A label for each row. Each distinct one is kept once, so that no step has to read a text for every row."""

    codes: Positions  # for each row, a position in `distinct`
    distinct: list[str]  # in the order in which they first appear

    @staticmethod
    def of(labels: Sequence[Label]) -> "Labels":
        codes, distinct = pd.factorize(np.array(labels, object))
        return Labels.coded(codes, distinct.tolist())

    @staticmethod
    def coded(codes: Positions, distinct: Sequence[Label]) -> "Labels":
        """Labels count as text, so 7 and "7" are one."""
        merged, texts = pd.factorize(np.array(list(map(spelt, distinct)), object))
        return Labels(codes if len(texts) == len(distinct) else merged[codes], texts.tolist())

    def __len__(self) -> int:
        return len(self.codes)

    def __iter__(self) -> Iterator[str]:
        return iter(self[:])

    @overload
    def __getitem__(self, rows: int) -> str: ...

    @overload
    def __getitem__(self, rows: slice) -> list[str]: ...

    def __getitem__(self, rows: int | slice) -> str | list[str]:
        if isinstance(rows, int):
            return self.distinct[int(self.codes[rows])]
        return [self.distinct[code] for code in self.codes[rows].tolist()]
