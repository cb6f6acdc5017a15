"""The combined test as the analysis, the VECM and ARDL all run it, so that they tell one story."""

from dataclasses import replace

from pydantic import Field

from cointegrate.engine.core.errors import InputError
from cointegrate.engine.core.lags import Criterion
from cointegrate.engine.core.sample import Sample, Shape
from cointegrate.engine.core.vecm import Case
from cointegrate.engine.hypothesis.combined import Combined
from cointegrate.engine.hypothesis.p_values import null_seconds
from cointegrate.service.operations.data import Response
from cointegrate.service.operations.test.judgement import tested

LONGEST_DECISION = 2.0  # estimated seconds
_FEWEST_DRAWS = 99
_DRAWS, _DRAWS_IF_WIDE, _WIDE = 2000, 500, 6  # fewer than /v1/test takes, so as to answer in a moment


class CombinedDecision(Response):
    """The combined test of no cointegration among the model's series, with the first as y."""

    p_value: float = Field(description="With the default `draws`, that of /v1/analyze for the same model.")
    reject: bool = Field(description="Whether it finds a relation.")
    p_value_draws: int | None = Field(description="The draws that the p-value rests on.")
    lags: int = Field(description="The lagged differences that it took.")


def simulated_draws(shape: Shape) -> int:
    return _DRAWS if shape.regressors < _WIDE else _DRAWS_IF_WIDE


def deciding_test(
    shape: Shape, lags: int | Criterion | None, seed: int, draws: int | None = None
) -> Combined:
    """The size of tests in a VAR is sensitive to short-run dynamics, hence the bootstrap wherever it is affordable."""
    base = Combined(seed=seed) if lags is None else Combined(seed=seed, lags=lags)
    ways = [("bootstrap", count) for count in (1999, 999, 399)]
    ways.append(("simulated", simulated_draws(shape) - 1))
    if draws:
        ways = [("bootstrap", max(draws, _FEWEST_DRAWS))]
    tests = [base.model_copy(update={"p_value_method": method, "draws": count}) for method, count in ways]
    return next((test for test in tests if null_seconds(test, shape) <= LONGEST_DECISION), tests[-1])


def decision(sample: Sample, case: Case, test: Combined, significance: float) -> CombinedDecision | None:
    """For a model in one of Johansen's cases. None if the sample cannot bear the test."""
    if case == 5:  # the test takes that case, in which growth may trend, from a quadratic trend
        sample = replace(sample, trend="ctt")
    try:
        outcome, _, found = tested(sample, test, significance)
    except InputError:
        return None
    lags = int(outcome.choices["lags"][0])
    return CombinedDecision(
        p_value=found.p_value, reject=found.reject, p_value_draws=found.p_value_draws, lags=lags
    )
