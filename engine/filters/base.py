"""What every filter takes and gives."""

from dataclasses import dataclass, field
from typing import Any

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

    def trend(self, series: Array) -> Array:
        return series[:, :, self.start : self.start + self.cycle.shape[2]] - self.cycle


class TrendFilter(Options):
    def decompose(self, series: Array, periods_per_year: float | None) -> Decomposition:
        raise NotImplementedError

    def passes(self, nobs: int) -> float:
        """Roughly how many HP filters' worth of work one series takes."""
        return 3.0


def assumed_frequency(periods_per_year: float | None, *settings: object) -> tuple[float, tuple[Note, ...]]:
    """The frequency behind any of `settings` that is left out: quarterly, with a note, without dates."""
    if periods_per_year or None not in settings:
        return periods_per_year or 4.0, ()
    message = "The data have no regular dates, so the filter takes its defaults for quarterly data."
    return 4.0, (Note("frequency_assumed", message),)
