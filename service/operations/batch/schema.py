"""The request and answer of /v1/batch."""

from functools import cached_property

from pydantic import Field

from cointegrate.engine.core.deterministic import Trend
from cointegrate.engine.core.errors import Suggestion
from cointegrate.engine.estimators.registry import AnyMethod, Method, method_named
from cointegrate.engine.hypothesis.p_values import unchecked
from cointegrate.engine.hypothesis.registry import AnyTest, Test
from cointegrate.engine.hypothesis.residual_based import EngleGranger
from cointegrate.service.operations.data import Failure, Level, Response, Warnings
from cointegrate.service.operations.estimate.schema import Interval
from cointegrate.service.operations.panel.data import LongFields, panel_example
from cointegrate.service.operations.values import RowLabels
from cointegrate.service.tables.frame import Missing, Transform
from cointegrate.service.tables.units import Units, split_units


class BatchRequest(LongFields):
    model_config = panel_example(method="fmols", test="engle_granger")

    units: RowLabels = Field(
        description="The data set that each row belongs to. `series` and `index` are long."
    )
    method: Method | None = Field(
        None, description="The estimator. Default: `fmols`, unless `test` is given."
    )
    test: Test | None = Field(
        None, description="The test. Default: `engle_granger`, unless `method` is given."
    )
    level: Level = 0.95

    @cached_property
    def split(self) -> Units:
        """The limits, the plan and the work all need it, and it takes a pass over every row."""
        return split_units(self.units)

    def procedures(self) -> tuple[AnyMethod | None, AnyTest | None]:
        """The method and the test, with their defaults and with `auto` settled."""
        if not self.method and not self.test:
            return method_named("fmols"), unchecked(EngleGranger())
        return self.method, unchecked(self.test) if self.test else None


class BatchCoefficient(Response):
    estimate: float = Field(description="The point estimate.")
    std_error: float = Field(description="Its standard error.")
    conf_int: Interval = Field(description="Its interval at `level`. An infinite end is null.")


class BatchRow(Response):
    """A figure is null if its method or test was not asked for, or could not run."""

    nobs: int | None = Field(description="Rows in the method's final regression, or else in the test's.")
    coefficients: dict[str, BatchCoefficient] | None = Field(description="Of x and exog.")
    statistic: float | None = Field(description="The test statistic.")
    p_value: float | None = Field(description="Of this unit alone. Of many, some are small by chance.")
    q_value: float | None = Field(
        description="The false-discovery rate of rejecting here and wherever the p-value is smaller."
    )
    error: Failure | None = Field(description="Why the method, or else the test, could not run.")


class Batch(Response):
    y: str = Field(description="The dependent series.")
    x: list[str] = Field(description="The integrated regressors.")
    exog: list[str] = Field(description="The dummies and stationary covariates.")
    trend: Trend = Field(description="The deterministic terms.")
    seasonal: int | None = Field(description="The period of the seasonal dummies, if any.")
    transform: dict[str, Transform] = Field(description="The transforms that were applied.")
    missing: Missing = Field(description="How inner gaps were treated.")
    method: Method | None = Field(description="The estimator. Each unit makes its own automatic choices.")
    test: Test | None = Field(description="The test. Each unit makes its own automatic choices.")
    level: float = Field(description="The confidence level of the intervals.")
    units: dict[str, BatchRow] = Field(description="Every unit, in the order in which they first appear.")
    failed: int = Field(description="The number of units with an `error`.")
    warnings: Warnings
    suggestions: list[Suggestion] = Field([], description="What to try next, best first.")
