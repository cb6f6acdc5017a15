"""A panel as batches of units of equal length, so that the single-series code runs on it.

Throughout this package, N is the number of units, T_i the rows of unit i and k the number of regressors.
D holds a unit's own trend terms and dummies. A `batch` axis runs over the units within each replication.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from cointegrate.engine.core.arrays import Array, IntArray
from cointegrate.engine.core.cached import cached_property
from cointegrate.engine.core.columns import Columns, join, no_columns
from cointegrate.engine.core.deterministic import TREND_TERMS
from cointegrate.engine.core.errors import InputError
from cointegrate.engine.core.sample import Sample, Shape

PanelTrend = Literal["c", "ct"]
Figures = dict[str, NDArray[Any]]

_GROUP_ROWS = 2**14  # in one batch: more rows spare Python's overhead, and fewer keep the temporaries small
_DEGENERATE = (
    "The method has no finite result: its terms are collinear or fit exactly, as a dummy among x can cause."
)


class UnusableUnitsError(InputError):
    """Units that a method cannot use, each with its reason. The others can be run without them."""

    def __init__(self, reasons: Mapping[int, InputError]) -> None:
        first = next(iter(reasons.values()))
        super().__init__(first.code, first.detail, first.field)
        self.reasons = reasons


@dataclass(frozen=True, slots=True)
class UnitShape(Shape):
    """The shape of one unit's sample, with the period of any seasons among its dummies."""

    seasonal: int | None = None


@dataclass(frozen=True, slots=True)
class Group:
    """Units with the same number of consecutive dates, and the same dummies."""

    units: IntArray  # their positions in the panel
    starts: IntArray  # the period of each one's first row, ascending
    values: Array  # (replications, units, y and x, time)
    dummies: Columns  # (1 or units, dummies, time)

    @property
    def nobs(self) -> int:
        """T, the rows of each unit."""
        return int(self.values.shape[3])

    @property
    def batch(self) -> Array:
        """The values with replications and units on one axis: (replications · units, y and x, time)."""
        return self.values.reshape(-1, *self.values.shape[2:])

    @property
    def periods(self) -> IntArray:
        """The period of each row, counted from the panel's first: (units, time)."""
        return self.starts[:, None] + np.arange(self.nobs)

    def holding(self, batch: Array) -> "Group":
        """The same units with other values, given in the layout of `batch`."""
        return replace(self, values=batch.reshape(-1, len(self.units), *batch.shape[1:]))

    def members(self, chosen: IntArray | slice) -> "Group":
        """The units at these positions within the group."""
        values = np.ascontiguousarray(self.values[:, chosen])
        return Group(self.units[chosen], self.starts[chosen], values, self.dummies.members(chosen))

    def batch_dummies(self) -> Columns:
        """The dummies, repeated for each replication where units differ: (1 or batch, dummies, time)."""
        if len(self.dummies.values) == 1:
            return self.dummies
        return replace(self.dummies, values=np.tile(self.dummies.values, (len(self.values), 1, 1)))

    def joined_by(self, columns: Columns) -> "Group":
        """The same units with `columns` added to their dummies."""
        return replace(self, dummies=join([self.dummies, columns]))

    def pieces(self) -> Iterator["Group"]:
        """The group in parts of at most `_GROUP_ROWS` rows, or of one unit if that is longer."""
        step = max(1, _GROUP_ROWS // self.nobs)
        return (self.members(slice(first, first + step)) for first in range(0, len(self.units), step))


@dataclass(frozen=True)
class Panel:
    """y_it = β_i'x_it + γ_i'D_it + u_it. A caller's data are one replication, and a bootstrap many.

    In a `strict` panel, units without a result raise `UnusableUnitsError`. Otherwise they turn to NaN.
    """

    names: tuple[str, ...]  # y, then x
    groups: tuple[Group, ...]
    trend: PanelTrend = "c"
    time_effects: bool = False
    strict: bool = False
    seasonal: int | None = None  # the period of any seasons among the dummies

    @staticmethod
    def balanced(values: Array, trend: PanelTrend = "c") -> "Panel":
        """From (units, y and x, time), with the series named y, x1, x2, ..."""
        count, width, nobs = values.shape
        whole = Group(np.arange(count), np.zeros(count, np.int64), values[None], no_columns(nobs))
        return Panel(("y", *(f"x{j}" for j in range(1, width))), tuple(whole.pieces()), trend)

    @property
    def k(self) -> int:
        """The number of regressors."""
        return len(self.names) - 1

    @property
    def size(self) -> int:
        """The number of replications."""
        return len(self.groups[0].values)

    @cached_property
    def count(self) -> int:
        """N, the number of units."""
        return sum(len(group.units) for group in self.groups)

    @cached_property
    def spans(self) -> IntArray:
        """Each unit's first period and number of rows: (2, units)."""
        spans = np.empty((2, self.count), np.int64)
        for group in self.groups:
            spans[0, group.units] = group.starts
            spans[1, group.units] = group.nobs
        return spans

    @property
    def lengths(self) -> IntArray:
        """T_i, the rows of each unit: (units,)."""
        return np.asarray(self.spans[1])

    @property
    def periods(self) -> int:
        """The number of periods from the panel's first date to its last."""
        return int(self.spans.sum(axis=0).max())

    @property
    def is_balanced(self) -> bool:
        """Whether all units have the same dates."""
        return bool((self.spans == self.spans[:, :1]).all())

    @property
    def shape(self) -> UnitShape:
        """The shape of a unit of median length, by which automatic options are set."""
        nobs = int(np.median(self.lengths))
        return UnitShape(nobs, self.k, len(TREND_TERMS[self.trend]), seasonal=self.seasonal)

    def mapped(self, change: Callable[[Group], Group]) -> "Panel":
        """The panel with `change` applied to each group."""
        return replace(self, groups=tuple(map(change, self.groups)))

    def series(self, positions: list[int]) -> "Panel":
        """The panel of some of the series, of which the first becomes y."""
        chosen = self.mapped(lambda group: group.holding(np.ascontiguousarray(group.batch[:, positions])))
        return replace(chosen, names=tuple(self.names[j] for j in positions))

    def differenced(self) -> "Panel":
        """The first differences of y, x and the dummies, with a constant. Each unit loses its first row."""

        def change(group: Group) -> Group:
            dummies = replace(group.dummies, values=np.diff(group.dummies.values))
            return Group(group.units, group.starts + 1, np.diff(group.values), dummies)

        return replace(self.mapped(change), trend="c")

    def without(self, units: list[int]) -> "Panel":
        """The panel less the units at these positions. The others are renumbered in their order."""
        position = np.cumsum(~np.isin(np.arange(self.count), units)) - 1
        kept = (group.members(np.flatnonzero(~np.isin(group.units, units))) for group in self.groups)
        groups = tuple(replace(group, units=position[group.units]) for group in kept if len(group.units))
        return replace(self, groups=groups)

    def sample(self, group: Group) -> Sample:
        """One group as a batch of single-series samples, whose dummies enter the levels."""
        batch, dummies = group.batch, group.batch_dummies()
        y = Columns(self.names[:1], batch[:, :1])
        x = Columns(self.names[1:], batch[:, 1:])
        return Sample(y, x, self.trend, exog=dummies if dummies.names else None, exog_enters="levels")

    def by_sample(self, figures: Callable[[Sample], Figures]) -> Figures:
        """As `by_unit`, for a function of each group's `sample`."""
        return self.by_unit(lambda group: figures(self.sample(group)))

    def by_unit(self, figures: Callable[[Group], Figures]) -> Figures:
        """Each group's figures of shape (batch, ...), gathered as (replications, units, ...).

        A strict panel tries every group before it raises, so that one error names all the unusable units.
        """
        gathered: Figures = {}
        reasons: dict[int, InputError] = {}
        for group in self.groups:
            try:
                of_group = figures(group)
            except InputError as error:
                if not self.strict:
                    raise
                reasons |= dict.fromkeys(group.units.tolist(), error)
                continue
            for name, values in of_group.items():
                if name not in gathered:
                    gathered[name] = np.empty((self.size, self.count, *values.shape[1:]))
                gathered[name][:, group.units] = values.reshape(self.size, -1, *values.shape[1:])
                if self.strict:
                    failed = ~np.isfinite(values.reshape(len(values), -1)).all(axis=1)
                    reason = InputError("degenerate", _DEGENERATE)
                    reasons |= dict.fromkeys(group.units[failed].tolist(), reason)
        if reasons:
            raise UnusableUnitsError(reasons)
        return gathered
