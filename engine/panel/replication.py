"""Replications of a panel design, through the same functions that serve a request."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from cointegrate.engine.core.arrays import Array
from cointegrate.engine.core.errors import InputError
from cointegrate.engine.core.random import generator
from cointegrate.engine.panel.data import Panel, PanelTrend
from cointegrate.engine.panel.design import PanelDesign
from cointegrate.engine.panel.estimators.base import PanelEstimator, estimate_panel
from cointegrate.engine.panel.hypothesis.base import BootstrapTest, PanelTest
from cointegrate.engine.panel.hypothesis.inference import run_panel_test, total_seconds
from cointegrate.engine.simulation.replication import BaseCell, Records


class PanelCell(BaseCell[PanelDesign, PanelTrend, PanelEstimator, PanelTest]):
    """A panel design and all that is run on it. Its records have the layout of a single-series cell's."""

    block = 1  # the units fill the batch, so replications run one at a time

    def seconds(self) -> float:
        """The nominal time of one replication."""
        shape, count = self.design.shape(self.trend), self.design.units
        groups = min(count, 1 + int(2 * self.design.ragged * shape.nobs))
        fitting = sum(method.seconds(shape, count) for method in self.methods)
        testing = sum(total_seconds(test, shape, count) for test in self.tests)
        drawing = 3e-8 * self.design.length * (shape.regressors + 1)
        overhead = 2e-3 * groups * len(self.items())
        return drawing + fitting + testing + overhead

    def draw(self, replication: int, cointegrated: bool = True) -> Panel:
        """The panel of one replication. Without `cointegrated`, the same shocks with every ρ_i = 1."""
        design = self.design if cointegrated else self.design.model_copy(update={"rho": (1.0, 1.0)})
        return replace(design.draw(generator(self.seed, replication), self.trend), strict=True)

    def try_out(self, item: PanelEstimator | PanelTest) -> None:
        """Raise the error of a method or test that could never run in this cell."""
        if isinstance(item, BootstrapTest):
            item = item.model_copy(update={"draws": 0})
        try:
            self._figures(0, item)
        except InputError as error:
            if error.code != "not_converged":
                raise

    def replicate(self, first: int, last: int) -> Records:
        """Replications first..last − 1, along the last axis of `method_i` and `test_i`. Failures are NaN."""
        records: defaultdict[str, list[Array]] = defaultdict(list)
        for replication in range(first, last):
            for path, item in self.items():
                try:
                    figures = self._figures(replication, item)
                except InputError:
                    figures = np.full((4, self.design.k) if isinstance(item, PanelEstimator) else 4, np.nan)
                records[path.replace("s/", "_")].append(figures)  # methods/0 as method_0
        return {name: np.stack(parts, axis=-1) for name, parts in records.items()}

    def _figures(self, replication: int, item: PanelEstimator | PanelTest) -> Array:
        if isinstance(item, PanelEstimator):
            return self._fit_figures(replication, item)
        return self._test_figures(replication, item)

    def _fit_figures(self, replication: int, method: PanelEstimator) -> Array:
        """The error, t-ratio, coverage and interval length: (4, k)."""
        fit = estimate_panel(self.draw(replication), method)
        truth = self.design.truth()
        error = fit.slopes - truth
        low, high = fit.conf_int(self.level).T
        covered = (low <= truth) & (truth <= high)
        return np.stack([error, error / fit.estimates.std_errors, covered, high - low])

    def _test_figures(self, replication: int, test: PanelTest) -> Array:
        """The statistic, the decision, the statistic without cointegration, and the published decision."""
        panel = self.draw(replication)
        if isinstance(test, BootstrapTest):  # each replication has bootstrap draws of its own
            test = test.model_copy(update={"seed": int(generator(test.seed, replication).integers(2**53))})
        panel = panel.series([0]) if test.single_series else panel
        verdict = run_panel_test(panel, test, with_common_part=False)
        main = verdict.main
        null_statistic = main.statistic
        if test.denies_cointegration and self.design.rho != (1, 1):
            same_test, twin = verdict.test.prepared(self.draw(replication, cointegrated=False))
            null_statistic = same_test.compute(test.view(twin)).statistics[test.main][0]
        published = np.nan if main.published.p_value is None else main.published.p_value <= self.significance
        return np.array([main.statistic, main.rejects(self.significance), null_statistic, published])
