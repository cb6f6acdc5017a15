"""The request and answer of /v1/panel/estimate."""

from pydantic import Field

from cointegrate.engine.core.options import Number
from cointegrate.engine.panel.estimators.bewley import PooledBewley
from cointegrate.engine.panel.estimators.registry import PanelMethod
from cointegrate.service.operations.data import Level, Response
from cointegrate.service.operations.estimate.schema import Speed
from cointegrate.service.operations.panel.data import PanelEcho, PanelFields, UnitSpan, panel_example


class PanelEstimateRequest(PanelFields):
    model_config = panel_example(method="pmg")

    method: PanelMethod = Field(PooledBewley(), description="The estimator.")
    level: Level = 0.95
    null: dict[str, Number] = Field(
        {}, description="Name of an x to the value that is tested. Default: zero."
    )


class UnitCoefficient(Response):
    estimate: float = Field(description="The point estimate.")
    std_error: float = Field(description="Its standard error.")
    conf_int: tuple[float, float] = Field(description="The interval at `level`.")


class PanelCoefficient(UnitCoefficient):
    null: float = Field(description="The value that is tested.")
    t_stat: float = Field(description="(estimate − null)/std_error.")
    p_value: float = Field(description="Two-sided, of `null`. It agrees with `conf_int`.")
    group_t: float | None = Field(
        description="Pedroni's Σt_i/√N, for group FM-OLS and DOLS. It is often far larger than `t_stat`."
    )
    bias: float | None = Field(
        description="For `pooled_bewley` and `robust_mean_group`, how far a short sample may leave the estimate off. "
        "`conf_int` also covers estimate − bias."
    )


class UnitEstimate(UnitSpan):
    coefficients: dict[str, UnitCoefficient] = Field(description="From the unit's own regression.")
    adjustment: Speed | None = Field(description="Its speed of adjustment, for the ARDL methods.")
    short_run: dict[str, UnitCoefficient] = Field({}, description="Its other terms, for the ARDL methods.")
    choices: dict[str, float] = Field(description="The bandwidth, lags and leads that it used.")


class Hausman(Response):
    statistic: float | None = Field(description="Null unless V_mg − V_pmg is positive definite.")
    df: int = Field(description="The number of slopes.")
    p_value: float | None = Field(
        description="By χ², of the hypothesis that pooling the slopes does not bias them."
    )
    reason: str | None = Field(None, description="Why there is no statistic, if there is none.")


class PanelFindings(Response):
    method: PanelMethod = Field(description="The estimator, with its automatic options resolved.")
    level: float = Field(description="The confidence level of the intervals.")
    nobs: int = Field(description="The rows of all the units' regressions.")
    coefficients: dict[str, PanelCoefficient] = Field(description="The long-run slope of each x.")
    adjustment: Speed | None = Field(description="The response of Δy to a deviation; negative when stable.")
    short_run: dict[str, UnitCoefficient] = Field(
        {},
        description="For the ARDL methods, the means over units of the other terms: the changes and the trend terms "
        "in the equation for Δy, and each dummy's effect on the level of y given x.",
    )
    log_likelihood: float | None = Field(description="For the ARDL methods.")
    hausman: Hausman | None = Field(description="For `pmg`, against `mean_group`.")
    units: dict[str, UnitEstimate] = Field(description="Each unit's own figures.")


class PanelEstimate(PanelFindings, PanelEcho):
    """The long-run relation of a panel."""
