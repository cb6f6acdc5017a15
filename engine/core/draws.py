"""The one loop behind every bootstrap and simulated null, and what is read from its draws.

A model supplies `draw(random, size)`, which makes `size` new samples and returns their statistics along axis 0:

    null = Simulated.of(Draws(999, seed).collect(draw), "right")
    p_value, critical_value = null.p_values(observed), null.critical_value(0.05)

A draw has failed where its statistic is not finite.

- A test (`Simulated`) leaves it out. Data on which the statistic fails get no p-value either, so the data are
  ranked among the draws that are like them. If over half of the draws fail, there is no p-value.
- An interval (`Errors`) counts it as the largest error, which can only widen the interval.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Literal, TypeVar

import numpy as np

from cointegrate.engine.core.arrays import Array, IntArray
from cointegrate.engine.core.cached import cached_property
from cointegrate.engine.core.errors import InputError
from cointegrate.engine.core.parallel import parallel_map
from cointegrate.engine.core.random import generator

Tail = Literal["left", "right", "both"]
Draw = Callable[[np.random.Generator, int], Array]
Figures = TypeVar("Figures", Array, dict[str, Array])

# A p-value above 0.3 after 49 draws lies eight standard errors from 0.05, so more draws would rarely reject.
_FIRST_LOOK, _PLAINLY_ACCEPTED = 49, 0.3
_SMALLEST_P_VALUE = 1e-300


@dataclass(frozen=True, slots=True)
class PValue:
    """A Monte Carlo p-value, or NaN, and the number of usable draws that it rests on."""

    value: float = math.nan
    draws: int = 0


@dataclass(frozen=True, slots=True)
class Draws:
    """How many samples to draw, in what blocks, and from which random streams.

    Each block has the stream `generator(seed, *key, its number)`, so no result depends on the threads. Two other
    `streams` keep released answers as they are: `by_first_draw` names a block by the number of its first draw, and
    `shared` runs the blocks in turn on `generator(seed, *key)`. To change any field is to change seeded answers.
    """

    count: int
    seed: int = 0
    key: tuple[int, ...] = ()
    block_size: int = 500
    streams: Literal["by_block", "by_first_draw", "shared"] = "by_block"
    stops_early: bool = True

    def keyed(self, *key: int) -> "Draws":
        """As many draws, independent of those with any other key."""
        return replace(self, key=(*self.key, *key))

    def collect(self, draw: Callable[[np.random.Generator, int], Figures], skip: int = 0) -> Figures:
        """The array, or the named arrays, of all the draws but the first `skip`. Failed draws are kept."""
        firsts = range(skip, self.count, self.block_size)
        shared = generator(self.seed, *self.key) if self.streams == "shared" else None

        def block(first: int) -> Figures:
            number = first if self.streams == "by_first_draw" else math.ceil(first / self.block_size)
            random = shared or generator(self.seed, *self.key, number)
            return draw(random, min(self.block_size, self.count - first))

        with np.errstate(all="ignore"):
            parts = [block(first) for first in firsts] if shared else parallel_map(block, firsts)
        if isinstance(parts[0], dict):
            return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
        return np.concatenate(parts)

    def p_value(self, observed: float, draw: Draw) -> PValue:
        """`p_values` for a single statistic."""
        return self.p_values(np.array([observed]), draw)[0]

    def p_values(self, observed: Array, draw: Draw) -> list[PValue]:
        """The right-tailed p-value of each `observed` statistic, where `draw` gives (size, statistics).

        If it `stops_early`, a first few draws settle it if all are plainly accepted (Besag and Clifford, 1991).
        """
        if not self.count:
            return [PValue()] * len(observed)

        def judged(statistic: Array, drawn: Array) -> PValue:
            if mostly_failed(drawn) or np.isnan(statistic):
                return PValue()
            null = Simulated.of(drawn, "right")
            return PValue(null.p_value(float(statistic)), null.draws)

        first_look = min(self.count, _FIRST_LOOK) if self.stops_early else self.count
        drawn = replace(self, count=first_look).collect(draw).reshape(first_look, -1)
        found = list(map(judged, observed, drawn.T))
        if first_look == self.count or all(each.value > _PLAINLY_ACCEPTED for each in found):
            return found
        rest = self.collect(draw, skip=first_look).reshape(-1, len(observed))
        return list(map(judged, observed, np.concatenate([drawn, rest]).T))


def affordable_draws(seconds_each: float, budget: float) -> int:
    """The most of 199, 299, ..., 999 draws whose nominal time fits the budget, or else 199."""
    return 100 * int(np.clip(budget / seconds_each / 100, 2, 10)) - 1


def fewest_draws(share: float) -> int:
    """The fewest draws that leave one of them in a tail of this size."""
    return math.ceil(1 / share - 1 - 1e-9)


def draws_beyond(level: float, draws: int) -> int:
    """⌊(1 − level)(draws + 1)⌋, the rank from the top of an interval's critical value. Zero is refused."""
    rank = _critical_rank(1 - level + 1e-12, draws)  # 1 − 0.9 falls just short of 0.1
    if not rank:
        detail = f"A level of {level:g} needs at least {fewest_draws(1 - level)} usable `draws`, and there are {draws}."
        raise InputError("invalid_option", detail, "level")
    return rank


def _critical_rank(significance: float, draws: int) -> int:
    """The largest r with r/(draws + 1) ≤ significance, by the very division that gives a p-value."""
    rank = round(significance * (draws + 1))
    return rank if rank / (draws + 1) <= significance else rank - 1


def rank_p_value(extreme: IntArray, draws: int) -> Array:
    """(1 + draws at least as extreme as the data)/(1 + draws): the data count as one more draw."""
    return np.asarray((1 + extreme) / (1 + draws))


def mostly_failed(statistics: Array) -> bool:
    """Whether over half of the draws, which run along axis 0, have a statistic that is not finite."""
    return bool(np.isfinite(statistics).reshape(len(statistics), -1).all(axis=1).mean() < 0.5)


def evidence(statistic: Array, tail: Tail) -> Array:
    """The statistic turned so that larger means further from the null."""
    return -statistic if tail == "left" else np.abs(statistic) if tail == "both" else statistic


@dataclass(frozen=True)
class Simulated:
    """A null distribution from draws. A statistic lies beyond `critical_value(α)` just when its p-value is ≤ α.

    If `extrapolated`, an exponential tail takes over beyond the most extreme 0.1% of the draws, with the mean
    excess of the most extreme 2% as its scale. It errs on the large side for t-like statistics, and it lets a
    screen of many pairs tell very small p-values apart.
    """

    ordered: Array  # the evidence in each usable draw, ascending
    tail: Tail
    extrapolated: bool = False

    @staticmethod
    def of(statistics: Array, tail: Tail, extrapolated: bool = False) -> "Simulated":
        """From the statistic of each draw: (draws,). It is an error if most of them failed."""
        if mostly_failed(statistics):
            detail = "The test fails in most draws of its null at these settings. Use fewer lags or terms."
            raise InputError("degenerate", detail)
        return Simulated(np.sort(evidence(statistics[np.isfinite(statistics)], tail)), tail, extrapolated)

    @property
    def draws(self) -> int:
        """The number of usable draws."""
        return len(self.ordered)

    @cached_property
    def _far_tail(self) -> tuple[float, float, float]:
        """Where the exponential tail starts, its p-value there, and its scale."""
        rank = max(1, self.draws // 1000)
        extreme = self.ordered[-max(10, self.draws // 50) :]
        return self.ordered.item(-rank), rank / (self.draws + 1), max(extreme.mean() - extreme[0], 1e-12)

    def counted(self, statistic: Array, own: bool = False) -> Array:
        """The p-value by rank alone, or NaN for NaN. One of the null's `own` draws is ranked among the others."""
        extreme = self.draws - self.ordered.searchsorted(evidence(statistic, self.tail))
        return np.where(np.isnan(statistic), np.nan, rank_p_value(extreme - own, self.draws - own))

    def p_values(self, statistic: Array) -> Array:
        """The p-value of each statistic, or NaN for NaN."""
        if not self.extrapolated:
            return self.counted(statistic)
        start, share, scale = self._far_tail
        excess = np.maximum(evidence(statistic, self.tail) - start, 0)
        far = np.maximum(share * np.exp(-excess / scale), _SMALLEST_P_VALUE)
        return np.where(excess > 0, far, self.counted(statistic))

    def p_value(self, statistic: float) -> float:
        """`p_values` of a single statistic, at a tenth of the cost."""
        found = -statistic if self.tail == "left" else abs(statistic) if self.tail == "both" else statistic
        if math.isnan(found) or (self.extrapolated and found > self._far_tail[0]):
            return float(self.p_values(np.array([statistic]))[0])
        return (1 + self.draws - int(self.ordered.searchsorted(found))) / (1 + self.draws)

    def std_error(self, p_value: float) -> float | None:
        """The Monte Carlo error of a p-value, or None in the far tail."""
        return math.sqrt(p_value * (1 - p_value) / self.draws) if p_value > self._far_tail[1] else None

    def critical_value(self, significance: float) -> float:
        """Of the statistic, or of its size if both tails reject. Infinite if the draws are too few to reject."""
        start, share, scale = self._far_tail
        rank = _critical_rank(significance, len(self.ordered))
        value = self.ordered.item(-rank) if rank else math.inf
        if self.extrapolated and significance < share:
            value = start + scale * np.log(share / significance)
        return float(-value if self.tail == "left" else value)


def joint_nulls(
    statistics: Mapping[str, Array], tail: Callable[[str], Tail], extrapolated: bool = False
) -> dict[str, Simulated]:
    """The nulls of several statistics of the same draws. A draw in which one of them fails has failed for all."""
    usable = np.isfinite(list(statistics.values())).all(axis=0)
    return {
        name: Simulated.of(np.where(usable, values, np.nan), tail(name), extrapolated)
        for name, values in statistics.items()
    }


def own_p_values(statistics: Mapping[str, Array], nulls: Mapping[str, Simulated]) -> dict[str, Array]:
    """Each draw's p-values among the other draws of their `joint_nulls`, or NaN if it failed.

    Any function of these, such as their minimum or Fisher's sum, gives the draws of a joint test's null.
    """
    usable = np.isfinite(list(statistics.values())).all(axis=0)
    return {
        name: nulls[name].counted(np.where(usable, values, np.nan), own=True)
        for name, values in statistics.items()
    }


@dataclass(frozen=True, slots=True)
class Errors:
    """The sizes of some estimates' errors in the draws, which give symmetric intervals."""

    ordered: Array  # (estimates, draws), ascending, and infinite where a draw failed

    @staticmethod
    def of(errors: Array) -> "Errors":
        """From errors of either sign, usually t-ratios: (draws, estimates)."""
        sizes = np.abs(errors.T, order="C")
        sizes[np.isnan(sizes)] = np.inf
        sizes.sort()
        return Errors(sizes)

    def bound(self, level: float) -> Array:
        """For each estimate, the size that its error stays within with probability `level`."""
        return self.ordered[:, -draws_beyond(level, self.ordered.shape[1])]


def hull(centres: Array, margins: Array) -> Array:
    """The shortest interval that holds every centre ± margin along axis 0. Its two ends are on a new last axis."""
    return np.stack([(centres - margins).min(axis=0), (centres + margins).max(axis=0)], axis=-1)
