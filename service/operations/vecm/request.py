"""The request of /v1/vecm."""

from typing import Annotated, Literal

from pydantic import Field

from cointegrate.engine.core.lags import Lags, MaxLags
from cointegrate.engine.core.options import Number, Order, Seed
from cointegrate.engine.core.vecm import CaseOption
from cointegrate.service.operations.data import DataFields, Level, Request
from cointegrate.service.operations.examples import example

TestGroup = Literal["diagnostics", "exclusion", "weak_exogeneity", "stationarity", "causality"]
Weight = Annotated[float, Field(ge=-1e50, le=1e50)]

MOST_SERIES = 20


class ColumnRestriction(Request):
    """Σ weight × element = value."""

    relation: Order | None = Field(None, description="Counted from 0. Default: every relation.")
    weights: dict[str, Weight] = Field(
        min_length=1, description="By variable; for β also by `restricted_exog`, and `const` or `trend`."
    )
    value: Weight = Field(0, description="What the weighted sum equals. For α it must be 0.")


class VecmRestrictions(Request):
    beta: list[ColumnRestriction] = Field([], max_length=500, description="On the relations.")
    alpha: list[ColumnRestriction] = Field([], max_length=500, description="On the speeds of adjustment.")


class VecmRequest(DataFields):
    model_config = example(rank=1, lags=1, horizon=5, draws=199)

    variables: list[str] | None = Field(
        None,
        min_length=2,
        description="The integrated series, in the order of the normalisation and of the Cholesky factor. "
        "Default: `y` and `x`, which by default are all with no other role.",
    )
    case: CaseOption = None
    lags: Lags = "aic"
    max_lags: MaxLags = None
    rank: Order | Literal["auto", "trace"] = Field(
        "auto",
        description="The number of relations. `trace`: the first that the trace test keeps at 5%. `auto`: the same, "
        "but where there is a `combined` test, zero exactly if that does not reject.",
    )
    restricted_exog: list[str] = Field(
        [],
        description="Series that enter only the relations, dated t − 1, and do not adjust to them. `transform` "
        "applies to them.",
    )
    restrictions: VecmRestrictions = Field(VecmRestrictions(), description="Linear restrictions on β and α.")
    horizon: Annotated[int, Field(ge=1, le=1000)] | None = Field(
        None,
        description="Periods ahead, for forecasts and responses. Default: 12, but a forecast goes as far as its "
        "future values do.",
    )
    forecast: bool | None = Field(
        None,
        description="Whether to forecast. By default yes, unless it lacks future values and neither "
        "`future_exog` nor `horizon` is given.",
    )
    future_exog: dict[str, list[Number]] = Field(
        {},
        description="The next values of each `exog` and `restricted_exog`, in the units of `series`. Default: "
        "the rows of `series` that follow the sample.",
    )
    diagnostic_lags: int = Field(
        2, ge=1, le=1000, description="Lags in the tests of autocorrelation and ARCH."
    )
    draws: Literal[0] | Annotated[int, Field(ge=19, le=99_999)] | None = Field(
        None,
        description="Samples in each bootstrap, or 0 for none. Default: 399, or 199 if they are costly and in each "
        "of `bootstrap_tests`.",
    )
    bootstrap_tests: list[TestGroup] | None = Field(
        None, description="The further tests that get a bootstrap p-value. Default: all that are not costly."
    )
    seed: Seed = 0
    level: Level = 0.95
