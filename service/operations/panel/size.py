"""How large a panel request is."""

from collections import Counter
from dataclasses import asdict, dataclass, replace

from cointegrate.engine.panel.data import UnitShape
from cointegrate.engine.panel.hypothesis.diagnostics import CrossDependence
from cointegrate.service.operations.base import Size
from cointegrate.service.operations.panel.data import PanelFields
from cointegrate.service.operations.prepare import shape_of


@dataclass(frozen=True, slots=True)
class PanelShape:
    """The dimensions of a request, without touching its values."""

    unit: UnitShape  # of the mean length
    count: int
    rows: int
    periods: int
    batches: int

    @staticmethod
    def of(data: PanelFields) -> "PanelShape":
        shape, lengths = shape_of(data), Counter(data.units).values() or [1]
        count, periods = len(lengths), len(set(data.index)) if data.index else max(lengths)
        # Missing values can make units of one length ragged.
        is_ragged = any(None in values for values in data.series.values())
        batches = min(count, max(lengths) if is_ragged else len(set(lengths)))
        unit = UnitShape(**asdict(replace(shape, nobs=-(-shape.nobs // count))), seasonal=data.seasonal)
        return PanelShape(unit, count, shape.nobs, periods, batches)

    def size(self, seconds: float, columns: float, *, draws: int = 0, has_pairs: bool = False) -> Size:
        """Add reading the rows and answering for each unit, the overhead of each batch, and any pairs of units."""
        width, grid = self.unit.regressors + 1, self.count * self.periods * has_pairs
        seconds += 6e-7 * self.rows + 6e-5 * self.count * width + self.batches * (5e-3 + 2e-4 * draws)
        seconds += CrossDependence().seconds(replace(self.unit, nobs=self.periods), self.count) * has_pairs
        held = self.rows * (8 * width + 4 * self.unit.deterministic + 12) + self.count * (
            400 * width + 8 * columns**2
        )
        drawn = 4 * min(2**24, 8 * self.rows * width + 2**17 * self.batches) * bool(draws)
        return Size(self.rows, self.unit.regressors, seconds, 8e-6 * (held + drawn + 4 * grid))
