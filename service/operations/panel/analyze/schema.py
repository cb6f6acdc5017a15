"""The request and answer of /v1/panel/analyze."""

from typing import Annotated, Literal

from pydantic import Field

from cointegrate.engine.analysis.verdict import Verdict
from cointegrate.engine.core.errors import Note
from cointegrate.engine.core.options import Seed
from cointegrate.engine.panel.data import PanelTrend
from cointegrate.engine.panel.hypothesis.base import FEWEST_DRAWS
from cointegrate.service.operations.data import Failure, Level, Response, Significance
from cointegrate.service.operations.panel.data import PanelEcho, PanelFields, panel_example
from cointegrate.service.operations.panel.estimate.schema import Hausman, PanelFindings
from cointegrate.service.operations.panel.test.schema import PanelFinding

PanelOrder = Literal["I(1)", "I(0)", "mixed", "unclear"]


class PanelAnalysisRequest(PanelFields):
    model_config = panel_example()

    level: Level = 0.95
    significance: Significance = 0.05
    draws: Annotated[int, Field(ge=FEWEST_DRAWS, le=100_000)] | None = Field(
        None,
        description="Bootstrap draws of the cointegration tests. Default: 999, or down to 199 if costly.",
    )
    seed: Seed = 0
    detect_seasons: bool = Field(True, description="Add seasonal dummies if the data show a pattern.")


class PanelDependence(Response):
    statistic: float = Field(description="Pesaran's CD, on the residuals of the changes of y on those of x.")
    p_value: float | None = Field(description="Of the hypothesis that the units are uncorrelated.")
    mean_correlation: float = Field(description="Over all pairs of units.")
    dependent: bool = Field(description="Whether CD rejects, or the errors share a strong factor.")


class PanelIntegration(Response):
    order: PanelOrder = Field(
        description="`I(0)`: stationary in most units. `mixed`: in some. `unclear`: even the changes may wander."
    )
    trend: PanelTrend = Field(description="The terms around which the level was tested.")
    p_value: float | None = Field(description="Of a unit root in every unit, by `ips` with its bootstrap.")
    p_value_of_changes: float | None = Field(description="The same for the changes.")
    stationary_units: list[str] = Field(
        description="Those whose own ADF test rejects at 5%, if the panel's does."
    )


class PanelHomogeneity(Response):
    statistic: float = Field(description="The adjusted Δ of `slope_homogeneity`.")
    p_value: float | None = Field(description="Of equal slopes in all units.")
    reliable: bool = Field(description="False if the residuals are autocorrelated, when Δ rejects too often.")
    hausman: Hausman | Failure | None = Field(description="Of `pmg` against `mean_group`.")


class ComparedEstimate(PanelFindings):
    assumes: str = Field(description="What the method assumes, in a sentence.")
    warnings: list[Note] = Field(description="Those that /v1/panel/estimate gives about this fit.")


class PanelAnalysis(PanelEcho):
    verdict: Verdict = Field(description="What the evidence shows.")
    headline: str = Field(description="The verdict in one sentence.")
    summary: str = Field(description="The verdict, the size of the relation and what to do next.")
    details: list[str] = Field([], description="The evidence, in short paragraphs.")
    given_common_factors: bool = Field(
        False, description="Whether a relation was shown only net of what all units have in common."
    )
    deciding_test: PanelFinding | None = Field(None, description="`factor_ecm`, on which the verdict rests.")
    dependence: PanelDependence = Field(description="Whether the units share shocks.")
    integration: dict[str, PanelIntegration] = Field(description="Of y and each x.")
    cointegration: PanelFinding = Field(description="Pedroni's test, on the data as they are.")
    error_correction: PanelFinding | Failure = Field(description="Westerlund's test, as a second opinion.")
    homogeneity: PanelHomogeneity = Field(description="Whether the units have the same slopes.")
    estimate: PanelFindings = Field(description="By `pooled_bewley`. It is a finding only if cointegrated.")
    estimates: dict[str, ComparedEstimate | Failure] = Field(
        {}, description="That estimate beside those of `robust_mean_group`, `pmg` and `cce_mg`."
    )
