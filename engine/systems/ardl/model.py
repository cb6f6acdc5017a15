"""What an ARDL model is asked to be, and its fit on a batch."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from cointegrate.engine.core.arrays import Array, IntArray
from cointegrate.engine.core.columns import Columns
from cointegrate.engine.core.lags import Criterion, check_order, short_rule
from cointegrate.engine.core.level_terms import Procedure, effects
from cointegrate.engine.core.sample import Sample, Shape, by_group
from cointegrate.engine.core.vecm import Case, System, in_case
from cointegrate.engine.core.work import regression_seconds
from cointegrate.engine.estimators.distributed_lags import Equation, check_orders
from cointegrate.engine.systems.ardl.search import MOST_CANDIDATES, best_orders, candidates

# From an equation and the sample of its regressors to figures of shape (replications, any).
Measure = Callable[[Equation, Sample], Array]

_SUFFIXES = {0: "", 1: "+", -1: "-"}


def default_max_lags(shape: Shape) -> int:
    """Schwert's short rule, but leaving half of the rows free."""
    columns, per_lag = shape.deterministic + shape.regressors, 1 + shape.regressors + shape.shifts
    return max(1, min(short_rule(shape.nobs), (shape.nobs - 2 * columns) // (2 * per_lag + 1)))


def parts_of(asymmetric: tuple[bool, ...]) -> list[tuple[int, int]]:
    """For each regressor, its x, and whether it cumulates the rises (1), the falls (−1) or both (0)."""
    return [(i, sign) for i, split in enumerate(asymmetric) for sign in ((1, -1) if split else (0,))]


def regressor_names(x: tuple[str, ...], asymmetric: tuple[bool, ...]) -> tuple[str, ...]:
    """The names of x, with "+" and "-" for the two parts of an asymmetric one."""
    return tuple(x[i] + _SUFFIXES[sign] for i, sign in parts_of(asymmetric))


def taken_out(fitted: Sample, rows: Sample) -> Array:
    """What was removed from y and x of `fitted`, on the rows of a sample with the same terms."""
    if fitted.removed is None:
        return np.zeros((1, 1 + fitted.k, rows.nobs))
    return fitted.removed.mT @ rows.deterministic.values


class Ardl(Procedure):
    """y on its own lags, and on the current and lagged values of each regressor."""

    case: Case
    asymmetric: tuple[bool, ...]  # for each x
    orders: tuple[int | None, ...]  # for y and each regressor; the criterion chooses those that are None
    max_lags: int
    criterion: Criterion = "aic"
    least_x_order: int = 0  # of a search
    # (x, row, size): how far an asymmetric x both rose and fell, beyond its net change, in the gap before a row
    swings: tuple[tuple[int, int, float], ...] = ()

    exog_default = "changes"
    models_changes = True

    @property
    def ranges(self) -> tuple[tuple[int, ...], tuple[int, ...]]:
        """The lowest and the highest orders."""
        least = (1, *[self.least_x_order] * (len(self.orders) - 1))
        low = [lowest if order is None else order for lowest, order in zip(least, self.orders, strict=True)]
        high = [self.max_lags if order is None else order for order in self.orders]
        return tuple(low), tuple(high)

    def dated_like(self, chosen: IntArray) -> "Ardl":
        """The same search, but with a regressor of order zero just where the `chosen` orders have one.

        At order zero the level is dated t, so the tests count the short-run effect too. In a tight pair that makes F
        a thousand times larger, and a few such draws would set the critical value for data of any order.
        """
        orders = tuple(
            None if asked is None and order else order
            for asked, order in zip(self.orders, chosen.tolist(), strict=True)
        )
        return self.model_copy(update={"orders": orders, "least_x_order": 1})

    @property
    def candidates(self) -> int:
        """How many sets of orders the search has to choose from."""
        return candidates(*self.ranges)

    def seconds(self, shape: Shape) -> float:
        """The estimated time of one fit, with its search."""
        high = self.ranges[1]
        columns = min(sum(high) + len(high) + shape.shifts * max(high), shape.nobs)
        search = 1.5e-8 * self.candidates if self.candidates <= MOST_CANDIDATES else 2e-8 * columns**3
        return 2 * regression_seconds(shape, columns) + search

    def reading(self, sample: Sample) -> Sample:
        """The sample with the trend terms of `case`."""
        return in_case(super().reading(sample), self.case)

    def view(self, sample: Sample) -> Sample:
        """An asymmetric x stays as it came. The split would cumulate the error in any effect taken out of it."""
        view = super().view(sample)
        if view.removed is None or not any(self.asymmetric):
            return view
        is_split = np.array(self.asymmetric)
        x = replace(view.x, values=np.where(is_split[:, None], sample.x.values, view.x.values))
        return replace(view, x=x, removed=view.removed * np.array([True, *~is_split]))

    def regressors(self, x: Columns) -> Columns:
        """Each asymmetric x replaced by its partial sums, from zero (Shin, Yu and Greenwood-Nimmo, 2014)."""
        sources, signs = np.array(parts_of(self.asymmetric)).T
        values, unseen = x.values[:, sources], np.zeros(x.values.shape[1:])
        for series, row, size in self.swings:
            unseen[series, row] = size
        steps, signs = np.diff(values, prepend=values[:, :, :1]), signs[:, None]
        sums = np.cumsum(steps * (steps * signs > 0) + signs * unseen[sources], axis=2)
        return Columns(regressor_names(x.names, self.asymmetric), np.where(signs, sums, values))

    def split(self, view: Sample) -> Sample:
        """The view with `regressors` for x. The partial sums are then netted like any other series."""
        if not any(self.asymmetric):
            return view
        x = self.regressors(view.x)
        if view.removed is None or (found := effects(view, x)) is None:
            return replace(view, x=x)
        sources, signs = np.array(parts_of(self.asymmetric)).T
        found = found * (signs != 0)
        removed = view.removed[:, :, [0, *(1 + sources)]]
        removed[:, :, 1:] += found
        x = replace(x, values=x.values - found.mT @ view.deterministic.values)
        return replace(view, x=x, removed=removed)

    def system(self, sample: Sample) -> System:
        """The series and terms of the equation. Only the case's own term is restricted to the relation."""
        return System.of_case(sample, self.case, restrict_shifts=False)

    def _choose(self, system: System) -> IntArray:
        low, high = self.ranges
        return np.array([low]) if low == high else best_orders(system, low, high, self.criterion)

    def fit(self, sample: Sample) -> Equation:
        """For a caller's own sample, as `split` gives it."""
        system, (low, _) = self.system(sample), self.ranges
        searched = self.orders.count(None)
        if searched < len(low):
            check_orders(system, low)
        if searched:
            fixed = sum(order or 0 for order in self.orders)
            columns = sample.deterministic.width + sample.k + fixed
            rows = sample.nobs - (1 + system.jumps.width) * max(0, max(low) - self.max_lags)
            check_order("max_lags", self.max_lags, rows, columns, searched + system.jumps.width + 1)
        return Equation.of(system, self._choose(system), sample.strict)

    def measured(self, draws: Sample, measure: Measure) -> Array:
        """The figures of each replication, at its own orders and on all the rows that those leave."""
        sample = self.split(self.view(draws))
        system = self.system(sample)
        orders = self._choose(system)
        if len(orders) == 1:
            return measure(Equation.of(system, orders, False), sample)

        def of_group(group: IntArray, _: int) -> Array:
            return measure(Equation.of(system.members(group), orders[group], False), sample.members(group))

        return by_group(orders.max(axis=1), of_group)
