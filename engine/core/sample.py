"""A batch of data sets with one model specification."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, is_dataclass, replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from cointegrate.engine.core.arrays import Array, BoolArray, IntArray
from cointegrate.engine.core.columns import Columns, join, no_columns
from cointegrate.engine.core.deterministic import TREND_TERMS, Trend, polynomial, seasonal_dummies
from cointegrate.engine.core.errors import InputError

Result = TypeVar("Result")


@dataclass(frozen=True, slots=True)
class Shape:
    """The dimensions that decide what a method costs."""

    nobs: int
    regressors: int
    deterministic: int


@dataclass(frozen=True)
class Sample:
    """y_t = β'x_t + γ'D_t + u_t for each replication, where D is the trend terms, seasonals and `exog`.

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

    @property
    def size(self) -> int:
        return len(self.y.values)

    @property
    def nobs(self) -> int:
        return self.y.stop

    @property
    def k(self) -> int:
        return self.x.width

    @property
    def shape(self) -> Shape:
        dummies = (self.seasonal or 1) - 1 + (self.exog.width if self.exog else 0)
        return Shape(self.nobs, self.k, len(TREND_TERMS[self.trend]) + dummies)

    @cached_property
    def dummies(self) -> Columns:
        """The part of D that is not a trend term: seasonals, then `exog`."""
        exog = self.exog or no_columns(self.nobs)
        if not self.seasonal:
            return exog
        clock = np.arange(self.nobs)[None] if self.clock is None else self.clock
        return join([seasonal_dummies(self.seasonal, clock), exog])

    def trend_terms(self, trend: Trend) -> Columns:
        return polynomial(trend, self.nobs, self.clock)

    @cached_property
    def deterministic(self) -> Columns:
        terms = self.trend_terms(self.trend)
        return join([terms, self.dummies]) if self.dummies.names else terms

    def named(self, names: tuple[str, ...], option: str) -> Columns:
        """The further series that the option at `option` asks for."""
        for name in names:
            if name not in self.instruments:
                offered = ", ".join(map(repr, self.instruments)) or "none"
                detail = f"There is no instrument {name!r} in these data. Available: {offered}."
                raise InputError("unknown_series", detail, option)
        if not names:
            return no_columns(self.nobs)
        return join([Columns((name,), self.instruments[name][:, None]) for name in names])

    def members(self, replications: IntArray | slice) -> "Sample":
        instruments = {n: v if len(v) == 1 else v[replications] for n, v in self.instruments.items()}
        return replace(
            self,
            y=self.y.members(replications),
            x=self.x.members(replications),
            exog=self.exog and self.exog.members(replications),
            instruments=instruments,
            clock=self.clock if self.clock is None or len(self.clock) == 1 else self.clock[replications],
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
    if (choices == choices[0]).all():
        return run(sample, int(choices[0]))
    distinct = np.unique(choices)
    groups = [np.flatnonzero(choices == choice) for choice in distinct]
    parts = [run(sample.members(group), int(choice)) for group, choice in zip(groups, distinct, strict=True)]
    first: Any = parts[0]
    assert is_dataclass(first) and not isinstance(first, type)
    merged = {f.name: _merge([getattr(part, f.name) for part in parts], groups) for f in fields(first)}
    result: Any = replace(first, **merged)
    return result  # type: ignore[no-any-return]


def _merge(parts: list[Any], groups: list[IntArray]) -> Any:
    first = parts[0]
    if isinstance(first, dict):
        return {key: _merge([part[key] for part in parts], groups) for key in first}
    if is_dataclass(first):
        return None  # a fitted regression, whose shape differs between the groups
    if isinstance(first, np.ndarray) or any(part != first for part in parts):
        merged = np.empty((sum(map(len, groups)), *np.shape(first)[1:]), np.asarray(first).dtype)
        for group, part in zip(groups, parts, strict=True):
            merged[group] = part
        return merged
    return first
