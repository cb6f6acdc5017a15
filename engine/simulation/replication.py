"""The replication loop: blocks of draws through the same functions that serve a request."""

from collections import defaultdict
from dataclasses import dataclass, replace
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from cointegrate.engine.core.deterministic import Trend
from cointegrate.engine.core.errors import InputError
from cointegrate.engine.core.random import generator
from cointegrate.engine.core.sample import Sample
from cointegrate.engine.core.work import block_size
from cointegrate.engine.estimators import inference
from cointegrate.engine.estimators.base import Estimator
from cointegrate.engine.hypothesis.base import StatisticalTest, run_test
from cointegrate.engine.hypothesis.p_values import decided, decision_seconds, null_distributions
from cointegrate.engine.simulation.designs import Design

Records = dict[str, NDArray[Any]]
AnyDesign = TypeVar("AnyDesign")
AnyTrend = TypeVar("AnyTrend")
AnyMethod = TypeVar("AnyMethod")
AnyTest = TypeVar("AnyTest")


@dataclass(frozen=True, slots=True)
class BaseCell(Generic[AnyDesign, AnyTrend, AnyMethod, AnyTest]):
    """One design, and all that is run on it."""

    design: AnyDesign
    trend: AnyTrend
    methods: tuple[AnyMethod, ...]
    tests: tuple[AnyTest, ...] = ()
    seed: int = 0
    level: float = 0.95
    significance: float = 0.05

    def items(self) -> list[tuple[str, AnyMethod | AnyTest]]:
        """The methods and tests, each with its path in a request."""
        methods = [(f"methods/{i}", method) for i, method in enumerate(self.methods)]
        return [*methods, *((f"tests/{i}", test) for i, test in enumerate(self.tests))]


class Cell(BaseCell[Design, Trend, Estimator, StatisticalTest]):
    """A design of single series, with the estimators and tests that are run on its draws."""

    @property
    def block(self) -> int:
        """Replications that are drawn together. It depends on the design alone, and so do the draws."""
        return block_size(self.design.length * (self.design.regressors + 1) // 2)

    def seconds(self) -> float:
        """The nominal time of one replication."""
        shape = self.design.shape(self.trend)
        drawing = 1.5e-8 * self.design.length * (shape.regressors + 1)
        tests = sum(test.seconds(shape) for test in self.tests) * (1 + self.design.is_cointegrated())
        tests += sum(decision_seconds(test, shape, self.significance) for test in self.tests)
        overhead = 3e-4 * (len(self.methods) + len(self.tests)) / self.block
        return drawing + sum(method.seconds(shape) for method in self.methods) + tests + overhead

    def draw(self, block: int, size: int, cointegrated: bool = True) -> Sample:
        """`size` replications of one block, fixed by the seed and the block's number."""
        with np.errstate(all="ignore"):
            sample = self.design.draw(generator(self.seed, block), size, self.trend, cointegrated)
        return replace(sample, stream=(self.seed, block))


def _for(test: StatisticalTest, sample: Sample) -> Sample:
    """The sample as this test takes it: without x, if it tests one series."""
    return replace(sample, x=sample.x.select(slice(0))) if test.single_series else sample


def try_out(cell: Cell, item: Estimator | StatisticalTest) -> None:
    """Raise the error of a method or test that could never run in this cell."""
    sample = cell.draw(0, min(cell.block, 20))
    if isinstance(item, StatisticalTest):
        sample = _for(item, sample).members(slice(3))
        if np.isnan(run_test(sample, item).statistic).all():
            run_test(replace(sample, strict=True), item)
        if item.p_value_method in ("bootstrap", "asymptotic"):
            null_distributions(sample.members(slice(1)), item.model_copy(update={"draws": 20}))
        return
    if cell.design.truth() is None:
        detail = "Estimators need a design with exactly one relation that involves y."
        raise InputError("invalid_option", f"{detail} This one suits tests only.", "name")
    fit = inference.estimate(sample, item)
    if np.isnan(fit.params).all():
        inference.estimate(replace(sample, strict=True), item)
    if fit.inverted:
        fit.inverted.check_level(cell.level)


def replicate(cell: Cell, first: int, last: int, total: int) -> Records:
    """What the summaries need from replications first..last − 1 of `total`.

    `method_i` is (4, k, replications), and `test_i` is (3, replications). Each block is drawn whole and then cut,
    so the samples do not depend on how the replications are divided among calls.
    """
    records: defaultdict[str, list[NDArray[Any]]] = defaultdict(list)
    for block in range(first // cell.block, (last - 1) // cell.block + 1):
        offset = block * cell.block
        size = min(cell.block, total - offset)
        part = slice(max(first - offset, 0), last - offset)
        stream = (cell.seed, block, part.start)
        sample = replace(cell.draw(block, size).members(part), stream=stream)
        for i, method in enumerate(cell.methods):
            records[f"method_{i}"].append(_record_fit(cell, sample, method))
        twin = None  # the same shocks without cointegration
        if cell.design.is_cointegrated() and any(test.denies_cointegration for test in cell.tests):
            twin = replace(cell.draw(block, size, cointegrated=False).members(part), stream=stream)
        for i, test in enumerate(cell.tests):
            records[f"test_{i}"].append(_record_test(cell, _for(test, sample), twin, test))
    return {name: np.concatenate(parts, axis=-1) for name, parts in records.items()}


def _record_fit(cell: Cell, sample: Sample, method: Estimator) -> NDArray[Any]:
    """The error, t-ratio, coverage and interval length: (4, k, replications)."""
    truth = cell.design.truth()
    k = sample.k
    assert truth is not None
    fit = inference.estimate(sample, method)
    with np.errstate(all="ignore"):
        sets = inference.confidence_sets(fit, cell.level)[:, :k]
        error = fit.params[:, :k] - truth
        t_ratio = error / fit.std_errors()[:, :k]
        ends = inference.hull(sets)
        return np.stack([error, t_ratio, inference.contains(sets, truth), ends[..., 1] - ends[..., 0]]).mT


def _record_test(cell: Cell, sample: Sample, twin: Sample | None, test: StatisticalTest) -> NDArray[Any]:
    """The statistic, the decision, and the statistic without cointegration: (3, replications)."""
    outcome = run_test(sample, test)
    without = run_test(twin, test).statistic if twin and test.denies_cointegration else outcome.statistic
    if test.joins_p_values:  # its statistic would need a null of its own
        without = np.full(sample.size, np.nan)
    return np.vstack([decided(sample, test, outcome, cell.significance), without])
