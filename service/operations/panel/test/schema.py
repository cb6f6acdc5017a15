"""The request and answer of /v1/panel/test."""

from typing import Literal

from pydantic import Field

from cointegrate.engine.panel.hypothesis.pedroni import Pedroni
from cointegrate.engine.panel.hypothesis.registry import PanelTestOption
from cointegrate.service.operations.data import PValueDraws, Response, Significance
from cointegrate.service.operations.panel.data import PanelEcho, PanelFields, UnitSpan, panel_example


class PanelTestRequest(PanelFields):
    model_config = panel_example(test="westerlund")

    test: PanelTestOption = Field(Pedroni(), description="The test. One of a unit root takes y alone.")
    significance: Significance = 0.05


class PanelStatistic(Response):
    statistic: float = Field(description="As its authors define it.")
    z: float | None = Field(description="Standardised for independent units, where that is published.")
    p_value: float | None = Field(description="By `p_value_method`.")
    p_value_draws: PValueDraws = None
    p_value_asymptotic: float | None = Field(
        description="The published one, which assumes independent units."
    )
    critical_values: dict[str, float] = Field(description="Of `statistic` in the bootstrap, by significance.")
    reject: bool = Field(description="Whether `p_value` is at most `significance`.")


class CommonPart(Response):
    """The first principal component of the units' static residuals."""

    share: float = Field(description="Of the variance of their changes.")
    statistic: float = Field(description="Its ADF t-ratio.")
    p_value: float | None = Field(description="Of a unit root in it, from the same bootstrap draws.")
    reject: bool = Field(description="Whether it is shown to be stationary.")


class Confirmation(Response):
    """The test again, without the units in which y may be stationary by itself."""

    left_out: list[str] = Field(description="Those units.")
    p_value: float | None = Field(description="On the rest; null if too few are left.")
    reject: bool = Field(description="Whether the rejection stands.")


class UnitStatistic(UnitSpan):
    statistic: float | None = Field(None, description="The unit's term in the main statistic, if it has one.")
    lags: int | None = Field(None, description="The lags that it used, where units can differ.")
    p_value: float | None = Field(None, description="For `fisher_adf`, that of the unit's own test.")


class PanelFinding(PanelStatistic):
    test: PanelTestOption = Field(description="The test, with its defaults resolved.")
    main: str = Field(description="The entry of `statistics` that decides. It is fixed in advance.")
    p_value_method: Literal["bootstrap", "asymptotic"] = Field(description="Where the p-values come from.")
    significance: float = Field(description="The size of the test.")
    null: str = Field(description="The null hypothesis, in words.")
    alternative: str = Field(description="The alternative, in words.")
    statistics: dict[str, PanelStatistic] = Field(description="All the statistics of the test.")
    details: dict[str, float] = Field(description="For `cd`, the pairs of units and their mean correlations.")
    common_part: CommonPart | None = Field(description="Tested when the units share a strong factor.")
    confirmation: Confirmation | None = Field(
        None, description="Of a rejection of no cointegration, if any unit is suspect."
    )
    units: dict[str, UnitStatistic] = Field(description="Each unit's own figures.")


class PanelTestResult(PanelFinding, PanelEcho):
    """A test on a panel."""
