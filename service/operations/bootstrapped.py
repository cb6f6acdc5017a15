"""The fields of a model whose tests and intervals all come from a bootstrap."""

from collections.abc import Mapping, Sequence

from pydantic import Field

from cointegrate.engine.core.draws import Draws, PValue, affordable_draws, fewest_draws
from cointegrate.engine.core.errors import InputError
from cointegrate.engine.core.options import Seed
from cointegrate.service.operations.data import (
    DataEcho,
    DataFields,
    Level,
    PValueDraws,
    Response,
    Significance,
    finite,
)
from cointegrate.service.operations.estimate.schema import Interval
from cointegrate.service.reports.cells import percent
from cointegrate.service.reports.outline import ConfidenceSet, Row, Table

_SECONDS_OF_DRAWS = 20.0  # nominal, for each bootstrap


class BootstrapFields(DataFields):
    draws: int | None = Field(
        None,
        ge=0,
        le=100_000,
        description="Of each bootstrap, or 0 for none. Default: 999, or fewer if costly.",
    )
    seed: Seed = 0
    level: Level = 0.95
    significance: Significance = 0.05


def _fewest_for(level: float, significance: float) -> int:
    return fewest_draws(min(1 - level, significance))


def check_draws(count: int, level: float, significance: float) -> None:
    """Refuse draws that are too few for an interval at `level` or a test at `significance`. None at all will do."""
    needed = _fewest_for(level, significance)
    if 0 < count < needed:
        detail = f"This `level` and `significance` need at least {needed} `draws`, or 0 for no bootstrap."
        raise InputError("invalid_option", detail, "draws")


def draws_of(request: BootstrapFields, seconds_each: float) -> Draws:
    """The draws that were asked for, or as many as are affordable. Too few to give an answer are refused."""
    count = request.draws
    if count is None:
        needed = _fewest_for(request.level, request.significance)
        count = max(needed, affordable_draws(seconds_each, _SECONDS_OF_DRAWS))
    check_draws(count, request.level, request.significance)
    return Draws(count, request.seed, stops_early=False)


class BootstrapEcho(DataEcho):
    headline: str = Field(description="The finding in one sentence.")
    draws: int = Field(description="Of each bootstrap.")
    seed: Seed
    level: Level
    significance: Significance


class BootstrapTest(Response):
    statistic: float | None = Field(description="Large values reject. Null if the data do not define it.")
    p_value: float | None = Field(
        description="From the bootstrap. Null without draws, or if most of them fail."
    )
    p_value_draws: PValueDraws
    reject: bool | None = Field(description="Whether `p_value` is at most `significance`.")

    @staticmethod
    def of(statistic: float, found: PValue, significance: float) -> "BootstrapTest":
        p_value = finite(found.value)
        return BootstrapTest(
            statistic=finite(statistic),
            p_value=p_value,
            p_value_draws=found.draws or None,
            reject=None if p_value is None else p_value <= significance,
        )


class IntervalEstimate(Response):
    estimate: float = Field(description="The point estimate.")
    std_error: float = Field(description="Its standard error. `conf_int` is the safer guide.")
    conf_int: Interval | None = Field(
        description="At `level`. An infinite end is null. All of it is null if it needs draws, and there are none."
    )

    @staticmethod
    def of(estimate: float, std_error: float, ends: Sequence[float] | None) -> "IntervalEstimate":
        conf_int = None if ends is None else (finite(ends[0]), finite(ends[1]))
        return IntervalEstimate(estimate=estimate, std_error=std_error, conf_int=conf_int)

    @staticmethod
    def around(estimate: float, std_error: float, margin: float | None) -> "IntervalEstimate":
        ends = None if margin is None else (estimate - margin, estimate + margin)
        return IntervalEstimate.of(estimate, std_error, ends)

    def row(self) -> Row:
        found = self.conf_int and ConfidenceSet([self.conf_int])
        return {"estimate": self.estimate, "std_error": self.std_error, "confidence_set": found}


def tests_table(tests: Mapping[str, BootstrapTest | None], significance: float, note: str = "") -> Table:
    """Each test under the words of its null."""
    rows = [
        {"null_hypothesis": null} | test.model_dump(include={"statistic", "p_value", "reject"})
        for null, test in tests.items()
        if test
    ]
    return Table(f"Tests at {percent(significance)}", rows, note)
