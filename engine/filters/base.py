"""What every filter takes and gives."""

from dataclasses import dataclass, field
from typing import Any, ClassVar, Self

import numpy as np

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.errors import Note
from cointegrate.engine.core.options import Options


@dataclass(frozen=True, slots=True)
class Decomposition:
    """The cycle of series of shape (replications, columns, time), from row `start`. The rest is the trend."""

    cycle: Array
    start: int = 0
    choices: dict[str, Any] = field(default_factory=dict)
    notes: tuple[Note, ...] = ()
    estimates: dict[str, Array] = field(default_factory=dict)  # chosen per series: (replications, columns)
    cutoff: Array | float = np.nan  # the period of which half goes to the trend, if the filter has one

    def trend(self, series: Array) -> Array:
        """The series less the cycle, on the rows that have a cycle."""
        return series[:, :, self.start : self.start + self.cycle.shape[2]] - self.cycle


class TrendFilter(Options):
    """The options of a filter that splits series into a trend and a cycle."""

    instrument_scale: ClassVar[float] = 1.0  # a filter that loses rows smooths less in `filter_iv`

    def decompose(self, series: Array, periods_per_year: float | None) -> Decomposition:
        """Filter each of the (replications, columns, time) series. The frequency sets the defaults."""
        raise NotImplementedError

    @property
    def is_bare(self) -> bool:
        """Whether it is given by name alone, with every setting at its default."""
        return not self.model_dump(exclude_defaults=True)

    def as_instrument(self, periods_per_year: float | None) -> tuple[Self, tuple[Note, ...]]:
        """The filter with any defaults that its trend needs to serve as an instrument, and what speaks against it."""
        return self, ()

    def passes(self) -> float:
        """Roughly how many HP filters' worth of work one series takes."""
        return 3.0


def period_at(difference_gain: Array | float) -> Array:
    """The period p at which the squared gain of 1 − L, which is 4 sin²(π/p), equals `difference_gain`."""
    with np.errstate(all="ignore"):
        return np.asarray(np.pi / np.arcsin(np.sqrt(difference_gain) / 2))


def assumed_frequency(periods_per_year: float | None, *settings: object) -> tuple[float, tuple[Note, ...]]:
    """The periods per year from which defaults follow, and any note about them.

    Data without dates count as quarterly. The note says so if one of `settings` is None, and so needs a default.
    """
    if periods_per_year or None not in settings:
        return periods_per_year or 4.0, ()
    message = "The data have no regular dates, so the filter takes its defaults for quarterly data."
    return 4.0, (Note("frequency_assumed", message),)
