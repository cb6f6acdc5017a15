"""A panel's estimators and tests."""

from dataclasses import dataclass, replace

from cointegrate.engine.core.lags import lags_for_cost, short_rule
from cointegrate.engine.panel.bootstrap import block_draws
from cointegrate.engine.panel.data import UnitShape
from cointegrate.engine.panel.estimators.base import PanelEstimator
from cointegrate.engine.panel.estimators.pooled import PooledMeanGroup
from cointegrate.engine.panel.estimators.robust import RobustMeanGroup
from cointegrate.engine.panel.hypothesis.base import BootstrapTest, PanelTest
from cointegrate.engine.panel.hypothesis.diagnostics import CrossDependence
from cointegrate.engine.panel.hypothesis.inference import settled
from cointegrate.engine.panel.hypothesis.unit_root import Cips, Ips
from cointegrate.engine.panel.null_model import PILOT_DRAWS, sieve_order
from cointegrate.engine.panel.replication import PanelCell
from cointegrate.service.operations.costs.experiments import summarising
from cointegrate.service.operations.costs.work import Cost, factoring, held, in_turn, passes


@dataclass(frozen=True, slots=True)
class Units:
    """`count` units of a typical shape, in `batches` of equal length."""

    unit: UnitShape
    count: int
    batches: int

    @property
    def values(self) -> int:
        return self.count * self.unit.nobs * (self.unit.regressors + 1)

    def alone(self) -> "Units":
        """With y and no x."""
        return replace(self, unit=replace(self.unit, regressors=0))

    def regressions(self, columns: float, draws: float = 1) -> Cost:
        """One for each unit in so many draws, with the passes over the series that go with it."""
        unit = self.unit
        each = Cost(6e-7) + factoring(unit.nobs, columns + unit.deterministic)
        if unit.deterministic > 2 or unit.shifts:
            each += factoring(unit.nobs, unit.deterministic + unit.regressors + 1)
        work = (each * self.count + passes(4.0 * self.values)) * draws
        return Cost(2.5e-4 * self.batches + work.seconds, work.megabytes / self.batches)

    def estimating(self, method: PanelEstimator) -> Cost:
        cost = self.regressions(method.columns(self.unit)).repeated(1.1)
        if isinstance(method, RobustMeanGroup):
            return cost.repeated(9.0) + passes(4.0 * self.values)
        if isinstance(method, PooledMeanGroup):
            return cost + Cost(4e-3 + 2.5e-6 * self.count * (self.unit.regressors + 2) ** 2)
        return cost

    def testing(self, test: PanelTest) -> Cost:
        """The statistics, and their bootstrap with its pilots."""
        test, unit = settled(test, self.unit, self.count), self.unit
        columns, series = test.columns(unit), unit.regressors + 1
        cost = self.regressions(columns).repeated(0.25)
        if isinstance(test, CrossDependence):
            return cost + Cost(self.count**2 * (7e-9 + 5e-11 * unit.nobs)) + held(min(self.count**2, 2**22))
        if not isinstance(test, BootstrapTest) or not test.draws:
            return cost
        size = block_draws(self.values, self.batches)
        lagged = series * sieve_order(unit.nobs, unit.regressors)

        def drawing(draws: int, columns: float) -> Cost:
            blocks = -(-draws // size)
            block = self.regressions(columns, draws / blocks) + held(self.values * draws / blocks)
            return block.repeated(blocks)

        if isinstance(test, Cips):  # it holds every lag of every unit, and of their means
            cost += passes(1.6 * self.values * columns / self.batches) * min(size, test.draws)
        roots = Cost(self.count * (8e-6 + 4e-6 * lagged**2)) + held(2 * self.count * lagged**2)
        pilots = drawing(PILOT_DRAWS, lagged + series).repeated(1.8)
        return in_turn([cost, roots, pilots, drawing(test.draws, columns).repeated(1.4)])

    def published(self, test: PanelTest) -> Cost:
        """Two tests simulate the tables of their papers, once for each length."""
        test, unit = settled(test, self.unit, self.count), self.unit
        plain = UnitShape(unit.nobs, 0, min(unit.deterministic, 2))
        if isinstance(test, Ips):
            nobs = min(unit.nobs, 150 + 4 * int(test.columns(unit)))
            walks = Units(replace(plain, nobs=nobs), min(20_000, 3_000_000 // nobs), 1)
            moments = Cost(walks.regressions(test.columns(unit)).seconds) + held(1.6 * walks.values)
            return moments.repeated(min(self.batches, 4))
        if isinstance(test, Cips):
            nobs = min(unit.nobs, 70 + 4 * lags_for_cost(test.lags or 0, None, short_rule, unit.nobs, 2))
            walks = Units(replace(plain, nobs=nobs), min(self.count, 70), 1)
            return walks.regressions(test.columns(unit)).repeated(1500)  # 1,000 draws, and the means of each
        return Cost()


def replicating_panels(cell: PanelCell, replications: int) -> Cost:
    shape, count = cell.design.shape(cell.trend), cell.design.units
    units = Units(shape, count, min(count, 1 + int(2 * cell.design.ragged * shape.nobs)))
    tests = [(test, units.alone() if test.single_series else units) for test in cell.tests]
    drawn = Cost(3e-4) + passes(10.0 * cell.design.length * (shape.regressors + 1))
    steps = [*map(units.estimating, cell.methods), *(own.testing(test) for test, own in tests)]
    each = drawn + in_turn(steps)
    records = summarising(replications, shape.regressors * len(cell.methods), len(tests))
    return in_turn([each.repeated(replications), *(own.published(test) for test, own in tests)]) + records
