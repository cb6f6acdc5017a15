"""The rough time and memory by which the limits judge a request. No result depends on them.

Time is the engine's nominal work. It errs low, since the watchdog stops what runs long and nothing undoes a refusal.
Memory errs high, since one huge allocation can end a process before the watchdog looks.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from cointegrate.engine.core.parallel import engine_threads
from cointegrate.engine.core.sample import Shape
from cointegrate.engine.core.work import block_size, regression_seconds
from cointegrate.engine.estimators import imols
from cointegrate.engine.estimators.base import Estimator
from cointegrate.engine.estimators.bootstrap.method import BootstrapLr
from cointegrate.engine.hypothesis.base import StatisticalTest
from cointegrate.engine.hypothesis.null import default_draws
from cointegrate.engine.hypothesis.p_values import null_seconds
from cointegrate.service.operations.base import Size

RECORD_VALUES = 8  # that a replication keeps for a slope or a test, with their copies
_SPEED_UP = 4  # of the code over its nominal time. A larger one refuses less at once, and stops more later
_COPIES = 12  # of a sample's series and terms, that a method may hold at once
_MOST_BLOCKS = 4  # counted at once. More threads add memory by steps that the watchdog can see
_SECONDS_TO_LIST, _VALUES_TO_LIST = 1.5e-7, 8  # for a number in an answer, as a Python object and as JSON


@dataclass(frozen=True, slots=True)
class Work:
    """Nominal seconds, and the most floats that are held at once. Sums and multiples are work done in turn."""

    seconds: float = 0
    values: float = 0

    def __add__(self, other: "Work") -> "Work":
        return Work(self.seconds + other.seconds, max(self.values, other.values))

    def __mul__(self, count: float) -> "Work":
        return Work(self.seconds * count, self.values)


def total(parts: Iterable[Work]) -> Work:
    return sum(parts, Work())


def size_of(shape: Shape, work: Work, *, kept: float = 0, listed: float = 0) -> Size:
    """Add the checks of the data, the floats `kept` from all the draws, and the numbers `listed` in the answer."""
    work += regressions(shape, 3 * (shape.regressors + 1))
    seconds = work.seconds / _SPEED_UP + _SECONDS_TO_LIST * listed
    values = work.values + kept + _VALUES_TO_LIST * listed
    return Size(shape.nobs, shape.regressors, seconds, megabytes=8 * values / 1e6)


def regressions(shape: Shape, columns: float, count: float = 1, stored: float = 0) -> Work:
    """On `count` samples, a block on each thread. Of the `columns`, those `stored` are not views of the series."""
    together = min(count, block_size(shape.nobs) * min(engine_threads(), _MOST_BLOCKS))
    rows = shape.nobs * max(_COPIES * (shape.regressors + 1), 1.5 * stored)
    factors = 4 * min(columns + shape.deterministic, shape.nobs) ** 2
    terms = _COPIES * shape.nobs * shape.deterministic
    return Work(count * regression_seconds(shape, columns), together * (rows + factors) + terms)


def stored_columns(procedure: Estimator | StatisticalTest, shape: Shape) -> float:
    """Instruments and the like take memory. Lags, which are views of the series, take none."""
    if isinstance(procedure, BootstrapLr):
        return 16 * (shape.regressors + 1)  # the paths of a few draws
    return 0 if "lags" in vars(procedure) else procedure.columns(shape)


def runs(procedure: Estimator | StatisticalTest, shape: Shape, count: float = 1) -> Work:
    """A method's fits, or a test's statistics, on `count` samples."""
    stages = [procedure, vars(procedure).get("first_stage")]
    values = max(
        regressions(shape, stage.columns(shape), count, stored_columns(stage, shape)).values
        for stage in stages
        if isinstance(stage, Estimator | StatisticalTest)
    )
    return Work(count * procedure.seconds(shape), values)


def fixed_b_null(method: Estimator, shape: Shape) -> Work:
    """What IM-OLS simulates once for each length of sample, also as a first stage."""
    method = vars(method).get("first_stage", method)
    if not isinstance(method, imols.IntegratedModifiedOls) or method.inference != "fixed_b":
        return Work()
    nobs = imols.null_length(shape.nobs, 2 * shape.regressors + shape.deterministic)
    return runs(method, replace(shape, nobs=nobs), imols.FIXED_B_BLOCK) * imols.FIXED_B_BLOCKS


def fits(methods: Iterable[Estimator], shape: Shape, count: float = 1) -> Work:
    """Each method with its inference, on `count` samples."""
    methods = list(methods)
    nulls = total(fixed_b_null(method, shape) for method in set(methods))
    return nulls + total(runs(method, shape, count) for method in methods)


def null_of(test: StatisticalTest, shape: Shape) -> Work:
    """The draws behind one p-value."""
    if not (seconds := null_seconds(test, shape)):
        return Work()
    if test.p_value_method != "bootstrap":
        shape = replace(shape, nobs=test.simulated_length(shape.nobs))
    return Work(seconds, runs(test, shape, test.draws or default_draws(test, shape)).values)
