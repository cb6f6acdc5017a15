"""The verdict and the number of relations, from p-values. Every rule takes a batch."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from cointegrate.engine.checks.orders import Order
from cointegrate.engine.core.arrays import Array, BoolArray, IntArray

Verdict = Literal["cointegrated", "no_evidence", "inconclusive", "not_applicable"]

MISFITS: tuple[Order, ...] = ("I(0)", "I(2)", "explosive")  # one such series makes the theory inapplicable
_LEANS_STATIONARY = 0.1  # the p-value of ADF

# The shares of the significance that the two tests of no relation get when breaks are sought. They add up to more
# than one since the tests often reject together. `benchmarks.breaks` measures the overall rate.
COMBINED_SHARE, WITH_BREAKS_SHARE = 0.8, 0.4

# The shares of the significance at which a second chance counts. They are small, since each adds to the false alarms.
PLAIN_SHARE, _EXCLUSION_SHARE = 0.2, 0.02
_NEAR = 2  # times the significance


def may_be_tied(among_x: Array | float, significance: float) -> BoolArray:
    """Whether this p-value of the combined test among x alone calls for a test of y's own part."""
    return np.asarray(among_x <= _NEAR * significance)


def covariates(orders: Sequence[Order]) -> list[int]:
    """The series, y first, that leave the relation for `exog`: those of another order, if two others remain.

    An I(2) y stays. Only another I(2) series could match it, and these methods cannot test that.
    """
    misfits = ("I(0)",) if orders[0] == "I(2)" else ("I(0)", "I(2)")
    moved = [i for i, order in enumerate(orders) if order in misfits]
    return moved if len(orders) - len(moved) > 1 else []


@dataclass(frozen=True, slots=True)
class Grounds:
    """All that the verdict rests on. Each array has the replications first, and NaN for a p-value not had.

    combined: the p-value of the combined test, which decides.
    declared: that of the test that decides, with the suspected breaks and outliers declared.
    trace: (replications, k + 1), of Johansen's trace test at each rank from zero.
    textbook: of that test at rank zero, by its published limit.
    checks: (replications, tests), of the single-equation tests.
    adf: (replications, k + 1), of each series' own unit root, y first.
    zero_slopes: whether the confidence set of every slope holds zero.
    unbounded: whether that of any slope has an infinite end.
    applicable: whether no series is frozen or among the `MISFITS`.
    with_breaks: of the test that allows for breaks. Where it is had, the two tests share the significance.
    theory: of the test of a spread with known slopes. Where it is had, it alone decides.
    among_x: of the combined test on x alone. Zero if one is a smooth function of another.
    given_x: of the test of y with x held as they are.
    exclusion: of leaving y out of the `plain_relations`.
    derived: the number of x that are smooth functions of another.
    """

    significance: float
    combined: Array
    declared: Array
    trace: Array
    textbook: Array
    checks: Array
    adf: Array
    zero_slopes: BoolArray
    unbounded: BoolArray
    applicable: BoolArray
    with_breaks: Array | float = np.nan
    theory: Array | float = np.nan
    among_x: Array | float = np.nan
    given_x: Array | float = np.nan
    exclusion: Array | float = np.nan
    derived: int = 0

    def deciding(self) -> Array:
        """The p-value of the theory's spread, or else of the combined test."""
        return np.where(np.isnan(self.theory), self.combined, self.theory)

    def needs_breaks(self) -> BoolArray:
        """Whether only the test that allows for breaks finds a relation."""
        missed = self.combined > COMBINED_SHARE * self.significance
        return np.asarray(missed & (self.with_breaks <= WITH_BREAKS_SHARE * self.significance))

    def rejects(self) -> BoolArray:
        """Whether the null of no relation is rejected, at one overall rate."""
        share = np.where(np.isnan(self.with_breaks), 1.0, COMBINED_SHARE)
        return np.asarray((self.deciding() <= share * self.significance) | self.needs_breaks())

    def relations(self) -> IntArray:
        """The first rank that the trace test does not reject, short of full rank, which is for ADF to judge.

        A smooth function of x passes for a relation with that x, so each takes one away.
        """
        return self._trace_rank(self.significance) - self.derived

    def plain_relations(self) -> IntArray:
        """The relations that the trace tests plainly show, and at least one."""
        return np.maximum(1, self._trace_rank(PLAIN_SHARE * self.significance))

    def _trace_rank(self, significance: float) -> IntArray:
        return np.asarray(np.cumprod(self.trace[:, :-1] <= significance, axis=1).sum(axis=1))

    def leaves_out_y(self) -> BoolArray:
        """Whether the x may be tied to one another, and nothing shows that y has a part.

        The test given x has little power where only an x adjusts, or where the gap is mere noise. The test of
        exclusion has it there.
        """
        cannot_be_excluded = self.exclusion <= _EXCLUSION_SHARE * self.significance
        has_part = (self.given_x <= self.significance) | cannot_be_excluded
        left_out = may_be_tied(self.among_x, self.significance) & ~np.asarray(has_part)
        return np.broadcast_to(left_out, self.combined.shape)

    def overturned(self) -> BoolArray:
        """Whether the test decides otherwise once the suspected events are declared.

        A rejection stands if it then only just fails, since the weights have discounted those rows already.
        """
        rejected = self.deciding() <= self.significance
        falls, arises = self.declared > _NEAR * self.significance, self.declared <= self.significance
        return np.asarray(np.where(rejected, falls, arises) & ~self.needs_breaks())

    def stationary_alone(self) -> BoolArray:
        """(replications, k + 1): the series that could be the one relation by itself, where its ADF test agrees.

        y could if every slope may be zero, and a lone x if its slope may be infinite. ADF misses a series that
        is stationary around a shifting mean, so where breaks are needed, bounded slopes around zero are enough.
        """
        could_be = np.zeros(self.adf.shape, bool)
        could_be[:, 0] = self.zero_slopes
        if self.adf.shape[1] == 2:
            could_be[:, 1] = self.unbounded
        leans = self.adf <= _LEANS_STATIONARY
        leans[:, 0] |= self.needs_breaks() & ~self.unbounded
        is_open = (self.relations() <= 1) & np.isnan(self.theory)  # known slopes leave no such doubt
        return np.asarray(could_be & leans & is_open[:, None])

    def verdict(self) -> NDArray[np.str_]:
        """A `Verdict` for each. Later rules overrule earlier ones. Single tests only ever cast doubt."""
        rejects = self.rejects()
        near = np.fmin(np.minimum(self.combined, self.trace[:, 0]), self.theory) <= _NEAR * self.significance
        near |= self.with_breaks <= self.significance
        disputed = (self.textbook <= self.significance) | ((self.checks <= self.significance).sum(axis=1) > 1)
        verdict = np.where(rejects | near | disputed, "inconclusive", "no_evidence")
        verdict = np.where(rejects & ~self.stationary_alone().any(axis=1), "cointegrated", verdict)
        only_x = (self.among_x <= self.significance) & (self.given_x > _NEAR * self.significance)
        verdict = np.where(self.leaves_out_y(), np.where(only_x, "no_evidence", "inconclusive"), verdict)
        verdict = np.where(self.overturned(), "inconclusive", verdict)
        return np.where(self.applicable, verdict, "not_applicable")

    def rank(self) -> IntArray:
        """The number of relations: at least one if `cointegrated`, and else zero."""
        return np.where(self.verdict() == "cointegrated", np.maximum(1, self.relations()), 0)
