"""A batch of data sets with one model specification."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, is_dataclass, replace
from typing import Any, Literal, TypeVar, cast

import numpy as np

from cointegrate.engine.core.arrays import Array, BoolArray, IntArray
from cointegrate.engine.core.cached import cached_property
from cointegrate.engine.core.columns import Columns, join, no_columns
from cointegrate.engine.core.deterministic import TREND_TERMS, Trend, lasting, polynomial, seasonal_dummies
from cointegrate.engine.core.errors import InputError

Result = TypeVar("Result")
ExogEnters = Literal["levels", "changes"]


@dataclass(frozen=True, slots=True)
class Shape:
    """The dimensions that decide what a method costs."""

    nobs: int
    regressors: int
    deterministic: int
    shifts: int = 0  # terms whose changes a dynamic regression holds at each lag


@dataclass(frozen=True)
class Sample:
    """y_t = β'x_t + γ'D_t + u_t for each replication, where D is the trend terms, seasonals, `events` and `exog`.

    A `strict` sample is a caller's own data: degenerate input raises an error that names the cause.
    Otherwise the replication at fault turns to NaN and the rest carry on. `stream` keys the draws that
    methods make afresh for each replication; without it, all replications share one set of draws.
    """

    y: Columns
    x: Columns
    trend: Trend = "c"
    seasonal: int | None = None
    exog: Columns | None = None
    instruments: Mapping[str, Array] = field(default_factory=dict)  # each (replications, time)
    periods_per_year: float | None = None
    clock: IntArray | None = None  # (replications, time): each row's period, if rows were dropped
    strict: bool = False
    stream: tuple[int, ...] | None = None
    events: Columns | None = None  # breaks and outliers, which always shift the levels
    exog_enters: ExogEnters | None = None  # None leaves it to the method
    phases: IntArray | None = None  # (replications, time): each row's season, if it does not follow the clock
    trending: tuple[bool, ...] | None = None  # overrides `lasting`, for dummies that stand in for longer ones
    removed: Array | None = None  # (replications, D, 1 + k): what `level_terms.net` took out of y and x

    @property
    def size(self) -> int:
        """The number of replications."""
        return len(self.y.values)

    @property
    def nobs(self) -> int:
        """T, the number of rows."""
        return self.y.stop

    @property
    def k(self) -> int:
        """The number of integrated regressors."""
        return self.x.width

    @cached_property
    def levels(self) -> Columns:
        """z = (y, x): (replications, 1 + k, time)."""
        return join([self.y, self.x])

    @cached_property
    def scans(self) -> dict[tuple[str, ...], Any]:
        """The results of costly scans that several checks share, by their name and options. A copy starts empty."""
        return {}

    def with_levels(self, levels: Columns, **changes: Any) -> "Sample":
        """With the first of these series as y, and the rest as x."""
        return replace(self, y=levels.select(slice(1)), x=levels.select(slice(1, None)), **changes)

    @cached_property
    def shape(self) -> Shape:
        """The dimensions of one replication."""
        others = sum(block.width for block in (self.events, self.exog) if block)
        terms = len(TREND_TERMS[self.trend]) + (self.seasonal or 1) - 1 + others
        shifts = others if self.clock is None else others + 1  # the count of skipped periods is one more
        return Shape(self.nobs, self.k, terms, shifts)

    @property
    def periods(self) -> IntArray:
        """Each row's period, counted from zero, with any gaps: (1 or replications, time)."""
        return np.arange(self.nobs)[None] if self.clock is None else self.clock

    @cached_property
    def dummies(self) -> Columns:
        """The part of D that is not a trend term: seasonals, then `events`, then `exog`."""
        blocks = [block for block in (self.events, self.exog) if block and block.names]
        if self.seasonal:
            phases = self.periods if self.phases is None else self.phases
            blocks.insert(0, seasonal_dummies(self.seasonal, phases))
        return replace(join(blocks), optional=True) if blocks else no_columns(self.nobs)

    @property
    def is_season(self) -> BoolArray:
        """For each of the dummies, whether it is a seasonal."""
        return np.arange(self.dummies.width) < (self.seasonal or 1) - 1

    @property
    def is_plain(self) -> BoolArray:
        """For each of the dummies, whether it is `exog` that is a regressor like any other."""
        count = self.exog.width if self.exog and self.exog_enters != "levels" else 0
        return np.arange(self.dummies.width) >= self.dummies.width - count

    @property
    def is_shift(self) -> BoolArray:
        """For each of the dummies, whether it shifts the levels and is no season."""
        return ~self.is_season & ~self.is_plain

    @cached_property
    def is_lasting(self) -> BoolArray:
        """For each of the dummies, whether it behaves like a trend. A batch must agree on that."""
        if self.trending is not None:
            return np.array(self.trending, bool)
        if not self.dummies.names:
            return np.zeros(0, bool)
        return lasting(self.dummies.values[0]) & ~self.is_season

    @property
    def lasting_shifts(self) -> Columns:
        """The dummies that shift the levels for good, as breaks do."""
        return self.dummies.where(self.is_shift & self.is_lasting)

    def trend_terms(self, trend: Trend) -> Columns:
        """The powers of t that `trend` names, on this sample's clock."""
        return polynomial(trend, self.nobs, self.clock)

    @cached_property
    def deterministic(self) -> Columns:
        """D: the trend terms, then the dummies."""
        terms = self.trend_terms(self.trend)
        return join([terms, self.dummies]) if self.dummies.names else terms

    def named(self, names: tuple[str, ...], option: str) -> Columns:
        """The instruments with these names. `option` is the request field to blame for an unknown one."""
        for name in names:
            if name not in self.instruments:
                offered = ", ".join(map(repr, self.instruments)) or "none"
                detail = f"There is no instrument {name!r} in these data. Available: {offered}."
                raise InputError("unknown_series", detail, option)
        if not names:
            return no_columns(self.nobs)
        return join([Columns((name,), self.instruments[name][:, None]) for name in names])

    def members(self, replications: IntArray | slice) -> "Sample":
        """The sample of these replications alone."""

        def own(values: Any) -> Any:
            return values if values is None or len(values) == 1 else values[replications]

        return replace(
            self,
            y=self.y.members(replications),
            x=self.x.members(replications),
            exog=self.exog and self.exog.members(replications),
            events=self.events and self.events.members(replications),
            instruments={name: own(values) for name, values in self.instruments.items()},
            clock=own(self.clock),
            phases=own(self.phases),
            removed=own(self.removed),
        )

    def first_rows(self, count: int) -> "Sample":
        """The sample as it stood after `count` rows. It has a clock only if periods were skipped by then."""

        def cut(block: Columns) -> Columns:
            return replace(block, values=block.rows(0, count))

        has_gaps = self.clock is not None and self.clock[:, count - 1].max() >= count
        return replace(
            self,
            y=cut(self.y),
            x=cut(self.x),
            exog=self.exog and cut(self.exog),
            events=self.events and cut(self.events),
            instruments={name: values[:, :count] for name, values in self.instruments.items()},
            clock=self.periods[:, :count] if has_gaps else None,
            phases=None if self.phases is None else self.phases[:, :count],
        )

    def masked(self, values: Array, faulty: BoolArray, code: str, detail: str) -> Array:
        """`values` with the faulty replications set to NaN, or the error itself for a caller's data."""
        if not faulty.any():
            return values
        if self.strict:
            raise InputError(code, detail)
        return np.where(faulty.reshape((-1,) + (1,) * (values.ndim - 1)), np.nan, values)


def by_choice(sample: Sample, choices: IntArray, run: Callable[[Sample, int], Result]) -> Result:
    """Run each group of replications that made the same choice (of lags, say), and merge the results."""
    if len(choices) == 1 or (choices == choices[0]).all():
        return run(sample, int(choices[0]))
    return by_group(choices, lambda members, choice: run(sample.members(members), choice))


def by_group(choices: IntArray, run: Callable[[IntArray, int], Result]) -> Result:
    """As `by_choice`, where `run` takes the positions of a group's replications.

    A result is an array with the replications first, or a dict or a dataclass of such arrays.
    """
    groups = {choice: np.flatnonzero(choices == choice) for choice in np.unique(choices).tolist()}
    parts: list[Any] = [run(members, choice) for choice, members in groups.items()]
    members, first = list(groups.values()), parts[0]
    if not is_dataclass(first) or isinstance(first, type):
        return cast("Result", _merge(parts, members))
    merged = {f.name: _merge([getattr(part, f.name) for part in parts], members) for f in fields(first)}
    return cast("Result", replace(first, **merged))


def _merge(parts: list[Any], groups: list[IntArray]) -> Any:
    first = parts[0]
    if isinstance(first, dict):
        return {key: _merge([part[key] for part in parts], groups) for key in first}
    if is_dataclass(first):
        return None  # a fitted regression, whose shape differs between the groups
    if any(isinstance(part, np.ndarray) for part in parts) or any(part != first for part in parts):
        merged = np.empty((sum(map(len, groups)), *np.shape(first)[1:]), np.asarray(first).dtype)
        for group, part in zip(groups, parts, strict=True):
            merged[group] = part
        return merged
    return first
